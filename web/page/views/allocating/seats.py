"""The step Seats and rules: one grid of the options beside their demand, and the lottery."""

from __future__ import annotations

import re
from collections.abc import Mapping

import picc_core as picc
from page import edits, problems, rounds
from page.choices import field
from page.controls import bar, button, entry, hidden, labelled, paged, select, tick
from page.replies import Choose, Form, Reply
from page.session import Session
from page.views.allocating import history, joining
from page.views.allocating.frame import framed
from page.views.allocating.words import common_types, in_the_grid, place_of, title_of
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.tables.base.cells import is_padding
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.market.model import is_timetable
from picc_core.mechanisms.editing import usual_seats
from picc_core.mechanisms.publication import Standing
from picc_core.report.demand import first_choices, supervisors
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.rules.engine.priority import PriorityRule

_ROWS = 50
_FAULTS = 2
"""A slip in the first row is one in every row."""
_NUMBERS = ("capacity", "minimum", "limit", edits.WANTED)
_LOTTERY_NUMBER = re.compile(r"-?[0-9]{1,15}")
_HINTS = {
    "minimum": say(
        "seats.about-minimum", "An option that would stay below its minimum does not take place."
    ),
    "sessions": say(
        "seats.about-times",
        "Leave this empty unless you want a timetable. “morning, afternoon” runs twice, with all"
        " its"
        " seats each time. “morning + afternoon” runs once, and takes both.",
    ),
    "course": say("seats.about-course", "A student gets at most one option of a course."),
    "supervisor": say(
        "seats.about-supervisor",
        "The options of one supervisor share the limit that you give that supervisor.",
    ),
}
_SHARES = say("seats.about-counts", "Give a number of seats, or a share of them such as 30%.")


@framed
def render(session: Session, form: Form) -> Reply:
    original = session.original
    header, named = _supervisors_in_tables(session)
    if "take-supervisors" in form:
        return history.recorded(session, {edits.key("supervisor", s): n for s, n in named.items()})
    market, faults = _as_far_as_given(session)
    if chosen := _lottery_reply(session, form) or joining.reply(session, market, form):
        return chosen
    kinds, menu = _columns(session, market, form)
    schools, finder = paged(original.schools, form, _ROWS, noun="school", keep=True)
    opened = form.get("join", form.get("joining", ""))
    take = say("seats.take-supervisors", "Take supervisors from {header:quoted}", header=header)
    return tag(
        "div",
        tag("h2", say("step.seats", "Seats and rules")),
        tag("p", _lead(session, market, bool(faults)), class_="lead", data_announce=True),
        _wanted(session, market),
        finder if len(original.schools) > _ROWS else None,
        _grid(session, market, schools, kinds, opened),
        hidden("joining", opened, keep=True),
        bar(menu, button(take, "take-supervisors") if named else None),
        _hints(kinds),
        _limits(session, set(schools)),
        _lottery(session, form),
        _rarer_rules(session),
        history.listing(session),
        tag(
            "div",
            tag("div", faults, data_announce=True) if faults else None,
            button(say("seats.next", "Next: see the result"), "next", class_="primary"),
            class_="going-on",
        ),
        class_="seating",
    )


def _as_far_as_given(session: Session) -> tuple[picc.Market, Html | None]:
    """The edited market, or else the input and what is wrong with the edits."""
    original, changes = session.original, session.edits
    try:
        is_whole = not edits.lacks_seats(original, changes)
        return session.market if is_whole else edits.so_far(original, changes), None
    except picc.MarketError as error:
        return original, problems.show(list(map(in_the_grid, error.problems[:_FAULTS])))


