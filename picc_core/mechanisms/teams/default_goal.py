"""The default goal with teams: a stable matching by lottery, improved as far as can be found."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress

from picc_core.audit.definitions import TooLargeError
from picc_core.audit.dominance import improved, make_room_for
from picc_core.audit.repair import OutOfStepsError, Repair
from picc_core.audit.state import MatchingState
from picc_core.audit.teams import placements, stable_among, state_of, team_reduction
from picc_core.audit.verification import judge
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, better_off
from picc_core.market.reduction import closed_in, reduced
from picc_core.market.teams import joined
from picc_core.mechanisms.closing import CannotCloseError, with_closures
from picc_core.mechanisms.default_goal import require_stable_start
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import IMPROVING, Progress
from picc_core.mechanisms.teams.holding import improve_singles
from picc_core.mechanisms.teams.settling import Settled, from_scratch

ORIGIN = "teams"
_REOPENING_STEPS = 100_000


def efficient_run(
    market: Market, start: Matching | None, lotteries: Lotteries, progress: Progress
) -> Run:
    """The default goal, verified. Unlike a run without teams, it may end unstable."""
    if start is None:
        progress(say("progress.teams", "Placing teams"), 0.1)
        first = _first(market, lotteries, progress)
        run = finished_run(market, first.matching, lotteries, progress)
        run.is_hopeless = first.is_hopeless
        return run
    run = Run(start, "given")
    run.verification = judge(market, start)
    require_stable_start(run.verification)
    progress(IMPROVING, 0.55)
    return improve(market, run, lotteries.common.order)


def finished_run(
    market: Market, matching: Matching, lotteries: Lotteries, progress: Progress
) -> Run:
    """Improve a matching. The run records no steps, since its start means nothing to a user."""
    progress(IMPROVING, 0.55)
    order = lotteries.common.order
    state = state_of(market, matching, order)
    if state.is_stable():
        # Teams without a school go first, or single students would use up the free seats.
        unplaced = [party for party, school in state.seats.items() if len(party) > 1 and not school]
        make_room_for(state, [(p, s) for p in unplaced for s in state.preferred(p)])
        improve_singles(state, lotteries)
        while improved(state):
            pass
    found = improve(market, Run(state.matching(), ORIGIN), order)
    run = Run(found.matching, ORIGIN)
    run.verification = found.verification
    return run


def _first(market: Market, lotteries: Lotteries, progress: Progress) -> Settled:
    """Settle the parties, and close schools until none is below its minimum."""
    team_reduction(market, ())  # it refuses what cannot be solved
    if not market.minimum:
        return from_scratch(reduced(joined(market)), lotteries)

    def attempt(reduction: Market) -> Run:
        return Run(from_scratch(reduction, lotteries).matching, ORIGIN)

    try:
        run = with_closures(joined(market), lotteries.seed, attempt, progress)
    except CannotCloseError:  # other closures may keep the promises
        with suppress(TooLargeError):
            if found := _first_stable(market, lotteries):
                return Settled(found)
        raise
    assert run is not None
    if not state_of(market, run.matching).is_stable():
        with suppress(TooLargeError):
            found = _first_stable(market, lotteries)
            return Settled(found or run.matching, is_hopeless=found is None)
    return Settled(run.matching)


def _first_stable(market: Market, lotteries: Lotteries) -> Matching | None:
    return next(stable_among(market, placements(market, lotteries.common.order)), None)


def improve(market: Market, run: Run, order: Sequence[str]) -> Run:
    """Go on until the verifier finds nothing better and no school reopens. It is then verified."""
    while True:
        found = run.verification = run.verification or judge(market, run.matching)
        if not found.stable:
            return run
        if found.witness:
            # The witness's own matching depends on the students' names instead of the lottery.
            state = state_of(market, run.matching, order)
            better = state.matching() if improved(state) else found.witness.data["matching"]
        elif (better := _reopened(market, run.matching, order)) is None:
            return run
        run.jump(market, better)


def _reopened(market: Market, matching: Matching, order: Sequence[str]) -> Matching | None:
    """A stable matching with one more school open, which is better for some and worse for none."""
    closed, full = closed_in(market, matching), reduced(joined(market))
    if not closed:
        return None
    willing = dict.fromkeys(sorted(closed), 0)
    for party, schools in MatchingState(full, matching, order).as_good().items():
        for school in closed.intersection(schools):
            willing[school] += len(party)
    for school in (s for s, count in willing.items() if count >= market.minimum[s]):
        state = MatchingState(team_reduction(market, closed - {school}), matching, order)
        with suppress(OutOfStepsError):
            if state.is_stable():
                improved(state)
            else:
                Repair(state, state.as_good(), _REOPENING_STEPS).mend()
        if better_off(full, matching, other := state.matching()):
            return other
    return None
