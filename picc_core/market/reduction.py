"""Reduces what real allocations add to the paper's model, on which the engine works."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache, partial

from picc_core.basics.messages import say
from picc_core.market.constraints import by_school
from picc_core.market.lists import TieBreaker, in_ties, ranks_of
from picc_core.market.model import Market, Matching, barred, per_market, rank, tie_around
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.guarantee import guaranteeing
from picc_core.rules.joint import BETWEEN, Joint
from picc_core.rules.responsive import Responsive


@dataclass(frozen=True, eq=False)
class Chooser:
    """A school, or a group that shares a capacity. Its rule chooses among *applications*.

    To a lone school an application is just the student's name.
    """

    name: str
    rule: Rule
    schools: tuple[str, ...]
    is_group: bool = False

    def application(self, student: str, school: str) -> str:
        return f"{student}{BETWEEN}{school}" if self.is_group else student

    def applications(self, students: Mapping[str, list[str]]) -> list[str]:
        """Its own applications, given some students for each school."""
        if not self.is_group:
            return students.get(self.name, [])
        return [f"{i}{BETWEEN}{s}" for s in self.schools for i in students.get(s, ())]

    def split(self, application: str) -> tuple[str, str]:
        """The student and the school."""
        if not self.is_group:
            return application, self.name
        student, _, school = application.partition(BETWEEN)
        return student, school

    def students(self, applications: Collection[str]) -> Collection[str]:
        if not self.is_group:
            return applications
        return [each.partition(BETWEEN)[0] for each in applications]

    def by_school(self, applications: list[str]) -> dict[str, list[str]]:
        """The opposite of ``applications``."""
        if not self.is_group:
            return {self.name: applications} if applications else {}
        found: dict[str, list[str]] = {}
        for student, school in map(self.split, applications):
            found.setdefault(school, []).append(student)
        return found


@per_market
def chooser_at(market: Market) -> dict[str, Chooser]:
    """Who chooses for each school, with the promised students put first."""
    found = {s: Chooser(s, rule, (s,)) for s, rule in market.schools.items()}
    for name, (capacity, schools) in market.shared.items():
        rules = {s: rule for s in schools if isinstance(rule := market.schools[s], PriorityRule)}
        found |= dict.fromkeys(schools, Chooser(name, Joint(capacity, rules), schools, True))
    owed = by_school(market.promised)
    for chooser in dict.fromkeys(found[school] for school in owed):
        rule = guaranteeing(chooser.rule, chooser.applications(owed))
        found |= dict.fromkeys(chooser.schools, replace(chooser, rule=rule))
    return found


@per_market
def choosers(market: Market) -> list[Chooser]:
    """Each of them once, in the order of their schools' names."""
    found = chooser_at(market)
    return list(dict.fromkeys(found[school] for school in sorted(found)))


@per_market
def responsive_rules(market: Market) -> dict[str, Responsive] | None:
    """Each school's rule, if all are responsive and none has a promise or a shared capacity."""
    found = {s: c.rule for s, c in chooser_at(market).items() if isinstance(c.rule, Responsive)}
    return found if len(found) == len(market.schools) else None


def closed_in(market: Market, matching: Matching) -> frozenset[str]:
    """The schools that have a minimum and no students, and are not kept open."""
    return frozenset(market.minimum).difference(matching.values(), market.keep_open)


def short_of_minimum(market: Market, matching: Matching) -> dict[str, int]:
    """How many students each school has that is neither empty nor at its minimum, nor kept open."""
    if not market.minimum:
        return {}
    sizes = Counter(matching.values())
    closable = sorted(market.minimum.keys() - market.keep_open)
    return {s: sizes[s] for s in closable if 0 < sizes[s] < market.minimum[s]}


def unkept_promises(market: Market, matching: Matching) -> list[str]:
    """The students who are not at their fixed school, or are worse off than was guaranteed."""
    moved = [i for i, school in market.promised.items() if matching[i] != school]
    return sorted(
        i
        for i in moved
        if i in market.fixed
        or matching[i] not in market.students[i]
        or rank(market, i, matching[i]) > rank(market, i, market.guaranteed[i])
    )


def with_ties_broken(market: Market, seed: int) -> Market:
    """The market as it would be with this ``tie_seed``."""
    if not market.tied:
        return market
    lists = TieBreaker(market.schools, seed).drawn(market.students, market.tied)
    return replace(market, students={**market.students, **lists}, tie_seed=seed)


def reduced(market: Market, closed: Collection[str] = ()) -> Market:
    """The market in which lists end at the promised school, and hold no closed or barred one.

    The rules stay as they are: ``chooser_at`` adds the promises and the shared capacities.
    """
    if not (market.promised or market.minimum or closed or barred(market)):
        return market
    return _reductions(market)(frozenset(closed))


@per_market
def _reductions(market: Market) -> Callable[[frozenset[str]], Market]:
    """Solving, verifying and explaining one result all ask for the same few."""
    return lru_cache(3)(partial(_reduce, market))


def _reduce(market: Market, closed: frozenset[str]) -> Market:
    lists, tied = dict(market.students), dict(market.tied)

    def relist(student: str, ties: Sequence[Sequence[str]]) -> None:
        lists[student] = tuple(school for tie in ties for school in tie)
        tied.pop(student, None)
        if ranks := ranks_of(tuple(map(len, ties))):
            tied[student] = ranks

    for student, school in market.guaranteed.items():
        if school not in lists[student]:
            relist(student, [*market.ranking(student), [school]])
            continue
        end = tie_around(market, student, school)[1]
        lists[student] = lists[student][:end]
        if student in tied:
            ranks = tied.pop(student)[:end]
            if ranks[-1] < end - 1:
                tied[student] = ranks
    for student, school in market.fixed.items():
        relist(student, [[school]])
    barred_from = barred(market)
    for student in lists if closed else barred_from:
        prefs = lists[student]
        gone = closed | barred_from[student] if student in barred_from else closed
        if not gone.isdisjoint(prefs):
            ties = in_ties(prefs, tied.get(student) or range(len(prefs)))
            relist(student, [[s for s in tie if s not in gone] for tie in ties])
    notes = list(market.notes)
    if closed:
        notes.append(
            say(
                "verdicts.among-open",
                "The verdicts hold among the open schools, without {closed:and}.",
                closed=sorted(closed),
            )
        )
    return replace(
        market,
        students=lists,
        _ranks=tied,
        guaranteed={i: s for i, s in market.promised.items() if s not in closed},
        fixed={},
        minimum={},
        notes=tuple(notes),
    )
