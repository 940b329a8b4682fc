"""What the other columns of a table of schools or supervisors are: seats, minimums and lists."""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.names import fold, quoted
from picc_core.formats.questions import Step, either
from picc_core.formats.tables.base import cells, groups
from picc_core.formats.tables.base.headers import SCHOOL_SIDE
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.seat_counts import size
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.words import counted_in

_YEAR = re.compile(r"20[2-9][1-9]")


def by_school(table: Table, schools: Names) -> Table:
    """A further table with a row for each school, such as "school, rank 1, rank 2"."""
    if table.role or table.having("student") or not table.lines:
        return table
    key = (table.having("school") or table.columns)[0]
    if not (key.cells.never_repeat and (key.role == "school" or key.cells.are_words)):
        return table
    lists = [*table.having("choice"), *(c for c in table.open() if c.cells.are_words)]
    lists = [column for column in lists if column is not key]
    is_matrix = any(column.cells.are_numbers for column in table.meaning("other"))
    is_plain = key.role == "school" and not table.meaning("id", "email", "name", "name-part")
    if (
        is_matrix
        or not (lists or table.meaning(*SCHOOL_SIDE, "supervisor"))
        or not schools.are_in(key)
    ):
        return table
    if not (is_plain and table.having("choice")) and (
        any(map(schools.are_in, lists)) or table.meaning("id", "email", "name", "name-part")
    ):
        return table
    return replace(table.with_role("school", [key]), role="schools")


def find(table: Table, students: Names, tables: list[Table]) -> Step[Table]:
    table = table.with_role("ignore", table.having("choice", "student", "priority", "score"))
    table = table.with_role(
        "ignore", (c for c in table.meaning("min", "max") if _lacks_type(c, tables))
    )
    table = yield from _lists(table, students)
    others = [each for each in tables if each.role == table.role and each.having("capacity")]
    if not table.having("capacity", "shared" if table.role == "supervisors" else "capacity"):
        table = yield from _seats(table, is_needed=not others or table.role == "supervisors")
    return (yield from _minimum(table)) if table.role == "schools" else table


def _lacks_type(column: Column, tables: list[Table]) -> bool:
    """In "Max. Teilnehmer" there is no type. In "max: girls" there is, if only in name."""
    wanted = fold(column.subject)
    others = (c for t in tables if t.role not in ("schools", "supervisors") for c in t.columns)
    return ":" not in column.title and not any(
        (fold(c.title) == wanted and not c.suggests("student"))
        or (len(c.cells.distinct) < 2000 and wanted in _parts(c))
        for c in others
    )


def _parts(column: Column) -> set[str]:
    return set(map(fold, re.split("[;,|]", ";".join(column.cells.distinct))))


def _lists(table: Table, students: Names) -> Step[Table]:
    """Columns that name students rank them."""
    free = [column for column in table.unused() if column.meaning.kind != "time"]
    worded = [c for c in free if c.meaning.kind == "choice" and students.are_in(c)]
    table = table.with_role("ranking", (c for c in worded if c.number is None))
    blanks = [column for column in free if not column.title and column.cells.are_words]
    blocks = [blanks, *groups.series(free)]
    tiers = [column for column in worded if column.number is not None]
    if group := next((g for g in blocks if students.are_in(*g) and _may_rank(g)), None):
        tiers = groups.numbered(group, "tier")
    table = table.with_role("tier", tiers)
    for column in table.unused():
        if column.cells.are_words and students.are_in(column):
            if column.suggests("choice") or column.meaning.kind == "priority":
                table = table.with_role("ranking", [column])
                continue
            who, where = quoted(column.cells.sample[0]), table.role[:-1]
            meanings = {"ranking": f"The {where}'s priority, best first"}
            if table.role == "schools":
                meanings |= {"fixed": "They are placed there", "guaranteed": "They are sure of it"}
            cause = f"The column {quoted(column.header)} names students, such as {who}. Why?"
            yield table.ask_about(column, cause, meanings)
    return table


def _may_rank(columns: list[Column]) -> bool:
    """Small numbers might be students' ids by chance."""
    return any(c.cells.are_words or c.suggests("choice", "student") for c in columns)


def _seats(table: Table, is_needed: bool) -> Step[Table]:
    """Beside a column of schools, a column of whole numbers is probably the seats."""
    counts = [c for c in table.unused() if c.cells.are_numbers and not c.suggests("minimum")]
    sized = table.meaning("size")
    hinted = [c for c in counts if c.suggests("capacity") and not _is_aside(c)]
    most = [column for column in hinted if "max" in fold(column.title)]
    whole = [c for c in counts if c.cells.are_counts and not c.cells.mostly(_YEAR.fullmatch)]
    plain = [c for c in whole if not _is_aside(c) and not _only_counts_rows(c, table)]
    worded = [column for column in table.unused() if _gives_sizes(column)]
    candidates = sized or most or hinted or ([*worded, *plain] if is_needed else [])
    if candidates[1:]:
        answers = (table.answer(column, "capacity") for column in candidates)
        yield either(table.place(), "Which column holds the seats?", answers)
    elif candidates and not sized:
        yield f"{table.label}: the seats are read from {quoted(candidates[0].header)}."
    return table.with_role("capacity", candidates[:1])


def _gives_sizes(column: Column) -> bool:
    """Only its header tells "8-15" students from years or hours."""
    is_other = column.suggests("aside", "grade", "time", "session", "minimum")
    is_meant = column.suggests("capacity", "student") and not is_other
    return is_meant and column.cells.are_words and column.cells.mostly(size)


def _is_aside(column: Column) -> bool:
    is_other = column.meaning.kind in ("id", "score", "priority", "rank", "time", "lottery")
    return is_other or (
        column.suggests("aside", "grade", "id", "time") and not column.suggests("student")
    )


def _only_counts_rows(column: Column, table: Table) -> bool:
    numbers = list(map(cells.key, column.cells.texts))
    counting = ([str(k + start) for k in range(len(numbers))] for start in (0, 1))
    return column is table.columns[0] and len(table.columns) > 2 and numbers in counting


def _minimum(table: Table) -> Step[Table]:
    """A least number of students, unlike a least age or mark."""
    seats = {word for c in table.having("capacity") for word in counted_in(c.title)[0].split()}
    for column in [] if table.having("minimum") else table.unused():
        if column.suggests("minimum") and column.cells.are_counts and not _is_aside(column):
            words = counted_in(column.title)[0].split()
            if column.suggests("student", "capacity") or seats.intersection(words[1:]):
                yield f"{table.label}: {quoted(column.header)} is read as the minimum size."
                return table.with_role("minimum", [column])
            meanings = {"minimum": "Yes: with fewer students the school closes", "ignore": "No"}
            yield table.ask_about(column, f"Is {quoted(column.header)} a minimum size?", meanings)
    return table
