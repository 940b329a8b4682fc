"""A market in numbers: its sessions, which of them conflict, and who may have which.

Students and sessions are numbered, and a set of sessions is often a *mask* with a bit for each.
A student's sessions are their *bundle*.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from functools import cached_property
from typing import NamedTuple, cast

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.market.model import Market, list_ranks, may_join
from picc_core.market.times import clash
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.quotas import Quotas
from picc_core.rules.responsive import Responsive

Bundle = tuple[int, ...]
Seats = Mapping[str, Mapping[str, Sequence[str]]]
"""For each student, their schools and the times of each session."""

FIXED = -1
"""The rank of a fixed place, and its holder's tier: both come before all others."""

MOST_WISHES = 2_000_000
"""Pairs of a student and a session that they list. Each takes some hundred bytes."""


class Session(NamedTuple):
    """One running of a school. A school without stated times has one, with none."""

    school: str
    times: tuple[str, ...] = ()

    def __str__(self) -> str:
        """
        >>> str(Session("Clay", ("am", "pm"))), str(Session("Clay (am)", ("am",)))
        ('Clay (am + pm)', 'Clay (am)')
        """
        when = " + ".join(self.times)
        name_suffices = not when or self.school.endswith((f" {when}", f"({when})"))
        return self.school if name_suffices else f"{self.school} ({when})"

    def to_dict(self) -> dict[str, object]:
        return {"school": self.school, "times": list(self.times)}


class Move(NamedTuple):
    """Without ``leaving`` the student adds a seat, and without ``taking`` they give one up."""

    student: int
    leaving: int | None
    taking: int | None


def changed(bundle: Bundle, leaving: int | None, taking: int | None) -> Bundle:
    """
    >>> changed((1, 5), 5, 0), changed((1, 5), None, 3), changed((1, 5), 1, None)
    ((0, 1), (1, 3, 5), (5,))
    """
    kept = [session for session in bundle if session != leaving]
    if taking is not None:
        kept.append(taking)
        kept.sort()
    return tuple(kept)


def sessions_of(market: Market, school: str) -> list[Session]:
    return [Session(school, times) for times in market.sessions.get(school, [()])]


def members(mask: int) -> Iterator[int]:
    """
    >>> list(members(0b1101))
    [3, 2, 0]
    """
    while mask:
        highest = mask.bit_length() - 1
        yield highest
        mask ^= 1 << highest


def mask_of(sessions: Iterable[int]) -> int:
    mask = 0
    for session in sessions:
        mask |= 1 << session
    return mask


