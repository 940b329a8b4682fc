"""Finds the one column of schools in a table with a row for each application or for each school."""

from __future__ import annotations

from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    MOST_ANSWERS,
    SAMPLE_ROWS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import suggests


def find(table: Table, schools: Names) -> Table:
    if (
        table.role.is_school_side
        or table.role.is_lists
        or table.role in (Holds.IGNORE, Holds.STUDENTS)
    ):
        return table
    if table.having(Role.SCHOOL):
        return _with_worded_ratings(table)
    if (bids := _bids(table, schools)) is not None:
        return bids
    if table.choices or table.having(Role.MATRIX):
        return table
    free = table.open()
    found = [c for c in free if (c.cells.are_words or c.suggests("school")) and schools.are_in(c)]
    found = found if schools else [c for c in free if c.suggests("school") and c.cells.are_words]
    numbers = [c for c in table.columns if c.cells.are_numbers and c not in found[:1]]
    if len(found) != 1 or any(map(schools.in_header, numbers)):
        return table
    long = _with_worded_ratings(table.with_role(Role.SCHOOL, found, evidence.RECURS))
    rest = [column for column in table.columns if column is not found[0]]
    ids = [c for c in rest if c.cells.are_words or (c is table.columns[0] and numbers[1:])]
    is_long = any(not column.cells.never_repeat for column in ids) and not table.stamps
    is_turned = found[0] is table.columns[0] and found[0].cells.never_repeat
    is_ranked = table.having(Role.RANK) or any(c.suggests("choice") for c in numbers)
    is_rated = long.having(Role.MATRIX) or (numbers and (is_long or is_turned or is_ranked))
    return long if table.role or is_rated else table


def _applicants(table: Table, school: Column) -> list[Column]:
    """The columns whose names recur, but each only once with a school."""
    schools = school.cells.texts[:SAMPLE_ROWS]
    return [
        column
        for column in table.columns[:FIRST_COLUMNS]
        if column.index != school.index
        and (
            column.role == Role.STUDENT
            or (column.role == Role.IGNORE and column.cells.kind is not Kind.MOMENT)
        )
        and not is_rare(len(schools) - len(set(column.cells.texts[:SAMPLE_ROWS])), len(schools))
        and len(set(zip(column.cells.texts, schools, strict=False))) == len(schools)
    ]


def _with_worded_ratings(table: Table) -> Table:
    """A few words that go with neither the student nor the school alone are ratings."""
    school = table.having(Role.SCHOOL)[0]
    if (
        table.having(Role.RANK, Role.MATRIX, Role.PRIORITY, Role.SCORE, Role.TIE)
        or school.cells.never_repeat
    ):
        return table
    names = _applicants(table, school)
    free = [
        c
        for c in [*table.having(Role.CHOICE), *table.open()]
        if names and not groups.depends_on(c, names[:1])
    ]
    free = [c for c in free if c.cells.sample and not groups.depends_on(c, [school])]
    if any(column.cells.kind is Kind.NUMBER for column in free):
        return table
    words = [
        c
        for c in free
        if c.cells.kind is Kind.WORD
        and len(c.cells.sample) <= MOST_ANSWERS
        and not c.suggests("aside")
        and is_most(sum(map(bool, c.cells.texts[:SAMPLE_ROWS])), min(len(table.lines), SAMPLE_ROWS))
    ]
    return table.with_role(Role.MATRIX, words[:1], evidence.HINT)


def _bids(table: Table, schools: Names) -> Table | None:
    """A lone column "wish" that says yes or maybe rates a school in another column."""
    if len(table.choices) != 1 or (wish := table.choices[0]).chosen or wish.number is not None:
        return None
    is_verdict = wish.cells.mostly(lambda text: suggests(text, "verdict"))
    if schools.are_in(wish) or not (schools or is_verdict):
        return None
    free = [c for c in table.open()[:FIRST_COLUMNS] if not schools or schools.are_in(c)]
    # People write the student first.
    for column in sorted(free, key=lambda c: (not c.suggests("school"), -c.index)):
        if not column.cells.never_repeat and _applicants(table, column):
            long = table.with_role(Role.SCHOOL, [column], evidence.RECURS)
            return long.with_role(Role.MATRIX, [wish], evidence.HINT)
    return None
