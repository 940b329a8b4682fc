"""Reads what else tables say about students: their types, lottery numbers, places and own cells."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from decimal import Decimal
from functools import cached_property
from itertools import pairwise

from picc_core.basics.bulk import gather
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_type, fold
from picc_core.formats.questions import Step
from picc_core.formats.raw import PADDING
from picc_core.formats.tables.base import cells, evidence, name_lists, parsing
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.sheet import distinct_headers
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.teams import members_of_rows
from picc_core.formats.tables.roles.admission import values_in

UNASSIGNED = PADDING | {"unassigned", "unmatched", "unplaced", "not assigned", "no school"}
_SENT_ON = (
    *(Role.STUDENT, Role.TYPE, Role.SCORE, Role.PRIORITY, Role.LOTTERY),
    *(Role.TEAM, Role.MEMBERS, Role.FRIEND, Role.IGNORE),
)
"""The columns that the mail merge gets as they are."""


def with_named_types(tables: list[Table], named: Collection[str]) -> Step[list[Table]]:
    """A reserve for "low income" makes a type of the unused column that says who that is."""
    wanted = set(map(as_type, named))
    for table in tables if wanted else ():
        for column in table.having(Role.TYPE):
            wanted -= set(map(as_type, type_names(column)))
    found = []
    for table in tables:
        columns = table.undecided() if wanted and Role.TYPE in table.role.column_roles else []
        columns = [
            column for column in columns if wanted.intersection(map(as_type, type_names(column)))
        ]
        for column in columns:
            yield say(
                "tables.types",
                "Types are read from the column {header:quoted}.",
                header=column.header,
            )
        found.append(table.with_role(Role.TYPE, columns, evidence.NAMED_TYPE))
    return found


def type_names(column: Column) -> set[str]:
    return {name for names in _types(column).values() for name in names or ()}


def _types(column: Column) -> dict[str, list[str] | None]:
    """A yes/no column is one type, named by its header. Any other names types in its cells."""
    answers = {text: fold(cells.name(text)) for text in column.cells.distinct}
    words = set(answers.values()) - PADDING
    is_flag = (
        "yes" in words or "true" in words or (words <= cells.YES | cells.NO and words != {"f"})
    )
    if is_flag and column.meaning.kind != "type":
        meanings = {no: list[str]() for no in cells.NO} | {y: [column.header] for y in cells.YES}
        return {text: meanings.get(answer) for text, answer in answers.items()}
    return {text: values_in(text, column) for text in answers}


def types(tables: list[Table], roster: Roster) -> Step[dict[str, list[str]]]:
    found: dict[str, list[str]] = {}
    for table in tables:
        for column in table.having(Role.TYPE):
            meanings = _types(column)
            for text in (text for text, names in meanings.items() if names is None):
                cause = say(
                    "tables.not-yes-or-no", "{cell:quoted} is neither yes nor no.", cell=text
                )
                yield Problem(cause, table.place_of(text, column))
            students, texts = roster.students_of(table.names), column.cells.texts
            if table.role == Holds.APPLICATIONS:
                # A type is the student's, so it cannot differ from one application to the next.
                folded = {
                    t: {*map(fold, n or ())} if t.strip() else None for t, n in meanings.items()
                }

                yield from parsing.by_name(table, column, students, gather(folded, texts))
            tidy = {text: sorted(set(names or ())) for text, names in meanings.items()}
            for student, names in zip(students, gather(tidy, texts), strict=True):
                found[student] = sorted({*found[student], *names}) if student in found else names
    return found


def lottery(tables: list[Table], roster: Roster, decimal: str | None) -> Step[list[str]]:
    tickets: dict[str, Decimal] = {}
    for table in tables:
        for column in table.having(Role.LOTTERY):
            numbers = yield from parsing.numbers(table, column, decimal)
            students = roster.students_of(table.names)
            tickets = yield from parsing.with_column(tickets, table, column, students, numbers)
            for first, second in pairwise(sorted(tickets, key=tickets.__getitem__)):
                if tickets[first] == tickets[second] and second in students:
                    cause = say(
                        "tables.same-ticket",
                        "{first:quoted} and {second:quoted} have the same lottery number.",
                        first=first,
                        second=second,
                    )
                    yield Problem(cause, table.place(students.index(second), column))
    return sorted(tickets, key=tickets.__getitem__)


def places(tables: list[Table], role: Role, roster: Roster) -> Step[dict[str, str] | None]:
    """Who is assigned, guaranteed or fixed where. An empty column is a template's, and no word."""
    found: dict[str, str] | None = None
    for table in tables:
        for column in table.having(role):
            if any(map(str.strip, column.cells.distinct)):
                read = _places_by_school if table.role == Holds.SCHOOLS else _places
                own = yield from read(table, column, roster)
                found = yield from parsing.merged(found or {}, own, table, column)
                yield _what_places(column)
    return found


