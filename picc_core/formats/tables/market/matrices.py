"""Reads a student-by-school matrix, either way round."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence

from picc_core.basics.names import quoted
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster


def entries(table: Table, roster: Roster) -> Step[Iterator[tuple[str, str, str]]]:
    """Each student, school and cell. In a matrix of priorities the school may be a supervisor."""
    or_supervisor = table.role == "priority-matrix"
    heads: dict[str, Column] = {}
    for column in table.having("matrix"):
        head: str | None = (
            roster.students_of([column.subject])[0] if table.having("school") else None
        )
        head = head or (
            yield from roster.school(column.subject, table.place(None, column), or_supervisor)
        )
        if head in heads:
            cause = f"{quoted(head)} has two columns."
            yield table.ask_about(column, cause, {"ignore": f"Ignore {column.position}"})
        elif head:
            heads[head] = column
    if not table.having("school"):
        return _cells(roster.students_of(table.names), heads)
    schools = yield from roster.schools_under(table, table.having("school")[0], or_supervisor)
    return ((student, school, text) for school, student, text in _cells(schools, heads))


def _cells(
    rows: Sequence[str | None], heads: Mapping[str, Column]
) -> Iterator[tuple[str, str, str]]:
    for head, column in heads.items():
        yield from ((row, head, t) for row, t in zip(rows, column.cells.texts, strict=True) if row)
