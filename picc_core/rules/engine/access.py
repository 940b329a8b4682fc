"""Who may take which seat at one school, where students can be indifferent between schools.

With holders H and waiting students W, an applicant i

* may replace the holder j if H - j + i is among the best sets of H - j + i + W;
* may take a free seat if H + i is among the best sets of H + i + W;

and j may leave unreplaced if H - j is among the best sets of H - j + W.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from math import inf
from typing import Any

from picc_core.rules.base import Rule
from picc_core.rules.engine.seated import Bonuses, Costs, Line, Lines, SeatedRule

Place = Any
"""Holders in one place may be replaced by the same applicants."""
FREE: Place = ("free seat",)
"""The place that stands for an empty seat."""


class SeatAccess(ABC):
    """One school's answers to those questions, kept up to date as students move.

    The ``waiting`` applicants prefer the school to their own. The ``interested`` ones are those,
    and also the applicants who like it just as much.
    """

    def __init__(self, waiting: Iterable[str], interested: Iterable[str]) -> None:
        self.waiting = set(waiting)
        self.interested = set(interested)

    @property
    @abstractmethod
    def places(self) -> Mapping[Place, Collection[str]]:
        """The holders, by place. A place may be empty."""

    def place_of(self, holder: str) -> Place:
        return holder

    def shifted(self) -> list[str]:
        """Those who changed place to suit others since this was last asked. Some may have left."""
        return []

    @abstractmethod
    def entries(self, applicant: str) -> Sequence[Place]:
        """The places where an interested applicant may take a seat."""

    def reported_entries(self, applicant: str) -> Sequence[Place]:
        """The applicant's ``entries`` as far as ``changes`` has reported them."""
        return ()

    @abstractmethod
    def entrants(self, place: Place, among: set[str]) -> list[str]:
        """Those of ``waiting`` or of ``interested`` who may take a seat of the place."""

    @abstractmethod
    def emptiable(self) -> list[Place]:
        """The places whose holders may leave unreplaced."""

    @abstractmethod
    def release(self, holder: str) -> None:
        """The holder has left."""

    @abstractmethod
    def seat(self, applicant: str) -> None:
        """The applicant is now a holder."""

    @abstractmethod
    def reconsider(self) -> bool:
        """Take in who has left ``waiting``, and say whether that may have opened any seat.

        Until then, the answers may be stricter than they need be.
        """

    @abstractmethod
    def changes(self) -> Iterator[tuple[Place, Collection[str], bool]]:
        """The changes since this was last asked: a place, applicants, and if they may enter."""


class OracleAccess(SeatAccess):
    """Asks the definitions' own questions. Each holder is a place."""

    def __init__(
        self, rule: Rule, holders: list[str], waiting: Collection[str], interested: list[str]
    ) -> None:
        super().__init__(waiting, interested)
        self.rule = rule
        self.held = {holder: (holder,) for holder in holders}
        self.order = dict.fromkeys(rule.relevant(interested + holders))
        self.in_line = len(self.waiting)
        self.reported: list[Place] = []
        self.answers: dict[tuple[Place, tuple[str, ...]], bool] = {}

    @property
    def places(self) -> Mapping[Place, Collection[str]]:
        return self.held

    def _keeps(self, place: Place, *newcomers: str) -> bool:
        if (place, newcomers) not in self.answers:
            kept = (self.held.keys() - {place}).union(newcomers)
            offered = kept | (self.waiting & self.order.keys())
            self.answers[place, newcomers] = self.rule.accepts(kept, offered)
        return self.answers[place, newcomers]

    def entries(self, applicant: str) -> Sequence[Place]:
        places = [FREE, *self.held] if applicant in self.order else []
        return [place for place in places if self._keeps(place, applicant)]

    def entrants(self, place: Place, among: set[str]) -> list[str]:
        return [each for each in self.order if each in among and self._keeps(place, each)]

    def emptiable(self) -> list[Place]:
        return list(filter(self._keeps, self.held))

    def release(self, holder: str) -> None:
        del self.held[holder]
        self.answers.clear()

    def seat(self, applicant: str) -> None:
        self.interested.discard(applicant)
        self.held[applicant] = (applicant,)
        self.answers.clear()

    def reconsider(self) -> bool:
        before, self.in_line = self.in_line, len(self.waiting)
        if before != self.in_line:
            self.answers.clear()
        return before != self.in_line

    def changes(self) -> Iterator[tuple[Place, Collection[str], bool]]:
        reported, self.reported = self.reported, [FREE, *self.held]
        yield from ((place, self.order, False) for place in reported)
        yield from ((place, self.entrants(place, self.interested), True) for place in self.reported)


