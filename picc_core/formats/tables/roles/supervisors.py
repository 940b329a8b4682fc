"""Finds the table of supervisors: one whose rows are named in a column of the schools' table."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.roles.school_tables import schools_in


def find(tables: list[Table]) -> list[Table]:
    """With its "capacity" such a table has passed for one of schools until now."""
    for k in range(len(tables)):
        changed = _as_supervisors(tables[k], [*tables[:k], *tables[k + 1 :]])
        tables = [changed.get(table, table) for table in tables]
    return tables


def names_in(tables: Sequence[Table]) -> Names:
    own = (table for table in tables if table.role.is_school_side)
    return Names.under("supervisor", (c for table in own for c in table.having(Role.SUPERVISOR)))


def _as_supervisors(table: Table, others: list[Table]) -> dict[Table, Table]:
    """What becomes of the table and of those that refer to it, if it is one of supervisors."""
    of_schools = [each for each in others if each.role == Holds.SCHOOLS]
    is_told = table.role == Holds.SUPERVISORS
    if not is_told and (table.is_chosen or table.having(Role.STUDENT) or not of_schools):
        return {}
    keys = table.having(Role.SCHOOL if table.role == Holds.SCHOOLS else Role.SUPERVISOR)
    key = next(iter([*keys, *table.headed_as("name", "id"), *table.columns]))
    links = {each: _link(each, table, key) for each in of_schools}
    if not is_told:
        is_meant = any(links.values()) or key.meaning.kind == "supervisor"
        if not is_meant or _is_about_schools(table, key, others):
            return {}
        if (
            not _has_limit(table)
            and [c for c in table.headed_as("other") if c.cells.are_numbers][1:]
        ):
            return {table: table.with_role(Role.SCHOOL, [key], evidence.REFERRED_TO)}  # a matrix
    why = evidence.REFERRED_TO if any(links.values()) else evidence.HINT
    own = table.with_columns([replace(key, role=Role.SUPERVISOR, grounds=(why,))])
    own = own.holding(Holds.SUPERVISORS, why)
    return {table: own} | {
        each: each.with_role(Role.SUPERVISOR, link, evidence.SAME_VALUES)
        for each, link in links.items()
    }


def _is_about_schools(table: Table, key: Column, others: list[Table]) -> bool:
    """It names schools, or the students choose among its rows."""
    schools, own = schools_in(others), Names.under("supervisor", [key])
    choices = (column for other in others for column in other.having(Role.CHOICE))
    words = (column for column in table.columns if column.cells.are_words)
    return any(map(schools.are_in, words)) or (
        key.cells.are_words and any(map(own.are_in, choices))
    )


def _has_limit(table: Table) -> bool:
    return any(c.suggests("capacity") and c.cells.are_numbers for c in table.columns)


def _link(of_schools: Table, table: Table, key: Column) -> list[Column]:
    """The column of a table of schools that names the rows of another table.

    Numbers coincide by chance, so they need a clue on both sides.
    """
    is_named = table.role == Holds.SUPERVISORS or key.suggests("supervisor")
    is_named = is_named or suggests(table.origin.names[-1], "supervisor")
    is_likely = (
        is_named or _has_limit(table) or (len(table.columns) == 2 and bool(table.undecided()))
    )
    lists, names = groups.in_series(of_schools.columns), Names.under("supervisor", [key])
    for column in of_schools.having(Role.SUPERVISOR) or of_schools.unused():
        is_hinted = column.suggests("supervisor") or column.role == Role.SUPERVISOR
        if column.cells.are_numbers:
            fits = is_named and is_hinted
        else:
            fits = (is_likely or is_hinted) and column not in lists
        if fits and names.are_in(column):
            return [column]
    return []
