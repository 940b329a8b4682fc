"""The second round, from the published seats to a verified result."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from picc_core.audit.verification import Verification, judge
from picc_core.basics.bulk import paused_collector
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say
from picc_core.market.constraints import broken_promises
from picc_core.market.model import Market, Matching, may_join
from picc_core.market.reduction import reduced, short_of_minimum, unkept_promises
from picc_core.market.teams import joined, team_of
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal, placed_in
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.publication import Decisions, Publication
from picc_core.mechanisms.result import EFFICIENT, Placing, Result, Revision
from picc_core.mechanisms.second_round import changes, decisions, queues, singles, teams
from picc_core.mechanisms.second_round.seats import PUBLISHED, compared, known_schools
from picc_core.mechanisms.solver import finished
from picc_core.mechanisms.steps import Improvement, Move, Progress
from picc_core.wording import changes as wording


class SecondRound:
    """One later round, from the published seats and the organisers' decisions.

    It has three markets. ``given`` is the caller's. ``market`` adds the decisions, and is what the
    reasons speak of. ``held`` also guarantees every seat, and is what the engine works on.
    """

    def __init__(
        self, given: Market, published: Publication, asked: Decisions, lotteries: Lotteries
    ) -> None:
        known = known_schools(given, published.seats, published.standing.cancelled)
        self.given, self.published = given, published
        self.asked = decisions.checked(given, known, asked.cancelled, asked.swaps, asked.admitted)
        cancelled = tuple(sorted({*published.standing.cancelled, *self.asked.cancelled}))
        self.seats = compared(given, published.seats, cancelled)
        self.start = Run({i: self.seats.kept.get(i) for i in given.students}, PUBLISHED)
        by_hand = list(decisions.steps(self.asked, given, self.start.matching))
        earlier = replace(published.standing, cancelled=cancelled)
        self.standing = decisions.standing_after(earlier, given, self.seats, by_hand)
        self.market = decisions.applied(given, self.standing)
        self.start.take(by_hand)
        for student in unkept_promises(self.market, self.start.matching):
            move = Move(student, self.start.matching[student], self.market.promised[student])
            self.start.take([Improvement("promise", (move,))])
        self.start.take(teams.reunions(self.market, self.start.matching))
        self.held = _holding(self.market, self.start.matching)
        turns = queues.turns(joined(self.market), self.seats, published.waiting_lists, lotteries)
        self.lotteries = lotteries.in_turns(turns, self.seats.late)

    @paused_collector()
    def result(self, goal: str, fill: bool, progress: Progress) -> Result:
        goal = checked_goal(goal)
        progress(say("progress.filling", "Filling free seats"), 0.1)
        is_open = {*self.seats.open_schools(), *self.start.matching.values(), *self.held.keep_open}
        closed = self.held.minimum.keys() - is_open
        kind = teams.TeamSteps if team_of(self.held) else singles.Steps
        steps = kind(self.start, closed, self.lotteries, progress)
        run, passed = steps.filled(self.held)
        held = _lenient(singles.passing_over(self.held, passed), run.matching)
        # The guarantees are dropped where the result stands without them.
        market, run = steps.improved(replace(held, guaranteed=self.market.guaranteed), held, run)
        placing = None
        if goal != EFFICIENT:
            best, placing = self._most_placed(steps, held, run, goal)
            if best is not run:  # it may not place those whom the chains placed, so they are undone
                market, order = held, self.lotteries.common.order
                run = changes.redrawn_as_chains(held, self.start, best.matching, order)
        result = finished(market, run, self.lotteries, fill, progress, placing)
        notes = [wording.seats_held()] if market is held else []
        if passed:
            notes.append(wording.passed_over(sorted({student for student, _ in passed})))
        return self.described(result, notes)

    def ending_at(self, matching: Matching) -> tuple[Market, Run, Verification]:
        """A saved matching as this round's run, with its verdicts and their market.

        As in ``result``, the published seats are guaranteed only if it is unstable without that.
        """
        run = self.start.copy()
        run.jump(self.market, matching)
        verification = judge(self.market, matching)
        if verification.stable:
            return self.market, run, verification
        return self.held, run, judge(self.held, matching)

    def described(self, result: Result, notes: Sequence[Message]) -> Result:
        """Add to a verified result what has changed since the publication, and why."""
        narrator = changes.Narrator(self.market, self.seats, self.asked.cancelled)
        moves = tuple(map(narrator.tell, result.improvements))
        revision = Revision(
            dict(self.seats.withdrawn),
            self.seats.late,
            moves,
            self.seats.displaced,
            tuple(narrator.the_rest(result.matching)),
            self.published,
            self.asked,
            self.standing,
            self.market,
            self.lotteries.turns,
        )
        warnings = [
            wording.below_minimum(school, size, self.market.minimum[school])
            for school, size in short_of_minimum(self.market, result.matching).items()
        ]
        return replace(
            result, given=self.given, revision=revision, notes=(*result.notes, *warnings, *notes)
        )

    def _most_placed(
        self, steps: singles.Steps, held: Market, run: Run, goal: str
    ) -> tuple[Run, Placing]:
        # The bound must hold whether or not the published seats are kept.
        markets = (reduced(joined(self.market)), reduced(joined(self.held)))
        bound = max(Network(each, self.lotteries.common.order).most_placed() for each in markets)
        seats = self.seats
        has_changed = run.improvements or seats.withdrawn or seats.late or seats.displaced
        if goal == self.published.goal and not has_changed:  # a new search could move students
            placed = placed_in(run.matching)
            return run, Placing(placed, bound, False, placed, 0, 0)
        best, placing = steps.most_placed(held, run)
        return best, replace(placing, bound=bound, exact=False)


def _holding(market: Market, seats: Matching) -> Market:
    """The market in which every seat is guaranteed to its holder."""
    owed = {i: s for i, s in seats.items() if s is not None}
    causes = broken_promises(owed, market.schools, market.shared)
    for student, school in owed.items():
        if not may_join(market, student, school):
            causes[school] = say(
                "revision.barred",
                "{student} would have a seat at {school}, but may not go there.",
                student=student,
                school=school,
            )
    if causes:
        rule = say("revision.seats-stay", "Nobody may lose a published seat.")
        raise MarketError(
            Problem(cause.then(rule), path=("schools", name)) for name, cause in causes.items()
        )
    return replace(market, guaranteed={i: s for i, s in owed.items() if i not in market.fixed})


def _lenient(market: Market, matching: Matching) -> Market:
    """A school that withdrawals have left short needs no more students than it has."""
    short = short_of_minimum(market, matching)
    return replace(market, minimum={**market.minimum, **short}) if short else market
