"""Finds the one column of schools in a table with a row for each application or for each school."""

from __future__ import annotations

from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Kind, Table
from picc_core.formats.tables.base.thresholds import (
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    LABEL_COLUMNS,
    MOST_ANSWERS,
    SAMPLE_ROWS,
    is_most,
    is_rare,
)
from picc_core.formats.tables.base.words import suggests
from picc_core.formats.tables.roles.naming import is_of_people, name_students


def find(table: Table, schools: Names) -> Table:
    """By the names that recur, or else by a header or a table of schools."""
    found = of_pairs(table, schools)
    if found is not table or not _is_open(table) or table.having(Role.SCHOOL, Role.CHOICE):
        return found
    free = table.undecided()
    if schools:
        may_name = (c for c in free if c.cells.are_words or c.suggests("school"))
        named = list(filter(schools.are_in, may_name))
    else:
        # Among columns of the same words, "School newspaper" is one more thing that is rated.
        words = [column for column in free if column.cells.are_words]
        rated = set(groups.overlap(words))
        hinted = (column for column in words if column.suggests("school"))
        named = [c for c in hinted if c not in rated and not c.cells.are_constant]
    numbers = [c for c in table.columns if c.cells.are_numbers and c not in named[:1]]
    if len(named) != 1 or any(map(schools.in_header, numbers)) or groups.grids(table.undecided()):
        return table
    is_turned = named[0] is table.columns[0] and named[0].cells.never_repeat
    is_ranked = table.having(Role.RANK) or any(c.suggests("choice") for c in numbers)
    if table.role or (numbers and (is_turned or is_ranked)):
        return table.with_role(Role.SCHOOL, named, evidence.HINT)
    return table


def of_pairs(table: Table, schools: Names) -> Table:
    """Students recur in such a table, but each only once with a school."""
    if not _is_open(table) or table.choices[1:] or any(c.chosen or c.number for c in table.choices):
        return table
    standings = table.having(Role.PRIORITY, Role.SCORE)
    is_rated = bool(standings or table.having(Role.RANK, Role.MATRIX))
    if (
        table.having(Role.SCHOOL)
        and is_rated
        and (table.having(Role.RANK) or not table.undecided())
    ):
        return table
    # A lone "wish" that says 1, 2 or yes, maybe rates the school in another column.
    for wish in table.choices:
        is_rating = wish.cells.are_counts or wish.cells.mostly(lambda t: suggests(t, "verdict"))
        if schools.are_in(wish) or not (schools or is_rating):
            return table
    for column in table.having(Role.SCHOOL) or _candidates(table, schools):
        long = table.ignoring(table.choices).with_role(Role.SCHOOL, [column], evidence.RECURS)
        key = name_students(long, schools).having(Role.STUDENT)
        if not key or not _are_pairs(key, column):
            continue
        ratings = _ratings(table, key, column)
        if ranks := [c for c in table.choices if c.cells.are_counts]:
            return long.with_role(Role.RANK, ranks, evidence.HINT)
        words = [c for c in ratings if c.cells.kind is Kind.WORD]
        # A priority that is the same in all of a student's rows rates no school.
        is_open = not table.having(Role.RANK, Role.MATRIX) and all(
            groups.depends_on(c, key) for c in standings
        )
        if is_open and ratings and (words == ratings or (standings and not ratings[1:])):
            return long.with_role(Role.MATRIX, ratings[:1], evidence.HINT)
        if not table.having(Role.SCHOOL) and (ratings or is_rated or schools):
            return long
    return table


def _is_open(table: Table) -> bool:
    is_settled = table.role.is_school_side or table.role.is_lists
    is_settled = is_settled or table.role in (Holds.IGNORE, Holds.STUDENTS)
    # One column of ratings, as the user may have named it, is no matrix.
    return not (is_settled or table.having(Role.MATRIX)[1:] or table.having(Role.TIE))


def _candidates(table: Table, schools: Names) -> list[Column]:
    """The likeliest first. Unless a header says otherwise, the first column is the students'."""
    free = table.undecided()[:FIRST_COLUMNS]
    if schools:
        found = [
            c for c in free if (c.cells.are_words or c.suggests("school")) and schools.are_in(c)
        ]
        is_matrix = any(schools.in_header(c) for c in free if c.cells.are_numbers)
        return [] if found[1:] or is_matrix else found
    words = [c for c in free if c.cells.kind is Kind.WORD and not is_of_people(c)]
    if table.stamps or groups.grids(free) or groups.overlap(words)[FEWEST_ALIKE:]:
        return []
    found = [*words, *(c for c in free if table.choices and c.cells.are_counts)]
    if not any(map(is_of_people, table.columns[:LABEL_COLUMNS])):
        found = [c for c in found if c.suggests("school") or c is not table.columns[0]]
    found.sort(key=lambda c: (not c.suggests("school"), -len(c.cells.sample), -c.index))
    return found[:LABEL_COLUMNS]


def _are_pairs(key: list[Column], school: Column) -> bool:
    students = list(zip(*(column.cells.texts[:SAMPLE_ROWS] for column in key), strict=True))
    pairs = set(zip(students, school.cells.texts, strict=False))
    rows = len(students)
    if not is_rare(school.cells.texts[:SAMPLE_ROWS].count(""), rows):  # remarks are no schools
        return False
    return is_rare(rows - len(pairs), rows) and not is_rare(len(pairs) - len(set(students)), rows)


def _ratings(table: Table, key: list[Column], school: Column) -> list[Column]:
    """Numbers, or a few words, that go with neither the student nor the school alone."""

    def is_scale(column: Column) -> bool:
        texts = column.cells.texts[:SAMPLE_ROWS]
        is_filled = is_most(sum(map(bool, texts)), len(texts))
        is_few = len(column.cells.sample) <= MOST_ANSWERS and not column.suggests("aside")
        return column.cells.kind is Kind.NUMBER or (
            column.cells.kind is Kind.WORD and is_few and is_filled
        )

    free = [*table.choices, *table.undecided()[:FIRST_COLUMNS]]
    return [
        c
        for c in free
        if is_scale(c) and not any(groups.depends_on(c, each) for each in (key, [school]))
    ]
