"""A table, and what has been understood of it. Each step of reading returns a new one."""

from __future__ import annotations

import re
from collections import Counter, defaultdict
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from enum import Enum, auto
from functools import cached_property, lru_cache
from itertools import filterfalse, islice
from typing import Any

from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, verbatim
from picc_core.formats.questions import Answer, Question, Setting, ask, either
from picc_core.formats.tables.base import cells, dates, evidence, name_lists
from picc_core.formats.tables.base.evidence import Basis, Evidence
from picc_core.formats.tables.base.headers import KEYS, Header, understand
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.sheet import Origin, column_letters, picked
from picc_core.formats.tables.base.thresholds import (
    CACHED_CELLS,
    FEWEST_ALIKE,
    ID_DIGITS,
    SAMPLE_CELLS,
    SAMPLE_ROWS,
    is_most,
)
from picc_core.formats.tables.base.words import suggests

ROW_ROLES = {
    "ignore": say("tables.rows.ignore", "Leave it out"),
    "keep": say("tables.rows.keep", "Read it like the others"),
    "capacity": say("tables.rows.capacity", "It gives each school's seats"),
    "header": say("tables.rows.header", "It is the header"),
}
"""Rows can also be given the role of a table, which makes them one."""
_NOT_USED = say("tables.answer.not-used", "Not used")


_CLOCK = re.compile(r"\d{1,2}:\d\d(?::\d\d)?(?: ?[AaPp][Mm])?")


class Kind(Enum):
    EMPTY = auto()
    NUMBER = auto()
    MOMENT = auto()
    """A date, or a time of day."""
    ADDRESS = auto()
    WORD = auto()


@lru_cache(maxsize=CACHED_CELLS, typed=True)
def kind_of(cell: str) -> Kind:
    if cells.is_padding(cell):
        return Kind.EMPTY
    if dates.is_date(cell) or _CLOCK.fullmatch(cell.strip()):
        return Kind.MOMENT
    if cells.is_number(cell):
        return Kind.NUMBER
    return Kind.ADDRESS if cells.is_address(cell) else Kind.WORD


@lru_cache(maxsize=CACHED_CELLS, typed=True)
def size_of(cell: str) -> Decimal | None:
    """A cell's number under either decimal mark, which is enough to compare scales."""
    if kind_of(cell) is not Kind.NUMBER:
        return None
    number = cells.number(cell, ".")
    return cells.number(cell, ",") if number is None else number


def has_fraction(size: Decimal | None) -> bool:
    """``size % 1`` fails on a large number, and an id such as ``3e45`` is one.

    >>> has_fraction(Decimal("3e45")), has_fraction(Decimal("3.5")), has_fraction(None)
    (False, True, False)
    """
    return size is not None and size != size.to_integral_value()


