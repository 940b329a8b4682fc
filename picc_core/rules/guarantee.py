"""Guaranteed places: a school's own rule, with a bonus for some students that beats all else.

A linear term keeps a utility M♮-concave, so a PI and LAD rule stays so, and the students still
count towards its reserves and quotas.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass, replace
from fractions import Fraction

from picc_core.basics.arithmetic import MOST_DIGITS
from picc_core.basics.messages import Message, say, say_counted
from picc_core.rules.base import Rule, Students, ValuedRule
from picc_core.rules.committee import Committee
from picc_core.rules.engine.bonus import BonusRule
from picc_core.rules.engine.seated import InfeasibleError, SeatedRule
from picc_core.wording.faults import Fault

_BONUS = 10 ** (MOST_DIGITS + 1)


def guaranteeing(rule: Rule, students: Collection[str]) -> Rule:
    """The rule that always chooses those of the students who apply."""
    owed = frozenset(students)
    if isinstance(rule, SeatedRule):
        return BonusRule(rule, owed)
    if isinstance(rule, Committee):  # it has no utility, so every referee puts them first
        orders = {
            h: sorted(order, key=lambda i: i not in owed) for h, order in rule.referees.items()
        }
        return replace(rule, referees={h: tuple(order) for h, order in orders.items()})
    assert isinstance(rule, ValuedRule)
    return _Favouring(rule, owed, rule.capacity)


def cannot_honour(school: str, rule: Rule, students: Collection[str]) -> Message | None:
    """Why the school cannot promise all of the students a seat."""
    names = sorted(students)
    if isinstance(rule, SeatedRule):
        try:
            rule.seating(students)
        except InfeasibleError as error:
            return _broken(school, names, error.fault)
        return None
    if isinstance(rule, Committee):
        able = rule.accepts(students, students)
    elif isinstance(rule, ValuedRule) and rule.name in ("utility", "feasible"):
        able = rule.value(students) is not None
    else:
        return say(
            "promise.rule",
            "{school:quoted} cannot keep a place for {students:and 5}: it has a rule ({rule}) that"
            " gives no way to put a student first.",
            school=school,
            students=names,
            rule=rule.name,
        )
    return None if able else _broken(school, names, Fault("unchosen"))


def _broken(school: str, students: list[str], fault: Fault) -> Message:
    match fault.kind:
        case "capacity" if fault.held == 1:
            return say(
                "promise.no-seats",
                "{school:quoted} cannot keep a place for {students:and 5}: it would hold 1 student"
                " but has 0 seats.",
                school=school,
                students=students,
            )
        case "capacity":
            return say_counted(
                "promise.capacity",
                "{school:quoted} cannot keep a place for {students:and 5}: it would hold {held}"
                " students but has {count} seat.",
                "{school:quoted} cannot keep a place for {students:and 5}: it would hold {held}"
                " students but has {count} seats.",
                fault.limit,
                school=school,
                students=students,
                held=fault.held,
            )
        case "ineligible":
            return say(
                "promise.ineligible",
                "{school:quoted} cannot keep a place for {students:and 5}: it would hold {student},"
                " who is not eligible there.",
                school=school,
                students=students,
                student=fault.name,
            )
        case "unseated":
            return say(
                "promise.unseated",
                "{school:quoted} cannot keep a place for {students:and 5}: it has no seat left for"
                " which {student} is eligible.",
                school=school,
                students=students,
                student=fault.name,
            )
        case "quota":
            return say_counted(
                "promise.quota",
                "{school:quoted} cannot keep a place for {students:and 5}: it would exceed its"
                " quota of {count} student of type {type:quoted}.",
                "{school:quoted} cannot keep a place for {students:and 5}: it would exceed its"
                " quota of {count} students of type {type:quoted}.",
                fault.limit,
                school=school,
                students=students,
                type=fault.name,
            )
        case "group":
            return say(
                "promise.group",
                "{school:quoted} cannot keep a place for {students:and 5}: it would hold more"
                " students of one group than its rule allows.",
                school=school,
                students=students,
            )
    return say(
        "promise.unchosen",
        "{school:quoted} cannot keep a place for {students:and 5}: it cannot choose them together"
        " under its rule.",
        school=school,
        students=students,
    )


@dataclass(frozen=True)
class _Favouring(ValuedRule):
    """For utilities given set by set: the most students who are owed a seat, then the value."""

    name = "guaranteed"
    rule: ValuedRule
    owed: Students
    capacity: int | None

    def relevant(self, students: Iterable[str]) -> list[str]:
        return self.rule.relevant(students)

    def value(self, students: Iterable[str]) -> int | Fraction | None:
        chosen = frozenset(students)
        value = self.rule.value(chosen)
        return None if value is None else value + _BONUS * len(chosen & self.owed)

    def choices(self, offered: Iterable[str]) -> list[Students]:
        return super().choices(self.relevant(offered))

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        return frozenset(chosen) in self.choices(offered)
