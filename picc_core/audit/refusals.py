"""Why one school does not take a student who would rather be there."""

from __future__ import annotations

from bisect import bisect_left
from collections.abc import Callable
from functools import cached_property
from typing import Literal

from picc_core.audit.admission import AdmissionsOffice, office_of
from picc_core.basics.bulk import Computed
from picc_core.basics.messages import Message
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, Matching, rank
from picc_core.market.reduction import Chooser, chooser_at, reduced
from picc_core.market.teams import joined, party_of, team_of
from picc_core.rules.engine.priority import PriorityRule
from picc_core.rules.engine.seated import Line, SeatedRule, Seating
from picc_core.rules.quotas import Quotas
from picc_core.wording import reasons as wording
from picc_core.wording import teams as team_wording

Verdict = Literal["wanted", "vacancy", "tied", "refused"]
"""The school would rather take the student; as gladly add them; as gladly swap; or neither."""


class Refusals:
    """One school in a matching of a reduced market. No text here names another student.

    The matching is stable, but for what a second round did to keep seats and minimums.
    """

    def __init__(
        self,
        market: Market,
        school: str,
        holders: dict[str, list[str]],
        waiting: Callable[[], dict[str, list[str]]],
    ) -> None:
        self.market = market
        self.school = school
        self.rule = market.schools[school]
        self.chooser = chooser_at(market)[school]
        self.holders = holders.get(school, [])
        self.applications = self.chooser.applications(holders)
        self.waiting = waiting
        self._prices = Computed(self._price)
        self._tiers = Computed(self._tiers_of)
        self._verdicts: dict[object, Verdict] = {}

    def why(self, student: str) -> tuple[str, Message]:
        """The kind of reason, and a sentence."""
        school, rule = self.school, self.rule
        if rule.capacity == 0:
            return "not-eligible", wording.no_seats(school)
        if not rule.is_eligible(student):
            return "not-eligible", self._ineligible(student)
        verdict = self._verdict_on(student)
        if verdict == "wanted":
            return "published", wording.published(student, school)
        if verdict == "vacancy":
            return "vacancy", wording.vacancy(student, school)
        # Someone who has a seat in the group may be tied with nobody but themselves.
        if verdict == "tied" and (self._has_equals(student) or self.rivals(student)):
            return "tied", wording.tied(school)
        if isinstance(rule, PriorityRule):
            return self._by_priority(rule, student)
        return "rule", wording.by_rule(student, school)

    def rivals(self, student: str) -> list[str]:
        """The other holders whom the school would as gladly give up for the student."""
        application = self.chooser.application(student, self.school)
        rivals = self.chooser.students(self.chooser.rule.rivals(self.applications, application))
        return sorted(set(rivals) - {student})

    def _has_equals(self, student: str) -> bool:
        """Whether a tie is sure to be with a holder, which spares a mail merge the search."""
        return isinstance(self.rule, PriorityRule) and student not in self._in_group

    @cached_property
    def _in_group(self) -> set[str]:
        return set(self.chooser.students(self.applications)) if self.chooser.is_group else set()

    def _verdict_on(self, student: str) -> Verdict:
        """Under priorities, students of one class and type get one verdict, which is kept."""
        like: object = student
        if isinstance(self.rule, PriorityRule):
            like = self.rule.priority.tier(student), self.market.types[student]
        if like not in self._verdicts:
            self._verdicts[like] = self._verdict(self.chooser.application(student, self.school))
        return self._verdicts[like]

    def _verdict(self, application: str) -> Verdict:
        rule, held = self.chooser.rule, self.applications
        if isinstance(rule, SeatedRule):
            prices = [(cost, *self._prices[k]) for k, cost in rule.costs_of(application).items()]
            if any(cost < price for cost, *both in prices for price in both if price is not None):
                return "wanted"
            has_room = any(cost == adding for cost, adding, _ in prices)
            is_tied = any(cost == swapping for cost, _, swapping in prices)
        else:
            if not rule.accepts(held, [*held, application]):
                return "wanted"
            # Without PI and LAD, a school may take one student alone whom it refuses in a crowd.
            demand = held + rule.relevant(self.chooser.applications(self.waiting()))
            has_room = rule.accepts([*held, application], demand)
            is_tied = bool(rule.rivals(held, application))
        return "vacancy" if has_room else "tied" if is_tied else "refused"

    @cached_property
    def _seating(self) -> Seating:
        assert isinstance(self.chooser.rule, SeatedRule)
        return self.chooser.rule.seating(self.applications)

    def _price(self, line: Line) -> tuple[int | None, int | None]:
        """The cost in a line at which adding a student, or the best swap, changes nothing."""
        return self._seating.openings([line]).get(line), self._seating.swaps([line]).get(line)

    def _ineligible(self, student: str) -> Message:
        school, rule = self.school, self.rule
        if isinstance(rule, PriorityRule) and rule.priority.tier(student) is None:
            return wording.omitted(student, school)
        if isinstance(rule, Quotas):
            kind = min(t for t in rule.types[student] if rule.quotas.get(t) == 0)
            return wording.type_barred(school, kind)
        return wording.ineligible(student, school)

    def _tiers_of(self, kind: str | None) -> tuple[list[int], list[int]]:
        """The sorted tiers of the ordinary and the promised holders of one type, or of all."""
        assert isinstance(self.rule, PriorityRule)
        ordinary, promised = list[int](), list[int]()
        for holder, tier in self.rule.priority.costs(self.holders).items():
            if kind is None or kind in self.market.types[holder]:
                is_promised = self.market.promised.get(holder) == self.school
                (promised if is_promised else ordinary).append(tier)
        return sorted(ordinary), sorted(promised)

    def _by_priority(self, rule: PriorityRule, student: str) -> tuple[str, Message]:
        school, tier = self.school, rule.priority.tier(student) or 0

        def not_above(kind: str | None) -> list[int]:
            """How many ordinary holders, and how many promised ones, have no higher priority."""
            return [len(tiers) - bisect_left(tiers, tier) for tiers in self._tiers[kind]]

        ordinary, promised = not_above(None)
        if len(self.holders) == rule.capacity and not ordinary:
            return "priority", wording.priority(school, rule.capacity, promised > 0)
        quotas = rule.bounds().get("quotas", {})
        # Quotas nest, so the smallest one that is full is the one that decides.
        own = sorted((quotas[kind], kind) for kind in rule.types[student] if kind in quotas)
        for most, kind in own:
            if most == sum(map(len, self._tiers[kind])):
                return "quota", wording.quota(school, most, kind, not_above(kind)[1] > 0)
        if self.chooser.is_group:
            return "shared", wording.shared(school, self.chooser.name, len(self.applications))
        return "reserve", wording.reserve(student, school, ordinary)


