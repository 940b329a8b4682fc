"""What a student is told. One sentence serves all the schools that have the same reason."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say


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
