"""Timing and memory. Each ratio compares runs made back to back, since machines drift."""

from __future__ import annotations

import gc
import tracemalloc
from collections.abc import Callable
from statistics import median
from time import perf_counter
from typing import NamedTuple

import picc_core as picc
from benchmarks.baseline import baseline
from benchmarks.workloads import Data

Work = Callable[[], object]
Clock = Callable[[], float]


class Row(NamedTuple):
    case: str
    figure: str
    aim: str = ""
    met: bool | None = None


def seconds(work: Work, clock: Clock = perf_counter) -> float:
    gc.collect()
    start = clock()
    kept = work()
    gc.collect(0)  # counts any collection that the work has only put off
    elapsed = clock() - start
    del kept
    return elapsed


def compared(
    work: Work, reference: Work, repeats: int, clock: Clock = perf_counter
) -> tuple[float, float]:
    """The median ratio of the two times, and the median time of the work."""
    pairs = [(seconds(reference, clock), seconds(work, clock)) for _ in range(repeats)]
    return median(ours / theirs for theirs, ours in pairs), median(ours for _, ours in pairs)


def solving(data: Data, lottery: str = "single", goal: str = "efficient") -> Work:
    return lambda: picc.solve(picc.Market.from_dict(data), lottery=lottery, goal=goal)


def against_baseline(work: Work, data: Data, repeats: int = 3) -> tuple[float, float]:
    return compared(work, lambda: baseline(data), repeats)


def at_most(case: str, measured: tuple[float, float], aim: float) -> Row:
    ratio, time = measured
    return Row(
        case,
        f"{ratio:.{1 if ratio >= 1 else 2}f} × ({time:.2f} s)",
        f"≤ {aim:g} ×",
        ratio <= aim,
    )


def peak_bytes(work: Work) -> int:
    gc.collect()
    tracemalloc.start()
    work()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
