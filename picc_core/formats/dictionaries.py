"""The dictionaries of the ``matching`` and ``algmatch`` packages.

Hospitals/residents has both sides' lists and the capacities. Student-project allocation has the
students' and supervisors' lists, each project's supervisor, and two kinds of capacity.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Mapping
from itertools import permutations
from typing import Any, NamedTuple

from picc_core.basics.checking import Directory
from picc_core.basics.errors import MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.basics.names import as_name
from picc_core.formats import records
from picc_core.formats.options import Options
from picc_core.formats.questions import ask_for_seats
from picc_core.formats.raw import RawMarket
from picc_core.formats.tables.base.sheet import Sheet

_STUDENTS = re.compile(r"(?i)(?<![a-z])(?:res|stu|appl|doc|pupil|cand|child|men|suitor)")
_SCHOOLS = re.compile(r"(?i)hosp|school|college|proj|prog|priorit|course|uni|women|reviewer")
_STAFF = re.compile(r"(?i)sup|lec|staff|advis")
_EXPECTED = say(
    "dictionaries.expected",
    'Expected a market with "students" and "schools", or three dictionaries: the students\' lists,'
    " the schools' lists and the capacities.",
)


class Dictionary(NamedTuple):
    name: str
    entries: dict[str, Any]
    place: Location
    field: str = ""
    """In algmatch's form, which field of each hospital, project or lecturer this holds."""


def found_in(name: str, value: object, place: Location) -> Iterator[Dictionary]:
    """One dictionary, or the several that a list or another dictionary holds."""
    if isinstance(value, dict) and not (value and all(type(v) is dict for v in value.values())):
        yield Dictionary(name, value, place)
    elif isinstance(value, dict) and all("capacity" in each for each in value.values()):
        for field in sorted({key for each in value.values() for key in each}):
            entries = {key: each[field] for key, each in value.items() if field in each}
            yield Dictionary(name, entries, place, field)
    elif isinstance(value, dict | list):
        named = value.items() if isinstance(value, dict) else (("", each) for each in value)
        for key, each in named:
            if isinstance(each, dict):
                yield from found_in(key, each, place)


def read(found: list[Dictionary], options: Options) -> RawMarket:
    lists = [each for each in found if any(type(v) is list for v in each.entries.values())]
    counts = [each for each in found if not any(each is other for other in lists)]
    if (len(lists), len(counts)) == (2, 3):
        return _projects(lists, counts, options)
    if len(lists) not in (1, 2) or counts[1:]:
        raise MarketError(Problem(_EXPECTED, found[0].place))
    return _hospitals(lists, counts[0] if counts else Dictionary("", {}, found[0].place), options)


def as_sheet(lone: Dictionary) -> Sheet:
    """Beside tables, one dictionary gives the seats."""
    if not lone.entries or any(type(each) in (list, dict) for each in lone.entries.values()):
        cause = say(
            "dictionaries.beside-tables", "Beside tables, a dictionary can only give seats."
        )
        raise MarketError(Problem(cause, lone.place))
    rows = [{"school": school, "capacity": seats} for school, seats in lone.entries.items()]
    return records.read(rows, lone.place.file, lines=[lone.place.line or 1] * (len(rows) + 1))


def _hospitals(lists: list[Dictionary], seats: Dictionary, options: Options) -> RawMarket:
    def is_of_schools(each: Dictionary) -> tuple[bool, int]:
        """That side has the capacities' keys. Where both sides do, the names tell."""
        named = bool(_SCHOOLS.search(each.name)) - bool(_STUDENTS.search(each.name))
        return each.entries.keys() == seats.entries.keys(), named + bool(each.field)

    notes: list[Message] = []
    if not lists[1:]:
        lists = [*lists, Dictionary("schools", {s: [] for s in seats.entries}, seats.place)]
    elif is_of_schools(lists[0]) == is_of_schools(lists[1]):
        notes.append(
            say(
                "dictionaries.sides",
                "Nothing tells the two sides apart, so the first lists are the students'.",
            )
        )
    students, schools = sorted(lists, key=is_of_schools) if lists[1].entries else lists
    r, h = ("r", "h") if seats.field else ("", "")
    prefs, ranks = _prefixed(students.entries, r, h), _prefixed(schools.entries, h, r)
    capacities = _prefixed(seats.entries, h, "")
    names = [*ranks, *capacities] or list(_listed(prefs))
    entries = _with_seats(names, capacities, options, seats.place)
    if any(ranks.values()):
        for school, entry in entries.items():
            entry |= {"priority": ranks.get(school, []), "unlisted": "reject"}
    else:
        notes.append(
            say(
                "dictionaries.indifferent",
                "No school ranks anybody, so each is indifferent among the students.",
            )
        )

    def locate(path: Path) -> Location:
        if path[:1] == ("students",):
            return students.place
        return schools.place if "priority" in path else seats.place

    return RawMarket({"students": prefs, "schools": entries}, locate, notes)


