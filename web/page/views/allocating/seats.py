"""The grid of schools: seats, minimums, counts by type and supervisors, beside the demand."""

from __future__ import annotations

import picc_core as picc
from page import edits, problems
from page.controls import bar, button, entry, hidden, labelled, paged, select, tick
from page.replies import Choose, Form, Reply
from page.session import Session
from page.status import size_of
from page.views.allocating.frame import framed, onward, own_changes
from page.views.allocating.words import common_types, in_order, place_of, title_of
from picc_core.basics.checking import Directory
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import as_type
from picc_core.basics.prose import listed
from picc_core.formats.tables.base.cells import is_padding
from picc_core.mechanisms.publication import Standing
from picc_core.report.demand import first_choices, supervisors
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.rules.engine.priority import PriorityRule

_ROWS = 50
_HINT = say(
    "page.seats",
    "A school below its minimum closes, unless you keep it open. Schools with one supervisor share"
    " the limit that you give that supervisor.",
)
_SHARES = say("page.shares", "A reserve or a quota may be a share of the seats, such as 30%.")
_NO_TYPES = say(
    "page.no-types",
    "To say who may join, or for reserves or quotas, students need types. Under Input, any column"
    " can give them.",
)


@framed
def render(session: Session, form: Form) -> Reply:
    original, fault = session.original, None
    header, named = _supervisors_in_tables(session)
    if "take-supervisors" in form:
        return Choose({edits.key("supervisor", school): name for school, name in named.items()})
    try:
        market = session.market
    except picc.MarketError as error:
        market, fault = original, problems.show(error.problems)
    joining = form.get("join", form.get("joining", ""))
    kinds, menu = _columns(session, market, form)
    schools, finder = paged(original.schools, form, _ROWS, noun="school", keep=True)
    return join(
        tag("p", _lead(market), class_="lead", data_announce=True),
        tag("p", _HINT.then(_SHARES if any(map(edits.is_count, kinds)) else None), class_="aside"),
        finder if len(original.schools) > _ROWS else None,
        _grid(session, market, schools, kinds, joining),
        hidden("joining", joining, keep=True),
        bar(
            menu, button(f"Take supervisors from “{header}”", "take-supervisors") if named else None
        ),
        _limits(session, market, set(schools)),
        tag("div", fault, data_announce=True, class_="fault") if fault else None,
        bar(onward("See the result", "result", "primary")),
        own_changes(session),
    )


def _lead(market: picc.Market) -> Message:
    capacities = [rule.capacity for rule in market.schools.values()]
    students, schools = size_of(market)
    if None in capacities:
        return say("page.size", "{students}, for {schools}.", students=students, schools=schools)
    seats = say_counted(
        "page.seat-count", "{count} seat", "{count} seats", sum(filter(None, capacities))
    )
    return say(
        "page.size-with-seats",
        "{students}, for {seats} at {schools}.",
        students=students,
        seats=seats,
        schools=schools,
    )


def _columns(session: Session, market: picc.Market, form: Form) -> tuple[list[str], Html]:
    """The counts by type that some school has, and the one that was asked for; and the menu."""
    used = [
        kind for school in session.original.schools for kind in _counts(session.original, school)
    ]
    used += filter(edits.is_count, session.edits)
    offered = {
        kind: title_of(kind)
        for group in common_types(market)
        for bound in ("reserves", "quotas")
        for kind in [edits.paired(bound, group)]
    }
    asked = [form["column"]] if form.get("column") in offered else []
    kinds = ["capacity", "minimum"]
    if market.minimum or market.keep_open:
        kinds.append("keep_open")
    if offered or market.only:
        kinds.append("only")
    kinds += [*dict.fromkeys([*used, *asked]), "supervisor"]
    if not offered:
        return kinds, tag("span", _NO_TYPES, class_="aside")
    menu = select("column", {"": "choose…"} | offered, form.get("column"), data_keep=True)
    return kinds, labelled("Add a column", "column", menu)


def _supervisors_in_tables(session: Session) -> tuple[str, dict[str, str]]:
    """A column that names supervisors, by school. Without limits, the market knows none of them."""
    schools = Directory("school", session.original.schools)
    settled = {*supervisors(session.original), *session.edits.get("supervisor", ())}
    for found in session.survey.tables if session.survey else ():
        for column in found.columns if found.role == "schools" else ():
            if column.role == "supervisor" or (
                column.role == "ignore" and column.suggests("supervisor")
            ):
                rows = zip(map(schools.find, found.names), column.cells.texts, strict=True)
                named = {
                    s: name for s, name in rows if s and s not in settled and not is_padding(name)
                }
                return column.header, named
    return "", {}


def _counts(market: picc.Market, school: str) -> dict[str, int]:
    rule = market.schools[school]
    bounds = rule.bounds() if isinstance(rule, PriorityRule) else {}
    return {
        edits.paired(bound, group): count
        for bound, counts in bounds.items()
        for group, count in counts.items()
    }


