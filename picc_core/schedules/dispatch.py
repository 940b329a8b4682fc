"""``verify`` and ``revise``, which take a timetable as well as a matching."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any, cast, overload

from picc_core.audit import verification
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, Matching, is_timetable
from picc_core.mechanisms import allocation
from picc_core.mechanisms.result import EFFICIENT, Result
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.schedules.catalogue import Seats
from picc_core.schedules.result import Schedule
from picc_core.schedules.revision import revise_seats
from picc_core.schedules.verification import verify_seats


def verify(market: Market, matching: Matching | Seats | None = None) -> verification.Verification:
    """Or judge a timetable, given as ``Schedule.seats``. The verdicts are then ``feasible`` and
    ``stable``, at any size, and ``exchange_free`` where that can be decided."""
    if _are_seats(market, matching):
        return verify_seats(market, cast(Seats, matching))
    return verification.verify(market, cast(Matching | None, matching))


@overload
def revise(
    market: Market, published: Matching | Result, seed: int | None = None, **options: Any
) -> Result: ...
@overload
def revise(
    market: Market, published: Seats | Schedule, seed: int | None = None, **options: Any
) -> Schedule: ...
def revise(
    market: Market, published: Any, seed: int | None = None, **options: Any
) -> Result | Schedule:
    """Given a ``Schedule`` or its ``seats``, it gives a ``Schedule``. One session can then be
    cancelled too, as ``("Clay", "am")`` or ``"Clay (am)"``."""
    if isinstance(published, Schedule) or _are_seats(market, published):
        return _revise_timetable(market, published, seed, **options)
    return allocation.revise(market, published, seed, **options)


def _revise_timetable(
    market: Market,
    published: Seats | Schedule,
    seed: int | None,
    *,
    lottery: str | None = None,
    goal: str | None = None,
    fill: bool = False,
    cancelled: Collection[object] = (),
    swaps: Sequence[object] = (),
    admitted: Mapping[str, str] | None = None,
    progress: Progress = quietly,
) -> Schedule:
    require_plain(lottery, bool(swaps or admitted))
    earlier: Collection[Any] = ()
    if isinstance(published, Schedule):
        published.require_unedited()
        seed, goal = published.seed if seed is None else seed, goal or published.goal
        earlier = published.revision.cancelled if published.revision else ()
        published = published.with_offers()
    return revise_seats(
        market,
        published,
        0 if seed is None else seed,
        goal or EFFICIENT,
        fill,
        cancelled,
        earlier,
        progress,
    )


def require_plain(lottery: str | None, has_decisions: bool) -> None:
    """Refuse the options that only one seat each gives a meaning to."""
    if lottery not in (None, "single"):
        raise MarketError(
            say(
                "schedule.lottery", 'A timetable is drafted by one lottery, so it must be "single".'
            )
        )
    if has_decisions:
        raise MarketError(
            say(
                "schedule.decisions",
                'A timetable has no swaps or admissions by hand. Give the student a "fixed" place.',
            )
        )


def _are_seats(market: object, given: object) -> bool:
    if not isinstance(given, Mapping):
        return False
    if not given:
        return isinstance(market, Market) and is_timetable(market)
    return any(isinstance(own, Mapping) for own in given.values())


def _document(both: Any, one_seat: Any) -> None:
    """Help shows the signature and the text for a matching, with ours after the first line."""
    first, _, rest = (one_seat.__doc__ or "").partition("\n")
    both.__doc__, both.__wrapped__ = f"{first}\n\n    {both.__doc__}\n{rest}", one_seat


_document(verify, verification.verify)
_document(revise, allocation.revise)
