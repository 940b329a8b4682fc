"""A matching that an earlier release saved, verified and reported without being computed."""

from __future__ import annotations

from dataclasses import replace

from picc_core.audit.verification import judge
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.market.constraints import broken_promises
from picc_core.market.model import Market, Matching, checked_matching
from picc_core.market.reduction import closed_in, unkept_promises
from picc_core.mechanisms.allocation import Settings
from picc_core.mechanisms.closing import closures
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.publication import with_offers_taken
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.review import Review
from picc_core.mechanisms.second_round.revision import SecondRound
from picc_core.mechanisms.solver import result_of

SAVED = "saved"


def restored(
    market: Market,
    settings: Settings,
    matching: Matching,
    offers: Matching,
    history: tuple[str, Message],
) -> Result | None:
    """The saved matching as a result, or ``None`` if it fails verification.

    ``history`` is the version that saved it, and why this one computes another.
    """
    lotteries = Lotteries(market, settings.seed, settings.lottery)
    try:
        matching = checked_matching(market, matching)
    except MarketError:
        return None
    if not _are_offers(market, matching, offers):
        return None
    second = None
    if settings.published:
        second = SecondRound(market, settings.published, settings.decisions, lotteries)
        if unkept_promises(second.held, matching):
            return None
        market, run, verification = second.ending_at(matching)
    else:
        run, verification = Run(matching, SAVED), judge(market, matching)
    if not verification.stable or verification.exchange_free is False:
        return None
    result = result_of(market, run, lotteries, Review(verification, closures(market, matching)))
    version, correction = history
    note = say(
        "rerun.not-computed",
        "This is the result that picc {version} saved. It has been verified, but could not be"
        " computed again.",
        version=version,
    )
    result = replace(
        result,
        offers={student: school for student, school in offers.items() if school},
        fill=settings.fill,
        notes=(*result.notes, note.then(correction).as_warning()),
        saved_as=(version, settings.goal),
    )
    return second.described(result, ()) if second else result


def _are_offers(market: Market, matching: Matching, offers: Matching) -> bool:
    """Whether they go to unplaced students, and every school is open and can take them."""
    open_schools = market.schools.keys() - closed_in(market, matching)
    if not all(matching.get(i, "") is None and s in open_schools for i, s in offers.items()):
        return False
    seats = {i: s for i, s in with_offers_taken(matching, offers).items() if s}
    return not broken_promises(seats, market.schools, market.shared)
