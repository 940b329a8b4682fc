"""The same market under many lotteries."""

from __future__ import annotations

from collections import Counter
from collections.abc import Generator, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import closing
from dataclasses import dataclass, field, replace
from math import ceil
from statistics import fmean, pstdev
from typing import Any, NamedTuple

from picc_core.audit.grounds import method_note
from picc_core.audit.verification import caveats
from picc_core.basics.arithmetic import whole
from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import shown
from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.market.model import Market, better_off
from picc_core.market.reduction import reduced
from picc_core.market.scope import require_in_scope
from picc_core.mechanisms.default_goal import efficient_run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal, place_most
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.review import verified
from picc_core.mechanisms.sequential import without_rounds
from picc_core.mechanisms.solver import NO_STABLE_MATCHING
from picc_core.mechanisms.steps import Progress, quietly

MOST_RUNS = 1_000_000
_MOST_BATCHES = 64

_Seat = tuple[str, str | None]
Chances = Mapping[str, Mapping[str, float]]
"""By student and school. Schools that a student never gets are left out."""


class Spread(NamedTuple):
    mean: float
    deviation: float
    least: float
    most: float


@dataclass(frozen=True)
class Simulation(Displayable):
    """Run k is ``solve(market, seed + k)``."""

    market: Market
    seed: int
    lottery: str
    improved: tuple[int, ...] = field(repr=False)
    """How many students were improved in each run."""
    chances: Chances = field(repr=False)
    initial_chances: Chances = field(repr=False)
    """The same under deferred acceptance alone."""
    notes: tuple[Message, ...] = field(repr=False)
    goal: str = EFFICIENT

    @property
    def share_improved(self) -> Spread:
        shares = [count / max(len(self.market.students), 1) for count in self.improved]
        return Spread(fmean(shares), pstdev(shares), min(shares), max(shares))

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-simulation/1",
            "version": VERSION,
            "seed": self.seed,
            "settings": {"lottery": self.lottery, "runs": len(self.improved), "goal": self.goal},
            "share_improved": self.share_improved._asdict(),
            "improved": list(self.improved),
            "chances": dict(self.chances),
            "initial_chances": dict(self.initial_chances),
            "notes": list(self.notes),
        }


def simulate(
    market: Market,
    runs: int = 100,
    seed: int = 0,
    *,
    lottery: str = "single",
    goal: str = EFFICIENT,
    executor: Executor | None = None,
    progress: Progress = quietly,
) -> Simulation:
    """Solve and verify the market under ``runs`` lotteries.

    Any ``executor`` gives the same result as none. An exception from ``progress`` cancels the rest.
    The time is ``runs`` times that of ``solve``.

    Parameters
    ----------
    market : Market
    runs : int
        How many lotteries. Run k has the seed ``seed + k``.
    seed, lottery, goal, progress
        As for ``solve``.
    executor : concurrent.futures.Executor, optional
        Spreads the runs over processes or machines.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: N = S\\nBen: N\\nSchools\\nN (1)\\nS (1)")
    >>> simulate(market, 10).chances["Ben"]
    {'N': 1.0}
    """
    if not 1 <= (whole(runs) or 0) <= MOST_RUNS:
        raise MarketError(
            say(
                "simulation.runs",
                "The number of lotteries is from 1 to {most}, not {found}.",
                most=MOST_RUNS,
                found=shown(runs),
            )
        )
    # This checks the settings before any work is sent off.
    seed, goal = Lotteries(market, seed, lottery).seed, checked_goal(goal)
    require_in_scope(market, say("method.simulation", "A simulation"))
    runs = int(runs)
    total, notes = _Batch(), [*market.notes, method_note(reduced(market)), *caveats(market)]
    if market.lottery is not None or market.matching is not None:
        notes.insert(
            0,
            say(
                "simulation.own-unused",
                "The market's own lottery and starting matching play no part here.",
            ),
        )
        market = replace(market, lottery=None, matching=None)
    seeds = range(seed, seed + runs)

    def report() -> None:
        progress(f"Lottery {len(total.improved):,} of {runs:,}", len(total.improved) / runs)

    if executor is None:
        for each in seeds:
            total.run(market, lottery, goal, [each])
            report()
    else:
        with closing(_spread(executor, (market, lottery, goal), seeds)) as batches:
            for batch in batches:
                total.add(batch)
                report()

    def chances(counts: Counter[_Seat]) -> Chances:
        return {
            student: {s: counts[student, s] / runs for s in prefs if (student, s) in counts}
            for student, prefs in reduced(market).students.items()
        }

    improved = tuple(total.improved)
    return Simulation(
        market,
        seed,
        lottery,
        improved,
        chances(total.final),
        chances(total.final + total.shift),
        tuple(notes),
        goal,
    )


@dataclass
class _Batch:
    """Whole counts, so that the way in which runs are split up cannot change a digit."""

    improved: list[int] = field(default_factory=list)
    final: Counter[_Seat] = field(default_factory=Counter)
    shift: Counter[_Seat] = field(default_factory=Counter)
    """The counts under deferred acceptance, less ``final``. Few students move, so it is small."""

    def add(self, other: _Batch) -> None:
        self.improved += other.improved
        self.shift.update(other.shift)
        self.final.update(other.final)

    @paused_collector()
    def run(self, market: Market, lottery: str, goal: str, seeds: Iterable[int]) -> _Batch:
        for seed in seeds:
            lotteries = Lotteries(market, seed, lottery)
            run = efficient_run(market, None, lotteries, quietly, without_rounds)
            if run is None:
                raise MarketError(NO_STABLE_MATCHING)
            before = run.initial
            if goal != EFFICIENT:
                run = place_most(market, run, lotteries, quietly)[0]
            verified(market, run)
            moved = {i: school for i, school in run.matching.items() if school != before[i]}
            self.improved.append(len(better_off(market, before, moved)))
            self.final.update(run.matching.items())
            self.shift.update((student, before[student]) for student in moved)
            self.shift.subtract(moved.items())
        return self


def _spread(
    executor: Executor, settings: tuple[Market, str, str], seeds: range
) -> Generator[_Batch, None, None]:
    size = ceil(len(seeds) / _MOST_BATCHES)
    starts = range(0, len(seeds), size)
    futures = [executor.submit(_run_batch, *settings, seeds[k : k + size]) for k in starts]
    try:
        while futures:
            yield futures.pop(0).result()
    finally:
        for future in futures:
            future.cancel()


def _run_batch(market: Market, lottery: str, goal: str, seeds: range) -> _Batch:
    return _Batch().run(market, lottery, goal, seeds)
