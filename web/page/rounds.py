"""The published result, and what has been decided since, as the shell remembers them.

Links and drafts store these keys, so their meaning must not change. Those of 1.1.0 have only
``published``.
"""

from __future__ import annotations

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import replace

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.formats import json_format, saved_files
from picc_core.market.model import Market
from picc_core.mechanisms.publication import Decisions, Publication, Standing
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.second_round.decisions import applied
from picc_core.saved import allocations
from picc_core.schedules.catalogue import Session

SEATS, TERMS, TIMETABLE = "published", "published-terms", "timetable"
CANCEL, SWAP, ADMIT = "cancel", "swap", "admit"
_PREFIX = "decided:"
_LARGEST_SEED = 2**53 - 1
"""The largest whole number that the page's field holds exactly."""


def key(kind: str, name: str) -> str:
    """Each decision is a choice of its own, so that it can be undone alone."""
    return f"{_PREFIX}{kind}:{name}"


def decided(choices: Mapping[str, str], kind: str) -> dict[str, str]:
    start = key(kind, "")
    return {k.removeprefix(start): v for k, v in choices.items() if k.startswith(start) and v}


def decisions(choices: Mapping[str, str], party: Callable[[str], Sequence[str]]) -> Decisions:
    """``party`` gives a student with their team, which goes where they are put.

    For one who has left it gives nobody, so that no withdrawal is refused for an earlier decision.
    """
    return Decisions(
        tuple(sorted(decided(choices, CANCEL))),
        tuple(pair for pair in decided(choices, SWAP).items() if all(map(party, pair))),
        {member: s for i, s in decided(choices, ADMIT).items() for member in party(i)},
    )


def called_off(market: Market, names: Collection[str]) -> Market:
    """The market without these schools or sessions, which were cancelled before publication."""
    if not names:
        return market
    left = {
        school: tuple(times for times in sessions if str(Session(school, times)) not in names)
        for school, sessions in market.sessions.items()
    }
    sessions = {school: left[school] or market.sessions[school] for school in left}
    schools = market.cancelled | {s for s in market.schools if s in names or left.get(s) == ()}
    market = replace(market, sessions=sessions, cancelled=schools)
    return applied(market, Standing(cancelled=tuple(schools)))


def publication(seats_text: str, terms_text: str | None) -> Publication:
    seats = json_format.parse(seats_text, "The published result")
    terms = json_format.parse(terms_text, "The published result") if terms_text else None
    if not saved_files.is_matching(seats) or not (terms is None or saved_files.are_terms(terms)):
        raise MarketError(
            say(
                "page.published-damaged",
                "The published result is damaged. Give it again, under Changes.",
            )
        )
    return allocations.publication(seats, terms)


def choices_for(
    current: Mapping[str, str], published: Publication | None, asked: Decisions | None = None
) -> dict[str, str | None]:
    """The changes that put this round in place of the current one."""
    changes: dict[str, str | None] = {k: None for k in current if k.startswith(_PREFIX)}
    changes[TIMETABLE] = None
    changes[SEATS] = _as_text(dict(published.seats)) if published else None
    changes[TERMS] = _as_text(published.terms()) if published else None
    if asked:
        changes |= {key(CANCEL, school): "1" for school in asked.cancelled}
        changes |= {key(SWAP, pair[0]): pair[-1] for pair in asked.swaps if pair}
        changes |= {key(ADMIT, student): school for student, school in asked.admitted.items()}
    return changes


def goal_choice(goal: str | None) -> dict[str, str | None]:
    return {"goal": None if goal == EFFICIENT else goal}


def held_seed(seed: int | None) -> int | None:
    return seed if seed is not None and abs(seed) <= _LARGEST_SEED else None


def _as_text(value: object) -> str:
    return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
