"""What one round hands on to the next, and what the organisers decide in between."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from picc_core.market.model import Matching


@dataclass(frozen=True)
class Decisions:
    """What the organisers ask of one second round."""

    cancelled: Collection[str] = ()
    swaps: Sequence[Sequence[str]] = ()
    """Pairs of students, each of whom gets the other's seat."""
    admitted: Mapping[str, str] = field(default_factory=dict)
    """Students who are put into a school, with a seat added if it is full."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "cancelled": list(self.cancelled),
            "swaps": [list(pair) for pair in self.swaps],
            "admitted": dict(self.admitted),
        }


@dataclass(frozen=True)
class Standing:
    """What is left of all decisions so far. It holds though the market's files do not say so."""

    cancelled: tuple[str, ...] = ()
    fixed: Mapping[str, str] = field(default_factory=dict)
    capacities: Mapping[str, int] = field(default_factory=dict)
    """The least that each school has, since seats were added."""
    limits: Mapping[str, int] = field(default_factory=dict)
    """The same for shared capacities."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "cancelled": list(self.cancelled),
            "fixed": dict(self.fixed),
            "capacities": dict(self.capacities),
            "limits": dict(self.limits),
        }


@dataclass(frozen=True)
class Publication:
    """A result as it was sent out. A bare table of students and schools tells only the seats."""

    seats: Matching
    seed: int | None = None
    lottery: str | None = None
    goal: str | None = None
    waiting_lists: Mapping[str, Sequence[str]] | None = None
    standing: Standing = field(default_factory=Standing)

    def terms(self) -> dict[str, Any]:
        """All but the seats, as JSON holds it."""
        lists = self.waiting_lists
        return {
            "seed": self.seed,
            "lottery": self.lottery,
            "goal": self.goal,
            "waiting_lists": None if lists is None else {s: list(lists[s]) for s in lists},
            "standing": self.standing.to_dict(),
        }


def with_offers_taken(matching: Matching, offers: Matching) -> Matching:
    """An offer that has been sent out is a seat like any other."""
    return {student: school or offers.get(student) for student, school in matching.items()}
