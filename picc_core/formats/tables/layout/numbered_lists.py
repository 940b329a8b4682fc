"""Cells that spell out a list: "1. Film 2. Clay", "Clay (2), Film (1)", "Film, Clay and Choir"."""

from __future__ import annotations

import re
from dataclasses import replace

from picc_core.basics.bulk import gather
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import is_most

_AND = re.compile(",? (?:and|und|et|y|e|en|&) ")
_WITH_IDS = re.compile(r"[^;]++;#\d++(?:;#[^;]++;#\d++)*+")
"""SharePoint writes "Film;#2;#Clay;#1", where the numbers are its own ids."""
_RANK_AFTER = re.compile(r"\((\d{1,2})\)(?:[,;] ?|$)")


def as_rankings(table: Table) -> Table:
    return table.with_columns(filter(None, map(_ranked, table.columns)))


def _ranked(column: Column) -> Column | None:
    """The numbers are no part of the names if every cell counts from 1, and the names move."""
    names_in = _in_prose if _is_prose(column.cells.sample) else _in_order
    if not column.cells.sample or not all(map(names_in, column.cells.sample)):
        return None
    lists = {text: names_in(text) for text in column.cells.distinct if not cells.is_padding(text)}
    keys = (list(map(cells.key, own)) for own in lists.values())
    if not all(lists.values()) or not name_lists.moving(keys):
        return None
    ranked: dict[str, str] = {text: text for text in column.cells.distinct}
    ranked |= {text: cells.Ranking.of([[name] for name in own]) for text, own in lists.items()}
    return replace(column, cells=Cells(gather(ranked, column.cells.texts)))


def _is_prose(sample: list[str]) -> bool:
    """Whether "and" parts two names, since what follows it also opens or continues other lists.

    >>> _is_prose(["A, B and C", "C, A and B"]), _is_prose(["A, Hide and Seek", "B, Hide and Seek"])
    (True, False)
    """
    lists = [_in_prose(text) for text in sample if "," in text]
    if not (is_most(len(lists), len(sample)) and all(lists)):
        return False
    last = {own[-1] for own in lists}
    return is_most(len(last & {name for own in lists for name in own[:-1]}), len(last))


def _in_prose(text: str) -> list[str]:
    """The names in "A, B and C", or a single one. With a second "and", none are sure."""
    first, *last = _AND.split(cells.name(text))
    is_list = len(last) == 1 and "," not in last[0] if last else "," not in first
    return [*map(cells.name, first.split(",")), *last] if is_list else []


def _in_order(text: str) -> list[str]:
    """The names in a cell by their numbers, if those are 1, 2, 3 and so on."""
    if _WITH_IDS.fullmatch(text):
        return list(map(cells.name, text.split(";#")[::2]))
    if text.lstrip().startswith("1"):
        return name_lists.counted_out(cells.name(text), bool)
    *parts, rest = _RANK_AFTER.split(text)
    names = dict(zip(map(int, parts[1::2]), map(cells.name, parts[::2]), strict=True))
    is_counted = not rest and sorted(names) == list(range(1, len(parts) // 2 + 1))
    return [names[rank] for rank in sorted(names)] if is_counted and all(names.values()) else []
