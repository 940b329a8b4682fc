"""Shows the reader's questions with their controls, and what is wrong with the input."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from page.choices import field
from page.controls import bar, button, entry, labelled, select
from picc_core.basics.errors import Problem
from picc_core.formats.questions import Blank, Question
from picc_core.mechanisms.default_goal import UNSTABLE_START
from picc_core.report.markup import Content, Html, join, tag

_ENCODINGS = {
    "": "choose…",
    "cp1252": "Western European (Windows)",
    "mac_roman": "Western European (Mac)",
    "cp850": "Western European (DOS)",
    "cp1250": "Central European",
    "cp1251": "Cyrillic",
    "cp1253": "Greek",
    "cp1254": "Turkish",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "cp932": "Japanese",
    "gbk": "Simplified Chinese",
    "big5": "Traditional Chinese",
    "cp949": "Korean",
}


def encoding_menu(current: str | None = None) -> Html:
    return labelled("Encoding", field("encoding"), select(field("encoding"), _ENCODINGS, current))


_REMEDIES = {
    UNSTABLE_START: button("Start from deferred acceptance instead", field("ignore_matching")),
    "encoding": encoding_menu(),
}


def show(
    problems: Sequence[Problem], choices: Mapping[str, str] | None = None, seats: Html | None = None
) -> Html:
    """``choices`` fill in the blanks that are answered, and ``seats`` replaces that for seats."""
    controls = {"capacity": seats, "encoding": bar(encoding_menu())}
    questions = [
        _question(each, choices or {}, controls.get(each.fix or ""))
        for each in problems
        if isinstance(each, Question)
    ]
    faults = [each for each in problems if not isinstance(each, Question)]
    fixes = dict.fromkeys(fault.fix for fault in faults)
    remedies = [_REMEDIES[fix] for fix in fixes if fix in _REMEDIES]
    items = tag("ul", (tag("li", _placed(fault), fault.message) for fault in faults))
    box = tag("div", items, bar(remedies) if remedies else None, class_="problems")
    return join(questions, box if faults else None)


def _question(question: Question, choices: Mapping[str, str], instead: Html | None) -> Html:
    # Two questions may offer one answer, and ids must differ.
    answers = [
        button(meaning, field(option, name), value, key=(value, str(question)))
        for meaning, (option, name, value) in question.answers
    ]
    blanks = bar(_blank(each, choices) for each in question.blanks) if question.blanks else None
    return tag(
        "div",
        tag("p", tag("span", _placed(question), class_="aside"), question.message),
        instead or blanks,
        tag("div", answers, class_="answers") if answers else None,
        class_="question",
        role="group",
        aria_label=question.message,
    )


def _blank(blank: Blank, choices: Mapping[str, str]) -> Html:
    name = field(blank.option, blank.name)
    value = choices.get(name.removeprefix("set:"), "")
    if not blank.menu:
        return labelled(blank.label, name, entry(name, value, size=6, data_live="change"))
    menu = {"": "choose…"} | {each: "1 (best)" if each == "1" else each for each in blank.menu}
    return labelled(blank.label, name, select(name, menu, value))


def _placed(problem: Problem) -> Content:
    if not (place := str(problem.place)):
        return None
    line = editor_line(problem)
    link = tag("button", place, type="button", class_="quiet", data_line=line) if line else place
    return [link, ": "]


def editor_line(problem: Problem) -> int | None:
    """The line in the editor. Files are shown in a list, not there, and go by their names."""
    file = problem.place.file
    return problem.place.line if file is None or re.fullmatch(r"table \d+", file) else None
