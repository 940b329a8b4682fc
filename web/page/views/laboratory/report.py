"""The verdicts on a rule, its choices, and the ways to take them elsewhere."""

from __future__ import annotations

from collections.abc import Callable

import picc_core as picc
from page.controls import bar, button, entry, labelled, shown
from page.replies import Download, Form, OpenMarket, Reply
from page.session import Session
from page.views.laboratory import markets
from page.views.laboratory.example import rings
from page.views.laboratory.panes import folded, trouble
from picc_core.basics.prose import listed
from picc_core.formats.text import notation
from picc_core.report.document import Block
from picc_core.report.laboratory import choice_blocks, properties_blocks
from picc_core.report.latex import as_latex
from picc_core.report.markup import Content, Html, join, tag
from picc_core.theory.tabulation import MOST_CHECKED


def of_school(session: Session, form: Form, school: str) -> Reply:
    return _report(form, *_examined(session, None, school, lambda: session.market), None)


def of_text(session: Session, form: Form, text: str | None) -> Reply:
    if text is None:
        return Html()
    rule, found = _examined(
        session, text, notation.SCHOOL, lambda: notation.read(text, None).market()
    )
    if "use" in form:
        return markets.using(session, form, rule, found.students)
    return _report(form, rule, found, markets.controls(session, form, found.students))


def _examined(
    session: Session, text: str | None, school: str, read: Callable[[], picc.Market]
) -> tuple[picc.Rule, picc.Properties]:
    def examine() -> tuple[picc.Rule, picc.Properties]:
        session.progress("Checking", 0.3)
        market = read()
        return market.schools[school], picc.check(market, school)

    return session.keep("laboratory", (text, school), examine)


def _report(form: Form, rule: picc.Rule, found: picc.Properties, using: Content) -> Reply:
    weights = form.get("weights", "")
    blocks = properties_blocks(found)
    table, fault = _choices(rule, found, weights, whole="latex" in form)
    if "latex" in form:
        return Download("rule.tex", "application/x-tex", as_latex([*blocks, *table]).encode())
    gap = found.witnesses.get("bridging")
    market = gap.data.get("market") if gap else None
    if market and "bridging" in form:
        return OpenMarket(picc.dumps(picc.Market.from_dict(market), "text"), "exchanges")
    lead, verdicts, picture, notes = blocks
    hint = tag("p", "Each ring opens an example of its region.", class_="aside")
    regions = tag("div", shown(picture), rings(), hint, class_="regions")
    field = entry(
        "weights", weights, placeholder="a = 4, b = -2, c = 1", data_live="change", data_keep=True
    )
    students = listed(found.students, MOST_CHECKED) or "none"
    choices = [bar(labelled("Break ties by the weights", "weights", field)), fault, shown(*table)]
    return join(
        tag("div", shown(lead), data_announce=True),
        tag("div", shown(verdicts), regions, class_="findings"),
        tag("p", f"Students: {students}.", class_="aside"),
        folded("The table of choices", choices, is_open=bool(weights)),
        bar(
            using,
            button("Open the market where bridging fails", "bridging") if market else None,
            button("Save as LaTeX", "latex"),
        ),
        shown(notes),
    )


def _choices(
    rule: picc.Rule, found: picc.Properties, weights: str, whole: bool
) -> tuple[list[Block], Html | None]:
    """Weights that do not suit the rule cost the table one column only."""
    pairs = (item.partition("=") for item in weights.split(",") if item.strip())
    try:
        return choice_blocks(rule, found, {i.strip(): w for i, _, w in pairs}, whole), None
    except picc.MarketError as error:
        return choice_blocks(rule, found, None, whole), trouble(error)
