"""Which end of a scale is best, where a header or a label says so."""

from __future__ import annotations

import re
from typing import Literal

from picc_core.formats.tables.base.thresholds import LONGEST_HEADER
from picc_core.formats.tables.base.words import counted_in, plain, suggests

End = Literal["low", "high", "unclear"]

_LONGEST = 2 * LONGEST_HEADER
"""A legend follows its question."""
_NUMBER = r"(?<![\w.])(?<!top )([1-9]\d?0?)"
_MEANS = r"is|being|means|for|as|the|ist|fur|est|pour|es|para"
_FILLER = r"the|your|my|i|very|am|der|die|das|sehr|le|la|tres|el|lo|muy|het"
_NUMBER_FIRST = re.compile(
    rf"([(,;] ?)?{_NUMBER} ?([-–—=:(]|(?:{_MEANS}) )? ?(?:(?:{_FILLER}) )*([^\W\d]+(?: [^\W\d]+)?)"
)
_NUMBER_LAST = re.compile(rf"((?:[^\W\d]+ )?[^\W\d]+) ?[=(] ?{_NUMBER}(?= ?(?:[),;]|$))")
_COMPARED = re.compile(
    r"\b(?:(low|small|less|niedrig|klein|bas\b|baj)|high|larg|bigg|great|more|hoh|hoch|haut|alt[oa])"
    r"\w* (?:\S+ ){0,2}(?:=|is|are|the|ist|desto|est|es) (?:better|best|besser|mieux|meill|mejor)"
)
_FROM_TO = re.compile(r"\b(?:from|von|vom|du|de) ((?:\w+ ){1,3})(?:to|bis|zum|au|a) (\w+ ?\w*)")


def best_end(text: str) -> End | None:
    """``None`` if it does not say, and ``unclear`` if it says so in words that we do not know.

    >>> [best_end(t) for t in ("Rank (1 = best)", "5 = love it", "1 = bora", "Your top 3")]
    ['low', 'high', 'unclear', None]
    """
    text = plain(text[:_LONGEST])
    # Without a mark on either side, as in "3 favourite clubs", a number only counts something.
    found = _NUMBER_FIRST.findall(text)
    legends = [(number, mark, words) for opening, number, mark, words in found if opening or mark]
    legends += [(number, "", words) for words, number in _NUMBER_LAST.findall(text)]
    praised = {int(number): sign for number, _, words in legends if (sign := praise(words))}
    if praised:
        number = 1 if 1 in praised else max(praised)
        return "low" if (number == 1) == (praised[number] > 0) else "high"
    if compared := _COMPARED.search(text):
        return "low" if compared[1] else "high"
    if starts_with_worst(text):
        return "high"
    if suggests(text, "penalty"):
        return "low"
    return "unclear" if any(mark == "=" for _, mark, _ in legends) else None


def starts_with_worst(text: str) -> bool:
    """As "from least to most preferred" does."""
    span = _FROM_TO.search(plain(text[:_LONGEST]))
    return bool(span and praise(span[1]) < 0 < praise(span[2]))


def praise(words: str) -> int:
    """1 for words such as "favourite", -1 for such as "least preferred", and otherwise 0."""
    if suggests(words, "worst", "refusal"):
        return -1
    return int(suggests(words, "best") or counted_in(words)[1] == (1,))
