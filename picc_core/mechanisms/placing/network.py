"""A market in numbers, for the flow: students who choose among nested limits."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from picc_core.audit.limits import limits_of
from picc_core.market.model import Market, Matching, list_ranks, rank
from picc_core.mechanisms.placing.flow import Flow
from picc_core.rules.engine.priority import PriorityRule

_PROMISED = -1
"""The class of a student at the school that they were promised."""


class Network:
    """Students come in the given order. The nodes are the schools by name, groups, and quotas.

    A *seat* is the innermost node that a student counts towards, or the sink for no school.
    ``stated`` is the market before its reduction, whose ranks count closed and barred schools too.
    """

    def __init__(self, market: Market, order: Sequence[str], stated: Market | None = None) -> None:
        self.market, self.stated = market, stated or market
        self.students = order
        self.schools = sorted(market.schools)
        self.number = {school: k for k, school in enumerate(self.schools)}
        self._limits = limits = limits_of(market)
        # Limits puts the groups first, which would change how ties between flows are broken.
        nodes = dict.fromkeys([*(limits.at[s] for s in self.schools), *range(limits.outside + 1)])
        self._node = {limit: node for node, limit in enumerate(nodes)}
        self.sink = limits.outside
        self.parents = [self._node[limits.parents[limit]] for limit in nodes if limit != self.sink]
        self.capacities = [limits.capacities[limit] for limit in nodes if limit != self.sink]
        self.chains = [list(self._chain(node)) for node in range(self.sink)]
        """Each node, and those around it."""
        self.minimum = [market.minimum.get(school, 0) for school in self.schools]
        self.lists = [list(self._choices(student)) for student in order]
        """Each student's schools that can take them: the seat, its rank, and their class."""
        self.owed = [student in self.stated.promised for student in order]
        """Who must be placed, even if the school that they were promised is closed."""
        longest = max(map(len, market.students.values()), default=0)
        longest = max([longest, *(each[-1][1] + 1 for each in self.lists if each)])
        # A chain that places one more student passes each node once at most.
        self.unplaced_cost = (longest + 1) * (self.sink + 1)

    def _chain(self, node: int) -> Iterator[int]:
        while node != self.sink:
            yield node
            node = self.parents[node]

    def _choices(self, student: str) -> Iterator[tuple[int, int, int]]:
        market, prefs = self.market, self.market.students[student]
        ranks = list_ranks(market, student)
        if prefs != self.stated.students[student] and student not in self.stated.fixed:
            ranks = [rank(self.stated, student, school) for school in prefs]
        for school, own in zip(prefs, ranks, strict=True):
            rule = market.schools[school]
            if market.promised.get(student) == school:
                yield self._seat(student, school), own, _PROMISED
            elif rule.capacity != 0 and rule.is_eligible(student):
                tier = rule.priority.tier(student) if isinstance(rule, PriorityRule) else 0
                yield self._seat(student, school), own, tier or 0

    def _seat(self, student: str, school: str | None) -> int:
        return self.sink if school is None else self._node[self._limits.chain(student, school)[0]]

    def school_of(self, seat: int) -> int:
        return min(self.chains[seat])

    def has_priorities(self) -> bool:
        """Whether a school, or a group of them, puts any two applicants in different classes."""
        tiers: dict[int, int] = {}
        for choices in self.lists:
            for seat, _, tier in choices:
                if tier >= 0 and tiers.setdefault(self.chains[seat][-1], tier) != tier:
                    return True
        return False

    def applicants(self) -> list[list[tuple[int, int, int]]]:
        """Those for each seat, best first: their class, their number, and its rank."""
        queues: list[list[tuple[int, int, int]]] = [[] for _ in range(self.sink)]
        for student, choices in enumerate(self.lists):
            for seat, own, tier in choices:
                queues[seat].append((tier, student, own))
        return list(map(sorted, queues))

    def ranks(self) -> list[dict[int, int]]:
        """What each seat costs each student."""
        nowhere = {self.sink: self.unplaced_cost}
        return [{seat: own for seat, own, _ in each} | nowhere for each in self.lists]

    def flow(self) -> Flow:
        return Flow(self.parents, self.capacities, len(self.students))

    def most_placed(self) -> int:
        """The size of a largest matching within the hard limits, stable or not."""
        flow = self.flow()
        for student, choices in enumerate(self.lists):
            flow.allow(student, {**{seat: 0 for seat, _, _ in choices}, self.sink: 1})
        flow.solve()
        return len(self.students) - len(flow.members[self.sink])

    def seats(self, matching: Matching) -> list[int]:
        return [self._seat(student, matching[student]) for student in self.students]

    def matching(self, seats: Sequence[int]) -> dict[str, str | None]:
        """Its students are in the market's order."""
        names = {seat: self.schools[self.school_of(seat)] for seat in {*seats} - {self.sink}}
        found = dict(zip(self.students, map(names.get, seats), strict=True))
        return {student: found[student] for student in self.market.students}
