"""A schedule while it is being made, and what it costs."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from itertools import accumulate

from picc_core.schedules.catalogue import Bundle, Catalogue, changed

RANK = 4
"""The cost of one step down a list. A seat that a session lacks for its minimum costs 1, so it
decides only between moves that the students like equally."""


class Seating:
    """Who holds what. ``cost`` orders schedules as the goal most-placed does, lowest first."""

    def __init__(self, catalogue: Catalogue, closed: Iterable[int] = ()) -> None:
        self.catalogue = catalogue
        self.bundles: list[Bundle] = [()] * len(catalogue.students)
        self.floors = list(self.bundles)
        """In a second round, a feasible schedule that nobody may fall below."""
        self.holders: list[set[int]] = [set() for _ in catalogue.capacity]
        self.closed = frozenset(closed)
        self.capacity = [0 if p in self.closed else n for p, n in enumerate(catalogue.capacity)]
        self.seat_costs = _seat_costs(catalogue)
        """What a student's first seat costs, their second, and so on. All are negative."""
        self.size_costs = [0, *accumulate(self.seat_costs)]
        self.cost = 0
        self.journal: dict[int, Bundle] = {}
        """What each student had before, of those who have changed since it was cleared."""

    def give(self, student: int, bundle: Bundle) -> None:
        """Replace a student's bundle, whether or not there is room."""
        old, minimum, pools = self.bundles[student], self.catalogue.minimum, self.catalogue.pools
        self.journal.setdefault(student, old)
        self.bundles[student] = bundle
        self.cost += self.cost_of(student, bundle) - self.cost_of(student, old)
        for session in old:
            if session not in bundle:
                if len(self.holders[session]) <= minimum[session]:
                    self.cost += 1
                for pool in pools(student, session):
                    self.holders[pool].remove(student)
        for session in bundle:
            if session not in old:
                if len(self.holders[session]) < minimum[session]:
                    self.cost -= 1
                for pool in pools(student, session):
                    self.holders[pool].add(student)

    def give_all(self, bundles: Mapping[int, Bundle]) -> None:
        for student, bundle in list(bundles.items()):
            self.give(student, bundle)

    def cost_of(self, student: int, bundle: Bundle) -> int:
        ranks = self.catalogue.ranks[student]
        return self.size_costs[len(bundle)] + RANK * sum(map(ranks.__getitem__, bundle))

    def rank_sum(self) -> int:
        pairs = zip(self.catalogue.ranks, self.bundles, strict=True)
        return sum(ranks[session] for ranks, bundle in pairs for session in bundle)

    def full_pool(self, student: int, session: int) -> int | None:
        """The innermost pool that has no room for the student, if there is one."""
        for pool in self.catalogue.pools(student, session):
            if len(self.holders[pool]) >= self.capacity[pool]:
                return pool
        return None

    def is_overfull(self, student: int) -> bool:
        """Whether one of the student's pools has more holders than seats."""
        return any(
            len(self.holders[pool]) > self.capacity[pool]
            for session in self.bundles[student]
            for pool in self.catalogue.pools(student, session)
        )

    def is_pinned(self, session: int) -> bool:
        """Whether a published session would fall below its minimum if someone left."""
        catalogue = self.catalogue
        if session not in catalogue.must_stay_open:
            return False
        return len(self.holders[session]) <= catalogue.minimum[session]

    def short_sessions(self) -> list[int]:
        """Those that have some students, but too few, and are not kept open."""
        return [
            session
            for session, least in enumerate(self.catalogue.minimum)
            if 0 < len(self.holders[session]) < least and session not in self.catalogue.kept_open
        ]

    def is_below_floor(self, student: int) -> bool:
        return not self.catalogue.is_no_worse(student, self.bundles[student], self.floors[student])

    def restore(self, student: int) -> set[int]:
        """Put a student who fell below their floor back on it. Those who had taken its seats lose
        them, and may be put back in turn. Returns all whose bundles have changed."""
        changing, waiting = {student}, [student]
        while waiting:
            student = waiting.pop()
            if not self.is_below_floor(student):
                continue
            self.give(student, ())
            for session in self.floors[student]:
                if (pool := self.full_pool(student, session)) is not None:
                    takers = (i for i in self.holders[pool] if session not in self.floors[i])
                    loser = max(takers, key=lambda i: (self.catalogue.tier(i, session), i))
                    self.give(loser, changed(self.bundles[loser], session, None))
                    changing.add(loser)
                    waiting.append(loser)
            self.give(student, self.floors[student])
        return changing

    def close(self, session: int) -> None:
        for student in list(self.holders[session]):
            self.give(student, changed(self.bundles[student], session, None))
        self.closed |= {session}
        self.capacity[session] = 0

    def with_closed(self, closed: Iterable[int]) -> Seating:
        """A copy in which just these sessions are closed. Their holders lose those seats."""
        other = Seating(self.catalogue, closed)
        other.floors = self.floors
        for student, bundle in enumerate(self.bundles):
            other.give(student, tuple(s for s in bundle if s not in other.closed))
        return other


def _seat_costs(catalogue: Catalogue) -> list[int]:
    """Each aim outweighs all that follow: seats, students with any seat, evenness, ranks.

    A seat costs one step more than the student's last, so an even spread is the cheapest.
    """
    seats, most = sum(catalogue.wanted), max(catalogue.wanted, default=1)
    longest = max(map(len, catalogue.market.students.values()), default=0)
    step = RANK * (longest + 2) * (seats + 1)
    first = step * most * (seats + 1)
    seat = first * (len(catalogue.students) + 2)
    return [-seat - first, *(-seat + step * held for held in range(1, most))]
