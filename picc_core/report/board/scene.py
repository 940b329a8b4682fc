"""What the Board is to show: who sits where, and what to point out."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from picc_core.market.model import Market, Matching, rank

MOST_DRAWN = 30
"""The most students, or schools, that one picture holds legibly."""

Seats = dict[str, list[str]]
"""Each school's students, in the order of their seats."""
Tone = Literal["accent", "warn", "muted"]


class Mark(NamedTuple):
    """A sign before a student's name and a note after it. A tone makes the card stand out."""

    sign: str = ""
    note: str = ""
    tone: Tone | None = None


class Arrow(NamedTuple):
    """It always points the way the student moves.

    It runs from their card to ``school``, or from there to their card once they ``have_moved``.
    At the school it touches the seat of ``seat_of``, if that is given.
    """

    student: str
    school: str | None
    seat_of: str | None = None
    tone: Tone = "accent"
    have_moved: bool = False


@dataclass
class Scene:
    title: str
    caption: str
    seats: Seats
    marks: dict[str, Mark] = field(default_factory=dict)
    arrows: list[Arrow] = field(default_factory=list)
    refusals: set[tuple[str, str]] = field(default_factory=set)
    """Each student with each school that has rejected them so far."""
    lotteries: Mapping[str | None, Sequence[str]] = field(default_factory=dict)
    """The order of each school's lottery, or under ``None`` that of the one for all."""
    closed: Collection[str] = ()
    at_fault: set[str] = field(default_factory=set)
    """The schools that cannot hold the students they have."""


def is_small(market: Market) -> bool:
    return max(len(market.students), len(market.schools)) <= MOST_DRAWN


def seated(market: Market, matching: Matching, before: Seats | None = None) -> Seats:
    """Those who stay keep their seats from ``before``, and newcomers take the very ones left."""
    seats: Seats = {school: [] for school in market.schools}
    for student, school in matching.items():
        if school is not None:
            seats[school].append(student)
    for school, old in (before or {}).items():
        comers = iter([student for student in seats[school] if student not in old])
        kept = [student if matching.get(student) == school else next(comers, "") for student in old]
        seats[school] = [*filter(None, kept), *comers]
    return seats


def matching_of(market: Market, seats: Seats) -> dict[str, str | None]:
    placed = {student: school for school, held in seats.items() for student in held}
    return {student: placed.get(student) for student in market.students}


def change(market: Market, student: str, source: str | None, target: str | None) -> Mark:
    """Whether a move is up or down the student's own list, or only makes room."""
    gain = rank(market, student, source) - rank(market, student, target)
    if gain == 0 and source and target:
        return Mark("=", "makes room")
    return Mark("↑" if gain > 0 else "↓")


def changed(market: Market, before: Matching, after: Matching) -> dict[str, Mark]:
    """A mark for everyone who has moved, which says where from."""
    marks = {}
    for student, source in before.items():
        if after[student] != source:
            sign, note, _ = change(market, student, source, after[student])
            marks[student] = Mark(sign, note or f"from {source or 'no school'}", "accent")
    return marks


def show_moves(
    market: Market, scene: Scene, moves: Matching, seats_of: Mapping[str, str] | None = None
) -> None:
    """Point out moves that are about to be made, each to a seat that another mover leaves."""
    now = matching_of(market, scene.seats)
    leavers = {s: iter([i for i in scene.seats[s] if i in moves]) for s in moves.values() if s}
    for student, target in moves.items():
        leaver = seats_of.get(student) if seats_of else None
        if target and not leaver:
            leaver = next(leavers[target], None)
        scene.arrows.append(Arrow(student, target, leaver))
        scene.marks[student] = change(market, student, now[student], target)._replace(tone="accent")
