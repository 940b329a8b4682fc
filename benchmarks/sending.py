"""The figures for what is sent out."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import picc_core as picc
from benchmarks.measure import Row, against_baseline, at_most
from benchmarks.workloads import city
from picc_core.report.export import export


def sending() -> Iterator[Row]:
    for rule in ("responsive", "overlapping-reserves"):
        ratios = []
        for students, schools in [(8_000, 70), (80_000, 700)]:
            data = city(rule, students, schools)
            result = picc.solve(picc.Market.from_dict(data))
            ratios.append(against_baseline(partial(_mail_merge, result), data, 3))
        growth = ratios[1][0] / ratios[0][0]
        yield at_most(f"mail merge as CSV, {rule}, 80,000 × 700", ratios[1], 10)
        yield Row(
            f"{rule}, growth of that ratio from 8,000", f"{growth:.2f} ×", "≤ 1.5 ×", growth <= 1.5
        )


def _mail_merge(result: picc.Result) -> bytes:
    """Of a copy, which has to draw up the waiting lists again."""
    return export(replace(result), "csv", "mail-merge")
