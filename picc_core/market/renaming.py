"""Renames, merges and removes schools, wherever a market names them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from picc_core.basics.checking import Directory, as_student, as_tie
from picc_core.basics.messages import Message, say
from picc_core.basics.names import tidy
from picc_core.market.model import Market, declared
from picc_core.rules.engine.priority import PriorityRule

REMOVED = "-"
"""In place of a new name."""
RENAME, MERGE, REMOVE = "renaming.renamed", "renaming.merged", "renaming.removed"
"""The codes of the notices. Each has the value ``old``, and the first two have ``new``."""
UNRANKED = "renaming.unranked"


def renamed(market: Market, names: Mapping[str, str], *, skip_unknown: bool = False) -> Market:
    """The market after each change of name in turn, with a notice for each.

    A school that gets the name of another is merged into it. The other keeps its seats and its
    rules, and in a list that has both, the earlier counts.

    >>> seat = {"capacity": 1}
    >>> data = {"students": {"Ana": ["A", "B", "C"]}, "schools": dict.fromkeys("ABC", seat)}
    >>> renamed(Market.from_dict(data), {"A": "C", "B": "Bees"}).students["Ana"]
    ('C', 'Bees')
    """
    for old, new in names.items():
        if not skip_unknown or Directory("school", market.schools).find(old):
            market = _with_name(market, declared("school", market.schools, old), tidy(new))
    return market


def merges(market: Market) -> dict[str, str]:
    """For each school that ``renamed`` merged away, the one that took it in, as both were read."""
    first_name: dict[str, str] = {}
    into: dict[str, str] = {}
    for note in market.notes:
        if note.code in (RENAME, MERGE):
            old, new = note.values["old"], note.values["new"]
            gone = first_name.pop(old, old)
            if note.code == RENAME:
                first_name[new] = gone
            else:
                keeper = first_name.get(new, new)
                into = {school: keeper if to == gone else to for school, to in into.items()}
                into[gone] = keeper
    return into


def _with_name(market: Market, old: str, typed: str) -> Market:
    other = Directory("school", market.schools.keys() - {old}).find(typed)
    new = None if typed == REMOVED else other or typed
    data = market.to_dict()
    if other or new is None:
        del data["schools"][old]
    data["schools"] = {new if s == old else s: entry for s, entry in data["schools"].items()}
    data["students"] = {i: _student(entry, old, new) for i, entry in data["students"].items()}
    for key in data.keys() & {"guaranteed", "fixed", "matching"}:
        data[key] = {i: new if school == old else school for i, school in data[key].items()}
    for name, group in list(data.get("shared", {}).items()):
        group["schools"] = _swapped(group["schools"], old, None if other else new)
        if not group["schools"]:
            del data["shared"][name]
    notes = (*market.notes, *_notices(market, old, new))
    return replace(Market.from_dict(data), notes=notes, details=market.details)


def _student(entry: list[Any] | dict[str, Any], old: str, new: str | None) -> dict[str, Any]:
    record = as_student(entry)
    record["prefs"] = list_with(record["prefs"], old, new)
    if "never" in record:
        record["never"] = _swapped(record["never"], old, new)
    return record


def list_with(prefs: Iterable[Any], old: str, new: str | None) -> list[list[str]]:
    """A student's list as ties, with the new name or none in place of the old."""
    ties, listed = [], set[str]()
    for each in prefs:
        if tie := [school for school in _swapped(as_tie(each), old, new) if school not in listed]:
            ties.append(tie)
            listed.update(tie)
    return ties


def _swapped(schools: Iterable[str], old: str, new: str | None) -> list[str]:
    return list(dict.fromkeys(filter(None, (new if s == old else s for s in schools))))


def _notices(market: Market, old: str, new: str | None) -> Iterable[Message]:
    if new is None:
        yield say("renaming.removed", "{old:quoted} is removed.", old=old)
        if promised := [i for i, school in market.promised.items() if school == old]:
            yield say(
                "renaming.promises-dropped",
                "The places that were promised at {old:quoted} go with it: {students:and 5}.",
                old=old,
                students=promised,
            ).as_warning()
    elif new != old and new in market.schools:
        yield say("renaming.merged", "{old:quoted} is merged into {new:quoted}.", old=old, new=new)
        if unranked := _unranked(market, old, new):
            yield say(
                "renaming.unranked",
                "The priorities of {old:quoted} are dropped, and those of {new:quoted} do not name"
                " {students:and 5}.",
                old=old,
                new=new,
                students=unranked,
            ).as_warning()
    else:
        yield say("renaming.renamed", "{old:quoted} is renamed {new:quoted}.", old=old, new=new)


def _unranked(market: Market, old: str, new: str) -> list[str]:
    """The applicants whom only the old school ranks."""

    def ranked(school: str) -> set[str]:
        rule = market.schools[school]
        return set().union(*rule.priority.classes()) if isinstance(rule, PriorityRule) else set()

    return sorted((ranked(old) - ranked(new)).intersection(market.applicants[old]))
