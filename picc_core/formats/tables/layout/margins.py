"""What people write in a table's margins: totals, remarks, and a matrix's row or column of seats.

A row is set apart here only if two things agree, such as its label and its cells. ``market.sense``
asks about the other rows that stand out.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from functools import cached_property
from itertools import chain, pairwise
from statistics import median

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.basics.names import fold, tidy
from picc_core.formats.limits import MOST_COLUMNS
from picc_core.formats.questions import Step, noted
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import Origin, Sheet, positions
from picc_core.formats.tables.base.table import (
    Cells,
    Column,
    Kind,
    Table,
    has_fraction,
    kind_of,
    size_of,
)
from picc_core.formats.tables.base.thresholds import (
    EDGE,
    FEWEST_ALIKE,
    FIRST_COLUMNS,
    LABEL_COLUMNS,
    SAMPLE_CELLS,
    TOP_ROWS,
)
from picc_core.formats.tables.base.words import says_only, suggests

_ROUNDING = Decimal("0.05")
"""Of an average that is shown with one decimal."""


def set_apart(
    table: Table, others: Sequence[Sheet], seat_lines: Collection[int]
) -> Step[list[Table]]:
    """Seats become a table of their own, and the rest is left out."""
    if not table.columns:
        return []
    if len(table.lines) == 1 and all(
        c.meaning.kind == "other" and c.cells.are_counts for c in table.columns
    ):
        return [_row_of_seats(table, 0)]
    given = positions(table.lines, seat_lines)
    for index in [index for index in given if not _Row(table, index, ()).numbers]:
        given.remove(index)
        cause = say("tables.no-seats-in-row", "This row has no numbers, and so no seats.")
        yield Problem(cause, table.place(index))
    found = dict.fromkeys(given, True)
    for index in _in_the_margins(table):
        if index not in found and table.lines[index] not in table.kept:
            row = _Row(table, index, found)
            if row.gives_seats or row.is_summary or row.is_remark:
                found[index] = row.gives_seats
    seats = [index for index, gives_seats in found.items() if gives_seats][:1]
    for index in sorted(found.keys() - seats):
        left_out = say(
            "tables.row-left-out",
            "the row {label:quoted} is left out.",
            label=label_of(table, index),
        )
        yield noted(table.place(index), left_out)
    if seats:
        return [table.without(found), _row_of_seats(table, seats[0])]
    return _by_column_of_seats(table.without(found), others)


def _in_the_margins(table: Table) -> list[int]:
    """The first row, and the last few with any others that an empty line parts from the rest."""
    end = len(table.lines)
    start = min(last_gap(table), max(end - EDGE - 1, 1))
    return [0, *range(start, end)] if end else []


def last_gap(table: Table) -> int:
    """The row below the last empty line near the end, or else the number of rows."""
    end = len(table.lines)
    rows = range(max(end - TOP_ROWS, 1), end)
    return max((row for row in rows if follows_a_gap(table, row)), default=end)


def follows_a_gap(table: Table, row: int) -> bool:
    """Cells with line breaks leave gaps too, so the rows above must have had none."""
    lines = table.lines[max(row - EDGE - 1, 0) : row + 1]
    steps = [below - above for above, below in pairwise(lines)]
    return bool(steps) and steps[-1] > 1 and all(step <= 1 for step in steps[:-1])


def label_of(table: Table, row: int) -> str:
    """Its first words, or else its first cell."""
    texts = [
        text
        for column in table.columns[:FIRST_COLUMNS]
        if (text := column.cells.texts[row]).strip()
    ]
    words = (text for text in texts if kind_of(text) is Kind.WORD)
    return tidy(next(chain(words, texts), "")).rstrip(":")


def names_seats(label: str) -> bool:
    """Whether every word is of the kind in "Class size" or "Max. Plätze". Max alone is a name."""
    words = re.findall(r"[^\W\d]{3,}|[^\x00-\u2e7f]+", label)
    is_all = all(
        suggests(word, "capacity", "student", "school", "aside", "several") for word in words
    )
    return (
        is_all
        and suggests(label, "capacity")
        and not re.match(r"(?i)(?!maxim(?:um|al|o)\b)max(?:\w*$|[a-z]+ )", label)
    )


@dataclass
class _Row:
    """A row, beside those that are taken to be the table's own."""

    table: Table
    index: int
    apart: Collection[int]

    @cached_property
    def label(self) -> str:
        return label_of(self.table, self.index)

    @cached_property
    def usual(self) -> list[int]:
        end = self.index or max(len(self.table.lines) - EDGE, FEWEST_ALIKE + 1)
        rows = range(min(end, len(self.table.lines), SAMPLE_CELLS))
        return [k for k in rows if k != self.index and k not in self.apart]

    @cached_property
    def kinds(self) -> list[tuple[Kind, set[Kind]]]:
        """For each column, the kind of its cell here and those of the usual rows."""
        columns = (column.cells.texts for column in self.table.columns[:FIRST_COLUMNS])
        return [
            (kind_of(texts[self.index]), {kind_of(texts[k]) for k in self.usual})
            for texts in columns
        ]

    @cached_property
    def numbers(self) -> dict[Column, Decimal]:
        sizes = (
            (c, size_of(c.cells.texts[self.index])) for c in self.table.columns[:FIRST_COLUMNS]
        )
        return {column: size for column, size in sizes if size is not None}

    @property
    def is_parted(self) -> bool:
        return follows_a_gap(self.table, self.index) or self.index - 1 in self.apart

    @property
    def has_blanks(self) -> bool:
        return any(own is Kind.EMPTY and usual and own not in usual for own, usual in self.kinds)

    @property
    def has_other_kinds(self) -> bool:
        filled = ((own, usual - {Kind.EMPTY}) for own, usual in self.kinds if own is not Kind.EMPTY)
        return any(usual and own not in usual for own, usual in filled)

    @property
    def is_higher(self) -> bool:
        """Whether each of its numbers is above all the usual ones."""
        sizes = (size_of(column.cells.texts[k]) for column in self.numbers for k in self.usual)
        return min(self.numbers.values(), default=0) > max(filter(None, sizes), default=0) > 0

    @property
    def gives_seats(self) -> bool:
        if len(self.numbers) < 2 or not names_seats(self.label):
            return False
        is_total = len(self.usual) > FEWEST_ALIKE and self.is_higher and self.adds_up()
        return not is_total and not self.table.headed_as("capacity", "size")

    @property
    def is_summary(self) -> bool:
        """A student may be called Sum, so the label is never enough."""
        words = [own for own, usual in self.kinds if own is Kind.WORD and own in usual]
        if not self.index or (len(words) > 1 and not self.numbers):
            return False
        is_unlike = self.is_higher or self.has_new_fractions
        if says_only(self.label, "summary"):
            stands_out = self.is_parted or self.has_blanks or self.has_other_kinds
            return stands_out or is_unlike or self.adds_up()
        # Two numbers may be the averages by chance, but hardly the sums.
        fewest = 2 if self.is_higher or suggests(self.label, "summary") else 3
        is_telling = len(self.numbers) >= fewest and len(self.usual) > FEWEST_ALIKE
        return is_telling and (is_unlike or suggests(self.label, "summary")) and self.adds_up()

    @property
    def has_new_fractions(self) -> bool:
        broken = (column.cells.texts for column, size in self.numbers.items() if has_fraction(size))
        return any(not any(has_fraction(size_of(texts[k])) for k in self.usual) for texts in broken)

    def adds_up(self) -> bool:
        """Whether each number is the sum or the average of those above it."""
        for column, own in self.numbers.items():
            texts = (
                t for k, t in enumerate(column.cells.texts[: self.index]) if k not in self.apart
            )
            above = [size for size in map(size_of, texts) if size is not None]
            mean = sum(above, Decimal(0)) / max(len(above), 1)
            if own != sum(above) and (abs(own - mean) > _ROUNDING or not self.has_new_fractions):
                return False
        return bool(self.numbers)

    @property
    def is_remark(self) -> bool:
        """A lone sentence below a gap, or labels above the numbers in a row that names nobody."""
        filled = [k for k, (own, _) in enumerate(self.kinds) if own is not Kind.EMPTY]
        if len(self.usual) < FEWEST_ALIKE or not filled:
            return False
        if not self.index:
            unnamed = [usual for _, usual in self.kinds[: filled[0]] if Kind.EMPTY not in usual]
            return len(unnamed) > 1 and self.has_other_kinds
        lines = self.table.lines
        if filled[1:] or not (self.is_parted or lines[self.index] > lines[self.index - 1] + 1):
            return False
        texts = self.table.columns[filled[0]].cells.texts
        usual = [texts[k] for k in self.usual]
        is_long = len(self.label) > 2 * median(map(len, usual))
        return self.has_other_kinds or is_long or is_no_name(self.label, usual)


