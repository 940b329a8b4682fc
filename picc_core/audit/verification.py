"""Is a matching stable, maximal and constrained efficient?

It starts again from the matching alone, and takes nothing that the solver has worked out.
"""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import Any

from picc_core.audit import teams, witnesses
from picc_core.audit.definitions import TooLargeError, blocking_coalition
from picc_core.audit.efficiency import Finding, decide
from picc_core.audit.grounds import grounds, method_note, obstacle
from picc_core.audit.minimums import among_open, floors, kept_open_notes
from picc_core.basics.bulk import paused_collector
from picc_core.basics.display import Displayable
from picc_core.basics.messages import Message, say, verbatim
from picc_core.basics.witness import Witness
from picc_core.market.constraints import Shared
from picc_core.market.model import Market, Matching, checked_matching, demand
from picc_core.market.reduction import (
    Chooser,
    choosers,
    closed_in,
    short_of_minimum,
    unkept_promises,
)
from picc_core.market.teams import team_of
from picc_core.rules.base import Objection, Review
from picc_core.rules.committee import Committee
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import teams as team_wording

_Demands = dict[Chooser, tuple[list[str], list[str]]]
"""The applications that each chooser holds, and those that wait for it."""


@dataclass(frozen=True)
class Verification(Displayable):
    """Four verdicts. ``None`` means not decided, and ``reason`` then says why."""

    stable: bool | None
    maximal: bool | None
    constrained_efficient: bool | None
    witness: Witness | None
    reason: str | None
    grounds: Mapping[str, str]
    """Why each school is PI and LAD: ``construction``, ``checked``, ``vouched``, or ``none``."""
    notes: tuple[Message, ...]
    exchange_free: bool | None = None
    """It is stable, and no one chain or cycle improves it."""
    has_teams: bool = False

    @property
    def method(self) -> str:
        """``theorem`` if every school is PI and LAD and there are no teams."""
        return "definitions" if self.has_teams or "none" in self.grounds.values() else "theorem"

    @property
    def cause(self) -> Message | None:
        """What the witness says, or else why something is not decided."""
        text = self.witness.text if self.witness else self.reason
        return verbatim(text) if text else None

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-verification/1",
            "stable": self.stable,
            "maximal": self.maximal,
            "exchange_free": self.exchange_free,
            "constrained_efficient": self.constrained_efficient,
            "witness": self.witness and self.witness.to_dict(),
            "reason": self.reason,
            "method": self.method,
            "grounds": dict(self.grounds),
            "notes": list(self.notes),
        }


def verify(market: Market, matching: Matching | None = None) -> Verification:
    """Judge a matching, by default the market's own. Students it omits are unassigned.

    Where every school is PI and LAD this takes near-linear time. It then decides everything if
    the lists are strict (``thm:main``) or the schools responsive. With ties under other rules,
    ``constrained_efficient`` may be left open.

    Parameters
    ----------
    market : Market
    matching : mapping, optional
        Each student's school, or ``None``.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: North\\nSchools\\nNorth (1)")
    >>> print(verify(market, {}).witness)
    Ana prefers North to having no school, and North would rather admit Ana than not.
    """
    return judge(market, checked_matching(market, matching))


@paused_collector()
def judge(market: Market, matching: Matching) -> Verification:
    """``verify`` for a matching that names every student, and only the market's schools."""
    found = _judged(market, matching)
    return replace(found, notes=(*found.notes, *kept_open_notes(market, matching)))


def _judged(market: Market, matching: Matching) -> Verification:
    reduction = among_open(market, closed_in(market, matching))
    for student in unkept_promises(market, matching):
        return unstable(reduction, witnesses.promise(market, student, matching[student]))
    for school, size in short_of_minimum(market, matching).items():
        return unstable(reduction, witnesses.minimum(school, size, market.minimum[school]))
    if team_of(market):
        return _verdict(reduction, *teams.findings(market, matching))
    return judge_reduced(reduction, matching)


def judge_reduced(market: Market, matching: Matching) -> Verification:
    if unlisted := _unlisted_seats(market, matching):
        return unstable(market, witnesses.unacceptable(market, *min(unlisted)))
    judgement = _by_definitions if obstacle(market) else _by_reviews
    return judgement(market, matching, _demands(market, matching))


def is_stable(market: Market, matching: Matching) -> bool:
    """Whether a matching of a reduced market is stable. May raise ``TooLargeError``."""
    is_kept = not _unlisted_seats(market, matching) and all(matching[i] for i in market.promised)
    return is_kept and all(
        blocking_coalition(market, chooser, *each) is None
        for chooser, each in _demands(market, matching).items()
    )


def _unlisted_seats(market: Market, matching: Matching) -> list[tuple[str, str]]:
    return [
        (student, school)
        for student, prefs in market.students.items()
        if (school := matching[student]) is not None and school not in prefs
    ]


def _demands(market: Market, matching: Matching) -> _Demands:
    holders, waiting = demand(market, matching)
    return {c: (c.applications(holders), c.applications(waiting)) for c in choosers(market)}


def unstable(market: Market, witness: Witness | None, reason: str | None = None) -> Verification:
    return _verdict(market, False, False, Finding(False, False, witness, reason))


def _verdict(
    market: Market, stable: bool | None, maximal: bool | None, found: Finding
) -> Verification:
    method = team_wording.method() if team_of(market) else method_note(market)
    notes = [*market.notes, method, *filter(None, [found.basis]), *caveats(market)]
    return Verification(
        stable,
        maximal,
        found.efficient,
        found.witness,
        found.reason,
        {school: ground.source for school, ground in grounds(market).items()},
        tuple(notes),
        found.exchange_free,
        bool(team_of(market)),
    )


