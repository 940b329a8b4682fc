"""Improves a schedule by cycles of moves, and by letting one student change several seats."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from functools import partial
from math import inf

from picc_core.schedules.bundles import cheapest_bundle
from picc_core.schedules.catalogue import Bundle, Move, changed, mask_of
from picc_core.schedules.network import Network
from picc_core.schedules.seating import RANK, Seating
from picc_core.schedules.waiting import Waiting

_MOST_PASSES = 6
_PAIRS_TO_A_RANK = 25_000
"""A pass gains about a twentieth of what the one before did, and its time grows faster than the
market. So after one that gained less than a rank for so many pairs of students, only those with
gaps are visited."""
_STUDENTS_TO_A_CHANGE = 400
_MOST_CLAIMS = 12
"""A change that sets off more claims than this is given up."""


class Search:
    """Lowers a seating's cost. Unless students ``may_lose``, each step leaves nobody worse off.

    With ``waiting``, the seating is stable, and a step is kept only if it leads to a stable one.
    Without priorities that needs no watching, since any claim is itself a step.
    """

    def __init__(
        self, seating: Seating, may_lose: bool, waiting: Waiting | None, tick: Callable[[], None]
    ) -> None:
        self.seating, self.catalogue = seating, seating.catalogue
        self.may_lose, self.waiting, self.tick = may_lose, waiting, tick
        self.network = self._network()

    def run(self) -> None:
        seating, wanted = self.seating, self.catalogue.wanted
        students = [student for student, seats in enumerate(wanted) if seats > 1]
        for number in range(_MOST_PASSES):
            before = seating.cost
            if (
                number > 0 and self.waiting
            ):  # moves that priorities ruled out may be possible by now
                self.network = self._network()
            self._cancel_cycles()
            ranks = seating.rank_sum()
            self._rearrange_all(students)
            if seating.cost == before:
                break
            if abs(ranks - seating.rank_sum()) < len(wanted) ** 2 // _PAIRS_TO_A_RANK:
                students = [i for i in students if len(seating.bundles[i]) < wanted[i]]

    def _network(self) -> Network:
        is_limited = self.waiting or (self.may_lose and self.catalogue.is_second_round)
        return Network(self.seating, self.may_lose, self._is_allowed if is_limited else None)

    def _cancel_cycles(self) -> None:
        for moves in self.network.negative_cycles():
            self.tick()
            if not self._attempt({}, moves):
                turns = Counter(move.student for move in moves)
                self.network.discard(max(moves, key=lambda move: turns[move.student]))

    def _rearrange_all(self, students: Sequence[int]) -> None:
        within_reach = None if self.may_lose else self.network.reaching_free_seats()
        # Prices are brought up to date after so many changes, each of which moves them but little.
        batch, changes = 1 + len(self.seating.bundles) // _STUDENTS_TO_A_CHANGE, 0
        for student in students:
            self.tick()
            if self._rearrange(student, within_reach):
                changes += 1
                if changes % batch == 0:
                    self._cancel_cycles()
        self._cancel_cycles()

    def _rearrange(self, student: int, within_reach: set[int] | None) -> bool:
        """Give a student the bundle that the prices favour, and let chains of others make room."""
        catalogue, network, own = self.catalogue, self.network, self.seating.bundles[student]
        ranks = catalogue.ranks[student]
        if within_reach is None:
            costs = {
                s: RANK * r + network.price(network.node(student, s)) for s, r in ranks.items()
            }
        else:
            costs = {
                session: RANK * rank
                for session, rank in ranks.items()
                if session in own or network.node(student, session) in within_reach
            }
        now = self.seating.size_costs[len(own)] + sum(costs[session] for session in own)
        found = cheapest_bundle(
            [(cost, session) for session, cost in costs.items()],
            catalogue.conflicts,
            self.seating.seat_costs[: catalogue.wanted[student]],
            now,
            partial(self._is_allowed, student),
        )
        if found is None:
            return False
        cost, bundle = found
        moves = self._making_room(student, bundle, now - cost if self.may_lose else inf)
        return moves is not None and self._attempt({student: bundle}, moves)

    def _making_room(self, student: int, bundle: Bundle, gain: float) -> list[Move] | None:
        """Chains from each seat that the student takes to one that they leave, within the gain."""
        network, own = self.network, self.seating.bundles[student]
        starts = [network.node(student, session) for session in bundle if session not in own]
        ends = [network.node(student, session) for session in own if session not in bundle]
        starts += [network.outside] * (len(own) - len(bundle))
        ends += [network.outside] * (len(bundle) - len(own))
        moves: list[Move] = []
        for start in starts:
            busy = {student, *(move.student for move in moves)}
            path = network.cheapest_path(start, ends, gain, busy)
            if path is None:
                return None
            end, distance, chain = path
            ends.remove(end)
            gain -= distance
            moves += chain
        return moves

    def _is_allowed(self, student: int, bundle: Bundle) -> bool:
        catalogue, own = self.catalogue, self.seating.bundles[student]
        floor = self.seating.floors[student] if self.may_lose else own
        if floor and not catalogue.is_no_worse(student, bundle, floor):
            return False
        if catalogue.fixed[student] and not catalogue.fixed[student] & mask_of(bundle):
            return False
        if self.waiting is None:
            return True
        if any(self.waiting.is_outranked(student, s) for s in bundle if s not in own):
            return False
        return not self.waiting.would_outrank(student, bundle)

    def _attempt(self, bundles: dict[int, Bundle], moves: Sequence[Move]) -> bool:
        """Give these bundles and make these moves, all together. Undo them unless that helps."""
        seating, conflicts = self.seating, self.catalogue.conflicts
        for student, leaving, taking in moves:
            bundle = bundles.get(student, seating.bundles[student])
            if leaving is not None and leaving not in bundle:
                return False
            if taking is not None and any(
                conflicts[s] >> taking & 1 for s in bundle if s != leaving
            ):
                return False
            bundles[student] = changed(bundle, leaving, taking)
        if any(len(bundle) > self.catalogue.wanted[i] for i, bundle in bundles.items()):
            return False
        before = seating.cost
        seating.journal.clear()
        seating.give_all(bundles)
        if self._is_sound() and self._settles() and seating.cost < before:
            self.network.update(seating.journal)
            return True
        seating.give_all(seating.journal)
        if self.waiting:
            for student in seating.journal:
                self.waiting.update(student)
            self.waiting.take_as_settled()
        return False

    def _is_sound(self) -> bool:
        """Chains were found one by one, so together they may use one seat twice."""
        seating, catalogue = self.seating, self.catalogue
        if any(map(seating.is_overfull, seating.journal)):
            return False
        if not catalogue.is_second_round:
            return True
        growth: Counter[int] = Counter()
        for student, before in seating.journal.items():
            bundle = seating.bundles[student]
            if seating.is_below_floor(student):
                return False
            growth.update(bundle)
            growth.subtract(before)
        shrunk = (s for s in catalogue.must_stay_open.intersection(growth) if growth[s] < 0)
        return all(len(seating.holders[s]) >= catalogue.minimum[s] for s in shrunk)

    def _settles(self) -> bool:
        """Grant the claims that a change has raised, and say whether that ends acceptably."""
        seating = self.seating
        if self.waiting is None:
            return True
        for student in seating.journal:
            self.waiting.update(student)
        if not self.waiting.settle(_MOST_CLAIMS):
            return False
        return self.may_lose or all(
            self.catalogue.is_no_worse(student, seating.bundles[student], before)
            for student, before in seating.journal.items()
        )
