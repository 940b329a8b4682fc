"""Why a student did not get each school that they preferred."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass
from functools import cache
from typing import Any

from picc_core.audit.refusals import Refusals, TeamRefusals
from picc_core.audit.verification import Verification, judge
from picc_core.basics.bulk import Computed
from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.market.constraints import by_school
from picc_core.market.model import (
    Market,
    Matching,
    checked_matching,
    declared,
    demand,
    may_join,
    preferred,
    rank,
)
from picc_core.market.reduction import closed_in, reduced
from picc_core.market.teams import joined, team_of
from picc_core.wording import reasons as wording
from picc_core.wording.teams import student_objects


@dataclass(frozen=True)
class Reason:
    """``kind`` is one of those in docs/api.md."""

    school: str
    kind: str
    text: Message


@dataclass(frozen=True)
class Explanation(Displayable):
    student: str
    school: str | None
    summary: Message
    reasons: tuple[Reason, ...]
    """One for each school that the student preferred, best first."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-explanation/1",
            "student": self.student,
            "school": self.school,
            "summary": str(self.summary),
            "reasons": [
                {"school": each.school, "kind": each.kind, "text": str(each.text)}
                for each in self.reasons
            ],
        }


def explain(market: Market, matching: Matching, student: str) -> Explanation:
    """Explain one student's place in a stable matching. It takes about as long as ``verify``.

    Parameters
    ----------
    market : Market
    matching : mapping
        Each student's school, or ``None``. It must be stable.
    student : str

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: North\\nBen: North\\nSchools\\nNorth (1): Ben > Ana")
    >>> explain(market, {"Ben": "North"}, "Ana").reasons[0].text
    'The one seat at North went to a student with a higher priority.'
    """
    matching = checked_matching(market, matching)
    return Explainer(market, matching, judge(market, matching)).explain(student)


class Explainer:
    """Explains any number of students, and looks at each school only once.

    After a second round, ``verified`` is the market with what was added to keep the seats.
    ``is_best_found`` allows a matching to which some could object, as teams may force.
    """

    def __init__(
        self,
        market: Market,
        matching: Matching,
        verification: Verification,
        verified: Market | None = None,
        cancelled: Collection[str] = (),
        is_best_found: bool = False,
    ) -> None:
        if not (verification.stable or is_best_found):
            text = say("explain.unstable", "Only a stable matching has reasons to give.")
            raise MarketError(text.then(verification.cause))
        self.market = market
        self.verified = verified or market
        self.matching = matching
        # Where students were passed over, the verdict leaves some exchanges out.
        self.efficient = verification.constrained_efficient and self.verified.never == market.never
        self.closed = closed_in(market, matching)
        self.cancelled = cancelled
        self.is_best_found = is_best_found
        self.teams = TeamRefusals(market, matching, not is_best_found) if team_of(market) else None
        reduction, holders = reduced(joined(market), self.closed), by_school(matching)
        waiting = cache(lambda: demand(reduction, matching)[1])
        self.schools: dict[str, Refusals] = Computed(
            lambda school: Refusals(reduction, school, holders, waiting)
        )

    def reason(self, student: str, school: str) -> Reason:
        """Why the student did not get a school that they preferred. It names no other student."""
        market = self.market
        if student in market.fixed:
            return Reason(school, "fixed", wording.fixed(student))
        if not may_join(market, student, school):
            return Reason(school, "not-open", self._not_open(student, school))
        if school in self.cancelled:
            return Reason(school, "cancelled", wording.cancelled(school))
        if school in self.closed:
            return Reason(school, "closed", wording.closed(school, market.minimum[school]))
        if self.teams and student in team_of(market):
            return Reason(school, *self.teams.why(student, school))
        kind, text = self.schools[school].why(student)
        if kind == "published" and self.is_best_found:
            return Reason(school, "objection", student_objects(student, school))
        if kind == "published" and not may_join(self.verified, student, school):
            return Reason(school, "needed", wording.needed(student, school))
        return Reason(school, kind, text)

    def explain(self, student: str) -> Explanation:
        market = self.market
        student = declared("student", market.students, student)
        own = self.matching[student]
        reasons = [self._with_names(student, s) for s in preferred(market, student, own)]
        if own is None:
            summary = wording.gets_none(student, has_list=bool(reasons))
        elif own in market.students[student]:
            summary = wording.gets_choice(student, own, rank(market, student, own) + 1)
        else:
            summary = wording.gets_unlisted(student, own)
        return Explanation(student, own, summary, tuple(reasons))

    def _not_open(self, student: str, school: str) -> Message:
        types = self.market.only.get(school)
        if types and types.isdisjoint(self.market.types[student]):
            return wording.only_for(student, school, sorted(types))
        return wording.not_open(student, school)

    def _with_names(self, student: str, school: str) -> Reason:
        reason = self.reason(student, school)
        if reason.kind != "tied":
            return reason
        text = wording.tied_with(student, school, self.schools[school].rivals(student))
        futile = wording.no_exchange(student, school) if self.efficient else None
        return Reason(school, "tied", text.then(futile))
