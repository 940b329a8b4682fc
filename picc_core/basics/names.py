"""Names as people type them: cleaning, comparing, and finding the one that was meant."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable
from itertools import islice

from picc_core.basics.arithmetic import whole

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_WHOLE = re.compile(r"([0-9]+)(?:[.,]0+)?")
_MOST_COMPARED = 2_000
_LONGEST_SHOWN = 60


def tidy(name: str) -> str:
    """Compose accents, drop invisible marks, and reduce each run of spaces to one.

    >>> tidy(" Chloe\u0301\u00a0 Roy ")
    'Chloé Roy'
    """
    if not name.isascii():
        name = unicodedata.normalize("NFC", name.translate(_INVISIBLE))
    return " ".join(name.split())


def fold(name: str) -> str:
    """The form in which two spellings of one name are equal."""
    return tidy(name if name.isascii() else unicodedata.normalize("NFKC", name)).casefold()


def as_number(name: str) -> str:
    """Like ``fold``, and undoes what spreadsheets do to an id that looks like a number.

    >>> as_number("007"), as_number("7.0"), as_number("7.5")
    ('7', '7', '7.5')
    """
    folded = fold(name)
    whole = _WHOLE.fullmatch(folded)
    return (whole[1].lstrip("0") or "0") if whole else folded


def as_type(name: str) -> str:
    """Like ``as_number``, and closes the gap between a grade and the letter of its class.

    >>> as_type("9 A"), as_type("09a"), as_type("9.0"), as_type("1 0")
    ('9a', '9a', '9', '1 0')
    """
    return re.sub(r"\b0*([0-9]+)[ ./-]{0,3}(?=[^\W\d])", r"\1", as_number(name))


def as_name(student: object) -> str:
    """The name for a caller's id. A whole number stands for its digits, as it does in a market.

    >>> as_name("Ana"), as_name(7), as_name(7.0)
    ('Ana', '7', '7')
    """
    number = None if isinstance(student, str) else whole(student)
    return str(student if number is None else number)


def fold_all(names: list[str]) -> list[str]:
    """``fold`` for many names, in one step where none of them needs more than lower case."""
    joined = "\0".join(names)
    if names and joined.isascii() and joined.split() == [joined]:
        return joined.lower().split("\0")
    return list(map(fold, names))


def slips(name: str) -> set[str]:
    """The name, and the name less any one letter. Names one slip apart have one of these in common.

    Digits stay, since ids such as 1001 and 1011 look alike without being slips.

    >>> bool(slips("Chloe") & slips("Chloé")), bool(slips("id 1001") & slips("id 1011"))
    (True, False)
    """
    folded = fold(name)
    if not 3 <= len(folded) <= _LONGEST_SHOWN:
        return {folded}
    return {
        folded,
        *(folded[:k] + folded[k + 1 :] for k, c in enumerate(folded) if not c.isdigit()),
    }


def nearest(name: str, known: Iterable[str]) -> str | None:
    """The known name that ``name`` is most likely a slip for, among the first 2,000."""
    folded = {fold(each)[:_LONGEST_SHOWN]: each for each in islice(known, _MOST_COMPARED)}
    close = difflib.get_close_matches(fold(name)[:_LONGEST_SHOWN], folded, n=1)
    return folded[close[0]] if close else None


def printable(name: str) -> str:
    """A name cut short, and with nothing in it that a message could not show."""
    if len(name) > _LONGEST_SHOWN:
        name = name[:_LONGEST_SHOWN] + "…"
    return "".join(c if c.isprintable() else ascii(c)[1:-1] for c in name)


def quoted(name: str) -> str:
    return f'"{printable(name)}"'
