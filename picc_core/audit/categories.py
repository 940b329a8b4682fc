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

        def margin(line: Line, count: int) -> float:
            if line == OPEN:
                return 0
            return worth if count < seats[line] else -inf

        return margin
    return None


class CategoryBounds:
    """Bounds on one school that hold in every stable matching that nobody likes less."""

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
        """How few holders each category can have, and how many."""
        self._worst: dict[Line, int] = {}
        """The highest cost among those who are sure to stay in each category."""
        self._staying: dict[Line, int] = {}
        """How many those are."""
        self._cutoffs: dict[Line, float] = {}
        self.growing: dict[Line, float] = {}
        """For each category that may grow, the most that its worst holder would then be worth."""

    def note_staying(self, costs: Bonuses) -> None:
        """Take in a holder who is sure to stay, given their cost in each line."""
        for line, cost in costs.items():
            if len(costs) == 1:
                self._staying[line] = self._staying.get(line, 0) + 1
                self._worst[line] = max(cost, self._worst.get(line, cost))
            elif len(costs) == 2 and line != OPEN:
                self._worst_reserved[line] = max(cost, self._worst_reserved.get(line, cost))

    def open_to(self, costs: Bonuses) -> Bonuses:
        """The categories in which a student with these costs may sit, and their cost there.

        One who sits outside a reserve that they could fill could trade places with its worst
        holder, and so counts as no better than that holder.
        """
        found = {}
        for category, own in costs.items():
            others = (self._worst_reserved.get(line, own) for line in costs if line != category)
            cost = max([own, *others])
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
        shifts = {
            (source, target, cost)
            for source, costs in self._movable
            for target, cost in self.open_to(costs).items()
            if target != source
        }
        self.shifts = sorted(shifts)
        arrivals = [arrival for costs in entrants for arrival in self.open_to(costs).items()]
        arrivals += [(target, cost) for _, target, cost in self.shifts]
        cheapest: dict[Line, int] = {}
        for category, cost in arrivals:
            cheapest[category] = min(cost, cheapest.get(category, cost))
        self.growing = {}
        for category in self.counts | dict(fronts) | cheapest:
            self._tighten_most(category, cheapest.get(category))
        if fronts:
            for category in self.counts:
                self._tighten_least(category)
        self._cutoffs = {}

    def _tighten_most(self, category: Line, cheapest_arrival: int | None) -> None:
        """It can grow while its worst holder is worth as much as anyone who waits elsewhere."""
        count = most = self.counts.get(category, 0)
        if cheapest_arrival is not None:
            worst = max(cheapest_arrival, self._worst.get(category, -inf))
            rival, ceiling = self._rival(category), self._most.get(category, self._seats)
            while most < ceiling:
                worth = self.margin(category, most) - worst
                if worth == -inf or worth < rival:
                    break
                most += 1
            if most > count:
                self.growing[category] = self.margin(category, count) - worst
        self._most[category] = most

    def _tighten_least(self, category: Line) -> None:
        floor = max(self._least.get(category, 0), self._staying.get(category, 0))
        gain = max((w for other, w in self.growing.items() if other != category), default=-inf)
        least, waiting = self.counts[category], self.fronts.get(category, inf)
        while least > floor and self._may_yield(category, least, gain, waiting):
            least -= 1
        self._least[category] = least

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
        elsewhere = min(gain, self._weakest(category))
        return elsewhere > -inf and elsewhere >= self.margin(category, count - 1) - cost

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
        """Allow no other trades than these, and say whether any bound has changed."""
        before = dict(self._least), dict(self._most)
        growing, shrinking = {each for each, _ in trades}, {each for _, each in trades}
        self._most |= {k: self.counts.get(k, 0) for k in self._most.keys() - growing}
        self._least |= {k: self.counts[k] for k in self._least.keys() - shrinking}
        return before != (self._least, self._most)
