"""Whether a table's first row is a header, or a student or school like the others."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import say
from picc_core.formats.questions import Step, ask
from picc_core.formats.tables.base import cells, dates
from picc_core.formats.tables.base.headers import KEYS, understand
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.base.table import Cells
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FIRST_COLUMNS,
    SAMPLE_NAMES,
    SAMPLE_ROWS,
    is_most,
)
from picc_core.formats.tables.base.words import counted_in, suggests

# A student may be called Max or Min, but not any of these.
_TELLING = KEYS | {"choice", "capacity", "time", "rank", "priority", "score", "supervisor"}

_Pair = tuple[str, Cells]
"""A cell of the first row, and those below it."""


def is_header(sheet: Sheet, others: Sequence[Sheet], answer: str | None) -> Step[bool]:
    if answer is not None:
        return answer == "yes"
    verdict = _verdict(sheet, others)
    place, row = sheet.origin.place(sheet.lines[0]), list(filter(str.strip, sheet.row(0)))
    if verdict is None:
        meanings = {
            "yes": say(
                "tables.answer.header",
                "A header: {headers:and 3} name the columns",
                headers=row[1:],
            ),
            "no": say(
                "tables.answer.no-header",
                "No header: {name:quoted} is read like the rows below",
                name=row[0],
            ),
        }
        cause = say("tables.ask-header", "Is this row a header?")
        yield ask(place, cause, "header", sheet.origin.label, meanings)
    elif not verdict:
        yield say(
            "tables.no-header",
            "{table} has no header row, so it starts with {name:quoted}.",
            table=sheet.origin.label,
            name=row[0],
        )
    return verdict is not False


def _verdict(sheet: Sheet, others: Sequence[Sheet]) -> bool | None:
    top, header = sheet.cut(0, SAMPLE_ROWS), sheet.row(0)
    # A table further down may name the same schools, which says nothing of this row.
    gaps = (k for k in range(EDGE, len(top.lines)) if top.lines[k] > top.lines[k - 1] + 1)
    top = top.cut(0, next(gaps, None))
    top = top.without([k for k in range(1, len(top.lines)) if top.row(k) == header])
    pairs = [(column[0], Cells(column[1:])) for column in top.columns if any(column)]
    corner, pairs = pairs[0], [pair for pair in pairs if not cells.is_padding(pair[0])]
    telling = [head for head, _ in pairs if understand(head).kind in _TELLING]
    if not corner[0].strip() or len(top.lines) < 2 or not pairs:
        return True
    if any(understand(head).kind in KEYS for head in telling):
        return True
    seen = {cells.key(text) for _, below in pairs for text in below.distinct}
    if any(cells.key(head) not in seen for head in telling):
        return True
    if any(_is_stamp(head) and below.mostly(_is_stamp) for head, below in pairs):
        return False
    if any(below.sample and below.are_numbers != cells.is_number(head) for head, below in pairs):
        return True
    words = [pair for pair in pairs if not cells.is_number(pair[0])]
    elsewhere = [_names_in(column) for other in others for column in other.columns[:FIRST_COLUMNS]]
    echoes = sum(
        cells.key(head) in seen or any(_belongs(head, below, names) for names in elsewhere)
        for head, below in words
    )
    if is_most(echoes, len(words) - 1):
        return False
    numbers = [pair for pair in pairs[1:] if cells.is_number(pair[0])]
    return _by_numbers(corner, numbers) if numbers else True


def _is_stamp(cell: str) -> bool:
    return dates.is_date(cell) or cells.is_address(cell)


def _names_in(column: Sequence[str]) -> set[str]:
    return set(map(cells.key, set(column[1:SAMPLE_NAMES])))


def _belongs(head: str, below: Cells, names: set[str]) -> bool:
    """Whether a column of another sheet has both this cell and those below it."""
    return cells.key(head) in names and below.mostly(lambda text: cells.key(text) in names)


def _by_numbers(corner: _Pair, pairs: list[_Pair]) -> bool | None:
    """Numbers above numbers are a header if they are unlike those below. 1, 2, 3 may be either."""
    title, below = corner
    stems = {counted_in(text)[0] for text in below.sample}
    if suggests(title, "student", "name", "id", "school") and counted_in(title)[0] not in stems:
        return True
    heads = [cells.number(head, ".") or 0 for head, _ in pairs]
    values = [cells.number(text, ".") or 0 for _, column in pairs for text in column.sample]
    if len(set(heads)) < max(len(heads), 2) or not values:
        return False
    outside = sum(not min(values) <= head <= max(values) for head in heads)
    if heads == sorted(heads):
        return True if is_most(outside, len(heads)) else None
    return outside == len(heads)
