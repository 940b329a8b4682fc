"""A table, and what has been understood of it. Each step of reading returns a new one."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse, islice

from picc_core.basics.location import Location
from picc_core.basics.names import quoted
from picc_core.formats.questions import Answer, Question, Setting, ask
from picc_core.formats.tables.base import cells, dates, name_lists
from picc_core.formats.tables.base.headers import KEYS, ROLES, Header, understand
from picc_core.formats.tables.base.sheet import Origin, column_letters, picked
from picc_core.formats.tables.base.words import suggests

TABLE_ROLES = {
    "students": "students, one in each row",
    "schools": "schools, one in each row",
    "applications": "applications, one in each row",
    "priorities": "priorities, one in each row",
    "preference-matrix": "a matrix of the students' preferences",
    "priority-matrix": "a matrix of the schools' priorities",
    "student-lists": "students, one in each column",
    "school-lists": "schools' priorities, one in each column",
    "supervisors": "supervisors, one in each row",
    "ignore": "not used",
}
_SAMPLE = 60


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
        spread = dict.fromkeys(self.texts[:: len(self.texts) // 500 + 1])
        found = list(islice(filterfalse(cells.is_padding, spread), _SAMPLE))
        return found or list(islice(filterfalse(cells.is_padding, self.distinct), _SAMPLE))

    def mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(map(bool, map(test, self.sample))) >= max(len(self.sample), 1)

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
        return self.are_numbers and all(key.isdigit() and len(key) < 6 for key in keys)

    @cached_property
    def are_dates(self) -> bool:
        return self.mostly(dates.is_date)

    @cached_property
    def are_addresses(self) -> bool:
        return self.mostly(cells.is_address)

    @cached_property
    def separators(self) -> str:
        return name_lists.separators(self.distinct)

    @cached_property
    def never_repeat(self) -> bool:
        blanks = [text for text in self.distinct if not text.strip()]
        return len(self.distinct) - len(blanks) == len(self.texts) - sum(
            map(self.texts.count, blanks)
        )


@dataclass(frozen=True, eq=False)
class Column:
    index: int
    title: str
    """Empty if the column has no header."""
    cells: Cells
    role: str = "ignore"
    chosen: bool = False
    """Whether the role is beyond guessing, since the user or the exporting product gave it."""
    about: str | None = None
    """The one school that it is for, if its header or its sheet names one."""
    number: int | None = None
    """Its place in a series of choices or of priority classes."""
    shifts: Sequence[int] = ()
    """How much further right each cell stood, if blocks of columns were put below each other."""

    @property
    def header(self) -> str:
        return self.title or self.position

    @property
    def position(self) -> str:
        return f"column {column_letters(self.index)}"

    @property
    def meaning(self) -> Header:
        return understand(self.title)

    @property
    def subject(self) -> str:
        """The type, the school or the student that the column is about."""
        detail = self.meaning.detail
        return self.about or cells.name(detail if isinstance(detail, str) else self.header)

    def suggests(self, *hints: str) -> bool:
        return suggests(self.title, *hints)


@dataclass(frozen=True, eq=False)
class Table:
    origin: Origin
    line: int
    """Of its header, or else of its first row."""
    lines: Sequence[int]
    columns: tuple[Column, ...]
    role: str = ""
    is_chosen: bool = False
    """Whether the user set the role."""
    reading: str | None = None
    """For a matrix: ``ranks``, ``scores`` or ``choices``."""
    zero: str | None = None
    names: Sequence[str] = ()
    """The student, school or supervisor of each row, once the roster is drawn up."""

    @property
    def label(self) -> str:
        return self.origin.label

    @property
    def has_header(self) -> bool:
        return any(column.title for column in self.columns)

    @property
    def choices(self) -> list[Column]:
        return self.having("choice", "tie")

    @property
    def gives_preferences(self) -> bool:
        if self.role == "students":
            return bool(self.choices)
        return self.role in ("applications", "preference-matrix", "student-lists")

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def meaning(self, *kinds: str) -> list[Column]:
        """The columns that the user has not set, whose headers are of these kinds."""
        return [c for c in self.columns if not c.chosen and c.meaning.kind in kinds]

    def unused(self) -> list[Column]:
        return [c for c in self.columns if c.role == "ignore" and not c.chosen]

    def open(self) -> list[Column]:
        """The unused columns whose headers leave open what they are."""
        return [c for c in self.unused() if c.meaning.kind not in (*KEYS, "time")]

    def times(self) -> list[Column]:
        """When each row was sent in, if the table is a form's."""
        stamps = (
            c
            for c in self.unused()
            if c.cells.mostly(dates.has_time)
            or (c.suggests("time") and c.cells.mostly(dates.is_serial))
        )
        return [c for c in self.columns if c.meaning.kind == "time"] or list(stamps)

    def with_columns(self, columns: Iterable[Column]) -> Table:
        new = {column.index: column for column in columns}
        return replace(self, columns=tuple(new.get(c.index, c) for c in self.columns))

    def with_role(self, role: str, columns: Iterable[Column]) -> Table:
        """A role that was chosen stays."""
        return self.with_columns(replace(c, role=role) for c in columns if not c.chosen)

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

    def address(self, column: Column) -> str:
        """What the option ``columns`` calls it."""
        is_alone = sum(each.header == column.header for each in self.columns) == 1
        return f"{self.label}:{column.header if is_alone else column.position}"

    def answer(self, column: Column, role: str, meaning: str | None = None) -> Answer:
        """That a column has some role."""
        example = f", as in {quoted(column.cells.sample[0])}" if column.cells.sample else ""
        meaning = meaning or quoted(column.header) + example
        return Answer(meaning, Setting("columns", self.address(column), role))

    def ask_about(self, column: Column, message: str, meanings: Mapping[str, str]) -> Question:
        """Which role a column has. It can always be left unused."""
        offered = {**meanings, "ignore": meanings.get("ignore", ROLES["ignore"].capitalize())}
        return ask(self.place(None, column), message, "columns", self.address(column), offered)

    def ask_role(self, message: str, *roles: str) -> Question:
        meanings = {role: TABLE_ROLES[role].capitalize() for role in (*roles, "ignore")}
        return ask(self.place(), message, "roles", self.label, meanings)
