"""Stability and efficiency straight from their definitions, for small markets and any rule."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass
from itertools import islice
from typing import Any

from picc_core.audit.grounds import grounds, obstacle
from picc_core.audit.minimums import among_open, closable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say, verbatim
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, Matching, preferred, rank, require_market, tie_around
from picc_core.market.reduction import (
    Chooser,
    choosers,
    closed_in,
    reduced,
    short_of_minimum,
)
from picc_core.market.scope import require_in_scope
from picc_core.rules.base import Students, subsets
from picc_core.rules.committee import Committee

MOST_CANDIDATES = 2_000_000
"""How many ways of placing the students a search may have to consider."""
MOST_BEYOND_EXCHANGES = 100_000
"""The same where exchanges have already been ruled out, and a search seldom finds more."""
MOST_IN_DEMAND = 12
"""How many holders and waiting students a school that is not PI may have."""
MOST_LISTED = 20_000


class TooLargeError(MarketError):
    """The definitions would take too long to apply."""

    @property
    def cause(self) -> Message:
        return verbatim(self.problems[0].message)


@dataclass(frozen=True)
class StableMatching:
    matching: Matching
    constrained_efficient: bool

    def to_dict(self) -> dict[str, Any]:
        return {
            "matching": dict(self.matching),
            "constrained_efficient": self.constrained_efficient,
        }


def stable_matchings(market: Market) -> list[StableMatching]:
    """Every stable matching of a small market, with the constrained efficient ones marked.

    Where schools may close, each matching is judged among the schools that it leaves open.
    The time is exponential.

    Parameters
    ----------
    market : Market
        With 2,000,000 ways of placing its students at most.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: N = S\\nBen: N\\nSchools\\nN (1)\\nS (1)")
    >>> [(each.matching["Ben"], each.constrained_efficient) for each in stable_matchings(market)]
    [(None, False), ('N', True)]
    """
    require_market(market)
    require_in_scope(market, say("title.listing", "The list of stable matchings"))
    reduction, students = reduced(market), sorted(market.students)
    found = list(islice(search(reduction, students, minimum=closable(market)), MOST_LISTED + 1))
    if len(found) > MOST_LISTED:
        raise TooLargeError(
            say(
                "too-large.listing",
                "There are more than {most} stable matchings.",
                most=MOST_LISTED,
            )
        )
    ranks = [tuple(rank(reduction, i, matching[i]) for i in students) for matching in found]
    distinct = list(dict.fromkeys(ranks))
    # at_least[k]: as bits, the outcomes that every student so far likes at least as much as k.
    at_least = [-1] * len(distinct)
    for own in zip(*distinct, strict=True):
        within = {r: sum(1 << k for k, each in enumerate(own) if each <= r) for r in set(own)}
        at_least = [mask & within[r] for mask, r in zip(at_least, own, strict=True)]
    is_best = {each: mask.bit_count() == 1 for each, mask in zip(distinct, at_least, strict=True)}
    return [
        StableMatching(matching, is_best[each] or _needs_other_schools(market, matching))
        for matching, each in zip(found, ranks, strict=True)
    ]


def _needs_other_schools(market: Market, matching: Matching) -> bool:
    """Whether every better stable matching needs other schools to be open than this one has."""
    if not closable(market):
        return False
    reduction = among_open(market, closed_in(market, matching))
    return dominating(reduction, matching, most=MOST_CANDIDATES) is None


def blocking_coalition(
    market: Market, chooser: Chooser, holders: Collection[str], waiting: Collection[str]
) -> Students | None:
    """A small set of waiting students beside whom the school would not keep its holders."""
    rule, held = chooser.rule, frozenset(holders)
    others = rule.relevant(waiting)
    in_demand = len(rule.relevant(held)) + len(others)
    is_pi = grounds(market)[chooser.schools[0]].pi
    # Under PI, and for each of a committee's panels, rejected students make no difference.
    if is_pi or isinstance(rule, Committee):
        if rule.accepts(held, held.union(others)):
            return None
        if is_pi or in_demand > MOST_IN_DEMAND:
            singles = [frozenset(), *(frozenset([student]) for student in sorted(others))]
            blocking = (each for each in singles if not rule.accepts(held, held | each))
            return next(blocking, frozenset(others))
    require_small(chooser.name, in_demand)
    return next((some for some in subsets(others) if not rule.accepts(held, held | some)), None)


def require_small(school: str, in_demand: int) -> None:
    if in_demand > MOST_IN_DEMAND:
        raise TooLargeError(
            say(
                "too-large.demand",
                "{students} students hold or want a seat at {school:quoted}, and the definitions"
                " can be applied to {most}.",
                students=in_demand,
                school=school,
                most=MOST_IN_DEMAND,
            )
        )


def dominating(
    market: Market, matching: Matching, order: Sequence[str] | None = None, most: int | None = None
) -> Matching | None:
    """A stable matching that is better for someone and worse for nobody, and breaks no minimum.

    With strict lists it is the best for the students of ``order``, and so constrained efficient.
    With ties no part of its moves would do alone, so nobody moves in vain.
    """
    most = most or (MOST_CANDIDATES if obstacle(market) else MOST_BEYOND_EXCHANGES)
    order = order or sorted(market.students)
    found = search(market, order, matching, staying=bool(market.tied), most=most)
    for other in found:
        moved = (i for i, school in other.items() if school != matching[i])
        has_gain = any(rank(market, i, other[i]) < rank(market, i, matching[i]) for i in moved)
        if has_gain and not short_of_minimum(market, other):
            return other
    return None


def search(
    market: Market,
    order: Sequence[str],
    floor: Matching | None = None,
    *,
    staying: bool = False,
    most: int = MOST_CANDIDATES,
    minimum: Mapping[str, int] | None = None,
) -> Iterator[Matching]:
    """The stable matchings of a reduced market that nobody likes less than ``floor``.

    They come in lexicographic order for the students of ``order``, each of whom tries their list
    from the top, or first of all their school in ``floor`` if they are ``staying``. A school in
    ``minimum`` reaches it, or else is empty and closed, so that nobody can object there.
    """
    options: dict[str, Sequence[str | None]] = {}
    candidates = 1
    for student in order:
        worst = None if floor is None else floor[student]
        own: list[str | None] = [*market.students[student][: tie_around(market, student, worst)[1]]]
        if worst is None and student not in market.promised:
            own.append(None)
        options[student] = sorted(own, key=lambda school: school != worst) if staying else own
        candidates *= len(own)
        if candidates > most:
            raise TooLargeError(
                say(
                    "too-large.search",
                    "The students can be placed in more than {most} ways, which is too many to"
                    " try.",
                    most=most,
                )
            )
    return _Search(market, options, minimum or {}).matchings()


class _Search:
    """Backtracking that tests each school as soon as its last candidate is placed."""

    def __init__(
        self, market: Market, options: dict[str, Sequence[str | None]], minimum: Mapping[str, int]
    ) -> None:
        self.market = market
        self.minimum = minimum
        self.open = [student for student, schools in options.items() if len(schools) > 1]
        self.options = [{s: preferred(market, i, s) for s in options[i]} for i in self.open]
        self.matching = {student: options[student][0] for student in market.students}
        self.settled = by_school({i: own[0] for i, own in options.items() if len(own) == 1})
        last = {s: k for k, schools in enumerate(self.options, 1) for s in schools}
        self.due: list[list[Chooser]] = [[] for _ in range(len(self.open) + 1)]
        for chooser in choosers(market):
            self.due[max(last.get(school, 0) for school in chooser.schools)].append(chooser)
        # Open students as bits: who holds each school, and who would rather be there.
        self.holding = dict.fromkeys(market.schools, 0)
        self.wanting = dict.fromkeys(market.schools, 0)
        self.verdicts: dict[tuple[object, ...], bool] = {}

    def matchings(self, depth: int = 0) -> Iterator[Matching]:
        # Each open student doubles the candidates at least, so the depth stays near twenty.
        if not all(map(self.is_content, self.due[depth])):
            return
        if depth == len(self.open):
            yield dict(self.matching)
            return
        for school, better in self.options[depth].items():
            if school is None or self.has_room(school):
                self.matching[self.open[depth]] = school
                self.toggle(1 << depth, school, better)
                yield from self.matchings(depth + 1)
                self.toggle(1 << depth, school, better)

    def has_room(self, school: str) -> bool:
        taken = len(self.settled.get(school, ())) + self.holding[school].bit_count()
        return taken != self.market.schools[school].capacity

    def toggle(self, bit: int, school: str | None, better: Sequence[str]) -> None:
        if school is not None:
            self.holding[school] ^= bit
        for each in better:
            self.wanting[each] ^= bit

    def is_content(self, chooser: Chooser) -> bool:
        schools = chooser.schools
        state = chooser, *[(self.holding[s], self.wanting[s]) for s in schools]
        if state not in self.verdicts:
            held = {s: self.settled.get(s, []) + self.named(self.holding[s]) for s in schools}
            running = [s for s in schools if held[s] or s not in self.minimum]
            waiting = {s: self.named(self.wanting[s]) for s in running}
            demand = chooser.applications(held), chooser.applications(waiting)
            self.verdicts[state] = (
                all(len(held[s]) >= self.minimum.get(s, 0) for s in running)
                and blocking_coalition(self.market, chooser, *demand) is None
            )
        return self.verdicts[state]

    def named(self, mask: int) -> list[str]:
        return [student for k, student in enumerate(self.open) if mask >> k & 1]
