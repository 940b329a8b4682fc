"""Our matching beside those of the other mechanisms."""

from __future__ import annotations

import picc_core as picc
from page import problems
from page.controls import SAVED_AS, bar, button, download, entry, labelled, saving, select, shown
from page.replies import Form, Reply
from page.session import Session
from picc_core.mechanisms.catalogue import undefined
from picc_core.report.document import Paragraph
from picc_core.report.experiments import comparison_blocks
from picc_core.report.markup import join

_WHO = {"all": "everyone consents", "some": "only these consent:"}
_EADAM = (
    "EADAM (efficiency-adjusted deferred acceptance) lets students waive a priority that gains them"
    " nothing, so that others can do better."
)


def render(session: Session, form: Form) -> Reply:
    market, who, names = session.market, form.get("who", "all"), form.get("consent", "")
    separator = ";" if ";" in names else ","
    consent = None if who == "all" else tuple(filter(str.strip, names.split(separator)))
    some = entry(
        "consent", names, data_keep=True, placeholder="Ana, Ben", aria_label="Students who consent"
    )
    controls = bar(
        labelled("Under EADAM,", "who", select("who", _WHO, who, data_keep="")),
        None if consent is None else [some, button("Update", "update", data_key="Enter")],
    )
    controls = join(controls, shown(Paragraph(_EADAM, "aside")))
    if undefined(market, "eadam"):
        consent, controls = None, join()
    try:
        comparison = session.keep(
            "comparison",
            consent,
            lambda: picc.compare(
                market,
                session.seed,
                lottery=session.lottery,
                consent=consent,
                goal=session.goal,
                progress=session.progress,
            ),
        )
    except picc.MarketError as error:
        return join(problems.show(error.problems), controls)
    if "save" in form:
        return download(comparison, "comparison", form["save"])
    lead, figures, *rest = comparison_blocks(comparison, session.width)
    return join(shown(lead, figures), controls, shown(*rest), saving("save", SAVED_AS, "Save as"))
