"""One school's entry in a market, as a rule reads it."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any

from picc_core.basics.arithmetic import common_denominator
from picc_core.basics.checking import Directory, Reader
from picc_core.basics.errors import Path
from picc_core.basics.lottery import Types
from picc_core.basics.messages import Message, say
from picc_core.basics.names import slips
from picc_core.rules.base import Students

SCHOOL_KEYS = ("minimum", "keep_open", "cancelled", "only", "sessions", "course")
"""What a school may say under any rule."""


class Roster:
    """The students of the market that is being read."""

    def __init__(self, prefs: Mapping[str, Sequence[str]], types: Types) -> None:
        self.prefs = prefs
        self.types = types
        self.students = Directory("student", prefs)
        self.specimens = list({kinds: student for student, kinds in types.items()}.values())
        self.type_names = Directory(
            "type", sorted({kind for student in self.specimens for kind in types[student]})
        )

    @cached_property
    def applicants(self) -> dict[str, list[str]]:
        """Built only for the rules and messages that need it."""
        return applicants_by_school(self.prefs)

    def lookalikes(self, name: str) -> set[str]:
        """The students whose names are one slip away from this one, or are a word of it."""
        words = self.students.names.keys() & re.split(r"[\s,;()\[\]{}<]+", name)
        return words.union(*(self._by_slip.get(key, ()) for key in slips(name)))

    @cached_property
    def _by_slip(self) -> dict[str, list[str]]:
        index: dict[str, list[str]] = {}
        for student in self.prefs:
            for key in slips(student):
                index.setdefault(key, []).append(student)
        return index


class Spec:
    """Reads the fields of one school. Paths are relative to that school."""

    def __init__(self, reader: Reader, roster: Roster, school: str, raw: Mapping[str, Any]) -> None:
        self.reader = reader
        self.roster = roster
        self.school = school
        self.raw = raw

    def path(self, *steps: str | int) -> Path:
        return ("schools", self.school, *steps)

    def keys(self, required: Sequence[str], optional: Sequence[str]) -> None:
        self.reader.record(self.raw, self.path(), required, ["rule", *optional, *SCHOOL_KEYS])

    def fail(self, key: str, cause: Message) -> None:
        self.reader.fail(self.path(key), cause)

    @property
    def applicants(self) -> list[str]:
        return self.roster.applicants.get(self.school, [])

    @cached_property
    def capacity(self) -> int | None:
        """The capacity; ``None`` if it is missing or at fault."""
        if "capacity" not in self.raw:
            return None
        faults = len(self.reader.problems)
        capacity = self.reader.count(self.raw["capacity"], self.path("capacity"))
        return capacity if len(self.reader.problems) == faults else None

    def rejects_unlisted(self) -> bool:
        unlisted = self.raw.get("unlisted", "last")
        if unlisted not in ("last", "reject"):
            self.fail("unlisted", say("unlisted.value", 'write "reject" or "last".'))
        return bool(unlisted == "reject")

    def items(self, key: str) -> list[tuple[Any, Path]]:
        """The items of a list, each with its path."""
        found = self.reader.sequence(self.raw.get(key, ()), self.path(key))
        return [(item, self.path(key, index)) for index, item in enumerate(found)]

    def students(self, value: object, path: Path) -> Students:
        return frozenset(self.reader.members(value, path, self.roster.students))

    def by_type(self, key: str, within_capacity: bool = False) -> dict[str, int]:
        """A count for each type."""
        counts: dict[str, int] = {}
        directory = self.roster.type_names
        for given, count in self.reader.named(self.raw.get(key, {}), self.path(key)).items():
            name = directory.find(given)
            if name is None:
                self.reader.note(self.path(key), directory.unknown(given))
            elif name in counts:
                self.fail(
                    key,
                    say("type.given-twice", "the type {type:quoted} is given twice.", type=name),
                )
            counts[name or given] = self.reader.count(count, self.path(key, given))
        total = sum(counts.values())
        if within_capacity and self.capacity is not None and total > self.capacity:
            cause = say(
                "counts.above-capacity",
                "these add up to {total}, above the capacity of {capacity}.",
                total=total,
                capacity=self.capacity,
            )
            self.fail(key, cause)
        return counts

    def note_omitted(self, key: str, covered: Students) -> None:
        if omitted := sorted(set(self.applicants) - covered):
            notice = say(
                "rule.omits", "it omits {students:and}, who cannot be chosen.", students=omitted
            )
            self.reader.note(self.path(key), notice)

    def check_scale(self, key: str, numbers: Iterable[Fraction]) -> None:
        if common_denominator(numbers) is None:
            cause = say(
                "numbers.denominators",
                "too many different denominators. Write the numbers as decimals.",
            )
            self.fail(key, cause)


def applicants_by_school(prefs: Mapping[str, Sequence[str]]) -> dict[str, list[str]]:
    """Who lists each school. Schools that nobody lists are left out."""
    applicants: dict[str, list[str]] = {}
    for student, schools in prefs.items():
        for school in schools:
            if school in applicants:
                applicants[school].append(student)
            else:
                applicants[school] = [student]
    return applicants
