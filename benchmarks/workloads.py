"""Markets to measure, beyond the city of make_market.py."""

from __future__ import annotations

import json
from collections.abc import Callable
from itertools import accumulate
from random import Random
from typing import Any

from benchmarks.make_market import make_market

Data = dict[str, Any]


def city(rule: str, students: int, schools: int) -> Data:
    """As parsed from JSON, where equal names are separate objects."""
    data: Data = json.loads(json.dumps(make_market(rule, students, schools)))
    return data


def twelve_types(students: int, schools: int) -> Data:
    """Each student has each type with chance 0.2, and each type has 1/14 of the seats."""
    data, rng, types = city("overlapping-reserves", students, schools), Random(1), "abcdefghijkl"
    for entry in data["students"].values():
        entry["types"] = [kind for kind in types if rng.random() < 0.2]
    for school in data["schools"].values():
        school["reserves"] = dict.fromkeys(types, school["capacity"] // 14)
    return data


def general(rule: str, data: Data) -> Data:
    """A responsive city restated: three weight classes, and a group or seats for each type."""
    schools = {}
    for name, school in data["schools"].items():
        weights = {i: 3 - tier for tier, tie in enumerate(school["priority"]) for i in tie}
        seats = school["capacity"]
        by_type = [[i for i in weights if data["students"][i]["types"] == [t]] for t in "abc"]
        spec: Data = {"rule": rule, "capacity": seats}
        if rule == "assignment":
            reserved = [
                {"count": seats // 5, "weights": {i: weights[i] + 2 for i in some}}
                for some in by_type
            ]
            spec["seats"] = [*reserved, {"count": seats, "weights": weights}]
        else:
            curve = [2 * min(count, seats // 5) for count in range(seats + 1)]
            spec["groups"] = [{"members": [i], "values": [0, w]} for i, w in weights.items()]
            spec["groups"] += [{"members": some, "values": curve} for some in by_type]
        schools[name] = spec
    return {"students": data["students"], "schools": schools}


def _market(lists: list[list[int]], capacities: list[int], classes: int = 2) -> Data:
    rng = Random(2)
    tiers: list[list[list[str]]] = [[[] for _ in range(classes)] for _ in capacities]
    for k, prefs in enumerate(lists):
        for school in prefs:
            rng.choice(tiers[school]).append(f"i{k}")
    return {
        "students": {f"i{k}": {"prefs": [f"s{s}" for s in prefs]} for k, prefs in enumerate(lists)},
        "schools": {
            f"s{s}": {"capacity": q, "priority": list(filter(None, tiers[s]))}
            for s, q in enumerate(capacities)
        },
    }


def _random_lists(students: int, schools: int, length: int) -> list[list[int]]:
    rng = Random(3)
    return [rng.sample(range(schools), length) for _ in range(students)]


def _long_cycle(size: int) -> Data:
    data = _market([[(k + 1) % size, k] for k in range(size)], [1] * size, classes=1)
    return data | {"matching": {f"i{k}": f"s{k}" for k in range(size)}}


def _huge_school(size: int, rule: str) -> Data:
    small = size // 200
    rng = Random(4)
    lists = [rng.sample([*prefs, small], 4) for prefs in _random_lists(size, small, 3)]
    data = _market(lists, [170] * small + [size // 8])
    for entry in data["students"].values():
        entry["types"] = [kind for kind in "abc" if rng.random() < 0.2]
    if rule != "responsive":
        data["schools"][f"s{small}"] |= {"rule": rule, "reserves": dict.fromkeys("abc", size // 30)}
    return data


HARD_SHAPES: dict[str, Callable[[int], Data]] = {
    "everyone tied, a lottery for each school": lambda n: _market(
        _random_lists(n, n // 100, 12), [100] * (n // 100), 1
    ),
    "identical preferences": lambda n: _market([list(range(12))] * n, [n // 12] * 12),
    "complete lists of 100 schools": lambda n: _market(
        _random_lists(n, 100, 100), [n // 101] * 100
    ),
    "one seat in each school": lambda n: _market(_random_lists(n, n, 12), [1] * n),
    "one huge school": lambda n: _huge_school(n, "responsive"),
    "one huge school with overlapping reserves": lambda n: _huge_school(n, "overlapping-reserves"),
    "one cycle through everyone": _long_cycle,
}


def tied(data: Data) -> Data:
    """Each list cut into ties of three."""
    students = {
        i: {**entry, "prefs": [entry["prefs"][k : k + 3] for k in range(0, len(entry["prefs"]), 3)]}
        for i, entry in data["students"].items()
    }
    return {**data, "students": students}


def in_groups(data: Data) -> Data:
    """Every five schools share nine tenths of their seats."""
    names = list(data["schools"])
    groups = [names[k : k + 5] for k in range(0, len(names), 5)]
    seats = [sum(data["schools"][s]["capacity"] for s in group) * 9 // 10 for group in groups]
    shared = {f"g{k}": {"capacity": seats[k], "schools": each} for k, each in enumerate(groups)}
    return {**data, "shared": shared}


def with_minimums(data: Data) -> Data:
    """A quarter more seats, of which each school needs half."""
    seats = {name: entry["capacity"] * 5 // 4 for name, entry in data["schools"].items()}
    schools = {
        name: {**entry, "capacity": seats[name], "minimum": seats[name] // 2}
        for name, entry in data["schools"].items()
    }
    return {**data, "schools": schools}


def without(data: Data, gone: set[str]) -> Data:
    """A city after some students have withdrawn."""
    schools = {
        name: {
            **entry,
            "priority": [k for t in entry["priority"] if (k := [i for i in t if i not in gone])],
        }
        for name, entry in data["schools"].items()
    }
    students = {i: entry for i, entry in data["students"].items() if i not in gone}
    return {"students": students, "schools": schools}


def short_lists() -> Data:
    """8,000 students with five choices each, and 8,260 seats."""
    data: Data = json.loads(json.dumps(make_market("responsive", 8_000, 70, 3)))
    for entry in data["students"].values():
        del entry["prefs"][5:]
    for entry in data["schools"].values():
        entry["capacity"] = 118
    return data


def two_seat_projects(students: int, seed: int) -> Data:
    """Five choices each, among projects of unequal appeal that have a tenth more seats in all."""
    rng, projects = Random(seed), [f"p{k}" for k in range(students * 11 // 20)]
    appeal = list(accumulate(rng.lognormvariate(0, 0.7) for _ in projects))
    lists = {}
    for k in range(students):
        prefs: dict[str, None] = {}
        while len(prefs) < 5:
            prefs[rng.choices(projects, cum_weights=appeal)[0]] = None
        lists[f"s{k}"] = list(prefs)
    return {"students": lists, "schools": {project: {"capacity": 2} for project in projects}}
