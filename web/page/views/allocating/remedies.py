"""What would give more students a seat or keep an option open, and what each change would do."""

from __future__ import annotations

from typing import NamedTuple

import picc_core as picc
from page import edits
from page.controls import button
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import goals, history, kinds, people
from page.views.allocating.kinds import Allocation, OneSeat, Timetable
from picc_core.basics.messages import Message, say
from picc_core.mechanisms import effects
from picc_core.mechanisms.remedies import KEEP_OPEN, MAY_CLOSE, empty_seats
from picc_core.report.markup import Content, Html, join, tag
from picc_core.wording import remedies as wording

_OFFERS, _COST = "fill", "cost"
_QUICK_TO_OFFER = 10_000
"""Up to so many students, offers are counted unasked."""


class _Remedy(NamedTuple):
    text: Message
    choices: dict[str, str]
    is_about_closing: bool = False


def reply(session: Session, allocation: Allocation, form: Form) -> Choose | None:
    remedy = _remedies(allocation).get(form["remedy"]) if "remedy" in form else None
    return history.recorded(session, remedy.choices) if remedy else None


def for_the_unplaced(session: Session, allocation: Allocation, form: Form) -> Html:
    remedies = _remedies(allocation)
    names = [name for name in remedies if not remedies[name].is_about_closing]
    rows = [_row(session, allocation, form, name, 1) for name in names]
    free = empty_seats(allocation.result) if isinstance(allocation, OneSeat) else 0
    if isinstance(allocation, Timetable):
        rows += filter(None, (_advice(session.market, s) for s in allocation.result.suggestions))
    return join(
        tag("p", wording.empty_seats(free), class_="aside") if free and rows else None,
        tag("ul", rows, class_="remedies") if rows else None,
    )


def for_small_options(session: Session, allocation: Allocation, form: Form) -> Html | None:
    """Each option that is closed or kept open, and what the opposite would do."""
    remedies = _remedies(allocation)
    names = [name for name in remedies if remedies[name].is_about_closing]
    if not names:
        return None
    # Each is a whole allocation, so together they may take as long as one remedy.
    rows = [_row(session, allocation, form, name, len(names)) for name in names]
    closures = allocation.result.closures.values() if isinstance(allocation, OneSeat) else ()
    return tag(
        "section",
        tag("h3", say("remedy.small-options", "Options with too few students")),
        (tag("p", people.sentence(why, session.market), class_="aside") for why in closures),
        _cost_of_keeping_open(session, allocation, form),
        tag("ul", rows, class_="remedies"),
    )


def _remedies(allocation: Allocation) -> dict[str, _Remedy]:
    """By the name that a button sends."""
    if isinstance(result := allocation.result, picc.Result):
        return allocation.keep("remedies", lambda: _for_one_seat(result))
    return allocation.keep("remedies", lambda: _for_timetable(result))


def _for_one_seat(result: picc.Result) -> dict[str, _Remedy]:
    found = {}
    for remedy in picc.remedies(result):
        is_about_closing = remedy.kind in (KEEP_OPEN, MAY_CLOSE)
        name = " ".join([remedy.kind, *(remedy.edits["schools"] if is_about_closing else ())])
        found[name] = _Remedy(remedy.text, edits.choices_for(remedy), is_about_closing)
    found.pop("goal", None)  # which has its own place on the page
    if "minimum" in found and len(found["minimum"].choices) == 1:
        del found["minimum"]  # keeping that one option open comes to the same
    return found


def _for_timetable(result: picc.Schedule) -> dict[str, _Remedy]:
    found, market = {}, result.market
    if result.gaps and not result.fill:
        text = say("remedy.fill-gaps", "Fill gaps with offers of free seats that were not listed")
        found[_OFFERS] = _Remedy(text, {"fill": "1"})
    for suggestion in result.suggestions:
        if suggestion.code == "schedule.more-seats":
            school, more = suggestion.values["session"].school, suggestion.values["count"]
            seats = {
                edits.key("capacity", school): str((market.schools[school].capacity or 0) + more)
            }
            text = wording.add_seats({school: more})
            if len(market.sessions.get(school, ())) > 1:
                text = wording.add_seats_each_time(school, more)
            found.setdefault(f"seats {school}", _Remedy(text, seats))
    for school in dict.fromkeys(each.school for each in result.closed):
        if market.schools[school].capacity:
            choices = {edits.key("minimum", school): ""}
            found[f"minimum {school}"] = _Remedy(wording.drop_minimums([school]), choices, True)
    return found


def _advice(market: picc.Market, suggestion: Message) -> Html | None:
    """For what a timetable suggests and no one button can do."""
    if suggestion.code == "schedule.more-seats":
        return None
    go = say("trouble.to-seats", "Go to the seats")
    is_about_times = suggestion.code == "schedule.another-session"
    seats = button(go, "to", "seats", key=suggestion) if is_about_times else None
    return tag("li", tag("div", people.sentence(suggestion, market)), seats)


def _row(session: Session, allocation: Allocation, form: Form, name: str, among: int) -> Html:
    remedy = _remedies(allocation)[name]
    effect: Message | None = None
    action: Content = None
    if _is_counted(allocation, form, name, among):
        helps, effect = allocation.keep(f"remedy {name}", lambda: _tried(session, remedy))
        if helps:
            label = say("remedy.do-named", "Do this: {remedy}", remedy=remedy.text)
            action = button(say("remedy.do", "Do this"), "remedy", name, aria_label=label)
    else:
        label = say("remedy.count-named", "Work out the numbers: {remedy}", remedy=remedy.text)
        action = button(goals.COUNT, "count", name, aria_label=label)
    return tag(
        "li", tag("div", people.sentence(remedy.text, session.market), tag("small", effect)), action
    )


def _is_counted(allocation: Allocation, form: Form, name: str, among: int = 1) -> bool:
    if allocation.has(f"remedy {name}") or form.get("count") == name:
        return True
    if name == _OFFERS and isinstance(allocation, OneSeat):
        return len(allocation.seats) <= _QUICK_TO_OFFER
    return goals.is_quick(allocation, allocation.result.goal, among)


def _tried(session: Session, remedy: _Remedy) -> tuple[bool, Message]:
    """Whether it is worth offering, and its effect."""
    now = kinds.of(session)
    try:
        then = kinds.trying(session, remedy.choices)
        if isinstance(now, OneSeat) and isinstance(then, OneSeat):
            effect = effects.compared(now.result, then.result)
            gain, text = effect.offers or effect.placed, effect.summary()
        else:
            before, after = sum(now.left_open.values()), sum(then.left_open.values())
            text = say(
                "remedy.gaps",
                "The number of gaps goes from {before} to {after}.",
                before=before,
                after=after,
            )
            gain = before - after
    except picc.MarketError as error:
        return False, wording.impossible(error.problems[0].message)
    return remedy.is_about_closing or gain > 0, text


def _cost_of_keeping_open(session: Session, allocation: Allocation, form: Form) -> Html | None:
    if not (isinstance(result := allocation.result, picc.Result) and effects.kept_open(result)):
        return None
    if not _is_counted(allocation, form, _COST):
        ask = say("remedy.count-cost", "Work out what keeping them open costs")
        return tag("p", button(ask, "count", _COST))
    cost = allocation.keep(
        f"remedy {_COST}", lambda: effects.cost_of_keeping_open(result, session.progress)
    )
    return tag("p", cost, class_="aside")
