"""A choice rule in its most general form: a membership oracle."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import combinations
from typing import Any, ClassVar, Literal

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.wording.faults import Fault

Students = frozenset[str]
Guarantee = Literal["construction", "vouched"]

MOST_ENUMERATED = 16
"""No rule walks through the subsets of more students than this."""
_UNCHOSEN = Fault("unchosen")


@dataclass(frozen=True)
class Objection:
    """Why a school would not keep its holders: one step that it strictly prefers.

    With neither ``admit`` nor ``drop``, the holders themselves are at fault, as ``fault`` says.
    """

    admit: str | None = None
    drop: str | None = None
    fault: Fault = _UNCHOSEN


@dataclass(frozen=True)
class Review:
    """What a PI and LAD school makes of its holders, given who is waiting.

    ``vacancy`` is a waiting student whom it could add. Each exchange pairs some holders with all
    the waiting students who could succeed any one of them.
    """

    objection: Objection | None = None
    vacancy: str | None = None
    exchanges: Sequence[tuple[Collection[str], Collection[str]]] = ()


class Rule(ABC):
    """A choice correspondence: from the students on offer, the sets that a school likes best.

    Callers use ``name``, ``capacity``, ``accepts`` and ``choices``. The methods from ``conflict``
    on are the *oracle interface*: all that the solver and the verifier ask of any rule. Each is
    answered here through ``accepts``, and a rule may override it with something faster. That
    interface, like the *seating interface* of ``SeatedRule``, may change between releases.
    """

    name: ClassVar[str]
    capacity: int | None

    @property
    def pi(self) -> Guarantee | None:
        """Why the rule is known to be path-independent, if it is known without a check."""
        return None

    @property
    def lad(self) -> Guarantee | None:
        """Why the rule is known to obey the law of aggregate demand."""
        return None

    @abstractmethod
    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        """Is ``chosen`` one of the best sets among ``offered``?"""

    def choices(self, offered: Iterable[str]) -> list[Students]:
        """All the best sets among ``offered``, smallest first. Exponential in general."""
        offered = frozenset(offered)
        return [chosen for chosen in subsets(offered) if self.accepts(chosen, offered)]

    def to_dict(self) -> dict[str, Any]:
        """The school's entry in ``picc-market/1``."""
        raise MarketError(
            say("rule.unsaveable", "A rule written in Python cannot be saved as text or JSON.")
        )

    def conflict(self, students: Iterable[str]) -> Message | None:
        """Why the rule is not defined on these students together, if it is not."""
        return None

    def relevant(self, students: Iterable[str]) -> list[str]:
        """Those of the students whose presence can make any difference."""
        return list(students)

    def is_eligible(self, student: str) -> bool:
        """False if the school cannot take the student, whoever else applies."""
        return bool(self.relevant([student]))

    def fills_seats(self, students: Iterable[str]) -> bool:
        """Whether the rule is acceptant on these students by construction."""
        return False

    def blockers(self, holders: Collection[str], waiting: Collection[str]) -> list[str]:
        """The waiting students each of whom would make the school change its choice."""
        held = frozenset(holders)
        return [i for i in waiting if not self.accepts(held, held | {i})]

    def review(self, holders: Collection[str], waiting: Collection[str]) -> Review:
        """For a PI and LAD rule, where single additions decide stability (``lm:interval``)."""
        held, queue = frozenset(holders), sorted(waiting)
        demand = held.union(queue)
        if not self.accepts(held, held):
            return Review(Objection())
        if blockers := self.blockers(held, queue):
            offered = held | {blockers[0]}
            rivals = [] if self.accepts(offered, offered) else self.rivals(held, blockers[0])
            return Review(Objection(blockers[0], min(rivals, default=None)))
        vacancy = next((i for i in queue if self.accepts(held | {i}, demand)), None)
        exchanges = [
            ([j], [i for i in queue if self.accepts(held - {j} | {i}, demand - {j})])
            for j in sorted(held)
        ]
        return Review(None, vacancy, exchanges)

    def rivals(self, holders: Collection[str], student: str) -> list[str]:
        """The holders whom the school is willing to give up for ``student``."""
        offered = frozenset(holders) | {student}
        return [j for j in holders if self.accepts(offered - {j}, offered)]


class ValuedRule(Rule):
    """A rule that maximizes a utility function."""

    @abstractmethod
    def value(self, students: Iterable[str]) -> int | Fraction | None:
        """The utility of a set: 0 when empty, ``None`` when infeasible."""

    def is_eligible(self, student: str) -> bool:
        return super().is_eligible(student) and not (self.pi and self.value([student]) is None)

    def choices(self, offered: Iterable[str]) -> list[Students]:
        values = {each: v for each in subsets(offered) if (v := self.value(each)) is not None}
        best = max(values.values())
        return [chosen for chosen, value in values.items() if value == best]


def subsets(students: Iterable[str]) -> Iterator[Students]:
    """Every subset, by size and then by name."""
    names = sorted(students)
    if len(names) > MOST_ENUMERATED:
        raise MarketError(
            say(
                "subsets.too-many",
                "This needs every subset of {students} students; the limit is {most}.",
                students=len(names),
                most=MOST_ENUMERATED,
            )
        )
    for size in range(len(names) + 1):
        yield from map(frozenset, combinations(names, size))


def in_order(family: Iterable[Students]) -> list[Students]:
    """Distinct sets, in the order of ``subsets``."""
    return sorted(set(family), key=lambda each: (len(each), sorted(each)))


def entry(rule: Rule, **fields: Any) -> dict[str, Any]:
    """A school's entry with its rule's name and capacity, leaving out the fields that are None."""
    every = {"rule": rule.name, "capacity": rule.capacity, **fields}
    return {key: value for key, value in every.items() if value is not None}
