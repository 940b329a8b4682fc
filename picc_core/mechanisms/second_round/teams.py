"""A second round in which teams stay whole.

With every seat guaranteed, a team's list keeps only what no member likes less than the published
school. So nobody ends worse off, even by a list of their own.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator

from picc_core.audit.admission import Wish
from picc_core.audit.minimums import closable
from picc_core.audit.teams import team_reduction
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, better_off
from picc_core.market.teams import parties
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.result import Placing
from picc_core.mechanisms.second_round.changes import redrawn_as_chains
from picc_core.mechanisms.second_round.singles import (
    Passed,
    Steps,
    passing_over,
    with_fewest_passed,
)
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.mechanisms.teams.default_goal import improve
from picc_core.mechanisms.teams.most_placed import place_most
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


class TeamSteps(Steps):
    def filled(self, market: Market) -> tuple[Run, list[Passed]]:
        """A whole party takes free seats, or is passed over."""
        before, every = self.start.matching, parties(market, self.lotteries.common.order)
        sizes = Counter(before.values())
        floors = {school: min(least, sizes[school]) for school, least in closable(market).items()}

        def attempt(passed: list[Wish]) -> tuple[Matching, list[Wish]]:
            """The matching, and the last party to leave each school that falls short in it."""
            restricted = passing_over(market, _by_student(passed))
            reduction = team_reduction(restricted, self.closed, with_minimums=False)
            after = settled(reduction, before, self.lotteries).matching
            now = Counter(after.values())
            short = {school for school, least in floors.items() if now[school] < least}
            leavers = {}
            for party in every:
                source, target = before[party[0]], after[party[0]]
                if source in short and target and target != source:
                    leavers[source] = party, target
            return after, list(leavers.values())

        after, passed = with_fewest_passed(attempt)
        run = self.start.copy()
        run.jump(market, after)
        return run, _by_student(passed)

    def improved(self, plain: Market, held: Market, run: Run) -> tuple[Market, Run]:
        """Make exchanges in ``plain`` if that ends stable and hurts nobody, else in ``held``."""
        order = self.lotteries.common.order
        market, end = plain, improve(plain, run.copy(), order)
        is_stable = end.verification and end.verification.stable
        if not is_stable or better_off(plain, end.matching, self.start.matching):
            market, end = held, improve(held, run, order)
        redrawn = redrawn_as_chains(held, self.start, end.matching, order)
        redrawn.verification = end.verification
        return market, redrawn

    def most_placed(self, held: Market, run: Run) -> tuple[Run, Placing]:
        return place_most(held, run, self.lotteries, self.progress)


def _by_student(passed: list[Wish]) -> list[Passed]:
    return [(student, school) for party, school in passed for student in party]
