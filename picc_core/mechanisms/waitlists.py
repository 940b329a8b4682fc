"""One school's holders and waiting list while a matching is being improved."""

from __future__ import annotations

from collections.abc import Collection, Container
from typing import Protocol

from picc_core.basics.lottery import Lottery
from picc_core.rules.base import Rule
from picc_core.rules.engine.seated import Bonuses, Keys, Line, SeatedRule
from picc_core.rules.engine.shortlists import ANYONE
from picc_core.rules.responsive import Responsive


class Waitlist(Protocol):
    """The questions that chains and cycles ask. Answers are first in lottery order."""

    def newcomer(self) -> str | None:
        """A waiting student whom the school can add, with its choice still best."""

    def successor(self, holder: str, frozen: Container[str]) -> str | None:
        """A waiting student, not frozen, whom the school would choose if the holder left."""

    def peers(self, holder: str) -> Collection[str]:
        """This holder, and others who are known to have the same successors."""

    def withdraw(self, student: str) -> None:
        """The student is no longer waiting."""

    def release(self, holder: str) -> None:
        """The holder has left for a better school."""

    def seat(self, student: str) -> None:
        """The student is now a holder."""


def waitlist_of(
    rule: Rule, holders: Collection[str], waiting: Collection[str], lottery: Lottery
) -> Waitlist:
    if isinstance(rule, SeatedRule):
        return seated_waitlist(rule, holders, rule.keys(waiting, lottery), lottery)
    return _OracleWaitlist(rule, holders, waiting, lottery)


def seated_waitlist(
    rule: SeatedRule, holders: Collection[str], waiting: Keys, lottery: Lottery
) -> Waitlist:
    if isinstance(rule, Responsive):
        return CutoffWaitlist(rule.capacity, holders, waiting[ANYONE], lottery)
    return _SeatedWaitlist(rule, holders, waiting, lottery)


class CutoffWaitlist:
    """At a responsive school any seat goes to the front of the one line, so nothing is priced."""

    def __init__(
        self, capacity: int, holders: Collection[str], waiting: list[int], lottery: Lottery
    ) -> None:
        self.capacity = capacity
        self.held = set(holders)
        self.gone: set[str] = set()
        self.queue = _Queue(waiting, lottery, self.gone)

    def newcomer(self) -> str | None:
        is_full = len(self.held) >= self.capacity
        return None if is_full or self.queue.front() is None else self.queue.first(None)

    def successor(self, holder: str, frozen: Container[str]) -> str | None:
        return None if self.queue.front() is None else self.queue.first(frozen)

    def peers(self, holder: str) -> Collection[str]:
        return self.held

    def withdraw(self, student: str) -> None:
        self.gone.add(student)

    def release(self, holder: str) -> None:
        self.held.remove(holder)

    def seat(self, student: str) -> None:
        self.held.add(student)


class _SeatedWaitlist:
    """Looks only at the front of each line. Lines only shrink, so fronts only advance."""

    def __init__(
        self, rule: SeatedRule, holders: Collection[str], waiting: Keys, lottery: Lottery
    ) -> None:
        self.lottery = lottery
        self.seating = rule.seating(holders)
        self.gone: set[str] = set()
        self.queues = {
            line: _Queue(keys, lottery, self.gone) for line, keys in waiting.items() if keys
        }
        self.prices: dict[Line, tuple[Bonuses, int]] = {}

    def newcomer(self) -> str | None:
        return self._first(self.seating.openings(self.queues), 0, None)

    def successor(self, holder: str, frozen: Container[str]) -> str | None:
        place = self.seating.place_of(holder)
        if place not in self.prices:
            self.prices[place] = self.seating.replacements(place, self.queues)
        return self._first(*self.prices[place], frozen)

    def _first(self, bonuses: Bonuses, best: int, frozen: Container[str] | None) -> str | None:
        """The first by lottery of those who add the most value, if that is at least ``best``."""
        tied: list[_Queue] = []
        for line, bonus in bonuses.items():
            queue = self.queues[line]
            # Frozen students still count here: one who outranks the rest blocks the seat.
            cost = queue.front()
            if cost is not None and bonus - cost >= best:
                if bonus - cost > best:
                    best, tied = bonus - cost, []
                tied.append(queue)
        if len(tied) == 1:
            return tied[0].first(frozen)
        found = filter(None, [queue.first(frozen) for queue in tied])
        return min(found, key=self.lottery.position.__getitem__, default=None)

    def peers(self, holder: str) -> Collection[str]:
        return self.seating.places[self.seating.place_of(holder)]

    def withdraw(self, student: str) -> None:
        self.gone.add(student)

    def release(self, holder: str) -> None:
        self.seating.remove(holder)
        self.prices.clear()

    def seat(self, student: str) -> None:
        self.seating.add(student)
        self.prices.clear()


class _Queue:
    """A line, cheapest first and then by lottery."""

    def __init__(self, keys: list[int], lottery: Lottery, gone: Container[str]) -> None:
        self.keys = sorted(keys)
        self.order = lottery.order
        self.size = lottery.size
        self.gone = gone
        self.head = 0
        self.unfrozen = 0

    def front(self) -> int | None:
        """The least cost of anyone still waiting."""
        while self.head < len(self.keys):
            cost, position = divmod(self.keys[self.head], self.size)
            if self.order[position] not in self.gone:
                return cost
            self.head += 1
        return None

    def first(self, frozen: Container[str] | None) -> str | None:
        """The first student at the cost that ``front`` has just given, passing over the frozen."""
        keys, order, size = self.keys, self.order, self.size
        if frozen is None:
            return order[keys[self.head] % size]
        limit = (keys[self.head] // size + 1) * size
        index = max(self.head, self.unfrozen)
        while index < len(keys) and keys[index] < limit:
            student = order[keys[index] % size]
            if student not in frozen and student not in self.gone:
                self.unfrozen = index
                return student
            index += 1
        self.unfrozen = index
        return None


class _OracleWaitlist:
    """Asks the definitions' own questions of the membership oracle."""

    def __init__(
        self, rule: Rule, holders: Collection[str], waiting: Collection[str], lottery: Lottery
    ) -> None:
        self.rule = rule
        self.held = frozenset(holders)
        self.waiting = dict.fromkeys(
            sorted(rule.relevant(waiting), key=lottery.position.__getitem__)
        )

    def newcomer(self) -> str | None:
        return self._first(self.held, ())

    def successor(self, holder: str, frozen: Container[str]) -> str | None:
        return self._first(self.held - {holder}, frozen)

    def _first(self, kept: frozenset[str], frozen: Container[str]) -> str | None:
        offered = kept.union(self.waiting)
        candidates = (student for student in self.waiting if student not in frozen)
        return next((i for i in candidates if self.rule.accepts(kept | {i}, offered)), None)

    def peers(self, holder: str) -> Collection[str]:
        return [holder]

    def withdraw(self, student: str) -> None:
        self.waiting.pop(student, None)

    def release(self, holder: str) -> None:
        self.held -= {holder}

    def seat(self, student: str) -> None:
        self.held |= {student}
