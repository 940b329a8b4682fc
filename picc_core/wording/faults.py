"""Why a school cannot hold a set of students, whoever else applies."""

from __future__ import annotations

from typing import Literal, NamedTuple

from picc_core.basics.messages import Message, say, say_counted


class Fault(NamedTuple):
    """What a rule finds wrong with its holders."""

    kind: Literal["capacity", "ineligible", "unseated", "quota", "seats", "group", "unchosen"]
    limit: int = 0
    """The capacity, the quota or the seats that are exceeded."""
    name: str = ""
    """The student who cannot be seated, or the type of the quota."""
    member: str = ""
    """In a group that shares a capacity, the school whose own limit it is."""
    held: int = 0
    """How many students there are for the capacity."""


def cannot_hold(school: str, fault: Fault) -> Message:
    """The sentence for a matching in which ``school``, or a group, has this fault.

    >>> cannot_hold("North", Fault("capacity", limit=1, held=3))
    'North holds 3 students but has 1 seat.'
    """
    kind, limit, name, member, held = fault
    match kind:
        case "capacity" if held == 1:
            return say("fault.no-seats", "{school} holds 1 student but has 0 seats.", school=school)
        case "capacity":
            return say_counted(
                "fault.capacity",
                "{school} holds {held} students but has {count} seat.",
                "{school} holds {held} students but has {count} seats.",
                limit,
                school=school,
                held=held,
            )
        case "ineligible":
            return say(
                "fault.ineligible",
                "{school} holds {student}, who is not eligible there.",
                school=school,
                student=name,
            )
        case "unseated":
            return say(
                "fault.unseated",
                "{school} has no seat left for which {student} is eligible.",
                school=school,
                student=name,
            )
        case "quota" if member:
            return say_counted(
                "fault.member-quota",
                "{school} exceeds its quota of {count} student of type {type:quoted} at {member}.",
                "{school} exceeds its quota of {count} students of type {type:quoted} at {member}.",
                limit,
                school=school,
                type=name,
                member=member,
            )
        case "quota":
            return say_counted(
                "fault.quota",
                "{school} exceeds its quota of {count} student of type {type:quoted}.",
                "{school} exceeds its quota of {count} students of type {type:quoted}.",
                limit,
                school=school,
                type=name,
            )
        case "seats":
            return say_counted(
                "fault.member-seats",
                "{school} exceeds the {count} seat of {member}.",
                "{school} exceeds the {count} seats of {member}.",
                limit,
                school=school,
                member=member,
            )
        case "group":
            return say(
                "fault.group",
                "{school} holds more students of one group than its rule allows.",
                school=school,
            )
    return say(
        "fault.unchosen",
        "{school} would not choose all of its students even if nobody else applied.",
        school=school,
    )
