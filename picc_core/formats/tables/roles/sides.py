"""Whose side a table speaks for: by its columns, by its name, or by elimination."""

from __future__ import annotations

import re

from picc_core.basics.names import fold
from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.headers import SCHOOL, STUDENT
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.base.thresholds import LABEL_COLUMNS
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.roles.naming import students_in


def decided(tables: list[Table], schools: Names, staff: Names) -> list[Table]:
    """Each table with its role, unless that has to be asked."""
    tables = [
        t if t.role else t.holding(_plain_role(t, schools, staff), evidence.COLUMNS) for t in tables
    ]
    tables = [
        t
        if t.role
        else t.holding(_side_by_name(t), evidence.COLUMNS if t.stamps else evidence.FILE_NAME)
        for t in tables
    ]
    for k, table in enumerate(tables):
        if not table.role and table.having(Role.MATRIX, Role.STUDENT):
            side = _side_by_elimination(table, tables)
            tables = [*tables[:k], table.holding(side, evidence.ELIMINATION), *tables[k + 1 :]]
    if not any(table.gives_preferences for table in tables):
        pairs = [
            t
            for t in tables
            if t.role == Holds.PRIORITIES and not t.is_chosen and t.having(Role.SCHOOL)
        ]
        if len(pairs) == 1 and not any(t.having(Role.MATRIX) for t in tables):
            # With nothing else to give the lists, "priority" or "score" must be the student's.
            own = pairs[0].with_role(
                Role.MATRIX, pairs[0].having(Role.PRIORITY, Role.SCORE)[:1], evidence.ELIMINATION
            )
            return [
                own.holding(Holds.APPLICATIONS, evidence.ELIMINATION) if t is pairs[0] else t
                for t in tables
            ]
    return tables


def _plain_role(table: Table, schools: Names, staff: Names) -> Holds:
    """The role that the columns leave no doubt about."""
    if table.choices:
        return Holds.STUDENTS
    if table.having(Role.MATRIX) and not (table.having(Role.STUDENT) and table.having(Role.SCHOOL)):
        return Holds.UNKNOWN
    if (
        table.having(Role.STUDENT)
        and staff.are_in(*table.having(Role.SUPERVISOR))
        and not table.having(Role.SCHOOL)
    ):
        is_long = not table.having(Role.STUDENT)[0].cells.never_repeat or len(table.columns) == 3
        if is_long and table.having(Role.RANK, Role.PRIORITY, Role.SCORE):
            return Holds.PRIORITIES
    if table.having(Role.STUDENT) and table.having(Role.SCHOOL):
        if table.having(Role.RANK, Role.MATRIX):
            return (
                Holds.APPLICATIONS
                if table.having(Role.PRIORITY, Role.SCORE, Role.ASSIGNED)
                else Holds.UNKNOWN
            )
        if table.having(Role.ASSIGNED):
            return Holds.STUDENTS
        return Holds.PRIORITIES if table.having(Role.PRIORITY, Role.SCORE) else Holds.UNKNOWN
    is_named = any(column.meaning.kind != "other" for column in table.having(Role.STUDENT))
    has_school = any(
        schools.are_in(column) for column in table.undecided() if column.cells.are_words
    )
    return (
        Holds.STUDENTS if is_named or (has_school and table.having(Role.STUDENT)) else Holds.UNKNOWN
    )


def _has_pairs(table: Table) -> bool:
    numbers = table.having(Role.RANK, Role.MATRIX) or [
        c for c in table.undecided() if c.cells.are_numbers
    ]
    return bool(table.having(Role.STUDENT) and table.having(Role.SCHOOL) and numbers)


def _side_by_name(table: Table) -> Holds:
    students, schools = Holds.PREFERENCE_MATRIX, Holds.PRIORITY_MATRIX
    if _has_pairs(table):
        students, schools = Holds.APPLICATIONS, Holds.PRIORITIES
    elif not table.having(Role.MATRIX):
        return Holds.UNKNOWN
    name = fold(table.origin.name or re.split(r"[\\/]", table.origin.file or "")[-1])
    if table.headed_as("time") or (table.stamps and table.having(Role.STUDENT)):
        return students
    side = re.search(f"({STUDENT}|application)|{SCHOOL}|supervisor|lecturer", name)
    if "priorit" in name or (side and not side[1] and table.having(Role.MATRIX) and "pref" in name):
        return schools
    return students if (side[1] if side else suggests(name, "student")) else Holds.UNKNOWN


def _side_by_elimination(table: Table, tables: list[Table]) -> Holds:
    is_settled = any(table.gives_preferences for table in tables)
    undecided = [each for each in tables if not each.role and each is not table]
    if _has_pairs(table):
        if is_settled:
            return Holds.PRIORITIES
        rivals = [each for each in undecided if _has_pairs(each)]
        is_theirs = not rivals or (_counts_up(table) and not any(map(_counts_up, rivals)))
        return Holds.APPLICATIONS if is_theirs else Holds.UNKNOWN
    if not table.having(Role.MATRIX):
        is_plain = table.having(Role.SCHOOL) or table.is_chosen
        return (
            Holds.STUDENTS
            if is_settled and (is_plain or _names_the_same(table, tables))
            else Holds.UNKNOWN
        )
    if is_settled:
        return Holds.PRIORITY_MATRIX
    return (
        Holds.UNKNOWN
        if any(each.having(Role.MATRIX) for each in undecided)
        else Holds.PREFERENCE_MATRIX
    )


def _counts_up(table: Table) -> bool:
    """Whether each student's numbers run 1, 2, 3, as their own ranks would."""
    ranks: dict[str, list[str]] = {}
    for row in groups.rows_of([*table.having(Role.STUDENT)[:1], *table.having(Role.RANK)]):
        ranks.setdefault(row[0] if row else "", []).extend(row[1:])
    return all(own and groups.counts_up(own) for own in ranks.values())


def _names_the_same(table: Table, tables: list[Table]) -> bool:
    """Whether it names the applicants, in any of the ways in which their own table does."""
    sources = [each for each in tables if each.gives_preferences]
    others = (
        c
        for t in sources
        for c in t.unused()[:LABEL_COLUMNS]
        if c.cells.are_words and not c.cells.are_constant
    )
    known = (students_in(sources), Names.under("student", others))
    return any(names.find(name) for name in students_in([table]) for names in known)
