"""What the steps share: going on, undoing, and a way back when there is no allocation."""

from __future__ import annotations

from functools import wraps

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, shown
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views import Render
from page.views.allocating import history, kinds, publishing, words
from picc_core.basics.messages import say
from picc_core.mechanisms.closing import MINIMUM
from picc_core.report.markup import Html, join, tag


def framed(render: Render) -> Render:
    """Answers the buttons that all steps have. A button's own error is left to the app."""

    @wraps(render)
    def framed_render(session: Session, form: Form) -> Reply:
        if chosen := reply(session, form):
            return chosen
        try:
            return render(session, form)
        except picc.MarketError as error:
            if not session.has_market() or kinds.exists(session):
                raise
            return trouble(session, error)

    return framed_render


def reply(session: Session, form: Form) -> Choose | None:
    if settings := publishing.take_over(session):
        return settings
    if "to" in form:
        return Choose({}, form["to"])
    if "undo" in form:
        return history.undone(session, form["undo"])
    if "unminimum" in form:
        return history.recorded(session, {edits.key("minimum", form["unminimum"]): ""})
    return publishing.reply(session, form)


def onward(text: str, view: str, style: str | None = None) -> Html:
    return button(text, "to", view, class_=style, key=(view, text))


def lead(session: Session) -> Html:
    allocation = kinds.of(session)
    text = allocation.keep("headline", allocation.headline)
    return tag("p", text, class_="lead", data_announce=True)


def warnings(session: Session) -> Html:
    """What may not be as the input asked. Nothing should be sent out without a look at it."""
    return shown(*kinds.of(session).warnings())


def trouble(session: Session, error: picc.MarketError) -> Html:
    """Why there is no allocation, and every way back to one."""
    short = [str(each.path[1]) for each in error.problems if each.fix == MINIMUM]
    faults, ways = list(map(words.in_the_grid, error.problems)), []
    for school in short:
        keep = say("remedy.keep-open", "Keep {school} open", school=school)
        drop = say("trouble.drop-minimum", "Drop the minimum of {school}", school=school)
        ways.append(button(keep, f"set:{edits.key('keep_open', school)}"))
        ways.append(button(drop, "unminimum", school))
    ways.append(onward(say("trouble.to-seats", "Go to the seats"), "seats"))
    if publishing.has_published(session):
        ways.append(onward(say("trouble.to-changes", "Go to the changes"), "changes"))
    return join(problems.show(faults, session.choices), bar(ways), history.listing(session))
