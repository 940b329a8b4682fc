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
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say, verbatim
from picc_core.market.model import Market, Matching, better_off
from picc_core.market.reduction import closed_in, reduced
from picc_core.market.teams import joined
from picc_core.mechanisms.closing import CannotCloseError, with_closures
from picc_core.mechanisms.default_goal import UNSTABLE_START
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Progress
from picc_core.mechanisms.teams.holding import improve_singles
from picc_core.mechanisms.teams.settling import from_scratch

ORIGIN = "teams"
_REOPENING_STEPS = 100_000


def efficient_run(
    market: Market, start: Matching | None, lotteries: Lotteries, progress: Progress
) -> tuple[Run, bool]:
    """The run, which may end unstable, and whether no stable matching is proved to exist."""
    if start is None:
        progress("Placing teams", 0.1)
        matching, is_hopeless = _first(market, lotteries, progress)
        return finished_run(market, matching, lotteries, progress), is_hopeless
    run = Run(start, "given")
    run.verification = judge(market, start)
    if not run.verification.stable:
        cause = say(
            "start.unstable", "The starting matching is not stable, so it cannot be improved."
        ).then(verbatim(run.verification.witness.text if run.verification.witness else ""))
        raise MarketError(Problem(cause, path=("matching",), fix=UNSTABLE_START))
    progress("Looking for improvements", 0.55)
    return improve(market, run, lotteries.common.order), False


def finished_run(
    market: Market, matching: Matching, lotteries: Lotteries, progress: Progress
) -> Run:
    """A run that starts where the improvements end, since no usual mechanism came before them."""
    progress("Looking for improvements", 0.55)
    order = lotteries.common.order
    state = state_of(market, matching, order)
    if state.is_stable():
        # Teams without a school go first, or single students would use up the free seats.
        unplaced = [party for party, school in state.seats.items() if party[1:] and not school]
        make_room_for(state, [(p, s) for p in unplaced for s in state.preferred(p)])
        improve_singles(state, lotteries)
        while improved(state):
            pass
    found = improve(market, Run(state.matching(), ORIGIN), order)
    run = Run(found.matching, ORIGIN)
    run.verification = found.verification
    return run


def _first(market: Market, lotteries: Lotteries, progress: Progress) -> tuple[Matching, bool]:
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
                return found, False
        raise
    assert run is not None
    if not state_of(market, run.matching).is_stable():
        with suppress(TooLargeError):
            found = _first_stable(market, lotteries)
            return found or run.matching, found is None
    return run.matching, False


def _first_stable(market: Market, lotteries: Lotteries) -> Matching | None:
    return next(stable_among(market, placements(market, lotteries.common.order)), None)


def improve(market: Market, run: Run, order: Sequence[str]) -> Run:
    """Go on until the verifier finds nothing better and no school reopens. It is then verified."""
    while True:
        found = run.verification = run.verification or judge(market, run.matching)
        if not found.stable:
            return run
        if found.witness:
            # The witness's own matching depends on the students' names instead of their luck.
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
