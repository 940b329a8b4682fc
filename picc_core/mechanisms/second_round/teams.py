"""A second round in which teams stay whole.

With every seat guaranteed, a team's list keeps only what no member likes less than the published
school. So nobody ends worse off, even by a list of their own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator

from picc_core.audit.teams import team_reduction
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, better_off
from picc_core.market.teams import Party, parties
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.second_round.changes import redrawn_as_chains
from picc_core.mechanisms.second_round.singles import Passed, passing_over, with_fewest_passed
from picc_core.mechanisms.steps import Improvement, Move, Progress
from picc_core.mechanisms.teams.default_goal import improve
from picc_core.mechanisms.teams.most_placed import place_most as place_most
from picc_core.mechanisms.teams.settling import settled


def reunions(market: Market, seats: Matching) -> Iterator[Improvement]:
    """A member who has no seat joins their team at its school. Two schools are an error."""
    for team, members in sorted(market.teams.items()):
        schools = sorted({school for i in members if (school := seats[i])})
        if len(schools) > 1:
            cause = say(
                "team.would-split",
                "Team {team:quoted} would be split between {schools:and}. Put all of its members"
                " into one school, or change the team.",
                team=team,
                schools=schools,
            )
            raise MarketError(Problem(cause, path=("teams", team)))
        if moves := [Move(i, None, s) for s in schools for i in sorted(members) if not seats[i]]:
            yield Improvement("search", tuple(moves))


def filled(
    market: Market, start: Run, closed: Collection[str], lotteries: Lotteries
) -> tuple[Run, list[Passed]]:
    """As ``singles.filled``, where a whole party takes free seats or is passed over."""
    before, every = start.matching, parties(market, lotteries.common.order)
    sizes = Counter(before.values())
    floors = {s: min(n, sizes[s]) for s, n in market.minimum.items() if s not in market.keep_open}

    def attempt(passed: list[tuple[Party, str]]) -> tuple[Matching, list[tuple[Party, str]]]:
        """The matching, and the last party to leave each school that falls short in it."""
        reduction = team_reduction(
            passing_over(market, _by_student(passed)), closed, with_minimums=False
        )
        after = settled(reduction, before, lotteries).matching
        now = Counter(after.values())
        short = {school for school, least in floors.items() if now[school] < least}
        leavers = {
            source: (party, target)
            for party in every
            if (source := before[party[0]]) in short and (target := after[party[0]])
            if target != source
        }
        return after, list(leavers.values())

    after, passed = with_fewest_passed(attempt)
    run = start.copy()
    run.jump(market, after)
    return run, _by_student(passed)


def _by_student(passed: list[tuple[Party, str]]) -> list[Passed]:
    return [(student, school) for party, school in passed for student in party]


def improved(
    market: Market,
    held: Market,
    start: Run,
    run: Run,
    closed: Collection[str],
    lotteries: Lotteries,
    progress: Progress,
) -> tuple[Market, Run]:
    """Make the exchanges in ``market`` if that ends stable and hurts nobody, else in ``held``."""
    order = lotteries.common.order
    end = improve(market, run.copy(), order)
    is_stable = end.verification and end.verification.stable
    if not is_stable or better_off(market, end.matching, start.matching):
        market, end = held, improve(held, run, order)
    redrawn = redrawn_as_chains(held, start, end.matching, order)
    redrawn.verification = end.verification
    return market, redrawn
