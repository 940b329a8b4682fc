"""What columns have in common: names, a count in their headers, or a question."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from itertools import count, islice

from picc_core.basics.checking import Directory
from picc_core.basics.names import fold
from picc_core.formats.tables.base import cells, name_lists
from picc_core.formats.tables.base.direction import praise
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.words import counted_in

_BREAK = re.compile(r" [-–—/|>] |[:?.：？] ?|_| ?[(\[（「]| ")
_QUESTION = re.compile(r" [-–—] |[:?] ")
_DEPTH = 500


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
            others = [c for c in table.columns[:8] if c.role not in ("capacity", "minimum")]
            for column in table.columns[:8]:
                for row, text in enumerate(column.cells.texts[:2000]):
                    if name := self.directory.names.get(text):
                        extras = (_words(c.cells.texts[row]) for c in others if c is not column)
                        for extra in filter(None, extras):
                            for key in (f"{_words(name)} {extra}", f"{extra} {_words(name)}"):
                                found[key] = name if found.get(key, name) == name else None
        return found

    def share(self, column: Column) -> float:
        """How much of what a column names is among these."""
        own = column.cells
        if own not in self._shares:
            rows = (name_lists.names_in(text, own.separators, self.find) for text in own.sample)
            found = [bool(self.find(name)) for names in rows for name in names[:20]]
            self._shares[own] = sum(found) / max(len(found), 1)
        return self._shares[own]

    def fill(self, *columns: Column) -> bool:
        """Whether most of what the columns name is among these."""
        shares = [self.share(column) for column in columns if column.cells.sample] if self else []
        return 2 * sum(shares) >= max(len(shares), 1)

    def in_header(self, column: Column) -> str | None:
        """The name that a header is, or ends in."""
        if found := column.title and (self.find(column.title) or self.find(column.subject)):
            return found
        title = column.title[-300:]
        ends = (title[gap.end() :] for gap in _BREAK.finditer(title))
        return next(
            filter(None, (self.find(e) or self.find(e.rstrip(")]）」?")) for e in ends)), None
        )


def _words(text: str) -> str:
    return " ".join(re.findall(r"\w+", fold(text[:300])))


def rows_of(columns: Sequence[Column]) -> Iterator[list[str]]:
    """What the first rows hold in some columns, but for padding."""
    for row in islice(zip(*(column.cells.texts for column in columns), strict=True), _DEPTH):
        yield [cells.key(text) for text in row if not cells.is_padding(text)]


def rows_differ(columns: Sequence[Column]) -> bool:
    """Whether hardly a row repeats itself, as choices do not and ratings do."""
    rows = [row for row in rows_of(columns) if len(row) > 1]
    return 5 * sum(len(set(row)) < len(row) for row in rows) <= len(rows)


def overlap(columns: Sequence[Column]) -> list[Column]:
    """The columns that draw on the same names as another."""
    keys = [set(map(cells.key, column.cells.sample)) for column in columns]
    counts = Counter(key for each in keys for key in each)
    shared = (sum(counts[key] > 1 for key in each) / max(len(each), 1) for each in keys)
    return [column for column, share in zip(columns, shared, strict=True) if share >= 1 / 3]


def series(columns: Iterable[Column]) -> list[list[Column]]:
    """Groups of columns whose headers differ only by a count, the longest first."""
    groups = defaultdict(list)
    for column in columns:
        stem, counts = counted_in(column.title)
        if counts:
            groups[stem, len(counts)].append(column)
    return sorted((group for group in groups.values() if group[1:]), key=len, reverse=True)


def in_series(columns: Iterable[Column]) -> set[Column]:
    return {column for group in series(columns) for column in group}


def numbered(columns: Sequence[Column], role: str) -> list[Column]:
    """The columns in order, by the count in which their headers differ if there is one."""
    own = [counted_in(column.title)[1] for column in columns]
    if own.count(()) == 1 and (2,) in own and (1,) not in own:  # "Favourite", "Second favourite"
        own = [each or (1,) for each in own]
    counts = zip(*own, strict=False)
    varying = max(counts, key=lambda numbers: len(set(numbers)), default=())
    numbers: Sequence[int] = varying
    if len(set(varying)) < 2:
        numbers = _uncounted(columns)
    elif all(column.suggests("points") for column in columns):
        numbers = [max(varying) + 1 - points for points in varying]
    return [replace(c, role=role, number=k) for c, k in zip(columns, numbers, strict=True)]


def _uncounted(columns: Sequence[Column]) -> Sequence[int]:
    """Places from the left, except that of "High" and "Low", one is first and one last."""
    signs = [praise(column.title) for column in columns]
    if sorted(filter(None, signs)) != [-1, 1]:
        return range(1, len(columns) + 1)
    between = count(2)
    return [1 if sign > 0 else len(columns) if sign < 0 else next(between) for sign in signs]


def question_of(column: Column) -> str | None:
    """In a grid, such as "Rank these [Clay]" or "Rank these - Clay", what comes before the item."""
    if column.title.endswith("]") and "[" in column.title:
        return column.title.rpartition("[")[0].strip()
    gap = _QUESTION.search(column.title)
    return column.title[: gap.start()] if gap else None


def grids(columns: Iterable[Column]) -> list[list[Column]]:
    """Groups of columns that share a question."""
    groups = defaultdict(list)
    for column in columns:
        if (question := question_of(column)) is not None:
            groups[question].append(column)
    return [group for group in groups.values() if group[1:]]


def items_of(grid: Sequence[Column]) -> list[str]:
    """What follows all that a grid's headers share."""
    first = grid[0].title
    if first.endswith("]"):
        return [cells.name(column.title.rpartition("[")[2][:-1]) for column in grid]
    ends = (gap.end() for gap in _QUESTION.finditer(first))
    end = max((e for e in ends if all(c.title[:e] == first[:e] for c in grid)), default=0)
    return [cells.name(column.title[end:]) for column in grid]
