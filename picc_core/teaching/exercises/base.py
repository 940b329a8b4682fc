"""What an exercise is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import ClassVar, NamedTuple

from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching
from picc_core.market.scope import require_in_scope
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.solver import solve
from picc_core.report.board.scene import (
    MOST_DRAWN,
    Scene,
    Seats,
    changed,
    is_small,
    seated,
)
from picc_core.report.board.verdicts import show_objections


class Feedback(NamedTuple):
    is_right: bool | None
    """``None`` where the verifier cannot decide."""
    text: str


def require_exercisable(market: Market) -> None:
    require_in_scope(market, say("method.exercise", "An exercise"))


class Exercise(ABC):
    """A task on a market. An answer says where some students go from ``start``.

    Making one raises ``MarketError`` if the market does not lend itself to it.

    Parameters
    ----------
    market : Market
        Of up to 30 students and 30 schools.
    seed, lottery
        As for ``solve``.
    """

    title: ClassVar[str]
    task: ClassVar[str]
    advice: ClassVar[str] = "Drag or tap a student to a seat."
    start: Matching
    solution: Matching
    """One right answer."""

    def __init__(self, market: Market, seed: int = 0, lottery: str = "single") -> None:
        require_exercisable(market)
        if not is_small(market):
            raise MarketError(
                say(
                    "exercise.too-large",
                    "An exercise has at most {most} students, and as many schools.",
                    most=MOST_DRAWN,
                )
            )
        self.market, self.seed, self.lottery = market, seed, lottery
        self.prepare()

    @abstractmethod
    def prepare(self) -> None:
        """Set ``start`` and ``solution``."""

    @abstractmethod
    def mark(self, answer: Matching) -> Feedback:
        """Whether the answer is right. It says what is wrong, but never what would be right."""

    @abstractmethod
    def hints(self, answer: Matching) -> list[str]:
        """Three of them: the method, then where to look, and last a part of a solution."""

    @abstractmethod
    def working(self) -> list[str]:
        """The solution, explained."""

    def amended(self, answer: Matching, moves: Matching) -> Matching:
        """The answer after the reader's next moves."""
        return {i: s for i, s in {**answer, **moves}.items() if s != self.start[i]}

    def scene(self, answer: Matching, seats: Seats | None = None) -> Scene:
        """The Board with an answer on it, and no hint of whether it is right."""
        matching = {**self.start, **answer}
        seats = seated(self.market, matching, seats or seated(self.market, self.start))
        marks = changed(self.market, self.start, matching) if any(self.start.values()) else {}
        return Scene(self.title, self.task, seats, marks)

    def marked_scene(self, answer: Matching, seats: Seats | None = None) -> Scene:
        """The same, with an arrow from everyone who would object."""
        scene = self.scene(answer, seats)
        show_objections(self.market, scene, verify(self.market, {**self.start, **answer}))
        return scene

    def solved_scene(self) -> Scene:
        return self.scene(self.solution)

    def from_scratch(self) -> Result:
        """The run under the lottery, whatever matching the market came with."""
        return solve(replace(self.market, matching=None), self.seed, lottery=self.lottery)
