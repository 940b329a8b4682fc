"""Deferred acceptance, for any PI rules."""

from __future__ import annotations

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from itertools import chain, repeat

from picc_core.audit.grounds import Ground, grounds
from picc_core.basics.bulk import gather
from picc_core.basics.lottery import Lottery
from picc_core.market.lists import Ranks
from picc_core.market.model import Market
from picc_core.market.reduction import Chooser, chooser_at, choosers
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.steps import Round
from picc_core.mechanisms.waitlists import Waitlist, seated_waitlist, waitlist_of
from picc_core.rules.base import Rule, Students
from picc_core.rules.committee import Committee
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Keys, SeatedRule, Shortlist
from picc_core.theory.tiebreak import Weights, by_discarding, by_exchange, choices

_NextChoices = Callable[[list[str]], list[str]]
"""Gives the next school of each student, or "" when their list has run out."""
_ONE_PANEL = Ground(False, False, "none")
"""For a committee with one panel. It has one best set, so listing them all is the quickest."""


@dataclass
class Proposals:
    """The outcome of student proposals. Whoever a school rejected is waiting there."""

    matching: dict[str, str | None]
    shortlists: dict[str, Shortlist]
    rounds: list[Round]


def students_propose(
    market: Market, lotteries: Lotteries, special: Mapping[str, Shortlist] | None = None
) -> Proposals:
    """Stable and maximal when every rule is PI (``thm:stable_weight``), in a reduced market.

    ``special`` gives the shortlists of schools that do not break their ties by lottery.
    """
    process = DeferredAcceptance(market, lotteries, special)
    rounds = process.run(list(market.students))
    matching: dict[str, str | None] = dict.fromkeys(market.students)
    for chooser in choosers(market):
        held = process.shortlists[chooser.schools[0]].holders()
        for school, students in chooser.by_school(held).items():
            matching.update(dict.fromkeys(students, school))
    return Proposals(matching, process.shortlists, rounds)


class DeferredAcceptance:
    """How far down their list each student is, and whom each school holds."""

    def __init__(
        self, market: Market, lotteries: Lotteries, special: Mapping[str, Shortlist] | None = None
    ) -> None:
        self.at = chooser_at(market)
        self.next_choices = (
            _tied_choices(market, lotteries) if market.tied else _strict_choices(market)
        )
        self.closed: set[str] = set()
        self.shortlists = dict(special or {})
        for chooser in choosers(market):
            if chooser.schools[0] not in self.shortlists:
                shortlist = _shortlist(market, chooser, lotteries.of(chooser))
                self.shortlists |= dict.fromkeys(chooser.schools, shortlist)

    def run(self, free: list[str]) -> list[Round]:
        """Let these students apply, and then whoever is rejected, until nobody is."""
        rounds = []
        while applications := self._applications(free):
            rejections = self._rejections(applications)
            rounds.append(Round(applications, rejections))
            free = list(chain.from_iterable(rejections.values()))
        return rounds

    def close(self, school: str) -> list[Round]:
        """A school that shares no capacity rejects its holders, and from now on everyone.

        The order of applications does not matter, so the outcome is as if it had never been open.
        """
        self.closed.add(school)
        holders = self.shortlists[school].holders()
        return [Round({}, {school: holders}), *self.run(holders)]

    def _applications(self, free: list[str]) -> dict[str, list[str]]:
        applications: dict[str, list[str]] = defaultdict(list)
        for student, school in zip(free, self.next_choices(free), strict=True):
            applications[school].append(student)
        applications.pop("", None)  # those whose lists have run out
        return dict(applications)

    def _rejections(self, applications: dict[str, list[str]]) -> dict[str, list[str]]:
        rejections: dict[str, list[str]] = {}
        for school, applicants in applications.items():
            chooser, shortlist = self.at[school], self.shortlists[school]
            if school in self.closed:
                rejections[school] = applicants
            elif not chooser.is_group:
                if rejected := shortlist.admit(applicants):
                    rejections[school] = rejected
            elif school == next(each for each in chooser.schools if each in applications):
                # A group considers the applications to all its schools at once.
                rejected = shortlist.admit(chooser.applications(applications))
                rejections |= chooser.by_school(rejected)
        return rejections


def _strict_choices(market: Market) -> _NextChoices:
    lists = dict(zip(market.students, map(iter, market.students.values()), strict=True))
    return lambda students: list(map(next, gather(lists, students), repeat("")))


@dataclass(slots=True)
class _TiedList:
    prefs: tuple[str, ...]
    ranks: Ranks | None
    ticket_prefix: bytes
    drawn: int = 0
    """How many of the schools have been put in order."""
    untried: list[str] | None = None
    """Those of them to which the student has not applied yet, the next one last."""


def _tied_choices(market: Market, lotteries: Lotteries) -> _NextChoices:
    """A tie is drawn only when the student gets to it."""
    students, ties = market.students, lotteries.ties
    entries = map(
        _TiedList, students.values(), map(market.tied.get, students), ties.prefixes(students)
    )
    lists = dict(zip(students, entries, strict=True))

    def draw_next_tie(own: _TiedList) -> str:
        start = own.drawn
        if start == len(own.prefs):
            return ""
        own.drawn = bisect_right(own.ranks, own.ranks[start]) if own.ranks else start + 1
        own.untried = ties.backwards(own.ticket_prefix, own.prefs[start : own.drawn])
        return own.untried.pop()

    return lambda free: [
        own.untried.pop() if own.untried else draw_next_tie(own) for own in gather(lists, free)
    ]


