"""Sending a timetable out: to each student, to each session, as a mail merge, and to keep."""

from __future__ import annotations

from page import timetables
from page.controls import download, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import publishing
from page.views.allocating.frame import framed
from page.views.allocating.send import item
from picc_core.basics.messages import say
from picc_core.report.markup import join, tag
from picc_core.report.timetables import overview
from picc_core.report.timetables.sending import PARTS

_TABLES = {"xlsx": "Excel", "csv": "CSV"}
_PAGES = {"html": "To print", **_TABLES}
_OFFERED = {
    "timetables": (say("page.timetables", "Where each student goes when, one to a page."), _PAGES),
    "lists": (say("page.session-lists", "Who is at each session, one to a page."), _PAGES),
    "mail-merge": (
        say(
            "page.timetable-mail-merge",
            "A row for each student: their own columns, and a column for each time.",
        ),
        _TABLES,
    ),
}
_SAVED = say(
    "page.saved-file",
    "The students with their own columns, the schools, the settings and the result. Open it here"
    " to go on later, or to check the result.",
)


@framed
def render(session: Session, form: Form) -> Reply:
    result = timetables.schedule(session)
    if "send" in form:
        part, _, kind = form["send"].partition(".")
        return download(result, part or "timetable", kind, part or None)
    items = [
        item(PARTS[part].title, meaning, part, kinds) for part, (meaning, kinds) in _OFFERED.items()
    ]
    return join(
        tag("p", result.headline(), class_="lead", data_announce=True),
        shown(overview.warnings(result)),
        publishing.against_saved(session),
        tag("ul", items, item("Saved file", _SAVED, "", {"picc": "Save"}), class_="parts"),
        publishing.offer(session),
    )
