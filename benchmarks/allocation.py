"""The figures for ties in students' lists, for the most placed, and for real allocations."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import process_time

import picc_core as picc
from benchmarks.make_week import make_week
from benchmarks.measure import Row, against_baseline, at_most, compared, solving
from benchmarks.workloads import (
    city,
    in_groups,
    short_lists,
    tied,
    two_seat_projects,
    with_minimums,
    without,
)

PROJECT_WEEK = Path(__file__).resolve().parents[1] / "tests/data/forms/project-week"


def ties() -> Iterator[Row]:
    for rule, target in [("responsive", 7), ("overlapping-reserves", 20)]:
        data = city(rule, 80_000, 700)
        measured = against_baseline(solving(tied(data)), data, 3)
        yield at_most(f"{rule}, 80,000 × 700, lists in four ties of three", measured, target)
    data = short_lists()
    measured = against_baseline(solving(data, goal="most-placed"), data, 3)
    yield at_most("most placed, 8,000 × 70, five choices", measured, 100)
    result = picc.solve(picc.Market.from_dict(data), goal="most-placed")
    placed = sum(map(bool, result.matching.values()))
    yield Row("placed there", f"{placed:,}", "8,000", placed == 8_000)


def wpi(files: list[Path]) -> Iterator[Row]:
    zero = {"student_preference": "unacceptable", "*": "number"}
    market = picc.load(*files, matrix="scores", zero=zero)
    broken = picc.Market.from_dict({**market.to_dict(), "tie_seed": 0})
    for goal, most, least in [("efficient", 10, 1_072), ("most-placed", 300, 1_085)]:
        results: list[picc.Result] = []

        def work(goal: str = goal, results: list[picc.Result] = results) -> None:
            results.append(picc.solve(replace(market), goal=goal))

        measured = compared(work, lambda: picc.solve(replace(broken)), 5)
        yield at_most(f"{goal}, to solving with the ties broken", measured, most)
        seats = [(i, school) for i, school in results[0].matching.items() if school]
        top = sum(school in market.ranking(i)[0] for i, school in seats)
        figure = f"{len(seats):,} placed, {top:,} at a first choice"
        yield Row(goal, figure, f"≥ {least:,}", len(seats) >= least)


def allocation() -> Iterator[Row]:
    data = city("responsive", 80_000, 700)
    measured = against_baseline(solving(in_groups(data)), data, 3)
    yield at_most("capacities shared by five schools, 80,000 × 700", measured, 8)
    published = picc.solve(picc.Market.from_dict(data)).matching
    later = without(data, set(list(published)[::80]))
    measured = against_baseline(
        lambda: picc.revise(picc.Market.from_dict(later), published), data, 3
    )
    yield at_most("a second round after 1,000 withdrawals, 80,000 × 700", measured, 5)
    data = city("responsive", 8_000, 70)
    market = picc.Market.from_dict(data)
    ratio, time = against_baseline(lambda: picc.simulate(market, 20), data)
    yield at_most("each of 20 lotteries in simulate, 8,000 × 70", (ratio / 20, time / 20), 1.6)


def minimums() -> Iterator[Row]:
    weeks = [picc.Market.from_dict(make_week(seed)) for seed in range(24)]
    results: list[picc.Result] = []
    measured = compared(
        lambda: results.extend(picc.solve(replace(each), goal="most-placed") for each in weeks),
        lambda: [picc.solve(replace(each)) for each in weeks],
        1,
    )
    yield at_most("most placed in 24 project weeks, to the default goal", measured, 30)
    seats = [(r.market.students[i], school) for r in results for i, school in r.matching.items()]
    unplaced = sum(school is None for _, school in seats)
    steps = sum(prefs.index(school) for prefs, school in seats if school)
    exact = sum(bool(result.placing and result.placing.exact) for result in results)
    yield Row(f"unplaced there, of {len(seats):,}", f"{unplaced}", "≤ 8", unplaced <= 8)
    yield Row("steps below a first choice", f"{steps:,}", "≤ 1,300", steps <= 1_300)
    yield Row("weeks proved best", f"{exact} of {len(weeks)}")
    form = picc.solve(picc.load(PROJECT_WEEK / "with-minimums.json"), goal="most-placed")
    placed = sum(map(bool, form.matching.values()))
    yield Row("placed on a form of 150 pupils", f"{placed}", "149", placed == 149)
    data = with_minimums(city("responsive", 8_000, 70))
    for case, each in [("strict lists", data), ("ties of three", tied(data))]:
        market = picc.Market.from_dict(each)
        measured = compared(partial(_solve_afresh, market), partial(_defer_afresh, market), 3)
        yield at_most(f"minimums, 8,000 × 70, {case}, to deferred acceptance", measured, 3)


def growth() -> Iterator[Row]:
    """Ten times the students may take 20 times as long. Each seed is held to that by itself."""
    weeks = [[make_week(seed, n) for n in (1_000, 10_000)] for seed in range(6)]
    projects = [[two_seat_projects(n, seed) for n in (2_000, 20_000)] for seed in range(3)]
    for case, goal, pairs in [
        ("minimums, default goal, 1,000 → 10,000", "efficient", weeks),
        ("minimums, most placed, 1,000 → 10,000", "most-placed", weeks),
        ("two-seat projects, most placed, 2,000 → 20,000", "most-placed", projects),
    ]:
        measured = [
            compared(solving(large, goal=goal), solving(small, goal=goal), 3, process_time)
            for small, large in pairs
        ]
        yield at_most(f"{case}, the worst of {len(pairs)} seeds", max(measured), 20)


def _solve_afresh(market: picc.Market) -> object:
    return picc.solve(replace(market))


def _defer_afresh(market: picc.Market) -> object:
    return picc.run(replace(market), "da")
