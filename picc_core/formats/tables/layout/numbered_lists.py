"""Cells that count out a list, as in "1. Film 2. Clay"."""

from __future__ import annotations

from dataclasses import replace

from picc_core.basics.bulk import gather
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.table import Cells, Column, Table


def as_rankings(table: Table) -> Table:
    return table.with_columns(filter(None, map(_ranked, table.columns)))


def _ranked(column: Column) -> Column | None:
    """The numbers are no part of the names if every cell counts from 1, and the names move."""
    if not column.cells.sample or not all(text.lstrip()[:1] == "1" for text in column.cells.sample):
        return None
    filled = (text for text in column.cells.distinct if not cells.is_padding(text))
    lists = {text: name_lists.counted_out(cells.name(text), bool) for text in filled}
    keys = (list(map(cells.key, own)) for own in lists.values())
    if not all(lists.values()) or not name_lists.names_move(keys):
        return None
    ranked: dict[str, str] = {text: text for text in column.cells.distinct}
    ranked |= {text: cells.Ranking.of([[name] for name in own]) for text, own in lists.items()}
    return replace(column, cells=Cells(gather(ranked, column.cells.texts)))
