"""Cells that hold several names."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence

from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.thresholds import SAMPLE_CELLS, is_most

Ties = list[list[str]]
_MOST_COMMAS = 8
"""In one name."""
_GAPS = list(map(re.compile, ("[;；]", "[,，、]", "/", " (?:or|oder|ou|o) ")))
_POSITION = re.compile(r"(?<![^ ,;])(\d{1,2})[.):] ?(?=\D)")


def separators(texts: Sequence[str]) -> str:
    """What parts the lists of a column. Where there are semicolons, commas belong to names.

    A slash, a space or a line break does so only if the names change places.

    >>> [separators(texts)[0] for texts in (["A; B, b"], ["A / B", "B / A"], ["AC/DC"])]
    [';', '/', ',']
    """
    if re.search("[;；]", "\0".join(texts)):
        return ";|；"
    sample = texts[:SAMPLE_CELLS]
    joined = "\0".join(sample)
    marks = re.findall(r"\n|(?<!\d)/", joined)[:1]  # a date is no list
    for mark in marks or ([] if re.search(r"[^\w \0]|\d", joined) else [" "]):
        lists = [list(map(cells.key, text.strip().split(mark))) for text in sample]
        names = {name for own in lists for name in own}
        are_lists = is_most(sum(len(own) > 1 for own in lists), len(lists))
        if are_lists and is_most(len(moving(lists)), len(names)):
            return str(mark)
    return ",|，、"


def moving(lists: Iterable[list[str]]) -> list[str]:
    """The names that stand in different places, as in rankings. The parts of a name do not."""
    places = Counter(name for _, name in {pair for names in lists for pair in enumerate(names)})
    return [name for name, count in places.items() if count > 1]


def split(cell: str, marks: str = "", is_name: Callable[[str], object] = lambda _: False) -> Ties:
    """The ties of ``A > B = C``, parted also at ``marks``. What is no well-formed list is a name.

    Names that are known keep their commas, and need no more than spaces between them.

    >>> split("A; B = C;", ";"), split("A, b, C", ",", {"A, b", "C"}.__contains__)
    ([['A'], ['B', 'C']], [['A, b'], ['C']])
    """
    if isinstance(cell, cells.Ranking):
        return cell.ties
    if isinstance(cell, cells.Verbatim):
        return [[cell]]
    whole = cells.name(cell)
    if whole.isalnum() or is_name(whole):
        return [[whole]]
    if marks and (counted := counted_out(whole, is_name)):
        return [[name] for name in counted]
    if not marks and (several := several_in(whole, is_name)):
        return [several]
    if marks and (bracketed := re.fullmatch(r"\[[^\[\]]*\]|[({][^(){}]*,[^(){}]*[)}]", whole)):
        cell = re.sub(r"""(?:^|(?<=,)) ?(['"])(.*?)\1(?=,|$)""", r"\2", bracketed[0][1:-1])
    items = re.split(f"[-=]+>|[>≻→{marks}]", cell.strip(marks + " "))
    if "," in marks:
        items = _rejoined(items, is_name)
    ties: Ties = []
    for item in items:
        if marks and (parts := _known_parts(item, is_name)):
            ties += ([part] for part in parts)
        elif item.strip() or not marks:
            tie = [item] if is_name(cells.name(item)) else re.split("[=∼~]", item)
            ties.append(list(map(cells.name, tie)))
    return ties if all(map(all, ties)) else [[whole]]


def names_in(cell: str, marks: str, is_name: Callable[[str], object]) -> list[str]:
    return [name for tie in split(cell, marks, is_name) for name in tie]


def several_in(text: str, is_name: Callable[[str], object]) -> list[str]:
    """The names in "Film, Clay" or "Film or Clay", where one was asked for.

    >>> several_in("A or B", {"A", "B"}.__contains__), several_in("A, b", {"A"}.__contains__)
    (['A', 'B'], [])
    """
    for gap in filter(lambda gap: gap.search(text), _GAPS):
        names = list(map(cells.name, gap.split(text)))
        if len(set(names)) > 1 and all(map(is_name, names)):
            return names
    return []


def counted_out(text: str, is_name: Callable[[str], object]) -> list[str]:
    """The names in "1. Film 2. Clay". Numbers that do not count 1, 2, 3 may be their own."""
    before, *parts = _POSITION.split(text)
    numbers, names = parts[::2], [name.strip(" ,;") for name in parts[1::2]]
    counts_up = numbers == [str(k + 1) for k in range(len(numbers))]
    return names if not before and counts_up and all(map(is_name, names)) else []


def _rejoined(items: list[str], is_name: Callable[[str], object]) -> list[str]:
    joined, start = [], 0
    while start < len(items):
        ends = range(min(start + _MOST_COMMAS, len(items)), start + 1, -1)
        end = next((e for e in ends if is_name(",".join(items[start:e]).strip())), start + 1)
        joined.append(",".join(items[start:end]))
        start = end
    return joined


def _known_parts(item: str, is_name: Callable[[str], object]) -> list[str]:
    if is_name(cells.name(item)):
        return []
    for mark in (",", "\n", "/", " and ", r"\s"):
        parts = [cells.name(part) for part in re.split(mark, item) if part.strip()]
        numbers = mark != "/" and all(map(str.isdigit, parts))
        if len(parts) > 1 and (numbers or all(map(is_name, parts))):
            return parts
    return []
