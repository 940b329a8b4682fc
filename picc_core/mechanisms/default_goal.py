"""The default goal: nobody worse off than at the start, and nothing wasted."""

from __future__ import annotations

from picc_core.audit.verification import judge
from picc_core.basics.errors import MarketError, Problem
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import closed_in, reduced, short_of_minimum
from picc_core.mechanisms.closing import reopened, with_closures
from picc_core.mechanisms.deferred import students_propose
from picc_core.mechanisms.efficient import Propose, Run, from_scratch, improve
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Progress

UNSTABLE_START = "unstable-start"
"""The ``fix`` of the problem that a given matching cannot be improved."""


def efficient_run(
    market: Market,
    start: Matching | None,
    lotteries: Lotteries,
    progress: Progress,
    propose: Propose = students_propose,
) -> Run | None:
    """The default goal, not yet verified. ``None`` if no stable matching exists."""

    def attempt(core: Market) -> Run | None:
        return from_scratch(core, lotteries.within(core), progress, propose)

    if start is None:
        run = with_closures(market, lotteries.seed, attempt, progress)
    else:
        run = _from_start(market, dict(start), lotteries, progress)
    return run and reopened(market, run, lotteries)


def _from_start(market: Market, start: Matching, lotteries: Lotteries, progress: Progress) -> Run:
    verification = judge(market, start)
    if verification.stable is None:
        raise MarketError(f"The starting matching cannot be judged. {verification.reason}")
    cause = f"is not stable, so it cannot be improved. {verification.witness}"
    if verification.stable:
        core = reduced(market, closed_in(market, start))
        run = improve(core, Run(start, "given"), lotteries.within(core), progress)
        short = short_of_minimum(market, run.matching)
        if not short:
            return run
        cause = f"can be improved only by leaving {min(short)} below its minimum."
    text = f"The starting matching {cause}"
    raise MarketError(Problem(text, path=("matching",), fix=UNSTABLE_START))
