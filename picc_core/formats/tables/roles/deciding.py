"""Decides what each table and column is: by the user's word, else by its cells and its header."""

from __future__ import annotations

from dataclasses import replace

from picc_core.basics.names import fold
from picc_core.formats.questions import Step, each
from picc_core.formats.tables.base import evidence
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import ROLES, Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.roles import (
    choices,
    completion,
    grids,
    school_columns,
    school_tables,
    sides,
    supervisors,
)
from picc_core.formats.tables.roles.named_schools import mentioned
from picc_core.formats.tables.roles.naming import name_students, students_in


def interpret(tables: list[Table]) -> Step[list[Table]]:
    """The schools come first, then the choices among them, then who chose, then all the rest."""
    tables = supervisors.find((yield from school_tables.find(list(map(by_headers, tables)))))
    schools, staff = school_tables.schools_in(tables), supervisors.names_in(tables)

    tables = [school_columns.by_school(table, schools) for table in tables]
    tables = yield from each(lambda table: choices.find(table, schools), tables)
    tables = [_with_school_column(table, schools) for table in tables]
    has_choices = any(table.choices for table in tables)
    if not schools and (has_choices or any(table.having(Role.RANK) for table in tables)):
        schools = Names("school", mentioned(tables))
    tables = yield from each(lambda table: grids.own_standings(table, schools, has_choices), tables)

    tables = [name_students(t, schools, Names("student", ())) if t.choices else t for t in tables]
    students = students_in([table for table in tables if table.choices])
    tables = [t if t.choices else name_students(t, schools, students) for t in tables]

    def with_matrix(table: Table) -> Step[Table]:
        by_staff = any(staff.find(c.title) and not schools.find(c.title) for c in table.columns)
        rankers = staff if by_staff else schools
        return grids.find_matrix(_by_column(table, rankers, students), rankers)

    tables = sides.decided((yield from each(with_matrix, tables)), schools, staff)
    students = students_in([table for table in tables if table.gives_preferences])

    def finished(table: Table) -> Step[Table]:
        if table.role.is_school_side:
            table = yield from school_columns.find(table, students, tables)
        return (yield from completion.settle(table, schools, tables))

    return (yield from each(finished, tables))


def by_headers(table: Table) -> Table:
    """The roles that headers give outright."""
    if table.role.is_lists:
        role = table.role.column_roles[0]
        return table.with_role(role, (c for c in table.columns if c.title), evidence.HEADED_BY_NAME)
    school_side = table.role.is_school_side or bool(table.meaning("capacity"))
    has_schools, found = bool(table.meaning("school")), []
    for column in table.columns:
        kind, detail = column.meaning
        role = ROLES.get(kind, Role.IGNORE)
        is_unnumbered = kind == "choice" and detail is None
        if is_unnumbered and has_schools and column.cells.are_numbers and not school_side:
            role = Role.RANK  # "Choice" beside "School"
        if kind == "student" and _counts_students(table, column):
            role = Role.CAPACITY
        if role != Role.IGNORE:
            column = column.read_as(role, evidence.HEADER if role == kind else evidence.HINT)
        found.append(replace(column, number=detail) if type(detail) is int else column)
    table = table.with_columns(found)
    return table.ignoring(table.having(Role.SCHOOL)[1:] if not school_side else ())


def _counts_students(table: Table, column: Column) -> bool:
    """As in "Project, Students"."""
    is_plural = fold(column.title).endswith("s") and not column.chosen
    is_alone = not table.meaning("capacity", "size", "rank", "priority", "score", "choice")
    are_schools = (each.cells.never_repeat for each in table.meaning("school"))
    return is_plural and is_alone and column.cells.are_counts and any(are_schools)


def _with_school_column(table: Table, schools: Names) -> Table:
    """One column of schools, beside numbers: a row for each application, or a turned matrix."""
    if table.role in (Holds.SCHOOLS, Holds.SUPERVISORS, Holds.IGNORE, Holds.STUDENTS):
        return table
    if table.having(Role.CHOICE, Role.TIE, Role.SCHOOL, Role.MATRIX) or table.role.is_lists:
        return table
    free = table.open()
    found = [c for c in free if (c.cells.are_words or c.suggests("school")) and schools.are_in(c)]
    found = found if schools else [c for c in free if c.suggests("school") and c.cells.are_words]
    numbers = [c for c in table.columns if c.cells.are_numbers and c not in found]
    if len(found) != 1 or any(map(schools.in_header, numbers)):
        return table
    rest = [column for column in table.columns if column is not found[0]]
    ids = [c for c in rest if c.cells.are_words or (c is table.columns[0] and numbers[1:])]
    is_long = any(not column.cells.never_repeat for column in ids) and not table.stamps
    is_turned = found[0] is table.columns[0] and found[0].cells.never_repeat
    is_ranked = table.having(Role.RANK) or any(c.suggests("choice") for c in numbers)
    if table.role or (numbers and (is_long or is_turned or is_ranked)):
        return table.with_role(Role.SCHOOL, found, evidence.RECURS)
    return table


def _by_column(table: Table, schools: Names, students: Names) -> Table:
    """Headers that are schools, over columns of students."""
    if table.role or not all(c.title and schools.find(c.title) for c in table.columns[1:]):
        return table
    lists = [c for c in table.columns if schools.find(c.title) and c.cells.never_repeat]
    is_whole = len(lists) == len(table.columns)
    if not students.are_in(*lists) or not (is_whole or any(c.cells.are_words for c in lists)):
        return table
    table = table.ignoring(table.columns)
    return table.with_role(Role.RANKING, lists, evidence.AMONG_STUDENTS).holding(
        Holds.SCHOOL_LISTS, evidence.COLUMNS
    )
