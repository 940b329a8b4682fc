"""The words that several reports share.

The source has the released words, such as "school". Each catalogue, the English one too, has the
words of someone who allocates places.
"""

from __future__ import annotations

from picc_core.basics.messages import ENGLISH, Message, say, spoken

STUDENT = say("label.student", "Student")
STUDENTS = say("label.students", "Students")
NAME = say("label.name", "Name")
SCHOOL = say("label.school", "School")
SCHOOLS = say("label.schools", "Schools")
SEATS = say("label.seats", "Seats")
CHOICE = say("label.choice", "Choice")
ROOM = say("label.room", "Room")
TIMES = say("label.times", "Times")
NO_SCHOOL = say("label.no-school", "No school")
ASSIGNMENT = say("label.assignment", "Assignment")
CHANGES = say("label.changes", "Changes")
NOTES = say("label.notes", "Notes")
WARNINGS = say("label.warnings", "Warnings")
STABLE = say("label.stable", "Stable")
FIXED = say("label.fixed", "fixed")
OFFER = say("label.offer", "offer")
PLACED = say("label.placed", "placed")
NO_SEAT = say("label.no-seat", "no seat")
NOT_LISTED = say("label.not-listed", "not listed")

# The headers of spreadsheets

STUDENT_COLUMN = say("column.student", "student")
SCHOOL_COLUMN = say("column.school", "school")
ASSIGNED_COLUMN = say("column.assigned-school", "assigned school")
RANK_COLUMN = say("column.assigned-rank", "assigned rank")
OFFERED_COLUMN = say("column.offered-school", "offered school")
TIMES_COLUMN = say("column.times", "times")
OFFERS_COLUMN = say("column.offers", "offers")
STATUS_COLUMN = say("column.status", "status")


def is_for_coordinator() -> bool:
    """Whether a language was asked for. Without one, reports keep their released form."""
    return spoken() is not ENGLISH


def ordinal(number: int) -> Message:
    return say("label.ordinal", "{number:ordinal}", number=number)


def remarked(name: object, remark: object) -> Message:
    """
    >>> remarked("Clay", ordinal(2))
    'Clay (2nd)'
    """
    return say("label.remarked", "{name} ({remark})", name=name, remark=remark)


def headed(name: object, value: object) -> Message:
    return say("label.headed", "{name}: {value}", name=name, value=value)


def titled(header: str, value: str) -> Message:
    """
    >>> titled("Class", "9a")
    'Class: 9a'
    """
    return say("label.titled", "{header:digits}: {value:digits}", header=header, value=value)


def side_by_side(items: list[Message] | list[str]) -> Message:
    return say("label.side-by-side", "{items:each}", items=items)


def in_turn(*sentences: Message | None) -> str:
    """One after the other, as one message. Without any, it is empty."""
    said = list(filter(None, sentences))
    return said[0].then(*said[1:]) if said else ""
