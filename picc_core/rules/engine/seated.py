"""The fast layer: rules whose best sets are found by single additions and swaps.

Every rule here maximizes an M♮-concave utility with integer values. Two ideas let the algorithms
ignore all but a few students:

* Waiting students stand in *lines*, each at a *cost*. Within a line, cheaper is always better.
* Holders sit in *places*, each at a cost too. Holders in one place have the same successors.

A ``Seating`` prices each move as a *bonus* that depends on the line and the place alone. The
utility changes by that bonus, less the newcomer's cost, plus the leaver's.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Hashable, Iterable, Mapping
from fractions import Fraction
from functools import cached_property
from typing import Any, Protocol

from picc_core.basics.lottery import Lottery
from picc_core.basics.names import as_name
from picc_core.rules.base import Guarantee, Objection, Review, ValuedRule
from picc_core.wording.faults import Fault

Costs = dict[str, int]
Line = Any
"""Whatever a rule uses to name a line or a place."""
Lines = dict[Line, Costs]
Bonuses = dict[Line, int]
Keys = dict[Line, list[int]]
"""Lines as their students' keys under a lottery, in any order."""


class InfeasibleError(Exception):
    """The school cannot hold these students."""

    def __init__(self, fault: Fault) -> None:
        super().__init__(fault)
        self.fault = fault


class Shortlist(Protocol):
    """One school during deferred acceptance, with its ties broken by a lottery."""

    def admit(self, applicants: list[str]) -> list[str]:
        """Consider new applicants beside those held, and return everyone now rejected."""

    def holders(self) -> list[str]:
        """The students held so far."""

    def waiting(self) -> Keys:
        """The lines that the rejected students form."""


class Seating(ABC):
    """A feasible set of holders, arranged as well as the rule allows."""

    places: Lines
    shifted: dict[str, None]
    """Holders who have changed place to suit others, since a caller last emptied this."""

    def occupied(self) -> list[tuple[Line, Costs]]:
        """Each place that has holders, with their costs."""
        return [(place, seated) for place, seated in self.places.items() if seated]

    def swaps(self, lines: Collection[Line]) -> Bonuses:
        """The bonus from each line for the best swap, with the leaver's cost added."""
        best: Bonuses = {}
        for place, seated in self.occupied():
            worst = max(seated.values())
            for line, bonus in self.replacements(place, lines)[0].items():
                best[line] = max(bonus + worst, best.get(line, bonus + worst))
        return best

    @abstractmethod
    def value(self) -> int:
        """The utility of the holders."""

    @abstractmethod
    def place_of(self, holder: str) -> Line:
        """Where a holder sits at present."""

    @abstractmethod
    def add(self, student: str) -> None:
        """Seat a student who fits."""

    @abstractmethod
    def remove(self, holder: str) -> None:
        """Let a holder go."""

    @abstractmethod
    def state(self) -> Hashable:
        """All that the bonuses depend on, so that they can be remembered by it."""

    @abstractmethod
    def openings(self, lines: Iterable[Line]) -> Bonuses:
        """The bonus for adding a student, for each line from which one fits."""

    @abstractmethod
    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        """The bonuses for replacing a holder of ``place``: from each line, and by nobody."""


