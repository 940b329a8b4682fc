"""Decides what each table and column is: by the user's word, else by its cells and its header."""

from __future__ import annotations

from dataclasses import replace

from picc_core.basics.names import fold
from picc_core.formats.questions import Step, each
from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import ROLES, Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.words import counted_in, says_only
from picc_core.formats.tables.roles import (
    admission,
    choices,
    completion,
    grids,
    long_tables,
    row_numbers,
    school_columns,
    school_tables,
    sides,
    supervisors,
    teams,
    times,
    unlinked,
)
from picc_core.formats.tables.roles.named_schools import mentioned
from picc_core.formats.tables.roles.naming import as_others_do, name_students, students_in


def with_roles(tables: list[Table], seated: Names) -> Step[list[Table]]:
    """Each step rests on those before it. The user has given seats to the ``seated`` schools."""
    given = yield from row_numbers.followed(tables)

    # What there is to choose
    tables = yield from unlinked.set_aside(list(map(by_headers, given)))
    tables = supervisors.find((yield from school_tables.find(tables)))
    schools, staff = school_tables.schools_in(tables), supervisors.names_in(tables)
    tables = [school_columns.by_school(table, schools) for table in tables]

    # What was chosen
    tables = [admission.with_vetoes(table, schools) for table in tables]
    tables = yield from times.find(tables, schools)
    tables = yield from each(lambda table: choices.find(table, schools), tables)
    tables = [long_tables.find(table, schools) for table in tables]
    has_choices = any(table.choices for table in tables)
    if not schools and (has_choices or any(table.having(Role.RANK) for table in tables)):
        schools = Names("school", mentioned(tables))
        tables = [long_tables.of_pairs(table, schools) for table in tables]

    # Who chose
    tables = yield from each(lambda table: grids.own_standings(table, schools, has_choices), tables)
    tables = [name_students(table, schools) for table in tables]
    students = students_in([table for table in tables if table.choices])

    # Matrices, and whose side each table speaks for
    def with_matrix(table: Table) -> Step[Table]:
        by_staff = any(staff.find(c.title) and not schools.find(c.title) for c in table.columns)
        rankers = staff if by_staff else schools
        return grids.find_matrix(_as_school_lists(table, rankers, students), rankers, seated)

    tables = sides.decided((yield from each(with_matrix, tables)), schools, staff)
    tables = [as_others_do(table, tables) for table in tables]
    students = students_in([table for table in tables if table.gives_preferences])

    # All the other columns
    def finished(table: Table) -> Step[Table]:
        if table.role.is_school_side:
            table = yield from school_columns.find(table, students, tables)
        return (yield from completion.settle(table, schools, tables))

    tables = yield from admission.with_conditions(tables)
    tables = yield from each(finished, tables)
    tables = yield from each(lambda table: teams.find(table, tables), tables)
    yield from completion.unusable_roles(given, tables)
    return [_confirmed(table, tables) for table in tables]


def _confirmed(table: Table, tables: list[Table]) -> Table:
    """With the evidence of the other tables and of plain headers, where it bears out a guess."""
    others = [each for each in tables if each is not table and each.role != Holds.IGNORE]
    schools, agreed = school_tables.schools_in(others), {}
    for column in table.having(Role.CHOICE, Role.TIE, Role.SCHOOL, Role.NEVER) if schools else ():
        if schools.are_in(column):
            agreed[column] = evidence.AMONG_SCHOOLS
    for column in table.having(Role.MATRIX) if schools else ():
        if schools.find(column.subject):
            agreed[column] = evidence.HEADED_BY_SCHOOL
    for key in table.having(Role.STUDENT):
        if not key.is_confirmed and students_in(others).are_in(key):
            agreed[key] = evidence.AMONG_STUDENTS
    for key in table.having(Role.SCHOOL) if table.role == Holds.SCHOOLS else ():
        if not key.is_confirmed and school_tables.is_referred_to(table, others):
            agreed[key] = evidence.REFERRED_TO
    for column in table.having(Role.CHOICE, Role.STUDENT):
        if not column.is_confirmed and _is_headed_plainly(column):
            agreed.setdefault(column, evidence.HEADER)
    new = ((column, why) for column, why in agreed.items() if why not in column.grounds)
    return table.with_columns(replace(c, grounds=(*c.grounds, why)) for c, why in new)


def _is_headed_plainly(column: Column) -> bool:
    """In another language than English, as "Zweitwunsch", "Vœu n°2" and "Nachname" are."""
    if column.role == Role.STUDENT:
        is_mail = column.cells.are_addresses and "mail" in fold(column.title)
        return is_mail or says_only(column.title, "name", "given", "family", "student")
    stem, counts = counted_in(column.title)
    is_plain = len(counts) == 1 and len(stem.split()) <= 2
    return is_plain and column.suggests("choice") and column.cells.are_words


def by_headers(table: Table) -> Table:
    """The roles that headers give outright."""
    if table.role.is_lists:
        role = table.role.column_roles[0]
        return table.with_role(role, (c for c in table.columns if c.title), evidence.HEADED_BY_NAME)
    found = []
    for column in table.columns:
        kind, detail = column.meaning
        if (role := _role_by_header(table, column)) != Role.IGNORE:
            column = column.read_as(role, evidence.HEADER if role == kind else evidence.HINT)
        found.append(replace(column, number=detail) if type(detail) is int else column)
    table = table.with_columns(found)
    if table.role.is_school_side or table.headed_as("capacity"):
        return table
    named = table.having(Role.SCHOOL)
    return table.ignoring(named if named and _is_background(table, named[0]) else named[1:])


def _role_by_header(table: Table, column: Column) -> Role:
    """A few headers mean something else beside certain others."""
    kind, detail = column.meaning
    if kind == "choice" and detail is None:
        has_seats = table.role.is_school_side or table.headed_as("capacity")
        if table.headed_as("school") and column.cells.are_numbers and not has_seats:
            return Role.RANK  # "Student, School, Choice"
        if fold(column.title) == "option" and table.headed_as("choice") == [column]:
            is_ranked = table.headed_as("rank", "priority", "score")
            names = table.headed_as("student", "name")[:1]
            is_long = is_ranked and any(
                not c.cells.never_repeat or c.index > column.index for c in names
            )
            if is_long or (has_seats and not table.headed_as("student")):
                return Role.SCHOOL  # "Option, Seats" or "Option, Student, Priority"
    if kind == "student" and fold(column.title).endswith("s") and column.cells.are_counts:
        if _needs_seats(table):
            return Role.CAPACITY  # "Project, Students"
        if column is not table.columns[0] and table.headed_as("min", "max", "capacity", "size"):
            return Role.IGNORE  # how many it teaches, beside its limits
    return ROLES.get(kind, Role.IGNORE)


def _needs_seats(table: Table) -> bool:
    """Whether it has a row for each school, and no other column of seats or ratings."""
    first = table.columns[0]
    keys = [*table.headed_as("school"), *([first] if first.suggests("school") else [])]
    has_numbers = table.headed_as("capacity", "size", "rank", "priority", "score", "choice")
    return not has_numbers and any(key.cells.never_repeat for key in keys)


def _is_background(table: Table, column: Column) -> bool:
    """A "Course" or a "School" beside the answers to a form is where the students are now."""
    if table.having(Role.RANK, Role.ASSIGNED) or column.cells.never_repeat:
        return False
    rest = table.headed_as("other", "choice")
    return bool(groups.grids(rest) or (column.cells.are_constant and (rest[1:] or table.stamps)))


def _as_school_lists(table: Table, schools: Names, students: Names) -> Table:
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