def _lead(session: Session, market: picc.Market, has_faults: bool) -> Message:
    lacking = edits.lacks_seats(session.original, session.edits)
    if len(lacking) == len(market.schools):
        return say(
            "seats.ask",
            "How many seats does each option have? One number in the first row will do for all.",
        )
    if lacking:
        return say(
            "edit.seats-lacking", "Give the seats of {options:and 3 quoted}.", options=lacking
        )
    if has_faults:
        return say("seats.faulty", "One of your entries cannot be used. The reason is below.")
    needed = sum(market.seats.get(student, 1) for student in market.students)
    lead = say_counted(
        "seats.needed",
        "The students need {count} seat.",
        "The students need {count} seats.",
        needed,
    )
    if any(rule.capacity is None for rule in market.schools.values()):
        return lead
    raised, cancelled = _decided(session, market)
    seats = {
        school: max(rule.capacity or 0, raised.get(school, 0))
        * len(market.sessions.get(school, [()]))
        for school, rule in market.schools.items()
        if school not in cancelled
    }
    total = sum(seats.values())
    lead = lead.then(
        say_counted("read.seats", "There is {count} seat.", "There are {count} seats.", total)
    )
    if any(
        sum(seats.get(s, 0) for s in schools) > limit for limit, schools in market.shared.values()
    ):
        return lead.then(say("seats.limited", "The supervisors have limits of their own."))
    return lead


def _decided(session: Session, market: picc.Market) -> tuple[Mapping[str, int], set[str]]:
    """The seats that were raised after publishing, and the options that are cancelled."""
    try:
        standing = session.published.standing if session.published else Standing()
    except picc.MarketError:  # which the later steps show
        standing = Standing()
    cancelled = {*standing.cancelled, *rounds.decided(session.choices, rounds.CANCEL)}
    return standing.capacities, cancelled | market.cancelled


def _columns(session: Session, market: picc.Market, form: Form) -> tuple[list[str], Html]:
    """The usual columns, those in use and the one that was asked for; and a menu of the rest."""
    original = session.original
    is_one_seat_for_good = session.choices.get(rounds.SEATS) and not is_timetable(market)
    times = [] if is_one_seat_for_good else ["sessions"]
    counts = [
        edits.paired(bound, group)
        for bound in ("reserves", "quotas")
        for group in common_types(market)
    ]
    rarer = ["keep_open", "supervisor", *(["course"] if is_timetable(market) else []), *counts]
    in_input = {
        "keep_open": original.keep_open,
        "supervisor": original.shared,
        "course": original.course,
    }
    used = [kind for kind in in_input if in_input[kind] or kind in session.edits]
    used += [kind for school in original.schools for kind in _counts(original, school)]
    used += filter(edits.is_count, session.edits)
    asked = form.get("column", "")
    kinds = [
        "capacity",
        "minimum",
        *times,
        "only",
        *dict.fromkeys(used + [asked] * (asked in rarer)),
    ]
    offered = {"": problems.CHOOSE} | {
        kind: title_of(kind) for kind in rarer if kind not in used or kind == asked
    }
    menu = select("column", offered, asked, data_keep=True)
    return kinds, labelled(say("seats.add-column", "Add a column"), "column", menu)


def _hints(kinds: list[str]) -> Html:
    hints = [(title_of(kind), _HINTS[kind]) for kind in kinds if kind in _HINTS]
    hints += [(title_of(kind), _SHARES) for kind in kinds if edits.is_count(kind)][:1]
    return tag(
        "dl", ([tag("dt", title), tag("dd", hint)] for title, hint in hints), class_="column-hints"
    )


def _supervisors_in_tables(session: Session) -> tuple[str, dict[str, str]]:
    """A column that names supervisors, by school. Without limits, the market knows none of them."""
    schools = Directory("school", session.original.schools)
    settled = {*supervisors(session.original), *session.edits.get("supervisor", ())}
    for found in session.survey.tables if session.survey else ():
        for column in found.columns if found.role == Holds.SCHOOLS else ():
            is_unused = column.role == Role.IGNORE
            if column.role == Role.SUPERVISOR or (is_unused and column.suggests("supervisor")):
                rows = zip(map(schools.find, found.names), column.cells.texts, strict=True)
                named = {
                    s: name for s, name in rows if s and s not in settled and not is_padding(name)
                }
                return column.header, named
    return "", {}


def _counts(market: picc.Market, school: str) -> dict[str, str]:
    rule = market.schools[school]
    bounds = rule.bounds() if isinstance(rule, PriorityRule) else {}
    return {
        edits.paired(bound, group): edits.count_as_given(count)
        for bound, counts in bounds.items()
        for group, count in counts.items()
    }


