"""The answer first, then how full each session is, who fared worst, and everyone's timetable."""

from __future__ import annotations

import picc_core as picc
from page import timetables
from page.controls import SAVED_AS, bar, button, download, labelled, paged, saving, select, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating.frame import onward, own_changes
from page.views.timetable import publishing
from picc_core.basics.messages import say
from picc_core.mechanisms.result import EFFICIENT, MOST_PLACED
from picc_core.report.contacts import Contacts
from picc_core.report.markup import Html, join, table, tag
from picc_core.report.timetables import overview
from picc_core.report.timetables.layout import Layout

_ROWS = 60
"""Laying out hundreds of rows at once would stall the page."""
_GOALS = {EFFICIENT: "Take turns, then exchange", MOST_PLACED: "Place as many as possible"}
_STEPS = (
    say(
        "page.timetable-step-1",
        "Open your form's answers and a table of workshops with their seats and times. Or write"
        " them here: give each school its sessions, and under Settings the seats that each student"
        " wants.",
    ),
    say(
        "page.timetable-step-2",
        "Read the result. With gaps, try the other goal, add the seats or the session that it"
        " suggests, or offer the free seats.",
    ),
    say(
        "page.timetable-step-3",
        "Under Send, print a timetable for each student and a list for each session, save the file,"
        " and mark it as published.",
    ),
    say(
        "page.timetable-step-4",
        "Under Changes, enter withdrawals, late applicants and cancelled sessions. Nobody else ends"
        " up worse off.",
    ),
)


@publishing.framed
def render(session: Session, form: Form) -> Reply:
    result = timetables.schedule(session)
    if "save" in form:
        return download(result, "timetable", form["save"])
    layout, contacts = Layout(result.market), Contacts(result.market)
    lead, *findings = overview.opening(result)
    names = {student: contacts.name(student) for student in result.seats}
    students, finder = paged(result.seats, form, _ROWS, names)
    step = ("See what has changed →", "changes") if result.revision else ("Send it out →", "send")
    return join(
        shown(lead),
        publishing.against_saved(session),
        shown(*findings),
        tag("div", _settings(result), class_="allocating"),
        _grid(result, layout, form),
        tag(
            "div",
            saving("save", SAVED_AS, "Save as"),
            bar(onward(*step, "allocating")),
            class_="bars",
        ),
        own_changes(session),
        shown(*overview.worst(result, layout)),
        finder,
        shown(overview.timetables(result, layout, students, "Assignment"), overview.notes(result)),
        tag(
            "details",
            tag("summary", "How to plan a timetable"),
            tag("ol", (tag("li", s) for s in _STEPS)),
        ),
    )


def _settings(result: picc.Schedule) -> Html:
    offers = button("Offer free seats for the gaps", "set:fill") if result.gaps else None
    return bar(
        labelled("Goal", "set:goal", select("set:goal", _GOALS, result.goal)),
        button("Make no offers", "undo", "fill") if result.fill else offers,
    )


def _grid(result: picc.Schedule, layout: Layout, form: Form) -> Html:
    plain, rows = overview.grid(result, layout), overview.by_time(result, layout)
    lines: dict[str, list[Html | str]] = {}
    if rows:
        lines = {
            name: [name, *(join(map(_load, at)) for at in row.values())]
            for name, row in rows.items()
        }
    else:
        for each, load in overview.loads(result, layout).items():
            lines[str(each)] = [each.school, ", ".join(each.times), _load(load)]
    some, finder = paged(lines, form, _ROWS, noun="school")
    grid = table(plain.caption, plain.header, [lines[name] for name in some])
    return tag("div", finder if len(lines) > _ROWS else None, grid, class_="sessions")


def _load(load: overview.Load) -> Html:
    """The bar behind the figures only repeats them."""
    if load.state or not load.capacity:
        return tag("span", str(load), class_="load idle")
    taken = load.students + load.offers
    meter = tag("progress", value=taken, max=load.capacity, aria_hidden="true")
    return tag(
        "span",
        meter,
        tag("span", str(load)),
        class_="load full" if taken == load.capacity else "load",
    )
