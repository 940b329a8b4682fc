"""The main job: a constrained efficient matching, verified."""

from __future__ import annotations

from dataclasses import replace

from picc_core.audit.verification import unstable
from picc_core.basics.bulk import paused_collector
from picc_core.market.model import Market, Matching, checked_matching, is_timetable
from picc_core.market.reduction import reduced
from picc_core.market.teams import team_of
from picc_core.mechanisms import default_goal
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.offers import offers
from picc_core.mechanisms.placing import goal as most_placed
from picc_core.mechanisms.placing.goal import checked_goal
from picc_core.mechanisms.result import EFFICIENT, Placing, Result
from picc_core.mechanisms.review import Review, reviewed
from picc_core.mechanisms.steps import VERIFYING, Progress, quietly
from picc_core.mechanisms.teams import default_goal as teams_default
from picc_core.mechanisms.teams import most_placed as teams_most_placed
from picc_core.wording import solving as wording

NO_STABLE_MATCHING = wording.no_stable_matching()

_WITHOUT_TEAMS = default_goal.efficient_run, most_placed.place_most
_WITH_TEAMS = teams_default.efficient_run, teams_most_placed.place_most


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

    For the built-in PI and LAD rules the time is near-linear in the length of all the lists. The
    goal ``"most-placed"`` takes up to 300 times as long.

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
    efficient_run, place_most = _WITH_TEAMS if team_of(market) else _WITHOUT_TEAMS

    run = efficient_run(market, (given or market).matching, lotteries, progress)
    if run is None:
        result = _without_matching(market, lotteries)
    else:
        placing = None
        if goal != EFFICIENT:
            run, placing = place_most(market, run, lotteries, progress)
        result = finished(market, run, lotteries, fill, progress, placing)
    warnings = [wording.one_seat_each()] if is_timetable(market) else []
    return replace(result, given=given, notes=(*result.notes, *warnings))


def _without_matching(market: Market, lotteries: Lotteries) -> Result:
    verification = unstable(reduced(market), None, NO_STABLE_MATCHING)
    notes = (*verification.notes, NO_STABLE_MATCHING)
    return Result(
        market, {}, {}, "search", lotteries.seed, lotteries.kind, verification, (), (), notes
    )


def finished(
    market: Market,
    run: Run,
    lotteries: Lotteries,
    fill: bool,
    progress: Progress,
    placing: Placing | None,
) -> Result:
    """Verify a run, and add what follows from its matching."""
    progress(VERIFYING, 0.9 if placing else 0.75)
    result = result_of(market, run, lotteries, reviewed(market, run, lotteries.market))
    if placing:
        result = replace(result, placing=placing, notes=(*result.notes, placing.summary()))
    if fill:
        result = replace(result, fill=True, offers=offers(market, run.matching, lotteries))
    return result


def result_of(market: Market, run: Run, lotteries: Lotteries, review: Review) -> Result:
    verification, closures, objections, warnings = review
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
        notes=(*verification.notes, *warnings, *closures.values(), *lotteries.notes()),
        closures=closures,
        objections=objections,
    )