def _projects(lists: list[Dictionary], counts: list[Dictionary], options: Options) -> RawMarket:
    def fit(five: tuple[Dictionary, ...]) -> tuple[int, int]:
        """By their names, then by how their keys and values go together."""
        students, staff, offers, seats, limits = five
        named = [
            _STUDENTS.search(students.name),
            _STAFF.search(staff.name),
            offers.field == "lecturer" or "cap" not in (offers.field or offers.name).lower(),
            _SCHOOLS.search(seats.name),
            _STAFF.search(limits.name) and not _SCHOOLS.search(limits.name),
        ]
        joined = [
            offers.entries.keys() == seats.entries.keys(),
            {as_name(each) for each in offers.entries.values()} <= limits.entries.keys(),
            staff.entries.keys() <= limits.entries.keys(),
            _listed(students.entries).keys() <= seats.entries.keys(),
        ]
        return sum(map(bool, named)), sum(joined)

    # Among equals the first wins, which is the order of the package's arguments.
    orders = (one + other for one in permutations(lists) for other in permutations(counts))
    students, staff, offers, seats, limits = max(orders, key=fit)
    s, p, lecturer = ("s", "p", "l") if offers.field else ("", "", "")
    capacities = _prefixed(seats.entries, p, "")
    offered_by = {k: str(v) for k, v in _prefixed(offers.entries, p, lecturer).items()}
    ranks, most = _prefixed(staff.entries, lecturer, s), _prefixed(limits.entries, lecturer, "")
    if unknown := sorted({*offered_by.values(), *ranks} - most.keys()):
        cause = say(
            "dictionaries.no-capacity",
            "The supervisor {name:quoted} has no capacity.",
            name=unknown[0],
        )
        raise MarketError(Problem(cause, limits.place))
    entries = _with_seats([*offered_by, *capacities], capacities, options, seats.place)
    data = supervised(entries, offered_by, {k: (n, ranks.get(k, [])) for k, n in most.items()})

    def locate(path: Path) -> Location:
        sources = {"students": students, "shared": limits}
        if path and path[0] in sources:
            return sources[str(path[0])].place
        return staff.place if "priority" in path else seats.place

    return RawMarket({"students": _prefixed(students.entries, s, p), **data}, locate)


def supervised(
    entries: Mapping[str, dict[str, Any]],
    offered_by: Mapping[str, str],
    supervisors: Mapping[str, tuple[object, list[Any]]],
) -> dict[str, Any]:
    """The keys "schools" and "shared", from each supervisor's capacity and ranking.

    Each project gets the whole ranking, since a group's classes are compared by their number.
    """
    schools, shared = dict(entries), dict[str, Any]()
    is_ranked = any(ranking for _, ranking in supervisors.values())
    for project, supervisor in offered_by.items():
        capacity, ranking = supervisors[supervisor]
        unlisted = "reject" if is_ranked else "last"
        schools[project] = entries[project] | {"priority": ranking, "unlisted": unlisted}
        group = shared.setdefault(supervisor, {"capacity": capacity, "schools": []})
        group["schools"].append(project)
    return {"schools": schools, "shared": shared}


def _with_seats(
    names: list[str], given: Mapping[str, Any], options: Options, place: Location
) -> dict[str, dict[str, Any]]:
    schools, seats = Directory("school", names), dict(given)
    seats |= {schools.find(name) or "": n for name, n in options.get("capacities", {}).items()}
    if (lacking := [s for s in schools.names if s not in seats]) and "capacity" not in options:
        raise MarketError(ask_for_seats(place, list(lacking)))
    return {s: {"capacity": seats.get(s, options.get("capacity"))} for s in schools.names}


def _listed(lists: Mapping[str, Any]) -> dict[str, None]:
    items = (item for own in lists.values() if type(own) is list for item in own)
    names = (as_name(each) for item in items for each in (item if type(item) is list else [item]))
    return dict.fromkeys(names)


def _prefixed(entries: dict[str, Any], of_keys: str, of_values: str) -> dict[str, Any]:
    """algmatch numbers everyone, and calls resident 1 "r1"."""

    def named(value: object, prefix: str) -> Any:
        if isinstance(value, list):
            return [named(each, prefix) for each in value]
        return f"{prefix}{value}" if prefix and str(value).isdigit() else value

    if not of_keys:
        return entries
    return {named(key, of_keys): named(value, of_values) for key, value in entries.items()}