def _what_places(column: Column) -> Message:
    header = column.header
    if column.role == Role.ASSIGNED:
        return say(
            "tables.matching", "The column {header:quoted} is the starting matching.", header=header
        )
    if column.role == Role.FIXED:
        return say("tables.fixed", "The column {header:quoted} gives fixed places.", header=header)
    return say(
        "tables.guaranteed", "The column {header:quoted} gives guaranteed places.", header=header
    )


def _places(table: Table, column: Column, roster: Roster) -> Step[dict[str, str]]:
    """A cell names a school; among applications it may also mark the row's school with a yes."""
    texts, own = column.cells.distinct, table.having(Role.SCHOOL)[:1]
    schools: Sequence[str | None]
    if own and set(map(fold, texts)) <= cells.YES | cells.NO:
        rows = zip(
            (yield from roster.schools_under(table, own[0])), column.cells.texts, strict=True
        )
        schools = [school if fold(text) in cells.YES else None for school, text in rows]
    else:
        meant: dict[str, str | None] = dict.fromkeys(texts)
        for text in texts:
            if roster.schools.find(text) or fold(text) not in UNASSIGNED:
                meant[text] = yield from roster.school(text, table.place_of(text, column))
        schools = gather(meant, column.cells.texts)

    return (yield from parsing.by_name(table, column, roster.students_of(table.names), schools))


def _places_by_school(table: Table, column: Column, roster: Roster) -> Step[dict[str, str]]:
    found: dict[str, str] = {}
    for school, text in zip(table.names, column.cells.texts, strict=True):
        names = name_lists.names_in(text, column.cells.separators, roster.students.find)
        students = roster.students_of([name for name in names if not cells.is_padding(name)])
        found = yield from parsing.merged(found, dict.fromkeys(students, school), table, column)
    return found


class Details(Mapping[str, Mapping[str, str]]):
    """Each student's own cells by header. They stay in their columns until somebody asks."""

    def __init__(self, tables: list[Table], roster: Roster) -> None:
        self._members = members_of_rows(tables, roster)
        self._parts = []
        for table in tables:
            if columns := _own_columns(table):
                headers = distinct_headers(str(column.header) for column in columns)
                texts = {header: c.cells.texts for header, c in zip(headers, columns, strict=True)}
                self._parts.append((roster.students_of(table.names), texts))

    @cached_property
    def _rows(self) -> dict[str, dict[str, str]]:
        headers = dict.fromkeys((header for _, own in self._parts for header in own), "")
        rows = {student: dict(headers) for students, _ in self._parts for student in students}
        for students, columns in self._parts:
            for header, texts in columns.items():
                for student, text in zip(students, texts, strict=True):
                    rows[student][header] = rows[student][header] or cells.as_shown(text).strip()
        return {i: own for row, own in rows.items() for i in self._members.get(row, [row])}

    def __getitem__(self, student: str) -> Mapping[str, str]:
        return self._rows[student]

    def __iter__(self) -> Iterator[str]:
        return iter(self._rows)

    def __len__(self) -> int:
        return len(self._rows)


def _own_columns(table: Table) -> list[Column]:
    if not table.role.is_student_side:
        return []
    if not table.having(Role.STUDENT) or (not table.choices and table.having(Role.ASSIGNED)):
        return []
    rated = tuple(f"{column.title} - " for column in table.having(Role.MATRIX))
    own = [
        column
        for column in table.having(*_SENT_ON)
        if column.title and not column.title.startswith(rated)
        if column.role != Role.STUDENT or fold(column.title) != "student"
    ]
    if table.role == Holds.APPLICATIONS:
        count = len(set(table.names))
        return [c for c in own if len(set(zip(table.names, c.cells.texts, strict=True))) == count]
    return own
