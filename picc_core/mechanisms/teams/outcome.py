"""What a result says of a run with teams, which need not have ended stable."""

from __future__ import annotations

from typing import NamedTuple

from picc_core.audit.teams import faults, misplaced, state_of
from picc_core.audit.verification import Verification, judge
from picc_core.basics.messages import Message
from picc_core.basics.witness import Witness
from picc_core.market.model import Market
from picc_core.market.reduction import closed_in, short_of_minimum, unkept_promises
from picc_core.market.teams import joined, team_of
from picc_core.mechanisms.efficient import Run
from picc_core.wording import reasons
from picc_core.wording import teams as wording


class Outcome(NamedTuple):
    verification: Verification
    objections: tuple[Witness, ...]
    closures: dict[str, Message]
    warnings: tuple[Message, ...]


def outcome(market: Market, given: Market, run: Run, is_hopeless: bool) -> Outcome:
    """``given`` has the stated minimums, which a second round may have lowered in ``market``."""
    matching, alike = run.matching, joined(market)
    verification = run.verification or judge(market, matching)
    empty = (i for i in team_of(market) if not alike.students[i] and i not in alike.promised)
    teams = sorted({team_of(market)[student] for student in empty})
    warnings = [wording.no_common_school(teams)] if teams else []
    objections: tuple[Witness, ...] = ()
    if not verification.stable:
        # Someone may object, but nothing else may be wrong.
        is_broken = unkept_promises(market, matching) or short_of_minimum(market, matching)
        if not (is_broken or misplaced(market, matching)):
            objections = tuple(faults(state_of(market, matching)))
        if not (objections and all(each.data["students"] for each in objections)):
            raise AssertionError(
                f"picc's answer failed its own verification. Please report this."
                f" {verification.witness}"
            )
        students = sorted({student for each in objections for student in each.data["students"]})
        warnings.append(wording.none_stable(is_hopeless).then(wording.could_object(students)))
    closed = sorted(closed_in(market, matching))
    closures = {s: reasons.closed(s, given.minimum[s]) for s in closed}
    return Outcome(verification, objections, closures, tuple(warnings))
