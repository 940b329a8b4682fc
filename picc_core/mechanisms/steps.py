"""The record of a run. Printing it is someone else's job."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import NamedTuple

Progress = Callable[[str, float], None]
"""Told what is being done, and roughly what share of the work is behind."""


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

    ``kind`` is ``chain``, ``cycle``, or ``search`` where the theorem does not apply. In a chain or
    a cycle, each student takes the seat that the one before has left.
    """

    kind: str
    moves: tuple[Move, ...]
