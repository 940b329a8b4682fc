"""Where a student is, and why not somewhere better. Only ``tied_with`` names another student."""

from __future__ import annotations

import re
from collections.abc import Sequence
from functools import lru_cache

from picc_core.basics.messages import Message, say, say_counted

_shared_by_many = lru_cache(4096)
"""A mail merge asks for a school's commonest reasons once for each student who waits there."""


def gets_choice(student: str, school: str, rank: int) -> Message:
    return say(
        "place.choice",
        "{student} gets {school}, their {rank:ordinal} choice.",
        student=student,
        school=school,
        rank=rank,
    )


def gets_unlisted(student: str, school: str) -> Message:
    return say(
        "place.unlisted",
        "{student} gets {school}, which is not on their list.",
        student=student,
        school=school,
    )


def gets_none(student: str, has_list: bool) -> Message:
    if has_list:
        return say("place.none", "{student} gets no school.", student=student)
    return say("place.no-list", "{student} listed no school.", student=student)


def fixed(student: str) -> Message:
    return say("reason.fixed", "{student}'s place was fixed by the organisers.", student=student)


def _numbers_by_size(name: str) -> str:
    return re.sub("[0-9]+", lambda number: number[0].zfill(9), name)


def only_for(student: str, school: str, types: Sequence[str]) -> Message:
    return say(
        "reason.only",
        "{school} is not open to {student}: it is only for {types:or}.",
        student=student,
        school=school,
        types=sorted(types, key=_numbers_by_size),
    )


def not_open(student: str, school: str) -> Message:
    return say(
        "reason.not-open", "{school} is not open to {student}.", student=student, school=school
    )


@_shared_by_many
def cancelled(school: str) -> Message:
    return say("reason.cancelled", "{school} is cancelled.", school=school)


@_shared_by_many
def closed(school: str, minimum: int) -> Message:
    return say_counted(
        "reason.closed",
        "{school} is closed. It runs only with at least {count} student.",
        "{school} is closed. It runs only with at least {count} students.",
        minimum,
        school=school,
    )


def no_seats(school: str) -> Message:
    return say("reason.no-seats", "{school} has no seats.", school=school)


def omitted(student: str, school: str) -> Message:
    return say(
        "reason.omitted",
        "{school} accepts only the students it lists, and omits {student}.",
        student=student,
        school=school,
    )


def type_barred(school: str, kind: str) -> Message:
    return say(
        "reason.type-barred",
        "{school} takes no students of type {type:quoted}.",
        school=school,
        type=kind,
    )


def ineligible(student: str, school: str) -> Message:
    return say(
        "reason.ineligible",
        "{student} is not eligible for any seat at {school}.",
        student=student,
        school=school,
    )


def vacancy(student: str, school: str) -> Message:
    return say(
        "reason.vacancy",
        "{school} would be as content with {student} as without.",
        student=student,
        school=school,
    )


@_shared_by_many
def tied(school: str) -> Message:
    return say(
        "reason.tied", "{school} cannot take all whom it would as gladly have.", school=school
    )


def tied_with(student: str, school: str, rivals: Sequence[str]) -> Message:
    return say(
        "reason.tied-with",
        "{school} would as gladly have {student} as {rivals:or 3}.",
        student=student,
        school=school,
        rivals=rivals,
    )


def no_exchange(student: str, school: str) -> Message:
    return say(
        "reason.no-exchange",
        "But no stable exchange gets {student} into {school} without making someone worse off.",
        student=student,
        school=school,
    )


def by_rule(student: str, school: str) -> Message:
    return say(
        "reason.rule",
        "Under its rule, {school} has no place for {student} beside the others.",
        student=student,
        school=school,
    )


@_shared_by_many
def priority(school: str, seats: int, or_promised: bool) -> Message:
    if or_promised:
        return say_counted(
            "reason.priority-or-promise",
            "The one seat at {school} went to a student to whom it was promised.",
            "Each of the {count} seats at {school} went to a student with a higher priority or a"
            " place that was promised.",
            seats,
            school=school,
        )
    return say_counted(
        "reason.priority",
        "The one seat at {school} went to a student with a higher priority.",
        "Each of the {count} seats at {school} went to a student with a higher priority.",
        seats,
        school=school,
    )


@_shared_by_many
def quota(school: str, most: int, kind: str, or_promised: bool) -> Message:
    if or_promised:
        return say_counted(
            "reason.quota-or-promise",
            "{school} takes at most {count} student of type {type:quoted}, and that place was"
            " promised.",
            "{school} takes at most {count} students of type {type:quoted}, and those of that type"
            " whom it took have a higher priority or a place that was promised.",
            most,
            school=school,
            type=kind,
        )
    return say_counted(
        "reason.quota",
        "{school} takes at most {count} student of type {type:quoted}, and the one it took has a"
        " higher priority.",
        "{school} takes at most {count} students of type {type:quoted}, and those of that type whom"
        " it took have a higher priority.",
        most,
        school=school,
        type=kind,
    )


@_shared_by_many
def shared(school: str, group: str, seats: int) -> Message:
    return say_counted(
        "reason.shared",
        "{school} has room, but {group} has only {count} seat in all, and it is taken.",
        "{school} has room, but {group} has only {count} seats in all, and they are taken.",
        seats,
        school=school,
        group=group,
    )


def reserve(student: str, school: str, not_above: int) -> Message:
    return say_counted(
        "reason.reserve",
        "{count} student at {school} has no higher priority than {student}, but taking {student}"
        " instead would meet its targets by type less well.",
        "{count} students at {school} have no higher priority than {student}, but taking {student}"
        " instead would meet its targets by type less well.",
        not_above,
        student=student,
        school=school,
    )


def published(student: str, school: str) -> Message:
    return say(
        "reason.published",
        "To take {student}, {school} would have to take away a published seat.",
        student=student,
        school=school,
    )


def needed(student: str, school: str) -> Message:
    return say(
        "reason.needed",
        "{student} is passed over at {school}, so that no school falls below its minimum.",
        student=student,
        school=school,
    )
