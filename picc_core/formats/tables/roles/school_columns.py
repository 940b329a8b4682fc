"""What the other columns of a table of schools or supervisors are: seats, minimums and lists."""

from __future__ import annotations

import re

from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Step, either
from picc_core.formats.tables.base import evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import SCHOOL_SIDE, Holds, Role
from picc_core.formats.tables.base.seat_counts import size
from picc_core.formats.tables.base.table import Column, Table, size_of
from picc_core.formats.tables.base.thresholds import MOST_ANSWERS, SAMPLE_NAMES
from picc_core.formats.tables.base.words import counted_in

_YEAR = re.compile(r"20[2-9][1-9]")


def by_school(table: Table, schools: Names) -> Table:
    """A further table with a row for each school, such as "school, rank 1, rank 2"."""
    if table.role or table.having(Role.STUDENT) or not table.lines:
        return table
    key = (table.having(Role.SCHOOL) or table.columns)[0]
    if not (key.cells.never_repeat and (key.role == Role.SCHOOL or key.cells.are_words)):
        return table
    lists = [*table.having(Role.CHOICE), *(c for c in table.undecided() if c.cells.are_words)]
    lists = [column for column in lists if column is not key]
    is_matrix = any(column.cells.are_numbers for column in table.headed_as("other"))
    is_plain = key.role == Role.SCHOOL and not table.headed_as("id", "email", "name", "name-part")
    if (
        is_matrix
        or not (lists or table.headed_as(*SCHOOL_SIDE, "supervisor"))
        or not key.cells.mostly(schools.find)
    ):
        return table
    if not (is_plain and table.having(Role.CHOICE)) and (
        any(map(schools.are_in, lists)) or table.headed_as("id", "email", "name", "name-part")
    ):
        return table
    return table.with_role(Role.SCHOOL, [key], evidence.AMONG_SCHOOLS).holding(
        Holds.SCHOOLS, evidence.COLUMNS
    )


def find(table: Table, students: Names, tables: list[Table]) -> Step[Table]:
    table = table.ignoring(table.having(Role.CHOICE, Role.STUDENT, Role.PRIORITY, Role.SCORE))
    table = table.ignoring(c for c in table.having(Role.MIN, Role.MAX) if _lacks_type(c, tables))
    table = yield from _lists(table, students)
    others = [each for each in tables if each.role == table.role and each.having(Role.CAPACITY)]
    if table.role == Holds.SUPERVISORS:
        has_limits = table.having(Role.CAPACITY, Role.SHARED)
        return table if has_limits else (yield from _seats(table, is_needed=True))
    if not table.having(Role.CAPACITY):
        table = yield from _seats(table, is_needed=not others)
    return (yield from _minimum(table))


def _lacks_type(column: Column, tables: list[Table]) -> bool:
    """In "Max. Teilnehmer" there is no type. In "max: girls" there is, if only in name."""
    wanted = fold(column.subject)
    others = (c for t in tables if not t.role.is_school_side for c in t.columns)
    return ":" not in column.title and not any(
        (fold(c.title) == wanted and not c.suggests("student"))
        or (len(c.cells.distinct) < SAMPLE_NAMES and wanted in _parts(c))
        for c in others
    )


def _parts(column: Column) -> set[str]:
    return set(map(fold, re.split("[;,|]", ";".join(column.cells.distinct))))


def _lists(table: Table, students: Names) -> Step[Table]:
    """Columns that name students rank them."""
    free = [column for column in table.unused() if column.meaning.kind != "time"]
    worded = [c for c in free if c.meaning.kind == "choice" and students.are_in(c)]
    table = table.with_role(
        Role.RANKING, (c for c in worded if c.number is None), evidence.AMONG_STUDENTS
    )
    blanks = [column for column in free if not column.title and column.cells.are_words]
    blocks = [blanks, *groups.series(free)]
    tiers = [column for column in worded if column.number is not None]
    if group := next((g for g in blocks if students.are_in(*g) and _may_rank(g)), None):
        table = table.with_columns(groups.numbered(group, Role.TIER, evidence.SERIES))
        tiers = [column for column in tiers if column not in group]
    table = table.with_role(Role.TIER, tiers, evidence.AMONG_STUDENTS)
    for column in table.unused():
        if column.cells.are_words and students.are_in(column):
            if column.suggests("choice") or column.meaning.kind == "priority":
                table = table.with_role(Role.RANKING, [column], evidence.AMONG_STUDENTS)
                continue
            meanings = {
                Role.RANKING: say("tables.answer.ranking", "They have priority, best first")
            }
            if table.role == Holds.SCHOOLS:
                meanings[Role.FIXED] = say("tables.answer.all-fixed", "They are placed there")
                meanings[Role.GUARANTEED] = say("tables.answer.all-sure", "They are sure of it")
            cause = say(
                "tables.ask-students",
                "The column {header:quoted} names students, such as {name:quoted}. Why?",
                header=column.header,
                name=column.cells.sample[0],
            )
            yield table.ask_about(column, cause, meanings)
    return table


