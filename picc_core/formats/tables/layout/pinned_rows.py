"""Rows that are remembered by what they hold, so that they are found again in a later export.

The option ``rows`` names lines, as ``form.csv:8``. A new export may have another student on line 8.
So the page stores ``form.csv:8#1-1c291ca3 Test Pupil``: the lines as they were, how many rows they
held, a checksum of their cells, and a few words by which to know them. Drafts and saved files hold
these names, so their meaning must not change.
"""

from __future__ import annotations

import re
from bisect import bisect_left
from collections.abc import Iterable, Mapping, Sequence
from itertools import accumulate
from typing import NamedTuple
from zlib import crc32

from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.layout.overrides import lines_named

_PINNED = re.compile(r"(.*):([0-9]{1,9})(?:-([0-9]{1,9}))?#([0-9]{1,9})-([0-9a-f]{8}) ?([^:#]*)")
_LONGEST_WORDS = 60


class Pin(NamedTuple):
    sheet: str
    lines: str
    """As they were, such as ``8`` or ``8-12``."""
    size: int
    checksum: int
    words: str


def pin_of(name: str) -> Pin | None:
    """
    >>> pin_of("form.csv:8#1-000000ff Ana"), pin_of("form.csv:8")
    (Pin(sheet='form.csv', lines='8', size=1, checksum=255, words='Ana'), None)
    """
    if not (found := _PINNED.fullmatch(name)):
        return None
    sheet, first, last, size, checksum, words = found.groups()
    return Pin(sheet, f"{first}-{last}" if last else first, int(size), int(checksum, 16), words)


def pinned(name: str, sheets: Sequence[Sheet]) -> str | None:
    """The lasting name of the lines that ``name`` covers, if it covers any."""
    for sheet in sheets:
        if lines := lines_named(sheet, name):
            start = bisect_left(sheet.lines, lines[0])
            checksum = sum(_checksums(sheet.cut(start, start + len(lines)))) % 2**32
            span = f"{lines[0]}-{lines[-1]}" if len(lines) > 1 else lines[0]
            words = _first_words(sheet.row(start))
            return f"{sheet.origin.label}:{span}#{len(lines)}-{checksum:08x} {words}".rstrip()
    return None


def located(names: Iterable[str], sheets: Sequence[Sheet]) -> dict[str, Sequence[int]]:
    """The lines on which each pinned name's rows now stand. It has none if they have changed."""
    pins = {name: pin for name in names if (pin := pin_of(name))}
    found: dict[str, Sequence[int]] = dict.fromkeys(pins, ())
    for sheet in sheets:
        own = {name: pin for name, pin in pins.items() if sheet.origin.is_called(pin.sheet)}
        sums = [0, *accumulate(_checksums(sheet))] if own else []
        taken: set[tuple[int, int]] = set()  # so that two equal rows are both found
        for name, pin in own.items():
            starts = [
                start
                for start in range(len(sums) - pin.size)
                if (sums[start + pin.size] - sums[start]) % 2**32 == pin.checksum
                and (start, pin.size) not in taken
            ]
            if starts and pin.size:
                was = int(pin.lines.partition("-")[0])
                _, start = min((abs(sheet.lines[start] - was), start) for start in starts)
                taken.add((start, pin.size))
                found[name] = sheet.lines[start : start + pin.size]
    return found


def by_lines(rows: Mapping[str, str], sheets: Sequence[Sheet]) -> dict[str, str]:
    """The option ``rows``, with each pinned name replaced by the lines that it now means."""
    places, plain = located(rows, sheets), {}
    for name, role in rows.items():
        if not (pin := pin_of(name)):
            plain[name] = role
        elif lines := places[name]:
            plain[f"{pin.sheet}:{lines[0]}-{lines[-1]}"] = role
    return plain


def _checksums(sheet: Sheet) -> list[int]:
    """Empty cells do not count, so a new question in the form changes no row."""
    rows = (
        "\t".join(filter(None, map(str.strip, row))) for row in zip(*sheet.columns, strict=True)
    )
    return [crc32(row.encode(errors="replace")) for row in rows]


def _first_words(row: Sequence[str]) -> str:
    """
    >>> _first_words(["04.05.2026 08:36", "Ana: #1", "", "9a", "Clay"])
    'Ana 1, 9a'
    """
    texts = [cell for cell in row if any(map(str.isalpha, cell))][:2]
    return " ".join(re.sub("[:#]", " ", ", ".join(texts)).split())[:_LONGEST_WORDS]
