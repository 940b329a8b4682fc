"""A form for random markets."""

from __future__ import annotations

from typing import Any

import picc_core as picc
from page import problems
from page.controls import bar, button, entry, labelled, select
from page.replies import Form, OpenMarket, Reply
from page.session import Session
from picc_core.experiments.generators import MODELS, PARAMETERS, RULES
from picc_core.report.markup import Html, join, tag

_SIZES = {
    "students": ("Students", 500),
    "schools": ("Schools", 20),
    "seed": ("Seed of the draw", 0),
}


def render(session: Session, form: Form) -> Reply:
    model = form.get("model", "city")
    fields = _SIZES | {
        name: (
            PARAMETERS[name].meaning[0].upper() + PARAMETERS[name].meaning[1:],
            PARAMETERS[name].default,
        )
        for name in MODELS[model].parameters
    }
    texts = {name: form.get(name, str(default)) for name, (_, default) in fields.items()}
    trouble = None
    if "make" in form:
        session.progress("Generating", 0.2)
        values = {name: _value(texts[name], default) for name, (_, default) in fields.items()}
        try:
            return OpenMarket(picc.dumps(picc.generate(model, **values), "text"))
        except picc.MarketError as error:
            trouble = problems.show(error.problems)
    models = select(
        "model", {name: each.title for name, each in MODELS.items()}, model, data_keep=""
    )
    controls = [
        labelled(title, name, _control(name, texts[name])) for name, (title, _) in fields.items()
    ]
    return join(
        tag("p", "Make up a market.", class_="lead"),
        tag("div", labelled("Model", "model", models), controls, class_="fields"),
        trouble,
        bar(button("Generate and solve", "make", class_="primary", data_key="Enter")),
    )


def _control(name: str, text: str) -> Html:
    if name == "rule":
        return select(name, dict(zip(RULES, RULES, strict=True)), text, data_keep="")
    return entry(name, text, inputmode="decimal", data_keep=True)


def _value(text: str, default: object) -> Any:
    """What is no number stays text, for the generator to name in its message."""
    try:
        return int(text) if isinstance(default, int) else float(text.replace(",", "."))
    except ValueError:
        return text
