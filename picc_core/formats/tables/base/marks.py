"""The signs by which a saved result is known again, whatever language its headers are in.

Only one language is at hand on the page, so the reader cannot go by the words. The columns that
it needs end in a sign, as in ``Projekt [=]``. They may be moved, renamed, or joined by others.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from picc_core.basics.messages import ENGLISH, spoken, worded
from picc_core.formats.tables.base.sheet import Sheet

SIGNS = {
    "student": "[@]",
    "assigned school": "[=]",
    "assigned rank": "[#]",
    "offered school": "[+]",
    "times": "[~]",
    "status": "[?]",
    "offer": "[+]",
}
"""By the words that stand there when no language was asked for. The last is a cell of "status"."""
_HEADERS = {sign: words for words, sign in SIGNS.items() if words != "offer"}
_MOST_ROWS_ABOVE = 10


def marked(label: str) -> str:
    """One of the labels in ``SIGNS``, in the spoken language."""
    return label if spoken() is ENGLISH else f"{worded(label)} {SIGNS[label]}"


def in_plain_words(sheets: Sequence[Sheet]) -> list[Sheet]:
    """A result with signs, as if saved without a language. Other files stay as they are.

    The further sheets of its workbook only repeat it, or tell of the run, and are left out.
    """
    results: dict[str | None, Sheet] = {}
    found = []
    for sheet in sheets:
        if (plain := _unmarked(sheet)) is not None:
            results.setdefault(sheet.origin.file, sheet)
        found.append((sheet, plain or sheet))
    return [new for old, new in found if results.get(old.origin.file, old) is old]


def _unmarked(sheet: Sheet) -> Sheet | None:
    for top in range(min(len(sheet.lines), _MOST_ROWS_ABOVE)):
        headers = [_HEADERS.get(cell.strip()[-3:]) for cell in sheet.row(top)]
        if "student" in headers and "assigned school" in headers:
            # The other columns are emptied and not removed, so that errors name the right cell.
            columns = [
                [header, *_cells(header, cells[top + 1 :])] if header else [""] * len(cells[top:])
                for header, cells in zip(headers, sheet.columns, strict=True)
            ]
            return replace(sheet, columns=columns, lines=sheet.lines[top:])
    return None


def _cells(header: str, cells: Sequence[str]) -> Sequence[str]:
    if header != "status":
        return cells
    return ["offer" if cell.strip().endswith(SIGNS["offer"]) else "" for cell in cells]
