"""Shows the reader's questions with their controls, and what is wrong with the input."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from page.choices import field
from page.controls import bar, button, entry, identity, labelled, select
from picc_core.basics.errors import Problem
from picc_core.basics.messages import say, say_counted
from picc_core.formats.questions import Blank, Question
from picc_core.mechanisms.default_goal import UNSTABLE_START
from picc_core.report.markup import Html, join, tag

CHOOSE = say("menu.choose", "choose…")
_ENCODINGS = {
    "": CHOOSE,
    "cp1252": say("encoding.cp1252", "Western European (Windows)"),
    "mac_roman": say("encoding.mac", "Western European (Mac)"),
    "cp850": say("encoding.cp850", "Western European (DOS)"),
    "cp1250": say("encoding.cp1250", "Central European"),
    "cp1251": say("encoding.cp1251", "Cyrillic"),
    "cp1253": say("encoding.cp1253", "Greek"),
    "cp1254": say("encoding.cp1254", "Turkish"),
    "cp1255": say("encoding.cp1255", "Hebrew"),
    "cp1256": say("encoding.cp1256", "Arabic"),
    "cp932": say("encoding.cp932", "Japanese"),
    "gbk": say("encoding.gbk", "Simplified Chinese"),
    "big5": say("encoding.big5", "Traditional Chinese"),
    "cp949": say("encoding.cp949", "Korean"),
}


def encoding_menu(current: str | None = None) -> Html:
    name = field("encoding")
    return labelled(say("encoding.label", "Character set"), name, select(name, _ENCODINGS, current))


def show(
    problems: Sequence[Problem], choices: Mapping[str, str] | None = None, skipped: int = 0
) -> Html:
    """One question and all the faults. ``choices`` fill in the blanks that are answered."""
    questions = [each for each in problems if isinstance(each, Question)]
    faults = [each for each in problems if not isinstance(each, Question)]
    return join(
        _question(questions, skipped % len(questions), choices or {}) if questions else None,
        _faults(faults) if faults else None,
    )


def _faults(faults: Sequence[Problem]) -> Html:
    fixes = {fault.fix for fault in faults}
    start_afresh = say("problem.start-afresh", "Set aside the allocation in the input")
    return tag(
        "div",
        tag("ul", (tag("li", _place(each), each.message) for each in dict.fromkeys(faults))),
        bar(button(start_afresh, field("ignore_matching"))) if UNSTABLE_START in fixes else None,
        bar(encoding_menu()) if "encoding" in fixes else None,
        class_="problems",
    )


def _question(questions: Sequence[Question], number: int, choices: Mapping[str, str]) -> Html:
    """The likeliest answer comes first. The next question's takes its place, and the focus."""
    question = questions[number]
    answers = [
        button(
            meaning,
            field(option, name),
            value,
            id=identity("answer", k),
            class_=None if k else "primary",
        )
        for k, (meaning, (option, name, value)) in enumerate(question.answers)
    ]
    left = say_counted(
        "question.left", "{count} question to go", "{count} questions to go", len(questions)
    )
    skip = button(
        say("question.skip", "Answer this later"), "skipped", number + 1, key="skip", class_="quiet"
    )
    if question.fix == "encoding":
        blanks = [encoding_menu()]
    else:
        blanks = [_blank(each, choices) for each in question.blanks]
    return tag(
        "div",
        tag("p", tag("strong", left), _place(question), class_="aside about"),
        tag("p", question.message, class_="asked", data_announce=True),
        bar(blanks) if blanks else None,
        tag("div", answers, class_="answers") if answers else None,
        skip if len(questions) > 1 else None,
        class_="question",
        role="group",
        aria_label=question.message,
    )


def _blank(blank: Blank, choices: Mapping[str, str]) -> Html:
    name = field(blank.option, blank.name)
    value = choices.get(name.removeprefix("set:"), "")
    if not blank.menu:
        return labelled(blank.label, name, entry(name, value, size=6, data_live="change"))
    # Only tables ask this, and Learn starts without their reader.
    from picc_core.formats.tables.market.scales import ZEROS

    best = say("question.best-rank", "1 (best)")
    words = {"1": best, "unacceptable": ZEROS["unacceptable"]}
    menu = {"": CHOOSE} | {each: words.get(each, each) for each in blank.menu}
    return labelled(blank.label, name, select(name, menu, value))


def _place(problem: Problem) -> Html | None:
    if not str(problem.place):
        return None
    place = say("problem.place", "{place}:", place=problem.place)
    if line := editor_line(problem):
        return join(tag("button", place, type="button", class_="quiet", data_line=line), " ")
    return join(tag("span", place), " ")


def editor_line(problem: Problem) -> int | None:
    """The line in the editor. Files are shown in a list, not there, and go by their names."""
    file = problem.place.file
    return problem.place.line if file is None or re.fullmatch(r"table \d+", file) else None
