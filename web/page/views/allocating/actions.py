"""Withdrawing, moving, swapping and cancelling by hand, before publication and after.

Before it, each is an edit of the input, and everyone is allocated afresh. After it, each is a
decision of the next round, which keeps everyone else's seat. A timetable knows no decisions but
cancellations, so there a move stays an edit: fixed at the new option, and never at the old.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable

import picc_core as picc
from page import edits, rounds
from page.controls import bar, button, entry, hidden, labelled, select
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import history, kinds, people, publishing
from page.views.allocating.kinds import Allocation, Place
from picc_core.basics.messages import Message, say
from picc_core.market.model import may_join
from picc_core.market.teams import party_of
from picc_core.market.times import clash
from picc_core.report.markup import Content, Html, tag
from picc_core.wording import changes as wording

Changes = dict[str, str]

_NAMES = "students-by-name"
_MOST_SUGGESTED = 3_000
_CHOOSE = say("action.choose", "choose…")


def reply(session: Session, form: Form) -> Choose | None:
    """A ``MarketError`` says why a change cannot be made."""
    for name, changes_for in _ACTIONS.items():
        if name in form:
            return history.recorded(session, changes_for(session, form))
    return None


def _withdraw(session: Session, form: Form) -> Changes:
    return {edits.key("withdrawn", _student(session, form, "leaver")): "1"}


def _move(session: Session, form: Form) -> Changes:
    student, school = _student(session, form, "admitted"), _school(form, "admitted-to")
    if school in session.market.cancelled:
        raise picc.MarketError(wording.cancelled(school))
    if _takes_decisions(session):
        return _released(session, student) | {rounds.key(rounds.ADMIT, student): school}
    return _moved(session, student, school, form.get("given-up", ""))


def _swap(session: Session, form: Form) -> Changes:
    allocation = kinds.of(session)
    first, second = _student(session, form, "swapper"), _student(session, form, "swappee")
    here, there = _swapped_seats(allocation, first, second, form.get("swapped", ""))
    if not _takes_decisions(session):
        changes = _moved(session, first, there.school, here.school)
        changes |= _moved(session, second, here.school, there.school)
        if isinstance(allocation, kinds.Timetable):
            _require_seats(session, changes, {first: there, second: here})
        return changes
    # It is the published seats that are swapped, so those must be the ones that she sees.
    moved = allocation.moved_since(allocation.published or {})
    for student in {first, second}.intersection(moved):
        raise picc.MarketError(
            say(
                "page.moved-since",
                "{student} has moved since the result was published. Mark the changes as published"
                " first.",
                student=people.names(session.market)[student],
            )
        )
    released = _released(session, first) | _released(session, second)
    return released | {rounds.key(rounds.SWAP, first): second}


def _swapped_seats(allocation: Allocation, first: str, second: str, at: str) -> tuple[Place, Place]:
    """The seats that two students exchange. Of several, they are those of one time."""
    own, other = ([each.school for each in allocation.sent(i)] for i in (first, second))
    pairs = [
        (here, there)
        for here in allocation.sent(first)
        for there in allocation.sent(second)
        if at in ("", here.school) and here.school not in other and there.school not in own
    ]
    pairs = [(here, there) for here, there in pairs if overlap(here, there)] or pairs
    names = [people.names(allocation.market)[student] for student in (first, second)]
    if not pairs:
        raise picc.MarketError(
            say(
                "action.nothing-to-swap",
                "{students:and} cannot swap: each needs a seat at an option that the other lacks.",
                students=names,
            )
        )
    if len(pairs) > 1:
        raise picc.MarketError(
            say(
                "action.several-swaps",
                "{students:and} could swap in several ways. Choose the seat, or move each of them.",
                students=names,
            )
        )
    return pairs[0]


def _require_seats(session: Session, changes: Changes, wanted: dict[str, Place]) -> None:
    """A student is fixed at an option, so a timetable may give them another of its sessions."""
    now, then = kinds.of(session), kinds.trying(session, changes)
    for student, place in wanted.items():
        if place not in then.seats[student] or len(then.sent(student)) < len(now.sent(student)):
            cause = say(
                "action.swap-fails",
                "With this swap, {student} would not get {session}, or would lose another seat.",
                student=people.names(session.market)[student],
                session=str(place),
            )
            advice = say(
                "action.swap-later",
                "Mark the allocation as published first, so that all other seats are kept.",
            )
            raise picc.MarketError(cause.then(advice if now.published is None else None))


def overlap(one: Place, other: Place) -> bool:
    return any(clash(first, second) for first in one.times for second in other.times)


def _cancel(session: Session, form: Form) -> Changes:
    name = form.get("call-off") or _school(form, "cancelled")
    if not publishing.has_published(session):
        return {edits.key("cancelled", name): "1"}
    if _is_moved_to_by_hand(session, name):
        raise picc.MarketError(
            say(
                "action.cancel-after-move",
                "You have moved a student to {school}. Undo that first, or mark the changes as"
                " published.",
                school=name,
            )
        )
    return {rounds.key(rounds.CANCEL, name): "1"}


def _is_moved_to_by_hand(session: Session, school: str) -> bool:
    if not (session.published and kinds.exists(session)):
        return False
    asked = session.settings.decisions
    students = [*asked.admitted, *(student for pair in asked.swaps for student in pair)]
    return any(session.result.matching.get(student) == school for student in students)


def _fix(session: Session, form: Form) -> Changes:
    return _fixed(session, form["fix"], _school(form, "fix-at"))


def _release(session: Session, form: Form) -> Changes:
    return _released(session, form["release"])


def _rule_out(session: Session, form: Form) -> Changes:
    return {_never(form["rule-out"], _school(form, "never-at")): "1"}


def _allow(session: Session, form: Form) -> Changes:
    student, _, school = form["allow"].partition("\t")
    return {_never(student, school): ""}


def _set_team(session: Session, form: Form) -> Changes:
    return {edits.key("team", form["set-team"]): form.get("team", "")}


_ACTIONS: dict[str, Callable[[Session, Form], Changes]] = {
    "leave": _withdraw,
    "admit": _move,
    "swap": _swap,
    "cancel": _cancel,
    "call-off": _cancel,
    "fix": _fix,
    "release": _release,
    "rule-out": _rule_out,
    "allow": _allow,
    "set-team": _set_team,
}


def _takes_decisions(session: Session) -> bool:
    return publishing.has_published(session) and isinstance(kinds.of(session), kinds.OneSeat)


def _moved(session: Session, student: str, school: str, given_up: str) -> Changes:
    changes = _fixed(session, student, school)
    if isinstance(kinds.of(session), kinds.Timetable):
        if school in session.market.never.get(student, ()):
            changes[_never(student, school)] = ""
        if given_up not in ("", school):
            changes[_never(student, given_up)] = "1"
    return changes


def _fixed(session: Session, student: str, school: str) -> Changes:
    members = party_of(session.market).get(student, [student])
    return {edits.key("fixed", member): school for member in members}


def _released(session: Session, student: str) -> Changes:
    return _fixed(session, student, "") if student in session.market.fixed else {}


def _never(student: str, school: str) -> str:
    return edits.key(edits.paired("never", school), student)


def _student(session: Session, form: Form, field: str) -> str:
    return people.require(session.market, form.get(field, ""))


def _school(form: Form, field: str) -> str:
    if not form.get(field):
        raise picc.MarketError(say("action.no-option", "Choose an option."))
    return form[field]


# The controls. Under Result they are about one ``student``; under Changes they ask who.


def withdrawing(form: Form, student: str | None = None) -> Html:
    who = _who(say("action.who-withdraws", "Who withdraws"), "leaver", form, student)
    return bar(who, _action(say("action.withdraw", "Withdraw"), "leave", student))


def moving(allocation: Allocation, form: Form, student: str | None = None) -> Html:
    schools = open_schools(allocation, student)
    if student:
        own = {each.school for each in allocation.sent(student)}
        schools = {school: label for school, label in schools.items() if school not in own}
    return bar(
        _who(say("action.who-moves", "Who moves"), "admitted", form, student),
        menu(say("action.move-to", "Move to"), "admitted-to", schools, form),
        _own_seat(say("action.in-place-of", "In place of"), "given-up", allocation, form, student),
        _action(say("action.move", "Move"), "admit", student),
    )


def swapping(allocation: Allocation, form: Form, student: str | None = None) -> Html:
    return bar(
        _who(say("action.who-swaps", "Who swaps"), "swapper", form, student),
        _who(say("action.swap-with", "Swap with"), "swappee", form, None),
        _own_seat(say("action.seat-to-swap", "Seat to swap"), "swapped", allocation, form, student),
        _action(say("action.swap", "Swap"), "swap", student),
    )


def cancelling(names: Iterable[str], form: Form) -> Html:
    options = {name: name for name in names}
    return bar(
        menu(say("action.which-option", "Which option"), "cancelled", options, form),
        _action(say("action.call-off", "Cancel this option"), "cancel", None),
    )


def cancel_button(place: Place) -> Html:
    label = say("action.cancel-named", "Cancel this option: {school}", school=str(place))
    text = say("action.call-off", "Cancel this option")
    return button(text, "call-off", str(place), class_="quiet", aria_label=label)


def suggestions(market: picc.Market) -> Html:
    """The names that a field for a student offers while she types."""
    names = sorted(people.names(market).values()) if len(market.students) <= _MOST_SUGGESTED else []
    return tag("datalist", (tag("option", value=name) for name in names), id=_NAMES)


def open_schools(allocation: Allocation, student: str | None) -> dict[str, str]:
    """Each option that runs, with its free seats; for a student, those that they may join."""
    free: dict[str, int | None] = {}
    for place in filter(allocation.runs, allocation.places):
        seats, taken = allocation.capacity(place), len(allocation.rosters[place])
        free[place.school] = (
            None if seats is None else (free.get(place.school) or 0) + seats - taken
        )
    market = allocation.market
    listed = market.students[student] if student else ()
    return {
        school: _with_room(school, free[school])
        for school in dict.fromkeys([*listed, *market.schools])
        if school in free and (student is None or may_join(market, student, school))
    }


def _with_room(school: str, free: int | None) -> str:
    if free is None:
        return school
    if free <= 0:
        return say("action.option-full", "{school} (full)", school=school)
    return say("action.option-free", "{school} ({free} free)", school=school, free=free)


def menu(label: Message, field: str, options: dict[str, str], form: Form) -> Html:
    control = select(field, {"": _CHOOSE, **options}, form.get(field), data_live=False)
    return labelled(label, field, control)


def _own_seat(
    label: Message, field: str, allocation: Allocation, form: Form, student: str | None
) -> Content:
    """Only a timetable has to ask which seat is meant."""
    if isinstance(allocation, kinds.OneSeat):
        return None
    if student:
        return menu(label, field, {p.school: str(p) for p in allocation.sent(student)}, form)
    return menu(label, field, {school: school for school in allocation.market.schools}, form)


def _who(label: Message, field: str, form: Form, student: str | None) -> Html:
    if student:
        return hidden(field, student)
    return labelled(label, field, entry(field, form.get(field, ""), list=_NAMES))


def _action(text: Message, name: str, student: str | None) -> Html:
    return button(text, name, data_enter=True, data_to_top=student is None)
