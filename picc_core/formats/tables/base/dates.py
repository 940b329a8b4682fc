"""Dates and times as forms write them."""

from __future__ import annotations

import re
from collections.abc import Sequence

from picc_core.basics.names import fold

_DAY = r"(\d{1,4})\s?[-/.年년]\s?(\d{1,2})\s?[-/.月월]\s?(\d{1,4})(?!\d)"
_WORDED = r"(?:\w+,? )?(?:\d{1,2}\.? \w{3,10}\.?|\w{3,10}\.? \d{1,2},),? \d{4}"
_DATE = re.compile(rf"{_DAY}|{_WORDED}")
_TIME = re.compile(r"(\d{1,2})[:.h](\d\d)(?:[:.](\d\d))?")
_HALF = re.compile(r"(p\.? ?m|午後|下午|오후|μ\.μ)|(a\.? ?m|午前|上午|오전|π\.μ)")

Moment = tuple[int, ...]


def is_date(text: str) -> bool:
    """
    >>> is_date("9.1.2026 10:00"), is_date("9 January 2026"), is_date("1.2.3"), is_date("7a")
    (True, True, False, False)
    """
    date = _DATE.search(fold(text[:60]))
    return date is not None and date.start() < 12 and (not date[1] or len(date[1] + date[3]) > 2)


def is_serial(text: str) -> bool:
    """A date and time whose format was lost, which a spreadsheet shows as days and a fraction."""
    return bool(re.fullmatch(r"\d{5}[.,]\d*[1-9]\d*", text))


def has_time(text: str) -> bool:
    return is_date(text) and bool(_TIME.search(_DATE.sub("", fold(text[:60]), 1)))


def orders(texts: Sequence[str]) -> list[list[Moment]]:
    """The moments of some cells, under each order of day and month that fits them all.

    An empty cell comes before any other. There is no order if a cell is no date in figures.
    """
    found: list[list[Moment]] = [[], []]
    for text in map(fold, texts):
        date = re.search(_DAY, text[:60])
        if text and not date:
            return []
        for is_day_first, moments in enumerate(found):
            moments.append(_moment(date, bool(is_day_first)) if date else ())
    return [moments for moments in found if all(not m or m[1] <= 12 for m in moments)]


def _moment(date: re.Match[str], is_day_first: bool) -> Moment:
    first, second, third = map(int, date.groups())
    day = (third, second, first) if is_day_first else (third, first, second)
    rest = date.string[: date.start()] + date.string[date.end() :]
    time = _TIME.search(rest)
    hour, minute, seconds = map(int, time.groups("0")) if time else (0, 0, 0)
    if half := _HALF.search(rest):
        hour = hour % 12 + 12 * bool(half[1])
    return *((first, second, third) if len(date[1]) == 4 else day), hour, minute, seconds
