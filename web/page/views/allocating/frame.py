"""What the views on this path share: going on, undoing, and a way back from any error."""

from __future__ import annotations

from collections.abc import Callable
from functools import wraps

import picc_core as picc
from page import edits, problems, rounds
from page.controls import bar, button, shown
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating import publishing, words
from picc_core.basics.prose import counted
from picc_core.mechanisms.closing import MINIMUM
from picc_core.report import results
from picc_core.report.markup import Html, join, tag
from picc_core.report.summary import headline

Render = Callable[[Session, Form], Reply]

_LATEST = 3


def framed(render: Render) -> Render:
    @wraps(render)
    def framed_render(session: Session, form: Form) -> Reply:
        if session.has_market() and session.unopened:
            return publishing.take_over(session)
        if "to" in form:
            return Choose({}, form["to"])
        if "undo" in form:
            return Choose({form["undo"]: None})
        if "unminimum" in form:
            return Choose({edits.key("minimum", form["unminimum"]): ""})
        try:
            return publishing.reply(session, form) or render(session, form)
        except picc.MarketError as error:
            if not session.has_market():
                raise
            return trouble(session, error)

    return framed_render


def onward(text: str, view: str, style: str | None = None) -> Html:
    return button(text, "to", view, class_=style, key=(view, text))


def lead(session: Session) -> Html:
    text = session.keep("headline", None, lambda: headline(session.result))
    return tag("p", text, class_="lead", data_announce=True)


def warnings(session: Session) -> Html:
    """What may not be as the input asked. Nothing should be sent out without a look at it."""
    return shown(results.unhonoured(session.result.market), results.warnings(session.result))


def cancel_buttons(session: Session) -> Html | None:
    """For the schools that withdrawals have left below their minimum."""
    notes = session.result.notes
    short = [note.values["school"] for note in notes if note.code == "revision.below-minimum"]
    buttons = [button(f"Cancel {s}", f"set:{rounds.key(rounds.CANCEL, s)}") for s in short]
    return bar(buttons) if buttons else None


def trouble(session: Session, error: picc.MarketError) -> Html:
    short = [str(each.path[1]) for each in error.problems if each.fix == MINIMUM]
    is_published = bool(session.choices.get(rounds.SEATS))
    return join(
        problems.show(error.problems, session.choices),
        bar(
            (button(f"Keep {s} open", f"set:{edits.key('keep_open', s)}") for s in short),
            (button(f"Drop the minimum of {s}", "unminimum", s) for s in short),
            onward("Set the seats", "seats") if short or session.edits or is_published else None,
            onward("Go to the published result", "changes") if is_published else None,
        ),
        own_changes(session),
    )


def own_changes(session: Session) -> Html | None:
    """Each edit and decision in words, the latest first, with a button that undoes it."""
    texts = words.by_choice(session.original, session.choices)
    if not texts:
        return None
    items = [
        tag(
            "li", text, " ", button("Undo", "undo", key, class_="quiet", aria_label=f"Undo: {text}")
        )
        for key in reversed(list(session.choices))
        if (text := texts.get(key))
    ]
    earlier = tag("summary", counted(len(items) - _LATEST, "earlier change"))
    return tag(
        "div",
        tag("h3", "Your changes"),
        tag("ul", items[:_LATEST]),
        tag("details", earlier, tag("ul", items[_LATEST:])) if items[_LATEST:] else None,
        class_="own-changes",
    )
