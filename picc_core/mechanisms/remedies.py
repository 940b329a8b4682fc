"""What a coordinator could change to place more students, or to keep a school open."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from math import ceil
from typing import Any

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.market.model import Market, may_join
from picc_core.market.teams import Party, party_of
from picc_core.mechanisms.allocation import with_offers
from picc_core.mechanisms.effects import Effect, allocated_again, compared, kept_open
from picc_core.mechanisms.result import MOST_PLACED, Result
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import remedies as wording

KEEP_OPEN, MAY_CLOSE = "keep-open", "may-close"

_MOST_ENLARGED, _MOST_GROWTH = 3, 0.25
"""A few more chairs in a few rooms is what a coordinator can arrange."""


@dataclass(frozen=True)
class Remedy:
    """One change that could be made. Only ``effect`` tells whether it helps."""

    before: Result = field(repr=False, compare=False)
    kind: str
    text: Message
    edits: dict[str, Any] = field(default_factory=dict)
    """The arguments for ``edit``."""
    settings: dict[str, Any] = field(default_factory=dict)
    """The arguments for ``solve`` or ``revise`` that change."""

    def effect(self, progress: Progress = quietly) -> Effect:
        """Allocate again with this change. A ``MarketError`` says why that cannot be done."""
        if self.kind == "fill":
            return compared(self.before, with_offers(self.before))
        after = allocated_again(self.before, self.edits, self.settings, progress)
        return compared(self.before, after)

    def to_dict(self) -> dict[str, Any]:
        changes = {"edits": self.edits, "settings": self.settings}
        return {"kind": self.kind, "text": str(self.text), **changes}


def remedies(result: Result) -> list[Remedy]:
    """Changes that may place more students, and the choice to keep each school open.

    Finding them takes time linear in the lists. Each ``effect()`` takes as long as the result did.

    Parameters
    ----------
    result : Result
        Of ``solve`` or ``revise``.

    Examples
    --------
    >>> from picc_core import loads, solve
    >>> result = solve(loads("Students\\nAna: Clay\\nSchools\\nClay (3)\\n  minimum: 2"))
    >>> keep = remedies(result)[-1]
    >>> keep.text, keep.edits
    ('Keep Clay open', {'schools': {'Clay': {'keep_open': True}}})
    >>> keep.effect().placed, keep.effect().worse_off
    (1, ())
    """
    if not isinstance(result, Result):
        cause = say(
            "remedy.needs-result",
            "Expected a result of solve or revise, but found {found}.",
            found=shown(result),
        )
        raise MarketError(cause)
    result.require_unedited()
    return [*_to_place_more(result), *_on_closing(result)] if result.has_matching else []


def empty_seats(result: Result) -> int:
    """Those of the open schools that are neither held nor offered."""
    offered = Counter(result.offers.values())
    return sum(free - offered[school] for school, free in _free_seats(result).items())


def _free_seats(result: Result) -> dict[str, int]:
    sizes = Counter(result.matching.values())
    return {
        school: rule.capacity - sizes[school]
        for school, rule in result.stated_market.schools.items()
        if rule.capacity is not None and school not in result.closures
    }


def _on_closing(result: Result) -> Iterator[Remedy]:
    market = result.stated_market
    for school in result.closed:
        is_wanted = any(
            _can_go(market, party_of(market)[i], school) for i in market.applicants[school]
        )
        if is_wanted and market.schools[school].capacity != 0:
            edits = {"schools": {school: {"keep_open": True}}}
            yield Remedy(result, KEEP_OPEN, wording.keep_open(school), edits)
    for school in kept_open(result):
        yield Remedy(
            result, MAY_CLOSE, wording.let_close(school), {"schools": {school: {"keep_open": None}}}
        )


def _to_place_more(result: Result) -> Iterator[Remedy]:
    market = result.stated_market
    unplaced = [i for i, school in result.matching.items() if school is None]
    has_seats = all(isinstance(rule, PriorityRule) for rule in market.schools.values())
    if not has_seats or len(unplaced) <= len(result.offers):
        return
    parties = sorted(dict.fromkeys(party_of(market)[i] for i in unplaced), key=len)
    wanted, free = _wanted(market, parties), _free_seats(result)
    if result.goal != MOST_PLACED and wanted and (any(free.values()) or result.closed):
        text = wording.place_most(may_harm=not result.revision)
        yield Remedy(result, "goal", text, settings={"goal": MOST_PLACED})
    if not result.fill and _has_offer(market, parties, free):
        yield Remedy(result, "fill", wording.make_offers(), settings={"fill": True})
    if closed := [s for s in result.closed if s in wanted and market.schools[s].capacity]:
        edits = {"schools": {school: {"minimum": None} for school in closed}}
        yield Remedy(result, "minimum", wording.drop_minimums(closed), edits)
    if lacking := _lacking_in_groups(result, wanted, free):
        step = max(lacking.values())
        limits = {name: {"capacity": market.shared[name].capacity + step} for name in lacking}
        yield Remedy(result, "limit", wording.raise_limits(list(limits), step), {"shared": limits})
    if more := _more_seats(market, wanted, free):
        seats = {s: {"capacity": (market.schools[s].capacity or 0) + n} for s, n in more.items()}
        yield Remedy(result, "seats", wording.add_seats(more), {"schools": seats})


def _is_welcome(market: Market, party: Party, school: str) -> bool:
    rule = market.schools[school]
    return all(may_join(market, i, school) and rule.is_eligible(i) for i in party)


def _can_go(market: Market, party: Party, school: str) -> bool:
    return all(school in market.students[i] for i in party) and _is_welcome(market, party, school)


def _wanted(market: Market, parties: list[Party]) -> dict[str, list[Party]]:
    """For each school, those of the parties that list it and may go there, in the same order."""
    found: dict[str, list[Party]] = {}
    for party in parties:
        for school in market.students[party[0]]:
            if _can_go(market, party, school):
                found.setdefault(school, []).append(party)
    return found


def _has_offer(market: Market, parties: list[Party], free: dict[str, int]) -> bool:
    return any(
        len(party) <= seats
        and _is_welcome(market, party, school)
        and any(school not in market.students[i] for i in party)
        for school, seats in free.items()
        for party in (parties if seats else ())
    )


def _lacking_in_groups(
    result: Result, wanted: dict[str, list[Party]], free: dict[str, int]
) -> dict[str, int]:
    """By how much to raise each shared limit that keeps a party out of a school with room."""
    sizes, lacking = Counter(result.matching.values()), {}
    for name, (limit, schools) in result.stated_market.shared.items():
        room = limit - sum(sizes[school] for school in schools)
        fitting = [len(p) for s in schools for p in wanted.get(s, ()) if len(p) <= free.get(s, 0)]
        if too_large := [size for size in fitting if size > room]:
            lacking[name] = min(too_large) - room
    return lacking


def _more_seats(
    market: Market, wanted: dict[str, list[Party]], free: dict[str, int]
) -> dict[str, int]:
    """How many seats to add at each of the open schools that turn the most students away.

    A team needs seats for all its members. A party that one school makes room for is not counted
    again at the next.
    """
    turned_away = {
        school: [party for party in parties if len(party) > free[school]]
        for school, parties in wanted.items()
        if school in free and market.schools[school].capacity
    }
    by_demand = sorted(turned_away, key=lambda school: -sum(map(len, turned_away[school])))
    more: dict[str, int] = {}
    served: set[Party] = set()
    for school in by_demand[:_MOST_ENLARGED]:
        most = ceil((market.schools[school].capacity or 0) * _MOST_GROWTH)
        needed = -free[school]
        for party in turned_away[school]:
            if party not in served and (school not in more or needed + len(party) <= most):
                needed += len(party)
                more[school] = needed
                served.add(party)
    return more
