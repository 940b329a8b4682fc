"""Publishing a timetable, and opening a saved one. From then on nobody loses a seat unannounced."""

from __future__ import annotations

from functools import wraps

from page import choices, timetables
from page.controls import bar, button, picked_file
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating import frame
from picc_core.basics.messages import say
from picc_core.report.markup import Html, tag
from picc_core.saved import published_timetables
from picc_core.saved import timetables as saved_timetables
from picc_core.schedules.allocation import ScheduleSettings, schedule_settings_of

PICKER = "timetable-file"


def framed(render: frame.Render) -> frame.Render:
    """Answers this module's buttons, beside those that all views of an allocation share."""

    @frame.framed
    @wraps(render)
    def framed_render(session: Session, form: Form) -> Reply:
        if timetables.is_unopened(session):
            return timetables.take_over(session)
        return _reply(session, form) or render(session, form)

    return framed_render


def _reply(session: Session, form: Form) -> Choose | None:
    if source := picked_file(form, PICKER):
        sent = published_timetables.read(source, session.choices.get("encoding"))
        if sent is None:
            raise published_timetables.unreadable(source)
        return timetables.choose(session, sent.next_terms(), "changes")
    if form.get("keep-seats") == "saved" and (kept := timetables.saved(session)):
        return timetables.choose(session, kept.next_terms(), "changes")
    if "keep-seats" in form:
        result = timetables.schedule(session)
        terms = schedule_settings_of(result)._replace(fill=False, published=result.with_offers())
        return timetables.choose(session, terms, "changes")
    if "forget-seats" in form:
        return timetables.choose(session, ScheduleSettings(session.seed, session.goal), None)
    return None


def against_saved(session: Session) -> Html | None:
    """How the timetable stands to the one in the saved file, if the input is such a file."""
    kept, result = timetables.saved(session), timetables.schedule(session)
    if kept is None:
        return None
    fault = saved_timetables.discrepancy(kept, result)
    is_changed = session.edits or choices.options(session.choices, session.seed)
    is_rerun = schedule_settings_of(result) == kept.terms and not is_changed
    if is_rerun and fault is None:
        return tag("p", saved_timetables.AGREEMENT, class_="finding")
    if fault is None or (result.revision and result.revision.published != kept.terms.published):
        return None
    text = say(
        "page.not-the-saved-timetable",
        "This is not the timetable in the saved file. If that one was sent out, keep its seats.",
    ).then(fault if is_rerun else None)
    return tag(
        "div", text, bar(button("Keep the saved seats", "keep-seats", "saved")), class_="problems"
    )


def offer(session: Session) -> Html:
    """The button that publishes, with what it means."""
    result = timetables.schedule(session)
    if result.revision and result.revision.published == result.with_offers():
        text = say(
            "page.timetable-published",
            "This timetable is published. Nobody ends up worse off now, unless you move them or"
            " cancel their session.",
        )
        return tag("p", text, class_="finding")
    text = say(
        "page.publish-timetable",
        "When you send this timetable out, mark it as published. From then on its seats and offers"
        " are kept. Until then, each change may undo them.",
    )
    return tag(
        "div", tag("p", text), bar(button("Mark as published", "keep-seats", class_="primary"))
    )
