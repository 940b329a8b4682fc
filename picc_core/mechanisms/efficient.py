"""From deferred acceptance, or any stable matching, to one that cannot be improved.

Every market here is reduced: its lists end at any promised school, and hold no closed one. Any
minimums that it has are those of ``among_open``, which no improvement breaks.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain

from picc_core.audit.definitions import TooLargeError, dominating, require_small, search
from picc_core.audit.dominance import by_lottery
from picc_core.audit.grounds import bridges, grounds, obstacle
from picc_core.audit.minimums import floors
from picc_core.audit.verification import Verification, is_stable, judge_reduced
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say, verbatim
from picc_core.market.model import Market, Matching, demand
from picc_core.market.reduction import choosers, closed_in
from picc_core.mechanisms.deferred import Proposals, by_one_panel, students_propose, waitlist_after
from picc_core.mechanisms.exchanging import exchanges
from picc_core.mechanisms.improvement import Improver
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import (
    DEFERRING,
    IMPROVING,
    VERIFYING,
    Improvement,
    Move,
    Progress,
    Round,
    improvement,
)
from picc_core.mechanisms.waitlists import Waitlist, waitlist_of
from picc_core.rules.committee import Committee
from picc_core.rules.engine.seated import SeatedRule

Propose = Callable[[Market, Lotteries], Proposals]


@dataclass
class Run:
    """A stable matching, and the steps that have led to it from ``initial``."""

    initial: Matching
    origin: str
    rounds: list[Round] = field(default_factory=list)
    improvements: list[Improvement] = field(default_factory=list)
    matching: dict[str, str | None] = field(init=False)
    verification: Verification | None = None
    """The verdict on ``matching`` in the reduced market, if it is known yet."""
    is_hopeless: bool = False
    """With teams the matching may be unstable. This says that all others are, too."""

    def __post_init__(self) -> None:
        self.matching = dict(self.initial)

    def take(self, steps: Iterable[Improvement]) -> None:
        for step in steps:
            self.improvements.append(step)
            self.verification = None
            for student, _, target in step.moves:
                self.matching[student] = target

    def jump(self, market: Market, better: Matching) -> None:
        """Go straight to a matching in which nobody is worse off."""
        now = self.matching
        moves = sorted(Move(i, now[i], s) for i, s in better.items() if s and s != now[i])
        self.take([improvement(market, "search", moves)] if moves else [])

    def copy(self) -> Run:
        other = replace(self, improvements=list(self.improvements))
        other.matching = dict(self.matching)
        return other


def first_stable(
    market: Market, lotteries: Lotteries, propose: Propose = students_propose
) -> Run | None:
    """A stable matching, by deferred acceptance if that gives one. ``None`` if none exists."""
    if obstacle(market):
        return _any_stable(market, lotteries)
    return _run_of(propose(market, lotteries))


def _run_of(proposals: Proposals) -> Run:
    return Run(proposals.matching, "deferred acceptance", proposals.rounds)


def from_scratch(
    market: Market, lotteries: Lotteries, progress: Progress, propose: Propose = students_propose
) -> Run | None:
    """A stable matching, improved as far as it goes. ``None`` if no stable matching exists."""
    if obstacle(market):
        run = _any_stable(market, lotteries)
        return run and improve(market, run, lotteries, progress)
    progress(DEFERRING, 0.1)
    proposals = propose(market, lotteries)
    return improve(market, _run_of(proposals), lotteries, progress, proposals)


def improve(
    market: Market,
    run: Run,
    lotteries: Lotteries,
    progress: Progress,
    proposals: Proposals | None = None,
) -> Run:
    """Take the run as far as it goes, or until a school with a minimum is left empty.

    Pass the ``proposals`` that led to its matching, and their waiting lists are used again.
    """
    progress(IMPROVING, 0.55)
    order = lotteries.common.order
    if obstacle(market):
        _by_search(market, run, order, progress)
    elif market.tied:
        _by_exchanges(market, run, order, progress)
    else:
        improver = Improver(market, run.matching, _waitlists(market, run, lotteries, proposals))
        steps = chain(improver.chains() if proposals is None else (), improver.cycles(order))
        if not floors(market):
            run.take(steps)
        elif not _take_within_floors(market, run, steps):
            _by_exchanges(market, run, order, progress)
    return run


def _take_within_floors(market: Market, run: Run, steps: Iterator[Improvement]) -> bool:
    """The walk knows no minimums, so it is followed until it would break one. Did it end?"""
    sizes, least = Counter(run.matching.values()), floors(market)
    for step in steps:
        sizes.update(move.target for move in step.moves)
        sizes.subtract(move.source for move in step.moves)
        if any(sizes[source] < least.get(source, 0) for _, source, _ in step.moves if source):
            return False
        run.take([step])
    return True


def refill(market: Market, run: Run, lotteries: Lotteries) -> bool:
    """Try to make a matching stable whose only fault is empty seats, with nobody worse off."""
    if all(isinstance(rule, SeatedRule) for rule in market.schools.values()):
        run.take(Improver(market, run.matching, _waitlists(market, run, lotteries, None)).chains())
        return True
    found = next(search(market, lotteries.common.order, run.matching, staying=True), None)
    run.jump(market, found or run.matching)
    return found is not None


def _waitlists(
    market: Market, run: Run, lotteries: Lotteries, proposals: Proposals | None
) -> Mapping[str, Waitlist]:
    holders, waiting = ({}, {}) if proposals else demand(market, run.matching)
    waitlists: dict[str, Waitlist] = {}
    for chooser in choosers(market):
        rule, lottery = chooser.rule, lotteries.of(chooser)
        if proposals:
            waitlist = waitlist_after(rule, proposals.shortlists[chooser.schools[0]], lottery)
        else:
            waitlist = waitlist_of(
                rule, chooser.applications(holders), chooser.applications(waiting), lottery
            )
        waitlists |= dict.fromkeys(chooser.schools, waitlist)
    return waitlists


def _by_exchanges(market: Market, run: Run, order: list[str], progress: Progress) -> None:
    """The sweep takes short exchanges. The verifier's witness supplies any rarer improvement."""
    while not closed_in(market, run.matching):
        for step in exchanges(market, run.matching, order):
            run.take([step])
            if len(run.improvements) % 200 == 0:
                progress(
                    say("progress.exchanges", "{made} exchanges made", made=len(run.improvements)),
                    0.6,
                )
        progress(VERIFYING, 0.75)
        found = run.verification = judge_reduced(market, run.matching)
        if not (found.stable and found.witness and "matching" in found.witness.data):
            return
        kind, data = found.witness.kind, found.witness.data
        if kind == "dominated":
            # The witness's own matching would depend on the students' names instead of the lottery.
            run.jump(market, by_lottery(market, run.matching, order) or data["matching"])
        else:
            moves = [Move(i, run.matching[i], data["matching"][i]) for i in data["students"][::-1]]
            run.take([improvement(market, kind, moves)])


