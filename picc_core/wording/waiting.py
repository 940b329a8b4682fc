"""How far a waiting list binds, and what it took to get into a school."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say

_ORDER = say(
    "waiting.order",
    "A waiting list holds the students who would rather have the school: by its priority, then by"
    " the lottery. Late applicants, and others who join it later, come behind the rest of their"
    " class. Those whom the school cannot take at all come last.",
)
_RULE = say(
    "waiting.rule",
    "A seat that falls free goes to the first on the list who still wants it and whom the school"
    " can take.",
)
_EXCHANGES = say("waiting.exchanges", "Exchanges in which nobody loses do not go by the list.")
WAITING_RULE = _ORDER.then(_RULE, _EXCHANGES)
CUT_OFFS = say(
    "cut-off.key",
    "“Waiting” counts those on the waiting list. The cut-off is the lowest priority class that got"
    " in without a promised place, where class 1 is the highest. “In part” means that others of"
    " that class are waiting, and “by lottery” that they also drew worse numbers.",
)


def rule_may_pass_over(schools: Sequence[str]) -> Message:
    return say(
        "pass-over.rule",
        "On the waiting list of {schools:and all}, someone may be passed over for a quota, a"
        " reserve or another part of the school's rule.",
        schools=schools,
    )


def group_may_pass_over(schools: Sequence[str]) -> Message:
    return say(
        "pass-over.group",
        "On the waiting list of {schools:and all}, someone may be passed over because of a shared"
        " limit: a seat that falls free may go to another school of the group.",
        schools=schools,
    )


def goal_may_pass_over(schools: Sequence[str]) -> Message:
    return say(
        "pass-over.goal",
        "On the waiting list of {schools:and all}, someone may be passed over so as to place the"
        " most students, and place them best.",
        schools=schools,
    )


def minimum_may_pass_over(schools: Sequence[str]) -> Message:
    return say(
        "pass-over.minimum",
        "On the waiting list of {schools:and all}, someone may be passed over if their move would"
        " take a school below its minimum.",
        schools=schools,
    )


def closed() -> Message:
    return say("cut-off.closed", "closed")


def cancelled() -> Message:
    return say("cut-off.cancelled", "cancelled")


def nobody_waits() -> Message:
    return say("cut-off.nobody-waits", "none: nobody is waiting")


def none() -> Message:
    return say("cut-off.none", "none")


def by_rule() -> Message:
    return say("cut-off.rule", "by its rule")


def no_eligible_waits() -> Message:
    return say("cut-off.no-eligible-waits", "none, for those who are eligible")


def nobody_got_in() -> Message:
    return say("cut-off.nobody-got-in", "nobody got in")


def only_promised() -> Message:
    return say("cut-off.only-promised", "only promised places")


def whole_class(number: int) -> Message:
    return say("cut-off.class", "class {number}", number=number)


def part_of_class(number: int | None, by_lottery: bool) -> Message:
    """``number`` is ``None`` at a school without priorities."""
    if number is None:
        if by_lottery:
            return say("cut-off.lottery", "by lottery")
        return say("cut-off.part", "in part")
    if by_lottery:
        return say("cut-off.class-by-lottery", "class {number}, by lottery", number=number)
    return say("cut-off.class-in-part", "class {number}, in part", number=number)


def within_group(cut_off: Message) -> Message:
    return say("cut-off.shared", "{cut_off}, within the shared limit", cut_off=cut_off)


def of_types(types: Sequence[str], cut_off: Message) -> Message:
    """It speaks of the students who have just these of the types that the school's rule names."""
    if types:
        return say("cut-off.types", "{types:and all}: {cut_off}", types=types, cut_off=cut_off)
    return say("cut-off.others", "others: {cut_off}", cut_off=cut_off)


def for_each(cut_offs: Sequence[Message]) -> Message:
    return say("cut-off.each", "{cut_offs:each}", cut_offs=cut_offs)