class Cells:
    """The cells under one header, with what can be told from them alone."""

    def __init__(self, texts: Sequence[str]) -> None:
        self.texts = texts

    @cached_property
    def distinct(self) -> list[str]:
        return list(dict.fromkeys(self.texts))

    @cached_property
    def sample(self) -> list[str]:
        """Some distinct cells that are not padding, from all over the column."""
        spread = dict.fromkeys(self.texts[:: len(self.texts) // SAMPLE_ROWS + 1])
        found = list(islice(filterfalse(cells.is_padding, spread), SAMPLE_CELLS))
        return found or list(islice(filterfalse(cells.is_padding, self.distinct), SAMPLE_CELLS))

    def mostly(self, test: Callable[[str], object]) -> bool:
        return is_most(sum(map(bool, map(test, self.sample))), len(self.sample))

    @cached_property
    def kind(self) -> Kind:
        """The commonest."""
        counts = Counter(map(kind_of, self.sample))
        return max(Kind, key=counts.__getitem__)

    @cached_property
    def sizes(self) -> list[Decimal]:
        """The numbers in the first rows, from the least up."""
        found = map(size_of, self.texts[:SAMPLE_ROWS])
        return sorted(size for size in found if size is not None)

    @property
    def count_rows(self) -> bool:
        """Whether they run 0, 1, 2 or 1, 2, 3."""
        numbers = list(map(cells.key, self.texts[:SAMPLE_CELLS]))
        return any(numbers == [str(k + start) for k in range(len(numbers))] for start in (0, 1))

    @property
    def are_constant(self) -> bool:
        return len(self.distinct) == 1 and len(self.texts) > FEWEST_ALIKE

    @cached_property
    def are_numbers(self) -> bool:
        return self.mostly(cells.is_number)

    @property
    def are_words(self) -> bool:
        return bool(self.sample) and not self.are_numbers

    @cached_property
    def are_counts(self) -> bool:
        """Whole numbers, small enough to be seats."""
        keys = [cells.key(text) for text in self.sample if cells.is_number(text)]
        return self.are_numbers and all(key.isdigit() and len(key) <= ID_DIGITS for key in keys)

    @cached_property
    def are_dates(self) -> bool:
        return self.mostly(dates.is_date)

    @cached_property
    def are_stamps(self) -> bool:
        return self.are_dates and self.mostly(dates.has_time)

    @cached_property
    def are_addresses(self) -> bool:
        return self.mostly(cells.is_address)

    @cached_property
    def separators(self) -> str:
        return name_lists.separators(self.distinct)

    @cached_property
    def never_repeat(self) -> bool:
        """Empty cells do not count."""
        if len(self.distinct) == len(self.texts):
            return True
        blanks = list(filterfalse(str.strip, self.distinct))
        filled = len(self.texts) - sum(map(self.texts.count, blanks))
        return len(self.distinct) - len(blanks) == filled


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    title: str
    """Empty if the column has no header."""
    cells: Cells
    role: Role = Role.IGNORE
    grounds: tuple[Evidence, ...] = (evidence.NONE,)
    """What gave it the role, and then whatever agreed."""
    rivals: tuple[Role, ...] = ()
    """The other roles that something spoke for."""
    about: str | None = None
    """The one school that it is for, if its header or its sheet names one."""
    number: int | None = None
    """Its place in a series of choices or of priority classes."""
    time: str | None = None
    """The one time of a timetable that it is for."""
    shifts: Sequence[int] = ()
    """How much further right each cell stood, if blocks of columns were put below each other."""

    @property
    def chosen(self) -> bool:
        """Whether the role is beyond guessing, since the user or the exporting product gave it."""
        return self.grounds[0].basis in (Basis.USER, Basis.PRODUCT)

    @property
    def is_confirmed(self) -> bool:
        return any(each.confirms for each in self.grounds)

    def read_as(self, role: Role, why: Evidence = evidence.NONE, **details: Any) -> Column:
        """A role that was chosen stays. One that is displaced becomes a rival."""
        if self.chosen and why.basis is not Basis.USER:
            return replace(self, **details)
        if role == self.role and self.is_confirmed and not why.confirms:
            return replace(self, **details)
        rivals = tuple(r for r in (*self.rivals, self.role) if r not in (role, Role.IGNORE))
        return replace(self, role=role, grounds=(why,), rivals=rivals, **details)

    @property
    def header(self) -> str:
        return self.title or self.position

    @cached_property
    def position(self) -> Message:
        return say("tables.position", "column {letters}", letters=column_letters(self.index))

    @cached_property
    def meaning(self) -> Header:
        return understand(self.title)

    @property
    def subject(self) -> str:
        """The type, the school or the student that the column is about."""
        detail = self.meaning.detail
        return self.about or cells.name(detail if isinstance(detail, str) else self.header)

    @property
    def is_no_wish(self) -> bool:
        """Whether it would name schools for another reason, as "Avoid" and "Last year" do."""
        return self.suggests("refusal", "background")

    def suggests(self, *hints: str) -> bool:
        return suggests(self.title, *hints)


@dataclass(frozen=True, eq=False)
class Table:
    origin: Origin
    line: int
    """Of its header, or else of its first row."""
    lines: Sequence[int]
    columns: tuple[Column, ...]
    role: Holds = Holds.UNKNOWN
    grounds: Evidence = evidence.NONE
    reading: str | None = None
    """For a matrix: ``ranks``, ``scores`` or ``choices``."""
    zero: str | None = None
    times: str | None = None
    """The option of that name."""
    names: Sequence[str] = ()
    """The student, school or supervisor of each row, once the roster is drawn up."""
    sheet: str = ""
    """The label of the sheet that it stands on, by which the option ``rows`` goes."""
    kept: Collection[int] = ()
    """The lines that the user has said are like the others."""

    @property
    def label(self) -> str:
        return self.origin.label

    @property
    def is_chosen(self) -> bool:
        return self.grounds.basis is Basis.USER

    def holding(self, role: Holds, why: Evidence) -> Table:
        if self.is_chosen and role == self.role:
            return self
        return replace(self, role=role, grounds=why if role else evidence.NONE)

    @cached_property
    def has_header(self) -> bool:
        return any(column.title for column in self.columns)

    @property
    def choices(self) -> list[Column]:
        return self.having(Role.CHOICE, Role.TIE)

    @property
    def is_timed(self) -> bool:
        """Whether it has the students' preferences for each of several times."""
        if self.role == Holds.APPLICATIONS:
            return bool(self.having(Role.SESSIONS))
        return any(column.time for column in self.having(Role.CHOICE, Role.TIE, Role.MATRIX))

    @property
    def gives_preferences(self) -> bool:
        if self.role == Holds.STUDENTS:
            return bool(self.choices)
        return self.role in (Holds.APPLICATIONS, Holds.PREFERENCE_MATRIX, Holds.STUDENT_LISTS)

    def having(self, *roles: Role) -> list[Column]:
        found = [column for role in {*roles} for column in self._by_role.get(role, ())]
        return sorted(found, key=lambda column: column.index)

    @cached_property
    def _by_role(self) -> dict[Role, list[Column]]:
        found = defaultdict(list)
        for column in self.columns:
            found[column.role].append(column)
        return found

    def headed_as(self, *kinds: str) -> list[Column]:
        """The columns that the user has not set, whose headers are of these kinds."""
        found = [column for kind in {*kinds} for column in self._by_header.get(kind, ())]
        return sorted(found, key=lambda column: column.index)

    @cached_property
    def _by_header(self) -> dict[str, list[Column]]:
        found = defaultdict(list)
        for column in (column for column in self.columns if not column.chosen):
            found[column.meaning.kind].append(column)
        return found

    def unused(self) -> list[Column]:
        return [c for c in self.columns if c.role == Role.IGNORE and not c.chosen]

    def undecided(self) -> list[Column]:
        """The unused columns whose headers leave open what they are."""
        return [c for c in self.unused() if c.meaning.kind not in (*KEYS, "time")]

    @cached_property
    def stamps(self) -> list[Column]:
        """When each row was sent in, if the table is a form's."""
        found = (
            c
            for c in self.unused()
            if c.cells.are_stamps or (c.suggests("time") and c.cells.mostly(dates.is_serial))
        )
        return [c for c in self.columns if c.meaning.kind == "time"] or list(found)

    def with_columns(self, columns: Iterable[Column]) -> Table:
        new = {column.index: column for column in columns}
        if not new:
            return self
        return replace(self, columns=tuple(new.get(c.index, c) for c in self.columns))

    def with_role(self, role: Role, columns: Iterable[Column], why: Evidence) -> Table:
        return self.with_columns(column.read_as(role, why) for column in columns)

    def ignoring(self, columns: Iterable[Column]) -> Table:
        return self.with_role(Role.IGNORE, columns, evidence.NONE)

    def without(self, rows: Collection[int]) -> Table:
        if not rows:
            return self
        kept = sorted(set(range(len(self.lines))).difference(rows))
        columns = tuple(
            replace(
                column,
                cells=Cells(picked(column.cells.texts, kept)),
                shifts=[column.shifts[k] for k in kept] if column.shifts else (),
            )
            for column in self.columns
        )
        names = picked(self.names, kept) if self.names else ()
        return replace(self, lines=[self.lines[k] for k in kept], columns=columns, names=names)

    def place(self, row: int | None = None, column: Column | None = None) -> Location:
        """Of a row, or else of the header."""
        line = self.line if row is None else self.lines[row]
        shift = column.shifts[row] if column and column.shifts and row is not None else 0
        return self.origin.place(line, column.index + shift if column else None)

    def place_of(self, text: str, column: Column) -> Location:
        return self.place(column.cells.texts.index(text), column)

    def example(self, column: Column, text: str, role: Role) -> tuple[str | Location, str]:
        """The student or school of the first row with some cell, and the cell, to quote them."""
        row = column.cells.texts.index(text)
        name = " ".join(cells.name(key.cells.texts[row]) for key in self.having(role))
        return name or self.place(row), cells.name(text)

    def address(self, column: Column) -> str:
        """What the option ``columns`` calls it."""
        is_alone = self._headers[column.header] == 1
        return f"{self.label}:{column.header if is_alone else column.position}"

    @cached_property
    def _headers(self) -> Counter[str]:
        return Counter(column.header for column in self.columns)

    def answer(self, column: Column, role: Role, meaning: Message | None = None) -> Answer:
        """That a column has some role."""
        if meaning is None and column.cells.sample:
            meaning = say(
                "tables.answer.column-as-in",
                "{header:quoted}, as in {cell:quoted}",
                header=column.header,
                cell=column.cells.sample[0],
            )
        meaning = meaning or say("tables.answer.column", "{header:quoted}", header=column.header)
        return Answer(meaning, Setting("columns", self.address(column), role.value))

    def ask_about(
        self, column: Column, message: Message, meanings: Mapping[Role, Message]
    ) -> Question:
        """Which role a column has, the likeliest first. It can always be left unused."""
        offered = {**meanings, Role.IGNORE: meanings.get(Role.IGNORE, _NOT_USED)}
        answers = (self.answer(column, role, meaning) for role, meaning in offered.items())
        return either(self.place(None, column), message, answers)

    def ask_role(self, message: Message, *roles: Holds) -> Question:
        meanings = {
            role.value: say("tables.answer.holds", "It holds {what}", what=role.meaning)
            for role in roles
        }
        return ask(self.place(), message, "roles", self.label, meanings | {"ignore": _NOT_USED})

    def ask_rows(self, first: int, last: int, message: Message, *roles: str) -> Question:
        """What some rows are. They can always be left out, or read like the others."""
        lines = "-".join(map(str, dict.fromkeys([self.lines[first], self.lines[last]])))
        meanings = {role: ROW_ROLES[role] for role in (*roles, "ignore", "keep")}
        return ask(self.place(first), message, "rows", f"{self.sheet}:{lines}", meanings)

    def note(self, message: Message) -> Message:
        """Headed by the table's name."""
        return message.about(verbatim(self.label)).at(self.place())
