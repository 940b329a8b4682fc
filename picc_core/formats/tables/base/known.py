"""The students, schools or supervisors that are known, and the columns that name them."""

from __future__ import annotations

import re
from collections.abc import Collection, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import islice, permutations

from picc_core.basics.checking import Directory
from picc_core.basics.names import fold
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import (
    LABEL_COLUMNS,
    LONGEST_HEADER,
    MOST_ANSWERS,
    SAMPLE_NAMES,
    is_most,
)

_BREAK = re.compile(r" [-–—/|>] |[:?.：？] ?|_| ?[(\[（「]| ")


class Names:
    """Students, schools or supervisors, which a cell or a header may name in several ways."""

    def __init__(self, kind: str, names: Collection[str], tables: Sequence[Table] = ()) -> None:
        self.directory = Directory(kind, names)
        self._tables = tables
        self._shares: dict[Cells, float] = {}

    @classmethod
    def under(cls, kind: str, columns: Iterable[Column], tables: Sequence[Table] = ()) -> Names:
        return cls(kind, [t for c in columns for t in c.cells.distinct if t.strip()], tables)

    def __bool__(self) -> bool:
        return bool(self.directory.names)

    def __len__(self) -> int:
        return len(self.directory.names)

    def __iter__(self) -> Iterator[str]:
        return iter(self.directory.names)

    def find(self, text: str) -> str | None:
        find = self.directory.find
        found = find(text) or find(cells.name(text))
        return found or (self._longer.get(_words(text)) if self._tables else None)

    @cached_property
    def _longer(self) -> dict[str, str | None]:
        """A form may offer "P1 - Clay" or "Clay (Dr Ona)", where the table has two columns."""
        found: dict[str, str | None] = {}
        for table in self._tables:
            columns = table.columns[:LABEL_COLUMNS]
            labels = [c.cells.texts for c in columns if c.role not in (Role.CAPACITY, Role.MINIMUM)]
            for row in islice(zip(*labels, strict=True), SAMPLE_NAMES):
                for text, extra in permutations(row, 2):
                    name = self.directory.names.get(text)
                    # Two numbers, as in "2, 4", are a list.
                    if name and _words(extra) and not (text + extra).isdecimal():
                        for key in (_words(f"{name} {extra}"), _words(f"{extra} {name}")):
                            found[key] = name if found.get(key, name) == name else None
        return found

    def share(self, column: Column) -> float:
        """How much of what a column names is among these."""
        own = column.cells
        if own not in self._shares:
            is_name = self.directory.names.__contains__
            rows = (
                [text] if is_name(text) else name_lists.names_in(text, own.separators, self.find)
                for text in own.sample
            )
            found = [bool(self.find(name)) for names in rows for name in names[:MOST_ANSWERS]]
            self._shares[own] = sum(found) / max(len(found), 1)
        return self._shares[own]

    def are_in(self, *columns: Column) -> bool:
        """Whether most of what the columns name is among these."""
        shares = [self.share(column) for column in columns if column.cells.sample] if self else []
        return is_most(sum(shares), len(shares))

    def in_header(self, column: Column) -> str | None:
        """The name that a header is, or ends in."""
        if found := column.title and (self.find(column.title) or self.find(column.subject)):
            return found
        title = column.title[-LONGEST_HEADER:]
        ends = (title[gap.end() :] for gap in _BREAK.finditer(title))
        return next(
            filter(None, (self.find(e) or self.find(e.rstrip(")]）」?")) for e in ends)), None
        )


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", fold(text[:LONGEST_HEADER])))
