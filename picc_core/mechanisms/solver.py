"""The main job: a constrained efficient matching, verified."""

from __future__ import annotations

from dataclasses import replace

from picc_core.audit.verification import Verification, judge, unstable
from picc_core.basics.bulk import paused_collector
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, verbatim
from picc_core.market.model import Market, Matching, checked_matching, is_timetable
from picc_core.market.reduction import reduced
from picc_core.market.teams import team_of
from picc_core.mechanisms.closing import closures
from picc_core.mechanisms.default_goal import efficient_run
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.offers import offers
from picc_core.mechanisms.placing.goal import checked_goal, place_most
from picc_core.mechanisms.result import EFFICIENT, Placing, Result
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.mechanisms.teams import default_goal as teams_default
from picc_core.mechanisms.teams import most_placed as teams_most_placed
from picc_core.mechanisms.teams.outcome import outcome
from picc_core.wording import solving as wording

NO_STABLE_MATCHING = wording.no_stable_matching()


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

    Teams are never split. With them a stable matching may not exist: the result then has the best
    matching found, and its ``objections``. Each student gets one seat; ``schedule`` gives several.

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
    result = _solved(market, (given or market).matching, lotteries, goal, fill, progress)
    warnings = [wording.one_seat_each()] if is_timetable(market) else []
    return replace(result, given=given, notes=(*result.notes, *warnings))


def _solved(
    market: Market,
    start: Matching | None,
    lotteries: Lotteries,
    goal: str,
    fill: bool,
    progress: Progress,
) -> Result:
    run: Run | None
    if team_of(market):
        run, is_hopeless = teams_default.efficient_run(market, start, lotteries, progress)
    else:
        run, is_hopeless = efficient_run(market, start, lotteries, progress), False
    if run is None:
        verification = unstable(reduced(market), None, NO_STABLE_MATCHING)
        notes = (*verification.notes, NO_STABLE_MATCHING)
        return Result(
            market, {}, {}, "search", lotteries.seed, lotteries.kind, verification, (), (), notes
        )
    placing = None
    if goal != EFFICIENT:
        search = teams_most_placed.place_most if team_of(market) else place_most
        run, placing = search(market, run, lotteries, progress)
    return finished(market, run, lotteries, fill, progress, placing, is_hopeless)


def finished(
    market: Market,
    run: Run,
    lotteries: Lotteries,
    fill: bool,
    progress: Progress,
    placing: Placing | None,
    is_hopeless: bool = False,
    verdict: Verification | None = None,
) -> Result:
    """Verify a run, unless its ``verdict`` is given, and add what follows from its matching.

    ``is_hopeless`` says that a market with teams is proved to have no stable matching.
    """
    progress("Verifying", 0.9 if placing else 0.75)
    if team_of(market):
        verification, objections, closed, warnings = outcome(
            market, lotteries.market, run, is_hopeless
        )
    else:
        verification, closed = verdict or verified(market, run), closures(market, run.matching)
        objections, warnings = (), ()
    notes = [*verification.notes, *warnings, *closed.values(), *lotteries.notes()]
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
        objections=objections,
    )


def verified(market: Market, run: Run) -> Verification:
    verification = run.verification
    if verification is None or market.minimum or market.promised:  # the run knows neither
        verification = judge(market, run.matching)
    if verification.stable and verification.constrained_efficient is not False:
        return verification
    cause = verification.witness or verification.reason
    if "vouched" in verification.grounds.values():
        raise MarketError(
            say("rule.vouched", "A rule that was vouched for is not PI and LAD after all.").then(
                verbatim(str(cause))
            )
        )
    raise AssertionError(f"picc's answer failed its own verification. Please report this. {cause}")
