"""Choices that are given as the numbers of rows in a list of schools."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.formats.questions import Question, Step, ask
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import MOST_SHOWN


def offered(tables: list[Table]) -> Iterator[Question]:
    """Numbers too high to be ranks, beside a list that is long enough and has none of its own."""
    for table in (table for table in tables if table.reading is None and not table.is_chosen):
        columns = [] if any(c.suggests("capacity") for c in table.columns) else _numbers(table)
        if (
            not columns[1:]
            or not groups.rows_differ(columns)
            or not (found := _list(table, tables))
        ):
            continue
        other, key = found
        highest = max(column.cells.sizes[-1] for column in columns)
        is_numbered = other.columns[0].cells.are_numbers or any(
            map(Names.under("school", [key]).in_header, columns)
        )
        if len(columns) < highest <= len(other.lines) and not is_numbered:
            first = [_replaced(table, key)[c.index].cells.texts[0] for c in columns[:MOST_SHOWN]]
            cause = say(
                "tables.ask-row-numbers",
                "Do these numbers stand for the rows of {table}?",
                table=other.label,
            )
            meaning = say(
                "tables.answer.row-numbers",
                "The numbers are rows of {table}, so the first list is {list}",
                table=other.label,
                list=" > ".join(filter(None, first)),
            )
            yield ask(table.place(), cause, "matrix", table.label, {"rows": meaning})


def followed(tables: list[Table]) -> Step[list[Table]]:
    """Puts names for the numbers of a table that is read as ``rows``, and their list as schools."""
    changed = {}
    for table in (table for table in tables if table.reading == "rows" and _numbers(table)[1:]):
        if table.role.is_school_side or table.headed_as("capacity"):
            continue
        if (found := _list(table, tables)) is None:
            cause = say(
                "tables.no-rows", "No other table lists the schools that these numbers count."
            )
            yield Problem(cause, table.place())
            continue
        other, key = found
        choices = groups.numbered([*_replaced(table, key).values()], Role.CHOICE, evidence.USER)
        changed[table] = table.with_columns(choices)
        changed[other] = other.with_role(Role.SCHOOL, [key], evidence.USER).holding(
            Holds.SCHOOLS, evidence.USER
        )
    return [changed.get(table, table) for table in tables]


def _numbers(table: Table) -> list[Column]:
    free = (c for c in table.columns[1:] if c.role == Role.CHOICE or not c.chosen)
    counts = [c for c in free if c.cells.are_counts and c.cells.sizes]
    return next(iter(groups.series(counts)), counts)


def _list(table: Table, tables: list[Table]) -> tuple[Table, Column] | None:
    """The other table, and the column that names its rows."""
    others = [t for t in tables if t is not table and t.role in (Holds.UNKNOWN, Holds.SCHOOLS)]
    others.sort(key=lambda t: not (t.role or t.headed_as("school", "capacity")))
    for other in others[:1]:
        names = (c for c in other.columns if c.cells.are_words and c.cells.never_repeat)
        for key in other.having(Role.SCHOOL) or other.headed_as("school") or names:
            return other, key
    return None


def _replaced(table: Table, key: Column) -> dict[int, Column]:
    """Rows count from 1, or from 0 if that is the only way to reach the first and not the last."""
    columns, names = _numbers(table), key.cells.texts
    sizes = [size for column in columns for size in column.cells.sizes]
    start = 0 if min(sizes) == 0 and max(sizes) < len(names) else 1
    rows = {"0": ""} | {str(k): name for k, name in enumerate(names, start)}
    return {
        c.index: replace(
            c, cells=Cells([rows.get(cells.key(text), text) for text in c.cells.texts])
        )
        for c in columns
    }
