"""The waiting lists that are sent out, and what can pass someone over on them."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picc_core.basics.messages import Message
from picc_core.market.reduction import chooser_at
from picc_core.market.teams import team_of
from picc_core.mechanisms.result import EFFICIENT, Result
from picc_core.rules.responsive import Responsive
from picc_core.wording import teams
from picc_core.wording import waiting as wording

Caveat = Callable[[Sequence[str]], Message]
"""Says of some schools that someone may be passed over there."""


def open_waiting_lists(result: Result) -> dict[str, list[str]]:
    """Those that have anyone on them. Nobody waits for a school that has closed."""
    lists = result.waiting_lists.items()
    return {school: each for school, each in lists if each and school not in result.closures}


def caveats(result: Result) -> dict[str, list[Caveat]]:
    """For each open waiting list, what may send a free seat past its first student."""
    market = result.stated_market
    found: dict[str, list[Caveat]] = {}
    has_minimums = bool(market.minimum.keys() - market.keep_open)
    for school, waiting in open_waiting_lists(result).items():
        applies = {
            wording.rule_may_pass_over: not isinstance(market.schools[school], Responsive),
            wording.group_may_pass_over: chooser_at(market)[school].is_group,
            wording.goal_may_pass_over: result.goal != EFFICIENT,
            wording.minimum_may_pass_over: has_minimums,
            teams.may_pass_over: not team_of(market).keys().isdisjoint(waiting),
        }
        found[school] = [caveat for caveat, holds in applies.items() if holds]
    return found


def caveats_at(result: Result) -> dict[str, list[Message]]:
    return {school: [c([school]) for c in each] for school, each in caveats(result).items()}