class SeatedRule(ValuedRule):
    """A rule that is PI and LAD by construction, and never enumerates subsets.

    ``span``, ``lines``, ``arrange`` and ``shortlist`` are the *seating interface*.
    """

    @property
    def pi(self) -> Guarantee:
        return "construction"

    @property
    def lad(self) -> Guarantee:
        return "construction"

    @property
    @abstractmethod
    def span(self) -> int:
        """More than the utility can lose by one addition or one swap."""

    @abstractmethod
    def lines(self, students: Collection[str]) -> Lines:
        """The lines that these students form. Unacceptable students stand in none."""

    @abstractmethod
    def arrange(self, holders: Collection[str]) -> Seating:
        """Seat holders who are within capacity, or raise ``InfeasibleError``."""

    @abstractmethod
    def shortlist(self, lottery: Lottery) -> Shortlist:
        """An empty school, ready for deferred acceptance."""

    def costs_of(self, student: str) -> Bonuses:
        """A student's cost in each line that they stand in."""
        return {line: costs[student] for line, costs in self.lines([student]).items() if costs}

    def is_eligible(self, student: str) -> bool:
        return bool(self._empty.openings(self.costs_of(student)))

    @cached_property
    def _empty(self) -> Seating:
        return self.seating(())

    def keys(self, students: Collection[str], lottery: Lottery) -> Keys:
        return {line: lottery.keys(c, c.values()) for line, c in self.lines(students).items()}

    def seating(self, holders: Collection[str]) -> Seating:
        if self.capacity is not None and len(holders) > self.capacity:
            raise InfeasibleError(Fault("capacity", self.capacity, held=len(holders)))
        return self.arrange(holders)

    def value(self, students: Iterable[str]) -> int | Fraction | None:
        try:
            return self.seating(frozenset(map(as_name, students))).value()
        except InfeasibleError:
            return None

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        chosen, offered = frozenset(map(as_name, chosen)), frozenset(map(as_name, offered))
        return chosen <= offered and self.review(chosen, offered - chosen).objection is None

    def review(self, holders: Collection[str], waiting: Collection[str]) -> Review:
        try:
            seating = self.seating(holders)
        except InfeasibleError as error:
            return Review(Objection(fault=error.fault))
        fronts = {line: _cheapest(costs) for line, costs in self.lines(waiting).items() if costs}
        gain, newcomers = _best(seating.openings(fronts), fronts, 0)
        if gain > 0:
            return Review(Objection(admit=min(newcomers)))
        objections, exchanges = [], []
        for place, seated in seating.occupied():
            bonuses, nobody = seating.replacements(place, fronts)
            gain, successors = _best(bonuses, fronts, nobody)
            worst = max(seated.values())
            if gain + worst > 0:
                drop = min(j for j, cost in seated.items() if cost == worst)
                admit = min(successors) if gain > nobody else None
                objections.append((-gain - worst, drop, admit))
            exchanges.append((seated, successors))
        if objections:
            _, drop, admit = min(objections)
            return Review(Objection(admit, drop))
        return Review(None, min(newcomers, default=None), exchanges)

    def blockers(self, holders: Collection[str], waiting: Collection[str]) -> list[str]:
        """As in the base class, for feasible holders of whom the school would drop none."""
        seating, lines = self.seating(holders), self.lines(waiting)
        cutoffs = [*seating.openings(lines).items(), *seating.swaps(lines).items()]
        return list(
            {i for line, cutoff in cutoffs for i, cost in lines[line].items() if cost < cutoff}
        )

    def rivals(self, holders: Collection[str], student: str) -> list[str]:
        """As in the base class, for holders whom the school may keep when ``student`` applies."""
        seating = self.seating(holders)
        fronts = {line: _cheapest(costs) for line, costs in self.lines([student]).items() if costs}
        rivals = []
        for place, seated in seating.occupied():
            bonuses, nobody = seating.replacements(place, fronts)
            gain, successors = _best(bonuses, fronts, nobody)
            rivals += [j for j, cost in seated.items() if successors and gain + cost == 0]
        return rivals


def require_acceptable(holders: Collection[str], lines: Lines) -> None:
    """Raise unless every holder stands in one of the lines."""
    if strangers := set(holders).difference(*lines.values()):
        raise InfeasibleError(Fault("ineligible", name=min(strangers)))


def _cheapest(costs: Costs) -> tuple[int, list[str]]:
    least = min(costs.values())
    return least, [student for student, cost in costs.items() if cost == least]


def _best(
    bonuses: Bonuses, fronts: Mapping[Line, tuple[int, list[str]]], nobody: int
) -> tuple[int, list[str]]:
    """The gain of the best move, and the students who make it. Taking nobody gains ``nobody``."""
    gains = {line: bonus - fronts[line][0] for line, bonus in bonuses.items()}
    best = max([nobody, *gains.values()])
    return best, [i for line, gain in gains.items() if gain == best for i in fronts[line][1]]
