"""What has been read of a text market so far, and on which lines."""

from __future__ import annotations

import re
from typing import Any

from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats.text.line_names import LineError, LineNames

HEADINGS = ("students", "schools", "lottery", "matching", "settings")
CONSTRAINT_HEADINGS = ("shared", "guaranteed", "fixed", "teams")
"""These give way to students of the same name, whom stored files may have."""
ALL_HEADINGS = [heading.capitalize() for heading in HEADINGS + CONSTRAINT_HEADINGS]


class ParseState:
    """``number``, ``raw`` and ``words`` are those of the line at hand."""

    def __init__(self, file: str | None) -> None:
        self.file = file
        self.data: dict[str, Any] = {}
        self.lines: dict[Path, int] = {}
        self.problems: list[Problem] = []
        self.number = 0
        self.raw = ""
        self.words = LineNames()

    def complain(self, cause: Message) -> None:
        self.problems.append(Problem(cause, Location(self.file, self.number)))
        if len(self.problems) == MOST_PROBLEMS:
            raise MarketError(self.problems) from None

    def locate(self, path: Path) -> Location:
        lines = (self.lines.get(path[:length]) for length in (4, 3, 2, 1))
        return Location(self.file, next(filter(None, lines), None))

    def put(self, holder: dict[str, Any], path: tuple[str, ...], value: object) -> None:
        if path[-1] in holder:
            raise LineError(
                say(
                    "line.given-twice",
                    "{name:quoted} is given twice, first on line {line:digits}.",
                    name=path[-1],
                    line=self.lines[path],
                )
            )
        holder[path[-1]] = value
        self.lines[path] = self.number

    def with_seats(self, head: str) -> tuple[str, str | None]:
        """``North (2 seats)`` as a name and a number. Without brackets the number is ``None``."""
        name, bracket, seats = head.rstrip().rpartition("(")
        if not (bracket and seats.endswith(")")):
            return self.words.name(head), None
        seats = re.sub(r"(?i)\b(seats?|places?)$", "", self.words.name(seats[:-1])).strip()
        if re.fullmatch(r"[1-9]\d{0,2}\.000", seats):
            self.complain(
                say(
                    "text.ambiguous-number",
                    "{number} can be read in two ways. Write it without the point.",
                    number=seats,
                )
            )
        return self.words.name(name), seats
