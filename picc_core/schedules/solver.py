"""Makes a timetable, and verifies it."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from operator import add

from picc_core.audit.verification import own_failure
from picc_core.basics.bulk import paused_collector
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.market.model import Market
from picc_core.market.times import hours
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.steps import VERIFYING, Progress, quietly
from picc_core.schedules import gaps
from picc_core.schedules.audit import Audit, audited
from picc_core.schedules.bound import most_seats
from picc_core.schedules.catalogue import Bundle, Catalogue, Session
from picc_core.schedules.exchanges import Exchanges
from picc_core.schedules.planning import Planner, ProgressMeter
from picc_core.schedules.result import Schedule
from picc_core.schedules.seating import Seating
from picc_core.schedules.verification import ScheduleVerification, by_exchanges, rejection
from picc_core.wording import schedules as wording

_MOST_TRIES, _WISHES_IN_ALL_TRIES = 8, 6_000
"""A small market is drafted again in other orders, which costs little and often helps."""
_MOST_VERIFICATIONS = 20


@paused_collector()
def schedule(
    market: Market,
    seed: int = 0,
    *,
    goal: str = EFFICIENT,
    fill: bool = False,
    progress: Progress = quietly,
) -> Schedule:
    """Give each student their seats, without a clash. A school of 600 takes about a second.

    Parameters
    ----------
    market : Market
    seed : int
        Draws the lottery.
    goal : str
        ``"efficient"`` is a snake draft within priority classes, and then exchanges in which nobody
        loses. ``"most-placed"`` looks for the most seats, then the most even spread, and then the
        least sum of ranks.
    fill : bool
        Whether to offer free seats for the gaps that are left, in ``offers``.
    progress : callable, optional
        Called now and then with an activity and a share. An exception from it cancels the work.

    Raises
    ------
    MarketError
        If the market asks for something that a timetable cannot honour.

    Examples
    --------
    >>> students = {"Ana": {"prefs": ["Clay", "Film"], "seats": 2}}
    >>> clay, film = {"capacity": 1, "sessions": ["am", "pm"]}, {"capacity": 1, "sessions": ["am"]}
    >>> market = Market.from_dict({"students": students, "schools": {"Clay": clay, "Film": film}})
    >>> schedule(market).seats
    {'Ana': {'Clay': ['pm'], 'Film': ['am']}}
    """
    lotteries, goal = Lotteries(market, seed, "single"), checked_goal(goal)
    if market.matching is not None:
        cause = say(
            "schedule.matching",
            'A timetable cannot start from a "matching". Remove it, or give "fixed" places.',
        )
        raise MarketError(Problem(cause, path=("matching",)))
    catalogue = Catalogue(market, lotteries.common.order)
    meter = ProgressMeter(progress, len(market.students))
    bundles = best_plan(Planner(catalogue, lotteries.seed, meter), goal != EFFICIENT)
    return finished(catalogue, bundles, lotteries, goal, fill, meter)


def best_plan(planner: Planner, may_lose: bool) -> list[Bundle]:
    """The first stable plan, or for the most placed the best."""
    catalogue, best, refusal = planner.catalogue, None, None
    for plan in _plans(planner, may_lose):
        if isinstance(plan, MarketError):
            refusal = refusal or plan
            continue
        everyone = range(len(plan.bundles)) if catalogue.has_priorities else ()
        objectors = sum(1 for _ in Audit(catalogue, plan.bundles, True).objections(everyone))
        if best is None or (objectors, plan.cost) < best[0]:
            best = (objectors, plan.cost), plan.bundles
        if not (objectors or may_lose):
            break
    if best is None:
        assert refusal
        raise refusal
    return best[1]


def _plans(planner: Planner, may_lose: bool) -> Iterator[Seating | MarketError]:
    catalogue = planner.catalogue
    order = list(range(len(catalogue.students)))
    tries = min(_MOST_TRIES, _WISHES_IN_ALL_TRIES // (sum(map(len, catalogue.ranks)) + 1))
    goals = [may_lose] * max(tries, 1)
    if may_lose and (tries > 1 or any(catalogue.minimum)):
        goals.append(False)  # the default goal's plan, which might otherwise be the better one
    for number, goal in enumerate(goals):
        if goal != may_lose:
            order.sort()
        elif number > 0:
            order.sort(key=lambda _: planner.rng.random())
        try:
            yield planner.planned(planner.drafted(order), goal)
        except MarketError as error:
            yield error


def finished(
    catalogue: Catalogue,
    bundles: Sequence[Bundle],
    lotteries: Lotteries,
    goal: str,
    fill: bool,
    meter: ProgressMeter,
) -> Schedule:
    """Verify a plan, and add what follows from it."""
    meter.start(VERIFYING)
    audit, verification = _verified(catalogue, bundles, meter)
    bundles, sessions = audit.bundles, catalogue.sessions
    notes = [*verification.notes, *lotteries.notes()]
    if not verification.stable:
        notes.append(wording.none_stable(verification.objectors))
    for session in sorted(catalogue.kept_open):
        size, least = len(audit.holders[session]), catalogue.minimum[session]
        if 0 < size < least:
            notes.append(wording.below_minimum(sessions[session], size, least).as_warning())
    if goal != EFFICIENT and (passed_over := _long_sessions(audit)):
        notes.append(wording.long_sessions(passed_over))
    notes += (wording.closed(sessions[s], catalogue.minimum[s]) for s in sorted(audit.closed))
    offered = gaps.offers(audit, lotteries.seed) if fill else [()] * len(bundles)
    offers = catalogue.seats(offered)
    return Schedule(
        catalogue.market,
        catalogue.seats(bundles),
        lotteries.seed,
        goal,
        verification,
        tuple(notes),
        gaps=gaps.by_student(catalogue, bundles),
        left_open=gaps.by_student(catalogue, list(map(add, bundles, offered))),
        suggestions=tuple(gaps.suggestions(audit)),
        closed=tuple(sessions[session] for session in sorted(audit.closed)),
        bound=None if goal == EFFICIENT else most_seats(catalogue, bundles, meter.tick),
        fill=bool(fill),
        offers={student: own for student, own in offers.items() if own},
    )


def _long_sessions(audit: Audit) -> list[Session]:
    """Whole days with free seats, in whose time a student could have two half days."""
    catalogue = audit.catalogue
    single = {slot[0] for slot in catalogue.slots if len(slot) == 1 and not hours(slot[0])}
    return [
        session
        for number, session in enumerate(catalogue.sessions)
        if len(single.intersection(session.times)) > 1 and audit.has_room(number)
        if any(catalogue.wanted[student] > 1 for student in catalogue.applicants[number])
    ]


def _verified(
    catalogue: Catalogue, bundles: Sequence[Bundle], meter: ProgressMeter
) -> tuple[Audit, ScheduleVerification]:
    """The exchanges that the verifier finds are made, and the outcome is verified afresh."""
    for rounds_left in reversed(range(_MOST_VERIFICATIONS)):
        audit = audited(catalogue, bundles)
        if verification := rejection(audit):
            break
        exchanges = Exchanges(audit, meter.tick)
        verification = by_exchanges(exchanges)
        if verification.exchange_free is not False:
            break
        if rounds_left:
            for _ in exchanges:
                meter.tick()
            bundles = audit.bundles
        else:
            audit = audited(catalogue, bundles)
    assert verification
    if not (verification.stable or (verification.feasible and catalogue.has_priorities)):
        raise own_failure(verification)
    return audit, verification
