"""Who is where: by option, or in a list that can be searched. Each name opens its panel."""

from __future__ import annotations

from page.controls import bar, button, hidden, identity, labelled, paged, select
from page.replies import Form
from page.session import Session
from page.views.allocating import actions, people, student
from page.views.allocating.kinds import Allocation, OneSeat, Place
from page.views.allocating.student import OPEN
from picc_core.basics.messages import say
from picc_core.report import labels
from picc_core.report.markup import Content, Html, join, table, tag

_OPTIONS_SHOWN, _NAMES_SHOWN, _ROWS_SHOWN = 40, 40, 50
"""Laying out thousands of names at once would stall the page."""
_EVERYONE, _LACKING, _OFFERED, _AT = "everyone", "lacking", "offered", "at "
_HINT = say(
    "roster.hint", "Click a name to see the reason, or to move, swap or withdraw that student."
)
NO_SEAT = say("roster.no-seat", "no seat")


class Rosters:
    def __init__(self, session: Session, allocation: Allocation, form: Form) -> None:
        if form.get("student-search", "") != form.get("student-searched", ""):
            form = {name: value for name, value in form.items() if name != OPEN}  # a new search
        self.session, self.allocation, self.form = session, allocation, form
        self.names, self.classes = people.names(session.market), people.classes(session.market)

    def lacking(self) -> Html:
        return self._names(_LACKING, list(self.allocation.left_open), None)

    def offered(self) -> Html:
        return self._names(_OFFERED, list(self.allocation.offers), None)

    def everyone(self) -> Html:
        """By option, until she searches or asks for a list."""
        allocation, form = self.allocation, self.form
        lists: dict[str, str] = {
            "": say("roster.by-option", "by option"),
            _EVERYONE: say("roster.everyone", "all students"),
            _LACKING: say("roster.lacking", "those who lack a seat"),
        }
        if allocation.offers:
            lists[_OFFERED] = say("roster.offered", "those with an offer")
        lists |= {_AT + str(place): str(place) for place in allocation.places}
        show = form.get("list-all") or form.get("list", "")
        show = show if show in lists else ""
        if form.get("listed", "") != show:
            form = {**form, "student-at": "0"}
        texts = allocation.keep(f"list {show}", lambda: self._searchable(show))
        is_list = bool(show or form.get("student-search", "").strip())
        found, finder = paged(texts, form, _ROWS_SHOWN if is_list else len(texts) or 1)
        menu = labelled(say("roster.show", "Show"), "list", select("list", lists, show))
        controls = finder, bar(menu, hidden("listed", show))
        return join(
            tag("p", _HINT, class_="aside"),
            tag("div", controls, class_="bars" if is_list else "bars uncounted"),
            self._table([texts[text] for text in found]) if is_list else self._by_option(),
        )

    def _searchable(self, show: str) -> dict[str, str]:
        """The students of a list in order, each under the text in which a search finds them."""
        allocation, market = self.allocation, self.allocation.market
        lists = {_AT + str(place): students for place, students in allocation.rosters.items()}
        students = {_LACKING: allocation.left_open, _OFFERED: allocation.offers, **lists}.get(
            show, allocation.seats
        )
        team = {member: name for name, members in market.teams.items() for member in members}
        return {
            "\t".join([i, self.names[i], team.get(i, ""), self.classes.get(i, "")]): i
            for i in people.in_order(self.session.market, students)
        }

    def _table(self, students: list[str]) -> Html:
        allocation, form = self.allocation, self.form
        is_only_one = len(students) == 1 and form.get(OPEN) != ""
        opened = f"\t{students[0]}" if is_only_one and not self._is_open_above() else form.get(OPEN)
        rows: list[list[Content]] = []
        panels: dict[int, Content] = {}
        for number, i in enumerate(students):
            seats = [
                tag("div", labels.remarked(str(place), student.remark(allocation, i, place.school)))
                for place in allocation.sent(i)
            ]
            who = [self._opener("", i, None, opened), " ", tag("small", self.classes.get(i))]
            rows.append([who, seats or tag("em", NO_SEAT)])
            if opened == f"\t{i}":
                panels[number] = student.panel(self.session, allocation, i, opened, form)
        listing = table(labels.STUDENTS, [labels.STUDENT, labels.SEATS], rows, panels)
        return tag("div", listing, class_="students")

    def _is_open_above(self) -> bool:
        return self.form.get(OPEN, "").partition("\t")[0] in (_LACKING, _OFFERED)

    def _by_option(self) -> Html:
        places = {str(place): place for place in self.allocation.places}
        some, finder = paged(places, self.form, _OPTIONS_SHOWN, noun="option")
        options = tag("div", (self._option(places[name]) for name in some), class_="options")
        return join(options, finder if len(places) > _OPTIONS_SHOWN else None)

    def _option(self, place: Place) -> Html:
        allocation, title = self.allocation, identity("option", place)
        idle = student.why_idle(allocation, place)
        can_cancel = allocation.runs(place) or idle == student.CLOSED
        head = tag(
            "div",
            tag("h4", str(place), id=title),
            tag("p", idle, class_="aside") if idle else self._fullness(place),
            actions.cancel_button(place) if can_cancel else None,
        )
        return tag(
            "div",
            head,
            self._names(_AT + str(place), allocation.rosters[place], place.school),
            class_="option idle" if idle else "option",
            role="group",
            aria_labelledby=title,
        )

    def _fullness(self, place: Place) -> Html:
        allocation = self.allocation
        students, seats = allocation.rosters[place], allocation.capacity(place)
        if seats is None:
            return tag("p", len(students), class_="aside")
        offers = sum(place in allocation.offers.get(i, ()) for i in students)
        held = len(students) - offers
        text = say("goal.share", "{part} of {whole}", part=held, whole=seats)
        if offers:
            text = say(
                "roster.taken-and-offered",
                "{taken} of {seats}, and {offers} offered",
                taken=held,
                seats=seats,
                offers=offers,
            )
        shares = {"held": held, "offered": offers, "free": seats - len(students)}
        return tag("div", meter(shares), tag("span", text), class_="fullness")

    def _names(self, where: str, students: list[str], school: str | None) -> Html:
        some = self.allocation.keep(
            f"names {where}", lambda: people.in_order(self.session.market, students)
        )
        some, opened = some[:_NAMES_SHOWN], self.form.get(OPEN, "")
        items = [tag("li", self._opener(where, i, school, opened)) for i in some]
        if len(students) > len(some):
            text = say("roster.show-all", "Show all {total}", total=len(students))
            items.append(tag("li", button(text, "list-all", where, class_="quiet")))
        panels = (
            student.panel(self.session, self.allocation, i, opened, self.form)
            for i in some
            if opened == f"{where}\t{i}"
        )
        return join(tag("ul", items, class_="names") if items else None, panels)

    def _opener(self, where: str, i: str, school: str | None, opened: str | None) -> Html:
        value = f"{where}\t{i}"
        remark = self._remark(where, i, school)
        return button(
            [self.names[i], [" ", tag("small", remark)] if remark else None],
            OPEN,
            "" if opened == value else value,
            key=value,
            class_="name",
            aria_expanded=str(opened == value).lower(),
            aria_controls=student.PANEL if opened == value else None,
        )

    def _remark(self, where: str, i: str, school: str | None) -> str | None:
        """What stands beside a name. With one seat each, a first choice goes without saying."""
        if where == _OFFERED:
            return labels.side_by_side([str(place) for place in self.allocation.offers[i]])
        remark = student.remark(self.allocation, i, school) if school else None
        is_usual = isinstance(self.allocation, OneSeat) and remark == labels.ordinal(1)
        return None if is_usual else remark


def meter(shares: dict[str, int]) -> Html:
    """A bar in parts, by their class. It only repeats the figures beside it."""
    rects, start = [], 0
    for name, share in shares.items():
        if share > 0:
            rects.append(tag("rect", x=start, width=share, height=1, class_=name))
            start += share
    box = f"0 0 {max(start, 1)} 1"
    return tag(
        "svg", rects, viewBox=box, preserveAspectRatio="none", class_="meter", aria_hidden="true"
    )
