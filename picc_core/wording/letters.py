"""What a student is told. One sentence serves all the schools that have the same reason."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def seat(school: str) -> Message:
    return say("letter.seat", "You have a seat at {school}.", school=school)


def no_seat() -> Message:
    return say("letter.no-seat", "Unfortunately, you have no seat.")


def none_from_the_list() -> Message:
    return say("letter.none-from-list", "Unfortunately, you did not get any of your choices.")


def not_on_the_list(school: str) -> Message:
    return say("letter.not-on-list", "{school} is not on your list.", school=school)


def with_the_team(school: str) -> Message:
    return say("letter.with-team", "Everyone in your team has a seat at {school}.", school=school)


def left(earlier: str) -> Message:
    return say("letter.left", "You no longer have a seat at {earlier}.", earlier=earlier)


def seat_cancelled(earlier: str) -> Message:
    return say(
        "letter.seat-cancelled",
        "{earlier} is cancelled, so you no longer have a seat there.",
        earlier=earlier,
    )


def withdrawn() -> Message:
    return say("letter.withdrawn", "You are no longer taking part, and have no seat.")


def waiting(school: str, position: int) -> Message:
    return say(
        "letter.waiting",
        "You are number {position} on the waiting list of {school}.",
        school=school,
        position=position,
    )


def may_be_passed_over() -> Message:
    return say("letter.passed-over", "Someone may be passed over when a seat falls free.")


def size(students: int, seats: int | None) -> Message:
    """At the head of a school's list."""
    if seats is None:
        return say_counted(
            "letter.size", "{count} student placed.", "{count} students placed.", students
        )
    return say_counted(
        "letter.size-in-seats",
        "{count} student placed, in {seats}.",
        "{count} students placed, in {seats}.",
        students,
        seats=say_counted("letter.seats", "{count} seat", "{count} seats", seats),
    )


def fixed() -> Message:
    return say("letter.fixed", "Your place was fixed by the organisers.")


def first_choice() -> Message:
    return say("letter.first-choice", "You got a first choice.")


def no_list() -> Message:
    return say("letter.no-list", "You listed none.")


def offer(school: str) -> Message:
    return say(
        "letter.offer",
        "You are offered an empty seat at {school}, which is not on your list.",
        school=school,
    )


def priority(schools: Sequence[str]) -> Message:
    return say(
        "letter.priority",
        "{schools:and all}: the seats went to students with a higher priority.",
        schools=schools,
    )


def priority_or_promise(schools: Sequence[str]) -> Message:
    return say(
        "letter.priority-or-promise",
        "{schools:and all}: the seats went to students with a higher priority or a promised place.",
        schools=schools,
    )


def lottery(schools: Sequence[str]) -> Message:
    return say(
        "letter.lottery",
        "{schools:and all}: your priority was as high as that of some who got in, and the lottery"
        " decided.",
        schools=schools,
    )


def tied(schools: Sequence[str]) -> Message:
    return say(
        "letter.tied",
        "{schools:and all}: your priority was as high as that of some who got in, but not everyone"
        " could be taken.",
        schools=schools,
    )


def tied_and_late(schools: Sequence[str]) -> Message:
    return say(
        "letter.tied-and-late",
        "{schools:and all}: your priority is as high as that of some who got in, but you applied"
        " late, and not everyone could be taken.",
        schools=schools,
    )


def drawn(schools: Sequence[str]) -> Message:
    return say(
        "letter.drawn",
        "{schools:and all}: not everyone could be taken, and the lottery decided.",
        schools=schools,
    )


def not_everyone(schools: Sequence[str]) -> Message:
    return say(
        "letter.not-everyone", "{schools:and all}: not everyone could be taken.", schools=schools
    )


def late(schools: Sequence[str]) -> Message:
    return say(
        "letter.late",
        "{schools:and all}: you applied late, and not everyone could be taken.",
        schools=schools,
    )


def closed(schools: Sequence[str]) -> Message:
    return say(
        "letter.closed",
        "{schools:and all}: closed, as a minimum number of students is needed.",
        schools=schools,
    )


def cancelled(schools: Sequence[str]) -> Message:
    return say("letter.cancelled", "{schools:and all}: cancelled.", schools=schools)


def not_open(schools: Sequence[str]) -> Message:
    return say("letter.not-open", "{schools:and all}: not open to you.", schools=schools)
