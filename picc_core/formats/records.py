"""Tables that come as values: lists of records, from JSON or Python, and data frames."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence, Set
from datetime import datetime
from decimal import Decimal
from typing import Any, TypeGuard

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.formats.tables.base.cells import Ranking
from picc_core.formats.tables.base.sheet import Origin, Sheet
from picc_core.formats.workbooks import values

_MISSING = ("None", "nan", "NaN", "<NA>", "NaT")


def are_records(value: object) -> TypeGuard[Sequence[Mapping[Any, Any]]]:
    return (
        isinstance(value, list | tuple)
        and len(value) > 0
        and all(isinstance(each, Mapping) for each in value)
    )


def plain_fields(record: Mapping[Any, Any]) -> set[object]:
    return {key for key, value in record.items() if not _is_list(value)}


def is_frame(value: object) -> bool:
    """Whether it behaves like a data frame of pandas or Polars, neither of which is imported."""
    return hasattr(value, "columns") and (
        hasattr(value, "itertuples") or hasattr(value, "iter_rows")
    )


def read(
    records: Iterable[Mapping[Any, Any]],
    file: str | None,
    name: str | None = None,
    lines: Sequence[int] = (),
) -> Sheet:
    """Without the ``lines`` of the list and of each record, the records count from 1."""
    flat = [dict(_fields(record)) for record in records]
    header = list({key: None for record in flat for key in record})
    return _sheet(file, name, header, ([each.get(key) for key in header] for each in flat), lines)


def read_frame(frame: Any, file: str | None) -> Sheet:
    """An index that only counts the rows is left out."""
    if not hasattr(frame, "itertuples"):
        return _sheet(file, None, frame.columns, frame.iter_rows())
    names, labels = list(frame.index.names), list(frame.index)
    rows = frame.itertuples(index=False, name=None)
    if names == [None] and labels == list(range(len(labels))):
        return _sheet(file, None, frame.columns, rows)
    starts = labels if len(names) > 1 else zip(labels)
    whole = ([*start, *row] for start, row in zip(starts, rows, strict=True))
    return _sheet(file, None, [*names, *frame.columns], whole)


def _sheet(
    file: str | None,
    name: str | None,
    header: Iterable[object],
    body: Iterable[Iterable[object]],
    lines: Sequence[int] = (),
) -> Sheet:
    origin = Origin(file, name, decimal=".", has_cells=False)
    try:
        rows = [list(map(_cell, row)) for row in [header, *body]]
    except (ValueError, RecursionError):
        cause = say("records.too-deep", "A value here is too long or deep.")
        raise MarketError(Problem(cause, origin.place())) from None
    return Sheet.of_rows(origin, rows, lines or range(len(rows))).compact()


def _fields(record: Mapping[Any, Any]) -> Iterable[tuple[str, object]]:
    """A number for each school, such as ``{"ranks": {"Clay": 1}}``, becomes a grid's columns."""
    for key, value in record.items():
        if isinstance(value, Mapping):
            yield from ((f"{key} [{inner}]", each) for inner, each in value.items())
        else:
            yield str(key), value


def _is_list(value: object) -> TypeGuard[Iterable[object]]:
    return isinstance(value, list | tuple | Set) or getattr(value, "ndim", 0) == 1


def _cell(value: object) -> str:
    if isinstance(value, str):
        return str(value)
    if isinstance(value, Set):
        return Ranking.of([sorted(map(_name, value))])
    if _is_list(value):
        ties = (item if _is_list(item) else [item] for item in value)
        return Ranking.of([tie for each in ties if (tie := sorted(filter(None, map(_name, each))))])
    text = str(value)
    if text in _MISSING:
        return ""
    if isinstance(value, datetime):
        return values.date(datetime(*value.timetuple()[:6]))
    if isinstance(value, float | Decimal):
        return text.removesuffix(".0") if text.endswith(".0") else values.fraction(text)
    return text


def _name(value: object) -> str:
    return str(_cell(value))
