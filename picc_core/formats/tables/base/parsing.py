"""Reads whole columns, each distinct cell once: their numbers, and what they say of each name."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from decimal import Decimal
from typing import Any, TypeVar

from picc_core.basics.bulk import gather
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say
from picc_core.formats.questions import Step, ask, noted
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import SAMPLE_CELLS

_Value = TypeVar("_Value")
Numbers = dict[str, Decimal | None]
"""By distinct cell; ``None`` for padding, or for what is no number."""


def error_cells(table: Table) -> Iterator[Problem | Message]:
    """``#N/A`` is also how people and look-ups say that there is nothing."""
    for column in table.columns:
        if column.role == Role.IGNORE or "#" not in "".join(column.cells.distinct):
            continue
        for text in column.cells.distinct:
            if text.strip() == "#N/A" and (column.role == Role.CHOICE or not cells.is_error(text)):
                yield noted(
                    table.place_of(text, column),
                    say("tables.not-available", "#N/A in this column is read as empty."),
                )
            elif cells.is_error(text):
                cause = say(
                    "tables.error-cell",
                    "This cell holds the error {error}. Mend its formula, or empty it.",
                    error=text,
                )
                yield Problem(cause, table.place_of(text, column))


def parsed(table: Table, columns: Sequence[Column], decimal: str | None) -> Step[Numbers]:
    texts = set[str]().union(*(column.cells.distinct for column in columns))
    mark, doubtful = cells.decimal_mark(texts, table.origin.decimal)
    if doubtful and table.role.is_school_side and table.origin.decimal:
        mark, doubtful = table.origin.decimal, None  # seats are whole, so 1,000 is a thousand
    if doubtful and decimal is None:
        column, text = next(
            (c, t) for c in columns for t in c.cells.distinct if t.strip() == doubtful
        )
        cause = say(
            "tables.ask-decimal",
            "{number:quoted} can be read in two ways. Is {mark:quoted} the decimal mark?",
            number=doubtful,
            mark=mark,
        )
        point, comma = (cells.number(doubtful, each) for each in ".,")
        meanings = {
            ".": say("tables.answer.point", "The decimal mark is a point: {number}", number=point),
            ",": say("tables.answer.comma", "The decimal mark is a comma: {number}", number=comma),
        }
        yield ask(table.place_of(text, column), cause, "decimal", None, meanings)
    found = {text: cells.number(text, decimal or mark) for text in texts}
    if columns[0].role == Role.LOTTERY:
        return found
    return {text: n if n is None else cells.without_noise(n) for text, n in found.items()}


def words_among(found: Numbers) -> set[str]:
    """The cells that are neither numbers nor padding."""
    texts = (text for text, number in found.items() if number is None)
    return {text for text in texts if not cells.is_padding(text) and not cells.is_error(text)}


def not_numbers(
    table: Table, columns: Sequence[Column], words: set[str]
) -> Iterator[tuple[str, Problem]]:
    """Each of some words, with a fault at the first cell that holds it."""
    for column in columns if words else ():
        for text in filter(words.__contains__, column.cells.distinct):
            cause = say("tables.not-a-number", "{cell:quoted} is not a number.", cell=text)
            yield text, Problem(cause, table.place_of(text, column))
        words = words.difference(column.cells.distinct)


def numbers(table: Table, column: Column, decimal: str | None) -> Step[Numbers]:
    found = yield from parsed(table, [column], decimal)
    yield from (fault for _, fault in not_numbers(table, [column], words_among(found)))
    return found


def conflict(table: Table, column: Column, name: str, row: int | None = None) -> Problem:
    cause = say(
        "tables.conflict",
        "{name:quoted} already has a different answer under {header:quoted}.",
        name=name,
        header=column.header,
    )
    return Problem(cause, table.place(row, column))


def by_name(
    table: Table, column: Column, names: Sequence[str], values: Sequence[_Value | None]
) -> Step[dict[str, _Value]]:
    """A fact may be repeated, as it is in one row for each application, but not changed."""
    found: dict[str, _Value] = {}
    for row, (name, value) in enumerate(zip(names, values, strict=True)):
        if value is not None and found.setdefault(name, value) != value:
            yield conflict(table, column, name, row)
    return found


def with_column(
    earlier: Mapping[str, _Value],
    table: Table,
    column: Column,
    names: Sequence[str],
    meanings: Mapping[str, _Value | None],
) -> Step[dict[str, _Value]]:
    """What is known of each name after one more column. ``meanings`` are those of its cells."""
    own = yield from by_name(table, column, names, gather(meanings, column.cells.texts))
    return (yield from merged(earlier, own, table, column))


def merged(
    earlier: Mapping[str, _Value], later: Mapping[str, _Value], table: Table, column: Column
) -> Step[dict[str, _Value]]:
    """The facts of two columns together."""
    for name in sorted(earlier.keys() & later.keys()):
        if earlier[name] != later[name]:
            yield conflict(table, column, name)
    return {**earlier, **later}


def in_ties(standing: Mapping[str, Any]) -> list[Any]:
    """Names from the smallest value up, with equal values as inner lists."""
    is_short = len(standing) <= SAMPLE_CELLS  # as a student's list is, and often without a tie
    if is_short and len(set(standing.values())) == len(standing):
        return sorted(standing, key=standing.__getitem__)
    groups = defaultdict(list)
    for name, value in standing.items():
        groups[value].append(name)
    return ranking(map(groups.__getitem__, sorted(groups)))


def ranking(ties: Iterable[list[str]]) -> list[Any]:
    return [sorted(tie) if len(tie) > 1 else tie[0] for tie in ties if tie]
