"""Finds preferences that are given for each of several times: lists, single columns or grids."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Mapping
from dataclasses import replace

from picc_core.basics.messages import say
from picc_core.formats.tables.base import cells, clock, evidence, groups
from picc_core.formats.tables.base.evidence import Basis, Evidence
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import repeated_header
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import is_rare
from picc_core.formats.tables.base.words import counted_in, suggests

Blocks = Mapping[str, list[Column]]
"""The columns of each time."""

_FEWEST_ROWS = 4
"""To show that two columns differ in their schools, with each school named twice."""
_FOR_ONE_TIME = Evidence(
    Basis.GUESS, say("tables.why.for-one-time", "It is one of the columns for one time.")
)


def find(table: Table, schools: Names) -> Blocks:
    """The columns, each with its role and its time."""
    return _lists(table, schools) or _apart(table, schools) or _grids(table, schools)


def columns_of(blocks: Blocks) -> list[Column]:
    return [column for block in blocks.values() for column in block]


def _lists(table: Table, schools: Names) -> Blocks:
    """Columns of choices whose headers name times, or whose count starts again."""
    free = sorted([*table.undecided(), *table.choices], key=lambda column: column.index)
    # Headers are quicker to look at than cells, and they settle most tables.
    are_distinct = len(set(_first_titles(free))) == len(free)
    if are_distinct and len(_by_time(free)) < 2 and len(groups.series(free)) < 2:
        return {}
    pool = [column for column in free if _names_schools(column, schools)]
    for grouped in (_by_time, _by_repeat, _by_stem):
        blocks = grouped(pool)
        inside = {column.index for column in columns_of(blocks)}
        left_out = (c for c in table.choices if c.index not in inside and c.cells.sample)
        if len(blocks) > 1 and not any(left_out) and _are_lists(table, blocks, schools):
            return {time: _numbered(table, time, block) for time, block in blocks.items()}
    return {}


def _names_schools(column: Column, schools: Names) -> bool:
    is_choice = column.role == Role.CHOICE or column.suggests("choice")
    if not column.title or column.is_no_wish or schools.find(column.title):
        return False
    if not column.cells.sample:
        return is_choice
    if schools:
        return schools.are_in(column) and (is_choice or column.cells.are_words)
    return column.cells.are_words and not column.cells.mostly(_is_rating)


def _is_rating(text: str) -> bool:
    return cells.is_tick(text) or cells.worded_rank(text) is not None or clock.is_time(text)


def _by_time(pool: list[Column]) -> Blocks:
    """As in "Monday, 2nd choice". Each column is given the rest of its header for a title."""
    blocks, names = defaultdict(list), dict[frozenset[str], str]()
    for column in pool:
        time, rest = clock.in_header(column.title)
        if time:
            blocks[names.setdefault(clock.words_of(time), time)].append(replace(column, title=rest))
    return blocks


def _by_repeat(pool: list[Column]) -> Blocks:
    """The same headers again, which some programs number."""
    seen = Counter[str]()
    blocks: dict[str, list[Column]] = defaultdict(list)
    for column, title in zip(pool, _first_titles(pool), strict=True):
        if suggests(title, "choice") or column.role == Role.CHOICE:
            seen[title] += 1
            time = say("tables.nth-time", "Time {number}", number=seen[title])
            blocks[time].append(replace(column, title=title))
    is_even = len(set(seen.values())) == 1
    return blocks if is_even else {}


def _first_titles(columns: list[Column]) -> list[str]:
    """Without the number that a program gave to a header that came again, as in "Top choice2"."""
    titles = {column.title for column in columns}
    firsts = (repeated_header(c.title) or re.sub(r"(?<=[^\W\d])\d$", "", c.title) for c in columns)
    return [first if first in titles else c.title for c, first in zip(columns, firsts, strict=True)]


def _by_stem(pool: list[Column]) -> Blocks:
    """As in "Dawn 1, Dawn 2, Dusk 1, Dusk 2"."""
    series = sorted(groups.series(pool), key=lambda group: group[0].index)
    words = [re.findall(r"[^\W_]+", group[0].title) for group in series]
    common = set.intersection(*map(set, words)) if words else set()
    names = [" ".join(w for w in own if w not in common and counted_in(w)[0]) for own in words]
    return dict(zip(names, series, strict=True)) if all(names) else {}


def _are_lists(table: Table, blocks: Blocks, schools: Names) -> bool:
    if not _are_filled_together(blocks):
        return False
    columns = columns_of(blocks)
    if schools or all(table.columns[k].suggests("choice") for k in _places(table, columns)):
        return True
    # Ratings of days are words too, but there are few of them, and a row repeats itself.
    names = {cells.key(text) for column in columns for text in column.cells.sample}
    is_timed, firsts = all(map(clock.is_time, blocks)), [block[0] for block in blocks.values()]
    return is_timed and len(names) > len(blocks) and groups.rows_differ(firsts)


def _places(table: Table, columns: list[Column]) -> list[int]:
    inside = {column.index for column in columns}
    return [k for k, column in enumerate(table.columns) if column.index in inside]


def _numbered(table: Table, time: str, block: list[Column]) -> list[Column]:
    """With their own titles again. A time's only column may hold a whole list."""
    numbers = [column.number for column in groups.numbered(block, Role.CHOICE, _FOR_ONE_TIME)]
    own = (table.columns[k] for k in _places(table, block))
    return [
        column.read_as(Role.CHOICE, _FOR_ONE_TIME, time=time, number=number if block[1:] else None)
        for column, number in zip(own, numbers, strict=True)
    ]


