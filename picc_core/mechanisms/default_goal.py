"""The default goal: nobody worse off than at the start, and nothing wasted."""

from __future__ import annotations

from contextlib import suppress

from picc_core.audit.definitions import TooLargeError, search
from picc_core.audit.minimums import among_open, closable
from picc_core.audit.verification import Verification, judge
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import reduced
from picc_core.mechanisms.closing import CannotCloseError, deferred_with_closures, with_closures
from picc_core.mechanisms.deferred import students_propose
from picc_core.mechanisms.efficient import Propose, Run, first_stable, from_scratch
from picc_core.mechanisms.exchanging.top_up import topped_up
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.branching import best_stable, is_flow
from picc_core.mechanisms.reopening import improved
from picc_core.mechanisms.steps import DEFERRING, Progress, quietly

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
    if start is not None:
        return improved(market, _given(market, start), lotteries, progress)
    if not closable(market):
        reduction = reduced(market)
        return from_scratch(reduction, lotteries.within(reduction), progress, propose)
    run = _first_run(market, lotteries, progress, propose)
    return run and improved(market, run, lotteries, progress)


def _given(market: Market, start: Matching) -> Run:
    require_stable_start(judge(market, start))
    return Run(dict(start), "given")


def require_stable_start(verification: Verification) -> None:
    if verification.stable is None:
        text = say("start.undecided", "The starting matching cannot be judged.")
        raise MarketError(text.then(verification.cause))
    if not verification.stable:
        text = say(
            "start.unstable", "The starting matching is not stable, so it cannot be improved."
        ).then(verification.cause)
        raise MarketError(Problem(text, path=("matching",), fix=UNSTABLE_START))


def _first_run(
    market: Market, lotteries: Lotteries, progress: Progress, propose: Propose
) -> Run | None:
    """Deferred acceptance with its own closures. If that finds no way, any stable matching."""

    def attempt(reduction: Market) -> Run | None:
        return first_stable(reduction, lotteries.within(reduction), propose)

    progress(DEFERRING, 0.1)
    try:
        run = deferred_with_closures(market, lotteries, attempt, progress)
    except CannotCloseError:
        with suppress(TooLargeError):
            if found := _with_top_ups(market, lotteries) or _any_stable(market, lotteries):
                return Run(found, "search")
        raise
    if run is None and (found := _any_stable(market, lotteries)):
        return Run(found, "search")
    return run


def _with_top_ups(market: Market, lotteries: Lotteries) -> Matching | None:
    """Close schools again, but first let indifferent students join those that owe a place."""
    owed = set(market.promised.values())

    def attempt(reduction: Market) -> Run | None:
        run = from_scratch(reduction, lotteries.within(reduction), quietly)
        if run is None:
            return None
        with_minimums = among_open(
            market, [s for s in closable(market) if not reduction.applicants[s]]
        )
        return Run(topped_up(with_minimums, run.matching, lotteries.common.order, owed), "search")

    try:
        run = with_closures(market, lotteries.seed, attempt, quietly)
    except CannotCloseError:
        return None
    return None if run is None else run.matching


def _any_stable(market: Market, lotteries: Lotteries) -> Matching | None:
    """A stable matching with any schools closed. Raises ``TooLargeError`` if too many to try."""
    if is_flow(market):
        return best_stable(market, None, lotteries, effort=1).matching
    return next(search(reduced(market), lotteries.common.order, minimum=closable(market)), None)
