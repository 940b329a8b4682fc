"""The workloads for minimum sizes and teams: a project week, three choices each, no priorities."""

from __future__ import annotations

import random
from typing import Any


def make_week(seed: int, students: int | None = None) -> dict[str, Any]:
    """Each workshop needs half its seats filled."""
    rng = random.Random(seed)
    students = students or rng.choice([100, 150, 200, 300])
    slack, seats = rng.choice([1.1, 1.25, 1.5]), list[int]()
    while sum(seats) < students * slack:
        seats.append(rng.choice([8, 10, 12, 16, 20]))
    appeal = {f"w{k}": rng.lognormvariate(0, 0.7) for k in range(len(seats))}
    return {
        "students": {
            f"s{k}": sorted(appeal, key=lambda w: rng.expovariate(appeal[w]))[:3]
            for k in range(students)
        },
        "schools": {
            w: {"capacity": n, "minimum": n // 2} for w, n in zip(appeal, seats, strict=True)
        },
    }


def make_teams(seed: int, students: int | None = None) -> dict[str, Any]:
    """The same without minimums, and with teams."""
    market = make_week(seed, students)
    for school in market["schools"].values():
        del school["minimum"]
    return in_teams(market, seed)


def in_teams(market: dict[str, Any], seed: int, share: float = 0.5) -> dict[str, Any]:
    """A share of the students are in teams of two to four, which have one list."""
    rng, students = random.Random(seed + 1), dict(market["students"])
    names, teams, start = list(students), dict[str, list[str]](), 0
    while start < len(names) * share:
        members = names[start : start + rng.choice([2, 2, 3, 4])]
        teams[f"t{len(teams)}"], start = members, start + len(members)
        students.update(dict.fromkeys(members, students[members[0]]))
    return {**market, "students": students, "teams": teams}
