"""The step Changes: publishing, what has happened since, and who moves for it."""

from __future__ import annotations

import picc_core as picc
from page.controls import bar, button, file_picker, paged
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import actions, history, kinds, people, publishing, requests, words
from page.views.allocating.frame import framed, onward, trouble, warnings
from page.views.allocating.kinds import Allocation, OneSeat, Place
from page.views.allocating.result import checked, lacking_title, moves_table
from page.views.allocating.send import saved_file
from picc_core.basics.messages import say, say_counted, verbatim
from picc_core.report.markup import Content, Html, join, tag

_SHOWN, _UNFOLDED = 50, 6
_PICKER = say("changes.published-file", "Choose the published file")
_HAPPENINGS = {
    "leave": say("changes.withdrawal", "A student withdraws"),
    "apply": say("changes.late", "A student is late, or has new choices"),
    "swap": say("changes.swap", "Two students swap"),
    "admit": say("changes.move", "You move a student"),
    "cancel": say("changes.cancellation", "An option is cancelled"),
    "update": say("changes.update", "The form has new answers"),
}
_EFFECTS = {
    "swap": say("page.swap", "Each gets the other's seat, and stays there."),
    "admit": say("changes.move-means", "If the option is full, it gets one more seat."),
    "cancel": say("page.cancel", "Its students take free seats, and displace nobody."),
    "update": say("changes.update-means", "Open the new export. Your seats and changes are kept."),
}
_NEEDS_A_SEAT = say("changes.move-needs-seat", "The option needs a free seat.")


@framed
def render(session: Session, form: Form) -> Reply:
    if "save" in form:
        return saved_file(session)
    heading = tag("h2", say("step.changes", "Changes"))
    if not publishing.has_published(session):
        return tag("div", heading, _before_publication(session), class_="outcome")
    if "apply" in form and (late := requests.reply(session, form)):
        return history.recorded(session, late.changes)
    if asked := actions.reply(session, form):
        return asked
    try:
        allocation = kinds.of(session)
    except picc.MarketError as error:
        if not session.has_market():
            raise
        ways = trouble(session, error), _way_on(session, form), _starting_over()
        return tag("div", heading, ways, class_="outcome")
    since = [
        _movers(session, allocation, form),
        _reasons(session, allocation, form),
        history.listing(session, with_seats=False),
        publishing.offer(session),
        _saving(),
    ]
    send = onward(say("changes.send", "Send out the changes"), "send", "primary")
    return tag(
        "div",
        heading,
        tag("p", allocation.keep("news", allocation.news), class_="lead", data_announce=True),
        checked(allocation),
        publishing.against_saved(session),
        warnings(session),
        _short_options(allocation),
        _unplaced(allocation),
        tag("div", _happenings(session, allocation, form), tag("div", since), class_="columns"),
        _earlier(session),
        _starting_over(),
        None if allocation.is_published() else tag("div", send, class_="going-on"),
        class_="outcome",
    )


def _before_publication(session: Session) -> Content:
    result = kinds.of(session).result
    can_publish = isinstance(result, picc.Schedule) or result.has_matching
    how = say(
        "changes.give-published",
        "Give its saved file, or a table of students and their options. Its seats are then kept.",
    )
    earlier = say("changes.sent-earlier", "I sent out an allocation earlier")
    return [
        tag("p", say("page.unpublished", "Nothing is published yet."), class_="lead"),
        [publishing.against_saved(session), publishing.offer(session)] if can_publish else None,
        tag(
            "details",
            tag("summary", earlier),
            tag("p", how),
            bar(file_picker(_PICKER, publishing.PICKER)),
            open=not can_publish,
        ),
    ]


def _short_options(allocation: Allocation) -> Html:
    """A way to cancel each option that withdrawals have left below its minimum."""
    short = [
        note.values.get("school") or note.values["session"]
        for note in allocation.result.notes
        if note.code in ("revision.below-minimum", "schedule.below-minimum")
    ]
    return bar(
        button(
            say("changes.cancel-short", "Cancel {school}", school=str(each)), "call-off", str(each)
        )
        for each in short
    )


def _unplaced(allocation: Allocation) -> Html | None:
    if not allocation.left_open:
        return None
    remedies = onward(say("changes.to-remedies", "See what would help"), "allocation", "quiet")
    return tag("p", tag("strong", lacking_title(allocation)), " ", remedies, class_="problems")


