"""One student: their choices, the reason for their seat, and what can be done about it."""

from __future__ import annotations

from page.controls import bar, button, entry, hidden, labelled
from page.replies import Form
from page.session import Session
from page.views.allocating import actions, people
from page.views.allocating.kinds import Allocation, OneSeat, Place
from picc_core.basics.messages import Message, say
from picc_core.market.model import may_join
from picc_core.report import labels
from picc_core.report.letters import Letters
from picc_core.report.markup import Content, Html, tag

OPEN = "open"
"""The field that says whose panel is open, and where on the page."""
PANEL = "student-panel"

_AFRESH = say("page.edit-unpublished", "Nothing is published yet, so this may move others too.")
_KEPT = say(
    "student.seats-kept",
    "Nobody else loses their published seat. If you move someone into a full option, it gets one"
    " more seat.",
)
_FIXED_ONCE = say(
    "student.fixed-once",
    "In a timetable, a move or a swap fixes a student at the new option and rules out the old one."
    " A student can be fixed at only one option.",
)
CANCELLED = say("option.cancelled", "cancelled")
CLOSED = say("option.closed", "does not run: too few students")
NO_SEATS = say("option.no-seats", "has no seats")
FULL = say("option.full", "full")


def panel(session: Session, allocation: Allocation, student: str, opened: str, form: Form) -> Html:
    name = people.names(session.market)[student]
    groups = [people.classes(session.market).get(student), *sorted(session.market.types[student])]
    facts = filter(None, dict.fromkeys([*groups, None if student in name else student]))
    close = button(say("student.close", "Close"), OPEN, "", class_="quiet")
    return tag(
        "div",
        tag("div", tag("h4", name), (tag("small", fact) for fact in facts), close, class_="who"),
        tag("div", _choices(allocation, student), _reason(allocation, student)),
        tag("div", _controls(session, allocation, student, form), class_="controls"),
        hidden(OPEN, opened),
        id=PANEL,
        class_="student",
        role="group",
        aria_label=name,
    )


def remark(allocation: Allocation, student: str, school: str) -> Message:
    """Which choice a seat is, or how else they came by it."""
    if any(each.school == school for each in allocation.offers.get(student, ())):
        return labels.OFFER
    if allocation.market.fixed.get(student) == school:
        return labels.FIXED
    rank = allocation.rank(student, school)
    return labels.NOT_LISTED if rank is None else labels.ordinal(rank)


def why_idle(allocation: Allocation, place: Place) -> Message | None:
    if place in allocation.cancelled:
        return CANCELLED
    if allocation.capacity(place) == 0:
        return NO_SEATS
    return CLOSED if place in allocation.closed else None


def _choices(allocation: Allocation, student: str) -> Html:
    own = {each.school: each for each in allocation.sent(student)}
    items = []
    for school in dict.fromkeys([*allocation.market.students[student], *own]):
        rank = allocation.rank(student, school)
        number = tag("span", labels.ordinal(rank) if rank else None, class_="rank")
        if school in own:
            is_special = rank is None or allocation.market.fixed.get(student) == school
            seat = say("student.their-seat", "their seat")
            how = remark(allocation, student, school) if is_special else seat
            text = [tag("strong", str(own[school])), tag("small", "✓ ", how)]
        else:
            obstacles = _obstacles(allocation, student, school)
            text = [tag("span", school), *(tag("small", each) for each in obstacles)]
        items.append(tag("li", number, tag("div", text), class_="held" if school in own else None))
    return tag("ul", items, class_="choices")


def _obstacles(allocation: Allocation, student: str, school: str) -> list[Message]:
    """What keeps a student from an option of their list, as far as the allocation shows it."""
    if not may_join(allocation.market, student, school):
        return [say("student.not-open", "not open to them")]
    places = [place for place in allocation.places if place.school == school]
    found = []
    for place in places:
        if cause := why_idle(allocation, place) or _obstacle(allocation, student, place):
            found.append(labels.headed(" + ".join(place.times), cause) if places[1:] else cause)
    return found


def _obstacle(allocation: Allocation, student: str, place: Place) -> Message | None:
    if isinstance(allocation, OneSeat):
        waiting = allocation.result.waiting_lists.get(place.school, [])
        if student not in waiting:
            return None
        position = waiting.index(student) + 1
        return say("student.waiting", "{position:ordinal} on the waiting list", position=position)
    if len(allocation.rosters[place]) == allocation.capacity(place):
        return FULL
    course = allocation.market.course
    for own in allocation.seats[student]:
        if actions.overlap(own, place):
            return say("student.clash", "at the same time as {school}", school=own.school)
        if place.school in course and course[place.school] == course.get(own.school):
            return say("student.same-course", "the same course as {school}", school=own.school)
    if len(allocation.seats[student]) >= allocation.market.seats.get(student, 1):
        return say("student.enough", "they have all the seats that they want")
    return None


def _reason(allocation: Allocation, student: str) -> Html | None:
    if not isinstance(allocation, OneSeat):
        return None
    result = allocation.result
    sentences = allocation.keep("letters", lambda: Letters(result)).to(student)
    # How a waiting list works is no reason for this seat.
    sentences = [each for each in sentences if "pass-over" not in each.code]
    return tag(
        "div",
        tag("p", say("student.reason", "The reason, as their letter gives it"), class_="aside"),
        tag("p", labels.in_turn(*sentences), data_announce=True),
        class_="reason",
    )


def _controls(session: Session, allocation: Allocation, student: str, form: Form) -> Content:
    effects = [_AFRESH] if allocation.published is None else []
    if not isinstance(allocation, OneSeat):
        effects.append(_FIXED_ONCE)
    more = tag("summary", say("student.more", "More rules for this student"))
    team = _team(session, student) if isinstance(allocation, OneSeat) else None
    return [
        actions.moving(allocation, form, student),
        actions.swapping(allocation, form, student) if allocation.sent(student) else None,
        tag(
            "div",
            _fixing(session, allocation, student, form),
            actions.withdrawing(form, student),
            class_="bars",
        ),
        tag("p", labels.in_turn(*effects) or _KEPT, class_="aside"),
        tag("details", more, _vetoes(session, allocation, student, form), team),
        actions.suggestions(session.market),
    ]


def _fixing(session: Session, allocation: Allocation, student: str, form: Form) -> Html | None:
    if student in session.market.fixed:
        return bar(button(say("student.release", "Release"), "release", student))
    own = {each.school: str(each) for each in allocation.sent(student)}
    if not own or student in allocation.market.fixed:  # a move or a swap has fixed them already
        return None
    if len(own) == 1:
        which = hidden("fix-at", next(iter(own)))
    else:
        which = actions.menu(say("student.fix-at", "Fix at"), "fix-at", own, form)
    return bar(which, button(say("student.fix", "Fix this seat"), "fix", student))


def _vetoes(session: Session, allocation: Allocation, student: str, form: Form) -> Html:
    market = session.market
    schools = {school: school for school in market.schools if may_join(market, student, school)}
    return bar(
        actions.menu(say("student.never-at", "Never at"), "never-at", schools, form),
        button(say("student.rule-out", "Rule out"), "rule-out", student),
        (
            button(say("student.allow", "Allow {school}", school=s), "allow", f"{student}\t{s}")
            for s in sorted(market.never.get(student, ()))
        ),
    )


def _team(session: Session, student: str) -> Html:
    teams = session.market.teams
    team = next((name for name, members in teams.items() if student in members), "")
    return bar(
        labelled(say("student.team", "Team"), "team", entry("team", team, size=12)),
        button(say("student.set-team", "Set the team"), "set-team", student, data_enter=True),
    )
