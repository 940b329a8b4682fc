"""The figures for CPython."""

from __future__ import annotations

import json
import sys
import warnings
from collections.abc import Iterator
from functools import partial

import picc_core as picc
from benchmarks.measure import Row, against_baseline, at_most, peak_bytes, seconds, solving
from benchmarks.workloads import HARD_SHAPES, Data, city, general, tied, twelve_types
from picc_core.mechanisms.catalogue import MECHANISMS

_CITY_AIMS = {
    "responsive": 2.5,
    "quotas": 3.5,
    "soft-bounds": 3.5,
    "edcr": 3.5,
    "overlapping-reserves": 4,
}


def rules() -> Iterator[Row]:
    for rule, aim in _CITY_AIMS.items():
        town, large = city(rule, 8_000, 70), city(rule, 80_000, 700)
        small_run, large_run = (
            against_baseline(solving(town), town, 7),
            against_baseline(solving(large), large),
        )
        growth = large_run[0] / small_run[0]
        yield at_most(f"{rule}, 8,000 × 70", small_run, 10)
        yield at_most(f"{rule}, 80,000 × 700", large_run, aim)
        yield Row(f"{rule}, growth of that ratio", f"{growth:.2f} ×", "≤ 1.5 ×", growth <= 1.5)
    data = twelve_types(80_000, 700)
    yield at_most(
        "twelve overlapping types, 80,000 × 700", against_baseline(solving(data), data), 10
    )
    data = city("responsive", 2_000, 20)
    for rule in ("laminar-concave", "assignment"):
        yield at_most(
            f"{rule}, 2,000 × 20", against_baseline(solving(general(rule, data)), data), 300
        )


def mechanisms() -> Iterator[Row]:
    data = city("responsive", 80_000, 700)

    def running(name: str) -> object:
        return picc.run(picc.Market.from_dict(data), name)

    for name in MECHANISMS:
        yield at_most(
            f"{name}, 80,000 × 700", against_baseline(partial(running, name), data, 3), 10
        )


def memory() -> Iterator[Row]:
    def parse_and_solve(text: str) -> object:
        data = json.loads(text)
        return solving(data)()

    small, large = (
        json.dumps(city("overlapping-reserves", n, n * 7 // 800)) for n in (8_000, 80_000)
    )
    peak = peak_bytes(partial(parse_and_solve, large))
    share = peak / peak_bytes(partial(json.loads, large))
    growth = peak / peak_bytes(partial(parse_and_solve, small))
    yield Row(
        "peak at 80,000, to the parsed JSON",
        f"{share:.2f} × ({peak / 1e6:.0f} MB)",
        "≤ 2.5 ×",
        share <= 2.5,
    )
    yield Row("peak at 80,000, to that at 8,000", f"{growth:.1f} ×", "≤ 12 ×", growth <= 12)


def packages() -> Iterator[Row]:
    data = city("strict", 8_000, 70)
    ours = picc.solve(picc.Market.from_dict(data)).matching
    sys.setrecursionlimit(10**6)  # the matching package copies its players recursively
    for name, other in [("matching", _by_matching), ("algmatch", _by_algmatch)]:
        theirs: dict[str, str | None] = dict.fromkeys(ours)
        slow = seconds(lambda: theirs.update(other(data)))  # noqa: B023
        factor = slow / sorted(seconds(solving(data)) for _ in range(5))[2]
        same = "the same matching" if theirs == ours else "A DIFFERENT MATCHING"
        yield Row(
            f"{name}, strict 8,000 × 70",
            f"{factor:.0f} × faster, {same}",
            "≥ 50 ×",
            factor >= 50 and theirs == ours,
        )


def _by_matching(data: Data) -> dict[str, str]:
    from matching.games import HospitalResident

    with warnings.catch_warnings(action="ignore"):
        game = HospitalResident.create_from_dictionaries(
            {student: entry["prefs"] for student, entry in data["students"].items()},
            {school: entry["priority"] for school, entry in data["schools"].items()},
            {school: entry["capacity"] for school, entry in data["schools"].items()},
        )
    return {each.name: school.name for school, held in game.solve().items() for each in held}


def _by_algmatch(data: Data) -> dict[str, str]:
    from algmatch import HospitalResidentsProblem

    def numbers(names: list[str]) -> list[int]:
        return [int(name[1:]) for name in names]

    residents = {int(i[1:]): numbers(entry["prefs"]) for i, entry in data["students"].items()}
    hospitals = {
        int(s[1:]): {"capacity": entry["capacity"], "preferences": numbers(entry["priority"])}
        for s, entry in data["schools"].items()
    }
    problem = HospitalResidentsProblem(dictionary={"residents": residents, "hospitals": hospitals})
    found = problem.get_stable_matching()["resident_sided"]
    return {
        f"i{resident[1:]}": f"s{hospital[1:]}" for resident, hospital in found.items() if hospital
    }


def shapes() -> Iterator[Row]:
    """Four times the students take 4 times as long if the work is linear, 16 if quadratic."""
    for name, make in HARD_SHAPES.items():
        lottery = "single" if name.startswith("complete") else "per-school"
        small, large = (
            sorted(seconds(work) for _ in range(3))[1]
            for work in (solving(make(n), lottery) for n in (10_000, 40_000))
        )
        yield Row(
            f"{name}, 10,000 → 40,000",
            f"{large / small:.1f} × ({large:.2f} s)",
            "< 8 ×",
            large / small < 8,
        )
    singles = "one seat in each school"
    small, large = (seconds(solving(tied(HARD_SHAPES[singles](n)))) for n in (10_000, 40_000))
    figure = f"{large / small:.1f} × ({large:.2f} s)"
    yield Row(f"{singles}, lists in ties of three, 10,000 → 40,000", figure)


def nation() -> Iterator[Row]:
    data = city("overlapping-reserves", 500_000, 4_375)
    ratio, time = against_baseline(solving(data), data, 1)
    yield Row("overlapping-reserves, 500,000 × 4,375", f"{ratio:.1f} × ({time:.1f} s)")


def laboratory() -> Iterator[Row]:
    for size in (8, 9):
        students = [f"i{k}" for k in range(size)]
        referees = {f"h{k}": students[k:] + students[:k] for k in (0, 3, 5)}
        schools = {
            "everyone tied": {"capacity": 4},
            "every set feasible": {"rule": "feasible"},
            "a committee": {"rule": "committee", "capacity": 4, "referees": referees},
        }
        market = picc.Market.from_dict({"students": {i: [] for i in students}, "schools": schools})
        for school in schools:
            yield Row(
                f"{school}, {size} students",
                f"{seconds(partial(picc.check, market, school)):.1f} s",
            )
