"""The report of a timetable: the answer, how full each session is, and who fared worst."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

from picc_core.basics.messages import Message, say, spoken, worded
from picc_core.basics.version import VERSION
from picc_core.report import labels
from picc_core.report.contacts import Contacts
from picc_core.report.document import Block, Notes, Paragraph, Table, Verdict, Verdicts
from picc_core.report.results import by_name
from picc_core.report.timetables.layout import Layout
from picc_core.schedules.catalogue import Session
from picc_core.schedules.result import Schedule
from picc_core.schedules.seats import held
from picc_core.schedules.verification import ScheduleVerification
from picc_core.wording import schedules as wording

_MOST_WORST, _MOST_OBJECTIONS = 10, 20
_CLOSED, _CANCELLED = say("cut-off.closed", "closed"), say("cut-off.cancelled", "cancelled")
EXCHANGE_FREE = say("report.exchange-free", "Exchange free")


class Load(NamedTuple):
    """How full a session is. ``state`` says why it does not run, if it does not."""

    students: int
    offers: int
    capacity: int
    state: Message | None

    def __str__(self) -> str:
        """In the spoken language."""
        if self.state:
            return worded(self.state)
        number = spoken().number
        offers = f" + {number(self.offers)}" if self.offers else ""
        return f"{number(self.students)}{offers} / {number(self.capacity)}"


def schedule_blocks(result: Schedule) -> list[Block]:
    """The report of a second round has the changes in place of everyone's timetable."""
    result.require_unedited()
    layout = Layout(result.market)
    if result.revision:
        return [*opening(result), changes(result), grid(result, layout), notes(result)]
    everyone = timetables(result, layout, result.seats, labels.ASSIGNMENT)
    return [*opening(result), grid(result, layout), *worst(result, layout), everyone, notes(result)]


def opening(result: Schedule) -> list[Block]:
    offered = sum(map(len, result.offers.values()))
    seats = wording.filled(result.filled, result.bound).then(
        wording.offered(offered) if offered else None
    )
    return [
        Paragraph(result.headline(), "lead"),
        Paragraph(seats),
        *_judgement(result.verification),
        warnings(result),
        Notes(say("report.close-gaps", "What would close gaps"), result.suggestions),
    ]


def warnings(result: Schedule) -> Notes:
    found = [note for note in result.notes if note.severity == "warning"]
    return Notes(labels.WARNINGS, found, is_warning=True)


def verification_blocks(verification: ScheduleVerification) -> list[Block]:
    return [*_judgement(verification, "feasible"), Notes(labels.NOTES, verification.notes)]


def _judgement(verification: ScheduleVerification, *more: str) -> list[Block]:
    meanings = {
        "feasible": (say("report.feasible", "Feasible"), wording.means_feasible()),
        "stable": (labels.STABLE, wording.means_stable()),
        "exchange_free": (EXCHANGE_FREE, wording.means_exchange_free()),
    }
    keys = [*more, "stable", "exchange_free"]
    items = [Verdict(meanings[k][0], getattr(verification, k), meanings[k][1]) for k in keys]
    if objections := verification.objections:
        title = say("report.who-objects", "Who could object: {number}", number=len(objections))
        return [Verdicts(items), Notes(title, [o.text for o in objections[:_MOST_OBJECTIONS]])]
    finding = verification.witness.text if verification.witness else verification.reason
    return [Verdicts(items), *([Paragraph(finding, "finding")] if finding else ())]


def loads(result: Schedule, layout: Layout) -> dict[Session, Load]:
    students, offers = layout.rosters(result.seats), layout.rosters(result.offers)
    states = dict.fromkeys(result.closed, _CLOSED)
    states |= dict.fromkeys(result.revision.cancelled if result.revision else (), _CANCELLED)
    states |= {s: _CANCELLED for s in layout.sessions if s.school in result.market.cancelled}
    schools = result.market.schools
    return {
        s: Load(len(students[s]), len(offers[s]), schools[s.school].capacity or 0, states.get(s))
        for s in layout.sessions
    }


