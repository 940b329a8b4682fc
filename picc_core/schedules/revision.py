"""The second round of a timetable: withdrawals, late applicants and cancelled sessions."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import NamedTuple

from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import Directory, shown
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold
from picc_core.market.joining import read_names
from picc_core.market.model import Market, may_join, rank
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.steps import Progress
from picc_core.schedules.audit import Audit
from picc_core.schedules.catalogue import Catalogue, Seats, Session
from picc_core.schedules.planning import Planner, ProgressMeter
from picc_core.schedules.result import Schedule, ScheduleRevision
from picc_core.schedules.seats import SeatReader
from picc_core.schedules.solver import best_plan, finished
from picc_core.schedules.verification import ScheduleVerification, judge, read_seats
from picc_core.wording import schedules as wording

_PUBLISHED = ("published",)


class _Round(NamedTuple):
    before: dict[str, list[Session]]
    """The published seats of those who are still here."""
    kept: dict[str, list[Session]]
    withdrawn: dict[str, list[Session]]
    dropped: set[Session]
    gone: list[Session]
    """Those of the dropped sessions that nobody cancelled, but that the market lacks."""


@paused_collector()
def revise_seats(
    market: Market,
    published: Seats,
    seed: int,
    goal: str,
    fill: bool,
    cancel: Iterable[object],
    cancelled: Iterable[Session],
    progress: Progress,
) -> Schedule:
    """Seat by seat, nobody ends worse off than with what is left of their published timetable.

    Each of ``cancel`` is a school, or one session as ``("Clay", "am")`` or ``"Clay (am)"``. Those
    that were ``cancelled`` before stay so.
    """
    lotteries, goal = Lotteries(market, seed, "single"), checked_goal(goal)
    before, kept, withdrawn, dropped, gone = _compared(market, published, cancel, cancelled)
    catalogue = Catalogue(market, lotteries.common.order, kept, dropped)
    audit, meter = (
        Audit(catalogue, catalogue.published, True),
        ProgressMeter(progress, len(market.students)),
    )
    faults = list(audit.faults())
    for student, own in kept.items():
        barred = [each.school for each in own if not may_join(market, student, each.school)]
        faults += (wording.barred(student, school) for school in barred)
    _require_keepable([fault for fault in faults if fault.code != "schedule.not-at-fixed"])
    bundles = audit.bundles
    is_same = not withdrawn and kept == before and len(before) == len(market.students)
    is_settled = is_same and not faults and not any(audit.objections(range(len(bundles))))
    if goal != EFFICIENT or not is_settled:
        plan = best_plan(Planner(catalogue, lotteries.seed, meter), goal != EFFICIENT)
        if not is_settled or sum(map(len, plan)) > sum(map(len, bundles)):
            bundles = plan
    result = finished(catalogue, bundles, lotteries, goal, fill, meter)
    changes = {
        i: _change(i, before.get(i, []), result.sessions(i), dropped) for i in market.students
    }
    revision = ScheduleRevision(
        {i: {s.school: list(s.times) for s in own} for i, own in (before | withdrawn).items()},
        tuple(sorted(dropped.difference(gone))),
        tuple(withdrawn),
        tuple(student for student in market.students if student not in before),
        tuple(student for student, change in changes.items() if change),
        (
            *([wording.withdrew(list(withdrawn))] if withdrawn else ()),
            *filter(None, changes.values()),
        ),
    )
    notes = (*result.notes, *([wording.gone(gone)] if gone else ()))
    return replace(result, revision=revision, notes=notes)


def verify_revised(
    market: Market, seats: Seats, published: Seats, cancelled: Iterable[Session]
) -> ScheduleVerification:
    """The verdicts of a second round, which count the published seats first."""
    changes = _compared(market, published, (), cancelled)
    catalogue = Catalogue(market, sorted(market.students), changes.kept, changes.dropped)
    return judge(catalogue, read_seats(market, seats))


def _compared(
    market: Market, published: Seats, cancel: Iterable[object], cancelled: Iterable[Session]
) -> _Round:
    reading = SeatReader(market)
    before, withdrawn = _read(market, reading, published)
    ever = {*reading.known.values(), *(s for own in before.values() for s in own)}
    named = _cancelled(reading, cancel, sorted(ever))
    named.update(reading.session(*session) for session in cancelled)
    gone = sorted(session for session in ever - named if not reading.is_known(session))
    for school in sorted({session.school for session in gone} - market.schools.keys()):
        reading.reader.fail(_PUBLISHED, reading.schools.unknown(school))
    reading.reader.finish()
    dropped = named.union(gone)
    kept = {i: _kept(market, i, [s for s in own if s not in dropped]) for i, own in before.items()}
    return _Round(before, kept, withdrawn, dropped, gone)


def _read(
    market: Market, reading: SeatReader, published: object
) -> tuple[dict[str, list[Session]], dict[str, list[Session]]]:
    """The seats of those who are still here, in today's spelling, and of those who have left."""
    entries = reading.reader.named(published, _PUBLISHED)
    # A name that was published beside this one is someone else, however alike the two are.
    unnamed = Directory("student", [i for i in market.students if i not in entries])
    staying, withdrawn = {}, {}
    for name, raw in entries.items():
        student = name if name in market.students else unnamed.find(name)
        sessions = reading.sessions(raw, (*_PUBLISHED, name))
        if student is None or student in staying:
            withdrawn[name] = sessions
        else:
            staying[student] = sessions
    if entries and market.students and not staying:
        cause = say("schedule.other-students", "it names none of this market's students.")
        reading.reader.fail(_PUBLISHED, cause)
    return staying, withdrawn


