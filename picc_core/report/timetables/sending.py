"""What is sent out: a timetable for each student, a list for each session, and a mail merge."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import NamedTuple

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.report.contacts import Contacts
from picc_core.report.document import Block, Page, Paragraph, Table, answer
from picc_core.report.timetables import overview
from picc_core.report.timetables.layout import Layout
from picc_core.saved.published_timetables import BETWEEN_TIMES, HEADERS, OFFER
from picc_core.schedules.catalogue import Session
from picc_core.schedules.result import Schedule
from picc_core.schedules.seats import held
from picc_core.wording import schedules as wording

_NO_TIME = "no set time"


class Part(NamedTuple):
    title: str
    rows: Callable[[Schedule], Rows]
    blocks: Callable[[Schedule], list[Block]]


def workbook(result: Schedule) -> dict[str, Rows]:
    """CSV holds the first sheet, which ``revise`` and ``verify`` read back."""
    result.require_unedited()
    layout = Layout(result.market)
    sessions: list[Sequence[Cell]] = [["school", "times", "students", "offers", "seats", "status"]]
    sessions += ([s.school, _when(s), *load] for s, load in overview.loads(result, layout).items())
    about = [
        overview.provenance(result),
        result.headline(),
        wording.filled(result.filled, result.bound),
        f"Stable: {answer(result.stable)}",
        f"Exchange free: {answer(result.exchange_free)}",
        *result.suggestions,
        *result.notes,
    ]
    sheets = {"Seats": _seat_rows(result), "Timetables": _mail_merge(result), "Sessions": sessions}
    if result.revision:
        sheets["Changes"] = [["change"], *([change] for change in result.revision.changes)]
    return {**sheets, "About": [[line] for line in about]}


def _when(session: Session) -> str:
    return BETWEEN_TIMES.join(session.times)


def _own(result: Schedule, layout: Layout, student: str) -> list[tuple[Session, bool]]:
    """A student's sessions by time, each with whether it is an offer."""
    offers = held(result.offers, student)
    return [(s, s in offers) for s in layout.in_order(result.sessions(student) + offers)]


def _seat_rows(result: Schedule) -> Rows:
    layout = Layout(result.market)
    rows: list[Sequence[Cell]] = [HEADERS]
    for student in result.seats:
        seats: list[Sequence[Cell]] = [
            [
                student,
                s.school,
                _when(s),
                result.rank(student, s.school),
                OFFER if is_offer else "placed",
            ]
            for s, is_offer in _own(result, layout, student)
        ]
        rows += seats or [[student, None, None, None, "no seat"]]
    return rows


def _student_pages(result: Schedule) -> list[Block]:
    """No page names another student."""
    layout, contacts = Layout(result.market), Contacts(result.market)
    pages: list[Block] = []
    for student in sorted(result.seats, key=contacts.order):
        rows = [
            [", ".join(s.times), layout.workshop(s), overview.choice(result, student, s)]
            for s, _ in _own(result, layout, student)
        ]
        blocks: list[Block] = (
            [Table("Timetable", ["Time", "School", "Choice"], rows)] if rows else []
        )
        if student in result.offers:
            blocks.append(Paragraph(wording.your_offers(list(result.offers[student]))))
        if lacking := result.left_open.get(student):
            blocks.append(Paragraph(wording.your_gaps(lacking)))
        pages.append(Page(overview.full_name(contacts, student), blocks))
    return pages


def _list_rows(result: Schedule) -> Rows:
    layout, contacts = Layout(result.market), Contacts(result.market)
    groups = {"placed": layout.rosters(result.seats), OFFER: layout.rosters(result.offers)}
    rows: list[Sequence[Cell]] = [["school", "times", "student", *contacts.headers, "status"]]
    for session in layout.sessions:
        for status, rosters in groups.items():
            students = sorted(rosters[session], key=contacts.order)
            rows += ([session.school, _when(session), *contacts.row(i), status] for i in students)
    return rows


def _list_pages(result: Schedule) -> list[Block]:
    layout, contacts = Layout(result.market), Contacts(result.market)
    groups = {
        "Students": layout.rosters(result.seats),
        "Offers, not on their lists": layout.rosters(result.offers),
    }
    pages: list[Block] = []
    for session, load in overview.loads(result, layout).items():
        size = wording.size(session, load.students, load.capacity)
        blocks: list[Block] = [Paragraph(wording.does_not_run(session) if load.state else size)]
        for caption, rosters in groups.items():
            if rows := list(map(contacts.row, sorted(rosters[session], key=contacts.order))):
                blocks.append(Table(caption, ["Student", *contacts.headers], rows))
        pages.append(Page(str(session), blocks))
    return pages


def _mail_merge(result: Schedule) -> Rows:
    layout, details = Layout(result.market), result.market.details
    times = [*layout.times, *([] if all(s.times for s in layout.sessions) else [_NO_TIME])]
    more = ["timetable", "offers", "gaps", *(["changed"] if result.revision else [])]
    own = [
        header
        for header in dict.fromkeys(header for cells in details.values() for header in cells)
        if any(cells.get(header) != student for student, cells in details.items())
    ]
    ours = _distinct(["student", *more, *times, *own])
    header = [
        ours[0],
        *ours[1 + len(more) + len(times) :],
        *ours[1 + len(more) :][: len(times)],
        *more,
    ]
    changed = set(result.revision.changed if result.revision else ())
    rows: list[Sequence[Cell]] = [header]
    for student in result.seats:
        sessions = _own(result, layout, student)
        at: dict[str, list[str]] = {}
        for session, _ in sessions:
            for time in session.times or [_NO_TIME]:
                at.setdefault(time, []).append(layout.workshop(session))
        row: list[Cell] = [student, *map(details.get(student, {}).get, own)]
        row += ("; ".join(at.get(time, ())) for time in times)
        row.append("; ".join(str(session) for session, _ in sessions))
        row.append("; ".join(str(session) for session, is_offer in sessions if is_offer))
        row.append(result.left_open.get(student, 0))
        if result.revision:
            row.append(answer(student in changed or student in result.offers))
        rows.append(row)
    return rows


def _distinct(headers: list[str]) -> list[str]:
    """A mail merge needs its headers to differ.

    >>> _distinct(["am", "AM"])
    ['am', 'AM (as given)']
    """
    found: dict[str, str] = {}
    for header in headers:
        while fold(header) in found:
            header += " (as given)"
        found[fold(header)] = header
    return list(found.values())


def _mail_merge_blocks(result: Schedule) -> list[Block]:
    header, *rows = (["" if c is None else str(c) for c in row] for row in _mail_merge(result))
    return [Table("Mail merge", header, rows)]


PARTS = {
    "timetables": Part("Timetables", _seat_rows, _student_pages),
    "lists": Part("Session lists", _list_rows, _list_pages),
    "mail-merge": Part("Mail merge", _mail_merge, _mail_merge_blocks),
}


def part_for(result: Schedule, kind: str, name: object) -> Part:
    """The part of this name, if it can be saved as this kind. A student's page is their letter."""
    result.require_unedited()
    part = PARTS.get("timetables" if name == "letters" else str(name))
    if part is None:
        cause = say(
            "schedule.part",
            "A part of a timetable is {parts:or quoted}, not {found}.",
            parts=list(PARTS),
            found=shown(name),
        )
        raise MarketError(cause)
    if kind not in ("html", "xlsx", "csv", "txt"):
        raise MarketError(say("schedule.part-kind", "Save a part as .html, .xlsx, .csv or .txt."))
    return part
