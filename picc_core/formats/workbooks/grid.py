"""A worksheet as it was saved, and the sheet that a person sees in it."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats import limits
from picc_core.formats.questions import Step
from picc_core.formats.tables.base.cells import Error
from picc_core.formats.tables.base.sheet import Sheet, column_letters, positions

UNCALCULATED = Error("#UNCALCULATED")
_ROWS_NAMED = 5
"""As many as the notice of hidden rows lists."""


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
    filled_down: Sequence[range] = ()
    """Runs of equal lines, of which the sheet has only the first."""

    def seen(self) -> Step[Sheet]:
        if self.is_uncalculated:
            self._refuse_formulas()
        sheet = _merged(self.sheet.compact(), self.merges)
        yield from self._hidden_rows(sheet)
        yield from self._hidden_columns(sheet)
        for lines in self.filled_down:
            yield say(
                "sheet.filled-down",
                "{table}: lines {first:digits} to {last:digits} are all the same, and are read as"
                " one.",
                table=sheet.origin.label,
                first=lines[0],
                last=lines[-1],
            ).at(sheet.origin.place(lines[0]))
        return sheet

    def _hidden_rows(self, sheet: Sheet) -> Iterator[Message]:
        if rows := positions(sheet.lines, set(self.hidden_lines)):
            starts = [
                say(
                    "sheet.row-by-its-start",
                    "{line:digits} ({start:quoted})",
                    line=sheet.lines[k],
                    start=next(filter(str.strip, sheet.row(k))),
                )
                for k in rows[:_ROWS_NAMED]
            ]
            yield say_counted(
                "sheet.hidden-rows",
                "{table}: {count} hidden row is read like any other: {rows:and 5}.",
                "{table}: {count} hidden rows are read like any other: {rows:and 5}.",
                len(rows),
                table=sheet.origin.label,
                rows=[*starts, *(sheet.lines[k] for k in rows[_ROWS_NAMED:])],
            ).at(sheet.origin.place(sheet.lines[rows[0]]))

    def _hidden_columns(self, sheet: Sheet) -> Iterator[Message]:
        hidden = [False] * len(sheet.columns)
        for each in self.hidden_columns:
            hidden[each.start : each.stop] = [True] * len(hidden[each.start : each.stop])
        if columns := [k for k, column in enumerate(sheet.columns) if hidden[k] and any(column)]:
            yield say_counted(
                "sheet.hidden-columns",
                "{table}: {count} hidden column is read like any other: {columns:and}.",
                "{table}: {count} hidden columns are read like any other: {columns:and}.",
                len(columns),
                table=sheet.origin.label,
                columns=list(map(column_letters, columns)),
            ).at(sheet.origin.place())

    def _refuse_formulas(self) -> None:
        cause = say(
            "workbook.uncalculated",
            "This formula has no saved value. Open the workbook and save it again.",
        )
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
