"""Verifies a finished run, and says which schools closed and who could object."""

from __future__ import annotations

from typing import NamedTuple

from picc_core.audit.teams import faults, misplaced, state_of
from picc_core.audit.verification import Verification, judge, own_failure
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import closed_in
from picc_core.market.teams import joined, team_of
from picc_core.mechanisms.closing import closures, keeps_terms
from picc_core.mechanisms.efficient import Run
from picc_core.wording import reasons
from picc_core.wording import teams as wording


class Review(NamedTuple):
    verification: Verification
    closures: dict[str, Message]
    objections: tuple[Witness, ...] = ()
    warnings: tuple[Message, ...] = ()


def reviewed(market: Market, run: Run, given: Market) -> Review:
    """``given`` has the stated minimums, which a second round may have lowered in ``market``."""
    if team_of(market):
        return _with_teams(market, run, given)
    return Review(verified(market, run), closures(market, run.matching))


def verified(market: Market, run: Run) -> Verification:
    """The verdicts on a run without teams. It must be stable, and not known to be improvable."""
    verification = run.verification
    if verification is None or market.minimum or market.promised:  # the run knows neither
        verification = judge(market, run.matching)
    if verification.stable and verification.constrained_efficient is not False:
        return verification
    if "vouched" in verification.grounds.values():
        text = say("rule.vouched", "A rule that was vouched for is not PI and LAD after all.")
        raise MarketError(text.then(verification.cause))
    raise own_failure(verification)


def _with_teams(market: Market, run: Run, given: Market) -> Review:
    verification = run.verification or judge(market, run.matching)
    warnings = []
    if teams := _without_common_school(market):
        warnings.append(wording.no_common_school(teams))
    objections = () if verification.stable else _objections(market, run.matching, verification)
    if objections:
        students = sorted({student for each in objections for student in each.data["students"]})
        warnings.append(wording.none_stable(run.is_hopeless).then(wording.could_object(students)))
    closed = {
        s: reasons.closed(s, given.minimum[s]) for s in sorted(closed_in(market, run.matching))
    }
    return Review(verification, closed, objections, tuple(warnings))


def _without_common_school(market: Market) -> list[str]:
    alike = joined(market)
    stranded = (i for i in team_of(market) if not alike.students[i] and i not in alike.promised)
    return sorted({team_of(market)[student] for student in stranded})


def _objections(market: Market, matching: Matching, verdicts: Verification) -> tuple[Witness, ...]:
    """Students may object to the best matching that was found, but nothing else may be wrong."""
    if keeps_terms(market, matching) and not misplaced(market, matching):
        objections = tuple(faults(state_of(market, matching)))
        if objections and all(each.data["students"] for each in objections):
            return objections
    raise own_failure(verdicts)
