"""Rules that score how many holders are in each group, where groups nest or are disjoint.

Students in the same groups are of one *kind*. Each kind is one line and one place.
"""

from __future__ import annotations

from abc import abstractmethod
from collections import defaultdict
from collections.abc import Collection, Hashable, Iterable, Sequence
from functools import partial
from heapq import heappop, heappush, heapreplace
from typing import Any

from picc_core.basics.bulk import Computed
from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.seated import (
    Bonuses,
    InfeasibleError,
    Keys,
    Line,
    Lines,
    SeatedRule,
    Seating,
    Shortlist,
    require_acceptable,
)
from picc_core.wording.faults import Fault

Kind = frozenset[Any]
Screened = tuple[list[int], Sequence[Kind], list[str]]


class CountingRule(SeatedRule):
    """Utility: ``worth`` less a cost for each student, plus a concave score for each group."""

    @property
    def worth(self) -> int:
        """0, or so much that the school never rejects a student who fits."""
        return 0

    @abstractmethod
    def cost(self, student: str) -> int | None:
        """``None`` for a student who is not acceptable."""

    @abstractmethod
    def kind_of(self, student: str) -> Kind:
        """The groups that the student is in."""

    @abstractmethod
    def margin(self, group: Any, count: int) -> int | None:
        """What a group's score gains from one more than ``count``; ``None`` if that is too many."""

    def excess(self, group: Any) -> Fault:
        return Fault("group")

    # A rule may override the next two to look many students up at once.

    def screen(self, applicants: list[str], lottery: Lottery) -> Screened:
        """The keys of the acceptable applicants, best first; their kinds; the other applicants."""
        costs = {i: cost for i in applicants if (cost := self.cost(i)) is not None}
        keys = lottery.keys(costs, costs.values())
        kinds = list(map(self.kind_of, lottery.students(keys)))
        return keys, kinds, [i for i in applicants if i not in costs]

    def lines(self, students: Collection[str]) -> Lines:
        lines: Lines = {}
        for student in students:
            if (cost := self.cost(student)) is not None:
                lines.setdefault(self.kind_of(student), {})[student] = cost
        return lines

    def arrange(self, holders: Collection[str]) -> Seating:
        return _CountingSeating(self, holders)

    def shortlist(self, lottery: Lottery) -> Shortlist:
        return _CountingShortlist(self, lottery)


class _Tally:
    """How many holders each group has, and what it is worth to change that by one."""

    def __init__(self, rule: CountingRule) -> None:
        self.margin = rule.margin
        self.worth = rule.worth
        self.capacity = rule.capacity
        self.size = 0
        self.counts: dict[Any, int] = {}
        # What each group's score gains from one more holder, and loses from one fewer.
        self.rises: dict[Any, int | None] = Computed(partial(rule.margin, count=0))
        self.falls: dict[Any, int] = {}

    def change(self, kind: Kind, by: int) -> None:
        self.size += by
        for group in kind:
            count = self.counts[group] = self.counts.get(group, 0) + by
            self.rises[group] = self.margin(group, count)
            if count:
                self.falls[group] = self.margin(group, count - 1) or 0

    def adding(self, kind: Kind) -> int | None:
        rise = None if self.size == self.capacity else self.swapping(kind, ())
        return None if rise is None else rise + self.worth

    def dropping(self, kind: Kind) -> int:
        return -self.worth - sum(map(self.falls.__getitem__, kind))

    def swapping(self, newcomer: Collection[Any], leaver: Collection[Any]) -> int | None:
        bonus = 0
        for group in newcomer:
            if group not in leaver:
                rise = self.rises[group]
                if rise is None:
                    return None
                bonus += rise
        for group in leaver:
            if group not in newcomer:
                bonus -= self.falls[group]
        return bonus


class _CountingSeating(Seating):
    def __init__(self, rule: CountingRule, holders: Collection[str]) -> None:
        self.rule = rule
        self.places = rule.lines(holders)
        self.shifted = {}
        self.tally = _Tally(rule)
        for kind, seated in self.places.items():
            self.tally.change(kind, len(seated))
        if self.tally.size < len(holders):
            require_acceptable(holders, self.places)
        over = [g for g, count in self.tally.counts.items() if rule.margin(g, count - 1) is None]
        if over:
            raise InfeasibleError(min(map(rule.excess, over)))

    def value(self) -> int:
        counts, rule = self.tally.counts, self.rule
        scores = sum(rule.margin(g, k) or 0 for g, count in counts.items() for k in range(count))
        costs = sum(sum(seated.values()) for seated in self.places.values())
        return self.tally.size * rule.worth + scores - costs

    def place_of(self, holder: str) -> Kind:
        return self.rule.kind_of(holder)

    def add(self, student: str) -> None:
        kind = self.rule.kind_of(student)
        self.places.setdefault(kind, {})[student] = self.rule.cost(student) or 0
        self.tally.change(kind, +1)

    def remove(self, holder: str) -> None:
        kind = self.rule.kind_of(holder)
        del self.places[kind][holder]
        self.tally.change(kind, -1)

    def state(self) -> Hashable:
        tally = self.tally
        return tally.size == tally.capacity, tuple(tally.rises.items()), tuple(tally.falls.items())

    def openings(self, lines: Iterable[Line]) -> Bonuses:
        return {kind: bonus for kind in lines if (bonus := self.tally.adding(kind)) is not None}

    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        swapping = self.tally.swapping
        bonuses = {kind: bonus for kind in lines if (bonus := swapping(kind, place)) is not None}
        return bonuses, self.tally.dropping(place)


class _CountingShortlist:
    """Only the worst holder of each kind can be rejected, so each kind keeps a heap."""

    def __init__(self, rule: CountingRule, lottery: Lottery) -> None:
        self.rule = rule
        self.lottery = lottery
        self.tally = _Tally(rule)
        self.heaps: dict[Kind, list[int]] = {}  # negated keys, so the worst is on top
        # Nobody can pass a student of their own kind who has been rejected.
        self.cutoffs: dict[Kind, int] = {}
        self.rejected: Keys = defaultdict(list)

    def admit(self, applicants: list[str]) -> list[str]:
        cutoffs, waiting, losers = self.cutoffs, self.rejected, []
        keys, kinds, refused = self.rule.screen(applicants, self.lottery)
        for key, kind in zip(keys, kinds, strict=True):
            if key > cutoffs.get(kind, key):
                waiting[kind].append(key)
                losers.append(key)
            elif (loser := self._consider(key, kind)) is not None:
                losers.append(loser)
        return refused + self.lottery.students(losers)

    def _consider(self, key: int, kind: Kind) -> int | None:
        """Pick the best of adding, refusing and each swap, and return the rejected key."""
        size, tally = self.lottery.size, self.tally
        own = self.heaps.setdefault(kind, [])
        adding = tally.adding(kind)
        best = -own[0] if own and key < -own[0] else key  # the worst of the applicant's own kind
        loser = kind
        if adding is None or not tally.worth:  # or else adding beats any swap
            for other, heap in self.heaps.items():
                if heap and heap is not own and (bonus := tally.swapping(kind, other)) is not None:
                    score = bonus * size - heap[0]
                    if score > best:
                        best, loser = score, other
        # Lottery weights are positive, so a school that does not care takes the student.
        if adding is not None and (adding + 1) * size > best:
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
        self.rejected[loser].append(key)
        return key

    def holders(self) -> list[str]:
        return self.lottery.students(-key for heap in self.heaps.values() for key in heap)

    def waiting(self) -> Keys:
        return self.rejected
