"""Why a member of a team does not get a school. No text here names another student."""

from __future__ import annotations

from picc_core.audit.admission import AdmissionsOffice, office_of
from picc_core.basics.bulk import Computed
from picc_core.basics.messages import Message
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, Matching, rank
from picc_core.market.reduction import Chooser, chooser_at, reduced
from picc_core.market.teams import joined, party_of, team_of
from picc_core.wording import teams as wording


class TeamRefusals:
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
            return "fixed", wording.fixed(team)
        if school not in market.students[student] and school != market.promised.get(student):
            return "team", wording.not_on_list(team, school)
        if rank(market, student, school) >= rank(market, student, own):
            return "team", wording.not_preferred(team, school)
        office = self._offices[chooser_at(self.reduction)[school]]
        if office.displaced(party, school) is not None:
            # A stable result has no such team, unless a second round has kept it out.
            if self.is_stable:
                return "published", wording.kept_out(team, school)
            return "objection", wording.team_objects(team, school)
        limits = [(market.schools[school].capacity, len(self.holders.get(school, ())))]
        if own not in office.chooser.schools:
            limits.append((office.chooser.rule.capacity, len(office.held)))
        if any(seats is not None and taken + len(party) > seats for seats, taken in limits):
            return "team", wording.no_room(team, school, len(party))
        return "team", wording.by_rule(team, school)

    def _office(self, chooser: Chooser) -> AdmissionsOffice:
        office, party = (
            office_of(self.reduction, chooser, lambda application: 1),
            party_of(self.reduction),
        )
        for school in chooser.schools:
            for student in self.holders.get(school, ()):
                office.seat(party[student], school)
        return office
