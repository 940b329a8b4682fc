"""The views that take the place of others where students want several seats, or times are given."""

from page.controls import bar
from page.replies import Form, Reply
from page.session import Session
from page.timetables import applies, attempt, status
from page.views.allocating.frame import Render, framed, onward
from page.views.timetable import result
from picc_core.basics.messages import say
from picc_core.report.markup import join, tag

__all__ = ["VIEWS", "applies", "attempt", "status"]


@framed
def _for_one_seat(session: Session, form: Form) -> Reply:
    text = say(
        "page.one-seat-view", "This view is for one seat each, and this market is a timetable."
    )
    return join(
        tag("p", text, class_="lead"), bar(onward("See the timetable", "result", "primary"))
    )


VIEWS: dict[str, Render] = {
    "result": result.render,
    **dict.fromkeys(("steps", "exchanges", "own"), _for_one_seat),
}
