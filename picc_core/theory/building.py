"""Builds choice tables from the small offers upwards, keeping those with the required properties.

Most properties compare an offer only with the offers of one student fewer. So each row can be
chosen knowing the rows below it, and a table that fails is given up at its first bad row.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from functools import cache, partial, reduce
from itertools import combinations, permutations
from operator import and_
from random import Random

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.rules.base import Rule
from picc_core.theory.axioms import irc_faults, sc1_faults, sc2_faults
from picc_core.theory.tabulation import Family, elements, named, sets_by_mask, submasks, table_of
from picc_core.theory.weights import WeightSearch, breaks_lad, breaks_pi

MOST_LISTED = 4
_DRAWS = 24

Rows = tuple[Family, ...]
"""The best sets of each offer, by mask."""


def pi_rules(students: Iterable[str]) -> Iterator[Rule]:
    """Every PI correspondence on these students, one by one, each as a ``table`` rule.

    Parameters
    ----------
    students : iterable of str
        Four at most.

    Notes
    -----
    There are 3, 18, 301 and 23,086 rules on one to four students. The last take a few seconds.

    Examples
    --------
    >>> [[sorted(each) for each in rule.choices("a")] for rule in pi_rules("a")]
    [[[]], [['a']], [[], ['a']]]
    """
    names = named(students)
    if len(names) > MOST_LISTED:
        raise MarketError(
            say(
                "listing.too-many",
                "PI rules can be listed for {most} students at most, not {found}.",
                most=MOST_LISTED,
                found=len(names),
            )
        )
    sets = sets_by_mask(names)
    return (table_of(sets, rows) for kind in pi_builder(len(names)).kinds() for rows in kind)


def pi_builder(size: int) -> Builder:
    return Builder(size, ["pi", "rationalizable", "g_matroid"])


class EffortError(Exception):
    """The builder has tried as many rows as it was allowed to."""


class Builder:
    """Tables on ``size`` students; acceptant ones, if ``seats`` is given.

    Of the ``required`` properties it ensures PI, LAD, SC1, SC2, IRC and g-matroids. It leaves out
    no table that has them all, so the caller need only test for the others.
    """

    def __init__(self, size: int, required: Collection[str], seats: int | None = None) -> None:
        self.size, self.required, self.seats = size, required, seats
        self.effort = float("inf")
        """How many more rows may be tried."""
        self._weights = WeightSearch(size)
        self._follows = cache(self._may_follow)

    def kinds(self, size: int | None = None) -> Iterator[list[Rows]]:
        """Every table, in lists of those that differ only by renaming. Few ties come first."""
        size = self.size if size is None else size
        if size == 0:
            yield [(frozenset([0]),)]
            return
        renamings = [_Renaming(order) for order in permutations(range(size))]
        seen: set[Rows] = set()
        for fewer, *_ in self.kinds(size - 1):
            for rows in self._completions(fewer, 1 << size):
                if rows not in seen:
                    kind = dict.fromkeys(each.table(rows) for each in renamings)
                    seen.update(kind)
                    yield list(kind)

    def walk(self, rng: Random) -> Iterator[Rows]:
        """Tables without end. Each step draws one row anew, and mends the rows above it."""
        offers = range(1 << self.size)
        rows = [frozenset([sum(1 << k for k in elements(x)[: self.seats])]) for x in offers]
        while True:
            trial, start = rows.copy(), rng.choice(offers[1:])
            for offered in (x for x in offers if x & start == start):
                fits = partial(self._fits, trial, offered)
                if offered == start or not fits(trial[offered]):
                    options = list(filter(fits, self._candidates(trial, offered, rng)))
                    if not options:
                        break
                    # Ties are the subject, and an even draw would soon lose most of them.
                    trial[offered] = rng.choices(options, list(map(len, options)))[0]
            else:
                rows = trial
            yield tuple(rows)

    def _completions(self, rows: Rows, length: int) -> Iterator[Rows]:
        if len(rows) == length:
            yield rows
            return
        for family in self._candidates(rows, len(rows)):
            self.effort -= 1
            if self.effort < 0:
                raise EffortError
            if self._fits(rows, len(rows), family):
                yield from self._completions((*rows, family), length)

    def _candidates(
        self, rows: Sequence[Family], offered: int, rng: Random | None = None
    ) -> Iterable[Family]:
        """Rows worth trying. With ``rng``, only a sample where they are many."""
        size = None if self.seats is None else min(self.seats, offered.bit_count())
        pool = [s for s in submasks(offered) if size is None or s.bit_count() == size]
        if "rationalizable" in self.required:
            return filter(frozenset(pool).issuperset, _unions(rows, offered))
        for name, faults in (("irc", irc_faults), ("sc1", sc1_faults)):
            for k in elements(offered) if name in self.required else ():
                barred = set(faults(frozenset(pool), rows[offered ^ 1 << k], 1 << k))
                pool = [each for each in pool if each not in barred]
        counts = range(1, len(pool) + 1)
        if rng and 1 << len(pool) > _DRAWS:
            drawn = rng.choices(counts, k=_DRAWS)
            return [frozenset(rng.sample(pool, count)) for count in drawn]
        return (frozenset(each) for count in counts for each in combinations(pool, count))

    def _fits(self, rows: Sequence[Family], offered: int, family: Family) -> bool:
        follows = self._follows
        return all(follows(family, rows[offered ^ 1 << k], 1 << k) for k in elements(offered))

    def _may_follow(self, large: Family, small: Family, removed: int) -> bool:
        step = large, small, removed
        fails: dict[str, Callable[[], object]] = {
            "rationalizable": lambda: {s for s in large if not s & removed} not in (set(), small),
            "irc": lambda: list(irc_faults(*step)),
            "sc1": lambda: list(sc1_faults(*step)),
            "sc2": lambda: list(sc2_faults(*step)),
            "g_matroid": lambda: not self._weights.is_g_matroid(large),
            "pi": lambda: self._weights.clash(breaks_pi, *step),
            "lad": lambda: self._weights.clash(breaks_lad, *step),
        }
        return not any(test() for name, test in fails.items() if name in self.required)


def _unions(rows: Sequence[Family], offered: int) -> list[Family]:
    """The rows that a rationalizable rule can have at this offer, given those below it.

    If some best set rejects k, the best sets without k are the row of the offer without k
    (``lm:restrict``). So a row is a union of rows just below it, with or without the whole offer.
    A union is valid if the students whose rows it ``used`` are all whom it may reject (``due``).
    """
    unions = [(frozenset[int](), 0, 0)]
    for k in elements(offered):
        row = rows[offered ^ 1 << k]
        rejects = offered & ~reduce(and_, row)
        unions += [(sets | row, used | 1 << k, due | rejects) for sets, used, due in unions]
    closed = [sets for sets, used, due in unions if used == due]
    return sorted([*closed[1:], *(sets | {offered} for sets in closed)], key=len)


class _Renaming(dict[Family, Family]):
    def __init__(self, order: Sequence[int]) -> None:
        self.images = [sum(1 << order[k] for k in elements(x)) for x in range(1 << len(order))]
        self.sources = sorted(range(len(self.images)), key=self.images.__getitem__)

    def table(self, rows: Rows) -> Rows:
        return tuple([self[rows[x]] for x in self.sources])

    def __missing__(self, family: Family) -> Family:
        self[family] = frozenset(self.images[each] for each in family)
        return self[family]