def _grid(
    session: Session, market: picc.Market, schools: list[str], kinds: list[str], opened: str
) -> Html:
    """``opened`` is the school whose ticks for who may join are shown."""
    for_all = [
        _cell(kind, edits.EVERY, edits.at(session.edits, kind, edits.EVERY))
        if kind in ("capacity", "minimum", "sessions") or edits.is_count(kind)
        else None
        for kind in kinds
    ]
    rows: list[list[Content]] = [[say("seats.all-options", "All options"), None, None, *for_all]]
    details: dict[int, Content] = {}
    firsts, (raised, cancelled) = first_choices(market), _decided(session, market)
    for school in schools:
        controls = _controls(session, school, kinds)
        controls["only"] = joining.opener(session, school, school == opened)
        if school == opened:
            details[len(rows)] = joining.ticks(session, market, school)
        remark = None
        if school in cancelled:
            remark = say("seats.cancelled", "cancelled")
        elif school in raised:
            remark = say("seats.raised", "raised to {seats} after publishing", seats=raised[school])
        demand = (
            _demand(firsts[school], max(firsts.values(), default=1)),
            len(market.applicants[school]),
        )
        name = [school, tag("small", remark) if remark else None]
        rows.append([name, *demand, *(controls.get(kind, "–") for kind in kinds)])
    header = [
        say("seats.option", "Option"),
        say("seats.first-choice-of", "First choice of"),
        say("seats.listed-by", "Listed by"),
        *map(title_of, kinds),
    ]
    grid = table(say("seats.caption", "Seats and demand"), header, rows, details)
    return tag("div", grid, class_="seat-grid")


def _demand(count: int, most: int) -> Html:
    length = tag("rect", width=f"{100 * count / most:.0f}%", height="100%", rx=2)
    picture = tag("svg", length, width=72, height=8, aria_hidden="true")
    return tag("span", tag("span", count), picture, class_="wanted-by")


def _controls(session: Session, school: str, kinds: list[str]) -> dict[str, Html]:
    """Those that the school's rule has a use for."""
    original, changes = session.original, session.edits
    rule = original.schools[school]
    given = {
        "minimum": str(original.minimum.get(school, "")),
        "sessions": edits.written_times(original.sessions.get(school, ())),
        "course": original.course.get(school, ""),
        "keep_open": "1" if school in original.keep_open else "",
    }
    if isinstance(rule, PriorityRule):
        given |= dict.fromkeys(filter(edits.is_count, kinds), "") | _counts(original, school)
        given["supervisor"] = supervisors(original).get(school, "")
    typed = {kind: edits.at(changes, kind, school) for kind in given}
    values = given | {kind: value for kind, value in typed.items() if value is not None}
    if rule.capacity is not None:
        values["capacity"] = edits.seats(original, changes, school)
    return {kind: _cell(kind, school, value) for kind, value in values.items() if kind in kinds}


def _cell(kind: str, name: str, value: str | None) -> Html:
    control, label = f"set:{edits.key(kind, name)}", place_of(kind, name)
    if kind == "keep_open":
        return tick(control, bool(value), aria_label=label)
    return entry(
        control,
        value or "",
        size=3 if kind in _NUMBERS or edits.is_count(kind) else 16,
        inputmode="numeric" if kind in _NUMBERS else "text",
        aria_label=label,
        data_live="change",
    )


def _wanted(session: Session, market: picc.Market) -> Html | None:
    """Asked as soon as there are times, since a timetable with one seat each is rarely meant."""
    typed = edits.at(session.edits, edits.WANTED, edits.EVERY)
    has_times = any(session.edits.get("sessions", {}).values())
    if not (typed or has_times or is_timetable(market)):
        return None
    is_alike = len({market.seats.get(student, 1) for student in market.students}) == 1
    value = typed or (str(usual_seats(market)) if is_alike else "")
    words = say("seats.timetable", "This is a timetable: nobody gets two options at the same time.")
    own = say("seats.own-numbers", "Left empty, each student's own number counts.")
    name = f"set:{edits.key(edits.WANTED, edits.EVERY)}"
    control = labelled(title_of(edits.WANTED), name, _cell(edits.WANTED, edits.EVERY, value))
    return tag("div", words.then(None if is_alike else own), bar(control), class_="finding")


