"""What columns have in common: names, a count in their headers, or a question."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count, islice

from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.direction import praise
from picc_core.formats.tables.base.evidence import Evidence
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column
from picc_core.formats.tables.base.thresholds import OVERLAP, SAMPLE_ROWS, is_rare
from picc_core.formats.tables.base.words import counted_in

_QUESTION = re.compile(r" [-–—] |[:?] ")


def rows_of(columns: Sequence[Column]) -> Iterator[list[str]]:
    """What the first rows hold in some columns, but for padding."""
    for row in islice(zip(*(column.cells.texts for column in columns), strict=True), SAMPLE_ROWS):
        yield [cells.key(text) for text in row if not cells.is_padding(text)]


def rows_differ(columns: Sequence[Column]) -> bool:
    """Whether hardly a row repeats itself, as choices do not and ratings do."""
    rows = [row for row in rows_of(columns) if len(row) > 1]
    return is_rare(sum(len(set(row)) < len(row) for row in rows), len(rows))


def counts_up(row: Collection[str]) -> bool:
    """Whether some cells are 1, 2, 3 and so on, as one student's ranks are."""
    return {*row} == {*map(str, range(1, len(row) + 1))}


def depends_on(column: Column, key: Sequence[Column]) -> bool:
    """Whether rows that agree in the key agree in the column, as a student's do in the class."""
    keys = list(zip(*(each.cells.texts[:SAMPLE_ROWS] for each in key), strict=True))
    return len(set(zip(keys, column.cells.texts, strict=False))) == len(set(keys))


def overlap(columns: Sequence[Column]) -> list[Column]:
    """The columns that draw on the same names as another."""
    keys = [set(map(cells.key, column.cells.sample)) for column in columns]
    counts = Counter(key for each in keys for key in each)
    shared = (sum(counts[key] > 1 for key in each) / max(len(each), 1) for each in keys)
    return [column for column, share in zip(columns, shared, strict=True) if share >= OVERLAP]


def series(columns: Iterable[Column]) -> list[list[Column]]:
    """Groups of columns whose headers differ only by a count, the longest first."""
    groups = defaultdict(list)
    for column in columns:
        stem, counts = counted_in(column.title)
        if counts:
            groups[stem, len(counts)].append(column)
    # The last may add a remark, as in "Wish 3 (optional)".
    for column in [group[0] for group in groups.values() if len(group) == 1]:
        stem, counts = counted_in(column.title.partition(" (")[0])
        for last in groups.get((stem, len(counts)), [])[-1:]:
            if counts and counts[0] == counted_in(last.title)[1][0] + 1:
                groups[stem, len(counts)].append(column)
    return sorted((group for group in groups.values() if len(group) > 1), key=len, reverse=True)


def in_series(columns: Iterable[Column]) -> set[Column]:
    return {column for group in series(columns) for column in group}


def numbered(columns: Sequence[Column], role: Role, why: Evidence) -> list[Column]:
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
    return [c.read_as(role, why, number=k) for c, k in zip(columns, numbers, strict=True)]


def _uncounted(columns: Sequence[Column]) -> Sequence[int]:
    """Places from the left, except that of "High" and "Low", one is first and one last."""
    signs = [praise(column.title) for column in columns]
    if sorted(filter(None, signs)) != [-1, 1]:
        return range(1, len(columns) + 1)
    between = count(2)
    return [1 if sign > 0 else len(columns) if sign < 0 else next(between) for sign in signs]


def question_of(column: Column) -> str | None:
    """In a grid, what comes before the item: "Rank these [Clay]", "… (Clay)" or "… - Clay"."""
    if enclosed := _enclosed(column.title):
        return enclosed[0]
    gap = _QUESTION.search(column.title)
    return column.title[: gap.start()] if gap else None


def _enclosed(title: str) -> tuple[str, str] | None:
    """In "Rank these - Clay (new)", the parentheses belong to the item."""
    if title.endswith("]") and "[" in title:
        question, _, item = title[:-1].rpartition("[")
        return question.strip(), item
    if title.endswith(")") and " (" in title:
        question, _, item = title[:-1].rpartition(" (")
        if item.count("(") == item.count(")") and not _QUESTION.search(question):
            return question, item
    return None


def grids(columns: Iterable[Column]) -> list[list[Column]]:
    """Groups of columns that share a question."""
    groups = defaultdict(list)
    for column in columns:
        if (question := question_of(column)) is not None:
            groups[question].append(column)
    return [group for group in groups.values() if group[1:]]


def items_of(grid: Sequence[Column]) -> list[str]:
    """What follows all that a grid's headers share."""
    first, enclosed = grid[0].title, [_enclosed(column.title) for column in grid]
    if all(enclosed):
        return [cells.name(parts[1]) for parts in enclosed if parts]
    ends = (gap.end() for gap in _QUESTION.finditer(first))
    end = max((e for e in ends if all(c.title[:e] == first[:e] for c in grid)), default=0)
    return [cells.name(column.title[end:]) for column in grid]
