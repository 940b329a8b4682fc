"""A schedule seen from the definitions: what makes it infeasible, and who could object to it.

It starts from the bundles alone, and shares only the catalogue with the solver.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from itertools import combinations
from typing import NamedTuple

from picc_core.basics.messages import Message
from picc_core.schedules.catalogue import Bundle, Catalogue, Move, changed, mask_of
from picc_core.wording import schedules as wording


class Objection(NamedTuple):
    """A gain for which the session has a free seat, or else a ``holder`` of lower priority."""

    move: Move
    holder: int | None


class Audit:
    """With ``protects_published``, nobody can claim a published seat, or leave a published session
    short of its minimum."""

    def __init__(
        self, catalogue: Catalogue, bundles: Sequence[Bundle], protects_published: bool
    ) -> None:
        self.catalogue, self.bundles, self.protects_published = (
            catalogue,
            list(bundles),
            protects_published,
        )
        self.holder_tier = catalogue.holder_tier if protects_published else catalogue.tier
        self.holders: list[set[int]] = [set() for _ in catalogue.capacity]
        for student, bundle in enumerate(bundles):
            for session in bundle:
                for pool in catalogue.pools(student, session):
                    self.holders[pool].add(student)
        self.closed = {
            session
            for session, least in enumerate(catalogue.minimum)
            if least and not self.holders[session] and session not in catalogue.kept_open
        }
        self._weakest: dict[int, tuple[int, int]] = {}

    def faults(self) -> Iterator[Message]:
        """All that makes the schedule infeasible. Nothing else may be asked until there is none."""
        catalogue = self.catalogue
        for student in sorted(range(len(self.bundles)), key=catalogue.students.__getitem__):
            yield from self._own_faults(student)
        for number, session in enumerate(catalogue.sessions):
            size, least = len(self.holders[number]), catalogue.minimum[number]
            if size > catalogue.capacity[number]:
                yield wording.overfull(session, size, catalogue.capacity[number])
            for name, pool in catalogue.quota_pools.get(number, {}).items():
                if (count := len(self.holders[pool])) > catalogue.capacity[pool]:
                    yield wording.over_quota(session, name, count, catalogue.capacity[pool])
            if 0 < size < least and number not in catalogue.kept_open:
                yield wording.below_minimum(session, size, least)

    def _own_faults(self, student: int) -> Iterator[Message]:
        catalogue, bundle = self.catalogue, self.bundles[student]
        name, sessions = catalogue.students[student], catalogue.sessions
        for session in bundle:
            if session not in catalogue.ranks[student]:
                school = sessions[session].school
                if school in catalogue.market.students[name]:
                    yield wording.barred(name, school)
                else:
                    yield wording.unlisted(name, school)
        if len(bundle) > catalogue.wanted[student]:
            yield wording.too_many(name, len(bundle), catalogue.wanted[student])
        for one, other in combinations(bundle, 2):
            if catalogue.alternatives(sessions[one].school) >> other & 1:
                yield wording.one_course(name, sessions[one], sessions[other])
            elif catalogue.conflicts[one] >> other & 1:
                yield wording.clash(name, sessions[one], sessions[other])
        if catalogue.fixed[student] and not catalogue.fixed[student] & mask_of(bundle):
            yield wording.not_at_fixed(name, catalogue.market.fixed[name])

    def moves(self, student: int, bundle: Bundle, only_gains: bool = False) -> Iterator[Move]:
        """The moves by which a student with this bundle would lose nothing."""
        catalogue, ranks = self.catalogue, self.catalogue.ranks[student]
        has_gap = len(bundle) < catalogue.wanted[student]
        least_gain = 1 if only_gains else 0
        worst = max(map(ranks.__getitem__, bundle), default=0) - least_gain
        for session, rank in ranks.items():
            if rank > worst and not has_gap:
                break
            if session in bundle or session in self.closed:
                continue
            conflicts = catalogue.conflicts[session]
            in_the_way = [own for own in bundle if conflicts >> own & 1]
            if has_gap and not in_the_way:
                yield Move(student, None, session)
            if len(in_the_way) < 2:
                for own in in_the_way or bundle:
                    if rank + least_gain <= ranks[own]:
                        yield Move(student, own, session)

    def is_gain(self, move: Move) -> bool:
        student, leaving, taking = move
        ranks = self.catalogue.ranks[student]
        return leaving is None or (taking is not None and ranks[taking] < ranks[leaving])

    def objections(self, students: Iterable[int]) -> Iterator[Objection]:
        """One for each of these students who has any, for the best session that they can claim."""
        for student in students:
            for move in self.moves(student, self.bundles[student], only_gains=True):
                if objection := self.objection(move):
                    yield objection
                    break

    def objection(self, gain: Move) -> Objection | None:
        student, leaving, session = gain
        catalogue = self.catalogue
        assert session is not None
        if (
            self.protects_published
            and leaving in catalogue.must_stay_open
            and not self.may_shrink(leaving)
        ):
            return None
        for pool in catalogue.pools(student, session):
            if not self.has_room(pool):
                if not self.holders[pool]:
                    return None
                tier, holder = self._weakest_holder(pool)
                return Objection(gain, holder) if catalogue.tier(student, session) < tier else None
        return Objection(gain, None)

    def has_room(self, pool: int) -> bool:
        return len(self.holders[pool]) < self.catalogue.capacity[pool]

    def may_shrink(self, session: int, by: int = 1) -> bool:
        """Whether the session would still have its minimum, or need not."""
        catalogue = self.catalogue
        is_exempt = catalogue.sessions[session].school in catalogue.market.keep_open
        return is_exempt or len(self.holders[session]) - by >= catalogue.minimum[session]

    def make(self, moves: Iterable[Move]) -> None:
        pools = self.catalogue.pools
        for student, leaving, taking in moves:
            before = self.bundles[student]
            after = self.bundles[student] = changed(before, leaving, taking)
            for session in {*before, *after}:
                for pool in pools(student, session):
                    self._weakest.pop(pool, None)
                    if session in after:
                        self.holders[pool].add(student)
                    else:
                        self.holders[pool].remove(student)

    def _weakest_holder(self, pool: int) -> tuple[int, int]:
        if pool not in self._weakest:
            session, holders = self.catalogue.session_of[pool], self.holders[pool]
            self._weakest[pool] = max((self.holder_tier(i, session), i) for i in holders)
        return self._weakest[pool]


def audited(catalogue: Catalogue, bundles: Sequence[Bundle]) -> Audit:
    """Published seats are protected only in a second round that would not be stable otherwise."""
    plain = Audit(catalogue, bundles, protects_published=False)
    if not catalogue.is_second_round or any(plain.faults()):
        return plain
    return Audit(catalogue, bundles, True) if any(plain.objections(range(len(bundles)))) else plain