class Catalogue:
    """What the solver and the verifier both need to know of a market.

    A *pool* is a set of seats with a capacity. The first pools are the sessions, under the same
    numbers. Each quota of a session is a further pool, inside it.

    In a second round, ``published`` has the seats that their holders must not fall below.
    """

    def __init__(
        self,
        market: Market,
        students: Sequence[str],
        published: Mapping[str, Collection[Session]] | None = None,
        cancelled: Collection[Session] = (),
    ) -> None:
        require_supported(market)
        self.market = market
        self.students = students
        self.rules = cast(Mapping[str, PriorityRule], market.schools)
        every = (session for school in market.schools for session in sessions_of(market, school))
        self.sessions = sorted(set(every).difference(cancelled), key=_by_name)
        self.number = {session: k for k, session in enumerate(self.sessions)}
        self.at_school: dict[str, list[int]] = {school: [] for school in market.schools}
        for number, session in enumerate(self.sessions):
            self.at_school[session.school].append(number)
        self._require_within_limit()
        self.conflicts = [self.alternatives(s.school) | self.clashing(s) for s in self.sessions]
        """For each session, the mask of those that nobody can have beside it, and itself."""
        self.wanted = [market.seats.get(student, 1) for student in students]
        self.is_second_round = published is not None
        self.late = {k for k, i in enumerate(students) if published and i not in published}
        self.published = [self.bundle((published or {}).get(i, ())) for i in students]
        self.fixed = [mask_of(self.at_school.get(market.fixed.get(i, ""), ())) for i in students]
        self.ranks = [self._ranks(student) for student in range(len(students))]
        """For each student, the rank from 0 of each session that they may have, best first."""
        self.options = list(map(mask_of, self.ranks))
        self.minimum = [market.minimum.get(session.school, 0) for session in self.sessions]
        never_closed = {session for s in market.keep_open for session in self.at_school[s]}
        held = {session for bundle in self.published for session in bundle}
        self.must_stay_open = {session for session in held - never_closed if self.minimum[session]}
        """Published sessions with a minimum. They stay open, and nobody takes them below it."""
        self.kept_open = self.must_stay_open | never_closed
        self.capacity = [self.rules[session.school].capacity for session in self.sessions]
        self.session_of = list(range(len(self.sessions)))
        self.quota_pools: dict[int, dict[str, int]] = {}
        """For each session with quotas, the pool of each type, innermost first."""
        self._add_quotas()

    def bundle(self, sessions: Iterable[Session]) -> Bundle:
        return tuple(sorted(self.number[session] for session in sessions))

    def seats(self, bundles: Sequence[Bundle]) -> dict[str, dict[str, list[str]]]:
        """Bundles by name, in the market's order of students, each with the best school first."""
        found: dict[str, dict[str, list[str]]] = {student: {} for student in self.market.students}
        for student, bundle, ranks in zip(self.students, bundles, self.ranks, strict=True):
            for number in sorted(bundle, key=lambda s: (ranks.get(s, 0), s)):
                school, times = self.sessions[number]
                found[student][school] = list(times)
        return found

    def tier(self, student: int, session: int) -> int:
        """The student's priority class at the session, from 0."""
        if self.fixed[student] >> session & 1:
            return FIXED
        priority = self.rules[self.sessions[session].school].priority
        return priority.tiers.get(self.students[student], priority.last)

    def pools(self, student: int, session: int) -> tuple[int, ...]:
        """The pools in which the student would take up a seat, innermost first."""
        if session not in self.quota_pools:
            return (session,)
        types = self.market.types[self.students[student]]
        quotas = self.quota_pools[session]
        return (*(pool for name, pool in quotas.items() if name in types), session)

    def blocked_by(self, bundle: Iterable[int]) -> int:
        mask = 0
        for session in bundle:
            mask |= self.conflicts[session]
        return mask

    def is_no_worse(self, student: int, bundle: Iterable[int], other: Collection[int]) -> bool:
        """Whether the first bundle is at least as good as the other, seat by seat."""
        rank = self.ranks[student].__getitem__
        new, old = sorted(map(rank, bundle)), sorted(map(rank, other))
        return len(new) >= len(old) and all(a <= b for a, b in zip(new, old, strict=False))

    def holder_tier(self, student: int, session: int) -> int:
        """A holder's tier, if a seat that was published for them comes first."""
        return FIXED if session in self.published[student] else self.tier(student, session)

    @cached_property
    def applicants(self) -> list[list[int]]:
        """Who may have each session."""
        found: list[list[int]] = [[] for _ in self.sessions]
        for student, ranks in enumerate(self.ranks):
            for session in ranks:
                found[session].append(student)
        return found

    @cached_property
    def has_priorities(self) -> bool:
        """Whether some school ranks one of its applicants above another."""
        ranking = (s for s, rule in self.rules.items() if rule.priority.tiers)
        return any(
            len({self.tier(i, session) for i in self.applicants[session]} - {FIXED}) > 1
            for school in ranking
            for session in self.at_school[school][:1]
        )

    @cached_property
    def at_time(self) -> dict[str, int]:
        """For each of the market's times, the mask of the sessions that clash with it."""
        using = {
            time: 0 for own in self.market.sessions.values() for times in own for time in times
        }
        for number, session in enumerate(self.sessions):
            for time in session.times:
                using[time] |= 1 << number
        clashing = dict.fromkeys(using, 0)
        for time in using:
            for other, mask in using.items():
                if clash(time, other):
                    clashing[time] |= mask
        return clashing

    @cached_property
    def slots(self) -> list[tuple[str, ...]]:
        """The different sets of times at which sessions run."""
        return sorted({tuple(sorted(session.times)) for session in self.sessions} - {()})

    def clashing(self, session: Session) -> int:
        mask = 0
        for time in session.times:
            mask |= self.at_time[time]
        return mask

    def alternatives(self, school: str) -> int:
        """The mask of the sessions of a school, and of the other schools of its course."""
        course = self.market.course.get(school)
        return mask_of(self.at_school[school]) if course is None else self._in_course[course]

    @cached_property
    def _in_course(self) -> dict[str, int]:
        masks: dict[str, int] = {}
        for school, course in self.market.course.items():
            masks[course] = masks.get(course, 0) | mask_of(self.at_school[school])
        return masks

    def _ranks(self, student: int) -> dict[int, int]:
        market, name = self.market, self.students[student]
        prefs = market.students[name]
        listed = dict(zip(prefs, list_ranks(market, name), strict=True))
        ranks = {
            school: rank
            for school, rank in listed.items()
            if may_join(market, name, school) and self.rules[school].is_eligible(name)
        }
        # A published seat that is not on the list, such as an offer, is their last choice.
        for session in self.published[student]:
            school = self.sessions[session].school
            ranks.setdefault(school, listed.get(school, len(prefs)))
        if name in market.fixed:
            ranks[market.fixed[name]] = FIXED
        best_first = sorted(ranks, key=ranks.__getitem__)
        return {number: ranks[school] for school in best_first for number in self.at_school[school]}

    def _add_quotas(self) -> None:
        for school, rule in sorted(self.rules.items()):
            if not (isinstance(rule, Quotas) and self.at_school[school]):
                continue
            names = [self.students[i] for i in self.applicants[self.at_school[school][0]]]
            if cause := rule.conflict(names):
                raise MarketError(Problem(cause, path=("schools", school)))
            sizes = Counter(name for student in names for name in self.market.types[student])
            for session in self.at_school[school]:
                pools = self.quota_pools[session] = {}
                for _, name in sorted((sizes[name], name) for name in rule.quotas):
                    pools[name] = len(self.capacity)
                    self.capacity.append(rule.quotas[name])
                    self.session_of.append(session)

    def _require_within_limit(self) -> None:
        lists = self.market.students.values()
        total = sum(len(self.at_school[school]) for prefs in lists for school in prefs)
        if total > MOST_WISHES:
            raise MarketError(
                say(
                    "schedule.too-many-wishes",
                    "The students list {total} sessions in all, and the limit is {most}. Shorten"
                    " the lists, or schedule each year or day by itself.",
                    total=total,
                    most=MOST_WISHES,
                )
            )


def _by_name(session: Session) -> tuple[str, list[str]]:
    """An order that does not depend on the order of the input."""
    return session.school, sorted(session.times)


def require_supported(market: Market) -> None:
    """Refuse, by name, all that a timetable cannot honour."""
    problems = []
    for school, rule in market.schools.items():
        if type(rule) not in (Responsive, Quotas):
            cause = say(
                "schedule.rule",
                "{school:quoted} has the rule {rule}. A timetable honours priorities and hard"
                " quotas, and no other rule.",
                school=school,
                rule=rule.name,
            )
            problems.append(Problem(cause, path=("schools", school)))
    for key in ("guaranteed", "shared", "teams"):
        if names := list(getattr(market, key)):
            cause = say(
                "schedule.key",
                "A timetable cannot honour {key:quoted}, which is given for {names:and 3}.",
                key=key,
                names=names,
            )
            problems.append(Problem(cause, path=(key,)))
    if problems:
        raise MarketError(problems)
