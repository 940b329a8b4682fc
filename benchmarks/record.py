"""The figures on record are the tables of docs/performance.md. A comment names each section."""

from __future__ import annotations

import re
from collections.abc import Iterable

from benchmarks.measure import Row

HEADER = "| case | measured | aim |\n|---|---|---|"
_NOISE = 1.5
"""Ratios of times vary by a fifth or more between runs, so only this much more is a change."""


def line(row: Row) -> str:
    return f"| {row.case} | {row.figure} | {row.aim}{', not met' if row.met is False else ''} |"


def recorded(document: str, section: str) -> dict[str, str]:
    """The figure of each case in a section's table."""
    table = _table(section).search(document)
    cells = (each.split("|") for each in table[1].splitlines()[2:]) if table else ()
    return {case.strip(): figure.strip() for _, case, figure, *_ in cells}


def with_table(document: str, section: str, rows: Iterable[Row]) -> str:
    """The document with a section's table replaced, or added at the end."""
    new = "\n".join([f"<!-- bench {section} -->\n", HEADER, *map(line, rows), ""])
    text, found = _table(section).subn(lambda _: new, document)
    return text if found else f"{document}\n{new}"


def is_regression(row: Row, before: str) -> bool:
    """A ratio has clearly grown, or another figure has changed and does not meet its aim."""
    now, then = (re.match(r"([0-9.]+) (×|ms)(?! faster)", each) for each in (row.figure, before))
    if not (now and then):
        return row.met is False and row.figure != before
    has_grown = float(now[1]) > _NOISE * float(then[1])
    # Milliseconds follow the machine, so they count only where they also miss their aim.
    return has_grown and (now[2] == "×" or row.met is False)


def _table(section: str) -> re.Pattern[str]:
    return re.compile(rf"<!-- bench {section} -->\n+((?:\|.*\n)+)")
