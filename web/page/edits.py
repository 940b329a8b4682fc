"""The changes that the user makes to a market on the page, whatever format it came in.

Each is a choice ``edit:KIND:NAME``, so the files stay as they are and any change can be undone.
Links and drafts store these keys, so their meaning must not change.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import Any

from picc_core.basics.checking import Directory
from picc_core.basics.names import fold, tidy
from picc_core.formats import json_format
from picc_core.market.model import Market
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.remedies import Remedy
from picc_core.report.demand import supervisors
from picc_core.rules import COUNT_KEYS

Edits = Mapping[str, Mapping[str, str]]
"""The values by kind and by name. An empty value takes away what the file gave."""
Data = dict[str, Any]

EVERY = ""
"""In place of a school's name: each school that has no such edit of its own."""
OF_STUDENTS = ("withdrawn", "fixed", "student", "never", "team")
LISTS = ("only", "never")
"""The kinds whose values are lists of names, as JSON."""
_PREFIX = "edit:"


def key(kind: str, name: str) -> str:
    return f"{_PREFIX}{kind}:{name}"


def count_kind(bound: str, group: str) -> str:
    """The kind for a count by type. A kind ends at a colon, and no name holds a tab.

    >>> count_of(count_kind("reserves", "year: 2"))
    ('reserves', 'year: 2')
    """
    return f"{bound} {group}".replace(":", "\t")


def count_of(kind: str) -> tuple[str, str] | None:
    bound, _, group = kind.replace("\t", ":").partition(" ")
    return (bound, group) if bound in COUNT_KEYS else None


def among(choices: Mapping[str, str]) -> Edits:
    edits: dict[str, dict[str, str]] = {}
    for choice, value in choices.items():
        if choice.startswith(_PREFIX):
            kind, _, name = choice.removeprefix(_PREFIX).partition(":")
            edits.setdefault(kind, {})[name] = value.strip()
    return edits


def at(edits: Edits, kind: str, school: str) -> str | None:
    values = edits.get(kind, {})
    return values.get(school, values.get(EVERY) or None)


def names_in(value: str) -> list[str]:
    """
    >>> names_in(as_names(["9a", "9b"])), names_in(as_names([]))
    (['9a', '9b'], [])
    """
    names = json_format.parse(value, None) if value else []
    return list(map(str, names if isinstance(names, list) else [names]))


def as_names(names: list[str]) -> str:
    return json.dumps(names, ensure_ascii=False) if names else ""


def edited(market: Market, edits: Edits) -> Market:
    """An edit of a student or school that the market no longer has does nothing."""
    if not edits:
        return market
    students = {i: _entry(i, text) for i, text in edits.get("student", {}).items()}

    def of_students(kind: str) -> dict[str, str]:
        given = edits.get(kind, {}).items()
        return {i: value for i, value in given if i in market.students or i in students}

    for student, value in of_students("never").items():
        never = [school for school in names_in(value) if school in market.schools]
        students[student] = students.get(student, {}) | {"never": never}
    limited = {
        name: {"capacity": limit, "schools": schools}
        for name, (limit, schools) in groups(market, edits).items()
        if limit
    }
    return edit(
        market,
        withdrawn=of_students("withdrawn"),
        students=students,
        schools={s: change for s in market.schools if (change := _school(market, s, edits))},
        shared=dict.fromkeys(market.shared) | limited,
        teams=_teams(market, of_students("team")),
        fixed={i: school or None for i, school in of_students("fixed").items()},
    )


def choices_for(remedy: Remedy) -> dict[str, str]:
    """The choices that carry a remedy out."""
    found = {name: _as_value(value) for name, value in remedy.settings.items()}
    for school, change in remedy.edits.get("schools", {}).items():
        found |= {key(kind, school): _as_value(value) for kind, value in change.items()}
    for name, change in remedy.edits.get("shared", {}).items():
        found[key("limit", name)] = _as_value(change["capacity"])
    return found


def _as_value(value: object) -> str:
    return "" if value is None else "1" if value is True else str(value)


def groups(market: Market, edits: Edits) -> dict[str, tuple[str, list[str]]]:
    """Each supervisor's limit, which may be empty, and schools. Spelling makes no two of one."""
    given, spelling = supervisors(market), {fold(name): name for name in market.shared}
    found: dict[str, list[str]] = {}
    for school in market.schools:
        typed = at(edits, "supervisor", school)
        name = given.get(school, "") if typed is None else tidy(typed)
        if name:
            same = name if name in market.shared else spelling.setdefault(fold(name), name)
            found.setdefault(same, []).append(school)
    limits = {name: str(group.capacity) for name, group in market.shared.items()}
    limits |= edits.get("limit", {})
    return {name: (limits.get(name, ""), schools) for name, schools in found.items()}


def _entry(student: str, text: str) -> Data:
    entry = json_format.parse(text, student)
    return entry if isinstance(entry, dict) else {"prefs": entry}


def _school(market: Market, school: str, edits: Edits) -> Data:
    change: Data = {}
    for kind in edits:
        value = at(edits, kind, school)
        if value is None:
            continue
        if count := count_of(kind):
            change.setdefault(count[0], {})[count[1]] = value or None
        elif kind == "capacity" and value and market.schools[school].capacity is not None:
            change[kind] = value
        elif kind == "minimum":
            change[kind] = value or None
        elif kind == "keep_open":
            change[kind] = bool(value)
        elif kind == "only":
            change[kind] = names_in(value) or None
    return change


def _teams(market: Market, typed: Mapping[str, str]) -> dict[str, list[str]]:
    """All teams, given the one that some students have joined. Spelling makes no two of one."""
    teams = {name: [i for i in members if i not in typed] for name, members in market.teams.items()}
    for student, name in typed.items():
        if name:
            teams.setdefault(Directory("team", teams).find(name) or tidy(name), []).append(student)
    return teams
