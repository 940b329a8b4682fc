"""Fits a table's columns to its role, and asks about whatever is missing, doubled or left over."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from itertools import combinations

from picc_core.basics.names import fold, quoted
from picc_core.basics.prose import listed
from picc_core.formats.questions import Answer, Question, Setting, Step, either
from picc_core.formats.tables.base import cells, groups
from picc_core.formats.tables.base.direction import best_end, starts_with_worst
from picc_core.formats.tables.base.headers import ROLES
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.table import TABLE_ROLES, Column, Table
from picc_core.rules import COUNT_KEYS

_PLACES = ("assigned", "guaranteed", "fixed")
_OF_A_STUDENT = ("type", "priority", "score", "lottery", *_PLACES)
_USED = {
    "students": ("student", "choice", "tie", *_OF_A_STUDENT),
    "schools": (
        *("school", "capacity", "minimum", "supervisor", "shared", *COUNT_KEYS),
        *("tier", "ranking", "rule", "unlisted", "guaranteed", "fixed"),
    ),
    "applications": ("student", "school", "rank", "matrix", *_OF_A_STUDENT),
    "priorities": ("student", "school", "supervisor", "priority", "score"),
    "preference-matrix": ("student", "school", "matrix", *_OF_A_STUDENT),
    "priority-matrix": ("student", "school", "matrix"),
    "student-lists": ("choice",),
    "school-lists": ("ranking",),
    "supervisors": ("supervisor", "capacity", "tier", "ranking"),
    "ignore": (),
}
_NEEDED: dict[str, list[tuple[str, ...]]] = {
    "schools": [("school",)],
    "applications": [("student",), ("school",)],
    "priorities": [("student",), ("school", "supervisor"), ("priority", "score")],
    "preference-matrix": [("matrix",)],
    "priority-matrix": [("student", "school"), ("matrix",)],
}
_SINGLE = ("rank", *_OF_A_STUDENT[1:], "capacity", "minimum", "rule", "unlisted")
ONE_SEAT = "Each student gets one seat."


def column_roles(table_role: str) -> tuple[str, ...]:
    """The roles that a column can have in this kind of table."""
    return (*_USED.get(table_role, tuple(ROLES)[:-1]), "ignore")


def settle(table: Table, schools: Names, tables: list[Table]) -> Step[Table]:
    if not table.role:
        yield _what_is(table)
        return table
    table = _fitted(table, schools)
    yield from _contrary(table)
    if table.role in ("applications", "priorities"):
        table = yield from _pair_numbers(table)
    elif table.role in ("students", "preference-matrix"):
        has_lists = any(each.having("choice", "tie", "matrix", "rank") for each in tables)
        table = yield from _loose_schools(table, schools, has_lists)
    needs = _NEEDED.get(table.role, [])
    if table.role == "students" and not table.choices:
        needs = [("student",)]
    for roles in needs:
        if not table.having(*roles):
            answers = [table.answer(column, roles[0]) for column in table.unused()[:12]]
            answers.append(Answer("Ignore the table", Setting("roles", table.label, "ignore")))
            yield either(
                table.place(), f"This table needs a column for: {ROLES[roles[0]]}.", answers
            )
    for role in _SINGLE:
        twins = [column for column in table.having(role) if not column.about]
        if any(column.chosen for column in twins):
            table = table.with_role("ignore", twins)
            twins = [column for column in twins if column.chosen]
        if twins[1:]:
            names = listed(quoted(column.header) for column in twins)
            yield _which(table, twins, f"The columns {names} all look like the {role}.")
    yield from _same_choices(table)
    yield from _stray_cells(table)
    return table


def _what_is(table: Table) -> Question:
    if table.having("matrix"):
        cause = "Does this matrix hold the students' preferences, or the schools' priorities?"
        return table.ask_role(cause, "preference-matrix", "priority-matrix")
    start = (c.title or next(iter(c.cells.texts), "") for c in table.columns)
    cause = (
        f"It is not clear what the table headed {listed(map(quoted, start), most=4)} holds. Use"
        ' headers such as "student, choice 1, choice 2" or "school, capacity", or say what it is.'
    )
    if table.having("student") and table.having("school"):
        return table.ask_role(cause, "applications", "priorities")
    return table.ask_role(cause, *list(TABLE_ROLES)[:-1])


def _fitted(table: Table, schools: Names) -> Table:
    if table.role == "priorities":
        table = table.with_role("priority", table.having("rank"))
        if table.having("school"):
            table = table.with_role("ignore", table.having("supervisor"))
    elif table.role == "supervisors":
        table = table.with_role("capacity", table.having("shared"))
    elif table.role == "students":
        if not table.having("choice", "tie", *_PLACES):
            table = table.with_role("assigned", table.having("school"))
        # A lone rank beside a list of choices can only be the student's standing.
        ranks = [c for c in table.having("rank") if c.cells.are_numbers and not c.about]
        if not table.having("priority", "score", "lottery"):
            table = table.with_role("priority", (c for c in ranks if "rank" in fold(c.title)))
    promises = table.having("guaranteed", "fixed")
    marks = [c for c in promises if set(map(fold, c.cells.sample)) & {"yes", "no", "true", "x"}]
    is_turned = table.role.endswith("matrix") and table.having("school")
    allowed = (
        ("school", "matrix")
        if is_turned and not table.having("student")
        else column_roles(table.role)
    )
    unfit = [c for c in table.columns if c.role not in allowed]
    unfit += [
        c for c in marks if table.role != "applications" and not c.chosen and not schools.are_in(c)
    ]
    return table.with_columns(replace(column, role="ignore") for column in unfit)


def _pair_numbers(table: Table) -> Step[Table]:
    """The number beside a student and a school, where no header says what it is."""
    numbers = [column for column in table.open() if column.cells.are_numbers]
    numbers = [column for column in numbers if not column.suggests("aside", "id")]
    ranks = [c for c in numbers if c.suggests("choice") and best_end(c.title) in (None, "low")]
    table = table.with_role(
        "matrix", (column for column in table.having("rank") if best_end(column.title) == "high")
    )
    if table.role == "applications" and not table.having("rank", "matrix"):
        if len(ranks) == 1:
            yield f"{table.label}: {quoted(ranks[0].header)} is read as ranks, with 1 the best."
            return table.with_role("rank", ranks)
        if numbers[1:]:
            answers = (table.answer(column, "matrix") for column in numbers)
            yield either(table.place(), "Which column holds the students' preferences?", answers)
        elif not numbers:
            yield f"{table.label} has no ranks, so each student's rows are read as best first."
        return table.with_role("matrix", numbers[:1])
    if table.role == "priorities" and not table.having("priority", "score") and numbers:
        yield _which_way(table, numbers[0])
        return table.with_role("priority", numbers[:1])
    return table


def _which_way(table: Table, column: Column) -> Question:
    meanings = {"priority": "The lowest number is best", "score": "The highest number is best"}
    cause = f"Which way does {quoted(column.header)} order the students?"
    return table.ask_about(column, cause, meanings)


def _contrary(table: Table) -> Iterator[Question]:
    """Headers such as "Priority (3 = highest)", which run against their role."""
    for column in table.having("priority", "score"):
        contrary = "low" if column.role == "score" else "high"
        if not column.chosen and best_end(column.title) == contrary:
            yield _which_way(table, column)
    for column in table.having("choice"):
        is_list = column.number is None and column.cells.sample and not column.chosen
        if is_list and starts_with_worst(column.title):
            cause = f"Does {quoted(column.header)} start with the worst? Then turn its lists round."
            meanings = {"choice": f"No, with the best: {column.cells.sample[0][:70]}"}
            yield table.ask_about(column, cause, meanings)


def _loose_schools(table: Table, schools: Names, has_lists: bool) -> Step[Table]:
    """A further column of schools may be a last choice, a promise, or where the student is now."""
    choices = table.having("choice")
    if (table.having("assigned") and not choices) or len([c for c in choices if c.chosen]) > 1:
        return table
    named = [c for c in table.open() if c.cells.are_words or c.suggests("choice", "backup")]
    loose = [column for column in named if column.title and schools.are_in(column)]
    for column in loose:
        is_new = all(groups.rows_differ([column, each]) for each in choices)
        if not (has_lists or loose[1:]) or (choices and column.suggests("backup") and is_new):
            yield f"{table.label}: {quoted(column.header)} is read as a choice."
            table = table.with_role("choice", [column])
        elif is_new and not column.suggests("background", "refusal"):
            yield _ask_what_for(table, column, bool(choices) or not has_lists)
    return (yield from _assigned_by_hand(table, schools))


def _ask_what_for(table: Table, column: Column, may_be_choice: bool) -> Question:
    row = column.cells.texts.index(column.cells.sample[0])
    who = " ".join(cells.name(c.cells.texts[row]) for c in table.having("student")) or "The student"
    where = cells.name(column.cells.sample[0])
    meanings = {"choice": f"{where} is on {who}'s list"} if may_be_choice else {}
    meanings |= {
        "fixed": f"{who} is placed at {where}, whatever they listed",
        "guaranteed": f"{who} gets {where}, or a school that they prefer",
        "assigned": f"{who} is at {where} in a matching to check or improve",
    }
    return table.ask_about(column, f"What does the column {quoted(column.header)} say?", meanings)


def _assigned_by_hand(table: Table, schools: Names) -> Step[Table]:
    """A few students "assigned" to schools that they did not list are no matching to improve."""
    lists = table.choices
    for column in table.meaning("assigned") if lists and not table.having("fixed") else ():
        rows = [k for k, text in enumerate(column.cells.texts) if text and schools.find(text)]
        listings = ((fold(" ".join(c.cells.texts[k] for c in lists)), k) for k in rows)
        unlisted = [text for text, k in listings if cells.key(column.cells.texts[k]) not in text]
        if unlisted and ("" in unlisted or 2 * len(rows) <= len(table.lines)):
            yield _ask_what_for(table, column, may_be_choice=False)
    return table


def _which(table: Table, twins: list[Column], cause: str) -> Question:
    answers = (
        table.answer(c, "ignore", f"Ignore {quoted(c.header)} ({c.position})") for c in twins
    )
    return either(table.place(None, twins[1]), f"{cause} Say which to ignore.", answers)


def _same_choices(table: Table) -> Iterator[Question]:
    """A form with a section for each year has two first choices, but no row fills in both."""
    choices = [column for column in table.having("choice") if column.number is not None]
    for one, other in combinations(choices[:200], 2):
        if one.number == other.number and any(row[1:] for row in groups.rows_of([one, other])):
            cause = f"{quoted(one.header)} and {quoted(other.header)} are the same choice."
            yield _which(table, [one, other], f"{cause} {ONE_SEAT}")


def _stray_cells(table: Table) -> Iterator[Question]:
    last = table.columns[-1]
    if last.title or last.chosen or last.role == "choice" or table.role == "ignore":
        return
    if table.has_header and (text := next(filter(str.strip, last.cells.texts), None)):
        cause = "This cell has no header above it. If a name holds a comma, put it in quotes."
        answer = table.answer(last, "ignore", f"Ignore {last.position}")
        yield either(table.place_of(text, last), cause, [answer])
