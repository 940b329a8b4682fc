"""Every mechanism on one market and one lottery, side by side."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from picc_core.audit.verification import Verification
from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say, verbatim
from picc_core.basics.version import VERSION
from picc_core.market.model import Market, Matching, demand, rank, rank_counts, require_market
from picc_core.market.reduction import reduced
from picc_core.market.scope import require_in_scope
from picc_core.mechanisms.catalogue import (
    MECHANISMS,
    START_UNUSED,
    Consent,
    Guarantees,
    run_with,
    undefined,
)
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.placing.goal import checked_goal
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.solver import solve
from picc_core.mechanisms.steps import Progress, quietly

OURS = "picc"
_OUR_TITLE = "Constrained efficient (picc)"
_OUR_GUARANTEES = Guarantees("yes", "among stable matchings", "no")


class Standing(NamedTuple):
    """How a group of students fares. The mean rank counts from 1, over those assigned."""

    students: int
    assigned: int
    mean_rank: float | None


@dataclass(frozen=True)
class Entry:
    """One mechanism's figures. Winners and losers are against deferred acceptance, if it ran."""

    title: str
    guarantees: Guarantees
    matching: Matching = field(repr=False)
    stable: bool | None
    overall: Standing
    by_type: Mapping[str, Standing]
    ranks: tuple[int, ...]
    """How many students get their first choice, their second, and so on."""
    winners: int | None
    losers: int | None
    violations: int
    """Pairs of a student and a school they prefer, which would change its choice to take them."""

    def to_dict(self) -> dict[str, Any]:
        return {
            **vars(self),
            "guarantees": self.guarantees._asdict(),
            "matching": dict(self.matching),
            "overall": self.overall._asdict(),
            "by_type": {kind: each._asdict() for kind, each in self.by_type.items()},
            "ranks": list(self.ranks),
        }


@dataclass(frozen=True)
class Comparison(Displayable):
    """``entries`` by mechanism, ours under ``picc``; ``skipped`` says why any did not run."""

    entries: Mapping[str, Entry]
    skipped: Mapping[str, str]
    seed: int
    lottery: str
    consent: tuple[str, ...] | None
    notes: tuple[Message, ...]

    def to_dict(self) -> dict[str, Any]:
        consent = None if self.consent is None else list(self.consent)
        return {
            "format": "picc-comparison/1",
            "version": VERSION,
            "seed": self.seed,
            "settings": {"lottery": self.lottery, "consent": consent},
            "entries": {name: entry.to_dict() for name, entry in self.entries.items()},
            "skipped": dict(self.skipped),
            "notes": list(self.notes),
        }


def compare(
    market: Market,
    seed: int = 0,
    *,
    lottery: str = "single",
    consent: Consent | None = None,
    goal: str = EFFICIENT,
    progress: Progress = quietly,
) -> Comparison:
    """Run our solver and every other mechanism that has a meaning under the market's rules.

    It takes about eight times as long as ``solve``.

    Parameters
    ----------
    market : Market
    seed, lottery, goal, progress
        As for ``solve``.
    consent : optional
        As for ``run``.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: N > S\\nBen: N\\nSchools\\nN (1): Ben\\nS (1)")
    >>> compare(market).entries["picc"].ranks
    (1, 1)
    """
    require_market(market)
    require_in_scope(market, say("method.comparison", "A comparison of mechanisms"))
    notes, goal = list[Message](), checked_goal(goal)
    if market.matching is not None:
        notes.append(START_UNUSED)
        market = replace(market, matching=None)
    lotteries, consenting = Lotteries(market, seed, lottery), None
    runs: dict[str, tuple[str, Guarantees, Matching, Verification]] = {}
    skipped = {}
    progress("Solving", 0)
    try:
        ours = solve(market, seed, lottery=lottery, goal=goal)
    except MarketError as error:
        skipped[OURS] = verbatim(error.problems[0].message)
    else:
        notes += ours.notes
        if ours.stable:
            title = _OUR_TITLE if goal == EFFICIENT else "Most placed (picc)"
            runs[OURS] = title, _OUR_GUARANTEES, ours.matching, ours.verification
    for done, (name, mechanism) in enumerate(MECHANISMS.items(), 1):
        progress(f"Running {mechanism.title}", done / (len(MECHANISMS) + 2))
        if cause := undefined(market, name):
            skipped[name] = cause
        else:
            outcome = run_with(market, name, lotteries, consent)
            consenting = outcome.consent if name == "eadam" else consenting
            runs[name] = (
                mechanism.title,
                mechanism.guarantees,
                outcome.matching,
                outcome.verification,
            )
            notes += outcome.notes
    progress("Counting", 0.9)
    base = _ranks(market, runs["da"][2]) if "da" in runs else None
    entries = {name: _entry(market, base, *run) for name, run in runs.items()}
    return Comparison(
        entries, skipped, lotteries.seed, lottery, consenting, tuple(dict.fromkeys(notes))
    )


def _ranks(market: Market, matching: Matching) -> dict[str, int]:
    return {student: rank(market, student, school) for student, school in matching.items()}


def _entry(
    market: Market,
    base: Mapping[str, int] | None,
    title: str,
    guarantees: Guarantees,
    matching: Matching,
    verification: Verification,
) -> Entry:
    ranks = _ranks(market, matching)
    members: Counter[str | None] = Counter()
    assigned: Counter[str | None] = Counter()
    total: Counter[str | None] = Counter()
    alike = Counter(
        (market.types[i], 0 if s is None else ranks[i] + 1) for i, s in matching.items()
    )
    for (types, position), count in alike.items():
        for group in (None, *types):
            members[group] += count
            if position:
                assigned[group] += count
                total[group] += count * position

    def standing(group: str | None) -> Standing:
        mean = total[group] / assigned[group] if assigned[group] else None
        return Standing(members[group], assigned[group], mean)

    return Entry(
        title,
        guarantees,
        matching,
        verification.stable,
        standing(None),
        {kind: standing(kind) for kind in sorted(filter(None, members))},
        tuple(rank_counts(market, matching)),
        None if base is None else sum(ranks[i] < base[i] for i in ranks),
        None if base is None else sum(ranks[i] > base[i] for i in ranks),
        0 if verification.stable else _violations(market, matching),
    )


def _violations(market: Market, matching: Matching) -> int:
    """Only the mechanisms that take no promises and no shared capacities can be unstable."""
    holders, waiting = demand(reduced(market), matching)
    return sum(len(rule.blockers(holders[s], waiting[s])) for s, rule in market.schools.items())
