"""Improves a stable matching without breaking a minimum, and opens schools where nobody loses."""

from __future__ import annotations

from collections import ChainMap
from contextlib import suppress

from picc_core.audit.definitions import TooLargeError, search
from picc_core.audit.minimums import among_open, closable
from picc_core.audit.verification import is_stable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, better_off, tie_around
from picc_core.market.reduction import chooser_at, closed_in, reduced, short_of_minimum
from picc_core.mechanisms.closing import Enrolment, has_enough_willing, has_local_effects, in_demand
from picc_core.mechanisms.efficient import Run, improve, refill
from picc_core.mechanisms.exchanging.top_up import topped_up
from picc_core.mechanisms.improvement import moves_on_opening
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.branching import best_stable, is_flow, is_searchable
from picc_core.mechanisms.steps import Move, Progress, quietly

_FEW_CANDIDATES = 20_000
_EFFORT = 0.1
"""Of that for placing the most. Few students can move here, so the tree is small."""


def improved(
    market: Market,
    run: Run,
    lotteries: Lotteries,
    progress: Progress = quietly,
    *,
    published: bool = False,
) -> Run:
    """Take a stable matching of the whole market as far as it goes, with nobody worse off.

    Once it is ``published``, no school closes so that another can open, and none opens unless
    someone gains by it.
    """
    while True:
        steps = len(run.improvements)
        # Opening comes first: it often places someone, whom exchanges could have shut out.
        run = _with_openings(market, run, lotteries, progress, published)
        if run.verification is None:  # or else nothing has changed since it was last improved
            reduction = among_open(market, closed_in(market, run.matching))
            run = improve(reduction, run, lotteries.within(reduction), progress)
        if not closable(market):
            return run
        if len(run.improvements) == steps:
            run.jump(market, _other_closures(market, run.matching, lotteries, published))
            if len(run.improvements) == steps:
                return run


def _with_openings(
    market: Market, run: Run, lotteries: Lotteries, progress: Progress, published: bool
) -> Run:
    """Try each closed school that is in demand. Most fail, which a local test shows sooner."""
    schools = list(in_demand(market, run.matching, lotteries.seed))
    if not schools:
        return run
    reduction, enrolment = reduced(market), Enrolment(market, run.matching)
    own_lotteries = lotteries.within(reduction)
    is_local = has_local_effects(market)
    for school in schools:
        progress(say("progress.opening", "Opening schools again"), 0.5)
        if is_local:
            moves = moves_on_opening(reduction, enrolment.matching, school, own_lotteries)
            if _leaves_short(market, enrolment, moves):
                continue
        if opened := _with_open(market, run, school, lotteries, published):
            run, enrolment = opened, Enrolment(market, opened.matching)
    return run


def _leaves_short(market: Market, enrolment: Enrolment, moves: list[Move]) -> bool:
    """Whether the moves leave a school short, even if all who would not mind then joined it."""
    moved: dict[str, str | None] = {student: target for student, _, target in moves}
    after = ChainMap(moved, enrolment.matching)
    return any(
        0 < size < closable(market).get(school, 0) and not has_enough_willing(market, after, school)
        for school, size in enrolment.sizes_after(moves).items()
    )


def _could_empty(market: Market, matching: Matching) -> bool:
    """Whether, at some school that may close, every student lists another that is as good."""
    running = closable(market).keys() & matching.values()
    bound = (s for i, s in matching.items() if s in running and tie_around(market, i, s)[1] == 1)
    return bool(running and running.difference(bound))


def _with_open(
    market: Market, run: Run, school: str, lotteries: Lotteries, published: bool
) -> Run | None:
    """Open a school, if that is progress and leaves none short.

    Those who prefer it move there, and indifferent students make up what is missing.
    """
    closed = closed_in(market, run.matching) - {school}
    reduction, filled = among_open(market, closed), run.copy()
    try:
        if not refill(reduction, filled, lotteries.within(reduction)):
            return None
        # In a full group, those who want the school may have a claim on the seats of others.
        if chooser_at(reduction)[school].is_group and not is_stable(reduction, filled.matching):
            return None
        found = topped_up(reduction, filled.matching, lotteries.common.order)
    except MarketError:  # too many students for a rule that is judged by the definitions
        return None
    if short_of_minimum(market, found) or not _is_progress(market, run.matching, found, published):
        return None
    if published and found == filled.matching:  # each chain is then a change that has its own cause
        return filled
    run.jump(market, found)
    return run


def _other_closures(
    market: Market, matching: Matching, lotteries: Lotteries, published: bool
) -> Matching:
    """A better stable matching with other schools closed, or else the same matching."""
    could_open = any(in_demand(market, matching, lotteries.seed))
    if not could_open and (published or not _could_empty(market, matching)):
        return matching
    with suppress(TooLargeError):
        reduction, order, minimum = reduced(market), lotteries.common.order, closable(market)
        others = search(
            reduction, order, matching, staying=True, most=_FEW_CANDIDATES, minimum=minimum
        )
        return next((m for m in others if _is_progress(market, matching, m, published)), matching)
    if not (is_flow(market) and is_searchable(market)):
        return matching
    staying = closable(market).keys() & matching.values() if published else ()
    found = best_stable(market, matching, lotteries, _EFFORT, staying=staying, harmless=True)
    return found.matching or matching


def _is_progress(market: Market, before: Matching, after: Matching, published: bool) -> bool:
    """Whether to go from one stable matching to another that nobody likes less.

    It is worth it if someone gains, or more schools run. Once published, only if someone gains and
    no school closes.
    """
    was_closed, closed = closed_in(market, before), closed_in(market, after)
    if better_off(market, before, after):
        return not published or closed <= was_closed
    return not published and closed < was_closed
