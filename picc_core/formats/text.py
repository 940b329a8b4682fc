"""Reads a market written as text.

Students
Ana: North > South
Ben [low income]: South, North

Schools
North (1): Ana > Ben
South (2)
  reserves: low income = 1
West: {Ana, Ben} > {Ana} > {}
"""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.names import fold, quoted, suggestion
from picc_core.basics.prose import listed
from picc_core.formats.raw import PADDING, RawMarket
from picc_core.formats.text_schools import JSON_KEYS, SchoolLines
from picc_core.formats.transcript import ALL_HEADINGS, CONSTRAINT_HEADINGS, HEADINGS, Transcript
from picc_core.formats.words import LineError

_SETTINGS = {"format": "format", "tie seed": "tie_seed"}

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


class _Parser(Transcript):
    def __init__(self, file: str | None) -> None:
        super().__init__(file)
        self.schools = SchoolLines(self)

    def parse(self, text: str) -> RawMarket:
        readers: dict[str, Callable[[str], None]] = {
            "students": self.student,
            "schools": self.schools.read,
            "lottery": self.lottery,
            "shared": self.group,
            **{key: partial(self.match, key) for key in ("matching", "guaranteed", "fixed")},
            "settings": self.setting,
        }
        section = ""
        for self.number, self.raw in enumerate(text.split("\n"), 1):
            try:
                line = self.bare(self.raw, section)
                heading = fold(line.removesuffix(":")) if len(line) < 20 else ""
                if heading in readers and not self.is_student(line, section):
                    section = heading
                    self.lines.setdefault((heading,), self.number)
                    if heading != "settings":
                        self.data.setdefault(heading, [] if heading == "lottery" else {})
                elif line:
                    readers.get(section, self.preamble)(line)
            except LineError as error:
                self.complain(str(error))
        for heading in HEADINGS[:2]:
            if heading not in self.data:
                cause = f'The heading "{heading.capitalize()}" is missing.'
                raise MarketError([*self.problems, Problem(cause, Location(self.file))])
        return RawMarket(self.data, self.locate, self.finish(), self.problems)

    def is_student(self, line: str, section: str) -> bool:
        """Whether what looks like a heading is a student with that name."""
        name = fold(line.removesuffix(":"))
        if name not in CONSTRAINT_HEADINGS:
            return False
        if section in ("lottery", "matching"):
            return name in map(fold, self.data.get("students", ()))
        return section == "students" and line.endswith(":")

    def bare(self, line: str, section: str) -> str:
        if section == "schools" and (key := fold(line.partition(":")[0])) in JSON_KEYS:
            return f"{key}:"  # the rest is JSON, which has its own way with quotation marks
        return self.words.bare(line)

    def preamble(self, line: str) -> None:
        raise LineError('Put this under a heading such as "Students", or start it with "#".')

    def student(self, line: str) -> None:
        head, colon, body = line.partition(":")
        name, bracket, types = head.partition("[")
        if not colon:
            hint = suggestion(line, ALL_HEADINGS)
            raise LineError(f'A student needs a colon, as in "Ana: North > South".{hint}')
        if bracket and not types.rstrip().endswith("]"):
            raise LineError('Types go in brackets before the colon, as in "Ben [low income]:".')
        entry: dict[str, Any] = {"prefs": []}
        self.put(self.data["students"], ("students", self.words.name(name)), entry)
        if bracket:
            entry["types"] = self.words.names(types.rstrip()[:-1].split(","))
        entry["prefs"] = self.words.ranking(body)

    def lottery(self, line: str) -> None:
        for student in self.words.ranking(line):
            if isinstance(student, list):
                raise LineError("A lottery has no ties.")
            self.lines["lottery", len(self.data["lottery"])] = self.number
            self.data["lottery"].append(student)

    def group(self, line: str) -> None:
        head, _, body = line.partition(":")
        name, seats = self.with_seats(head)
        if not seats:
            raise LineError('Write a name, its seats and its schools, as in "Ona (3): Clay, Film".')
        entry = {"capacity": seats, "schools": self.words.names(re.split("[,>=]", body))}
        self.put(self.data["shared"], ("shared", name), entry)

    def match(self, key: str, line: str) -> None:
        student, colon, school = line.partition(":")
        if not colon:
            raise LineError('Write a student and their school, as in "Ana: North" or "Cy: -".')
        self.put(self.data[key], (key, self.words.name(student)), self.words.name(school))

    def setting(self, line: str) -> None:
        key, _, value = line.partition(":")
        if fold(key) not in _SETTINGS:
            raise LineError(f"The settings are {listed(map(quoted, _SETTINGS))}.")
        self.put(self.data, (_SETTINGS[fold(key)],), self.words.name(value))

    def finish(self) -> list[str]:
        """Do what had to wait until every school was known, and return the notices."""
        self.schools.finish()
        padding = PADDING.difference(map(fold, self.data["schools"])) | {""}
        padding |= {spelled(each) for each in padding for spelled in (str.upper, str.title)}
        for entry in self.data["students"].values():
            entry["prefs"] = [s for s in entry["prefs"] if type(s) is list or s not in padding]
        for key in self.data.keys() & {"matching", "guaranteed", "fixed"}:
            self.data[key] = {i: None if s in padding else s for i, s in self.data[key].items()}
        first: dict[str, str] = {}
        return [
            f"{quoted(same)} and {quoted(student)} differ only in letter case. They count as two."
            for student in self.data["students"]
            if (same := first.setdefault(student.casefold(), student)) != student
        ]