def _by_search(market: Market, run: Run, order: list[str], progress: Progress) -> None:
    """Without the theorem: the best stable matching for the luckiest student, then the next."""
    progress(say("progress.enumerating", "Trying every matching"), 0.55)
    try:
        while better := dominating(market, run.matching, order):
            run.jump(market, better)
    except TooLargeError as error:
        if not _are_committees(market) and not bridges(market):
            raise _too_large(market, error) from None
        _by_exchanges(market, run, order, progress)


def _any_stable(market: Market, lotteries: Lotteries) -> Run | None:
    """Deferred acceptance may be unstable without PI, and a stable matching may not exist."""
    try:
        for school, ground in grounds(market).items():
            if not ground.pi:
                applicants = market.schools[school].relevant(market.applicants[school])
                require_small(school, len(applicants))
        proposals = students_propose(market, lotteries)
        if is_stable(market, proposals.matching):
            return _run_of(proposals)
        first = next(search(market, lotteries.common.order), None)
        return None if first is None else Run(first, "search")
    except TooLargeError as error:
        if not _are_committees(market):
            raise _too_large(market, error) from None
    return _run_of(students_propose(market, lotteries, by_one_panel(market, lotteries)))


def _are_committees(market: Market) -> bool:
    """Whether only committees keep the theorem from applying. With one panel, each is PI."""
    others = (g for s, g in grounds(market).items() if not isinstance(market.schools[s], Committee))
    return all(ground.pi and ground.lad for ground in others)


def _too_large(market: Market, error: TooLargeError) -> MarketError:
    limit = say("too-large.solve", "Such markets are solved only when small.")
    return MarketError(verbatim(obstacle(market) or "").then(limit, error.cause))