_Offsets = tuple[tuple[Line, int], ...]
_Swap = tuple[Place, Bonuses, int]
"""A place, the bonus for entering it from each line, and the best reply to its falling free."""
_Terms = tuple[list[dict[Place, int]], list[Place], bool]
"""The limits of each cohort, the places that may be left empty, and ``_is_simple``."""
_MOST_STATES = 64


def seat_access(
    rule: Rule, holders: list[str], waiting: Collection[str], interested: list[str]
) -> SeatAccess:
    """Among applicants whom the school likes equally, answers keep the order that is given."""
    if isinstance(rule, SeatedRule):
        return PricedAccess(rule, holders, waiting, interested)
    return OracleAccess(rule, holders, waiting, interested)


class _Cohort:
    """Applicants in the same lines, at costs that differ by one number, cheapest first."""

    def __init__(self, offsets: _Offsets, costs: Costs) -> None:
        self.offsets = offsets
        self.applicants = sorted(costs, key=costs.__getitem__)
        self.costs = sorted(costs.values())
        self.head = 0
        self.limits: dict[Place, int] = {}
        """The most that an applicant may cost to enter each place that is open to them."""
        self.reported = self.limits

    def front(self, waiting: set[str]) -> int | None:
        """The least cost of anyone waiting. Nobody starts to wait, so the head only advances."""
        applicants, head = self.applicants, self.head
        while head < len(applicants) and applicants[head] not in waiting:
            head += 1
        self.head = head
        return self.costs[head] if head < len(applicants) else None

    def within(self, limits: Mapping[Place, int], place: Place) -> int:
        """How many of the applicants the limits let into a place."""
        return bisect_right(self.costs, limits[place]) if place in limits else 0

    def limits_for(self, swaps: list[_Swap], arrivals: Bonuses) -> dict[Place, int]:
        arrival, limits = self._best(arrivals), {}
        for place, bonuses, reply in swaps:
            swap = self._best(bonuses)
            if swap is not None and arrival is not None and swap - reply >= arrival:
                limits[place] = swap - reply
        return limits

    def _best(self, bonuses: Bonuses) -> int | None:
        return max([bonuses[k] - more for k, more in self.offsets if k in bonuses], default=None)


_NO_COHORT = _Cohort((), {}), 0


