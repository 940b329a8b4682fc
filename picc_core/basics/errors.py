"""What is wrong with an input, and where."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, ClassVar

from picc_core.basics.location import Location
from picc_core.basics.messages import Message, Severity, verbatim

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

    def __str__(self) -> str:
        where = str(self.place)
        return f"{where}: {self.message}" if where else self.message


class MarketError(ValueError):
    """Bad input, or a question too large to decide. ``problems`` lists every fault found."""

    def __init__(self, problems: str | Problem | Iterable[Problem]) -> None:
        if isinstance(problems, str):
            problems = Problem(verbatim(problems))
        self.problems = (problems,) if isinstance(problems, Problem) else tuple(problems)
        super().__init__(self.problems)

    def __str__(self) -> str:
        lines = [str(problem) for problem in self.problems]
        if len(lines) >= MOST_PROBLEMS:
            lines.append(f"Stopped looking after {len(lines)} problems.")
        return "\n".join(lines)
