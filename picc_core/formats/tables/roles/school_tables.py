"""Finds the tables that list the schools, and the column that names them."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    LABEL_COLUMNS,
    OVERLAP,
    SURE_REFERENCES,
    is_most,
    is_rare,
)
from picc_core.formats.tables.roles.naming import is_of_people


def find(tables: list[Table]) -> Step[list[Table]]:
    """A table is one of schools if it says so, or if the students' choices come from it."""
    headed = [table for table in tables if _says_so(table)]
    others = [table for table in tables if table not in headed and table.role != Holds.IGNORE]
    found = {table: _keyed(table, others) for table in headed}
    if candidates := [table for table in others if _might_be(table)]:
        least = max(
            (_references(t, t.having(Role.SCHOOL), others) for t in found.values()), default=0
        )
        if least < SURE_REFERENCES:
            found |= yield from _by_evidence(candidates, others, least)
    return [found.get(table, table) for table in tables]


def schools_in(tables: Sequence[Table]) -> Names:
    own = [table for table in tables if table.role == Holds.SCHOOLS]
    return Names.under("school", (c for table in own for c in table.having(Role.SCHOOL)), own)


def is_referred_to(table: Table, others: list[Table]) -> bool:
    return _references(table, table.having(Role.SCHOOL), others) > 0


def _says_so(table: Table) -> bool:
    if table.role:
        return table.role == Holds.SCHOOLS
    if not table.having(Role.CAPACITY) or table.having(Role.STUDENT):
        return False
    return not table.having(Role.CHOICE) or any(
        c.cells.never_repeat for c in table.having(Role.SCHOOL)
    )


def _might_be(table: Table) -> bool:
    if table.role or table.having(Role.STUDENT, Role.MATRIX):
        return False
    return not table.having(Role.CHOICE) or _clue(table) > 0


def _clue(table: Table) -> int:
    """How much the headers speak for a table of schools, from -1 to 2."""
    plain = set(table.columns) - groups.in_series(table.columns)
    if any(column.suggests("capacity") and column.cells.are_numbers for column in plain):
        return 2
    of_people = any(c.suggests("student", "given", "time") or c.cells.are_addresses for c in plain)
    return any(column.suggests("school") for column in plain) - of_people


def _by_evidence(
    candidates: list[Table], tables: list[Table], least: int
) -> Step[dict[Table, Table]]:
    weights, keyed = {}, {}
    for table in candidates:
        others = [each for each in tables if each is not table]
        keyed[table] = own = _keyed(table, others)
        key = own.having(Role.SCHOOL)
        recurring = [c for c in key if 2 * len(c.cells.distinct) < len(own.lines)]
        if _clue(table) < 2 and any(not column.suggests("school") for column in recurring):
            continue  # names that recur so often are those of applicants
        references = min(_references(own, key, others), SURE_REFERENCES)
        referring = (other for other in others if _references(own, key, [other]))
        if references > least and not any(_mirrors(own, other) for other in referring):
            has_seats = any(c.cells.are_counts for c in own.columns if c not in key)
            weights[table] = references, _clue(table), has_seats
    ranked = sorted(weights, key=lambda t: (weights[t], -len(t.lines)), reverse=True)
    if not ranked:
        return {}
    best, headers = ranked[0], [column.title for column in ranked[0].columns]
    alike = [t for t in candidates if t.has_header and [c.title for c in t.columns] == headers]
    rivals = [t for t in ranked[1:] if t not in alike and weights[t] == weights[best]]
    if rivals and not weights[best][2]:
        cause = say(
            "tables.ask-mirror",
            "This table and {other} name each other's rows. What does this one hold?",
            other=rivals[0].label,
        )
        yield best.ask_role(cause, Holds.SCHOOLS, Holds.STUDENTS)
    return {
        table: keyed[table].holding(Holds.SCHOOLS, evidence.REFERRED_TO) for table in [best, *alike]
    }


