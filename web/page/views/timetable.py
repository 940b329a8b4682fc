"""What Learn shows in place of its own views, where the market is a timetable."""

from __future__ import annotations

from page import timetables
from page.controls import SAVED_AS, bar, download, paged, saving, shown
from page.replies import Form, Reply
from page.session import Session
from page.views import Render
from page.views.allocating import publishing
from page.views.allocating.frame import onward, reply
from picc_core.report.contacts import Contacts
from picc_core.report.markup import join, tag
from picc_core.report.timetables import overview
from picc_core.report.timetables.layout import Layout

_ROWS = 60
"""Laying out hundreds of rows at once would stall the page."""


def _result(session: Session, form: Form) -> Reply:
    if chosen := reply(session, form):
        return chosen
    result = timetables.schedule(session)
    if "save" in form:
        return download(result, "timetable", form["save"])
    layout, contacts = Layout(result.market), Contacts(result.market)
    lead, *findings = overview.opening(result)
    names = {student: contacts.name(student) for student in result.seats}
    students, finder = paged(result.seats, form, _ROWS, names)
    return join(
        shown(lead),
        publishing.against_saved(session),
        shown(*findings, overview.grid(result, layout)),
        saving("save", SAVED_AS, "Save as"),
        shown(*overview.worst(result, layout)),
        finder,
        shown(overview.timetables(result, layout, students, "Assignment"), overview.notes(result)),
        tag(
            "p", onward("Go on with this timetable in Allocate", "allocation"), class_="allocating"
        ),
    )


def _for_one_seat(session: Session, form: Form) -> Reply:
    if chosen := reply(session, form):
        return chosen
    text = "This view is for one seat each, and this market is a timetable."
    back = onward("See the timetable", "result", "primary")
    return join(tag("p", text, class_="lead"), bar(back))


VIEWS: dict[str, Render] = {
    "result": _result,
    **dict.fromkeys(("steps", "exchanges", "own"), _for_one_seat),
}
