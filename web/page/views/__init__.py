"""The views behind each door, in the order of their tabs. ``page.replies`` says what a view is.

A view's module is imported when the view is first shown, so nobody waits for another door's code.
"""

from __future__ import annotations

from collections.abc import Callable
from importlib import import_module
from typing import NamedTuple

from page.replies import Form, Reply
from page.session import Session
from picc_core.basics.messages import say

LEARN, ALLOCATE, STUDY = "learn", "allocate", "study"

Render = Callable[[Session, Form], Reply]


class View(NamedTuple):
    door: str
    tab: str
    module: str
    """Within this package."""
    manual: str
    """The page of ``docs/`` that explains it."""
    function: str = "render"
    needs_market: bool = True
    is_trial: bool = False
    """Its Board shows a matching to work on, about which the status must not seem to speak."""
    shows_result: bool = False
    """A step that refuses a change under which there would be no result to show."""

    @property
    def render(self) -> Render:
        render: Render = getattr(import_module(f"{__name__}.{self.module}"), self.function)
        return render


VIEWS = {
    "result": View(LEARN, "Result", "steps", "tutorial", function="with_result"),
    "steps": View(LEARN, "Steps", "steps", "tutorial"),
    "exchanges": View(LEARN, "Exchanges", "exchanges", "teaching", is_trial=True),
    "own": View(LEARN, "Try your own", "own", "teaching", is_trial=True),
    "exercises": View(LEARN, "Exercises", "exercises", "teaching", is_trial=True),
    "open": View(
        ALLOCATE,
        say("step.open", "Open"),
        "allocating.opening",
        "opening",
        needs_market=False,
    ),
    "input": View(ALLOCATE, say("step.check", "Check"), "allocating.checking", "opening"),
    "seats": View(ALLOCATE, say("step.seats", "Seats and rules"), "allocating.seats", "opening"),
    "allocation": View(
        ALLOCATE,
        say("step.result", "Result"),
        "allocating.result",
        "allocating",
        shows_result=True,
    ),
    "send": View(
        ALLOCATE, say("step.send", "Send"), "allocating.send", "sending", shows_result=True
    ),
    "changes": View(
        ALLOCATE,
        say("step.changes", "Changes"),
        "allocating.changes",
        "second-round",
        shows_result=True,
    ),
    "compare": View(STUDY, "Compare", "compare", "mechanisms"),
    "lotteries": View(STUDY, "Lotteries", "simulation", "mechanisms"),
    "laboratory": View(STUDY, "Laboratory", "laboratory", "conjectures"),
    "counterexample": View(
        STUDY, "Counterexample", "counterexample", "conjectures", needs_market=False
    ),
    "generate": View(STUDY, "Generate", "generate", "mechanisms", needs_market=False),
}