def own_failure(verification: Verification) -> AssertionError:
    """For an answer of the solver that the verifier rejects, which is a bug."""
    return AssertionError(
        f"picc's answer failed its own verification. Please report this. {verification.cause}"
    )


def caveats(market: Market) -> Iterator[Message]:
    if market.tie_seed is not None:
        yield say(
            "verdicts.broken-ties",
            "Ties in students' own lists were broken by lottery (seed {seed:digits})."
            " The verdicts hold for the broken ties. Using the ties instead may do better.",
            seed=market.tie_seed,
        )
    uneven = [name for name, group in sorted(market.shared.items()) if _is_uneven(market, group)]
    if uneven:
        yield say(
            "verdicts.uneven-group",
            "The schools of {groups:and} have different priorities. For the seats that they"
            " share, classes are compared by their number: a first class beats any second class.",
            groups=uneven,
        )


def _is_uneven(market: Market, group: Shared) -> bool:
    rules = [market.schools[school] for school in group.schools]
    priorities = [rule.priority for rule in rules if isinstance(rule, PriorityRule)]
    return any(priority != priorities[0] for priority in priorities[1:])


def _by_reviews(market: Market, matching: Matching, demands: _Demands) -> Verification:
    """The verdicts where every school is PI and LAD, so that the main theorem applies."""
    reviews: dict[Chooser, Review] = {}
    for chooser, (holders, waiting) in demands.items():
        review = reviews[chooser] = chooser.rule.review(holders, waiting)
        if review.objection:
            return unstable(market, witnesses.blocking(chooser, review.objection, matching))
    for chooser, review in reviews.items():
        if review.vacancy is not None and floors(market):  # the chain may end at a minimum
            return _verdict(market, True, False, decide(market, matching))
        if review.vacancy is not None:
            student, school = chooser.split(review.vacancy)
            witness = witnesses.vacancy(school, student, matching)
            return _verdict(market, True, False, Finding(False, False, witness))
    cycle = [] if market.tied else _improvement_cycle(reviews)
    found = Finding(True, True)
    if market.tied or (cycle and market.shared):  # in a group, a cycle does not say who goes where
        found = decide(market, matching)
    elif cycle:
        found = Finding(False, False, witnesses.cycle(cycle, matching))
    return _verdict(market, True, True, found)


def _improvement_cycle(reviews: Mapping[Chooser, Review]) -> list[str]:
    """A PSIC that is safe to apply, if there is any PSIC. Holders who are alike form one node."""
    exchanges = [
        (chooser.students(holders), chooser.students(successors))
        for chooser, review in reviews.items()
        for holders, successors in review.exchanges
        if successors
    ]
    node_of: dict[str, int] = {}
    for node, (holders, _) in enumerate(exchanges):
        node_of.update(dict.fromkeys(holders, node))
    # Peel off the nodes all of whose successors sit in nodes already peeled off.
    dependants: list[list[int]] = [[] for _ in exchanges]
    sources = []
    for node, (_, successors) in enumerate(exchanges):
        seats = {node_of[student] for student in node_of.keys() & successors}
        sources.append(len(seats))
        for seat in seats:
            dependants[seat].append(node)
    peeled = [node for node, count in enumerate(sources) if not count]
    for seat in peeled:
        for node in dependants[seat]:
            sources[node] -= 1
            if not sources[node]:
                peeled.append(node)
    movable = {student for student, node in node_of.items() if sources[node]}
    if not movable:
        return []
    # Always taking the first successor in one fixed order rules out a harmful shortcut.
    visited: dict[str, int] = {}
    student = min(movable)
    while student not in visited:
        visited[student] = len(visited)
        student = min(movable.intersection(exchanges[node_of[student]][1]))
    cycle = list(visited)[visited[student] :][::-1]
    first = cycle.index(min(cycle))
    return cycle[first:] + cycle[:first]


def _by_definitions(market: Market, matching: Matching, demands: _Demands) -> Verification:
    """The verdicts where some school is not known to be PI and LAD."""
    undecided = None
    for chooser, (holders, waiting) in demands.items():
        try:
            students = blocking_coalition(market, chooser, holders, waiting)
        except TooLargeError as error:
            undecided = undecided or verbatim(obstacle(market) or "").then(error.cause)
            continue
        if students is not None and chooser.is_group:
            objection = chooser.rule.review(holders, waiting).objection or Objection()
            return unstable(market, witnesses.blocking(chooser, objection, matching))
        if students is not None:
            return unstable(market, witnesses.coalition(chooser, students, matching))
    if undecided:
        return _verdict(market, None, None, Finding(None, None, reason=undecided))
    maximal = all(_is_maximal(market, chooser, *demands[chooser]) for chooser in demands)
    return _verdict(market, True, maximal, decide(market, matching))


def _is_maximal(market: Market, chooser: Chooser, holders: list[str], waiting: list[str]) -> bool:
    rule, offered = chooser.rule, holders + waiting
    if isinstance(rule, Committee):  # all of its choices have one size
        return True
    if grounds(market)[chooser.schools[0]].pi:  # prop:gmatroid_nonmaximal
        return not any(rule.accepts([*holders, student], offered) for student in waiting)
    return max(map(len, rule.choices(rule.relevant(offered)))) == len(holders)
