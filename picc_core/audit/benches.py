"""What a better stable matching may change at a school with reserves or other targets by type.

Such a school seats each holder on a *bench*, which is one of its lines, and scores how many each
bench has. While a student waits, the school is full, and no holder is worth less on their bench
than that student would be on theirs. This bounds who may sit where, and how many.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from math import inf

from picc_core.audit.admission import PricedAdmissions
from picc_core.rules.base import Rule
from picc_core.rules.edcr import Edcr
from picc_core.rules.engine.reserve_flow import OPEN
from picc_core.rules.engine.reserves import ReserveRule
from picc_core.rules.engine.seated import Bonuses, Line
from picc_core.rules.soft_bounds import SoftBounds

Margin = Callable[[Line, int], float]
"""What the score gains when a bench that has so many gets one more. It never rises."""


def margin_of(rule: Rule) -> Margin | None:
    """``None`` for a rule without benches."""
    if isinstance(rule, SoftBounds | Edcr):
        return lambda kind, count: sum(rule.margin(group, count) for group in kind)
    if isinstance(rule, ReserveRule):
        seats, worth = rule.reserved_seats(), rule.priority.last + 1
        return lambda line, count: 0 if line == OPEN else worth if count < seats[line] else -inf
    return None


class Benches:
    """One school. The bounds hold in every stable matching that nobody likes less."""

    def __init__(self, office: PricedAdmissions, margin: Margin) -> None:
        self.margin = margin
        self.fronts: Mapping[Line, int] = {}
        """The least cost in each line of those who are sure to wait."""
        seating = office.rule.seating(office.held)
        self.bench_of = {holder: seating.place_of(holder) for holder in office.held}
        self.counts = dict(Counter(self.bench_of.values()))
        self._movable = [
            (bench, office.costs[i])
            for i, bench in self.bench_of.items()
            if len(office.costs[i]) > 1
        ]
        self.shifts: list[tuple[Line, Line, int]] = []
        """From which bench to which a holder may move, and at what cost."""
        self._sheltered: dict[Line, int] = {}
        """The highest cost among those who are sure to stay, and have just this one reserve."""
        self._seats = office.rule.capacity or 0
        self._least: dict[Line, int] = {}
        self._most: dict[Line, int] = {}
        self._worst: dict[Line, int] = {}
        """The highest cost among those who are sure to stay on each bench."""
        self._staying: dict[Line, int] = {}
        self._bars: dict[Line, float] = {}
        self.growing: dict[Line, float] = {}
        """For each bench that may grow, the most that its worst holder would then be worth."""

    def note_staying(self, costs: Bonuses) -> None:
        for line, cost in costs.items() if len(costs) == 1 else ():
            self._staying[line] = self._staying.get(line, 0) + 1
            self._worst[line] = max(cost, self._worst.get(line, cost))
        for line, cost in costs.items() if len(costs) == 2 else ():
            if line != OPEN:
                self._sheltered[line] = max(cost, self._sheltered.get(line, cost))

    def open_to(self, costs: Bonuses) -> Bonuses:
        """The benches on which a student with these costs may sit, and what they count as there.

        One who could fill a reserve but sits elsewhere leaves its holders without its shelter.
        """
        found = {}
        for bench, own in costs.items():
            cost = max(own, *(self._sheltered.get(k, own) if k != bench else own for k in costs))
            if cost <= self._bar(bench):
                found[bench] = cost
        return found

    def bar(self, bench: Line, line: Line, cost: int) -> float:
        """The most that a holder of a bench may cost, while one of this cost waits in a line."""
        if line == bench:
            return cost
        worth = self.margin(bench, max(self._least.get(bench, 0), 1) - 1)
        return worth - self.margin(line, self._most.get(line, self._seats)) + cost

    def _bar(self, bench: Line) -> float:
        if bench not in self._bars:
            bars = (self.bar(bench, *front) for front in self.fronts.items())
            self._bars[bench] = min(bars, default=inf)
        return self._bars[bench]

    def _rival(self, bench: Line) -> float:
        """The least that the best who waits for another bench would be worth."""
        worths = (
            self.margin(line, self._most.get(line, self._seats)) - cost
            for line, cost in self.fronts.items()
            if line != bench
        )
        return max(worths, default=-inf)

    def tighten(self, fronts: Mapping[Line, int], entrants: Iterable[Bonuses]) -> None:
        """Work out the bounds again, given the costs of all who may still come."""
        self.fronts, self._bars = fronts, {}
        shifts = {(at, *way) for at, costs in self._movable for way in self.open_to(costs).items()}
        self.shifts = sorted(shift for shift in shifts if shift[0] != shift[1])
        cheapest: dict[Line, int] = {}
        ways = [way for costs in entrants for way in self.open_to(costs).items()]
        for line, cost in ways + [shift[1:] for shift in self.shifts]:
            cheapest[line] = min(cost, cheapest.get(line, cost))
        self.growing = {}
        for bench in self.counts | dict(self.fronts) | cheapest:
            count = most = self.counts.get(bench, 0)
            if bench in cheapest:
                worst, rival = (
                    max(cheapest[bench], self._worst.get(bench, -inf)),
                    self._rival(bench),
                )
                ceiling = self._most.get(bench, self._seats)
                while most < ceiling and -inf < self.margin(bench, most) - worst >= rival:
                    most += 1
                if most > count:
                    self.growing[bench] = self.margin(bench, count) - worst
            self._most[bench] = most
        for bench, least in self.counts.items() if fronts else ():
            floor = max(self._least.get(bench, 0), self._staying.get(bench, 0))
            gain = max((w for other, w in self.growing.items() if other != bench), default=-inf)
            while least > floor and self._may_yield(bench, least, gain, fronts.get(bench, inf)):
                least -= 1
            self._least[bench] = least
        self._bars = {}

    def _weakest(self, bench: Line) -> float:
        """The most that the weakest holder of any other bench can be worth."""
        worths = (
            self.margin(other, max(self._least.get(other, 0), self._staying[other]) - 1) - cost
            for other, cost in self._worst.items()
            if other != bench
        )
        return min(worths, default=inf)

    def _may_yield(self, bench: Line, count: int, gain: float, cost: float) -> bool:
        """Whether a bench of so many may lose one for a gain elsewhere, while someone waits."""
        return -inf < min(gain, self._weakest(bench)) >= self.margin(bench, count - 1) - cost

    def may_trade(self, grower: Line, bench: Line, cost: float) -> bool:
        """Whether one bench may grow and another shrink, while one of this cost waits for that."""
        gain = self.growing[grower]
        return grower != bench and self._may_yield(bench, self.counts[bench], gain, cost)

    def trades(self) -> list[tuple[Line, Line]]:
        """Each bench that may grow, with each that may shrink for it, while someone waits."""
        return [
            (grower, bench)
            for bench, count in self.counts.items()
            if self._least[bench] < count
            for grower in self.growing
            if self.may_trade(grower, bench, self.fronts.get(bench, inf))
        ]

    def keep_to(self, trades: list[tuple[Line, Line]]) -> bool:
        """Allow no other trades than these, and say whether that is news."""
        before = dict(self._least), dict(self._most)
        growing, shrinking = {each for each, _ in trades}, {each for _, each in trades}
        self._most |= {b: self.counts.get(b, 0) for b in self._most.keys() - growing}
        self._least |= {b: self.counts[b] for b in self._least.keys() - shrinking}
        return before != (self._least, self._most)
