"""Checks the values of a ``picc-market/1`` dictionary, and collects every fault it meets."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import Any

from picc_core.basics.arithmetic import LARGEST_COUNT, MOST_DIGITS, exact
from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.messages import Message, did_you_mean, say, say_counted, verbatim
from picc_core.basics.names import as_number, fold, quoted

LONGEST_NAME = 500
_MOST_NOTES = 50
_LONGEST_BARE_KEY = 30


class Directory:
    """The declared names of one kind. It finds a name however it is spelled."""

    def __init__(self, kind: str, names: Collection[str]) -> None:
        self.kind = kind
        # Looking a name up here also swaps it for the declared object, which saves memory.
        self.names = dict(zip(names, names, strict=True))

    @cached_property
    def _folded(self) -> dict[str, str | None]:
        return self._index(fold)

    @cached_property
    def _numbered(self) -> dict[str, str | None]:
        return self._index(as_number)

    def _index(self, key_of: Callable[[str], str]) -> dict[str, str | None]:
        index: dict[str, str | None] = {}
        for name in self.names:
            key = key_of(name)
            index[key] = None if key in index else name
        return index

    def find(self, name: str) -> str | None:
        """The declared spelling, unless there is none or more than one."""
        return (
            self.names.get(name)
            or self._folded.get(fold(name))
            or self._numbered.get(as_number(name))
        )

    def unknown(self, name: str) -> Message:
        """What follows a subject, as in ``Student "Ana": ...``, if ``find`` knows no such name."""
        match self.kind:
            case "student":
                cause = say("unknown.student", "there is no student {name:quoted}.", name=name)
            case "school":
                cause = say("unknown.school", "there is no school {name:quoted}.", name=name)
            case "type":
                cause = say(
                    "unknown.type", "among the students there is no type {name:quoted}.", name=name
                )
            case "referee":
                cause = say("unknown.referee", "there is no referee {name:quoted}.", name=name)
            case _:
                cause = say("unknown.name", "there is no {name:quoted}.", name=name)
        return self.ambiguous(name) or cause.then(did_you_mean(name, self.names))

    def ambiguous(self, name: str) -> Message | None:
        """The sentence for a name that ``find`` does not know because several would fit."""
        if as_number(name) not in self._numbered:
            return None
        match self.kind:
            case "student":
                return say(
                    "ambiguous.student",
                    "{name:quoted} could be more than one student. Spell it exactly.",
                    name=name,
                )
            case "school":
                return say(
                    "ambiguous.school",
                    "{name:quoted} could be more than one school. Spell it exactly.",
                    name=name,
                )
            case "type":
                return say(
                    "ambiguous.type",
                    "{name:quoted} could be more than one type. Spell it exactly.",
                    name=name,
                )
        return say(
            "ambiguous.name",
            "{name:quoted} could be more than one name. Spell it exactly.",
            name=name,
        )


class Reader:
    """Each method returns a clean value, or records a problem and returns a harmless stand-in."""

    def __init__(self) -> None:
        self.problems: list[Problem] = []
        self._notes: dict[Message, None] = {}

    def fail(self, path: Path, cause: str, fix: str | None = None) -> None:
        self.problems.append(Problem(verbatim(cause).about(_subject(path)), path=path, fix=fix))
        if len(self.problems) >= MOST_PROBLEMS:
            self.finish()

    def note(self, path: Path, notice: str) -> None:
        self._notes[verbatim(notice).about(_subject(path))] = None

    def finish(self) -> tuple[Message, ...]:
        """Raise the problems, or return the notices."""
        if self.problems:
            raise MarketError(self.problems)
        return shortened(sorted(self._notes))

    def mapping(self, value: object, path: Path) -> Mapping[Any, Any]:
        if isinstance(value, Mapping):
            return value
        self.fail(
            path,
            say(
                "value.not-a-mapping",
                "expected names with values, as in {{...}}, but found {found}.",
                found=shown(value),
            ),
        )
        return {}

    def record(
        self, value: object, path: Path, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Mapping[str, Any]:
        """A mapping with a fixed set of keys."""
        fields, known = self.mapping(value, path), [*required, *optional]
        for key in fields:
            if key not in known:
                name = key if isinstance(key, str) else shown(key)
                hint = did_you_mean(name, known) or say(
                    "key.known", "The keys here are {keys:and all}.", keys=known
                )
                self.fail((*path, name), say("key.unknown", "unknown key.").then(hint))
        for key in required:
            if key not in fields and fields is value:
                self.fail(path, say("key.missing", "{key:quoted} is missing.", key=key))
        return fields

    def sequence(self, value: object, path: Path) -> Sequence[Any]:
        if isinstance(value, list | tuple):
            return value
        self.fail(
            path,
            say(
                "value.not-a-list",
                "expected a list, as in [...], but found {found}.",
                found=shown(value),
            ),
        )
        return ()

    def count(self, value: object, path: Path) -> int:
        number = exact(value)
        if number is not None and number.denominator == 1 and 0 <= number <= LARGEST_COUNT:
            return number.numerator
        if number is not None and number < 0:
            cause = say(
                "value.negative", "{found} is negative. It must be 0 or more.", found=shown(value)
            )
        else:
            cause = not_a_count(value)
        self.fail(path, cause)
        return 0

    def number(self, value: object, path: Path) -> Fraction:
        number = exact(value)
        if number is None:
            cause = say(
                "value.not-a-number",
                "{found} is not a number of at most {most} digits.",
                found=shown(value),
                most=MOST_DIGITS,
            )
            self.fail(path, cause)
        return number or Fraction(0)

    def name(self, value: object, path: Path) -> str | None:
        """A name. A whole number stands for its digits, as people write ids that way."""
        if not isinstance(value, str):
            number = exact(value)
            if number is not None and number.denominator == 1:
                return str(number)
            cause = say(
                "value.not-a-name", "expected a name, but found {found}.", found=shown(value)
            )
        elif not value.strip():
            cause = say("name.empty", "a name is empty.")
        elif len(value) > LONGEST_NAME:
            cause = say(
                "name.too-long",
                "{name:quoted} is longer than {most} characters.",
                name=value,
                most=LONGEST_NAME,
            )
        elif not value.isprintable() and any(map(_is_control, value)):
            cause = say(
                "name.control-character", "{name:quoted} holds a control character.", name=value
            )
        else:
            return value
        self.fail(path, cause)
        return None

    def named(self, value: object, path: Path) -> Mapping[str, Any]:
        """A mapping whose keys declare names."""
        entries = self.mapping(value, path)
        if _are_plain(entries):
            return entries
        clean: dict[str, Any] = {}
        for key, entry in entries.items():
            name = self.name(key, (*path, key) if isinstance(key, str) else path)
            if name in clean:
                self.fail((*path, name), say("name.declared-twice", "this name is given twice."))
            elif name is not None:
                clean[name] = entry
        return clean

    def member(self, value: object, path: Path, directory: Directory) -> str | None:
        """A reference to a declared name."""
        name = self.name(value, path)
        found = None if name is None else directory.find(name)
        if name is not None and found is None:
            self.fail(path, directory.unknown(name))
        return found

    def members(self, value: object, path: Path, directory: Directory) -> list[str]:
        """References to declared names, none of them twice."""
        found: dict[str, None] = {}
        for index, each in enumerate(self.sequence(value, path)):
            name = self.member(each, (*path, index), directory)
            if name is None:
                continue
            if name in found:
                self.fail((*path, index), given_twice(name))
            found[name] = None
        return list(found)


def given_twice(name: str) -> Message:
    return say("name.given-twice", "{name:quoted} is given twice.", name=name)


def not_a_count(value: object) -> Message:
    return say(
        "value.not-a-count",
        "{found} is not a whole number from 0 to {most}.",
        found=shown(value),
        most=LARGEST_COUNT,
    )


def as_tie(value: object) -> Sequence[Any]:
    """The members of one item of a ranking: a list, a tuple or a set of them, or just one."""
    if isinstance(value, Set):
        return sorted(value, key=str)
    return value if isinstance(value, list | tuple) else [value]


def as_student(entry: object) -> dict[str, Any]:
    """A copy of a student's entry, with its keys. A bare list is short for ``prefs`` alone."""
    return dict(entry) if isinstance(entry, dict) else {"prefs": entry}


