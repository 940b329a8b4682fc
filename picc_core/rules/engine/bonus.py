"""A seated rule in which some students cost so little that they are always chosen."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable
from dataclasses import dataclass

from picc_core.basics.lottery import Lottery
from picc_core.rules.base import Students
from picc_core.rules.engine.seated import (
    Bonuses,
    Costs,
    Line,
    Lines,
    SeatedRule,
    Seating,
    Shortlist,
)
from picc_core.rules.engine.shortlists import SeatingShortlist


@dataclass(frozen=True)
class BonusRule(SeatedRule):
    """The bonus changes who is chosen, but never how those chosen are best seated."""

    name = "guaranteed"
    rule: SeatedRule
    owed: Students

    def __post_init__(self) -> None:
        object.__setattr__(self, "capacity", self.rule.capacity)

    @property
    def span(self) -> int:
        return 3 * self.rule.span

    def favoured(self, costs: Costs) -> Costs:
        owed = self.owed.intersection(costs)
        bonus = self.rule.span
        return costs | {student: costs[student] - bonus for student in owed} if owed else costs

    def lines(self, students: Collection[str]) -> Lines:
        return {line: self.favoured(costs) for line, costs in self.rule.lines(students).items()}

    def fills_seats(self, students: Iterable[str]) -> bool:
        return self.rule.fills_seats(students)

    def seating(self, holders: Collection[str]) -> Seating:
        return _BonusSeating(self, self.rule.seating(holders))

    arrange = seating

    def shortlist(self, lottery: Lottery) -> Shortlist:
        return SeatingShortlist(self, lottery)


class _BonusSeating(Seating):
    def __init__(self, rule: BonusRule, plain: Seating) -> None:
        self.rule = rule
        self.plain = plain
        self.places = plain.places
        self.shifted = plain.shifted

    def occupied(self) -> list[tuple[Line, Costs]]:
        return [(place, self.rule.favoured(seated)) for place, seated in self.plain.occupied()]

    def value(self) -> int:
        owed = sum(len(self.rule.owed.intersection(seated)) for seated in self.places.values())
        return self.plain.value() + owed * self.rule.rule.span

    def place_of(self, holder: str) -> Line:
        return self.plain.place_of(holder)

    def add(self, student: str) -> None:
        self.plain.add(student)

    def remove(self, holder: str) -> None:
        self.plain.remove(holder)

    def state(self) -> Hashable:
        return self.plain.state()

    def openings(self, lines: Iterable[Line]) -> Bonuses:
        return self.plain.openings(lines)

    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        return self.plain.replacements(place, lines)
