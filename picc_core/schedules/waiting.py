"""Who waits for which session, and letting in all who have a claim."""

from __future__ import annotations

from collections import deque
from collections.abc import Callable, Iterable
from random import Random

from picc_core.schedules.catalogue import Bundle, changed, mask_of, members
from picc_core.schedules.seating import Seating


class Waiting:
    """A student *waits* for a session if a move to it would be a gain.

    They have a *claim* if it also has room for them, or a holder of lower priority. A schedule
    without claims is stable. Call ``update`` for each student whose bundle has changed.
    """

    def __init__(self, seating: Seating, students: Iterable[int] | None = None) -> None:
        self.seating, self.catalogue = seating, seating.catalogue
        self._wishes = [0] * len(seating.bundles)
        self._seen = list(seating.bundles)
        self._queues: list[dict[int, set[int]]] = [{} for _ in self.catalogue.sessions]
        """For each session, the waiting students by their innermost pool."""
        self._best_waiting: dict[int, int | None] = {}
        self._worst_holder: dict[int, tuple[int, int]] = {}
        self._unsettled: deque[int] = deque()
        self._is_unsettled: set[int] = set()
        for student in range(len(seating.bundles)) if students is None else students:
            self.update(student)

    def wishes(self, student: int, bundle: Bundle) -> int:
        """The mask of the sessions that the student would wait for, with this bundle."""
        catalogue, ranks = self.catalogue, self.catalogue.ranks[student]
        wishes = 0
        if len(bundle) < catalogue.wanted[student]:
            wishes = catalogue.options[student] & ~catalogue.blocked_by(bundle)
        for own in bundle:
            better = 0
            for session, rank in ranks.items():
                if rank >= ranks[own]:
                    break
                better |= 1 << session
            wishes |= better & ~catalogue.blocked_by(s for s in bundle if s != own)
        return wishes

    def update(self, student: int) -> None:
        bundle, pools = self.seating.bundles[student], self.catalogue.pools
        wishes = self.wishes(student, bundle)
        for session in members(wishes ^ self._wishes[student]):
            pool = pools(student, session)[0]
            self._queues[session].setdefault(pool, set()).symmetric_difference_update([student])
            self._best_waiting.pop(pool, None)
        touched = mask_of((*bundle, *self._seen[student]))
        for session in members(touched):
            for pool in pools(student, session):
                self._worst_holder.pop(pool, None)
        # In a second round, a wish that they had before may have been held back by a minimum.
        fresh = wishes if self.catalogue.must_stay_open else wishes & ~self._wishes[student]
        self._unsettle(members(touched | fresh))
        self._wishes[student], self._seen[student] = wishes, bundle

    def count(self, session: int) -> int:
        return sum(map(len, self._queues[session].values()))

    def is_outranked(self, student: int, session: int) -> bool:
        """Whether someone of the same types and a higher priority waits for the session."""
        pool = self.catalogue.pools(student, session)[0]
        best = self._best_tier(session, pool)
        return best is not None and best < self.catalogue.tier(student, session)

    def would_outrank(self, student: int, bundle: Bundle) -> bool:
        """Whether, with this bundle, the student would newly have a claim against some holder."""
        for session in members(self.wishes(student, bundle) & ~self._wishes[student]):
            pool = self.seating.full_pool(student, session)
            if pool is not None and self._outranks(student, pool):
                return True
        return False

    def _outranks(self, student: int, pool: int) -> bool:
        """Whether the student outranks a holder, even one whose published seat protects them."""
        if not self.catalogue.is_second_round:
            return self.displaced(student, pool) is not None
        session, tier = self.catalogue.session_of[pool], self.catalogue.tier
        return any(tier(student, session) < tier(i, session) for i in self.seating.holders[pool])

    def displaced(self, student: int, pool: int) -> int | None:
        """The holder who would have to give way to the student in a full pool, if any."""
        if not self.seating.holders[pool]:
            return None
        session = self.catalogue.session_of[pool]
        if pool not in self._worst_holder:
            holder_tier = self.catalogue.holder_tier
            holders = self.seating.holders[pool]
            self._worst_holder[pool] = max((holder_tier(i, session), i) for i in holders)
        tier, holder = self._worst_holder[pool]
        return holder if tier > self.catalogue.tier(student, session) else None

    def has_claim(self, student: int, session: int, by_priority: bool = True) -> bool:
        pool = self.seating.full_pool(student, session)
        return pool is None or (by_priority and self.displaced(student, pool) is not None)

    def admit(self, student: int, session: int, leaving: int | None) -> int | None:
        """Grant a claim. Returns the holder who lost their seat to it, if one did."""
        seating = self.seating
        pool = seating.full_pool(student, session)
        loser = None if pool is None else self.displaced(student, pool)
        if loser is not None:
            seating.give(loser, changed(seating.bundles[loser], session, None))
        seating.give(student, changed(seating.bundles[student], leaving, session))
        moved = {student} if loser is None else {student, *seating.restore(loser)}
        for each in sorted(moved):
            self.update(each)
        return loser

    def settle(
        self,
        most_moves: int | None,
        by_priority: bool = True,
        rng: Random | None = None,
        tick: Callable[[], None] = lambda: None,
    ) -> bool:
        """Grant claims until there are none, and say whether that came within so many moves.

        Claims by priority can go round in circles. With ``rng`` they are taken in a random order.
        """
        moves = 0
        while self._unsettled:
            if rng:
                self._unsettled.rotate(int(rng.random() * len(self._unsettled)))
            session = self._unsettled.popleft()
            self._is_unsettled.remove(session)
            if claim := self._first_claim(session, by_priority, rng):
                if moves == most_moves:
                    self._unsettle([session])
                    return False
                moves += 1
                tick()
                student, leaving = claim
                self.admit(student, session, leaving)
                self._unsettle(self._released(session))
        return True

    def take_as_settled(self) -> None:
        """Forget the sessions left to look at, after going back to a schedule without claims."""
        self._unsettled.clear()
        self._is_unsettled.clear()

    def _unsettle(self, sessions: Iterable[int]) -> None:
        for session in sessions:
            if session not in self._is_unsettled:
                self._is_unsettled.add(session)
                self._unsettled.append(session)

    def _released(self, session: int) -> Iterable[int]:
        """The wishes of those whom a published session's minimum held back until just now."""
        holders = self.seating.holders[session]
        wishes = 0
        is_just_above = len(holders) == self.catalogue.minimum[session] + 1
        if is_just_above and session in self.catalogue.must_stay_open:
            for holder in holders:
                wishes |= self._wishes[holder]
        return members(wishes)

    def _best_tier(self, session: int, pool: int) -> int | None:
        if pool not in self._best_waiting:
            tiers = (self.catalogue.tier(i, session) for i in self._queues[session].get(pool, ()))
            self._best_waiting[pool] = min(tiers, default=None)
        return self._best_waiting[pool]

    def _first_claim(
        self, session: int, by_priority: bool, rng: Random | None
    ) -> tuple[int, int | None] | None:
        """The claimant who is first by priority and lottery, and the seat that they would leave."""
        catalogue = self.catalogue
        claimants: list[int] = []
        by_priority = by_priority and catalogue.has_priorities
        for pool, queue in self._queues[session].items():
            if not queue:
                continue
            full = self.seating.full_pool(next(iter(queue)), session)
            if full is None:
                claimants += queue
            elif by_priority and self._may_yield(full, self._best_tier(session, pool)):
                claimants += (i for i in queue if self.displaced(i, full) is not None)
        for student in sorted(claimants, key=lambda i: (catalogue.tier(i, session), i)):
            if ways := self._ways_in(student, session):
                return student, ways[int(rng.random() * len(ways)) if rng else 0]
        return None

    def _may_yield(self, pool: int, tier: int | None) -> bool:
        """False if the pool is known to have no holder below this tier, which saves a search."""
        worst = self._worst_holder.get(pool)
        return worst is None or (tier is not None and worst[0] > tier)

    def _ways_in(self, student: int, session: int) -> list[int | None]:
        """What the student could give up for a session that they wait for, the best way first."""
        catalogue, bundle = self.catalogue, self.seating.bundles[student]
        ranks = catalogue.ranks[student]
        in_the_way = [own for own in bundle if catalogue.conflicts[own] >> session & 1]
        if not in_the_way and len(bundle) < catalogue.wanted[student]:
            return [None]
        worse = [own for own in in_the_way or bundle if ranks[own] > ranks[session]]
        worse.sort(key=ranks.__getitem__, reverse=True)
        return [own for own in worse if not self.seating.is_pinned(own)]
