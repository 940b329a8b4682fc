"""Is a schedule feasible, stable and exchange free?"""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from picc_core.audit import verification as one_seat
from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, say
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, is_timetable, require_market
from picc_core.schedules.audit import Audit, audited
from picc_core.schedules.catalogue import Catalogue, Move, Seats, Session
from picc_core.schedules.exchanges import Exchanges
from picc_core.schedules.seats import SeatReader
from picc_core.wording import schedules as wording


@dataclass(frozen=True, kw_only=True)
class ScheduleVerification(one_seat.Verification):
    """Bundles are compared seat by seat, so ``constrained_efficient`` is never confirmed."""

    feasible: bool
    objections: tuple[Witness, ...] = ()
    """One for each student who could gain by a free seat, or by one held with lower priority."""

    @property
    def method(self) -> str:
        return "definitions"

    @property
    def objectors(self) -> list[str]:
        return [objection.data["student"] for objection in self.objections]

    def to_dict(self) -> dict[str, Any]:
        objections = [objection.to_dict() for objection in self.objections]
        return {**super().to_dict(), "feasible": self.feasible, "objections": objections}


@paused_collector()
def verify_seats(
    market: Market, seats: Seats, cancelled: Collection[Session] = ()
) -> one_seat.Verification:
    """Whoever is left out has no seats. With one seat each and no times, it is a matching."""
    require_market(market)
    given = read_seats(market, seats)
    if not (is_timetable(market) or cancelled) and all(len(own) < 2 for own in given.values()):
        matching = {student: own[0].school for student, own in given.items() if own}
        if not any(session.times for own in given.values() for session in own):
            return one_seat.verify(market, matching)
    return judge(Catalogue(market, sorted(market.students), cancelled=cancelled), given)


def judge(catalogue: Catalogue, given: Mapping[str, Sequence[Session]]) -> ScheduleVerification:
    for student in sorted(given):
        for session in given[student]:
            if session not in catalogue.number:
                return _infeasible(catalogue, wording.no_such_session(student, session))
    audit = audited(catalogue, [catalogue.bundle(given.get(i, ())) for i in catalogue.students])
    return rejection(audit) or by_exchanges(Exchanges(audit, lambda: None))


def rejection(audit: Audit) -> ScheduleVerification | None:
    """The verdicts, unless the schedule is feasible and stable."""
    catalogue = audit.catalogue
    for fault in audit.faults():
        return _infeasible(catalogue, fault)
    objections = []
    for move, holder in audit.objections(range(len(audit.bundles))):
        rival = None if holder is None else catalogue.students[holder]
        text = wording.objection(*_named(catalogue, move), rival)
        objections.append(Witness("blocking", text, {**_as_data(catalogue, move), "holder": rival}))
    if not objections:
        return None
    objections.sort(key=lambda each: each.data["student"])
    return _verdict(catalogue, _caveats(audit), False, False, objections[0], objections)


def by_exchanges(exchanges: Exchanges) -> ScheduleVerification:
    """The verdicts of a stable schedule. Any exchange is left made in the audit."""
    catalogue, caveats = exchanges.catalogue, _caveats(exchanges.audit)
    for moves in exchanges:
        text = wording.exchange([_named(catalogue, move) for move in moves])
        witness = Witness("exchange", text, {"moves": [_as_data(catalogue, m) for m in moves]})
        return _verdict(catalogue, caveats, True, False, witness)
    return _verdict(catalogue, caveats, True, exchanges.is_complete or None)


def read_seats(market: Market, seats: object) -> dict[str, list[Session]]:
    reading, students = SeatReader(market), Directory("student", market.students)
    reader, given = reading.reader, {}
    for name, raw in reader.named(seats, ("matching",)).items():
        student, path = students.find(name), ("matching", name)
        if student is None:
            reader.fail(path, students.unknown(name))
        elif student in given:
            reader.fail(path, say("place.student-twice", "this student is given twice."))
        else:
            given[student] = reading.sessions(raw, path)
            for school in {session.school for session in given[student]} - market.schools.keys():
                reader.fail(path, reading.schools.unknown(school))
    reader.finish()
    return given


def _named(catalogue: Catalogue, move: Move) -> tuple[str, Session | None, Session | None]:
    leaving, taking = (None if s is None else catalogue.sessions[s] for s in move[1:])
    return catalogue.students[move.student], leaving, taking


def _as_data(catalogue: Catalogue, move: Move) -> dict[str, Any]:
    student, *sessions = _named(catalogue, move)
    leaving, taking = (s and s.to_dict() for s in sessions)
    return {"student": student, "leaving": leaving, "taking": taking}


def _infeasible(catalogue: Catalogue, fault: Message) -> ScheduleVerification:
    return _verdict(catalogue, [], False, False, Witness("infeasible", fault, {}))


def _caveats(audit: Audit) -> list[Message]:
    caveats = [wording.among_open()] if audit.closed else []
    return [*caveats, wording.published_first()] if audit.protects_published else caveats


def _verdict(
    catalogue: Catalogue,
    caveats: Sequence[Message],
    stable: bool,
    exchange_free: bool | None,
    witness: Witness | None = None,
    objections: Sequence[Witness] = (),
) -> ScheduleVerification:
    notes = [*catalogue.market.notes, *one_seat.caveats(catalogue.market), *caveats]
    return ScheduleVerification(
        stable=stable,
        maximal=stable,
        constrained_efficient=False if exchange_free is False else None,
        exchange_free=exchange_free,
        witness=witness,
        reason=wording.undecided() if exchange_free is None else None,
        grounds={},
        notes=tuple(notes),
        feasible=stable or bool(objections),
        objections=tuple(objections),
    )
