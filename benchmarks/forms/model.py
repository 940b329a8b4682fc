"""A form: the market that it means, and the tables in which people wrote that down."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date, time
from random import Random
from typing import Any, NamedTuple

from benchmarks.forms.languages import Language

Cell = str | int | float | date | time
Ranking = list[list[str]]
"""Classes of equally good schools, best first."""


class Person(NamedTuple):
    first: str
    last: str
    number: int
    email: str

    @property
    def name(self) -> str:
        return f"{self.first} {self.last}"

    def aliases(self) -> list[str]:
        """Whatever may rightly name this student."""
        turned = [f"{self.last} {self.first}", f"{self.last}, {self.first}"]
        return [self.name, *turned, self.first, self.last, str(self.number), self.email]


@dataclass(eq=False)
class Column:
    header: str
    cells: list[Cell]
    role: str = "ignore"
    """What its author would call it, among the roles that ``load`` takes."""


@dataclass(eq=False)
class Table:
    name: str
    roles: tuple[str, ...]
    columns: list[Column]
    has_header: bool = True
    above: list[list[Cell]] = field(default_factory=list)
    below: list[list[Cell]] = field(default_factory=list)
    between: dict[int, list[list[Cell]]] = field(default_factory=dict)
    """Rows that stand before the row with this number."""

    def having(self, *roles: str) -> list[Column]:
        return [column for column in self.columns if column.role in roles]

    def rows(self) -> list[list[Cell]]:
        header: list[list[Cell]] = [[column.header for column in self.columns]]
        body: list[list[Cell]] = []
        for k, row in enumerate(zip(*(column.cells for column in self.columns), strict=True)):
            body += [*self.between.get(k, []), list(row)]
        return [*self.above, *(header if self.has_header else []), *body, *self.below]


@dataclass
class Form:
    random: Random
    language: Language
    people: list[Person]
    seats: dict[str, int]
    kinds: list[str] = field(default_factory=list)
    """The names of the steps that made it."""
    rankings: dict[Person, Ranking] = field(default_factory=dict)
    minimum: dict[str, int] = field(default_factory=dict)
    priority: dict[str, list[list[Person]]] = field(default_factory=dict)
    merit: list[list[Person]] = field(default_factory=list)
    """The order of a column of marks. It is right to leave it out, and to make it the priority."""
    scale: str = "choices"
    """Whether the cells are ``ranks``, ``scores`` or ``choices``."""
    ratings: dict[str, int | str] = field(default_factory=dict)
    """The rank that each rating word stands for, or ``unacceptable``."""
    gives_seats: bool = False
    product: str = ""
    tables: list[Table] = field(default_factory=list)
    row_owners: list[Person] = field(default_factory=list)
    """Whose each row of the answers is."""
    files: dict[str, bytes] = field(default_factory=dict)

    @property
    def schools(self) -> list[str]:
        return list(self.seats)

    @property
    def answers(self) -> Table:
        return self.tables[0]

    def word(self, meaning: str) -> str:
        """One of the ways to say this in the form's language."""
        return self.random.choice(self.language.words(meaning))

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def truth(self) -> dict[str, Any]:
        """The market that the form means, as ``picc-market/1``."""
        schools: dict[str, dict[str, Any]] = {s: {"capacity": n} for s, n in self.seats.items()}
        for school, least in self.minimum.items():
            schools[school]["minimum"] = least
        for school, classes in self.priority.items():
            schools[school]["priority"] = [[person.name for person in tie] for tie in classes]
        students = {person.name: ranking for person, ranking in self.rankings.items()}
        return {"students": students, "schools": schools}