def is_no_name(label: str, names: Sequence[str]) -> bool:
    """Whether it is written as none of the names is: with digits or signs, or as a sentence."""
    signs = (
        sign for sign in (r"\d", ":", "!", r"\*", "[()]", r"(?m)\.$") if re.search(sign, label)
    )
    has_new_sign = any(not re.search(sign, "\n".join(names)) for sign in signs)
    return has_new_sign or (_ends_small(label) and not any(map(_ends_small, names)))


def _ends_small(text: str) -> bool:
    """As a sentence of some words does, and a name does not."""
    words = text.split()
    return bool(words[2:]) and words[0][0].isupper() and words[-1].islower()


def _of_seats(origin: Origin) -> Origin:
    return origin.part(say("tables.role.capacity", "seats"))


def _row_of_seats(table: Table, row: int) -> Table:
    columns = [c for c in table.columns if c.title and cells.is_number(c.cells.texts[row])]
    schools = Column(
        0, say("tables.header.school", "school"), Cells([column.subject for column in columns])
    )
    seats = Column(
        1,
        say("tables.role.capacity", "seats"),
        Cells([column.cells.texts[row] for column in columns]),
    )
    origin, line = replace(_of_seats(table.origin), has_cells=False), table.lines[row]
    return Table(origin, line, [line] * len(columns), (schools, seats), sheet=table.sheet)


def _by_column_of_seats(table: Table, others: Sequence[Sheet]) -> list[Table]:
    """A row for each school, with its seats and then a number from or for each student."""
    if not table.headed_as("capacity") or table.headed_as("student", "choice"):
        return [table]
    people = [column for column in table.headed_as("other") if column.cells.are_numbers]
    if others and people[1:]:
        columns = (c for sheet in others for c in sheet.columns[:LABEL_COLUMNS])
        names = {fold(text) for column in columns for text in column[1:MOST_COLUMNS]}
        people = people if 2 * sum(fold(c.title) in names for c in people) > len(people) else []
    key = (table.headed_as("school") or table.columns)[0]
    if not people[1:] or key in people:
        return [table]
    seats = tuple(sorted({*table.columns} - {*people}, key=lambda column: column.index))
    matrix = replace(table, columns=(key.read_as(Role.SCHOOL, evidence.BESIDE_SEATS), *people))
    return [matrix, replace(table, origin=_of_seats(table.origin), columns=seats)]
