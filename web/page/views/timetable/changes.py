"""The second round of a timetable: what has changed since it was published, and who moves."""

from __future__ import annotations

import picc_core as picc
from page import problems, timetables
from page.controls import bar, button, file_picker, paged, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import requests
from page.views.allocating.frame import onward, own_changes, trouble
from page.views.timetable import publishing
from picc_core.basics.messages import say
from picc_core.report.document import Notes
from picc_core.report.markup import Content, Html, join, tag
from picc_core.report.timetables import overview
from picc_core.report.timetables.layout import Layout

_CHANGES_SHOWN = 50


@publishing.framed
def render(session: Session, form: Form) -> Reply:
    picker = bar(file_picker("Published timetable", publishing.PICKER))
    if not session.choices.get(timetables.PUBLISHED):
        how = say("page.give-timetable", "Give its saved file, or the table that picc saved.")
        return join(
            tag("p", say("page.unpublished", "Nothing is published yet."), class_="lead"),
            publishing.offer(session),
            tag("h3", "If you sent out a timetable earlier"),
            tag("p", how),
            picker,
        )
    try:
        asked, slip = (
            None if form.keys() & {"swap", "admit"} else requests.reply(session, form),
            None,
        )
    except picc.MarketError as error:
        asked, slip = None, tag("div", problems.show(error.problems), data_announce=True)
    if asked:
        return asked
    try:
        outcome = _outcome(session, form, slip)
    except picc.MarketError as error:
        outcome = trouble(session, error)
    cost = say(
        "page.starting-over",
        "Without it, the allocation starts afresh, and students may lose their seats.",
    )
    summary = tag("summary", "Replace or forget the published timetable")
    forget = bar(button("Forget the published timetable", "forget-seats"))
    return join(outcome, tag("details", summary, picker, tag("p", cost), forget))


def _outcome(session: Session, form: Form, slip: Content) -> Html:
    result = timetables.schedule(session)
    assert result.revision
    sentences, cancelled = result.revision.changes, set(result.revision.cancelled)
    some, finder = paged(sentences, form, _CHANGES_SHOWN, noun="change")
    running = [each for each in Layout(result.market).sessions if each not in cancelled]
    schools = list(dict.fromkeys(each.school for each in running))
    several = {
        each.school for each in running if len(result.market.sessions.get(each.school, ())) > 1
    }
    sessions = [str(each) for each in running if each.school in several]
    return join(
        tag("p", result.headline(), class_="lead", data_announce=True),
        shown(overview.warnings(result)),
        finder if len(sentences) > _CHANGES_SHOWN else None,
        tag("div", shown(Notes("What has changed", some)), class_="changes"),
        bar(onward("Send out the changes", "send")) if sentences else None,
        publishing.offer(session),
        own_changes(session),
        requests.timetable_forms(session, form, slip, schools, sessions),
    )
