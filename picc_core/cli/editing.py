"""The flags that change the market after it is read, and the flags that carry out a remedy."""

from __future__ import annotations

import shlex
from argparse import ArgumentParser, Namespace
from collections.abc import Iterator
from typing import Any

from picc_core.cli.inputs import pair
from picc_core.market.model import Market, declared
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.remedies import Remedy

_FLAGS: dict[str, tuple[dict[str, Any], str]] = {
    "withdraw": ({"metavar": "STUDENT"}, "take a student out"),
    "applicant": (
        {"nargs": "+", "metavar": ("STUDENT", "SCHOOL")},
        "a late applicant or a new list, best first",
    ),
    "types-of": ({"nargs": "+", "metavar": ("STUDENT", "TYPE")}, "a student's types"),
    "detail": (
        {"nargs": 3, "metavar": ("STUDENT", "HEADER", "TEXT")},
        "a cell of a student's own columns, such as a late applicant's class",
    ),
    "fix": ({"nargs": 2, "metavar": ("STUDENT", "SCHOOL")}, "fix a student's place"),
    "release": ({"metavar": "STUDENT"}, "let go of a fixed place"),
    "never": ({"nargs": "+", "metavar": ("STUDENT", "SCHOOL")}, "schools they are never given"),
    "team": ({"nargs": "+", "metavar": ("NAME", "STUDENT")}, "students who stay together"),
    "seats": ({"type": pair, "metavar": "SCHOOL=N"}, "change a school's seats"),
    "minimum": ({"type": pair, "metavar": "SCHOOL=N"}, "change its minimum; 0 for none"),
    "keep-open": ({"metavar": "SCHOOL"}, "keep it open below its minimum, and say what that costs"),
    "may-close": ({"metavar": "SCHOOL"}, "stop keeping it open"),
    "only": ({"nargs": "+", "metavar": ("SCHOOL", "TYPE")}, "who may join it; no type for anyone"),
    "limit": ({"type": pair, "metavar": "SUPERVISOR=N"}, "change a shared capacity"),
}


def edit_flags(sub: ArgumentParser) -> None:
    group = sub.add_argument_group("changing the market; the files stay as they are")
    for name, (shape, meaning) in _FLAGS.items():
        dest = f"edit {name}"
        group.add_argument(f"--{name}", action="append", dest=dest, help=meaning, **shape)


def has_edits(given: Namespace) -> bool:
    return any(_values(given, name) for name in _FLAGS)


def edited(given: Namespace, market: Market) -> Market:
    if not has_edits(given):
        return market
    fixed = dict.fromkeys(_values(given, "release")) | dict(_values(given, "fix"))
    return edit(
        market,
        withdrawn=_values(given, "withdraw"),
        students=_gathered(_of_students(given, market)),
        schools=_gathered(_of_schools(given, market)),
        shared={name: {"capacity": limit} for name, limit in _values(given, "limit")},
        teams={name: members or None for name, *members in _values(given, "team")},
        fixed=fixed,
    )


def _values(given: Namespace, flag: str) -> list[Any]:
    return getattr(given, f"edit {flag}", None) or []


def _of_students(given: Namespace, market: Market) -> Iterator[tuple[str, str, object]]:
    lists = {student: schools for student, *schools in _values(given, "applicant")}
    yield from ((student, "prefs", schools) for student, schools in lists.items())

    def known(name: str) -> str:
        """Only --applicant adds a student, so that a slip in a name is caught."""
        return name if name in lists else declared("student", market.students, name)

    for flag, key in [("types-of", "types"), ("never", "never")]:
        yield from ((known(name), key, names) for name, *names in _values(given, flag))
    cells: dict[str, dict[str, str]] = {}
    for name, header, text in _values(given, "detail"):
        cells.setdefault(known(name), {})[header] = text
    yield from ((student, "details", own) for student, own in cells.items())


def _of_schools(given: Namespace, market: Market) -> Iterator[tuple[str, str, object]]:
    changes = [
        *((school, "capacity", seats) for school, seats in _values(given, "seats")),
        *((school, "minimum", least) for school, least in _values(given, "minimum")),
        *((school, "keep_open", True) for school in _values(given, "keep-open")),
        *((school, "keep_open", None) for school in _values(given, "may-close")),
        *((school, "only", types or None) for school, *types in _values(given, "only")),
    ]
    for school, key, value in changes:
        yield declared("school", market.schools, school), key, value


def _gathered(changes: Iterator[tuple[str, str, object]]) -> dict[str, dict[str, Any]]:
    """A list that is given in several flags is one list."""
    entries: dict[str, dict[str, Any]] = {}
    for name, key, value in changes:
        entry = entries.setdefault(name, {})
        is_more = isinstance(value, list) and entry.get(key)
        entry[key] = entry[key] + value if is_more else value
    return entries


def flags_for(remedy: Remedy) -> str:
    """What to add to the command."""
    flags = [("goal", remedy.settings["goal"])] if "goal" in remedy.settings else []
    for name, change in remedy.edits.get("shared", {}).items():
        flags.append(("limit", f"{name}={change['capacity']}"))
    for school, change in remedy.edits.get("schools", {}).items():
        if "capacity" in change:
            flags.append(("seats", f"{school}={change['capacity']}"))
        if "minimum" in change:
            flags.append(("minimum", f"{school}=0"))
        if "keep_open" in change:
            flags.append(("keep-open" if change["keep_open"] else "may-close", school))
    words = [f"--{flag}{'=' if x.startswith('-') else ' '}{shlex.quote(x)}" for flag, x in flags]
    return " ".join([*words, "--fill"] if remedy.settings.get("fill") else words)
