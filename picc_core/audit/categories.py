"""What a better stable matching may change at a school with reserves or other targets by type.

Such a school seats each holder in a *category*, which is one of its lines, and scores how many each
category has. While a student waits, the school is full, and no holder is worth less in their
category than that student would be in theirs. This bounds who may sit where, and how many.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Mapping
from math import inf

from picc_core.audit.admission import PricedOffice
from picc_core.rules.base import Rule
from picc_core.rules.edcr import Edcr
from picc_core.rules.engine.reserves import OPEN, ReserveRule
from picc_core.rules.engine.seated import Bonuses, Line
from picc_core.rules.soft_bounds import SoftBounds

Margin = Callable[[Line, int], float]
"""What the score gains when a category that has so many gets one more. It never rises."""


def margin_of(rule: Rule) -> Margin | None:
    """``None`` for a rule without categories."""
    if isinstance(rule, SoftBounds | Edcr):
        return lambda kind, count: sum(rule.margin(group, count) for group in kind)
    if isinstance(rule, ReserveRule):
        seats, worth = rule.reserved_seats(), rule.priority.last + 1
        return lambda line, count: 0 if line == OPEN else worth if count < seats[line] else -inf
    return None


class CategoryBounds:
    """One school. The bounds hold in every stable matching that nobody likes less."""

    def __init__(self, office: PricedOffice, margin: Margin) -> None:
        self.margin = margin
        self.fronts: Mapping[Line, int] = {}
        """The least cost in each line of those who are sure to wait."""
        seating = office.rule.seating(office.held)
        self.category_of = {holder: seating.place_of(holder) for holder in office.held}
        self.counts = dict(Counter(self.category_of.values()))
        self._movable = [
            (category, office.costs[i])
            for i, category in self.category_of.items()
            if len(office.costs[i]) > 1
        ]
        self.shifts: list[tuple[Line, Line, int]] = []
        """From which category to which a holder may move, and at what cost."""
        self._worst_reserved: dict[Line, int] = {}
        """The highest cost among those who are sure to stay, and have just this one reserve."""
        self._seats = office.rule.capacity or 0
        self._least: dict[Line, int] = {}
        self._most: dict[Line, int] = {}
        self._worst: dict[Line, int] = {}
        """The highest cost among those who are sure to stay on each category."""
        self._staying: dict[Line, int] = {}
        self._cutoffs: dict[Line, float] = {}
        self.growing: dict[Line, float] = {}
        """For each category that may grow, the most that its worst holder would then be worth."""

    def note_staying(self, costs: Bonuses) -> None:
        for line, cost in costs.items() if len(costs) == 1 else ():
            self._staying[line] = self._staying.get(line, 0) + 1
            self._worst[line] = max(cost, self._worst.get(line, cost))
        for line, cost in costs.items() if len(costs) == 2 else ():
            if line != OPEN:
                self._worst_reserved[line] = max(cost, self._worst_reserved.get(line, cost))

    def open_to(self, costs: Bonuses) -> Bonuses:
        """The categories on which a student with these costs may sit, and what they count as there.

        One who could fill a reserve but sits elsewhere leaves its holders without its shelter.
        """
        found = {}
        for category, own in costs.items():
            cost = max(
                own, *(self._worst_reserved.get(k, own) if k != category else own for k in costs)
            )
            if cost <= self._cutoff(category):
                found[category] = cost
        return found

    def cutoff(self, category: Line, line: Line, cost: int) -> float:
        """The most that a holder of a category may cost, while one of this cost waits in a line."""
        if line == category:
            return cost
        worth = self.margin(category, max(self._least.get(category, 0), 1) - 1)
        return worth - self.margin(line, self._most.get(line, self._seats)) + cost

    def _cutoff(self, category: Line) -> float:
        if category not in self._cutoffs:
            cutoffs = (self.cutoff(category, *front) for front in self.fronts.items())
            self._cutoffs[category] = min(cutoffs, default=inf)
        return self._cutoffs[category]

    def _rival(self, category: Line) -> float:
        """The least that the best who waits for another category would be worth."""
        worths = (
            self.margin(line, self._most.get(line, self._seats)) - cost
            for line, cost in self.fronts.items()
            if line != category
        )
        return max(worths, default=-inf)

    def tighten(self, fronts: Mapping[Line, int], entrants: Iterable[Bonuses]) -> None:
        """Work out the bounds again, given the costs of all who may still come."""
        self.fronts, self._cutoffs = fronts, {}
        shifts = {(at, *way) for at, costs in self._movable for way in self.open_to(costs).items()}
        self.shifts = sorted(shift for shift in shifts if shift[0] != shift[1])
        cheapest: dict[Line, int] = {}
        ways = [way for costs in entrants for way in self.open_to(costs).items()]
        for line, cost in ways + [shift[1:] for shift in self.shifts]:
            cheapest[line] = min(cost, cheapest.get(line, cost))
        self.growing = {}
        for category in self.counts | dict(self.fronts) | cheapest:
            count = most = self.counts.get(category, 0)
            if category in cheapest:
                worst, rival = (
                    max(cheapest[category], self._worst.get(category, -inf)),
                    self._rival(category),
                )
                ceiling = self._most.get(category, self._seats)
                while most < ceiling and -inf < self.margin(category, most) - worst >= rival:
                    most += 1
                if most > count:
                    self.growing[category] = self.margin(category, count) - worst
            self._most[category] = most
        for category, least in self.counts.items() if fronts else ():
            floor = max(self._least.get(category, 0), self._staying.get(category, 0))
            gain = max((w for other, w in self.growing.items() if other != category), default=-inf)
            while least > floor and self._may_yield(
                category, least, gain, fronts.get(category, inf)
            ):
                least -= 1
            self._least[category] = least
        self._cutoffs = {}

    def _weakest(self, category: Line) -> float:
        """The most that the weakest holder of any other category can be worth."""
        worths = (
            self.margin(other, max(self._least.get(other, 0), self._staying[other]) - 1) - cost
            for other, cost in self._worst.items()
            if other != category
        )
        return min(worths, default=inf)

    def _may_yield(self, category: Line, count: int, gain: float, cost: float) -> bool:
        """Whether a category of so many may lose one for a gain elsewhere, while someone waits."""
        return -inf < min(gain, self._weakest(category)) >= self.margin(category, count - 1) - cost

    def may_trade(self, grower: Line, category: Line, cost: float) -> bool:
        """Whether one category may grow and another shrink, for which one of this cost waits."""
        gain = self.growing[grower]
        return grower != category and self._may_yield(category, self.counts[category], gain, cost)

    def trades(self) -> list[tuple[Line, Line]]:
        """Each category that may grow, with each that may shrink for it, while someone waits."""
        return [
            (grower, category)
            for category, count in self.counts.items()
            if self._least[category] < count
            for grower in self.growing
            if self.may_trade(grower, category, self.fronts.get(category, inf))
        ]

    def keep_to(self, trades: list[tuple[Line, Line]]) -> bool:
        """Allow no other trades than these, and say whether that is news."""
        before = dict(self._least), dict(self._most)
        growing, shrinking = {each for each, _ in trades}, {each for _, each in trades}
        self._most |= {b: self.counts.get(b, 0) for b in self._most.keys() - growing}
        self._least |= {b: self.counts[b] for b in self._least.keys() - shrinking}
        return before != (self._least, self._most)