def _cancelled(
    reading: SeatReader, given: Iterable[object], sessions: list[Session]
) -> set[Session]:
    found: set[Session] = set()
    by_label = {fold(str(session)): session for session in sessions}
    for item in [given] if isinstance(given, str) else given:
        match item:
            case str():
                school = reading.schools.find(item) or item
                meant = {session for session in sessions if session.school == school}
                meant = meant or {by_label.get(fold(item), Session(item))}
            case [str(school), times]:
                meant = {reading.session(school, read_names(reading.reader, times, ("cancelled",)))}
            case _:
                meant = {Session(shown(item))}
        for name in map(str, meant.difference(sessions)):
            cause = say(
                "schedule.cannot-cancel",
                "There is no school or session {name:quoted} to cancel.",
                name=name,
            )
            labels = [*reading.schools.names, *map(str, sessions)]
            raise MarketError(cause.then(did_you_mean(name, labels)))
        found |= meant
    return found


def _kept(market: Market, student: str, sessions: list[Session]) -> list[Session]:
    """Without what the student now rules out, and the worst of any more than they now want."""
    sessions = [each for each in sessions if each.school not in market.never.get(student, ())]
    wanted, fixed = market.seats.get(student, 1), market.fixed.get(student)
    best = sorted(sessions, key=lambda s: (s.school != fixed, rank(market, student, s.school), s))
    return [session for session in sessions if session in best[:wanted]]


def _require_keepable(faults: Sequence[Message]) -> None:
    advice = say(
        "schedule.keep-published",
        "Nobody may lose a published seat, unless its session is cancelled.",
    )
    if faults:
        raise MarketError(Problem(fault.then(advice), path=_PUBLISHED) for fault in faults[:10])


def _change(
    student: str, old: list[Session], new: list[Session], dropped: set[Session]
) -> Message | None:
    parts = (
        (wording.cancelled, [s for s in old if s in dropped]),
        (wording.gives_up, [s for s in old if s not in dropped and s not in new]),
        (wording.gets, [s for s in new if s not in old]),
    )
    said = [sentence(student, sessions) for sentence, sessions in parts if sessions]
    return said[0].then(*said[1:]) if said else None
