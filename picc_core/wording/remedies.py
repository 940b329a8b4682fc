"""What a coordinator could change, and what would come of it."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

from picc_core.basics.messages import Message, say, say_counted


def place_most(may_harm: bool) -> Message:
    if may_harm:
        return say("remedy.goal", "Place as many as possible, though some may then do worse")
    return say("remedy.goal-keeping-seats", "Place as many as possible")


def make_offers() -> Message:
    return say("remedy.fill", "Offer the unplaced an empty seat that they did not list")


def drop_minimums(schools: Sequence[str]) -> Message:
    return say("remedy.minimum", "Open {schools:and 3} without a minimum", schools=schools)


def raise_limits(supervisors: Sequence[str], step: int) -> Message:
    return say_counted(
        "remedy.limit",
        "Raise the limit of {supervisors:and 3} by one",
        "Raise the limit of {supervisors:and 3} by {count}",
        step,
        supervisors=supervisors,
    )


def add_seats(seats: Mapping[str, int]) -> Message:
    each = [
        say_counted(
            "remedy.seats-at", "{count} seat at {school}", "{count} seats at {school}", n, school=s
        )
        for s, n in seats.items()
    ]
    return say("remedy.seats", "Add {seats:and}", seats=each)


def add_seats_each_time(school: str, seats: int) -> Message:
    return say_counted(
        "remedy.seats-each-time",
        "Add {count} seat at {school}, each time that it runs",
        "Add {count} seats at {school}, each time that it runs",
        seats,
        school=school,
    )


def keep_open(school: str) -> Message:
    return say("remedy.keep-open", "Keep {school} open", school=school)


def let_close(school: str) -> Message:
    return say("remedy.may-close", "Let {school} close if it falls short", school=school)


def none_found() -> Message:
    return say("remedy.none", "There is no remedy to suggest.")


def impossible(cause: str) -> Message:
    return say("remedy.impossible", "It cannot be done. {cause}", cause=cause)


def empty_seats(count: int) -> Message:
    """Of the open schools, and neither held nor offered."""
    return say_counted(
        "remedy.empty-seats", "{count} seat is empty.", "{count} seats are empty.", count
    )


def if_free_to_close(schools: Sequence[str]) -> Message:
    """Heads the effect of keeping these schools open."""
    return say_counted(
        "effect.of-keeping-open",
        "{schools:and} is kept open. Compared with letting it close if it falls short:",
        "{schools:and} are kept open. Compared with letting them close if they fall short:",
        len(schools),
        schools=schools,
    )


def placed(gain: int) -> Message:
    if gain > 0:
        return say_counted(
            "effect.more-placed",
            "{count} more student is placed.",
            "{count} more students are placed.",
            gain,
        )
    if gain < 0:
        return say_counted(
            "effect.fewer-placed",
            "{count} student fewer is placed.",
            "{count} students fewer are placed.",
            -gain,
        )
    return say("effect.as-many-placed", "As many students are placed.")


def offered(count: int) -> Message:
    return say_counted(
        "effect.offers", "{count} student gets an offer.", "{count} students get an offer.", count
    )


def better(students: Sequence[str]) -> Message:
    return say_counted(
        "effect.better",
        "{count} student does better.",
        "{count} students do better.",
        len(students),
    )


def worse(students: Sequence[str]) -> Message:
    if not students:
        return say("effect.nobody-worse", "Nobody does worse.")
    return say_counted(
        "effect.worse", "{count} student does worse.", "{count} students do worse.", len(students)
    )


def closing(schools: Sequence[str]) -> Message:
    return say_counted(
        "effect.closes",
        "{schools:and 3} closes.",
        "{schools:and 3} close.",
        len(schools),
        schools=schools,
    )


def running_short(school: str, size: int, minimum: int) -> Message:
    return say_counted(
        "effect.below-minimum",
        "{school} has {count} student, where its minimum is {minimum}.",
        "{school} has {count} students, where its minimum is {minimum}.",
        size,
        school=school,
        minimum=minimum,
    )


def not_stable() -> Message:
    return say("effect.not-stable", "The result is not stable.").as_warning()


def nothing_found() -> Message:
    return say("effect.no-matching", "No stable matching is found.")


def needed_open(schools: Sequence[str], cause: str) -> Message:
    return say(
        "effect.needed-open",
        "Without keeping {schools:and} open there is no result to compare with. {cause}",
        schools=schools,
        cause=cause,
    )
