"""The step Result: the answer, the choice of a goal, remedies, and who is where."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from page.controls import bar, button, shown
from page.replies import Form, Reply
from page.session import Session
from page.views.allocating import actions, goals, history, kinds, people, publishing, remedies
from page.views.allocating.frame import framed, lead, onward, warnings
from page.views.allocating.kinds import Allocation, OneSeat, Place, Seats
from page.views.allocating.rosters import NO_SEAT, Rosters
from picc_core.basics.messages import Message, say, say_counted
from picc_core.report import labels
from picc_core.report.markup import Content, Html, join, table, tag

_MOVES_SHOWN = 50


@framed
def render(session: Session, form: Form) -> Reply:
    allocation = kinds.of(session)
    heading = tag("h2", say("step.result", "Result"))
    if isinstance(allocation, OneSeat) and not allocation.result.has_matching:
        seats = onward(say("trouble.to-seats", "Go to the seats"), "seats", "primary")
        return join(
            heading, lead(session), checked(allocation), history.listing(session), bar(seats)
        )
    chosen = goals.reply(form) or remedies.reply(session, allocation, form)
    if chosen := chosen or actions.reply(session, form):
        return chosen
    rosters = Rosters(session, allocation, form)
    send = onward(say("result.next", "Next: send it out"), "send", "primary")
    return tag(
        "div",
        heading,
        lead(session),
        checked(allocation),
        publishing.against_saved(session),
        _published(allocation),
        warnings(session),
        _goals(session, allocation, form),
        _unplaced(session, allocation, form, rosters),
        _offers(allocation, rosters),
        remedies.for_small_options(session, allocation, form),
        tag("section", tag("h3", say("result.who-is-where", "Who is where")), rosters.everyone()),
        history.listing(session, with_seats=False),
        tag("div", send, _news(session, allocation, form), class_="going-on"),
        class_="outcome",
    )


def checked(allocation: Allocation) -> Html:
    """One word for all the verdicts. It is "Checked" only if every one of them holds."""
    verdicts = allocation.verdicts()
    if False in verdicts:
        style, sign, text = "failed", "✕", say("result.check-failed", "A check failed")
    elif None in verdicts:
        style, sign, text = "undecided", "?", say("result.undecided", "A check is not decided")
    else:
        style, sign, text = "passed", "✓", say("result.checked", "Checked")
    title = tag("summary", tag("span", sign, aria_hidden="true"), " ", text)
    return tag(
        "details", title, tag("div", shown(*allocation.findings())), class_=f"checked {style}"
    )


def _goals(session: Session, allocation: Allocation, form: Form) -> Html:
    """Once seats are published the goal has little left to decide, so it is folded away."""
    cards = goals.render(session, allocation, form)
    if allocation.published is None:
        return tag("section", tag("h3", say("result.choose-goal", "Choose the goal")), cards)
    return tag("details", tag("summary", goals.title(allocation)), cards, open="count" in form)


def _unplaced(session: Session, allocation: Allocation, form: Form, rosters: Rosters) -> Content:
    if not allocation.left_open:
        return None
    return tag(
        "section",
        tag("h3", lacking_title(allocation)),
        rosters.lacking(),
        remedies.for_the_unplaced(session, allocation, form),
        class_="unplaced",
    )


def lacking_title(allocation: Allocation) -> Message:
    count = len(allocation.left_open)
    if allocation.offers:
        return say_counted(
            "result.without-offer",
            "{count} student still lacks a seat after the offers",
            "{count} students still lack a seat after the offers",
            count,
        )
    if isinstance(allocation, OneSeat):
        return say_counted(
            "result.unplaced", "{count} student has no seat", "{count} students have no seat", count
        )
    return say_counted(
        "result.with-gaps", "{count} student has gaps", "{count} students have gaps", count
    )


def _offers(allocation: Allocation, rosters: Rosters) -> Html | None:
    if not allocation.offers:
        return None
    title = say_counted(
        "result.offers",
        "{count} student is offered a free seat that they did not list",
        "{count} students are offered free seats that they did not list",
        len(allocation.offers),
    )
    stop = button(say("result.no-offers", "Make no offers"), "undo", "fill")
    return tag("section", tag("h3", title), rosters.offered(), bar(stop))


def _published(allocation: Allocation) -> Html | None:
    if allocation.published is None:
        return None
    text = say("result.published", "The published seats are kept.")
    go = onward(say("trouble.to-changes", "Go to the changes"), "changes", "quiet")
    return tag("p", text, " ", go, class_="finding")


class _Look(NamedTuple):
    """The allocation as she last saw it here, and what was new about it."""

    choices: Mapping[str, str]
    seats: Seats
    change: history.Change | None = None
    moves: tuple[tuple[str, list[Place]], ...] = ()
    """Each student whom that change moved, with their seats until then."""


def _news(session: Session, allocation: Allocation, form: Form) -> Html | None:
    """Straight after a change: what it was, whom it moved, and the way back."""
    last: _Look | None = session.kept.get("look", (None, None))[1]
    if last is None or last.choices != session.choices:
        seats = {student: allocation.sent(student) for student in allocation.seats}
        look = _Look(dict(session.choices), seats)
        latest = history.changes(session, with_seats=False)[:1]
        if last and latest and _is_all_that_changed(latest[0], last.choices, session.choices):
            moves = tuple((i, last.seats.get(i, [])) for i in allocation.moved_since(last.seats))
            look = look._replace(change=latest[0], moves=moves)
        session.kept["look"] = None, (last := look)
    if last.change is None or "listed" in form:
        return None
    return tag(
        "div",
        tag(
            "p",
            people.sentence(last.change.text, session.market),
            " ",
            history.undo_button(last.change, key="news"),
        ),
        _moves(session, allocation, last),
        class_="news",
        data_announce=True,
    )


def _is_all_that_changed(
    change: history.Change, before: Mapping[str, str], now: Mapping[str, str]
) -> bool:
    changed = {key for key in {*before, *now} if before.get(key) != now.get(key)}
    return change.key in changed and changed <= {change.key, *change.choices}


def _moves(session: Session, allocation: Allocation, look: _Look) -> Html:
    if not look.moves:
        return tag("p", say("result.nobody-moves", "Nobody has moved."), class_="aside")
    title = say_counted(
        "result.moves", "{count} student has moved", "{count} students have moved", len(look.moves)
    )
    moves = moves_table(session, allocation, dict(look.moves[:_MOVES_SHOWN]), title)
    return tag("details", tag("summary", title), moves)


def moves_table(session: Session, allocation: Allocation, earlier: Seats, title: Message) -> Html:
    """Each of these students' seats, then and now."""

    def listed(places: list[Place], others: list[Place], offers: list[Place]) -> Content:
        """The seats that change come first, and the others are faint."""
        lines = [
            tag(
                "div",
                labels.remarked(str(place), labels.OFFER) if place in offers else str(place),
                class_="aside" if place in others else None,
            )
            for place in sorted(places, key=lambda place: place in others)
        ]
        return lines or tag("em", NO_SEAT)

    names, rows = people.names(session.market), []
    for student in people.in_order(session.market, earlier):
        then, now = earlier[student], allocation.sent(student)
        offers = allocation.offers.get(student, [])
        rows.append([names[student], listed(then, now, []), listed(now, then, offers)])
    header = [labels.STUDENT, say("result.from", "From"), say("result.to", "To")]
    return table(title, header, rows)
