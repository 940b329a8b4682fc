"""Placing the most, with teams. Each search proposes a matching, which is then made stable."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from functools import partial

from picc_core.audit.definitions import TooLargeError
from picc_core.audit.teams import placements, stable_among, state_of, team_reduction
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.constraints import broken_promises
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import closed_in, reduced, short_of_minimum, unkept_promises
from picc_core.market.teams import joined, team_of
from picc_core.mechanisms import default_goal
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing import goal
from picc_core.mechanisms.result import Placing
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.mechanisms.teams.default_goal import finished_run
from picc_core.mechanisms.teams.holding import with_teams_held
from picc_core.mechanisms.teams.packing import Packing
from picc_core.mechanisms.teams.settling import settled, whole


def place_most(
    market: Market, default: Run, lotteries: Lotteries, progress: Progress
) -> tuple[Run, Placing]:
    """The best run found, which is ``default`` itself unless another does better."""
    search = _Search(market, default.matching, lotteries, progress)
    search.run()
    run = default
    if search.best is not default.matching:
        other = finished_run(market, search.best, lotteries, quietly)
        run = min(default, other, key=lambda each: search.score(each.matching))
    run.is_hopeless = default.is_hopeless
    exact = search.score(run.matching) == search.ideal and not search.objectors(run.matching)
    return run, goal.placing_of(market, run, default, search.bound, exact)


class _Search:
    def __init__(
        self, market: Market, start: Matching, lotteries: Lotteries, progress: Progress
    ) -> None:
        self.market, self.lotteries, self.progress = market, lotteries, progress
        self.best = start
        self.bound = len(market.students)
        """No stable matching places more."""
        self.score = partial(goal.score, market)
        self.ideal: tuple[int, int] | None = None
        """No stable matching has a better score."""

    def objectors(self, matching: Matching) -> int:
        objections = state_of(self.market, matching).objections()
        return len({i for wishes in objections for party, _ in wishes for i in party})

    def run(self) -> None:
        with suppress(TooLargeError):
            every = sorted(placements(self.market, self.lotteries.common.order), key=self.score)
            if found := next(stable_among(self.market, every), None):
                self._prove(found)
                self._consider(found)
                return
        for matching in self._proposals():
            if mended := matching and self._mended(matching):
                self._consider(mended)
            if self.score(self.best) == self.ideal:
                return

    def _prove(self, matching: Matching) -> None:
        self.ideal = self.score(matching)
        self.bound = -self.ideal[0]

    def _consider(self, matching: Matching) -> None:
        is_better = self.score(matching) < self.score(self.best)
        if is_better and self.objectors(matching) <= self.objectors(self.best):
            self.best = matching

    def _proposals(self) -> Iterator[Matching | None]:
        market, order = self.market, self.lotteries.common.order
        self.progress(say("progress.packing", "Packing teams"), 0.2)
        packing = Packing(market, reduced(joined(market)), order)
        self.bound = packing.bound
        found, is_best = packing.search()
        if found and is_best:
            self._prove(found)
        yield found
        self.progress(say("progress.members", "Placing members one by one"), 0.4)
        singly = self._without_teams(joined(market))
        yield singly
        for closed in dict.fromkeys(closed_in(market, m) for m in (singly, self.best) if m):
            if market.minimum:
                yield Packing(market, team_reduction(market, closed), order).search()[0]
        self.progress(say("progress.around-teams", "Placing the others around the teams"), 0.7)
        held = with_teams_held(joined(market), self.best)
        seats = {i: school for i in team_of(market) if (school := self.best[i])}
        held = replace(held, fixed={**held.fixed, **seats})
        if not broken_promises(held.promised, held.schools, held.shared):
            yield self._without_teams(held)

    def _without_teams(self, market: Market) -> Matching | None:
        """What the goal gives if members are single students."""
        singles = replace(market, teams={})
        lotteries = self.lotteries.within(singles)
        with suppress(MarketError):  # its closures may break a promise, or its rules be too large
            if run := default_goal.efficient_run(singles, None, lotteries, quietly):
                return goal.place_most(singles, run, lotteries, quietly)[0].matching
        return None

    def _mended(self, matching: Matching) -> Matching | None:
        """Settle the parties, and close the school that is furthest short, until none is."""
        market = joined(self.market)
        closed: Collection[str] = closed_in(market, matching)
        while True:
            start = whole(market, {i: s for i, s in matching.items() if s not in closed})
            reduction = reduced(market, closed)
            matching = settled(reduction, start, self.lotteries, by_lottery=False).matching
            if unkept_promises(market, matching):
                return None
            short = short_of_minimum(market, matching)
            if not short:
                return matching
            closed = {*closed, max(short, key=lambda s: market.minimum[s] - short[s])}
