"""What ``schedule`` returns, and ``revise`` for a timetable."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.market.model import Market, rank
from picc_core.schedules.catalogue import Seats, Session
from picc_core.schedules.seats import held
from picc_core.schedules.verification import ScheduleVerification
from picc_core.wording import schedules as wording


@dataclass(frozen=True)
class ScheduleRevision:
    """What a second round found changed, and what it did."""

    published: Seats
    cancelled: tuple[Session, ...]
    withdrawn: tuple[str, ...]
    late: tuple[str, ...]
    changed: tuple[str, ...]
    """The students whose seats are not the published ones."""
    changes: tuple[Message, ...]


@dataclass(frozen=True)
class Schedule(Displayable):
    """A feasible timetable, with its verdicts. It is stable unless none such was found."""

    market: Market
    seats: dict[str, dict[str, list[str]]] = field(repr=False)
    """Every student's schools, best first, and the times of each session."""
    seed: int
    goal: str
    verification: ScheduleVerification = field(repr=False)
    notes: tuple[Message, ...] = field(repr=False)
    gaps: Mapping[str, int] = field(repr=False)
    """How many seats each student lacks, of those who lack any and have a time free."""
    left_open: Mapping[str, int] = field(repr=False)
    """The gaps that are left if the offers are taken."""
    suggestions: tuple[Message, ...] = field(repr=False)
    closed: tuple[Session, ...] = field(repr=False)
    """The sessions that do not run, for want of their minimum."""
    bound: int | None = None
    """For the goal most-placed: no timetable fills more seats."""
    fill: bool = field(default=False, repr=False)
    offers: Seats = field(default_factory=dict, repr=False)
    """Free seats for students with gaps, at schools that they did not list."""
    revision: ScheduleRevision | None = field(default=None, repr=False)
    _verified: Seats | None = field(default=None, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self._verified is None:
            object.__setattr__(self, "_verified", copied(self.seats))

    def require_unedited(self) -> None:
        """Whatever reports the verdicts beside the seats calls this first."""
        if self.seats != self._verified:
            raise MarketError(
                say(
                    "schedule.edited",
                    "These seats were edited after they were verified, so the verdicts no longer"
                    " hold. Judge them with verify(market, seats).",
                )
            )

    @property
    def stable(self) -> bool | None:
        return self.verification.stable

    @property
    def exchange_free(self) -> bool | None:
        return self.verification.exchange_free

    @property
    def filled(self) -> int:
        return sum(map(len, self.seats.values()))

    def ranks(self, student: str) -> list[int]:
        """Of the student's seats at schools that they listed, best first."""
        return sorted(filter(None, (self.rank(student, school) for school in self.seats[student])))

    def rank(self, student: str, school: str) -> int | None:
        """From 1, if the student listed the school."""
        is_listed = school in self.market.students[student]
        return rank(self.market, student, school) + 1 if is_listed else None

    def sessions(self, student: str) -> list[Session]:
        return held(self.seats, student)

    def with_offers(self) -> dict[str, dict[str, list[str]]]:
        """What is sent out, and what a second round keeps."""
        return with_offers(self.seats, self.offers)

    def headline(self) -> Message:
        first = sum(1 in self.ranks(student) for student in self.seats)
        nothing = sum(not own for own in self.seats.values())
        return wording.headline(len(self.seats), len(self.seats) - len(self.gaps), first, nothing)

    def to_dict(self) -> dict[str, Any]:
        self.require_unedited()
        revision = self.revision and {
            "withdrawn": list(self.revision.withdrawn),
            "late": list(self.revision.late),
            "cancelled": [session.to_dict() for session in self.revision.cancelled],
            "changes": list(self.revision.changes),
        }
        return {
            "format": "picc-schedule/1",
            "version": VERSION,
            "seats": copied(self.seats),
            "stable": self.stable,
            "exchange_free": self.exchange_free,
            "objections": [objection.to_dict() for objection in self.verification.objections],
            "seed": self.seed,
            "settings": {"goal": self.goal, "fill": self.fill, "tie_seed": self.market.tie_seed},
            "filled": self.filled,
            "bound": self.bound,
            "gaps": dict(self.gaps),
            "offers": copied(self.offers),
            "closed": [session.to_dict() for session in self.closed],
            "suggestions": list(self.suggestions),
            "revision": revision,
            "notes": list(self.notes),
        }


def with_offers(seats: Seats, offers: Seats) -> dict[str, dict[str, list[str]]]:
    return copied({i: {**own, **offers.get(i, {})} for i, own in seats.items()})


def copied(seats: Seats) -> dict[str, dict[str, list[str]]]:
    return {i: {school: list(times) for school, times in own.items()} for i, own in seats.items()}
