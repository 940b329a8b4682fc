"""The second round: what has changed since the result was published, and who moves for it."""

from __future__ import annotations

import picc_core as picc
from page import problems, rounds
from page.controls import bar, button, file_picker, paged, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import publishing, requests, words
from page.views.allocating.frame import (
    cancel_buttons,
    framed,
    lead,
    onward,
    own_changes,
    trouble,
    warnings,
)
from picc_core.basics.messages import say
from picc_core.report import results
from picc_core.report.contacts import Contacts
from picc_core.report.document import Notes
from picc_core.report.markup import Html, join, table, tag

_CHANGES_SHOWN = 50
_OTHER_WAYS = say(
    "page.other-ways",
    "You can also change the seats, edit a row of the result, or open the updated input under its"
    " old name.",
)


@framed
def render(session: Session, form: Form) -> Reply:
    if not session.choices.get(rounds.SEATS):
        return _before_publication(session)
    try:
        asked, slip = requests.reply(session, form), None
    except picc.MarketError as error:
        asked, slip = None, tag("div", problems.show(error.problems), data_announce=True)
    if asked:
        return asked
    try:
        outcome = [
            _outcome(session, form),
            own_changes(session),
            _earlier(session),
            requests.forms(session, form, slip),
        ]
    except picc.MarketError as error:
        if not session.has_market():
            raise
        outcome = [trouble(session, error), _way_on(session, form)]
    return join(outcome, tag("p", _OTHER_WAYS, class_="aside"), _starting_over())


def _before_publication(session: Session) -> Html:
    is_solved = session.has_result() and session.result.has_matching
    how = say(
        "page.give-published",
        "Give its saved file, its table, or any table of students and their schools.",
    )
    return join(
        tag("p", say("page.unpublished", "Nothing is published yet."), class_="lead"),
        publishing.offer(session) if is_solved else None,
        tag("h3", "If you sent out a result earlier"),
        tag("p", how),
        bar(file_picker("Published result", publishing.PICKER)),
    )


def _outcome(session: Session, form: Form) -> Html:
    result = session.result
    sentences = results.changes(result.revision).items if result.revision else []
    some, finder = paged(sentences, form, _CHANGES_SHOWN, noun="change")
    return join(
        lead(session),
        warnings(session),
        cancel_buttons(session),
        publishing.against_saved(session),
        finder if len(sentences) > _CHANGES_SHOWN else None,
        tag("div", shown(Notes("What has changed, and why", some)), class_="changes"),
        _movers(session),
        bar(onward("Send out the changes", "send")) if sentences else None,
        publishing.offer(session),
    )


def _movers(session: Session) -> Html | None:
    """By name, where the sentences can give only an id or an address."""
    now, before, contacts = session.result.matching, session.result.before, Contacts(session.market)
    moved = [i for i, school in now.items() if school != before[i]]
    if len(moved) > _CHANGES_SHOWN or not any(map(contacts.name, moved)):
        return None
    rows = [[contacts.name(i), i, before[i] or "no school", now[i] or "no school"] for i in moved]
    return table("Who moves", ["Name", "Student", "Published", "Now"], rows)


def _earlier(session: Session) -> Html | None:
    """These hold although neither the input nor the grid of seats shows them."""
    found = words.standing(session.market, session.published.standing) if session.published else []
    if not found:
        return None
    items = tag("ul", (tag("li", each) for each in found))
    return tag("details", tag("summary", "Decided in earlier rounds"), items)


def _way_on(session: Session, form: Form) -> Html | None:
    try:
        seats = session.published.seats if session.published else {}
    except picc.MarketError:  # which the view has just shown
        return None
    return requests.cancellation(session, form, list(filter(None, seats.values())))


def _starting_over() -> Html:
    cost = say(
        "page.starting-over",
        "Without it, the allocation starts afresh, and students may lose their seats.",
    )
    return tag(
        "details",
        tag("summary", "Replace or forget the published result"),
        bar(file_picker("Published result", publishing.PICKER)),
        tag("p", cost),
        bar(button("Forget the published result", "unpublish")),
    )
