"""The heaviest seating of students whom each seat values differently."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import NamedTuple

from picc_core.basics.arithmetic import common_denominator
from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.seated import (
    Bonuses,
    InfeasibleError,
    Line,
    Lines,
    SeatedRule,
    Seating,
    Shortlist,
)
from picc_core.rules.engine.shortlists import SeatingShortlist
from picc_core.wording.faults import Fault

Moves = list[dict[int, tuple[int, str]]]
"""``moves[p][t]``: the most that is gained by moving a holder from place p to t, and by whom."""


class Seats(NamedTuple):
    """Identical seats. A student without a weight is not eligible for them."""

    number: int
    weights: Mapping[str, Fraction]


@dataclass(frozen=True)
class WeightedSeatsRule(SeatedRule):
    """Each entry of ``seats`` is one line and one place, and a cost is a negated weight."""

    seats: tuple[Seats, ...]
    capacity: int | None = None

    @cached_property
    def _scale(self) -> int:
        return common_denominator(w for each in self.seats for w in each.weights.values()) or 1

    @cached_property
    def weights(self) -> dict[str, dict[int, int]]:
        weights: dict[str, dict[int, int]] = {}
        scale = self._scale
        for place, seats in enumerate(self.seats):
            if not seats.number:
                continue
            for student, w in seats.weights.items():
                weights.setdefault(student, {})[place] = w.numerator * scale // w.denominator
        return weights

    @cached_property
    def span(self) -> int:
        return 1 + 2 * sum(abs(w) for own in self.weights.values() for w in own.values())

    def value(self, students: Iterable[str]) -> Fraction | None:
        scaled = super().value(students)
        return None if scaled is None else Fraction(scaled, self._scale)

    def lines(self, students: Collection[str]) -> Lines:
        lines: Lines = {}
        for student in students:
            for place, weight in self.weights.get(student, {}).items():
                lines.setdefault(place, {})[student] = -weight
        return lines

    def arrange(self, holders: Collection[str]) -> Seating:
        seating = _BestSeating(self)
        for student in sorted(holders):
            seating.add(student)
        return seating

    def shortlist(self, lottery: Lottery) -> Shortlist:
        return _AssignmentShortlist(self, lottery)


class _BestSeating(Seating):
    """A heaviest seating, repaired by one longest path between places after each change."""

    def __init__(self, rule: WeightedSeatsRule) -> None:
        self.rule = rule
        self.places = {place: {} for place in range(len(rule.seats))}
        self.place: dict[str, int] = {}
        self.shifted = {}
        self.moves: Moves = [{} for _ in rule.seats]

    def value(self) -> int:
        return -sum(sum(seated.values()) for seated in self.places.values())

    def place_of(self, holder: str) -> int:
        return self.place[holder]

    def free(self) -> list[int]:
        return [p for p, seats in enumerate(self.rule.seats) if len(self.places[p]) < seats.number]

    def add(self, student: str) -> None:
        gains, came_from = longest_paths(self.moves, self.rule.weights.get(student, {}))
        end = max((p for p in self.free() if p in gains), key=gains.__getitem__, default=None)
        if end is None:
            raise InfeasibleError(Fault("unseated", name=student))
        self._put(student, self._shift(end, came_from))

    def remove(self, holder: str) -> None:
        place = self.place[holder]
        self._take(holder)
        self._shift(place, self.shifts()[1])

    def shifts(self) -> tuple[dict[int, int], dict[int, int]]:
        """The best way to use a seat of each place that falls free, by moving holders alone."""
        return longest_paths(self.moves, dict.fromkeys(self.places, 0))

    def _shift(self, end: int, came_from: Mapping[int, int]) -> int:
        """Move holders along the path to ``end``, and return the place where it starts."""
        while end in came_from:
            source = came_from[end]
            mover = self.moves[source][end][1]
            self._take(mover)
            self._put(mover, end)
            self.shifted[mover] = None
            end = source
        return end

    def _put(self, student: str, place: int) -> None:
        self.place[student] = place
        self.places[place][student] = -self.rule.weights[student][place]
        self._learn_moves(student, place)

    def _take(self, student: str) -> None:
        place = self.place.pop(student)
        del self.places[place][student]
        if any(mover == student for _, mover in self.moves[place].values()):
            self.moves[place] = {}
            for holder in self.places[place]:
                self._learn_moves(holder, place)

    def _learn_moves(self, student: str, place: int) -> None:
        moves, cost = self.moves[place], self.places[place][student]
        for target, weight in self.rule.weights[student].items():
            if target != place and (target not in moves or weight + cost > moves[target][0]):
                moves[target] = weight + cost, student

    def state(self) -> Hashable:
        moves = (tuple((target, gain) for target, (gain, _) in each.items()) for each in self.moves)
        return len(self.place) == self.rule.capacity, tuple(self.free()), *moves

    def openings(self, lines: Iterable[Line]) -> Bonuses:
        if len(self.place) == self.rule.capacity:
            return {}
        return self._towards(dict.fromkeys(self.free(), 0), lines)

    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        nobody = self.shifts()[0][place]
        # The newcomer's path ends in the leaver's seat, or in a free one while holders move up.
        ends = {place: 0, **dict.fromkeys(self.free(), nobody)}
        return self._towards(ends, lines), nobody

    def _towards(self, ends: Mapping[int, int], lines: Iterable[Line]) -> Bonuses:
        backwards: Moves = [{} for _ in self.moves]
        for source, moves in enumerate(self.moves):
            for target, move in moves.items():
                backwards[target][source] = move
        gains = longest_paths(backwards, ends)[0]
        return {line: gains[line] for line in lines if line in gains}


class _AssignmentShortlist(SeatingShortlist):
    """One search from the newcomer prices every swap, where the seating would need one for each."""

    rule: WeightedSeatsRule
    seating: _BestSeating
    refills: dict[int, int]

    def gains(self, student: str) -> tuple[int | None, list[tuple[Line, int]]]:
        seating = self.seating
        gains = longest_paths(seating.moves, self.rule.weights.get(student, {}))[0]
        spare = max((gains[p] for p in seating.free() if p in gains), default=None)
        swaps = [(place, gains[place]) for place in self.worst if place in gains]
        if spare is not None:
            swaps += [(place, spare + self.refills[place]) for place in self.worst]
        return None if len(seating.place) == self.rule.capacity else spare, swaps

    def reseated(self) -> None:
        super().reseated()
        self.refills = self.seating.shifts()[0]


def longest_paths(moves: Moves, start: Mapping[int, int]) -> tuple[dict[int, int], dict[int, int]]:
    """Bellman-Ford: the best gain at each place, and the place before it on that path.

    It ends because a heaviest seating has no cycle of moves with a positive gain.
    """
    gains, came_from = dict(start), {}
    pending = dict.fromkeys(start)
    while pending:
        sources, pending = pending, {}
        for source in sources:
            for target, (gain, _) in moves[source].items():
                gain += gains[source]
                if target not in gains or gain > gains[target]:
                    gains[target], came_from[target], pending[target] = gain, source, None
    return gains, came_from
