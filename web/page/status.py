"""The line under Run, which says how far the input has got."""

from __future__ import annotations

from typing import Any

import picc_core as picc
from page import problems
from page.session import Session
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.questions import Question
from picc_core.report import summary


def status(session: Session) -> dict[str, Any]:
    """The words "constrained efficient" appear only once that is verified for this input."""
    try:
        market = session.market
        result = session.result if session.has("result") else None
    except picc.MarketError as error:
        first, *others = error.problems
        if all(isinstance(each, Question) for each in error.problems):
            text = say_counted(
                "status.questions",
                "{count} question to answer first.",
                "{count} questions to answer first.",
                len(error.problems),
            )
            return {"status": str(text), "state": "idle", "marks": []}
        marks = [
            {"line": line, "text": p.message}
            for p in error.problems
            if (line := problems.editor_line(p)) and not isinstance(p, Question)
        ]
        return {"status": str(_not_solved(first, len(others))), "state": "error", "marks": marks}
    if result is None:
        students, schools = size_of(market)
        text = say(
            "status.read",
            "Read {students} and {schools}. Press Run to solve.",
            students=students,
            schools=schools,
        )
        return {"status": str(text), "state": "read", "marks": []}
    if not result.constrained_efficient:
        words = (
            summary.finding(result.verification)
            if result.has_matching
            else summary.headline(result)
        )
        return {"status": str(words), "state": "idle", "marks": []}
    return {"status": str(_verified(result)), "state": "verified", "marks": []}


def size_of(market: picc.Market) -> tuple[Message, Message]:
    return (
        say_counted("page.students", "{count} student", "{count} students", len(market.students)),
        say_counted("page.schools", "{count} school", "{count} schools", len(market.schools)),
    )


def _not_solved(first: Problem, others: int) -> Message:
    more = say_counted(
        "status.more", "(And {count} more problem.)", "(And {count} more problems.)", others
    )
    text = say("status.not-solved", "Not solved. {problem}", problem=first)
    return text.then(more if others else None)


def _verified(result: picc.Result) -> Message:
    conditions = {
        say("status.ties", "for the broken ties"): result.market.tie_seed is not None,
        say("status.open", "among the open schools"): result.closures,
        say("status.published", "with the published seats kept"): result.revision,
    }
    if holding := [clause for clause, applies in conditions.items() if applies]:
        return say(
            "status.verified-on-conditions",
            "The result is verified: stable and constrained efficient, {conditions:each}.",
            conditions=holding,
        )
    return say("status.verified", "The result is verified: stable and constrained efficient.")
