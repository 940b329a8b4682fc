"""Runs the user's code, and turns its rule into data."""

from __future__ import annotations

import traceback
from contextlib import redirect_stderr, redirect_stdout
from io import StringIO
from typing import Any

import picc_core as picc
from picc_core.basics.errors import Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say, verbatim
from picc_core.formats import notation
from picc_core.theory.tabulation import Tabulation

_FILE = "<laboratory>"
_MOST_PRINTED = 10_000


class Printed(StringIO):
    """The start of what the code prints. An endless loop must not fill the memory."""

    def write(self, text: str, /) -> int:
        super().write(text[: _MOST_PRINTED - self.tell()])
        return len(text)


def tabulate(code: str, printed: Printed) -> picc.Rule:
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
