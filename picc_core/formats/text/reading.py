"""Reads a market written as text.

Students
Ana: North > South
Ben [low income]: South, North
  never: West

Schools
North (1): Ana > Ben
South (2)
  reserves: low income = 1
West: {Ana, Ben} > {Ana} > {}
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

from picc_core.basics.checking import Reader
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold
from picc_core.formats.raw import PADDING, RawMarket
from picc_core.formats.text.line_names import LineError
from picc_core.formats.text.parse_state import (
    ALL_HEADINGS,
    CONSTRAINT_HEADINGS,
    HEADINGS,
    ParseState,
)
from picc_core.formats.text.school_lines import JSON_KEYS, SchoolLines
from picc_core.market.times import read_seats

STUDENT_OPTIONS = ("never", "seats")
"""What an indented line under a student may give. Without the indent it is another student."""
_LONGEST_HEADING = 20
"""Longer lines are not folded, which saves time in a large market."""
_SETTINGS = {"format": "format", "tie seed": "tie_seed", "seats": "seats"}

_OPENING = re.compile(
    rf"^[^\S\n]*+(?:{'|'.join(HEADINGS)})[^\S\n]*+:?[^\S\n]*+(?:#.*)?$",
    re.IGNORECASE | re.MULTILINE,
)
_TABLE_ROW = re.compile(r"\s*+[^:#(\[>\n,;\t]*+[,;\t][^:\n]*+$", re.MULTILINE)


def recognises(text: str) -> bool:
    """Whether the text has a heading of this format that is not just the title of a table."""
    lowered = text.lower()
    if not any(each in lowered for each in HEADINGS):  # spares a long table the search
        return False
    heading = _OPENING.search(text)
    if heading is None:
        return False
    return fold(heading[0]).startswith("lottery") or not _TABLE_ROW.match(text, heading.end())


def read(text: str, file: str | None) -> RawMarket:
    return _Parser(file).parse(text)


class _Parser(ParseState):
    def __init__(self, file: str | None) -> None:
        super().__init__(file)
        self.schools = SchoolLines(self)
        self.notes: list[Message] = []
        self.last_student: tuple[str, str] | None = None
        """The name and the line of the student whom an indented line would belong to."""

    def parse(self, text: str) -> RawMarket:
        readers: dict[str, Callable[[str], None]] = {
            "students": self.student,
            "schools": self.schools.read,
            "lottery": self.lottery,
            "shared": self.group,
            "teams": self.team,
            **{key: partial(self.match, key) for key in ("matching", "guaranteed", "fixed")},
            "settings": self.setting,
        }
        section = ""
        for self.number, self.raw in enumerate(text.split("\n"), 1):
            try:
                line = self.bare(self.raw, section)
                heading = fold(line.removesuffix(":")) if len(line) < _LONGEST_HEADING else ""
                if heading in readers and not self.is_student(line, section):
                    section = heading
                    self.lines.setdefault((heading,), self.number)
                    if heading != "settings":
                        self.data.setdefault(heading, [] if heading == "lottery" else {})
                elif line:
                    readers.get(section, self.preamble)(line)
            except LineError as error:
                self.complain(error.cause)
        for heading in HEADINGS[:2]:
            if heading not in self.data:
                cause = say(
                    "text.no-heading",
                    "The heading {heading:quoted} is missing.",
                    heading=heading.capitalize(),
                )
                raise MarketError([*self.problems, Problem(cause, Location(self.file))])
        return RawMarket(self.data, self.locate, [*self.finish()], self.problems)

    def is_student(self, line: str, section: str) -> bool:
        """Whether what looks like a heading is a student with that name."""
        name = fold(line.removesuffix(":"))
        if name not in CONSTRAINT_HEADINGS:
            return False
        if section in ("lottery", "matching"):
            return name in map(fold, self.data.get("students", ()))
        if section in ("guaranteed", "fixed") and name == "teams" and line.endswith(":"):
            return name in map(fold, self.data.get("students", ()))
        return section == "students" and line.endswith(":")

    def bare(self, line: str, section: str) -> str:
        if section == "schools" and (key := fold(line.partition(":")[0])) in JSON_KEYS:
            return f"{key}:"  # the rest is JSON, which has its own way with quotation marks
        return self.words.bare(line)

    def preamble(self, line: str) -> None:
        raise LineError(
            say(
                "text.before-heading",
                'Put this under a heading such as "Students", or start it with "#".',
            )
        )

    def student(self, line: str) -> None:
        head, colon, body = line.partition(":")
        name, bracket, types = head.partition("[")
        if not colon:
            cause = say(
                "text.student-colon", 'A student needs a colon, as in "Ana: North > South".'
            )
            raise LineError(cause.then(did_you_mean(line, ALL_HEADINGS)))
        if bracket and not types.rstrip().endswith("]"):
            raise LineError(
                say(
                    "text.types",
                    'Types go in brackets before the colon, as in "Ben [low income]:".',
                )
            )
        if (key := head.rstrip().lower()) in STUDENT_OPTIONS and self.last_student:
            owner, above = self.last_student
            if _indent(self.raw) > _indent(above):
                return self.student_option(owner, key, body)
            notice = say(
                "text.option-not-indented",
                "{name:quoted} is read as a student. If the line is about {student:quoted}, indent"
                " it.",
                name=head.rstrip(),
                student=owner,
            )
            self.notes.append(notice.as_warning().at(Location(self.file, self.number)))
        student = self.words.name(name)
        entry: dict[str, Any] = {"prefs": []}
        self.put(self.data["students"], ("students", student), entry)
        self.last_student = student, self.raw
        if bracket:
            entry["types"] = self.words.names(types.rstrip()[:-1].split(","))
        entry["prefs"] = self.words.ranking(body)
        return None

    def student_option(self, student: str, key: str, body: str) -> None:
        value = self.words.name(body) if key == "seats" else self.listing(body)
        self.put(self.data["students"][student], ("students", student, key), value)

    def listing(self, text: str) -> list[str]:
        """Names whose order does not matter, so any sign of a ranking may part them."""
        return self.words.names(re.split("[,>=]", text))

    def lottery(self, line: str) -> None:
        for student in self.words.ranking(line):
            if isinstance(student, list):
                raise LineError(say("text.lottery-tie", "A lottery has no ties."))
            self.lines["lottery", len(self.data["lottery"])] = self.number
            self.data["lottery"].append(student)

    def group(self, line: str) -> None:
        head, _, body = line.partition(":")
        name, seats = self.with_seats(head)
        if not seats:
            raise LineError(
                say(
                    "text.shared",
                    'Write a name, its seats and its schools, as in "Ona (3): Clay, Film".',
                )
            )
        entry = {"capacity": seats, "schools": self.listing(body)}
        self.put(self.data["shared"], ("shared", name), entry)

    def team(self, line: str) -> None:
        name, colon, body = line.partition(":")
        if not colon:
            raise LineError(
                say("text.team", 'Write a team and its members, as in "Otters: Ben, Cy".')
            )
        self.put(self.data["teams"], ("teams", self.words.name(name)), self.listing(body))

    def match(self, key: str, line: str) -> None:
        student, colon, school = line.partition(":")
        if not colon:
            raise LineError(
                say(
                    "text.place", 'Write a student and their school, as in "Ana: North" or "Cy: -".'
                )
            )
        self.put(self.data[key], (key, self.words.name(student)), self.words.name(school))

    def setting(self, line: str) -> None:
        key, _, value = line.partition(":")
        if fold(key) not in _SETTINGS:
            raise LineError(
                say(
                    "text.settings",
                    "The settings are {settings:and quoted}.",
                    settings=list(_SETTINGS),
                )
            )
        self.put(self.data, (_SETTINGS[fold(key)],), self.words.name(value))

    def finish(self) -> list[Message]:
        """Do what had to wait until every school was known, and return the notices."""
        self.schools.finish()
        padding = PADDING.difference(map(fold, self.data["schools"])) | {""}
        padding |= {spelled(each) for each in padding for spelled in (str.upper, str.title)}
        for entry in self.data["students"].values():
            entry["prefs"] = [s for s in entry["prefs"] if type(s) is list or s not in padding]
            if "never" in entry:
                entry["never"] = [s for s in entry["never"] if s not in padding]
        if "seats" in self.data:
            self.seats_for_all(self.data.pop("seats"))
        for key in self.data.keys() & {"matching", "guaranteed", "fixed"}:
            self.data[key] = {i: None if s in padding else s for i, s in self.data[key].items()}
        return [*self.notes, *_differing_in_case(self.data["students"])]

    def seats_for_all(self, given: str) -> None:
        """The setting is checked here, so that a fault in it is not blamed on every student."""
        reader = Reader()
        seats = read_seats(reader, given, ("seats",))
        self.problems += (replace(each, place=self.locate(each.path)) for each in reader.problems)
        if not reader.problems:
            for entry in self.data["students"].values():
                entry.setdefault("seats", seats)


def _differing_in_case(students: Iterable[str]) -> Iterator[Message]:
    first_spelling: dict[str, str] = {}
    for student in students:
        first = first_spelling.setdefault(student.casefold(), student)
        if first != student:
            yield say(
                "text.letter-case",
                "{first:quoted} and {second:quoted} differ only in letter case. They count as two.",
                first=first,
                second=student,
            )


def _indent(line: str) -> int:
    return len(line) - len(line.lstrip())
