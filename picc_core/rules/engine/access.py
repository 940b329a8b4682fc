"""Who may take which seat at one school, where students can be indifferent between schools.

With holders H and waiting students W, an applicant i

* may replace the holder j if H - j + i is among the best sets of H - j + i + W;
* may take a free seat if H + i is among the best sets of H + i + W;

and j may leave unreplaced if H - j is among the best sets of H - j + W.
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import Any

from picc_core.rules.base import Rule

Place = Any
"""Holders in one place may be replaced by the same applicants."""
FREE: Place = ("free seat",)
"""The place that stands for an empty seat."""


class SeatAccess(ABC):
    """``interested`` applicants like the school as much as their own; ``waiting`` ones, more."""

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
        """At least the ``entries`` that later ``changes`` will take as known."""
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

        Until then the door may keep to terms that are stricter than they need be.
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
