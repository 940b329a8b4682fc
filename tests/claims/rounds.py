"""One round of an allocation, seen through the definitions. Nothing here imports picc_core.

A check of ``changes``, ``letters``, ``reasons``, ``summaries`` or ``waiting`` takes a message's
values and an ``About``.
"""

from dataclasses import dataclass, field
from functools import cached_property
from hashlib import sha256
from typing import NamedTuple

from tests.support.allocation import Allocation
from tests.support.brute import Brute


@dataclass
class Round:
    data: dict
    """The market, with the organisers' decisions in it."""
    seed: int
    lottery: str
    matching: dict
    offers: dict
    lists: dict
    by_default: dict
    """The matching of the default goal."""
    start: dict | None = None
    """Deferred acceptance, or the matching that was given."""
    is_drawn: bool = True
    """Whether the lottery broke the ties, and not a search or a given matching."""
    previous: "Round | None" = None
    cancelled: set = field(default_factory=set)
    swaps: list = field(default_factory=list)
    admitted: dict = field(default_factory=dict)
    judged: dict | None = None
    """The market that the verdicts speak of, where a note says that it is another."""
    warned: set = field(default_factory=set)
    """The schools at which the waiting list says that someone may be passed over."""

    @cached_property
    def market(self):
        return Allocation(self.data)

    @cached_property
    def as_listed(self):
        """With the lists as the students wrote them, which promises would cut short."""
        return Brute(self.data)

    @cached_property
    def seats(self):
        return {i: school or self.offers.get(i) for i, school in self.matching.items()}

    @cached_property
    def published(self):
        return self.previous.seats if self.previous else self.matching

    @cached_property
    def late(self):
        return self.matching.keys() - self.published.keys()

    @cached_property
    def withdrawn(self):
        return self.published.keys() - self.matching.keys()

    @cached_property
    def displaced(self):
        return {i for i in self.matching if self.published.get(i) in self.cancelled}

    @cached_property
    def stable_matchings(self):
        return self.market.stable_matchings()

    def standing(self, student, school):
        """Less is better. A seat that is not on the list is still better than none."""
        ties = self.as_listed.ties[student]
        last = len(ties) + (school is None)
        return next((k for k, tie in enumerate(ties) if school in tie), last)

    def gainers(self, old, new):
        both = old.keys() & new.keys() & self.matching.keys()
        return {i for i in both if self.standing(i, new[i]) < self.standing(i, old[i])}

    def spec(self, school):
        return self.data["schools"][school]

    def holders(self, school):
        return self.market.holders(self.matching, school)

    def tier(self, school, student):
        return self.market.tier(school, student)

    def is_promised(self, student, school):
        return self.market.promised.get(student) == school

    def is_eligible(self, student, school):
        return self.market.value(school, frozenset([student])) is not None

    def group(self, school):
        """The name and the schools of whatever chooses for a school."""
        shared = self.data.get("shared", {}).items()
        found = ((name, g["schools"]) for name, g in shared if school in g["schools"])
        return next(found, (school, [school]))

    def held_in_group(self, school):
        return frozenset((i, s) for i, s in self.matching.items() if s in self.group(school)[1])

    def worth(self, school, pairs):
        """How much the school, or its group, likes these seats. An empty tuple is infeasible."""
        name, schools = self.group(school)
        if name == school:
            value = self.market.value(school, frozenset(i for i, _ in pairs))
        else:
            group = tuple(schools), self.data["shared"][name]["capacity"]
            value = self.market.joint_value(group, frozenset(pairs))
        return () if value is None else value

    def adding(self, student, school):
        """What taking the student as well is worth: -1 for less than now, 0 or 1."""
        held = self.held_in_group(school)
        return _sign(self.worth(school, held | {(student, school)}), self.worth(school, held))

    def swapping(self, student, school):
        """For each holder in the group, the same for taking the student in their place."""
        held = self.held_in_group(school)
        now = self.worth(school, held)
        others = {pair: held - {pair} | {(student, school)} for pair in held}
        return {pair: _sign(self.worth(school, seats), now) for pair, seats in others.items()}

    def ticket(self, student, school):
        """As docs/mechanisms.md defines it. Less is luckier."""
        scope = [self.group(school)[0].lower()] if self.lottery == "per-school" else []
        return sha256(":".join([str(self.seed), *scope, student]).encode()).digest()

    def lost_the_draw(self, student, school):
        """Some of the student's class got in, and each of them drew a better ticket."""
        own = self.tier(school, student)
        peers = [i for i, s in self.held_in_group(school) if self.tier(s, i) == own]
        tickets = [self.ticket(i, school) for i in peers]
        return self.is_drawn and bool(peers) and max(tickets) < self.ticket(student, school)


def _sign(new, old):
    return (new > old) - (new < old)


class About(NamedTuple):
    round: Round
    student: str | None = None
    school: str | None = None
    before: dict | None = None
    """For a change, the seats before it, withdrawn students' included."""
    moves: tuple = ()
    outer: tuple = ()
    """The messages that this one is a value of, the outermost first."""
