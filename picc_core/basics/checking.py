"""Checks the values of a ``picc-market/1`` dictionary, and collects every fault it meets."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence, Set
from fractions import Fraction
from functools import cached_property
from typing import Any

from picc_core.basics.arithmetic import LARGEST_COUNT, MOST_DIGITS, exact
from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.messages import Message, say, say_counted, verbatim
from picc_core.basics.names import as_number, fold, quoted, suggestion
from picc_core.basics.prose import listed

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

    def unknown(self, name: str) -> str:
        """The sentence for a name that ``find`` does not know."""
        if as_number(name) in self._numbered:
            return f"{quoted(name)} could be more than one {self.kind}. Spell it exactly."
        return f"there is no {self.kind} {quoted(name)}.{suggestion(name, self.names)}"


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
        self.fail(path, f"expected names with values, as in {{...}}, but found {shown(value)}.")
        return {}

    def record(
        self, value: object, path: Path, required: Sequence[str], optional: Sequence[str] = ()
    ) -> Mapping[str, Any]:
        """A mapping with a fixed set of keys."""
        fields, known = self.mapping(value, path), [*required, *optional]
        for key in fields:
            if key not in known:
                name = key if isinstance(key, str) else shown(key)
                hint = suggestion(name, known) or f" The keys here are {listed(known)}."
                self.fail((*path, name), f"unknown key.{hint}")
        for key in required:
            if key not in fields and fields is value:
                self.fail(path, f"{quoted(key)} is missing.")
        return fields

    def sequence(self, value: object, path: Path) -> Sequence[Any]:
        if isinstance(value, list | tuple):
            return value
        self.fail(path, f"expected a list, as in [...], but found {shown(value)}.")
        return ()

    def count(self, value: object, path: Path) -> int:
        number = exact(value)
        if number is not None and number.denominator == 1 and 0 <= number <= LARGEST_COUNT:
            return number.numerator
        if number is not None and number < 0:
            self.fail(path, f"{shown(value)} is negative. It must be 0 or more.")
        else:
            self.fail(path, f"{shown(value)} is not a whole number from 0 to {LARGEST_COUNT:,}.")
        return 0

    def number(self, value: object, path: Path) -> Fraction:
        number = exact(value)
        if number is None:
            self.fail(path, f"{shown(value)} is not a number of at most {MOST_DIGITS} digits.")
        return number or Fraction(0)

    def name(self, value: object, path: Path) -> str | None:
        """A name. A whole number stands for its digits, as people write ids that way."""
        if not isinstance(value, str):
            number = exact(value)
            if number is not None and number.denominator == 1:
                return str(number)
            self.fail(path, f"expected a name, but found {shown(value)}.")
        elif not value.strip():
            self.fail(path, "a name is empty.")
        elif len(value) > LONGEST_NAME:
            self.fail(path, f"{quoted(value)} is longer than {LONGEST_NAME} characters.")
        elif not value.isprintable() and any(map(_is_control, value)):
            self.fail(path, f"{quoted(value)} holds a control character.")
        else:
            return value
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
                self.fail((*path, name), "this name is given twice.")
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
            if name in found:
                self.fail((*path, index), f"{quoted(name)} is given twice.")
            elif name is not None:
                found[name] = None
        return list(found)


def as_tie(value: object) -> Sequence[Any]:
    """The members of one item of a ranking: a list, a tuple or a set of them, or just one."""
    if isinstance(value, Set):
        return sorted(value, key=str)
    return value if isinstance(value, list | tuple) else [value]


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
        return quoted(value)
    if value is None or isinstance(value, bool):
        return {None: "null", True: "true", False: "false"}[value]
    if isinstance(value, list | tuple | Mapping):
        return "{...}" if isinstance(value, Mapping) else "a list"
    if isinstance(value, int | Fraction) and exact(value) is None:
        return "a very long number"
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


def _as_key(key: str) -> str:
    is_word = key.isidentifier() and len(key) < _LONGEST_BARE_KEY
    return key if is_word else quoted(key)
