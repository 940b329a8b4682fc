"""The figures for teams, and for deciding markets with ties."""

from __future__ import annotations

import random
from collections.abc import Iterator, Sequence
from itertools import product
from typing import Any

import picc_core as picc
from benchmarks.make_week import in_teams, make_teams
from benchmarks.measure import Row, compared, solving
from benchmarks.workloads import city
from picc_core.market.model import rank

KINDS = ("quotas", "overlapping-reserves", "shared")


def rated_market(kind: str, classes: int, seed: int, students: int = 1_000) -> dict[str, Any]:
    """Students rate six projects on three levels. A project has so many priority classes."""
    rng = random.Random(seed)
    appeal = {f"p{k}": rng.lognormvariate(0, 0.7) for k in range(students // 10)}
    entries, applicants = {}, {project: list[str]() for project in appeal}
    for name in (f"s{k}" for k in range(students)):
        listed = sorted(appeal, key=lambda project: rng.expovariate(appeal[project]))[:6]
        first, second = sorted(rng.sample(range(1, 6), 2))
        ties = [listed[:first], listed[first:second], listed[second:]]
        entries[name] = {"prefs": ties, "types": [rng.choice("aabc")]}
        for project in listed:
            applicants[project].append(name)
    rules: dict[str, dict[str, Any]] = {
        "quotas": {"rule": kind, "capacity": 11, "quotas": {"a": 5, "b": 4}},
        "overlapping-reserves": {"rule": kind, "capacity": 11, "reserves": {"b": 3, "c": 3}},
        "shared": {"capacity": 14},
    }
    schools = {project: dict(rules[kind]) for project in appeal}
    for project, names in applicants.items() if classes > 1 else ():
        rng.shuffle(names)
        schools[project]["priority"] = [names[k::classes] for k in range(min(classes, len(names)))]
    projects = list(appeal)
    groups = {
        f"g{k}": {"capacity": 43, "schools": projects[k : k + 4]}
        for k in range(0, len(projects) if kind == "shared" else 0, 4)
    }
    return {"students": entries, "schools": schools, "shared": groups}


def decided() -> Iterator[Row]:
    for classes, seeds, label in [(1, 2, "without"), (3, 6, "with")]:
        markets = (rated_market(k, classes, seed) for k, seed in product(KINDS, range(seeds)))
        verdicts = [picc.solve(picc.Market.from_dict(m)).constrained_efficient for m in markets]
        figure = f"{verdicts.count(True)} of {len(verdicts)}"
        name = f"proved efficient: 1,000 students with ties, {label} priorities"
        yield Row(name, figure, "all", all(verdicts)) if classes == 1 else Row(name, figure)


def shortfall(results: Sequence[picc.Result]) -> tuple[int, int]:
    """How many students are unplaced, and how many steps the others are below a first choice."""
    seats = [(each.market, i, school) for each in results for i, school in each.matching.items()]
    steps = sum(rank(market, i, school) for market, i, school in seats if school)
    return sum(school is None for _, _, school in seats), steps


def teams() -> Iterator[Row]:
    for first in (0, 24):
        markets = map(picc.Market.from_dict, map(make_teams, range(first, first + 24)))
        results = [picc.solve(market, goal="most-placed") for market in markets]
        unplaced, steps = shortfall(results)
        exact = sum(bool(each.placing and each.placing.exact) for each in results)
        name = f"most placed, project weeks with teams, seeds {first} to {first + 23}"
        figure = f"{unplaced} unplaced, {steps:,} steps, {exact} of 24 proved best"
        is_met = unplaced <= 6 and steps <= 1_334
        yield Row(name, figure) if first else Row(name, figure, "≤ 6, ≤ 1,334", is_met)
    data = city("responsive", 8_000, 70)
    ratio, time = compared(solving(in_teams(data, 0, share=0.1)), solving(data), 3)
    yield Row("a tenth in teams, to none, 8,000 × 70", f"{ratio:.1f} × ({time:.2f} s)")
