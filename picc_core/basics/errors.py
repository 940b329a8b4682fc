"""What is wrong with an input, and where."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from picc_core.basics.location import Location
from picc_core.basics.messages import Message, Severity, say, verbatim

Path = tuple[str | int, ...]
"""The keys and list positions that lead to a value in a ``picc-market/1`` dictionary."""

MOST_PROBLEMS = 100
"""Readers stop looking after this many, so a hopeless file fails quickly."""


@dataclass(frozen=True)
class Problem:
    """One fault. ``message`` makes sense alone; ``fix`` names a remedy a front end may offer."""

    message: Message
    place: Location = Location()
    path: Path = ()
    fix: str | None = None
    severity: ClassVar[Severity] = "error"

    @property
    def code(self) -> str:
        return self.message.code

    @property
    def values(self) -> Mapping[str, Any]:
        return self.message.values

    def in_words(self) -> Message:
        """The message, headed by its place."""
        if not str(self.place):
            return self.message
        return say("problem.at", "{place}: {problem}", place=self.place, problem=self.message)

    def __str__(self) -> str:
        return self.in_words()


class MarketError(ValueError):
    """Bad input, or a question too large to decide. ``problems`` lists every fault found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(verbatim(problems))
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def in_words(self) -> list[Message]:
        """A line for each problem."""
        return [*(problem.in_words() for problem in self.problems), *self._ending()]

    def __str__(self) -> str:
        return "\n".join([*map(str, self.problems), *self._ending()])

    def _ending(self) -> list[Message]:
        count = len(self.problems)
        stopped = say("problem.enough", "Stopped looking after {count} problems.", count=count)
        return [stopped] if count >= MOST_PROBLEMS else []
