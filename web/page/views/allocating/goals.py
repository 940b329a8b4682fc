"""The two goals side by side, each with the figures of the allocation that it gives."""

from __future__ import annotations

from typing import NamedTuple

import picc_core as picc
from page import rounds
from page.controls import button
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import kinds
from page.views.allocating.kinds import Allocation, OneSeat, Tally
from page.views.allocating.rosters import meter
from picc_core.basics.messages import Message, say
from picc_core.mechanisms import effects
from picc_core.mechanisms.result import EFFICIENT, MOST_PLACED
from picc_core.report.markup import Content, Html, tag
from picc_core.wording import remedies as wording

_QUICK_TO_SOLVE, _QUICK_TO_SEARCH = 3_000, 800
"""Up to so many choices in all, another allocation is made unasked."""
COUNT = say("goal.count", "Work out the numbers")

_OTHER = "other goal"
_RANKS = {1: "first", 2: "second", 3: "third"}
_TITLES = {
    EFFICIENT: say("goal.lottery", "Follow the lottery"),
    MOST_PLACED: say("goal.most-placed", "Place as many as possible"),
}
_MEANINGS = {
    EFFICIENT: say(
        "goal.lottery-means",
        "Priorities and lottery numbers decide. Then seats are exchanged wherever nobody loses.",
    ),
    MOST_PLACED: say(
        "goal.most-placed-means",
        "Some may get a lower choice, so that others get a seat. Short lists have an advantage.",
    ),
}


class _Other(NamedTuple):
    """What is kept of the goal that is not chosen. Its allocation may be too large to keep."""

    tally: Tally | None
    remark: Message | None
    """How placing the most compares with the lottery, or why there are no figures."""


def reply(form: Form) -> Choose | None:
    return Choose(rounds.goal_choice(form["goal"])) if form.get("goal") in _TITLES else None


def is_quick(allocation: Allocation, goal: str, times: int = 1) -> bool:
    """Whether allocating again so many times keeps nobody waiting."""
    market = allocation.market
    choices = sum(
        len(market.sessions.get(s, [()])) for own in market.students.values() for s in own
    )
    return times * choices <= (_QUICK_TO_SEARCH if goal == MOST_PLACED else _QUICK_TO_SOLVE)


def title(allocation: Allocation) -> Message:
    return say("goal.chosen", "Goal: {goal}", goal=_TITLES[allocation.result.goal])


def render(session: Session, allocation: Allocation, form: Form) -> Html:
    chosen = allocation.result.goal
    unchosen = EFFICIENT if chosen == MOST_PLACED else MOST_PLACED
    other = None
    if allocation.has(_OTHER) or form.get("count") == unchosen or is_quick(allocation, unchosen):
        other = allocation.keep(_OTHER, lambda: _tried(session, allocation, unchosen))
    figures: dict[str, Content] = {chosen: _figures(allocation, allocation.tally)}
    if other is None:
        slow = say("goal.slow", "With so many students, this may take a while.")
        figures[unchosen] = [tag("p", button(COUNT, "count", unchosen)), tag("p", slow)]
    elif other.tally is None:
        figures[unchosen] = tag("p", other.remark)
    else:
        figures[unchosen] = _figures(allocation, other.tally)
        figures[MOST_PLACED] = [figures[MOST_PLACED], other.remark and tag("p", other.remark)]
    return tag(
        "div", (_card(goal, goal == chosen, figures[goal]) for goal in _TITLES), class_="goals"
    )


def _tried(session: Session, allocation: Allocation, goal: str) -> _Other:
    try:
        other = kinds.trying(session, {"goal": goal})
        if not (isinstance(allocation, OneSeat) and isinstance(other, OneSeat)):
            return _Other(other.tally, None)
        lottery, most = (allocation, other) if goal == MOST_PLACED else (other, allocation)
        effect = effects.compared(lottery.result, most.result).summary()
    except picc.MarketError as error:
        return _Other(None, wording.impossible(error.problems[0].message))
    return _Other(other.tally, say("goal.compared", "Compared with the lottery:").then(effect))


def _card(goal: str, is_chosen: bool, figures: Content) -> Html:
    return tag(
        "div",
        button(_TITLES[goal], "goal", goal, aria_pressed=str(is_chosen).lower(), class_="pick"),
        tag("p", _MEANINGS[goal], class_="aside"),
        figures,
        class_="goal chosen" if is_chosen else "goal",
        role="group",
        aria_label=_TITLES[goal],
    )


def _figures(allocation: Allocation, tally: Tally) -> Content:
    if isinstance(allocation, OneSeat):
        served = say("goal.placed", "Students with a seat")
        lacking = say("goal.unplaced", "No seat")
    else:
        served = say("goal.served", "Students with a full timetable")
        lacking = say("goal.gaps", "Gaps")
    bins: dict[str, tuple[Message, int]] = {
        name: (say("goal.rank", "{rank:ordinal} choice", rank=rank), tally.ranks[rank])
        for rank, name in _RANKS.items()
        if rank == 1 or tally.ranks[rank]
    }
    if others := sum(count for rank, count in tally.ranks.items() if rank not in _RANKS):
        bins["other"] = say("goal.other-seats", "Other"), others
    bins["lacking"] = lacking, tally.gaps
    share = say("goal.share", "{part} of {whole}", part=tally.served, whole=tally.students)
    legend = (
        tag("div", tag("dt", label), tag("dd", count), class_=name)
        for name, (label, count) in bins.items()
    )
    return [
        tag("p", tag("strong", share), " ", served, class_="served"),
        meter({name: count for name, (_, count) in bins.items()}),
        tag("dl", legend),
    ]
