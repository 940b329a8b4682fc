"""The laboratory: one school's rule, or one typed as a table, under the paper's tests."""

from __future__ import annotations

import picc_core as picc
from page.controls import bar, button, entry, identity, labelled, select, shown
from page.replies import Form, Reply
from page.session import Session
from picc_core.formats import notation
from picc_core.report.document import Paragraph
from picc_core.report.laboratory import choice_table, properties_blocks
from picc_core.report.markup import Html, join, tag

_TYPED = ""
_SAMPLE = """\
# PI but not LAD: a if offered, otherwise everyone.
C({a}) = {a}
C({b}) = {b}
C({c}) = {c}
C({a, b}) = {a}
C({a, c}) = {a}
C({b, c}) = {b, c}
C({a, b, c}) = {a}
"""
_HELP = (
    "Give one row for each set, with ties as C({a, b}) = {a}, {b} and nobody as {} or ∅. Or give"
    " utilities, as u({a, b}) = 3; sets without one are infeasible."
)


def render(session: Session, form: Form) -> Reply:
    try:
        schools = list(session.market.schools)
    except picc.MarketError:
        schools = []
    options = {**{school: f"school {school}" for school in schools}, _TYPED: "a table that I type"}
    school = _TYPED if "check" in form else form.get("school")
    if school is None or school not in options:
        school = next(iter(options))
    text = form.get("table", _SAMPLE)
    # The newline is dropped by the HTML parser, and protects one that the user typed.
    box = tag(
        "textarea",
        "\n" + text,
        name="table",
        id=identity("table"),
        rows=9,
        data_keep=True,
        spellcheck="false",
        aria_label="Choice table",
        hidden=school != _TYPED,
    )
    typing = [
        tag("p", _HELP, class_="aside"),
        bar(button("Check", "check", class_="primary", data_key="Enter")),
    ]
    try:
        report = _report(session, school, text, form.get("weights", ""))
    except picc.MarketError as error:
        report = _trouble(error)
    menu = bar(labelled("Rule of", "school", select("school", options, school)))
    return join(
        menu, box, typing if school == _TYPED else None, tag("div", report, class_="laboratory")
    )


def _report(session: Session, school: str, text: str, weights: str) -> Html:
    def examine() -> tuple[picc.Rule, picc.Properties]:
        session.progress("Checking", 0.3)
        market = session.market if school else notation.read(text.replace("\r", ""), None).market()
        return market.schools[school or notation.SCHOOL], picc.check(
            market, school or notation.SCHOOL
        )

    rule, found = session.keep("laboratory", (school, text), examine)
    pairs = (item.partition("=") for item in weights.split(",") if item.strip())
    try:
        table = shown(
            choice_table(rule, found, {name.strip(): weight for name, _, weight in pairs})
        )
    except picc.MarketError as error:
        table = _trouble(error)
    field = entry("weights", weights, placeholder="a = 4, b = -2, c = 1", data_live="change")
    lead, *rest, notes = properties_blocks(found)
    return join(
        tag("div", shown(lead), data_announce=True),
        shown(*rest),
        bar(labelled("Break ties by the weights", "weights", field)),
        table,
        shown(notes),
    )


def _trouble(error: picc.MarketError) -> Html:
    return shown(*(Paragraph(str(problem), "finding") for problem in error.problems))
