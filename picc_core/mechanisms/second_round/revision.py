"""The second round, from the published seats to a verified result."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from functools import partial

from picc_core.audit.verification import is_stable, judge
from picc_core.basics.bulk import paused_collector
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say
from picc_core.market.constraints import broken_promises
from picc_core.market.model import Market, Matching, may_join
from picc_core.market.reduction import reduced, short_of_minimum, unkept_promises
from picc_core.market.teams import joined, team_of
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal, place_most
from picc_core.mechanisms.placing.network import Network
from picc_core.mechanisms.publication import Decisions, Publication
from picc_core.mechanisms.reopening import improved
from picc_core.mechanisms.result import EFFICIENT, Placing, Result, Revision
from picc_core.mechanisms.second_round import chains, changes, decisions, queues, teams
from picc_core.mechanisms.second_round.queues import improved_in_turn
from picc_core.mechanisms.second_round.seats import PUBLISHED, compared, known_schools
from picc_core.mechanisms.solver import finished
from picc_core.mechanisms.steps import Improvement, Move, Progress, quietly
from picc_core.mechanisms.teams import most_placed
from picc_core.wording import changes as wording


def revise(
    market: Market,
    published: Matching | Result,
    seed: int | None = None,
    *,
    lottery: str | None = None,
    goal: str | None = None,
    fill: bool = False,
    cancelled: Collection[str] = (),
    swaps: Sequence[Sequence[str]] = (),
    admitted: Mapping[str, str] | None = None,
    progress: Progress = quietly,
) -> Result:
    """Bring a published result up to date, with nobody who stays worse off.

    Free seats go to those who wait for them, and then exchanges are made as in ``solve``. If
    nothing has changed, nobody moves. The time is about that of ``solve``.

    Parameters
    ----------
    market : Market
        As it now is: without those who withdrew, and with any new students, seats and lists.
    published : Result or mapping
        A ``Result`` brings its offers, waiting lists and settings, and the decisions of earlier
        rounds. A mapping has each student's school, or ``None``.
    seed, lottery, goal, fill, progress
        As for ``solve``. The first three are by default those of a published ``Result``.
    cancelled : names of schools
        These are called off. Their students take free seats, and displace nobody.
    swaps : pairs of students
        Each gets the other's seat, and stays there.
    admitted : mapping, optional
        Each student is put into this school, and stays there. If it is full, a seat is added.

    Raises
    ------
    MarketError
        If a school can no longer hold its published students.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nJo: Film > Clay\\nKit: Clay\\nSchools\\nFilm (1)\\nClay (1)")
    >>> revise(market, {"Ira": "Film", "Jo": "Clay", "Kit": None}).revision.changes
    ('Ira withdrew, so Jo moves from Clay to Film, so Kit gets Clay.',)
    """
    before = published.publication() if isinstance(published, Result) else Publication(published)
    lotteries = Lotteries(
        market,
        (before.seed or 0) if seed is None else seed,
        (before.lottery or "single") if lottery is None else lottery,
    )
    goal = (before.goal or EFFICIENT) if goal is None else goal
    asked = Decisions(cancelled, swaps, admitted or {})
    return SecondRound(market, before, asked, lotteries).result(goal, fill, progress)


class SecondRound:
    """Three markets matter here.

    ``given`` is the caller's. ``market`` adds the organisers' decisions, and is what the reasons
    speak of. ``held`` also guarantees every seat, and is what the engine works on.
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
        progress("Filling free seats", 0.1)
        is_open = {*self.seats.open_schools(), *self.start.matching.values(), *self.held.keep_open}
        closed = self.held.minimum.keys() - is_open
        filled = teams.filled if team_of(self.held) else chains.filled
        run, passed = filled(self.held, self.start, closed, self.lotteries)
        held = _lenient(chains.passing_over(self.held, passed), run.matching)
        # The guarantees are dropped where the result stands without them.
        market = replace(held, guaranteed=self.market.guaranteed)
        if team_of(held):
            market, run = teams.improved(market, held, self.start, run, self.lotteries)
        else:
            if not is_stable(reduced(market, closed), run.matching):
                market = held
            improve = partial(
                improved, market, lotteries=self.lotteries, progress=progress, published=True
            )
            run = improved_in_turn(market, run, self.lotteries, improve)
        placing = None
        if goal != EFFICIENT:
            best, placing = self._most_placed(held, run, goal, progress)
            if best is not run:  # it may not place those whom the chains placed, so they are undone
                market, run = held, self.start.copy()
                run.jump(market, best.matching)
        result = finished(market, run, self.lotteries, fill, progress, placing)
        notes = [wording.seats_held()] if market is held else []
        notes += [wording.passed_over(sorted({i for i, _ in passed}))] if passed else []
        return self.described(result, notes)

    def ending_at(self, matching: Matching) -> tuple[Market, Run] | None:
        """The market in which to verify a matching from elsewhere, if it keeps every seat."""
        if unkept_promises(self.held, matching):
            return None
        run = self.start.copy()
        run.jump(self.market, matching)
        return (self.market if judge(self.market, matching).stable else self.held), run

    def described(self, result: Result, notes: Sequence[Message]) -> Result:
        """A verified result, with what it owes to being a second round."""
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
        self, held: Market, run: Run, goal: str, progress: Progress
    ) -> tuple[Run, Placing]:
        # The bound must hold whether or not the published seats are kept.
        markets = (reduced(joined(self.market)), reduced(joined(self.held)))
        bound = max(Network(each, self.lotteries.common.order).most_placed() for each in markets)
        seats = self.seats
        has_changed = run.improvements or seats.withdrawn or seats.late or seats.displaced
        if goal == self.published.goal and not has_changed:  # a new search could move students
            placed = sum(school is not None for school in run.matching.values())
            return run, Placing(placed, bound, False, placed, 0, 0)
        search = most_placed.place_most if team_of(held) else partial(place_most, may_close=False)
        best, placing = search(held, run, self.lotteries, progress)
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
