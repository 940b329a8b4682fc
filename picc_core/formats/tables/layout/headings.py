"""Rows that label other cells: a heading or a subtotal for each class, or schools' teachers."""

from __future__ import annotations

import re
from collections.abc import Sequence
from itertools import pairwise

from picc_core.basics.messages import say_counted
from picc_core.basics.names import fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.sheet import picked, positions
from picc_core.formats.tables.base.table import Kind, Table, kind_of, size_of
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    SAMPLE_CELLS,
    SAMPLE_ROWS,
)
from picc_core.formats.tables.layout.margins import label_of

_SUBTOTAL = re.compile(r"tota+le?\b|summe\b|\bsuma?\b|gesamt|razem|итого|[小合][計计]")


def left_out(table: Table) -> Step[Table]:
    if not table.columns[1:] or not table.has_header:
        return table
    found = sorted({*_over_groups(table), *_under_groups(table), *_under_the_header(table)})
    if rows := [row for row in found if table.lines[row] not in table.kept]:
        notice = say_counted(
            "tables.headings",
            "the row {labels:and quoted 3} is left out, as a heading or a sum.",
            "the rows {labels:and quoted 3} are left out, as headings or sums.",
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


def _under_groups(table: Table) -> list[int]:
    """Subtotals: each is called so, and has the sums of the rows since the one before."""
    labels, *rest = (column.cells.texts for column in table.columns[:FIRST_COLUMNS])
    if not _SUBTOTAL.search(fold(" ".join(labels[:SAMPLE_CELLS]))):
        return []
    found = [k for k, label in enumerate(labels) if _SUBTOTAL.search(fold(label))]

    def adds_up(start: int, row: int) -> bool:
        sums = [(size_of(texts[row]), texts[start + 1 : row]) for texts in rest]
        filled = [(own, above) for own, above in sums if own]
        return bool(filled) and all(
            own == sum(size_of(t) or 0 for t in above) for own, above in filled
        )

    found = [row for start, row in pairwise([-1, *found]) if adds_up(start, row)]
    return found if found[1:] else []


def _start(text: str) -> str:
    """Its first word. A number has none."""
    word = re.search(r"[^\W\d]+", fold(text))
    return word[0] if word else ""


def _under_the_header(table: Table) -> list[int]:
    """Rows with different words over all the columns of numbers that they fill."""
    if len(table.lines) < EDGE + FEWEST_ALIKE:
        return []
    columns = [column.cells.texts for column in table.columns[:FIRST_COLUMNS]]
    found: list[int] = []
    for row in reversed(range(EDGE)):
        below = [k for k in range(row + 1, min(len(table.lines), SAMPLE_CELLS)) if k not in found]
        if _are_labels([texts[row] for texts in columns if _are_numbers(picked(texts, below))]):
            found.append(row)
    return found


def _are_numbers(texts: Sequence[str]) -> bool:
    kinds = filter(lambda kind: kind is not Kind.EMPTY, map(kind_of, texts))
    return next(kinds, None) is Kind.NUMBER and all(kind is Kind.NUMBER for kind in kinds)


def _are_labels(texts: Sequence[str]) -> bool:
    filled = [text for text in texts if kind_of(text) is not Kind.EMPTY]
    are_words = all(kind_of(text) is Kind.WORD and not cells.is_tick(text) for text in filled)
    are_ranks = all(text[:1].isdigit() for text in filled)  # such as "1e" and "2e"
    return are_words and not are_ranks and len(filled) > FEWEST_ALIKE and len(set(filled)) > 1
