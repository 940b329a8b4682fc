"""Weak priorities, and the rules that use them."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import repeat
from typing import Any

from picc_core.basics.bulk import gather
from picc_core.basics.checking import as_tie, given_twice
from picc_core.basics.errors import Path
from picc_core.basics.lottery import Lottery, Types
from picc_core.basics.messages import say
from picc_core.rules.base import entry
from picc_core.rules.engine.seated import Costs, SeatedRule
from picc_core.rules.spec import Spec

KEYS = ("priority", "unlisted")


@dataclass(frozen=True)
class Priority:
    """Tiers count from 0, the best. Unlisted students are in tier ``last``, or are rejected."""

    tiers: Mapping[str, int] = field(default_factory=dict)
    last: int = 0
    rejects_unlisted: bool = False

    def tier(self, student: str) -> int | None:
        return self.tiers.get(student, None if self.rejects_unlisted else self.last)

    def acceptable(self, students: Collection[str]) -> tuple[Collection[str], Sequence[int]]:
        """The acceptable students, and the tier of each."""
        try:
            return students, gather(self.tiers, students)
        except KeyError:
            if self.rejects_unlisted:
                students = [i for i in students if i in self.tiers]
            return students, list(map(self.tiers.get, students, repeat(self.last)))

    def costs(self, students: Collection[str]) -> Costs:
        return dict(zip(*self.acceptable(students), strict=True))

    def screen(self, applicants: list[str], lottery: Lottery) -> tuple[list[int], list[str]]:
        """The keys of the acceptable applicants, best first, and the other applicants."""
        students, tiers = self.acceptable(applicants)
        refused = [] if students is applicants else [i for i in applicants if i not in self.tiers]
        return lottery.keys(students, tiers), refused

    def classes(self) -> list[list[str]]:
        """The listed students, tier by tier."""
        classes: list[list[str]] = [[] for _ in range(self.last)]
        for student, tier in self.tiers.items():
            classes[tier].append(student)
        return classes

    @classmethod
    def read(cls, spec: Spec) -> Priority:
        raw = spec.reader.sequence(spec.raw.get("priority", ()), spec.path("priority"))
        tiers = _clean_tiers(raw, spec.roster.students.names)
        if tiers is None:
            tiers = _mended_tiers(spec)
        return cls(tiers, next(reversed(tiers.values()), -1) + 1, spec.rejects_unlisted())


@dataclass(frozen=True)
class PriorityRule(SeatedRule):
    """One of the paper's applications: a capacity, a weak priority, and perhaps types."""

    capacity: int
    priority: Priority
    types: Types = field(compare=False, repr=False)

    def bounds(self) -> dict[str, Mapping[str, int]]:
        """The rule's counts by type, under their keys in ``picc-market/1``."""
        return {}

    @cached_property
    def span(self) -> int:
        return 16 * (self.priority.last + 1) * (self.capacity + 1)

    def cost(self, student: str) -> int | None:
        return self.priority.tier(student)

    def is_eligible(self, student: str) -> bool:
        return self.priority.tier(student) is not None

    def fills_seats(self, students: Iterable[str]) -> bool:
        return not self.bounds().get("quotas") and None not in map(self.priority.tier, students)

    def to_dict(self) -> dict[str, Any]:
        priority = [tie if len(tie) > 1 else tie[0] for tie in self.priority.classes()]
        return entry(
            self,
            priority=priority or None,
            unlisted="reject" if self.priority.rejects_unlisted else None,
            **{key: dict(counts) for key, counts in self.bounds().items()},
        )


def read_common(spec: Spec, *keys: str) -> tuple[int, Priority, Types]:
    """The fields that every ``PriorityRule`` has, where ``keys`` are the rule's own."""
    spec.keys(["capacity"], [*KEYS, *keys])
    return spec.capacity or 0, Priority.read(spec), spec.roster.types


def _clean_tiers(raw: Sequence[Any], names: Mapping[str, str]) -> dict[str, int] | None:
    """The tiers of a faultless list, at nearly the speed of C; ``None`` for any other list."""
    tiers: dict[str, int] = {}
    total = 0
    try:
        for tier, tie in enumerate(raw):
            if type(tie) is list and tie:
                tiers.update(zip(gather(names, tie), repeat(tier)))
                total += len(tie)
            else:
                tiers[names[tie]] = tier
                total += 1
    except (KeyError, TypeError):
        return None
    return tiers if len(tiers) == total else None


def _mended_tiers(spec: Spec) -> dict[str, int]:
    tiers: dict[str, int] = {}
    strangers: dict[str, Path] = {}
    tier = 0
    for tie, path in spec.items("priority"):
        before = len(tiers)
        for each in as_tie(tie):
            given = spec.reader.name(each, path)
            if given is None:
                continue
            student = spec.roster.students.find(given)
            if student is None:
                strangers[given] = path
            elif student in tiers:
                spec.reader.fail(path, given_twice(student))
            else:
                tiers[student] = tier
        tier += len(tiers) > before
    if strangers and not tiers and spec.applicants:
        name = min(strangers)
        cause = say(
            "priority.no-students",
            "it names none of the students: {cause}",
            cause=spec.roster.students.unknown(name),
        )
        spec.reader.fail(strangers[name], cause)
    elif strangers:
        _report_strangers(spec, strangers, set(spec.applicants).difference(tiers))
    return tiers


def _report_strangers(spec: Spec, strangers: dict[str, Path], unranked: set[str]) -> None:
    """A ranked name that is no student is harmless, unless it is a slip for an applicant."""
    for name in sorted(strangers):
        if unranked and (meant := unranked & spec.roster.lookalikes(name)):
            cause = say(
                "priority.slip",
                "there is no student {name:quoted}. Did you mean {meant:quoted}?",
                name=name,
                meant=min(meant),
            )
            spec.reader.fail(strangers[name], cause)
    notice = say(
        "priority.strangers",
        "left out {names:and 5 quoted}, not among the students.",
        names=sorted(strangers),
    )
    spec.reader.note(spec.path("priority"), notice)