class TeamRefusals:
    """Why a member of a team does not get a school. No text here names another student."""

    def __init__(self, market: Market, matching: Matching, is_stable: bool) -> None:
        self.market, self.matching, self.is_stable = joined(market), matching, is_stable
        self.reduction = reduced(self.market)
        self.holders = by_school(matching)
        self._offices: dict[Chooser, AdmissionsOffice] = Computed(self._office)

    def why(self, student: str, school: str) -> tuple[str, Message]:
        """The kind of reason, and a sentence, for an open school that the member prefers."""
        market, own = self.market, self.matching[student]
        team, party = team_of(market)[student], party_of(market)[student]
        if student in market.fixed:
            return "fixed", team_wording.fixed(team)
        if school not in market.students[student] and school != market.promised.get(student):
            return "team", team_wording.not_on_list(team, school)
        if rank(market, student, school) >= rank(market, student, own):
            return "team", team_wording.not_preferred(team, school)
        office = self._offices[chooser_at(self.reduction)[school]]
        if office.displaced(party, school) is not None:
            # A stable result has no such team, unless a second round has kept it out.
            if self.is_stable:
                return "published", team_wording.kept_out(team, school)
            return "objection", team_wording.team_objects(team, school)
        limits = [(market.schools[school].capacity, len(self.holders.get(school, ())))]
        if own not in office.chooser.schools:
            limits.append((office.chooser.rule.capacity, len(office.held)))
        if any(seats is not None and taken + len(party) > seats for seats, taken in limits):
            return "team", team_wording.no_room(team, school, len(party))
        return "team", team_wording.by_rule(team, school)

    def _office(self, chooser: Chooser) -> AdmissionsOffice:
        office, party = (
            office_of(self.reduction, chooser),
            party_of(self.reduction),
        )
        for school in chooser.schools:
            for student in self.holders.get(school, ()):
                office.seat(party[student], school)
        return office