def _limits(session: Session, shown: set[str]) -> Html | None:
    original, changes = session.original, session.edits
    rows: list[list[Content]] = [
        [
            name,
            say("seats.their-options", "{options:and 4}", options=schools),
            _cell("limit", name, limit),
        ]
        for name, (limit, schools) in edits.groups(original, changes).items()
        if not shown.isdisjoint(schools)
    ]
    header = [title_of("supervisor"), say("seats.options", "Options"), title_of("limit")]
    caption = say("seats.supervisors", "Supervisors")
    return tag("div", table(caption, header, rows)) if rows else None


def _lottery_reply(session: Session, form: Form) -> Choose | None:
    """The button Next takes along a number that has just been typed."""
    typed = form.get("lottery-number", str(session.seed)).strip()
    if not _LOTTERY_NUMBER.fullmatch(typed) and typed != str(session.seed):
        return None
    kind = form.get("lottery-kind", session.lottery)
    if "next" in form or (int(typed), kind) != (session.seed, session.lottery):
        return Choose({}, "allocation" if "next" in form else None, int(typed), kind)
    return None


def _lottery(session: Session, form: Form) -> Html:
    typed = form.get("lottery-number", str(session.seed))
    number = entry("lottery-number", typed, size=8, inputmode="numeric", data_live="change")
    about = say(
        "seats.about-lottery",
        "Where too many students have the same claim to a seat, a lottery decides. The same number"
        " always gives the same draw, so anyone can check it. To be fair, pick it before you look"
        " at the result.",
    )
    if session.original.lottery:
        about = say(
            "seats.own-lottery",
            "The input gives the students' order in the lottery, and that order is used.",
        )
    slip = say(
        "seats.bad-lottery-number", "The lottery number must be a whole number, such as 2026."
    )
    return tag(
        "section",
        tag("h3", say("seats.lottery", "Lottery")),
        bar(labelled(say("seats.lottery-number", "Lottery number"), "lottery-number", number)),
        None
        if typed.strip() == str(session.seed)
        else tag("p", slip, class_="problems", data_announce=True),
        tag("p", about, class_="aside"),
    )


def _rarer_rules(session: Session) -> Html:
    """Folded away, unless one of them is in use."""
    market, choices = session.original, session.choices

    def menu(title: Message, name: str, values: dict[str, Message], current: str | None) -> Html:
        return labelled(title, name, select(name, values, current))

    draws = {
        "single": say("rules.single-lottery", "one for all options"),
        "per-school": say("rules.lottery-each", "one for each option"),
    }
    menus = [menu(say("rules.draws", "Draws"), "lottery-kind", draws, session.lottery)]
    rules = [rule for rule in market.schools.values() if isinstance(rule, PriorityRule)]
    if market.tied or choices.get("break_ties"):
        ties = {
            "": say("rules.ties-kept", "are equally good"),
            "1": say("rules.ties-broken", "are ordered by lottery"),
        }
        title = say("rules.ties", "Options that a student likes equally")
        menus.append(menu(title, field("break_ties"), ties, choices.get("break_ties")))
    if session.survey and (choices.get("unlisted") or any(rule.priority.last for rule in rules)):
        unlisted = {
            "": say("rules.unranked-last", "come last"),
            "reject": say("rules.unranked-out", "may not join"),
        }
        title = say("rules.unranked", "Students whom an option does not rank")
        menus.append(menu(title, field("unlisted"), unlisted, choices.get("unlisted")))
    if session.survey and (choices.get("rule") or common_types(market)):
        spread = {
            "": say("rules.by-priority", "go by priority and lottery"),
            "edcr": say("rules.evenly", "are spread evenly over the groups"),
        }
        title = say("rules.other-seats", "Seats that are not reserved")
        menus.append(menu(title, field("rule"), spread, choices.get("rule")))
    is_used = session.lottery != "single" or any(
        map(choices.get, ("break_ties", "unlisted", "rule"))
    )
    title = say("rules.more", "More rules")
    return join(tag("details", tag("summary", title), map(bar, menus), open=is_used))
