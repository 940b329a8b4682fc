"""What a cell holds: a name, or a number as people and programs write it.

A cell is text. Where a workbook or a program knew more than the text shows, it is ``Typed``.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Sequence
from decimal import Context, Decimal
from functools import lru_cache

from picc_core.basics.arithmetic import MOST_DIGITS
from picc_core.basics.names import as_number, fold, tidy
from picc_core.formats.raw import PADDING
from picc_core.formats.tables.base.thresholds import CACHED_CELLS

YES = frozenset(["yes", "y", "true", "t", "1", "x", "ja", "oui", "si", "sí", "✓", "wahr", "vrai"])
NO = frozenset(["no", "n", "false", "f", "0", "nein", "non", "falsch", "faux"]) | PADDING

_ORDINALS = "first second third fourth fifth sixth seventh eighth ninth tenth eleventh twelfth"
_ORDINAL_WORDS = {word: k for k, word in enumerate(_ORDINALS.split(), 1)}
_RANK = re.compile(
    r"(?:(?:choice|rank|preference|priority|tier) )?#?(\w+)\.?(?: (?:choice|preference))?"
)
_NUMBER = re.compile(r"[+-]?(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[+-]?0*[0-9]{1,2})?")
_LETTER = re.compile("[a-df-z]")
"""No number has one, but for the "e" of a power of ten."""
_GROUPED = re.compile(r"[+-]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_ERROR = re.compile(r"#(?:REF!|VALUE!|DIV/0!|NAME\?|NUM!|NULL!|SPILL!|ERROR!|NV|WERT!|BEZUG!)")
_UNTIDY = ("\0 ", " \0", "\0=", "\0'", ".0\0", ",0\0", ".00\0", ",00\0")
_EXACT = Context(prec=MOST_DIGITS)
_NOISY_DIGITS = 14
"""Nobody types a fraction this long, and binary floating point has about sixteen."""
_NOISY_ZERO = Decimal("1e-13")
"""What is left when two such fractions that should be equal are subtracted."""
_TWELVE_DIGITS = Context(prec=12)


class Typed(str):
    """Text that is not to be guessed at, so it never equals plain text that looks the same."""

    __hash__ = str.__hash__

    def __eq__(self, other: object) -> bool:
        return type(other) is type(self) and super().__eq__(other)

    def __ne__(self, other: object) -> bool:
        return not self == other


class Number(Typed):
    """A fraction, a percentage or a date. Whole numbers and truth values lose nothing as text."""

    value: Decimal
    shown: str | None

    @classmethod
    def of(cls, text: str, value: Decimal, shown: str | None = None) -> Number:
        cell = cls(text)
        cell.value, cell.shown = value, shown
        return cell


class Formatted(str):
    """A whole number that a sheet shows in another way, such as ``1200`` as ``$1,200.00``."""

    shown: str

    @classmethod
    def of(cls, text: str, shown: str) -> Formatted:
        cell = cls(text)
        cell.shown = shown
        return cell


class Error(Typed):
    """What a formula that failed leaves behind."""


class Verbatim(Typed):
    """A name that a file declares, even if it looks like padding or like a list."""


class Ranking(Typed):
    """A list that came as a list."""

    ties: list[list[str]]

    @classmethod
    def of(cls, ties: list[list[str]]) -> Ranking:
        cell = cls(" > ".join(map(" = ".join, ties)))
        cell.ties = ties
        return cell


class Several(Typed):
    """The cells of rows that were put together, where they differ. Its text is the first."""

    texts: list[str]

    @classmethod
    def of(cls, texts: list[str]) -> Several:
        cell = cls(texts[0])
        cell.texts = texts
        return cell


def as_shown(cell: str) -> str:
    """The cell as its sheet shows it, for people to read. It may be rounded."""
    return (cell.shown if isinstance(cell, Number | Formatted) else None) or str(cell)


def name(cell: str) -> str:
    """A tidy name, without the ``.0`` of an id or the apostrophe that guards against formulas."""
    cell = tidy(cell)
    if cell.endswith("0") and (whole := re.fullmatch(r"([0-9]+)[.,]0{1,2}", cell)):
        return whole[1]
    if cell.startswith("=") and (quoted := re.fullmatch(r'="([0-9]+)"', cell)):
        return quoted[1]
    return cell[1:] if cell.startswith("'") and cell.lstrip("'").startswith(tuple("=+-@")) else cell


def are_tidy(texts: Sequence[str]) -> bool:
    """Whether ``name`` would certainly change none of them, which saves a call for each."""
    joined = "\0".join(texts)
    return (
        tidy(joined) == joined
        and not any(sign in f"\0{joined}\0" for sign in _UNTIDY)
        and set(map(type, texts)) <= {str}
    )


@lru_cache(maxsize=CACHED_CELLS, typed=True)
def key(cell: str) -> str:
    """The form in which two cells that name one thing are equal."""
    return as_number(name(cell))


@lru_cache(maxsize=CACHED_CELLS, typed=True)
def is_padding(cell: str) -> bool:
    return fold(cell) in PADDING and type(cell) is not Verbatim


def is_tick(cell: str) -> bool:
    """Whether it says yes or no, as an empty cell does."""
    text = fold(name(cell))
    return text in YES or text in NO


def is_address(cell: str) -> bool:
    return "@" in cell and " " not in cell.strip()


def is_error(cell: str) -> bool:
    return type(cell) is Error or bool(_ERROR.fullmatch(cell))


def ordinal(word: str) -> int | None:
    """
    >>> ordinal("2nd"), ordinal("second"), ordinal("2"), ordinal("two")
    (2, 2, 2, None)
    """
    digits = re.fullmatch(r"([0-9]{1,9})(?:st|nd|rd|th)?", word)
    return int(digits[1]) if digits else _ORDINAL_WORDS.get(word)


def worded_rank(cell: str) -> int | None:
    """The rank in a cell such as "2nd choice". A plain number might be a score instead."""
    return _rank_in(fold(cell))


def _rank_in(text: str) -> int | None:
    match = _RANK.fullmatch(text)
    return ordinal(match[1]) if match and not _NUMBER.fullmatch(text) else None


def number(cell: str, decimal: str) -> Decimal | None:
    """
    >>> number("1.234,5", ","), number("12 %", "."), number("3rd", "."), number("1,5", ".")
    (Decimal('1234.5'), Decimal('0.12'), Decimal('3'), None)
    """
    if isinstance(cell, Number):
        return cell.value
    if (rank := worded_rank(cell)) is not None:
        return Decimal(rank)
    text = fold(cell).replace("−", "-").removesuffix("%").strip()
    if not text.isascii():
        text = re.sub(r"\d", lambda digit: str(int(digit[0])), text)
    group = "[ '’" + ("," if decimal == "." else ".") + "]"
    if re.fullmatch(rf"[+-]?[0-9]{{1,3}}(?:{group}[0-9]{{3}})+(?:[{decimal}][0-9]*)?", text):
        text = re.sub(group, "", text)
    if decimal == "," and "." not in text:
        text = text.replace(",", ".")
    if len(text) > MOST_DIGITS or not _NUMBER.fullmatch(text):
        return None
    return Decimal(text).scaleb(-2, _EXACT) if "%" in cell else Decimal(text)


def is_number(cell: str) -> bool:
    if len(cell) <= MOST_DIGITS and _NUMBER.fullmatch(cell):
        return True
    if not isinstance(cell, Number) and _LETTER.search(text := fold(cell)):
        return _rank_in(text) is not None
    return number(cell, ".") is not None or number(cell, ",") is not None


def without_noise(value: Decimal) -> Decimal:
    """Round what has plainly been through binary floating point, so that it ties as it should.

    >>> without_noise(Decimal("0.6799999999999999")) == Decimal("0.68")
    True
    """
    if len(value.as_tuple().digits) < _NOISY_DIGITS or value == value.to_integral_value():
        return value
    return Decimal(0) if abs(value) < _NOISY_ZERO else _TWELVE_DIGITS.plus(value)


def decimal_mark(texts: Iterable[str], suggested: str | None) -> tuple[str, str | None]:
    """The decimal mark of some numbers, and one of them that leaves it open, if they do."""
    doubtful = None
    for text in sorted(t.strip() for t in texts if not t.isdigit() and type(t) is not Number):
        marks = re.findall("[.,]", text.rstrip("."))
        if _GROUPED.fullmatch(text):
            doubtful = doubtful or text
        elif marks and is_number(text):
            last = marks[-1]
            return last if marks.count(last) == 1 else {".": ",", ",": "."}[last], None
    if doubtful is None or doubtful[-4] == suggested:
        return suggested or ".", None
    return doubtful[-4], doubtful
