"""The figures for timetables, beside HiGHS and fairpyx. All are for the goal most-placed.

The peers need older packages than the tests, so this runs again in an environment of its own.
"""

from __future__ import annotations

import json
import os
import subprocess
import sys
import venv
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from statistics import median
from time import process_time
from typing import Any

import picc_core as picc
from benchmarks.make_days import make_days
from benchmarks.measure import Row, at_most, peak_bytes
from picc_core.market.model import rank
from tooling import environment


def timetables() -> Iterator[Row]:
    return _in_own_environment([])


def umass(files: list[Path]) -> Iterator[Row]:
    return _in_own_environment([str(file.resolve()) for file in files])


def _in_own_environment(files: list[str]) -> Iterator[Row]:
    folder = environment.CACHE / "peers"
    python = folder / ("Scripts" if os.name == "nt" else "bin") / "python"
    venv.create(folder, with_pip=True, symlinks=os.name != "nt")
    environment.run(python, "-m", "pip", "install", "--quiet", *environment.pins("bench"))
    command = [str(python), "-m", "benchmarks.timetables", *files]
    for line in subprocess.check_output(command, cwd=environment.ROOT, text=True).splitlines():
        yield Row(*json.loads(line))


def _umass_rows(files: list[str]) -> Iterator[Row]:
    market = picc.load(*files, matrix="scores", columns={"Year": "ignore"})
    return _beside_peers("UMass", market, 0, is_timed=True)


def _generated_rows() -> Iterator[Row]:
    yield from _beside_peers("600 × 30, 4 times", _days(600, 30, 4, 2), 0, True, near=True)
    yield from _beside_peers("300 × 18, 3 times", _days(300, 18, 3, 1), 0, False, near=True)
    yield from _beside_peers("600 × 30, 3 times, 5 choices", _days(600, 30, 3, 3, 5), 5, False)
    small, large = (partial(_ours, _days(*each)) for each in [(600, 30, 4, 2), (6000, 100, 4)])
    pairs = [(_timed(small, 3)[1], _timed(large, 1)[1]) for _ in range(3)]
    measured = median(b / a for a, b in pairs), median(b for _, b in pairs)
    yield at_most("6,000 × 100, 4 times: time, to the 600", measured, 20)
    less, more = peak_bytes(small), peak_bytes(large)
    yield Row(
        "its memory", f"{more / less:.1f} × ({more / 1e6:.0f} MB)", "≤ 12 ×", more <= 12 * less
    )


def _beside_peers(
    case: str, market: picc.Market, shortfall: int, is_timed: bool, near: bool = False
) -> Iterator[Row]:
    """The peers' times leave out the building of their input."""
    from benchmarks import peers

    def judged(solve: Callable[[], Any], repeats: int) -> tuple[int, int, int, float, str]:
        answer, time = _timed(solve, repeats)
        ranks = sum(rank(market, student, school) + 1 for student, (school, _) in answer)
        faults, empty = peers.faults(market, answer), len(market.students) - len(dict(answer))
        text = f"{len(answer):,} seats, ranks {ranks:,}, {empty} with none, {faults} faults"
        return len(answer), ranks, faults, time, f"{text}, {time:.2f} s"

    best, least, _, reference, text = judged(peers.highs(market), 3)
    yield Row(f"{case}: HiGHS", text)
    yield Row(f"{case}: fairpyx", judged(peers.iterated_matching(market), 1)[-1])
    seats, ranks, faults, time, text = judged(partial(_ours, market), 3)
    target = f"≥ {best - shortfall:,} seats"
    if near:
        target += f", ranks ≤ {int(1.015 * least):,}"
    is_met = not faults and seats >= best - shortfall and (not near or ranks <= 1.015 * least)
    yield Row(f"{case}: picc", text, target, is_met)
    if is_timed:
        yield at_most(f"{case}: picc's time, to HiGHS", (time / reference, time), 1)


def _days(*shape: int) -> picc.Market:
    return picc.Market.from_dict(make_days(*shape))


def _ours(market: picc.Market) -> list[tuple[str, tuple[str, tuple[str, ...]]]]:
    result = picc.schedule(replace(market), goal="most-placed")
    return [(student, session) for student in result.seats for session in result.sessions(student)]


def _timed(work: Callable[[], Any], repeats: int) -> tuple[Any, float]:
    """The answer, and the median time of the processor, which other programs disturb least."""
    times = []
    for _ in range(repeats):
        start = process_time()
        answer = work()
        times.append(process_time() - start)
    return answer, median(times)


if __name__ == "__main__":
    for row in _umass_rows(sys.argv[1:]) if sys.argv[1:] else _generated_rows():
        print(json.dumps(row), flush=True)
