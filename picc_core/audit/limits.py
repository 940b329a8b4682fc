"""The hard limits of a market as a tree: quotas lie in schools, and schools in groups."""

from __future__ import annotations

from collections.abc import Mapping
from itertools import pairwise

from picc_core.market.model import Market, per_market
from picc_core.rules.base import Rule
from picc_core.rules.feasible import FeasibleQuotas
from picc_core.rules.quotas import Quotas

Chain = tuple[int, ...]
"""The limits that one seat counts towards, innermost first."""


class Limits:
    """Limits are numbers. The outermost have ``outside`` as their parent, which is no limit."""

    def __init__(self, market: Market) -> None:
        self.capacities: list[int] = []
        self._types = market.types
        self._chains: dict[str, dict[frozenset[str], Chain]] = {}
        """For each school, the chain of a student with each set of types."""
        groups: dict[str, Chain] = {}
        for _, (capacity, schools) in sorted(market.shared.items()):
            groups |= dict.fromkeys(schools, (self._add(capacity),))
        self.at: dict[str, int] = {}
        """The limit that stands for each school's own capacity."""
        for school, rule in sorted(market.schools.items()):
            seats = len(market.students) if rule.capacity is None else rule.capacity
            self.at[school] = self._add(seats)
            kinds = {market.types[student] for student in market.applicants[school]}
            outer = (self.at[school], *groups.get(school, ()))
            self._chains[school] = self._nested(outer, _quotas(rule), kinds | {frozenset()})
        self.outside = len(self.capacities)
        self.parents = [self.outside] * self.outside
        for chains in self._chains.values():
            for chain in chains.values():
                for inner, around in pairwise(chain):
                    self.parents[inner] = around
        self.children: list[list[int]] = [[] for _ in range(self.outside + 1)]
        for limit, parent in enumerate(self.parents):
            self.children[parent].append(limit)

    def chain(self, student: str, school: str) -> Chain:
        """For a student who lists the school."""
        return self._chains[school][self._types[student]]

    def within(self, school: str) -> list[int]:
        """The limits of a school, or of its whole group, with the inner before the outer."""
        own = self.at[school]
        found = [own if self.parents[own] == self.outside else self.parents[own]]
        for limit in found:
            found += self.children[limit]
        return found[::-1]

    def _add(self, capacity: int) -> int:
        self.capacities.append(capacity)
        return len(self.capacities) - 1

    def _nested(
        self, outer: Chain, quotas: Mapping[str, int], kinds: set[frozenset[str]]
    ) -> dict[frozenset[str], Chain]:
        """Quotas nest, so of a student's two quotas the one with fewer kinds is the inner."""
        breadth = {group: sum(group in kind for kind in kinds) for group in sorted(quotas)}
        number = {
            group: self._add(quotas[group]) for group in sorted(breadth, key=breadth.__getitem__)
        }
        return {
            kind: (*(k for group, k in number.items() if group in kind), *outer) for kind in kinds
        }


def _quotas(rule: Rule) -> Mapping[str, int]:
    return rule.quotas if isinstance(rule, Quotas | FeasibleQuotas) else {}


@per_market
def limits_of(market: Market) -> Limits:
    """Of a reduced market."""
    return Limits(market)