def by_time(result: Schedule, layout: Layout) -> dict[str, dict[str, list[Load]]] | None:
    """For each workshop, the sessions that take up each time; if that makes a readable grid."""
    if not layout.fits_across():
        return None
    rows: dict[str, dict[str, list[Load]]] = {}
    for session, load in loads(result, layout).items():
        row = rows.setdefault(layout.workshop(session), {time: [] for time in layout.times})
        for time in session.times:
            row[time].append(load)
    return rows


def grid(result: Schedule, layout: Layout) -> Table:
    caption = say("report.loads", "Students / seats")
    if result.offers:
        caption = say("report.loads-with-offers", "Students + offers / seats")
    if rows := by_time(result, layout):
        cells = [
            [name, *("; ".join(map(str, each)) for each in row.values())]
            for name, row in rows.items()
        ]
        return Table(caption, [labels.SCHOOL, *layout.times], cells)
    listed = [
        [s.school, ", ".join(s.times), str(load)] for s, load in loads(result, layout).items()
    ]
    return Table(caption, [labels.SCHOOL, labels.TIMES, say("report.taken", "Taken")], listed)


def worst(result: Schedule, layout: Layout) -> list[Block]:
    """Those with the most gaps, and then with the worst choice."""
    fates = {i: (result.gaps.get(i, 0), result.ranks(i)[::-1]) for i in result.seats}
    unlucky = [i for i, (gaps, ranks) in fates.items() if gaps or ranks[:1] > [len(ranks)]]
    unlucky.sort(key=fates.__getitem__, reverse=True)
    caption = say("report.fared-worst", "Who fared worst")
    return [timetables(result, layout, unlucky[:_MOST_WORST], caption)] if unlucky else []


def timetables(result: Schedule, layout: Layout, students: Iterable[str], caption: str) -> Table:
    is_across = layout.fits_across()
    contacts = Contacts(result.market)
    rows: list[list[str | int]] = []
    for student in students:
        own = layout.in_order(result.sessions(student) + held(result.offers, student))
        if is_across:
            at = {
                t: labels.remarked(layout.workshop(s), choice(result, student, s))
                for s in own
                for t in s.times
            }
            cells = [at.get(time, "") for time in layout.times]
        else:
            seats = [labels.remarked(s.school, choice(result, student, s)) for s in own]
            cells = [labels.side_by_side(seats)]
        gaps = [result.gaps.get(student, "")] if result.gaps else []
        rows.append([contacts.label(student), *cells, *gaps])
    times = layout.times if is_across else [labels.SCHOOLS]
    last = [say("report.gaps", "Gaps")] if result.gaps else []
    return Table(caption, [labels.STUDENT, *times, *last], rows)


def choice(result: Schedule, student: str, session: Session) -> Message:
    """Which choice it was, or how else they came by it."""
    if session.school in result.offers.get(student, ()):
        return labels.OFFER
    if result.market.fixed.get(student) == session.school:
        return labels.FIXED
    rank = result.rank(student, session.school)
    return labels.NOT_LISTED if rank is None else labels.ordinal(rank)


def changes(result: Schedule) -> Block:
    assert result.revision
    if result.revision.changes:
        return Notes(labels.CHANGES, by_name(result.market, result.revision.changes))
    return Paragraph(wording.unchanged())


def provenance(result: Schedule) -> Message:
    if labels.is_for_coordinator():
        return say(
            "provenance.timetable",
            "Computed by picc {version} with the lottery number {seed:digits}.",
            version=VERSION,
            seed=result.seed,
        )
    return say(
        "schedule.provenance",
        "Computed by picc {version} with the seed {seed:digits} and the goal {goal}.",
        version=VERSION,
        seed=result.seed,
        goal=result.goal,
    )


def notes(result: Schedule) -> Notes:
    plain = [note for note in result.notes if note.severity != "warning"]
    return Notes(labels.NOTES, [*plain, provenance(result)])
