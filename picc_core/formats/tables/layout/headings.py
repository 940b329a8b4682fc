"""Rows that label other cells: a heading over each class, or a teacher under each school."""

from __future__ import annotations

import re
from collections.abc import Sequence

from picc_core.basics.messages import say_counted
from picc_core.basics.names import fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.sheet import positions
from picc_core.formats.tables.base.table import Kind, Table, kind_of
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    SAMPLE_CELLS,
    SAMPLE_ROWS,
)
from picc_core.formats.tables.layout.margins import label_of


def left_out(table: Table) -> Step[Table]:
    if not table.columns[1:] or not table.has_header:
        return table
    found = sorted({*_over_groups(table), *_under_the_header(table)})
    if rows := [row for row in found if table.lines[row] not in table.kept]:
        notice = say_counted(
            "tables.headings",
            "the row {labels:and quoted 3} is taken for a heading, and left out.",
            "the rows {labels:and quoted 3} are taken for headings, and left out.",
            len(rows),
            labels=[label_of(table, row) for row in rows],
        )
        yield table.note(notice).at(table.place(rows[0]))
    return table.without(rows)


def _over_groups(table: Table) -> list[int]:
    """Lone labels such as "Class 7a". A student who handed in nothing is named like the others."""
    first, second, *rest = (column.cells.texts for column in table.columns)
    if all(second[:SAMPLE_ROWS]):
        return []
    lone = {k for k in positions(second, {""}) if first[k] and not any(c[k] for c in rest)}
    usual = {_start(first[k]) for k in range(min(len(first), SAMPLE_ROWS)) if k not in lone}
    found = [
        k
        for k in sorted(lone)
        if k + 1 < len(first) and k + 1 not in lone
        if re.search(r"\d|:$", first[k]) and _start(first[k]) not in usual
    ]
    return found if found[1:] else []


def _start(text: str) -> str:
    """Its first word. A number has none."""
    word = re.search(r"[^\W\d]+", fold(text))
    return word[0] if word else ""


def _under_the_header(table: Table) -> list[int]:
    """Rows with different words over all the columns of numbers that they fill."""
    columns = [column.cells.texts for column in table.columns[:FIRST_COLUMNS]]
    below = (set(map(kind_of, texts[EDGE:SAMPLE_CELLS])) - {Kind.EMPTY} for texts in columns)
    numeric = [texts for texts, kinds in zip(columns, below, strict=True) if kinds == {Kind.NUMBER}]
    if len(table.lines) < EDGE + FEWEST_ALIKE:
        return []
    return [row for row in range(EDGE) if _are_labels([texts[row] for texts in numeric])]


def _are_labels(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if kind_of(text) is not Kind.EMPTY]
    are_words = all(kind_of(text) is Kind.WORD and not cells.is_tick(text) for text in filled)
    return are_words and len(filled) > FEWEST_ALIKE and len(set(filled)) > 1
