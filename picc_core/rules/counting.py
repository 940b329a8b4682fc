"""Rules that score how many holders are in each group, where groups nest or are disjoint.

Students in the same groups are of one *kind*. Each kind is one line and one place.
"""

from __future__ import annotations

from abc import abstractmethod
from collections.abc import Collection, Iterable
from heapq import heappop, heappush, heapreplace
from typing import Any

from picc_core.lottery import Lottery
from picc_core.rules.seated import (
    Bonuses,
    Costs,
    InfeasibleError,
    Intake,
    Line,
    Lines,
    SeatedRule,
    Seating,
    require_acceptable,
)

Kind = frozenset[Any]


class CountingRule(SeatedRule):
    """Utility: ``_worth`` less a cost for each student, plus a concave score for each group."""

    @property
    def _worth(self) -> int:
        return 0

    @abstractmethod
    def _costs(self, students: Collection[str]) -> Costs:
        """The cost of each acceptable student."""

    @abstractmethod
    def _kinds(self, students: Iterable[str]) -> Iterable[Kind]:
        """The kind of each student in turn."""

    @abstractmethod
    def _margin(self, group: Any, count: int) -> int | None:
        """What a group's score gains from one more than ``count``; ``None`` if that is too many."""

    def _excess(self, group: Any) -> str:
        return "holds more students of one group than its rule allows"

    def _screen(self, applicants: list[str], lottery: Lottery) -> tuple[list[int], list[str]]:
        """The keys of the acceptable applicants, best first, and the other applicants."""
        costs = self._costs(applicants)
        keys = sorted(cost * lottery.size + lottery.position[i] for i, cost in costs.items())
        return keys, [i for i in applicants if i not in costs]

    def _lines(self, students: Collection[str]) -> Lines:
        costs = self._costs(students)
        kinds = list(self._kinds(costs))
        lines: Lines = {kind: {} for kind in dict.fromkeys(kinds)}
        for (student, cost), kind in zip(costs.items(), kinds, strict=True):
            lines[kind][student] = cost
        return lines

    def _arrange(self, holders: Collection[str]) -> Seating:
        return _CountingSeating(self, holders)

    def _intake(self, lottery: Lottery) -> Intake:
        return _CountingIntake(self, lottery)


class _Tally:
    """How many holders each group has, and what it is worth to change that by one."""

    def __init__(self, rule: CountingRule) -> None:
        self.rule = rule
        self.size = 0
        self.counts: dict[Any, int] = {}

    def change(self, kind: Kind, by: int) -> None:
        self.size += by
        for group in kind:
            self.counts[group] = self.counts.get(group, 0) + by

    def rise(self, groups: Kind) -> int | None:
        total = 0
        for group in groups:
            margin = self.rule._margin(group, self.counts.get(group, 0))
            if margin is None:
                return None
            total += margin
        return total

    def fall(self, groups: Kind) -> int:
        total = 0
        for group in groups:
            total += self.rule._margin(group, self.counts[group] - 1) or 0
        return total

    def adding(self, kind: Kind) -> int | None:
        rise = None if self.size == self.rule.capacity else self.rise(kind)
        return None if rise is None else rise + self.rule._worth

    def swapping(self, newcomer: Kind, leaver: Kind) -> int | None:
        rise = self.rise(newcomer - leaver)
        return None if rise is None else rise - self.fall(leaver - newcomer)


class _CountingSeating(Seating):
    def __init__(self, rule: CountingRule, holders: Collection[str]) -> None:
        self.rule = rule
        self.places = rule._lines(holders)
        self.tally = _Tally(rule)
        for kind, seated in self.places.items():
            self.tally.change(kind, len(seated))
        if self.tally.size < len(holders):
            require_acceptable(holders, self.places)
        over = [g for g, count in self.tally.counts.items() if rule._margin(g, count - 1) is None]
        if over:
            raise InfeasibleError(min(map(rule._excess, over)))

    def value(self) -> int:
        counts, rule = self.tally.counts, self.rule
        scores = sum(rule._margin(g, k) or 0 for g, count in counts.items() for k in range(count))
        costs = sum(sum(seated.values()) for seated in self.places.values())
        return self.tally.size * rule._worth + scores - costs

    def place_of(self, holder: str) -> Kind:
        return next(iter(self.rule._kinds([holder])))

    def add(self, student: str) -> None:
        kind = self.place_of(student)
        self.places.setdefault(kind, {}).update(self.rule._costs([student]))
        self.tally.change(kind, +1)

    def remove(self, holder: str) -> None:
        kind = self.place_of(holder)
        del self.places[kind][holder]
        self.tally.change(kind, -1)

    def openings(self, lines: Iterable[Line]) -> Bonuses:
        return {kind: bonus for kind in lines if (bonus := self.tally.adding(kind)) is not None}

    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        swapping = self.tally.swapping
        bonuses = {kind: bonus for kind in lines if (bonus := swapping(kind, place)) is not None}
        return bonuses, -self.rule._worth - self.tally.fall(place)


class _CountingIntake:
    """Only the worst holder of each kind can be rejected, so each kind keeps a heap."""

    def __init__(self, rule: CountingRule, lottery: Lottery) -> None:
        self.rule = rule
        self.lottery = lottery
        self.tally = _Tally(rule)
        self.heaps: dict[Kind, list[int]] = {}  # negated keys, so the worst is on top
        # Nobody can pass a student of their own kind who has been rejected.
        self.cutoffs: dict[Kind, int] = {}

    def admit(self, applicants: list[str]) -> list[str]:
        order, size, cutoffs = self.lottery.order, self.lottery.size, self.cutoffs
        keys, rejected = self.rule._screen(applicants, self.lottery)
        students = [order[key % size] for key in keys]
        for key, student, kind in zip(keys, students, self.rule._kinds(students), strict=True):
            if key > cutoffs.get(kind, key):
                rejected.append(student)
            elif (loser := self._consider(key, kind)) is not None:
                rejected.append(order[loser % size])
        return rejected

    def _consider(self, key: int, kind: Kind) -> int | None:
        """Pick the best of adding, refusing and each swap, and return the rejected key."""
        size, tally = self.lottery.size, self.tally
        own = self.heaps.setdefault(kind, [])
        best, loser = max(key, -own[0]) if own else key, kind
        for other, heap in self.heaps.items():
            if heap and heap is not own and (bonus := tally.swapping(kind, other)) is not None:
                score = bonus * size - heap[0]
                if score > best:
                    best, loser = score, other
        bonus = tally.adding(kind)
        # Lottery weights are positive, so a school that does not care takes the student.
        if bonus is not None and (bonus + 1) * size > best:
            heappush(own, -key)
            tally.change(kind, +1)
            return None
        if loser is not kind:
            heappush(own, -key)
            tally.change(kind, +1)
            tally.change(loser, -1)
            key = -heappop(self.heaps[loser])
        elif best != key:
            key = -heapreplace(own, -key)
        self.cutoffs[loser] = key
        return key

    def holders(self) -> list[str]:
        order, size = self.lottery.order, self.lottery.size
        return [order[-key % size] for heap in self.heaps.values() for key in heap]