class PricedAccess(SeatAccess):
    """For seated rules. It decides by prices, and its holders must be a best set of H + W.

    Let the swap of j for i gain ``swap``, the best reply from W to the loss of j gain ``reply``,
    and the arrival of i alone gain ``arrival``, which is 0 at least. By the exchange property of
    M♮-concave functions, i may replace j exactly when ``swap >= reply + arrival``.
    """

    def __init__(
        self, rule: SeatedRule, holders: list[str], waiting: Collection[str], interested: list[str]
    ) -> None:
        super().__init__(waiting, interested)
        self.seating = rule.seating(holders)
        self.seating.shifted.clear()
        lines = rule.lines(interested + holders)
        self.lines = list(lines)
        self.cohorts = [_Cohort(offsets, costs) for offsets, costs in _cohort_costs(lines).items()]
        self._heads: list[str] | None = None
        """The waiting applicants at the front of the cohorts, when ``_least`` was worked out."""
        self._least: dict[Line, int] = {}
        self._emptiable: list[Place] = []
        self._fronts: dict[Line, int] = {}
        self._is_stale = True
        self._is_simple = False
        """A full school with one kind of applicant has the same terms after any swap."""
        self._growth = 0
        self._terms: dict[object, _Terms] = {}

    @cached_property
    def cohort_of(self) -> dict[str, tuple[_Cohort, int]]:
        """Each applicant's cohort and cost. Those who are alike share one pair."""
        cohort_of: dict[str, tuple[_Cohort, int]] = {}
        for cohort in self.cohorts:
            pairs = {cost: (cohort, cost) for cost in set(cohort.costs)}
            cohort_of.update(
                zip(cohort.applicants, map(pairs.__getitem__, cohort.costs), strict=True)
            )
        return cohort_of

    def fronts(self) -> dict[Line, int]:
        """The least cost of anyone who is waiting in each line."""
        if self._heads is None or not self.waiting.issuperset(self._heads):
            heads: list[str] = []
            least: dict[Line, int] = {}
            self._heads, self._least = heads, least
            for cohort in self.cohorts:
                if (cost := cohort.front(self.waiting)) is not None:
                    heads.append(cohort.applicants[cohort.head])
                    for line, more in cohort.offsets:
                        least[line] = min(cost + more, least.get(line, cost + more))
        return self._least

    def unsurpassed(self) -> list[str]:
        """The interested applicants who stand in some line in which nobody cheaper waits."""
        fronts, found = self.fronts(), list[str]()
        for cohort in self.cohorts:
            most = max(fronts.get(line, inf) - more for line, more in cohort.offsets)
            found += cohort.applicants[: bisect_right(cohort.costs, most)]
        return list(filter(self.interested.__contains__, found))

    def _price(self) -> None:
        if not (self._is_stale or self._growth):
            return
        fronts = self._fronts = self.fronts()
        worst = {place: max(seated.values()) for place, seated in self.seating.occupied()}
        # A school swings between a few states, so the terms of each are kept.
        state = self.seating.state(), tuple(fronts.items()), *worst.items()
        if (terms := self._terms.get(state)) is None:
            if len(self._terms) == _MOST_STATES:
                self._terms.clear()
            terms = self._terms[state] = self._terms_at(fronts, worst)
        limits, self._emptiable, self._is_simple = terms
        for cohort, own in zip(self.cohorts, limits, strict=True):
            cohort.limits = own
        self._is_stale, self._growth = False, 0

    def _terms_at(self, fronts: Mapping[Line, int], worst: Mapping[Place, int]) -> _Terms:
        emptiable = []
        openings = self.seating.openings(self.lines)
        swaps, arrivals = [(FREE, openings, 0)], dict(openings)
        for place, cost in worst.items():
            bonuses, nobody = self.seating.replacements(place, self.lines)
            reply = max([nobody, *(bonuses[k] - c for k, c in fronts.items() if k in bonuses)])
            swaps.append((place, bonuses, reply))
            if reply == nobody:
                emptiable.append(place)
            for line, bonus in bonuses.items():
                arrivals[line] = max(bonus + cost, arrivals.get(line, bonus + cost))
        limits = [cohort.limits_for(swaps, arrivals) for cohort in self.cohorts]
        return limits, emptiable, len(self.cohorts) == 1 and not openings

    @property
    def places(self) -> Mapping[Place, Collection[str]]:
        return self.seating.places

    def place_of(self, holder: str) -> Place:
        return self.seating.place_of(holder)

    def shifted(self) -> list[str]:
        holders = list(self.seating.shifted)
        self.seating.shifted.clear()
        return holders

    def entries(self, applicant: str) -> Sequence[Place]:
        self._price()
        cohort, cost = self.cohort_of.get(applicant, _NO_COHORT)
        return [place for place, most in cohort.limits.items() if cost <= most]

    def reported_entries(self, applicant: str) -> Sequence[Place]:
        cohort, cost = self.cohort_of.get(applicant, _NO_COHORT)
        return [place for place, most in cohort.reported.items() if cost <= most]

    def entrants(self, place: Place, among: set[str]) -> list[str]:
        self._price()
        found: list[str] = []
        for cohort in self.cohorts:
            if end := cohort.within(cohort.limits, place):
                start = cohort.head if among is self.waiting else 0
                found += filter(among.__contains__, cohort.applicants[start:end])
        return found

    def emptiable(self) -> list[Place]:
        self._price()
        return self._emptiable

    def changes(self) -> Iterator[tuple[Place, Collection[str], bool]]:
        self._price()
        for cohort in self.cohorts:
            reported, cohort.reported = cohort.reported, cohort.limits
            if reported is cohort.limits:
                continue
            for place in reported | cohort.limits:
                before, now = cohort.within(reported, place), cohort.within(cohort.limits, place)
                if before != now:
                    first, last = sorted([before, now])
                    yield place, cohort.applicants[first:last], now > before

    def release(self, holder: str) -> None:
        self.seating.remove(holder)
        self._growth -= 1
        self._is_stale |= not self._is_simple

    def seat(self, applicant: str) -> None:
        self.interested.discard(applicant)
        self.seating.add(applicant)
        self._growth += 1
        self._is_stale |= not self._is_simple

    def reconsider(self) -> bool:
        has_changed = self.fronts() != self._fronts
        self._is_stale |= has_changed
        return has_changed


def _cohort_costs(lines: Lines) -> dict[_Offsets, Costs]:
    """Group the applicants by the lines that they stand in. This empties ``lines``.

    A key gives those lines, each with how much more an applicant costs there than in the first. Its
    value gives each applicant's cost in the first.
    """
    alike: dict[_Offsets, Costs] = {}
    for line, fresh in lines.items():
        for offsets, earlier in list(alike.items()):
            for each in list(filter(fresh.__contains__, earlier)):
                cost = earlier.pop(each)
                alike.setdefault((*offsets, (line, fresh.pop(each) - cost)), {})[each] = cost
        alike[((line, 0),)] = fresh
    return {offsets: costs for offsets, costs in alike.items() if costs}