def _apart(table: Table, schools: Names) -> Blocks:
    """Columns that each draw on schools of their own, as "Art" and "Sport" do, are no ranking."""
    if not schools or table.choices or len(table.lines) < _FEWEST_ROWS:
        return {}
    columns = [c for c in table.undecided() if c.cells.sample and _names_schools(c, schools)]
    columns = [column for column in columns if column.cells.mostly(schools.find)]
    named = [set(map(cells.key, column.cells.sample)) for column in columns]
    are_settled = all(1 < len(own) <= len(table.lines) / 2 for own in named)
    are_apart = sum(map(len, named)) == len(set().union(*named))
    if not (columns[1:] and are_settled and are_apart) or any(
        c.suggests("choice") for c in columns
    ):
        return {}
    return {column.header: _numbered(table, column.header, [column]) for column in columns}


def _grids(table: Table, schools: Names) -> Blocks:
    """A grid of ratings for each time, as in "Monday [Clay]" or "Clay, Monday"."""
    pool = [] if table.choices else [*table.undecided(), *table.having(Role.MATRIX)]
    own, blocks = {column.index: column for column in pool}, {}
    for time, block in _by_time([c for c in pool if not schools.find(c.title)]).items():
        items = {column.index: _item(column, schools) for column in block}
        if len(rated := {k: item for k, item in items.items() if item}) > 1:
            blocks[time] = [
                own[k].read_as(Role.MATRIX, evidence.GRID, time=time, about=item)
                for k, item in rated.items()
            ]
    return blocks if len(blocks) > 1 and _are_filled_together(blocks) else {}


def _are_filled_together(blocks: Blocks) -> bool:
    """A form with a section for each year has such blocks too, but a row fills in only one."""
    filled = [map(bool, groups.rows_of(block)) for block in blocks.values()]
    counts = [sum(row) for row in zip(*filled, strict=True)]
    return not is_rare(sum(count > 1 for count in counts), sum(map(bool, counts)))


def _item(column: Column, schools: Names) -> str | None:
    """The school that a header is about, once its time is taken out."""
    if schools:
        return schools.in_header(replace(column, title=column.title.strip(" ,-–:()")))
    item = column.title.endswith("]") and column.title.rpartition("[")[2][:-1].strip()
    return item if item and not _is_rating(item) else None
