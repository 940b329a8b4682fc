"""The steps of a run: rounds of deferred acceptance, improvements, and reports of progress."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from picc_core.basics.messages import say
from picc_core.market.model import Market, rank

Progress = Callable[[str, float], None]
"""Told what is being done, and roughly what share of the work is behind."""


IMPROVING = say("progress.improving", "Looking for improvements")
VERIFYING = say("schedule.verifying", "Verifying")
DEFERRING = say("progress.deferring", "Running deferred acceptance")


def quietly(activity: str, share: float) -> None:
    """The ``Progress`` of callers who do not care."""


@dataclass(frozen=True)
class Round:
    """One round of deferred acceptance: by school, who applied and who was rejected."""

    applications: Mapping[str, Sequence[str]]
    rejections: Mapping[str, Sequence[str]]


class Move(NamedTuple):
    student: str
    source: str | None
    target: str


@dataclass(frozen=True)
class Improvement:
    """A step from one stable matching to a better one.

    ``kind`` is ``chain``, ``cycle``, or ``search`` where a better matching was found otherwise. In
    a chain or a cycle, each student takes the seat that the one before has left. In a second round,
    a ``promise`` moves a student to a place that was fixed or guaranteed since. A ``swap`` and an
    ``admission`` are the organisers' own decisions.
    """

    kind: str
    moves: tuple[Move, ...]
    making_room: tuple[str, ...] = ()
    """Those who move to a school that they like just as much, so that someone else can gain."""

    def to_dict(self) -> dict[str, Any]:
        room = {"making_room": list(self.making_room)} if self.making_room else {}
        return {"kind": self.kind, "moves": [move._asdict() for move in self.moves], **room}


def improvement(market: Market, kind: str, moves: Sequence[Move]) -> Improvement:
    making_room = (
        student
        for student, source, target in moves
        if rank(market, student, source) == rank(market, student, target)
    )
    return Improvement(kind, tuple(moves), tuple(making_room))