def by_weights(market: Market, school: str, weights: Weights) -> Shortlist:
    """A school that takes the heaviest of its best sets."""
    chooser = chooser_at(market)[school]
    lottery = Lottery(sorted(weights, key=weights.__getitem__, reverse=True))
    # Only the order matters if no weight is negative, or if all best sets have one size.
    if min(weights.values(), default=1) > 0 or isinstance(chooser.rule, PriorityRule):
        return _shortlist(market, chooser, lottery)
    return _OracleShortlist(chooser.rule, grounds(market)[school], lottery, weights)


def by_one_panel(market: Market, lotteries: Lotteries) -> dict[str, Shortlist]:
    """Each committee with the referees of its seats named in advance, which makes it PI."""
    return {
        school: _OracleShortlist(rule.with_panel(lotteries.seed), _ONE_PANEL, lotteries.at(school))
        for school, chooser in chooser_at(market).items()
        if isinstance(rule := chooser.rule, Committee)
    }


def waitlist_after(rule: Rule, shortlist: Shortlist, lottery: Lottery) -> Waitlist:
    """The school as deferred acceptance left it, without sorting its lines again."""
    if isinstance(rule, SeatedRule):
        return seated_waitlist(rule, shortlist.holders(), shortlist.waiting(), lottery)
    return waitlist_of(
        rule, shortlist.holders(), lottery.students(shortlist.waiting()[None]), lottery
    )


def schools_propose(market: Market, lotteries: Lotteries) -> dict[str, str | None]:
    """Schools offer seats to their choice among those who have not turned them down."""
    offers: dict[str, _LineOffers | _OracleShortlist] = {}
    pending = []
    for school, chooser in chooser_at(market).items():
        lottery = lotteries.at(school)
        shortlist = _shortlist(market, chooser, lottery)
        shortlist.admit(market.applicants[school])
        pending += [(student, school) for student in shortlist.holders()]
        if isinstance(shortlist, _OracleShortlist):
            offers[school] = shortlist
        else:
            offers[school] = _LineOffers(waitlist_after(chooser.rule, shortlist, lottery))
    matching: dict[str, str | None] = dict.fromkeys(market.students)
    while pending:
        student, school = pending.pop()
        prefs, declined = market.students[student], matching[student]
        if declined is None or prefs.index(school) < prefs.index(declined):
            matching[student] = school
        else:
            declined = school
        if declined is not None:
            pending += [(other, declined) for other in offers[declined].after_refusal(student)]
    return matching


class _LineOffers:
    """Under LAD, a refusal leads to one new offer at most."""

    def __init__(self, waitlist: Waitlist) -> None:
        self.waitlist = waitlist

    def after_refusal(self, student: str) -> list[str]:
        self.waitlist.release(student)
        newcomer = self.waitlist.newcomer()
        if newcomer is None:
            return []
        self.waitlist.withdraw(newcomer)
        self.waitlist.seat(newcomer)
        return [newcomer]


def _shortlist(market: Market, chooser: Chooser, lottery: Lottery) -> Shortlist:
    if isinstance(chooser.rule, SeatedRule):
        return chooser.rule.shortlist(lottery)
    return _OracleShortlist(chooser.rule, grounds(market)[chooser.name], lottery)


class _OracleShortlist:
    """Chooses through the membership oracle, by the fastest method that is valid for the rule."""

    def __init__(
        self, rule: Rule, ground: Ground, lottery: Lottery, weights: Weights | None = None
    ) -> None:
        self.rule = rule
        self.ground = ground
        self.weights = weights
        self.lottery = lottery
        self.held: Students = frozenset()
        self.seen: set[str] = set()

    def admit(self, applicants: list[str]) -> list[str]:
        offered = self.held.union(applicants)
        self.seen.update(applicants)
        self.held = self._choose(self.rule.relevant(applicants))
        return sorted(offered - self.held)

    def after_refusal(self, student: str) -> list[str]:
        """The school's new offers. It may not be LAD, so it chooses afresh."""
        self.seen.remove(student)
        kept = self.held = self.held - {student}
        self.admit(sorted(self.seen - kept))
        return sorted(self.held - kept)

    def _choose(self, applicants: Iterable[str]) -> Students:
        offered = self.held.union(applicants)
        rising = sorted(offered, key=self.lottery.position.__getitem__, reverse=True)
        weights = self.weights or {student: 1 << power for power, student in enumerate(rising)}
        if self.ground.lad:
            return by_exchange(self.rule, self.held, sorted(applicants), weights)
        if self.ground.pi:
            return by_discarding(self.rule, offered, weights)
        return max(choices(self.rule, offered), key=lambda s: sum(map(weights.__getitem__, s)))

    def holders(self) -> list[str]:
        return sorted(self.held)

    def waiting(self) -> Keys:
        """All in one line, in lottery order."""
        return {None: [self.lottery.position[student] for student in self.seen - self.held]}
