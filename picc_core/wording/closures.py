"""Why a school is closed, and what is said of one that is short of students and cannot close."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def few_listed(school: str, minimum: int, listed: int) -> Message:
    if not listed:
        return say_counted(
            "closure.unlisted",
            "{school} is closed. It needs {count} student; nobody listed it.",
            "{school} is closed. It needs {count} students; nobody listed it.",
            minimum,
            school=school,
        )
    return say(
        "closure.few-listed",
        "{school} is closed. It needs {minimum} students; only {listed} listed it.",
        school=school,
        minimum=minimum,
        listed=listed,
    )


def few_wanting(school: str, minimum: int, wanting: int) -> Message:
    if not wanting:
        return say_counted(
            "closure.unwanted",
            "{school} is closed. It needs {count} student; nobody would rather be there.",
            "{school} is closed. It needs {count} students; nobody would rather be there.",
            minimum,
            school=school,
        )
    return say(
        "closure.few-wanting",
        "{school} is closed. It needs {minimum} students; only {wanting} would rather be there.",
        school=school,
        minimum=minimum,
        wanting=wanting,
    )


def wanted(school: str, minimum: int, wanting: int) -> Message:
    return say_counted(
        "closure.wanted",
        "{school} is closed. It needs {count} student, and {wanting} would rather be there.",
        "{school} is closed. It needs {count} students, and {wanting} would rather be there.",
        minimum,
        school=school,
        wanting=wanting,
    )


def not_free(count: int) -> Message:
    return say_counted(
        "closure.not-free",
        "But {count} of them has a fixed place, or may not go there.",
        "But {count} of them have fixed places, or may not go there.",
        count,
    )


def fell_short() -> Message:
    return say("closure.fell-short", "But when it was opened, it or another school fell short.")


def kept_open(school: str, size: int, minimum: int) -> Message:
    return say_counted(
        "minimum.kept-open",
        "{school} is kept open with {count} student, below its minimum of {minimum}.",
        "{school} is kept open with {count} students, below its minimum of {minimum}.",
        size,
        school=school,
        minimum=minimum,
    ).as_warning()


def cannot_close(school: str, minimum: int, owed: Sequence[str]) -> Message:
    return say(
        "minimum.promised",
        "School {school:quoted} does not reach its minimum of {minimum}, and cannot close because"
        " a place there is promised to {students:and 5}. Lower the minimum, keep the school open,"
        " or withdraw the promise.",
        school=school,
        minimum=minimum,
        students=owed,
    )


def binding() -> Message:
    return say("minimum.binding", "A matching that breaks a minimum does not count as better.")


def undecided() -> Message:
    return say(
        "minimum.undecided",
        "It might help to make several moves together, or to empty a school that has a minimum,"
        " and this market is too large to try every way.",
    )