def _grid(
    session: Session, market: picc.Market, schools: list[str], kinds: list[str], joining: str
) -> Html:
    """``joining`` is the school whose ticks for who may join are shown."""
    every = [
        _cell(kind, "", edits.at(session.edits, kind, edits.EVERY))
        if kind in ("capacity", "minimum") or edits.is_count(kind)
        else None
        for kind in kinds
    ]
    rows: list[list[Content]] = [[tag("em", "Every school"), None, None, *every]]
    details: dict[int, Content] = {}
    groups = supervisors(session.original)
    for school in schools:
        controls = _controls(session, school, kinds, groups.get(school, ""))
        if "only" in kinds:
            controls["only"] = _who_may_join(session, school, school == joining)
            if school == joining:
                details[len(rows)] = _ticks(session, market, school)
        demand = first_choices(market)[school], len(market.applicants[school])
        rows.append(
            [
                [school, _decided(session, school)],
                *demand,
                *(controls.get(kind, "–") for kind in kinds),
            ]
        )
    header = ["School", "First choice of", "Listed by", *map(title_of, kinds)]
    return tag("div", table("Seats and demand", header, rows, details), class_="grid")


def _decided(session: Session, school: str) -> Html | None:
    """What a second round has laid over the school's row."""
    try:
        settings = session.settings
    except picc.MarketError:  # which the other views show
        return None
    standing = settings.published.standing if settings.published else Standing()
    if school in standing.cancelled or school in settings.decisions.cancelled:
        return tag("small", "cancelled")
    if seats := standing.capacities.get(school):
        return tag("small", f"raised to {seats:,}")
    return None


def _controls(session: Session, school: str, kinds: list[str], supervisor: str) -> dict[str, Html]:
    """Those that the school's rule has a use for."""
    original, changes = session.original, session.edits
    rule = original.schools[school]
    given: dict[str, object] = {"minimum": original.minimum.get(school, "")}
    if rule.capacity is not None:
        given["capacity"] = rule.capacity
    if isinstance(rule, PriorityRule):
        given |= dict.fromkeys(filter(edits.is_count, kinds), "") | _counts(original, school)
        given["supervisor"] = supervisor
    found = {k: _cell(k, school, _value(changes, k, school, value)) for k, value in given.items()}
    is_kept = _value(changes, "keep_open", school, "1" if school in original.keep_open else "")
    if not (is_kept or _value(changes, "minimum", school, given["minimum"])):
        return found
    name = f"set:{edits.key('keep_open', school)}"
    return found | {"keep_open": tick(name, bool(is_kept), aria_label=f"Keep {school} open")}


def _who_may_join(session: Session, school: str, is_open: bool) -> Html:
    words = listed(in_order(edits.only(session.original, school, session.edits)), 4) or "anyone"
    return button(
        words,
        "join",
        "" if is_open else school,
        key=school,
        class_="quiet",
        aria_label=f"Who may join {school}: {words}",
        aria_expanded=str(is_open).lower(),
    )


def _ticks(session: Session, market: picc.Market, school: str) -> Html:
    chosen = edits.only(session.original, school, session.edits)
    types = {as_type(name): name for name in [*chosen, *common_types(market)]}
    ticked = set(map(as_type, chosen))
    boxes = []
    for name in in_order(types.values()):
        field = f"set:{edits.key(edits.paired('only', name), school)}"
        boxes.append(tag("label", tick(field, as_type(name) in ticked), f" {name}"))
    hint = tag(
        "p", say("page.ticks", "Tick who may join. With no tick, anyone may."), class_="aside"
    )
    title = f"Who may join {school}"
    return tag("div", hint, bar(boxes), class_="finding", role="group", aria_label=title)


def _value(changes: edits.Edits, kind: str, school: str, given: object) -> str:
    typed = edits.at(changes, kind, school)
    return str(given) if typed is None or (kind == "capacity" and not typed) else typed


def _cell(kind: str, name: str, value: str | None) -> Html:
    return entry(
        f"set:{edits.key(kind, name)}",
        value or "",
        size=12 if kind == "supervisor" else 3,
        inputmode="numeric" if kind in ("capacity", "minimum", "limit") else "text",
        aria_label=place_of(kind, name),
        data_live="change",
    )


def _limits(session: Session, market: picc.Market, shown: set[str]) -> Html | None:
    rows: list[list[Content]] = [
        [
            name,
            listed(schools, 4),
            sum(market.schools[school].capacity or 0 for school in schools),
            _cell("limit", name, limit),
        ]
        for name, (limit, schools) in edits.groups(session.original, session.edits).items()
        if not shown.isdisjoint(schools)
    ]
    header = ["Supervisor", "Schools", "Their seats", "Limit"]
    return tag("div", table("Supervisors", header, rows), class_="grid") if rows else None
