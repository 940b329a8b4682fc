"""What would place more students or keep a school open, and what each change would do."""

from __future__ import annotations

import picc_core as picc
from page import edits
from page.controls import button
from page.replies import Choose, Form
from page.session import Session
from picc_core.basics.messages import say
from picc_core.mechanisms import effects
from picc_core.mechanisms.remedies import KEEP_OPEN, MAY_CLOSE, Remedy, empty_seats
from picc_core.mechanisms.remedies import remedies as suggested
from picc_core.mechanisms.result import MOST_PLACED
from picc_core.report.board.scene import is_small
from picc_core.report.markup import Content, Html, join, table, tag
from picc_core.wording import remedies as wording

_QUICK_TO_OFFER, _QUICK_TO_SOLVE, _QUICK_TO_SEARCH = 50_000, 3_000, 800
"""Up to so many choices in all, an effect is counted unasked."""
_COST = "cost"
_ACTION = tag("span", "Action", class_="unseen")


def reply(session: Session, form: Form) -> Choose | None:
    remedy = _remedies(session).get(form["remedy"]) if "remedy" in form else None
    return Choose(edits.choices_for(remedy)) if remedy else None


def render(session: Session, form: Form) -> Html:
    remedies = _remedies(session)
    closing = [name for name, each in remedies.items() if each.kind in (KEEP_OPEN, MAY_CLOSE)]
    placing = [name for name in remedies if name not in closing]
    return join(
        _cost(session, form),
        _placing(session, form, placing),
        _closing(session, form, closing) if closing else None,
    )


def _remedies(session: Session) -> dict[str, Remedy]:
    """By the name that a button sends."""

    def name(remedy: Remedy) -> str:
        schools = remedy.edits["schools"] if remedy.kind in (KEEP_OPEN, MAY_CLOSE) else ()
        return " ".join([remedy.kind, *schools])

    return session.keep(
        "remedies", None, lambda: {name(each): each for each in suggested(session.result)}
    )


def _placing(session: Session, form: Form, names: list[str]) -> Html | None:
    result = session.result
    empty = empty_seats(result)
    # In a classroom example with every seat taken, adding seats is beside the point.
    if not names or (is_small(result.market) and not empty and not result.closed):
        return None
    rows = [_row(session, form, name, 1) for name in names]
    caption = "To place more students"
    header = ["Remedy", "Would place", _ACTION]
    content = table(f"{wording.empty_seats(empty)} {caption}" if empty else caption, header, rows)
    return tag("div", content, class_="remedies allocating")


def _closing(session: Session, form: Form, names: list[str]) -> Html:
    # Each is a whole allocation, so together they may take as long as one remedy.
    rows = [_row(session, form, name, len(names)) for name in names]
    content = table("Which schools stay open", ["Change", "What it would do", _ACTION], rows)
    return tag("div", content, class_="remedies allocating")


def _row(session: Session, form: Form, name: str, among: int) -> list[Content]:
    remedy = _remedies(session)[name]
    if not _is_counted(session, form, name, among):
        count = button("Count", "count", name, aria_label=f"Count: {remedy.text}")
        return [remedy.text, count, None]
    try:
        helps, words = session.keep(f"remedy {name}", None, lambda: _tried(session, remedy))
    except picc.MarketError as error:
        cause = wording.impossible(error.problems[0].message)
        return [remedy.text, tag("span", cause, class_="aside"), None]
    use = button("Do this", "remedy", name, aria_label=f"Do this: {remedy.text}")
    return [remedy.text, words, use if helps else None]


def _is_counted(session: Session, form: Form, name: str, among: int = 1) -> bool:
    is_search = name == "goal" or session.goal == MOST_PLACED
    most = _QUICK_TO_SEARCH if is_search else _QUICK_TO_SOLVE
    size = among * sum(map(len, session.market.students.values()))
    is_quick = size <= (_QUICK_TO_OFFER if name == "fill" else most)
    return is_quick or session.has(f"remedy {name}") or form.get("count") == name


def _tried(session: Session, remedy: Remedy) -> tuple[bool, Content]:
    """Whether it is worth offering, and its effect. The result itself is too large to keep."""
    effect = effects.compared(session.result, session.trying(edits.choices_for(remedy)))
    if remedy.kind in (KEEP_OPEN, MAY_CLOSE):
        return True, effect.summary()
    gain = effect.offers or effect.placed
    if gain <= 0:
        return False, "no more"
    offers = say("page.as-offers", "As offers, apart from the placed.")
    details = offers if effect.offers else " ".join(effect.details())
    return True, join(tag("strong", gain), " more ", tag("small", details))


def _cost(session: Session, form: Form) -> Html | None:
    result = session.result
    if not effects.kept_open(result):
        return None
    if not _is_counted(session, form, _COST):
        ask = button("Count what keeping schools open costs", "count", _COST)
        return tag("p", ask, class_="allocating")
    cost = session.keep(
        f"remedy {_COST}", None, lambda: effects.cost_of_keeping_open(result, session.progress)
    )
    return tag("p", cost, class_="finding")
