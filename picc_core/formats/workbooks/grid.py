"""A worksheet as it was saved, and the sheet that a person sees in it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.names import quoted
from picc_core.basics.prose import counted, listed
from picc_core.formats import limits
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.cells import Error
from picc_core.formats.tables.base.sheet import Sheet, column_letters

UNCALCULATED = Error("#UNCALCULATED")


class Merge(NamedTuple):
    """The first and last line and column of a merged range."""

    top: int
    left: int
    bottom: int
    right: int


@dataclass(frozen=True)
class Grid:
    sheet: Sheet
    merges: Sequence[Merge] = ()
    hidden_lines: Sequence[int] = ()
    hidden_columns: Sequence[range] = ()
    is_uncalculated: bool = False

    def seen(self) -> Step[Sheet]:
        if self.is_uncalculated:
            self._refuse_formulas()
        sheet = _merged(self.sheet.compact(), self.merges)
        label, lines = sheet.origin.label, set(self.hidden_lines)
        if rows := [k for k, line in enumerate(sheet.lines) if line in lines] if lines else []:
            starts = (
                f"{sheet.lines[k]} ({quoted(next(filter(str.strip, sheet.row(k))))})" for k in rows
            )
            what = counted(len(rows), "hidden row is", "hidden rows are")
            yield f"{label}: {what} read like any other: {listed(starts, 5)}."
        filled = (k for k, column in enumerate(sheet.columns) if any(column))
        if columns := [k for k in filled if any(k in each for each in self.hidden_columns)]:
            what = counted(len(columns), "hidden column is", "hidden columns are")
            yield f"{label}: {what} read like any other: {listed(map(column_letters, columns))}."
        return sheet

    def _refuse_formulas(self) -> None:
        cause = "This formula has no saved value. Open the workbook and save it again."
        for index, column in enumerate(self.sheet.columns):
            if UNCALCULATED in column:
                line = self.sheet.lines[column.index(UNCALCULATED)]
                raise MarketError(Problem(cause, self.sheet.origin.place(line, index)))


def _merged(sheet: Sheet, merges: Sequence[Merge]) -> Sheet:
    """A merged value fills its range, as far as there are rows and columns with anything else."""
    if not merges:
        return sheet
    columns, area = list(map(list, sheet.columns)), 0
    for top, left, bottom, right in merges:
        start, end = bisect_left(sheet.lines, top), bisect_right(sheet.lines, bottom)
        if start < end and sheet.lines[start] == top and left < len(columns):
            covered, value = columns[left : right + 1], columns[left][start]
            area += len(covered) * (end - start)
            limits.require(area, limits.MOST_CELLS, "merged cells", sheet.origin.place())
            for column in covered:
                column[start:end] = [value] * (end - start)
    return replace(sheet, columns=columns)
