"""A rule written in Python. Only the press of its own button runs the code.

The code is private to this browser. Running it leaves a table or a utility, which is mere data,
and every later question is put to that.
"""

from __future__ import annotations

import traceback
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from typing import Any

import picc_core as picc
from page.controls import bar, button, hidden
from page.replies import Form
from page.session import Session
from page.views.laboratory.panes import Box, Pane, starters, trouble
from picc_core.basics.errors import Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say, verbatim
from picc_core.formats.text import notation
from picc_core.report.markup import Content, tag
from picc_core.theory.tabulation import MOST_CHECKED, Tabulation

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
_FILE = "<laboratory>"
_MOST_PRINTED = 10_000


def pane(session: Session, form: Form, is_shown: bool) -> Pane:
    box = Box.read(form, "code", _SAMPLES.values())
    rule = "" if "code-back" in form else form.get("tabulated", "")
    outcome: list[Content] = []
    if sample := _SAMPLES.get(form.get("code-sample", "")):
        box.replace(sample)
        rule = ""
    elif "run-code" in form:
        session.progress("Running your code", 0.1)
        printed = _Printed()
        try:
            rule = notation.write(_tabulate(box.text, printed))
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


class _Printed(StringIO):
    """The start of what the code prints. An endless loop must not fill the memory."""

    def write(self, text: str, /) -> int:
        super().write(text[: _MOST_PRINTED - self.tell()])
        return len(text)


def _tabulate(code: str, printed: _Printed) -> picc.Rule:
    """The rule's functions are called in here too, so that their errors get a line as well."""
    names: dict[str, Any] = {"__name__": "__main__", "picc": picc}
    try:
        with redirect_stdout(printed), redirect_stderr(printed):
            exec(compile(code, _FILE, "exec", dont_inherit=True), names)
            return _data(names.get("rule"), names.get("students"))
    except BaseException as error:  # even exit() must leave the worker standing
        raise picc.MarketError(_problem(error, code)) from None


def _data(rule: object, students: Any) -> picc.Rule:
    if not isinstance(rule, picc.Rule):
        raise picc.MarketError(
            say("code.no-rule", 'Set "rule", as in: rule = picc.rule_from_utility(utility)')
        )
    if not students or not hasattr(students, "__iter__"):
        raise picc.MarketError(
            say("code.no-students", 'Set "students", as in: students = ["a", "b", "c"]')
        )
    table = Tabulation(rule, students)
    for student in table.students:
        if not notation.can_name(student):
            raise picc.MarketError(
                say(
                    "code.punctuation",
                    "Write the name {name:quoted} without punctuation.",
                    name=student,
                )
            )
    data = table.as_data()
    # A utility does not mention a student who is in no feasible set.
    return data if data.relevant(table.students) == table.students else table.as_table()


def _problem(error: BaseException, code: str) -> Problem:
    frames = traceback.walk_tb(error.__traceback__)
    numbers = [number for frame, number in frames if frame.f_code.co_filename == _FILE]
    cause = str(error)
    if isinstance(error, SyntaxError) and error.filename == _FILE:
        numbers, cause = [error.lineno or 1], error.msg
    if not isinstance(error, picc.MarketError):
        cause = f"{type(error).__name__}: {cause}".removesuffix(": ")
    if not numbers:
        return Problem(verbatim(cause))
    line = "".join(code.split("\n")[numbers[-1] - 1 : numbers[-1]]).strip()
    text = say("code.failed", "{cause}. The line is: {line}", cause=cause.rstrip("."), line=line)
    return Problem(text, Location(line=numbers[-1]))
