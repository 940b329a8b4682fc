"""A form for staff may ask for several projects in one row, each in a block of like columns."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from picc_core.basics.messages import say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import MOST_SHOWN
from picc_core.formats.tables.base.words import counted_in

_WIDEST = 300
"""A wider table is a matrix. Nobody fills in so many questions about their projects."""


def unfolded(table: Table) -> Step[Table]:
    """The table with a row for each block that is filled in."""
    blocks = _blocks(table.columns) if table.has_header and len(table.columns) < _WIDEST else []
    if not blocks:
        return table
    spots = [
        (row, block)
        for row in range(len(table.lines))
        for block in blocks
        if any(column.cells.texts[row].strip() for column in block)
    ]
    inside = {column.index for block in blocks for column in block}
    columns = [
        replace(column, cells=Cells([column.cells.texts[row] for row, _ in spots]))
        for column in table.columns
        if column.index not in inside
    ]
    for k, column in enumerate(blocks[0]):
        texts = [block[k].cells.texts[row] for row, block in spots]
        shifts = [block[k].index - column.index for _, block in spots]
        columns.append(replace(column, cells=Cells(texts), shifts=shifts))
    yield table.note(
        say("tables.blocks", "each block of {size} columns is read as a row.", size=len(blocks[0]))
    )
    columns.sort(key=lambda column: column.index)
    return replace(table, lines=[table.lines[row] for row, _ in spots], columns=tuple(columns))


def _blocks(columns: Sequence[Column]) -> list[Sequence[Column]]:
    stems = [counted_in(re.sub(r"\.\d+$", "", column.title))[0] for column in columns]
    for start, stem in enumerate(stems):
        if stem and stem in stems[start + 2 :] and stems[start + 1] != stem:
            size = stems.index(stem, start + 1) - start
            blocks = []
            for k in range(start, len(stems), size):
                if stems[k : k + size] != stems[start : start + size]:
                    break
                blocks.append(columns[k : k + size])
            if len(blocks) > 1 and _are_offers(blocks):
                return blocks
    return []


def _are_offers(blocks: list[Sequence[Column]]) -> bool:
    """Each has seats, and a name that no other has. A student's choices with points do not."""
    first = blocks[0]
    names = Cells([text for block in blocks for text in block[0].cells.texts])
    has_seats = any(
        c.cells.are_counts and (c.suggests("capacity", "several") or len(names.sample) > MOST_SHOWN)
        for c in first[1:]
    )
    return has_seats and names.never_repeat and not first[0].suggests("choice")
