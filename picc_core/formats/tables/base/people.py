"""Cells in which students name people: their team's members, or a friend."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import combinations

from picc_core.basics.names import fold
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    LABEL_COLUMNS,
    MOST_ANSWERS,
    SAMPLE_ROWS,
    is_most,
)
from picc_core.formats.tables.base.words import plain

_NOBODY = re.compile(
    r"no ?(?:one|body|team|group|partner|preference)|alone|solo|individual|any(?:one|body)?"
    r"|kein\w*|niemand\w*|allein\w*|egal|personne|seule?|nadie|no|nein|non"
)
_AND = r"|[&+/\n]| (?:and|und|et|y|en) "


def is_nobody(text: str) -> bool:
    return cells.is_padding(text) or bool(_NOBODY.fullmatch(fold(text)))


def names_in(cell: str, column: Column) -> list[str]:
    """Where a column has semicolons, commas belong to names, as in "Voss, Ira"."""
    if isinstance(cell, cells.Ranking):
        return [name for tie in cell.ties for name in tie]
    parts = map(cells.name, re.split(column.cells.separators + _AND, cell))
    return [part for part in parts if not is_nobody(part)]


class Rows:
    """Finds a table's row by whatever a classmate would write: its key, its name, or part of it."""

    def __init__(self, table: Table) -> None:
        self._table = table

    def named(self, cell: str, column: Column) -> list[tuple[str, int | None]]:
        """Each name in a cell, with its row if just one fits."""
        if is_nobody(cell):
            return []
        names = [cells.name(cell)] if _key(cell) in self._rows else names_in(cell, column)
        return [(name, self._rows.get(_key(name))) for name in names]

    def are_named_in(self, column: Column, is_expected: bool = False) -> bool:
        """Whether students name each other in a column. If that ``is_expected``, one is enough."""
        if not (is_expected or self._may_be_in(column)):
            return False
        texts = enumerate(column.cells.texts[:SAMPLE_ROWS])
        named = [(own, row) for own, text in texts for _, row in self.named(text, column)]
        others = [row is not None for own, row in named if row != own]
        if is_expected:
            return any(others)
        return is_most(len(others), len(named)) and is_most(sum(others), len(others))

    def _may_be_in(self, column: Column) -> bool:
        """A quick look, which spares most long tables the index of their names."""
        if column in self._naming or not column.cells.are_words:
            return False
        some = (re.findall(r"\w+", text.casefold()) for text in column.cells.sample[:MOST_ANSWERS])
        found = [all(word in self._text for word in words[:2]) for words in some if words]
        return is_most(sum(found), len(found))

    @cached_property
    def _rows(self) -> dict[str, int | None]:
        whole, parts = defaultdict(set), defaultdict(set)
        for texts in self._spellings():
            for row, text in enumerate(texts):
                whole[key := _key(text)].add(row)
                for word in () if cells.is_address(text) else key.split():
                    parts[word].add(row)
        found = {word: rows for word, rows in parts.items() if word.isalpha()} | whole
        return {key: None if len(rows) > 1 else min(rows) for key, rows in found.items() if key}

    @cached_property
    def _naming(self) -> list[Column]:
        own = [
            column
            for column in self._table.columns[:LABEL_COLUMNS]
            if column.role == Role.IGNORE
            and (column.suggests("name", "given", "family") or column.cells.are_addresses)
            and not column.suggests("together", "supervisor", "sibling")
        ]
        return own + self._table.having(Role.STUDENT)

    @cached_property
    def _text(self) -> str:
        return " ".join(" ".join(column.cells.texts) for column in self._naming).casefold()

    def _spellings(self) -> Iterator[Sequence[str]]:
        own = self._naming
        yield from (column.cells.texts for column in own)
        words = [c.cells.texts for c in own if c.cells.are_words and not c.cells.are_addresses]
        for first, second in combinations(words[-3:], 2):
            yield list(map(" ".join, zip(first, second, strict=True)))


def _key(name: str) -> str:
    """Accents and the order of the words make no difference."""
    return " ".join(sorted(plain(cells.key(name)).replace(",", " ").split()))
