"""The main job: a constrained efficient matching, verified."""

from __future__ import annotations

from dataclasses import replace

from picc_core.audit.verification import Verification, judge, unstable
from picc_core.basics.bulk import paused_collector
from picc_core.basics.errors import MarketError
from picc_core.market.model import Market, Matching, checked_matching
from picc_core.market.reduction import reduced
from picc_core.mechanisms.closing import closures
from picc_core.mechanisms.default_goal import efficient_run
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.offers import offers
from picc_core.mechanisms.placing.goal import checked_goal, place_most
from picc_core.mechanisms.result import EFFICIENT, Placing, Result
from picc_core.mechanisms.steps import Progress, quietly

NO_STABLE_MATCHING = "No stable matching exists."


@paused_collector()
def solve(
    market: Market,
    seed: int = 0,
    *,
    start: Matching | None = None,
    lottery: str = "single",
    goal: str = EFFICIENT,
    fill: bool = False,
    progress: Progress = quietly,
) -> Result:
    """Find a stable matching that no other stable matching Pareto dominates.

    For the built-in PI and LAD rules the time is near-linear in the length of all the lists. Each
    school that closes adds one more solution, and ``"most-placed"`` takes up to 300 times as long.

    Parameters
    ----------
    market : Market
    seed : int
        Draws every lottery.
    start : mapping, optional
        A stable matching to improve on. By default the market's own, or else deferred acceptance.
    lottery : str
        ``"single"`` for one lottery at all schools, or ``"per-school"``.
    goal : str
        ``"efficient"`` leaves nobody worse off than at the start. ``"most-placed"`` looks for a
        stable matching that places the most students, and then has the least sum of ranks.
    fill : bool
        Whether to offer empty seats to unplaced students, in ``offers``.
    progress : callable, optional
        Called now and then with an activity and a share. An exception from it cancels the work.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: North\\nBen: North\\nSchools\\nNorth (1): Ben > Ana")
    >>> solve(market).matching
    {'Ana': None, 'Ben': 'North'}
    """
    lotteries, goal = Lotteries(market, seed, lottery), checked_goal(goal)

    given = None if start is None else replace(market, matching=checked_matching(market, start))
    run = efficient_run(market, (given or market).matching, lotteries, progress)
    if run is None:
        verification = unstable(reduced(market), None, NO_STABLE_MATCHING)
        notes = (*verification.notes, NO_STABLE_MATCHING)
        return Result(
            market, {}, {}, "search", lotteries.seed, lottery, verification, (), (), notes
        )
    placing = None
    if goal != EFFICIENT:
        run, placing = place_most(market, run, lotteries, progress)
    return replace(finished(market, run, lotteries, fill, progress, placing), given=given)


def finished(
    market: Market,
    run: Run,
    lotteries: Lotteries,
    fill: bool,
    progress: Progress,
    placing: Placing | None,
) -> Result:
    """Verify a run, and add what follows from its matching."""
    progress("Verifying", 0.9 if placing else 0.75)
    verification = verified(market, run)
    closed = closures(market, run.matching)
    notes = [*verification.notes, *closed.values(), *lotteries.notes()]
    return Result(
        market,
        run.matching,
        run.initial,
        run.origin,
        lotteries.seed,
        lotteries.kind,
        verification,
        tuple(run.rounds),
        tuple(run.improvements),
        notes=(*notes, *([placing.summary()] if placing else ())),
        closures=closed,
        offers=offers(market, run.matching, lotteries) if fill else {},
        fill=bool(fill),
        placing=placing,
    )


def verified(market: Market, run: Run) -> Verification:
    verification = run.verification
    if verification is None or market.minimum or market.promised:  # the run knows neither
        verification = judge(market, run.matching)
    if verification.stable and verification.constrained_efficient is not False:
        return verification
    cause = verification.witness or verification.reason
    if "vouched" in verification.grounds.values():
        raise MarketError(f"A rule that was vouched for is not PI and LAD after all. {cause}")
    raise AssertionError(f"picc's answer failed its own verification. Please report this. {cause}")
