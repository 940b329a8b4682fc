"""Which schools to open so as to place the most, under rules that are no flow."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Iterator
from itertools import chain

from picc_core.audit.minimums import among_open, closable
from picc_core.basics.errors import MarketError
from picc_core.basics.lottery import draw
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import closed_in, reduced
from picc_core.mechanisms.closing import keeps_terms
from picc_core.mechanisms.efficient import from_scratch
from picc_core.mechanisms.exchanging.top_up import topped_up
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.branching import best_stable
from picc_core.mechanisms.steps import quietly

_CHOICES = 150_000
"""Sets of schools are tried until about so many of students' choices have been gone through."""
_FEWEST_TRIES, _MOST_TRIES = 3, 150
_EMPTIEST = 5
_EFFORT = 0.3


def other_openings(
    market: Market,
    start: Matching,
    lotteries: Lotteries,
    staying: Collection[str],
    score: Callable[[Matching], tuple[int, int]],
) -> Matching:
    """Open or close one school, or both, for as long as that lowers the score.

    The first guess is what would be best if schools went by their limits and priorities alone.
    Whoever that sends to a school wins every tie there.
    """
    guess = best_stable(market, start, lotteries, _EFFORT, staying=staying).matching or start
    applicants = reduced(market).applicants
    turns = {s: {i: 1 for i in each if guess[i] != s} for s, each in applicants.items()}
    lotteries = lotteries.in_turns(turns, late=())
    choices = sum(map(len, market.students.values())) + 1
    tries = min(max(_CHOICES // choices, _FEWEST_TRIES), _MOST_TRIES)
    best, tried = start, set[frozenset[str]]()
    while len(tried) < tries:
        sets = chain([closed_in(market, guess)], _neighbours(market, best, lotteries.seed, staying))
        closed = next((each for each in sets if each not in tried), None)
        if closed is None:
            break
        tried.add(closed)
        found = _solved(market, closed, lotteries)
        if found and closed_in(market, found).isdisjoint(staying):
            best = min(best, found, key=score)
    return best


def _neighbours(
    market: Market, matching: Matching, seed: int, staying: Collection[str]
) -> Iterator[frozenset[str]]:
    """Sets of closed schools. Those that the most unplaced students list open first."""
    closed, sizes = closed_in(market, matching), Counter(matching.values())
    applicants, minimum = reduced(market).applicants, closable(market)
    schools = draw(minimum, seed, "closing")
    able = [s for s in schools if s in closed and len(applicants[s]) >= minimum[s]]
    able.sort(key=lambda school: -sum(matching[i] is None for i in applicants[school]))
    running = [school for school in schools if school not in closed and school not in staying]
    emptiest = sorted(running, key=lambda school: sizes[school] / minimum[school])[:_EMPTIEST]
    yield from (closed - {school} for school in able)
    yield from (closed - {school} | {other} for other in emptiest for school in able)
    yield from (closed | {other} for other in emptiest)


def _solved(market: Market, closed: frozenset[str], lotteries: Lotteries) -> Matching | None:
    reduction = reduced(market, closed)
    try:
        run = from_scratch(reduction, lotteries.within(reduction), quietly)
        found = run and topped_up(among_open(market, closed), run.matching, lotteries.common.order)
    except MarketError:  # too many students for a rule that is judged by the definitions
        return None
    return found if found and keeps_terms(market, found) else None
