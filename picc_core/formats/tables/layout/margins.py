"""What people write in a table's margins: totals, and a matrix's row or column of seats."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Step, noted
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import Origin, Sheet
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.words import suggests

_SEATS = ("capacity", "seats", "places")
_SUMMARIES = (
    *("total", "totals", "grand total", "sum", "average", "mean", "count"),
    *("summe", "gesamt", "totale", "totaal", "итого", "всего", "合計", "合计", "总计", "합계"),
)


def set_apart(table: Table, others: Sequence[Sheet]) -> Step[list[Table]]:
    """Totals are left out, and seats become a table of their own."""
    end = len(table.lines)
    if not table.columns:
        return []
    if end == 1 and all(c.meaning.kind == "other" and c.cells.are_counts for c in table.columns):
        return [_row_of_seats(table, 0)]
    while end and (_label(table, end - 1) in _SUMMARIES or _has_seats(table, end - 1)):
        end -= 1
    rows = [*([0] if end and _has_seats(table, 0) else []), *range(end, len(table.lines))]
    seats = [k for k in rows if _has_seats(table, k) and _counts(table, k)[1:]][:1]
    for row in rows:
        if row not in seats:
            yield noted(
                table.place(row),
                say(
                    "tables.row-left-out",
                    "the row {label:quoted} is left out.",
                    label=_label(table, row),
                ),
            )
    if seats:
        return [table.without(rows), _row_of_seats(table, seats[0])]
    return _by_column_of_seats(table.without(rows), others)


def _label(table: Table, row: int) -> str:
    return fold(next(filter(str.strip, (c.cells.texts[row] for c in table.columns)), "")).rstrip(
        ":"
    )


def _counts(table: Table, row: int) -> list[Column]:
    return [c for c in table.columns if c.title and cells.is_number(c.cells.texts[row])]


def _has_seats(table: Table, row: int) -> bool:
    """A student may be called Max, so a mere hint needs numbers unlike anybody's ratings."""
    label = _label(table, row)
    if label in _SEATS or not suggests(label, "capacity"):
        return label in _SEATS
    columns = _counts(table, row)
    own = [cells.number(column.cells.texts[row], ".") or 0 for column in columns]
    rest = [t for c in columns for k, t in enumerate(c.cells.texts[:50]) if k != row]
    highest = max((cells.number(text, ".") or 0 for text in rest), default=0)
    return len(own) > 1 and min(own) > highest > 0


def _of_seats(origin: Origin) -> Origin:
    return replace(origin, name=f"{origin.name or ''} seats".strip())


def _row_of_seats(table: Table, row: int) -> Table:
    columns, line = _counts(table, row), table.lines[row]
    schools = Column(0, "school", Cells([column.subject for column in columns]))
    seats = Column(1, "capacity", Cells([column.cells.texts[row] for column in columns]))
    origin = replace(_of_seats(table.origin), has_cells=False)
    return Table(origin, line, [line] * len(columns), (schools, seats))


def _by_column_of_seats(table: Table, others: Sequence[Sheet]) -> list[Table]:
    """A row for each school, with its seats and then a number from or for each student."""
    if not table.meaning("capacity") or table.meaning("student", "choice"):
        return [table]
    people = [column for column in table.meaning("other") if column.cells.are_numbers]
    if others and people[1:]:
        names = {fold(text) for sheet in others for c in sheet.columns[:5] for text in c[1:5000]}
        people = people if 2 * sum(fold(c.title) in names for c in people) > len(people) else []
    key = (table.meaning("school") or table.columns)[0]
    if not people[1:] or key in people:
        return [table]
    seats = tuple(column for column in table.columns if column not in people)
    matrix = replace(table, columns=(key.read_as(Role.SCHOOL, evidence.PRODUCT), *people))
    return [matrix, replace(table, origin=_of_seats(table.origin), columns=seats)]
