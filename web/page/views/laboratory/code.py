"""A rule written in Python. Only the press of its own button runs the code.

The code is private to this browser. Running it leaves a table or a utility, which is mere data,
and every later question is put to that.
"""

from __future__ import annotations

import picc_core as picc
from page.controls import bar, button, hidden
from page.replies import Form
from page.session import Session
from page.views.laboratory.panes import Box, Pane, starters, trouble
from page.views.laboratory.running import Printed, tabulate
from picc_core.formats import notation
from picc_core.report.markup import Content, tag
from picc_core.theory.tabulation import MOST_CHECKED

_SAMPLES = {
    "a utility": """\
import picc_core as picc

students = ["a", "b", "c", "d"]

def utility(chosen):
    if len(chosen) > 2:
        return None  # infeasible
    return len(chosen) + min(len(chosen & {"a", "b"}), 1)

rule = picc.rule_from_utility(utility)
""",
    "an oracle": """\
import picc_core as picc

students = ["a", "b", "c"]

def is_best(chosen, offered):
    return chosen == offered or not chosen  # everyone, or nobody

rule = picc.rule_from_oracle(is_best)
""",
    "a matroid": """\
import picc_core as picc

weights = {"a": 2, "b": 2, "c": 1, "d": 1}
students = list(weights)

def independent(chosen):
    return len(chosen) <= 2 and not {"a", "b"} <= chosen

rule = picc.oracle_matroid(weights, independent)
""",
}
_HELP = (
    f"Set students ({MOST_CHECKED} at most) and rule. The code stays in this browser, and no link"
    " carries it. It can do whatever this page can, so run only code that you understand."
)


def pane(session: Session, form: Form, is_shown: bool) -> Pane:
    box = Box.read(form, "code", _SAMPLES.values())
    rule = "" if "code-back" in form else form.get("tabulated", "")
    outcome: list[Content] = []
    if sample := _SAMPLES.get(form.get("code-sample", "")):
        box.replace(sample)
        rule = ""
    elif "run-code" in form:
        session.progress("Running your code", 0.1)
        printed = Printed()
        try:
            rule = notation.write(tabulate(box.text, printed))
        except picc.MarketError as error:
            rule, outcome = "", [trouble(error)]
        if output := printed.getvalue():
            outcome.insert(0, tag("pre", output, tabindex=0))
    controls = [
        box.field("Python code", data_private=True),
        tag("p", _HELP, class_="aside"),
        bar(
            button("Check this code", "run-code", class_="primary"),
            starters("code-sample", _SAMPLES),
        ),
        hidden("tabulated", rule),
        outcome,
        box.set_aside(),
    ]
    return Pane(controls, rule or None)