def _movers(session: Session, allocation: Allocation, form: Form) -> Content:
    published, names = allocation.published or {}, people.names(session.market)
    moved = allocation.keep("moved", lambda: allocation.moved_since(published))
    by_name = {names[student]: student for student in people.in_order(session.market, moved)}
    some, finder = paged(by_name, form, _SHOWN, noun="move")
    earlier = {by_name[name]: published.get(by_name[name], []) for name in some}
    table = moves_table(session, allocation, earlier, say("changes.who-moves", "Who moves"))
    return [finder if len(moved) > _SHOWN else None, table if moved else None]


def _reasons(session: Session, allocation: Allocation, form: Form) -> Html | None:
    if not (sentences := allocation.changes()):
        return None
    some, finder = paged(sentences, form, _SHOWN, noun="change")
    items = [tag("li", people.sentence(verbatim(each), session.market)) for each in some]
    listing: Content = [finder, tag("ul", items)]
    if len(sentences) <= _SHOWN:
        first, rest = items[:_UNFOLDED], items[_UNFOLDED:]
        more = tag(
            "summary", say_counted("changes.more", "{count} more", "{count} more", len(rest))
        )
        listing = [tag("ul", first), tag("details", more, tag("ul", rest)) if rest else None]
    title = tag("h3", say("changes.why", "What has changed, and why"))
    return tag("div", title, listing, class_="why")


def _saving() -> Html:
    meaning = say(
        "changes.saved-file",
        "Your work stays in this browser. To go on at another computer, save the file and open it"
        " there.",
    )
    save = button(say("changes.save", "Save the file"), "save")
    return join(tag("p", meaning), bar(save))


def _happenings(session: Session, allocation: Allocation, form: Form) -> Html:
    """A form for each kind of change. The style sheet shows only the one that is chosen."""
    schools = [school for school in allocation.market.schools if _may_run(allocation, school)]
    sessions = [str(place) for place in allocation.places if allocation.runs(place)]
    pick = tag("button", say("changes.pick", "Choose the file"), type="button", data_pick=True)
    controls = {
        "leave": actions.withdrawing(form),
        "apply": requests.late_form(session, form, schools),
        "swap": actions.swapping(allocation, form),
        "admit": actions.moving(allocation, form),
        "cancel": actions.cancelling(sorted({*schools, *sessions}), form),
        "update": bar(pick),
    }
    effects = _EFFECTS | ({} if isinstance(allocation, OneSeat) else {"admit": _NEEDS_A_SEAT})
    chosen = form["happening"] if form.get("happening") in controls else "leave"
    parts = []
    for name, title in _HAPPENINGS.items():
        radio = tag("input", type="radio", name="happening", value=name, checked=name == chosen)
        effect = tag("p", effects[name], class_="aside") if name in effects else None
        parts.append(tag("div", tag("label", radio, title), tag("div", controls[name], effect)))
    question = tag("legend", say("changes.happened", "What has happened?"))
    return tag(
        "fieldset", question, parts, actions.suggestions(session.market), class_="happenings"
    )


def _may_run(allocation: Allocation, school: str) -> bool:
    places = [Place(school, times) for times in allocation.market.sessions.get(school, [()])]
    return allocation.market.schools[school].capacity != 0 and not allocation.cancelled >= {*places}


def _earlier(session: Session) -> Html | None:
    """These hold although neither the input nor the seats show them."""
    found = words.standing(session.market, session.published.standing) if session.published else []
    if not found:
        return None
    title = tag("summary", say("changes.earlier", "Decided in earlier rounds"))
    return tag("details", title, tag("ul", (tag("li", each) for each in found)))


def _way_on(session: Session, form: Form) -> Html | None:
    """For a round that fails: the input may have lost an option that has published seats."""
    try:
        published = publishing.published_schools(session)
    except picc.MarketError:  # which the view has just shown
        return None
    return actions.cancelling(dict.fromkeys([*session.original.schools, *published]), form)


def _starting_over() -> Html:
    cost = say(
        "page.starting-over",
        "Without it, the allocation starts afresh, and students may lose their seats.",
    )
    return tag(
        "details",
        tag("summary", say("changes.replace", "Replace or forget the published allocation")),
        bar(file_picker(_PICKER, publishing.PICKER)),
        tag("p", cost),
        bar(button(say("changes.forget", "Forget the published allocation"), "unpublish")),
    )
