"""Reduces a team to members who are alike: one list, one priority, and one promise.

That they get one school together is left to the verifier and the solver.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say
from picc_core.market.constraints import broken_promises, by_school
from picc_core.market.lists import ranks_of
from picc_core.market.model import Market, may_join, per_market, rank
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import PriorityRule

Party = tuple[str, ...]
"""Those who get one school together, by name: a team, or one student. The first has the ticket."""


@per_market
def team_of(market: Market) -> dict[str, str]:
    """The team of each student who has a teammate. Where this is empty, teams change nothing."""
    return {i: name for name, members in market.teams.items() if len(members) > 1 for i in members}


@per_market
def party_of(market: Market) -> dict[str, Party]:
    parties: dict[str, Party] = {student: (student,) for student in market.students}
    for members in market.teams.values():
        parties.update(dict.fromkeys(members, tuple(sorted(members))))
    return parties


def parties(market: Market, order: Iterable[str]) -> list[Party]:
    """Each party once, where the holder of its ticket stands in the order."""
    party = party_of(market)
    return [party[student] for student in order if party[student][0] == student]


def together(market: Market, order: Iterable[str]) -> list[str]:
    """The order in which each team stands where its ticket does."""
    if not team_of(market):
        return list(order)
    return [student for party in parties(market, order) for student in party]


@per_market
def joined(market: Market) -> Market:
    """The market in which each member has the list, the priority and the promise of their team.

    Raises ``MarketError`` for a promise that cannot be kept for a whole team.
    """
    if not team_of(market):
        return market
    lists, tied = dict(market.students), dict(market.tied)
    guaranteed, fixed = dict(market.guaranteed), dict(market.fixed)
    applying: dict[str, list[Party]] = {}
    for name in sorted(set(team_of(market).values())):
        members = party_of(market)[market.teams[name][0]]
        promise, ties = _promise(market, name), _ranking(market, members)
        prefs = tuple(school for tie in ties for school in tie)
        ranks = ranks_of(tuple(map(len, ties)))
        is_fixed = not market.fixed.keys().isdisjoint(members)
        for member in members:
            lists[member] = prefs
            tied.pop(member, None)
            guaranteed.pop(member, None)
            if ranks:
                tied[member] = ranks
            if promise:
                (fixed if is_fixed else guaranteed)[member] = promise
        for school in {*prefs, promise} if promise else prefs:
            applying.setdefault(school, []).append(members)
    schools = {
        s: _with_team_priorities(rule, applying.get(s, ())) for s, rule in market.schools.items()
    }
    alike = replace(
        market,
        students=lists,
        _ranks=tied,
        tie_seed=None,  # the lists that it has drawn are taken as they are
        schools=schools,
        guaranteed=guaranteed,
        fixed=fixed,
    )
    _check_promises(market, alike)
    return alike


def _ranking(market: Market, members: Party) -> list[list[str]]:
    """The schools that all members list and may have, by the sum of their ranks."""
    common = [
        school
        for school in market.students[members[0]]
        if all(school in market.students[i] and _may_have(market, i, school) for i in members)
    ]
    total = {school: sum(rank(market, i, school) for i in members) for school in common}
    common.sort(key=lambda school: (total[school], school))
    return [list(tie) for _, tie in groupby(common, total.__getitem__)]


def _may_have(market: Market, student: str, school: str) -> bool:
    """A guarantee rules out whatever its holder likes less, however the others rank it."""
    owed = market.guaranteed.get(student, school)
    is_as_good = rank(market, student, school) <= rank(market, student, owed)
    return is_as_good and may_join(market, student, school)


def _promise(market: Market, team: str) -> str | None:
    """The one promised school that keeps the promise to every member."""
    members = sorted(market.teams[team])
    owed = {i: market.promised[i] for i in members if i in market.promised}

    def keeps(school: str, student: str) -> bool:
        could_move = student in market.guaranteed and school in market.students[student]
        return school == owed[student] or (could_move and _may_have(market, student, school))

    schools = sorted(set(owed.values()))
    school = next((s for s in schools if all(keeps(s, student) for student in owed)), None)
    if owed and school is None:
        cause = say(
            "team.promises-differ",
            "The members of team {team:quoted} are promised different schools, {schools:and},"
            " but a team gets one school. Change a promise, or the team.",
            team=team,
            schools=schools,
        )
        raise _refusal(team, cause)
    for student in members:
        if school and not may_join(market, student, school):
            cause = say(
                "team.promise-barred",
                "A member of team {team:quoted} is promised {school}, but {student} may not go"
                " there. Change the promise, or the team.",
                team=team,
                school=school,
                student=student,
            )
            raise _refusal(team, cause)
    return school


def _check_promises(market: Market, alike: Market) -> None:
    if alike.promised == market.promised:
        return
    causes = broken_promises(alike.promised, market.schools, market.shared)
    for school, owed in by_school(alike.promised).items():
        if cause := market.schools[school].conflict({*alike.applicants[school], *owed}):
            causes[school] = cause
    extended = say(
        "team.promise-extends", "A place promised to a member is owed to the whole team."
    )
    if causes:
        raise MarketError(
            Problem(causes[s].then(extended), path=("teams",)) for s in sorted(causes)
        )


def _refusal(team: str, cause: Message) -> MarketError:
    return MarketError(Problem(cause, path=("teams", team)))


def _with_team_priorities(rule: Rule, teams: Sequence[Party]) -> Rule:
    """The rule under which each member has the priority of the worst placed in their team."""
    if not (teams and isinstance(rule, PriorityRule) and rule.priority.tiers):
        return rule
    tiers = dict(rule.priority.tiers)
    for members in teams:
        listed: Mapping[str, int] = {i: tiers.pop(i) for i in members if i in tiers}
        if len(listed) == len(members):
            tiers.update(dict.fromkeys(members, max(listed.values())))
    return replace(rule, priority=replace(rule.priority, tiers=tiers))
