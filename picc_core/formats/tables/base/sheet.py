"""A grid of cells that remembers where each came from."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import compress, count, zip_longest

from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.basics.names import fold
from picc_core.formats import limits

_PASTED = say("tables.pasted", "pasted table")


@dataclass(frozen=True)
class Origin:
    """A file, or a named part of one."""

    file: str | None
    name: str | None = None
    decimal: str | None = None
    """The decimal mark that the file's format suggests."""
    has_cells: bool = True
    is_text: bool = False
    """Whether a line break inside a cell counts as a line."""

    @property
    def label(self) -> str:
        """What options and messages call it. It is a message where it has words of ours."""
        if not (self.file and self.name):
            return self.file or self.name or _PASTED
        if isinstance(self.name, Message):
            return say("tables.part-of-file", "{file}, {part}", file=self.file, part=self.name)
        return f"{self.file}, {self.name}"

    def part(self, name: Message) -> Origin:
        """Of one table among several that stand here."""
        if self.name:
            name = say("tables.part-of-sheet", "{sheet} {part}", sheet=self.name, part=name)
        return replace(self, name=name)

    @property
    def names(self) -> list[str]:
        """Its label, its sheet's name, and its file's with and without folder and suffix."""
        base = re.split(r"[\\/]", self.file or "")[-1]
        return list(filter(None, [self.label, self.name, self.file, base, base.rpartition(".")[0]]))

    def is_called(self, name: str) -> bool:
        return fold(name) in map(fold, self.names)

    def place(self, line: int | None = None, column: int | None = None) -> Location:
        has_cell = line is not None and column is not None and self.has_cells
        cell = f"{column_letters(column or 0)}{line}" if has_cell else None
        return Location(self.label if self.file or self.name else None, line, cell)


@dataclass(frozen=True)
class Sheet:
    """Columns of equal length, and the line of each row."""

    origin: Origin
    columns: Sequence[Sequence[str]]
    lines: Sequence[int]

    @classmethod
    def of_rows(cls, origin: Origin, rows: Sequence[Sequence[str]], lines: Sequence[int]) -> Sheet:
        width = max(map(len, rows), default=0)
        limits.require(width, limits.MOST_COLUMNS, "columns", origin.place())
        limits.require(width * len(rows), limits.MOST_CELLS, "cells", origin.place())
        return cls(origin, list(zip_longest(*rows, fillvalue="")), lines)

    def row(self, index: int) -> list[str]:
        return [column[index] for column in self.columns]

    def cut(self, start: int, end: int | None = None) -> Sheet:
        return Sheet(self.origin, [c[start:end] for c in self.columns], self.lines[start:end])

    def without(self, rows: Collection[int]) -> Sheet:
        if not rows:
            return self
        kept = sorted(set(range(len(self.lines))).difference(rows))
        columns = [picked(column, kept) for column in self.columns]
        return replace(self, columns=columns, lines=[self.lines[k] for k in kept])

    def compact(self) -> Sheet:
        """Without its empty rows."""
        empty: Sequence[int] = range(len(self.lines))
        for column in self.columns:
            if not empty or all(map(str.strip, column)):
                return self
            empty = [k for k in empty if not column[k].strip()]
        return self.without(empty)


def picked(cells: Sequence[str], rows: Collection[int]) -> Sequence[str]:
    return list(map(cells.__getitem__, rows))


def positions(cells: Sequence[object], wanted: Collection[object]) -> list[int]:
    """The rows that hold any of some texts."""
    return list(compress(count(), map(wanted.__contains__, cells))) if wanted else []


def distinct_headers(headers: Iterable[str]) -> list[str]:
    """A header that comes again is numbered, so that both columns can be kept.

    >>> distinct_headers(["Name", "Phone", "Name", "name", "Name (2)"])
    ['Name', 'Phone', 'Name (3)', 'name (4)', 'Name (2)']
    """
    headers = list(headers)
    given = set(map(fold, headers))
    last_number: dict[str, int] = {}
    distinct = []
    for header in headers:
        folded = fold(header)
        number = last_number.get(folded, 0) + 1
        while number > 1 and f"{folded} ({number})" in given:
            number += 1
        last_number[folded] = number
        distinct.append(header if number == 1 else f"{header} ({number})")
    return distinct


def repeated_header(header: str) -> str | None:
    """The header that this one repeats, if ``distinct_headers`` or pandas has numbered it."""
    numbered = re.fullmatch(r"(?s)(.+)(?: \([0-9]+\)|\.[0-9]+)", header)
    return numbered[1] if numbered else None


def column_letters(index: int) -> str:
    """
    >>> [column_letters(k) for k in (0, 25, 26, 701, 702)]
    ['A', 'Z', 'AA', 'ZZ', 'AAA']
    """
    letters = ""
    while index >= 0:
        index, last = divmod(index, 26)
        letters, index = chr(ord("A") + last) + letters, index - 1
    return letters