def shortened(notes: Iterable[str]) -> tuple[Message, ...]:
    """Notices, with those past the first fifty only counted. Warnings are the last to go."""
    every = list(map(verbatim, notes))
    if len(every) <= _MOST_NOTES:
        return tuple(every)
    by_weight = sorted(range(len(every)), key=lambda k: every[k].severity != "warning")
    more = say_counted(
        "notes.more",
        "There is {count} more notice.",
        "There are {count} more notices.",
        len(every) - _MOST_NOTES,
    )
    return (*(every[k] for k in sorted(by_weight[:_MOST_NOTES])), more)


def shown(value: object) -> str:
    """A short description of any value, for a message."""
    if isinstance(value, str):
        return say("shown.text", "{text:quoted}", text=value)
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, list | tuple | Mapping):
        return "{...}" if isinstance(value, Mapping) else say("shown.list", "a list")
    if isinstance(value, int | Fraction) and exact(value) is None:
        return say("shown.long-number", "a very long number")
    return quoted(str(value))[1:-1]


def _is_control(character: str) -> bool:
    return unicodedata.category(character) in ("Cc", "Cs") or character in "\ufffe\uffff"


def _are_plain(names: Collection[Any]) -> bool:
    """Whether all are certainly good names. It saves a city from one call for each student."""
    try:
        printable = "".join(names).isprintable()
    except TypeError:
        return False
    longest = max(map(len, names), default=0)
    return printable and longest <= LONGEST_NAME and all(map(str.strip, names))


