"""Takes students out of a ``picc-market/1`` dictionary, wherever it names them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Set
from dataclasses import replace
from typing import Any

from picc_core.basics.checking import as_tie
from picc_core.rules.base import Rule
from picc_core.rules.custom import UtilityFunction

Data = dict[str, Any]


def without(data: Data, gone: Set[str]) -> Data:
    """Among those who stay, each school chooses as it did. ``data`` is as ``to_dict`` writes it."""
    if not gone:
        return data
    left = dict(data)
    for key in data.keys() & {"students", "guaranteed", "fixed", "matching"}:
        left[key] = _entries(data[key], gone)
    if "lottery" in data:
        left["lottery"] = _names(data["lottery"], gone)
    teams = {name: _names(members, gone) for name, members in data.get("teams", {}).items()}
    left["teams"] = {name: members for name, members in teams.items() if members}
    left["schools"] = {name: _school(entry, gone) for name, entry in data["schools"].items()}
    return left


def _school(entry: Data | Rule, gone: Set[str]) -> Data | Rule:
    if isinstance(entry, UtilityFunction):
        return replace(entry, named=entry.named - gone)
    if isinstance(entry, Rule):
        return entry
    return {key: _part(key, value, gone) for key, value in entry.items()}


def _part(key: str, value: Any, gone: Set[str]) -> Any:
    match key:
        case "priority":
            return [tie for each in value if (tie := _names(as_tie(each), gone))]
        case "referees":
            return {referee: _names(order, gone) for referee, order in value.items()}
        case "sets":
            return [_names(each, gone) for each in value]
        case "groups":
            groups = [group | {"members": _names(group["members"], gone)} for group in value]
            return [group for group in groups if group["members"]]
        case "seats":
            return [seat | {"weights": _entries(seat["weights"], gone)} for seat in value]
        case "values":
            return [row for row in value if gone.isdisjoint(row["set"])]
        case "choices":
            return [row for row in value if gone.isdisjoint(row["from"])]
    return value


def _names(students: Iterable[str], gone: Set[str]) -> list[str]:
    return [student for student in students if student not in gone]


def _entries(by_student: Mapping[str, Any], gone: Set[str]) -> Data:
    return {student: value for student, value in by_student.items() if student not in gone}
