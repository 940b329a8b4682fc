"""Cells that count out a list, as "1. Film 2. Clay" and "Clay (2), Film (1)" do."""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.bulk import gather
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.table import Cells, Column, Table

_RANK_AFTER = re.compile(r"\((\d{1,2})\)(?:[,;] ?|$)")


def as_rankings(table: Table) -> Table:
    return table.with_columns(filter(None, map(_ranked, table.columns)))


def _ranked(column: Column) -> Column | None:
    """The numbers are no part of the names if every cell counts from 1, and the names move."""
    if not column.cells.sample or not all(map(_in_order, column.cells.sample)):
        return None
    lists = {text: _in_order(text) for text in column.cells.distinct if not cells.is_padding(text)}
    keys = (list(map(cells.key, own)) for own in lists.values())
    if not all(lists.values()) or not name_lists.moving(keys):
        return None
    ranked: dict[str, str] = {text: text for text in column.cells.distinct}
    ranked |= {text: cells.Ranking.of([[name] for name in own]) for text, own in lists.items()}
    return replace(column, cells=Cells(gather(ranked, column.cells.texts)))


def _in_order(text: str) -> list[str]:
    """The names in a cell by their numbers, if those are 1, 2, 3 and so on."""
    if text.lstrip().startswith("1"):
        return name_lists.counted_out(cells.name(text), bool)
    *parts, rest = _RANK_AFTER.split(text)
    names = dict(zip(map(int, parts[1::2]), map(cells.name, parts[::2]), strict=True))
    is_counted = not rest and sorted(names) == list(range(1, len(parts) // 2 + 1))
    return [names[rank] for rank in sorted(names)] if is_counted and all(names.values()) else []
