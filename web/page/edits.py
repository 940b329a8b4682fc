"""The changes that the user makes to a market on the page, whatever format it came in.

Each is a choice ``edit:KIND:NAME``, so the files stay as they are and any change can be undone.
Links and drafts store these keys, so their meaning must not change.
"""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from picc_core.basics.checking import as_tie
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.names import fold, quoted, tidy
from picc_core.formats import json_format
from picc_core.formats.tables.market.schools import LIMITS_HINT, seats_for
from picc_core.market.model import Market
from picc_core.report.demand import supervisors
from picc_core.rules import COUNT_KEYS, implied_rule

Edits = Mapping[str, Mapping[str, str]]
"""The values by kind and by name. An empty value takes away what the file gave."""
Data = dict[str, Any]

EVERY = ""
"""In place of a school's name: each school that has no such edit of its own."""
OF_STUDENTS = ("withdrawn", "fixed", "student")
_PREFIX = "edit:"
_IMPLIED = ("responsive", "quotas", "overlapping-reserves")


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


def edited(market: Market, edits: Edits) -> Market:
    """An edit of a student or school that the market no longer has does nothing."""
    if not edits:
        return market
    data = market.to_dict()
    _change_lists(data, edits.get("student", {}))
    _fix(data, edits.get("fixed", {}))
    _withdraw(data, data["students"].keys() & edits.get("withdrawn", {}))
    for school, entry in data["schools"].items():
        _change_school(school, entry, edits)
    data["shared"] = {
        name: {"capacity": limit, "schools": schools}
        for name, (limit, schools) in groups(market, edits).items()
        if limit
    }
    new = Market.from_dict(data)
    notes = [note for note in market.notes if not (edits.get("limit") and LIMITS_HINT in note)]
    return replace(new, details=market.details, notes=tuple(dict.fromkeys([*notes, *new.notes])))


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


def _change_lists(data: Data, entries: Mapping[str, str]) -> None:
    for student, entry in entries.items():
        if student not in data["students"] and "lottery" in data:
            data["lottery"].append(student)
        data["students"][student] = json_format.parse(entry, f"The list of {student}")


def _fix(data: Data, places: Mapping[str, str]) -> None:
    for student in filter(data["students"].__contains__, places):
        data.setdefault("fixed", {})[student] = places[student] or None
        if places[student]:
            data.get("guaranteed", {}).pop(student, None)


def _withdraw(data: Data, gone: set[str]) -> None:
    if not gone:
        return
    for part in data.keys() & {"students", "guaranteed", "fixed", "matching"}:
        data[part] = {i: value for i, value in data[part].items() if i not in gone}
    if "lottery" in data:
        data["lottery"] = [i for i in data["lottery"] if i not in gone]
    for entry in (each for each in data["schools"].values() if "priority" in each):
        classes = ([i for i in as_tie(tie) if i not in gone] for tie in entry["priority"])
        entry["priority"] = list(filter(None, classes))


def _change_school(school: str, entry: Data, edits: Edits) -> None:
    if "capacity" in entry:
        entry["capacity"] = at(edits, "capacity", school) or entry["capacity"]
    if (minimum := at(edits, "minimum", school)) is not None:
        entry["minimum"] = minimum or 0
    counts = {
        count: value
        for kind in edits
        if (count := count_of(kind)) and (value := at(edits, kind, school)) is not None
    }
    if not counts:
        return
    for (bound, group), value in counts.items():
        entry.setdefault(bound, {})[group] = seats_for(value, entry.get("capacity"))
        if not value:
            del entry[bound][group]
    for bound in [each for each in COUNT_KEYS if entry.get(each) == {}]:
        del entry[bound]
    if len({implied_rule([bound]) for bound in COUNT_KEYS if bound in entry}) > 1:
        cause = "can have reserves, quotas, or soft bounds, but only one of the three."
        raise MarketError(Problem(f"School {quoted(school)} {cause}"))
    if entry.get("rule", "responsive") in _IMPLIED:
        entry["rule"] = implied_rule(entry)
