"""The changes that the user makes to a market on the page, whatever format it came in.

Each is a choice ``edit:KIND:NAME``, so the files stay as they are and any change can be undone.
Links and drafts store these keys, so their meaning must not change.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from page import rounds
from picc_core.basics.checking import Directory
from picc_core.basics.names import as_type, fold, tidy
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
_PREFIX = "edit:"


def key(kind: str, name: str) -> str:
    return f"{_PREFIX}{kind}:{name}"


def paired(head: str, name: str) -> str:
    """A kind that has a name of its own: a count by type, ``only`` a type, or ``never`` a school.

    A kind ends at a colon, and no name holds a tab.

    >>> parted(paired("reserves", "year: 2")), parted("capacity")
    (('reserves', 'year: 2'), ('capacity', ''))
    """
    return f"{head} {name}".replace(":", "\t")


def parted(kind: str) -> tuple[str, str]:
    head, _, name = kind.replace("\t", ":").partition(" ")
    return head, name


def is_count(kind: str) -> bool:
    return parted(kind)[0] in COUNT_KEYS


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


def edited(market: Market, edits: Edits) -> Market:
    """An edit of a student or school that the market no longer has does nothing."""
    if not edits:
        return market
    students = {i: _entry(i, text) for i, text in edits.get("student", {}).items()}

    def of_students(kind: str) -> dict[str, str]:
        given = edits.get(kind, {}).items()
        return {i: value for i, value in given if i in market.students or i in students}

    for kind in edits:
        head, school = parted(kind)
        if head == "never" and school in market.schools:
            for student, value in of_students(kind).items():
                entry = students.setdefault(student, {})
                others = [
                    s for s in entry.get("never", market.never.get(student, ())) if s != school
                ]
                entry["never"] = [*others, school] if value else others
    limited = {
        name: {"capacity": limit, "schools": schools}
        for name, (limit, schools) in groups(market, edits).items()
        if limit
    }
    changed = edit(
        market,
        withdrawn=of_students("withdrawn"),
        students=students,
        schools={s: change for s in market.schools if (change := _school(market, s, edits))},
        shared=dict.fromkeys(market.shared) | limited,
        teams=_teams(market, of_students("team")),
        fixed={i: school or None for i, school in of_students("fixed").items()},
    )
    return rounds.called_off(changed, edits.get("cancelled", {}))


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
        head, group = parted(kind)
        if head in COUNT_KEYS:
            change.setdefault(head, {})[group] = value or None
        elif kind == "capacity" and value and market.schools[school].capacity is not None:
            change[kind] = value
        elif kind == "minimum":
            change[kind] = value or None
        elif kind == "keep_open":
            change[kind] = bool(value)
        elif head == "only":
            change[head] = only(market, school, edits) or None
    return change


def only(market: Market, school: str, edits: Edits) -> list[str]:
    """The types that a school is kept for, each in one spelling. With none, it takes anyone."""
    types = {as_type(name): name for name in sorted(market.only.get(school, ()))}
    for kind in edits:
        head, name = parted(kind)
        value = at(edits, kind, school) if head == "only" else None
        if value:
            types[as_type(name)] = name
        elif value is not None:
            types.pop(as_type(name), None)
    return list(types.values())


def _teams(market: Market, typed: Mapping[str, str]) -> dict[str, list[str]]:
    """All teams, given the one that some students have joined. Spelling makes no two of one."""
    teams = {name: [i for i in members if i not in typed] for name, members in market.teams.items()}
    for student, name in typed.items():
        if name:
            teams.setdefault(Directory("team", teams).find(name) or tidy(name), []).append(student)
    return teams
