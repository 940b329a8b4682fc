"""What the Board says about a school and about a student."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

from picc_core.basics.prose import counted, listed
from picc_core.market.model import Market
from picc_core.report.board.scene import Arrow
from picc_core.rules.base import Rule
from picc_core.rules.engine.priority import PriorityRule

_RESERVING = ("reserves", "min")
_LIMITS = {"quotas": "at most {}: {}", "max": "at most {} if it can: {}"}


def size(rule: Rule) -> str:
    return "" if rule.capacity is None else counted(rule.capacity, "seat")


def conditions(market: Market, school: str) -> Iterator[str]:
    """What there is to know beyond a school's seats, its reserves and its priorities."""
    rule = market.schools[school]
    if not isinstance(rule, PriorityRule):
        yield f"chooses by its {rule.name} rule"
    else:
        if rule.name == "edcr":
            yield "spreads its other seats evenly"
        for key, counts in rule.bounds().items():
            if key in _LIMITS:
                yield from (_LIMITS[key].format(most, kind) for kind, most in counts.items())
    if school in market.only:
        yield f"only for {listed(sorted(market.only[school]), 4, 'or') or 'nobody'}"
    if school in market.minimum and school not in market.keep_open:
        yield f"closes with fewer than {market.minimum[school]:,}"
    for name, (capacity, schools) in market.shared.items():
        if school in schools:
            others = listed((other for other in schools if other != school), 3)
            shares = f"shares {name}'s {counted(capacity, 'seat')}"
            yield f"{shares} with {others}" if others else shares


def reserves(rule: Rule) -> dict[str, int]:
    bounds = rule.bounds() if isinstance(rule, PriorityRule) else {}
    return {kind: n for key in _RESERVING for kind, n in bounds.get(key, {}).items() if n}


def priority_classes(market: Market, school: str) -> list[list[str]]:
    """The school's eligible applicants, class by class. Without priorities there are none."""
    rule, classes = market.schools[school], dict[int, list[str]]()
    if isinstance(rule, PriorityRule):
        for student in market.applicants[school]:
            if (tier := rule.priority.tier(student)) is not None:
                classes.setdefault(tier, []).append(student)
    return [classes[tier] for tier in sorted(classes)]


def tags(market: Market, student: str) -> str:
    """A student's types, what they were promised or rule out, and their team."""
    promises = [("guaranteed", market.guaranteed), ("fixed at", market.fixed)]
    promised = (f"{words} {places[student]}" for words, places in promises if student in places)
    never = (f"never {school}" for school in sorted(market.never.get(student, ())))
    teams = (f"team {name}" for name, members in market.teams.items() if student in members)
    return ", ".join([*sorted(market.types[student]), *promised, *never, *teams])


def read_out(student: str, school: str | None, arrows: Iterable[Arrow]) -> str:
    """A card for a screen reader, with where its arrows lead."""
    words = f"{student}, at {school}" if school else f"{student}, with no school"
    ends = [each.seat_of or each.school or "no school" for each in arrows if not each.have_moved]
    return f"{words}, points to {listed(ends)}" if ends else words