def _mirrors(table: Table, other: Table) -> bool:
    """Whether it is about the other table's rows: by its headers, or by the same ids."""
    rest = [column for column in table.columns if column.role != Role.SCHOOL and column.title]
    ids = set(table.having(Role.SCHOOL)[0].cells.distinct)
    for column in other.columns[:FIRST_COLUMNS]:
        names = Names.under("student", [column])
        heads = sum(bool(names.find(each.title)) for each in rest)
        if column.cells.are_words and is_most(heads, len(rest)):
            return True
    first = other.columns[0]
    alike = (
        groups.in_series(other.columns) if other.has_header else groups.overlap(other.columns[:2])
    )
    is_listing = first.suggests("choice", "school") or (
        first in alike and (first.title or first.cells.are_words)
    )
    if is_listing or not first.cells.never_repeat or _clue(table) > 0:
        return False
    shared = len(ids.intersection(first.cells.distinct))
    most = max(len(ids), len(first.cells.distinct))
    return is_rare(most - shared, most)


def _keyed(table: Table, others: list[Table]) -> Table:
    """A school may have an id and a name, and students may have used either."""
    named = table.having(Role.SCHOOL)
    if any(column.chosen for column in named):
        return table.ignoring(named).holding(Holds.SCHOOLS, evidence.COLUMNS)
    named += table.headed_as("id", "name")
    free = table.headed_as("other", "blank", "supervisor")
    choices = groups.in_series(free)
    free = [column for column in free if column not in choices]
    may_name = (c for c in free if c.cells.are_words or c is free[0] or c.suggests("id"))
    loose = [column for column in may_name if column.cells.never_repeat]
    # A school may have a row for each time that it runs.
    loose += [c for c in free[:1] if c.cells.are_words and c.suggests("school") and c not in loose]
    candidates = [*named, *loose[:LABEL_COLUMNS]] or table.unused()[:1]
    if candidates[1:]:
        candidates.sort(key=lambda column: -_hits(table, column, others))
    table = table.ignoring(table.having(Role.SCHOOL))
    is_headed = any(key.meaning.kind == "school" for key in candidates[:1])
    why = evidence.HEADER if is_headed else evidence.TELLS_APART
    return table.with_role(Role.SCHOOL, candidates[:1], why).holding(
        Holds.SCHOOLS, evidence.COLUMNS
    )


def _hits(table: Table, key: Column, others: list[Table]) -> float:
    """How much of the other tables a column would explain as the schools' names."""
    names = Names.under("school", [key], [table])
    shares = sum(names.share(column) for other in others for column in _pointers(other))
    return shares + sum(len(_heads(other, names)) for other in others)


def _references(table: Table, key: list[Column], others: list[Table]) -> int:
    """How many columns of other tables hold these names, or are headed by one."""
    names, count = Names.under("school", key, [table]), 0
    for other in others:
        heads = len(_heads(other, names))
        columns = [column for column in _pointers(other) if names.share(column) >= OVERLAP]
        lists = [c for c in columns if not c.cells.mostly(names.find)]
        if columns[1:] or lists or any(_repeats(column) for column in columns):
            count += len(columns) + len(lists)
        count += heads if heads > 1 or heads == len(names) else 0
    return count


def _repeats(column: Column) -> bool:
    """A lone column of distinct names more likely names its own rows."""
    is_meant = column.role in (Role.CHOICE, Role.SCHOOL) or column.suggests("choice", "school")
    repeats = len(column.cells.texts) - len(column.cells.distinct)
    return is_meant or repeats >= OVERLAP * len(column.cells.texts)


def _heads(table: Table, names: Names) -> list[Column]:
    if table.having(Role.SCHOOL) or table.role.is_lists:
        return []
    columns = [*table.undecided(), *table.having(Role.MATRIX), *table.headed_as("choice")]
    heads = {c: head for c in columns if c.number is None and (head := names.in_header(c))}
    # "Wahl 1" ends in the id of a school. Words under it are choices, unless they repeat in a row.
    counted = {c for c, head in heads.items() if head.isdigit() and c.cells.are_words}
    return [c for c in heads if c not in counted] if groups.rows_differ([*counted]) else [*heads]


def _pointers(table: Table) -> list[Column]:
    """The columns that might hold schools. Numbers could be anything, unless they are a series."""
    free = [*table.undecided(), *table.headed_as("tier")]
    if table.has_header:
        lists = groups.in_series(free)
        free = [c for c in free if c in lists or not is_of_people(c)]
        free = [
            c for c in free if c.cells.are_words or c in lists or c.suggests("choice", "school")
        ]
    return list(dict.fromkeys([*table.having(Role.CHOICE, Role.TIE, Role.SCHOOL), *free]))[
        :FIRST_COLUMNS
    ]
