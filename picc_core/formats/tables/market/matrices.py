"""Reads a student-by-school matrix, either way round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain, compress, repeat

from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster


def entries(table: Table, roster: Roster) -> Step[Iterator[tuple[str, str, str]]]:
    """Each student, school and cell. In a matrix of priorities the school may be a supervisor."""
    or_supervisor = table.role == Holds.PRIORITY_MATRIX
    is_turned = bool(table.having(Role.SCHOOL))
    heads: dict[str, Column] = {}
    for column in table.having(Role.MATRIX):
        head: str | None = roster.students_of([column.subject])[0] if is_turned else None
        head = head or (
            yield from roster.school(column.subject, table.place(None, column), or_supervisor)
        )
        if head in heads:
            ignore = say("tables.answer.ignore-column", "Ignore {column}", column=column.position)
            yield table.ask_about(column, two_columns(head), {Role.IGNORE: ignore})
        elif head:
            heads[head] = column
    if not is_turned:
        return _cells(roster.students_of(table.names), heads)
    schools = yield from roster.schools_under(table, table.having(Role.SCHOOL)[0], or_supervisor)
    return ((student, school, text) for school, student, text in _cells(schools, heads))


def two_columns(name: str) -> Message:
    return say("tables.two-columns", "{name:quoted} has two columns.", name=name)


def _cells(
    rows: Sequence[str | None], heads: Mapping[str, Column]
) -> Iterator[tuple[str, str, str]]:
    names = list(filter(None, rows))
    return chain.from_iterable(
        zip(names, repeat(head), compress(column.cells.texts, rows))
        for head, column in heads.items()
    )