def _may_rank(columns: list[Column]) -> bool:
    """Small numbers might be students' ids by chance."""
    return any(c.cells.are_words or c.suggests("choice", "student") for c in columns)


def _seats(table: Table, is_needed: bool) -> Step[Table]:
    """Beside a column of schools, a column of whole numbers is probably the seats."""
    counts = [c for c in table.unused() if c.cells.are_numbers and not c.suggests("minimum")]
    sized = table.headed_as("size")
    hinted = [c for c in counts if c.suggests("capacity") and not _is_aside(c)]
    most = [column for column in hinted if "max" in fold(column.title)]
    whole = [c for c in counts if c.cells.are_counts and not c.cells.mostly(_YEAR.fullmatch)]
    plain = [c for c in whole if not _is_aside(c) and not _only_counts_rows(c, table)]
    worded = [column for column in table.unused() if _gives_sizes(column)]
    candidates = sized or most or hinted or ([*worded, *plain] if is_needed else [])
    if candidates[1:]:
        answers = (table.answer(column, Role.CAPACITY) for column in candidates[:MOST_ANSWERS])
        yield either(
            table.place(), say("tables.ask-seats-column", "Which column holds the seats?"), answers
        )
    elif candidates and not sized:
        (seats,) = candidates
        notice = say(
            "tables.seats-column", "the seats are read from {header:quoted}.", header=seats.header
        )
        if seats.title and not seats.suggests("capacity", "student"):  # they may be rooms
            warning = table.note(notice.then(evidence.ONLY_NUMBERS.reason))
            yield warning.at(table.place(None, seats)).as_warning()
        else:
            yield table.note(notice)
    why = evidence.HEADER if sized else evidence.HINT if hinted else evidence.ONLY_NUMBERS
    return table.with_role(Role.CAPACITY, candidates[:1], why)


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
    return column is table.columns[0] and len(table.columns) > 2 and column.cells.count_rows


def _is_within_seats(table: Table, column: Column) -> bool:
    """Whether no number in it is above the seats in its row."""
    for seats in table.having(Role.CAPACITY)[:1]:
        pairs = zip(map(size_of, column.cells.texts), map(size_of, seats.cells.texts), strict=True)
        return all(own is None or most is None or own <= most for own, most in pairs)
    return False


def _minimum(table: Table) -> Step[Table]:
    """A least number of students, unlike a least age or mark."""
    for column in [] if table.having(Role.MINIMUM) else table.unused():
        if not column.suggests("minimum") or not column.cells.are_counts or _is_aside(column):
            continue
        header = column.header
        if _counts_students(table, column):
            notice = say(
                "tables.minimum-column",
                "{header:quoted} is read as the minimum size.",
                header=header,
            )
            yield table.note(notice)
            return table.with_role(Role.MINIMUM, [column], evidence.HINT)
        yes = say("tables.answer.minimum", "Yes: with fewer students the school closes")
        meanings = {Role.MINIMUM: yes, Role.IGNORE: say("tables.answer.no", "No")}
        cause = say("tables.ask-minimum", "Is {header:quoted} a minimum size?", header=header)
        yield table.ask_about(column, cause, meanings)
    return table


def _counts_students(table: Table, minimum: Column) -> bool:
    """By its header, or by a word of the seats' header. One word alone needs the cells too."""
    _, *rest = counted_in(minimum.title)[0].split() or [""]
    seats = {word for c in table.having(Role.CAPACITY) for word in counted_in(c.title)[0].split()}
    if minimum.suggests("student", "capacity") or seats.intersection(rest):
        return True
    is_bare = not rest and not minimum.suggests("personal", "audience", "grade")
    return is_bare and _is_within_seats(table, minimum)
