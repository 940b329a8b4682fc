"""Who may join, as people write it: "9-10", "ab 8", "5, 7" or "girls", against "9a" or "Year 7"."""

from __future__ import annotations

import re
from collections.abc import Collection
from functools import lru_cache
from math import inf
from typing import NamedTuple

from picc_core.basics.names import as_type
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.thresholds import CACHED_CELLS, LONGEST_LABEL
from picc_core.formats.tables.base.words import plain, words_of

# Without accents.
_SCALES = {
    "grade": (
        "(?:grade|year|class|form)(?:e?s)?(?: ?(?:level|group)s?)?|klassen?(?:stufen?)?|stufen?"
        "|jahrgang(?:e|sstufen?)?|jg|jgst|kl|yr|classes?|niveaux?|grados?|anos?|leerjaar|klas"
        "|levels?|semesters?"
    ),
    "age": "ages?|alter|edad|idade|eta|leeftijd|jahren?",
}
_SCALE = "|".join(_SCALES.values())
_ENDS = {
    Role.LOWEST: "min|minimum|lowest|lower|youngest|from|von|ab|mindest|desde|vanaf|minima?o?",
    Role.HIGHEST: "max|maximum|highest|upper|oldest|up to|to|until|bis|hochst|hasta|tot|maxima?o?",
}
_EVERYONE = re.compile(
    r"(?:for |fur |open to )?(?:all|alle|any|tous|toutes|todos|todas|tutti)\b.*|everyone|everybody"
    r"|anyone|both|beide|egal|mixed|gemischt|mixte|co.?ed|open|offen|no (?:limit|restriction)s?|\*"
)
_GRADE = r"(?:[yg] ?)?([0-9]{1,3}(?![0-9])|k\b)(?:st|nd|rd|th|e|eme|\.|o|°)?"
_SPANS = {
    "between": rf"(?:from |von |de )?{_GRADE} ?(?:[-–—~〜]|to|bis|a|tot) ?{_GRADE}",
    "from": rf"(?:ab|from|desde|vanaf|min\.?|≥|>=) ?{_GRADE}"
    rf"|{_GRADE} ?(?:\+|(?:and|or|&) (?:up|above|over|older|higher))",
    "to": rf"(?:bis|up to|until|hasta|max\.?|≤|<=) ?{_GRADE}"
    rf"|{_GRADE} (?:and|or|&) (?:under|below|younger|lower)",
    "just": r"(?:[yg] ?)?([0-9]{1,3}|k)(?:st|nd|rd|th|\.)?",
}
_GAP = re.compile(r"[;,|/&\n]|\+(?= ?\w)| (?:and|or|und|oder|et|ou|y|en) ")


class Condition(NamedTuple):
    spans: list[tuple[float, float]]
    """Of grades or ages, with both ends included."""
    names: list[str]

    def covers(self, value: str) -> bool:
        if (grade := grade_of(value)) is not None and any(a <= grade <= b for a, b in self.spans):
            return True
        return as_type(value) in map(as_type, self.names)


def scale_of(header: str) -> str | None:
    """``grade`` or ``age``, if a header has such a word."""
    words = words_of(header)
    return next(
        (name for name, each in _SCALES.items() if re.search(rf"\b(?:{each})\b", words)), None
    )


def end_in(header: str) -> tuple[Role, str] | None:
    """The end of a range that a header names, and what it is a range of, if it says.

    >>> end_in("Mindestalter"), end_in("grade_to"), end_in("Max. per class")
    ((<Role.LOWEST: 'lowest'>, 'alter'), (<Role.HIGHEST: 'highest'>, 'grade'), None)
    """
    for role, end in _ENDS.items():
        if found := re.fullmatch(f"(?:{end}) ?({_SCALE})?|({_SCALE}) ?(?:{end})", words_of(header)):
            return role, found[1] or found[2] or ""
    return None


@lru_cache(maxsize=CACHED_CELLS)
def grade_of(value: str) -> int | None:
    """The number that starts a class. Kindergarten is 0.

    >>> [grade_of(each) for each in ("9a", "10 B", "Year 7", "K", "Q1", "2026")]
    [9, 10, 7, 0, None, None]
    """
    found = re.match(_GRADE, _bare(value))
    return _number(found[1]) if found else None


def read(cell: str, values: Collection[str] = ()) -> Condition | None:
    """``None`` if it is for everyone. ``values`` are the students', as ``as_type`` writes them.

    >>> read("Klasse 5.-7., 9a"), read("8+"), read("alle")
    (Condition(spans=[(5, 7)], names=['9a']), Condition(spans=[(8, inf)], names=[]), None)
    """
    whole = cells.name(cell)
    if span := _span(whole):
        return Condition([span], [])
    if as_type(whole) in values:
        return Condition([], [whole])
    if cells.is_padding(whole) or _EVERYONE.fullmatch(plain(whole)):
        return None
    items = [item for each in _GAP.split(str(cell)) if (item := cells.name(each))]
    spans = list(map(_span, items))
    names = [item for item, span in zip(items, spans, strict=True) if not span]
    return Condition(list(filter(None, spans)), names)


def _span(text: str) -> tuple[float, float] | None:
    bare = _bare(text)
    for kind, pattern in _SPANS.items():
        if found := re.fullmatch(pattern, bare):
            ends = [_number(each) for each in found.groups() if each]
            return -inf if kind == "to" else min(ends), inf if kind == "from" else max(ends)
    return None


def _bare(text: str) -> str:
    """Without the words for grades and ages, or "only"."""
    rest = re.sub(rf"\b(?:{_SCALE}|only|nur)(?![^\W\d])\.?", " ", plain(text[:LONGEST_LABEL]))
    return " ".join(rest.split())


def _number(text: str) -> int:
    return 0 if text == "k" else int(text)
