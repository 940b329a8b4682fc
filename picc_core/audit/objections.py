"""Everyone who could object to a matching. The verifier stops at the first."""

from __future__ import annotations

from typing import NamedTuple

from picc_core.audit.admission import office_of
from picc_core.market.model import Market, Matching, demand
from picc_core.market.reduction import chooser_at, closed_in, reduced
from picc_core.market.teams import joined, party_of


class Claim(NamedTuple):
    """A student who would rather be at a school, and what the school makes of that."""

    student: str
    school: str
    blocks: bool
    """The school would change its choice for this student."""
    rivals: tuple[str, ...]
    """The holders whom it would be willing to give up for them."""
    has_room: bool
    """It would be willing to add them and give up nobody."""


def claims(market: Market, matching: Matching) -> list[Claim]:
    """One claim for each student and each open school that they prefer to their own.

    Nobody is said to block at a school that would not keep its holders in any case. This asks
    each rule about every holder for every claim, so it is for small markets. A member of a team
    claims only with the whole team.
    """
    reduction = reduced(joined(market), closed_in(market, matching))
    holders, waiting = demand(reduction, matching)
    found = []
    for school, chooser in chooser_at(reduction).items():
        rule, held = chooser.rule, frozenset(chooser.applications(holders))
        is_content = rule.accepts(held, held)
        for student in waiting[school]:
            party = party_of(reduction)[student]
            if len(party) > 1:
                is_heard = is_content and all(matching[i] == matching[student] for i in party)
                office = office_of(reduction, chooser)
                for each, own in map(chooser.split, sorted(held)):
                    office.seat((each,), own)
                leavers = office.displaced(party, school) if is_heard else None
                rivals = tuple(each for (each,) in leavers or ())
                found.append(Claim(student, school, leavers is not None, rivals, leavers == []))
                continue
            offered = held | {chooser.application(student, school)}
            dispensable = [j for j in sorted(held) if rule.accepts(offered - {j}, offered)]
            found.append(
                Claim(
                    student,
                    school,
                    is_content and not rule.accepts(held, offered),
                    tuple(chooser.students(dispensable)),
                    rule.accepts(offered, offered),
                )
            )
    return found


def blocking_pairs(market: Market, matching: Matching) -> list[Claim]:
    """The claims that make the matching unstable."""
    return [claim for claim in claims(market, matching) if claim.blocks]
