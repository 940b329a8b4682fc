"""Seats reserved by type, where a student with several types fills one seat at most."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from heapq import heappop, heappush, heappushpop
from itertools import compress
from typing import Generic, TypeVar

from picc_core.basics.bulk import Computed, gather
from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import (
    Bonuses,
    Keys,
    Line,
    Lines,
    Seating,
    Shortlist,
    require_acceptable,
)

_Student = TypeVar("_Student", bound=Hashable)

OPEN = -1
"""The place of the holders who fill no reserved seat."""


@lru_cache(maxsize=1 << 16)
def bits(mask: int) -> tuple[int, ...]:
    """The types in a mask."""
    return tuple(t for t in range(mask.bit_length()) if mask >> t & 1)


class ReserveFlow(Generic[_Student]):
    """A matching of students to reserved seats, kept as a small flow between types.

    Types are numbered, and a set of them is a bit mask. A student seated under one type who also
    has another could move there, so a free seat is found by searching types, never students.
    """

    def __init__(self, reserves: Sequence[int]) -> None:
        self.room = [*reserves, -1]  # the last item serves OPEN, which is never full
        self.free = sum(1 << t for t, seats in enumerate(reserves) if seats)
        self.place: dict[_Student, int] = {}
        # able[p][t] holds the students at place p who have type t; exits[p] is the mask of such t.
        self.able: list[dict[int, dict[_Student, int]]] = [{} for _ in self.room]
        self.exits = [0] * len(self.room)

    def put(self, student: _Student, mask: int, place: int) -> None:
        self.place[student] = place
        self.room[place] -= 1
        if not self.room[place]:
            self.free ^= 1 << place
        able = self.able[place]
        for t in bits(mask):
            able.setdefault(t, {})[student] = mask
        self.exits[place] |= mask

    def take(self, student: _Student, mask: int) -> int:
        """Unseat a student, and return the place they had."""
        place = self.place.pop(student)
        if not self.room[place]:
            self.free ^= 1 << place
        self.room[place] += 1
        able = self.able[place]
        for t in bits(mask):
            del able[t][student]
            if not able[t]:
                self.exits[place] ^= 1 << t
        return place

    def reach(self, mask: int) -> int:
        """The types whose seats a student with these types could get by moving others along."""
        seen = fresh = mask
        while fresh:
            found = 0
            for t in bits(fresh):
                found |= self.exits[t]
            fresh = found & ~seen
            seen |= fresh
        return seen

    def leading_to(self, mask: int) -> int:
        """The types from which one of these types can be reached."""
        while True:
            found = mask
            for t, exits in enumerate(self.exits[:OPEN]):
                if exits & found:
                    found |= 1 << t
            if found == mask:
                return mask
            mask = found

    def make_room(self, mask: int) -> tuple[int, list[tuple[_Student, int]]] | None:
        """Free a seat of one of these types. Return the type, and who moved to where."""
        levels, seen = [mask], mask
        while not levels[-1] & self.free:
            found = 0
            for t in bits(levels[-1]):
                found |= self.exits[t]
            if not found & ~seen:
                return None
            levels.append(found & ~seen)
            seen |= found
        target = bits(levels.pop() & self.free)[0]
        moves = []
        for level in reversed(levels):
            source = next(t for t in bits(level) if self.exits[t] >> target & 1)
            moves.append((self.shift(source, target), target))
            target = source
        return target, moves

    def shift(self, source: int, target: int) -> _Student:
        """Move some student from one place to a free seat of a type that they have."""
        student, mask = next(reversed(self.able[source][target].items()))
        self.take(student, mask)
        self.put(student, mask, target)
        return student


@dataclass(frozen=True)
class ReserveRule(PriorityRule):
    """Everyone waits in the open line, and in the line of each of their reserved types."""

    reserves: Mapping[str, int]

    @cached_property
    def type_numbers(self) -> dict[str, int]:
        reserved = sorted(name for name, seats in self.reserves.items() if seats)
        return {name: number for number, name in enumerate(reserved)}

    @cached_property
    def mask_by_types(self) -> Mapping[frozenset[str], int]:
        return Computed(self._mask_of)

    def _mask_of(self, types: frozenset[str]) -> int:
        return sum([1 << self.type_numbers[name] for name in types if name in self.type_numbers])

    def masks(self, students: Collection[str]) -> Sequence[int]:
        return gather(self.mask_by_types, gather(self.types, students))

    def masks_at(self, keys: list[int], lottery: Lottery) -> Sequence[int]:
        return gather(self.mask_by_types, lottery.types(keys, self.types))

    def reserved_seats(self) -> list[int]:
        return [self.reserves[name] for name in self.type_numbers]

    def lines(self, students: Collection[str]) -> Lines:
        costs = self.priority.costs(students)
        lines: Lines = {t: {} for t in self.type_numbers.values()}
        masks = self.masks(costs)
        for student, mask in compress(zip(costs, masks, strict=True), masks):
            for t in bits(mask):
                lines[t][student] = costs[student]
        return {OPEN: costs, **lines}

    def arrange(self, holders: Collection[str]) -> Seating:
        return _ReserveSeating(self, holders)

    def shortlist(self, lottery: Lottery) -> Shortlist:
        return _ReserveShortlist(self, lottery)


class _ReserveSeating(Seating):
    """Keeps as many reserved seats filled as the holders allow."""

    def __init__(self, rule: ReserveRule, holders: Collection[str]) -> None:
        self.rule = rule
        # A holder is worth this much less their tier, and as much again in a reserved seat.
        self.worth = rule.priority.last + 1
        self.flow: ReserveFlow[str] = ReserveFlow(rule.reserved_seats())
        self.places = {place: {} for place in [OPEN, *rule.type_numbers.values()]}
        self.shifted = {}
        self.costs = rule.priority.costs(holders)
        if len(self.costs) < len(holders):
            require_acceptable(holders, {OPEN: self.costs})
        self.places[OPEN] = dict(self.costs)
        masks = rule.masks(holders)
        for student, mask in compress(zip(holders, masks, strict=True), masks):
            del self.places[OPEN][student]
            self._seat(student, mask)

    def value(self) -> int:
        reserved = len(self.costs) - len(self.places[OPEN])
        return (len(self.costs) + reserved) * self.worth - sum(self.costs.values())

    def place_of(self, holder: str) -> int:
        return self.flow.place.get(holder, OPEN)

    def add(self, student: str) -> None:
        self.costs[student] = self.rule.cost(student) or 0
        self._seat(student, self._mask(student))

    def _mask(self, student: str) -> int:
        return self.rule.mask_by_types[self.rule.types[student]]

    def _seat(self, student: str, mask: int) -> None:
        place = OPEN
        if mask:
            place = self._make_room(mask)
            self.flow.put(student, mask, place)
        self.places[place][student] = self.costs[student]

    def _make_room(self, mask: int) -> int:
        if direct := mask & self.flow.free:
            return bits(direct)[0]
        found = self.flow.make_room(mask) if self.flow.free else None
        if found is None:
            return OPEN
        for student, place in found[1]:
            self._record(student, place)
        return found[0]

    def _record(self, student: str, place: int) -> None:
        for seated in self.places.values():
            seated.pop(student, None)
        self.shifted[student] = None
        self.places[place][student] = self.costs[student]

    def remove(self, holder: str) -> None:
        del self.places[self.place_of(holder)][holder], self.costs[holder]
        if holder in self.flow.place:
            self.flow.take(holder, self._mask(holder))
            place = self._make_room(self.flow.exits[OPEN])
            if place != OPEN:
                self._record(self.flow.shift(OPEN, place), place)

    def state(self) -> Hashable:
        return len(self.costs) == self.rule.capacity, self.flow.free, *self.flow.exits

    def openings(self, lines: Iterable[Line]) -> Bonuses:
        if len(self.costs) == self.rule.capacity:
            return {}
        return self._bonuses(lines, self.flow.free, self.worth)

    def replacements(self, place: Line, lines: Iterable[Line]) -> tuple[Bonuses, int]:
        flow = self.flow
        if place == OPEN or flow.reach(flow.exits[OPEN]) >> place & 1:
            return self._bonuses(lines, flow.free, 0), -self.worth
        # No other holder can refill this reserved seat.
        return self._bonuses(lines, flow.free | 1 << place, -self.worth), -2 * self.worth

    def _bonuses(self, lines: Iterable[Line], free: int, base: int) -> Bonuses:
        wanted = bits(self.flow.leading_to(free)) if free else ()
        return {t: base + self.worth * (t != OPEN) for t in lines if t == OPEN or t in wanted}


class _ReserveShortlist:
    """The meritorious horizontal choice: the best set for the reserves, then the best of the rest.

    Students are their keys here. Heaps hold negated keys, so that the worst is on top.
    """

    def __init__(self, rule: ReserveRule, lottery: Lottery) -> None:
        self.rule = rule
        self.lottery = lottery
        self.flow: ReserveFlow[int] = ReserveFlow(rule.reserved_seats())
        self.masks: dict[int, int] = {}
        self.reserved: list[list[int]] = [[] for _ in rule.type_numbers]
        self.rest: list[int] = []
        self.rejected: list[int] = []
        # No student with a worse key than this can still get a seat of the type.
        self.cutoffs = [(rule.priority.last + 1) * lottery.size] * len(self.reserved)

    def admit(self, applicants: list[str]) -> list[str]:
        rest, cutoffs = self.rest, self.cutoffs
        room = self.rule.capacity - len(rest) - len(self.masks)
        keys, refused = self.rule.priority.screen(applicants, self.lottery)
        losers = []
        for key, mask in zip(keys, self.rule.masks_at(keys, self.lottery), strict=True):
            spare: int | None = key
            if mask:
                for t in bits(mask):
                    if key < cutoffs[t]:
                        spare = self._reserve(key, mask)
                        break
            if room:
                room -= 1
                if spare is not None:
                    heappush(rest, -spare)
            else:
                losers.append(-(heappop(rest) if spare is None else heappushpop(rest, -spare)))
        self.rejected += losers
        return refused + self.lottery.students(losers)

    def _reserve(self, key: int, mask: int) -> int | None:
        """Offer a student to the reserves, and return whoever is then left without a seat there."""
        flow, spare = self.flow, None
        reach = flow.reach(mask)
        if not reach & flow.free:
            spare = max(key, *map(self._worst, bits(reach)))
            for t in bits(reach):
                self.cutoffs[t] = min(self.cutoffs[t], spare)
            if spare == key:
                return key
            flow.take(spare, self.masks.pop(spare))
        found = flow.make_room(mask)
        assert found is not None
        place, moves = found
        flow.put(key, mask, place)
        self.masks[key] = mask
        for student, target in [*moves, (key, place)]:
            heappush(self.reserved[target], -student)
        return spare

    def _worst(self, place: int) -> int:
        heap = self.reserved[place]
        while self.flow.place.get(-heap[0]) != place:
            heappop(heap)
        return -heap[0]

    def holders(self) -> list[str]:
        return self.lottery.students([*self.masks, *(-key for key in self.rest)])

    def waiting(self) -> Keys:
        masks = self.rule.masks_at(self.rejected, self.lottery)
        lines: Keys = {t: [] for t in range(len(self.reserved))}
        for key, mask in compress(zip(self.rejected, masks, strict=True), masks):
            for t in bits(mask):
                lines[t].append(key)
        return {OPEN: self.rejected, **lines}
