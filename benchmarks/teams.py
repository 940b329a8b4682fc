"""The figures for teams, and for deciding markets with ties."""

from __future__ import annotations

import random
from collections.abc import Iterator
from itertools import product
from typing import Any

import picc_core as picc
from benchmarks.measure import Row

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