def _subject(path: Path) -> Message:
    """``("schools", "North", "priority", 2)`` reads ``School "North", priority``."""
    subject, keys = _owner([step for step in path if isinstance(step, str)])
    for key in keys:
        if key != "prefs":
            subject = say("subject.key", "{subject}, {key}", subject=subject, key=_as_key(key))
    return subject


def _owner(keys: list[str]) -> tuple[Message, list[str]]:
    """What the first keys of a path stand for, and the keys that are left."""
    match keys:
        case []:
            return say("subject.market", "The market"), []
        case ["students", name, *rest]:
            return say("subject.student", "Student {name:quoted}", name=name), rest
        case ["schools", name, *rest]:
            return say("subject.school", "School {name:quoted}", name=name), rest
        case ["teams", name, *rest]:
            return say("subject.team", "Team {name:quoted}", name=name), rest
    parts = {
        "students": say("subject.students", "The students"),
        "schools": say("subject.schools", "The schools"),
        "teams": say("subject.teams", "The teams"),
        "lottery": say("subject.lottery", "The lottery"),
        "matching": say("subject.matching", "The matching"),
        "guaranteed": say("subject.guaranteed", "Guaranteed places"),
        "fixed": say("subject.fixed", "Fixed places"),
        "shared": say("subject.shared", "Shared capacity"),
    }
    return parts.get(keys[0]) or verbatim(_as_key(keys[0])), keys[1:]


_KEYS_IN_WORDS = {
    "admitted": say("key-name.admitted", "admitted"),
    "cancelled": say("key-name.cancelled", "cancelled"),
    "capacity": say("key-name.capacity", "capacity"),
    "course": say("key-name.course", "course"),
    "minimum": say("key-name.minimum", "minimum"),
    "never": say("key-name.never", "never"),
    "only": say("key-name.only", "only"),
    "priority": say("key-name.priority", "priority"),
    "published": say("key-name.published", "published"),
    "quotas": say("key-name.quotas", "quotas"),
    "reserves": say("key-name.reserves", "reserves"),
    "seats": say("key-name.seats", "seats"),
    "sessions": say("key-name.sessions", "sessions"),
    "swaps": say("key-name.swaps", "swaps"),
    "types": say("key-name.types", "types"),
}
"""Whoever fills in a grid meets these without seeing the format, so they are translated."""


def _as_key(key: str) -> str:
    if key in _KEYS_IN_WORDS:
        return _KEYS_IN_WORDS[key]
    is_word = key.isidentifier() and len(key) < _LONGEST_BARE_KEY
    return key if is_word else quoted(key)
