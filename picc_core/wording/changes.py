"""What a second round did, and why. Causes and moves are clauses, which a change joins."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def withdrawal(student: str) -> Message:
    return say("cause.withdrawal", "{student} withdrew", student=student)


def departure(student: str, school: str) -> Message:
    return say("cause.departure", "{student} left {school}", student=student, school=school)


def opens(school: str) -> Message:
    return say("cause.opens", "{school} opens", school=school)


def has_room(school: str) -> Message:
    return say("cause.free-seat", "{school} has a free seat", school=school)


def gets(student: str, school: str, is_late: bool) -> Message:
    if is_late:
        return say(
            "move.late", "{student}, who is new, gets {target}", student=student, target=school
        )
    return say("move.placed", "{student} gets {target}", student=student, target=school)


def replaced(student: str, cancelled: str, school: str) -> Message:
    return say(
        "move.displaced",
        "{student} gets {target} in place of the cancelled {cancelled}",
        student=student,
        target=school,
        cancelled=cancelled,
    )


def moves(student: str, source: str, target: str, makes_room: bool) -> Message:
    if makes_room:
        return say(
            "move.makes-room",
            "{student} moves from {source} to {target} (just as good, to make room)",
            student=student,
            source=source,
            target=target,
        )
    return say(
        "move.moved",
        "{student} moves from {source} to {target}",
        student=student,
        source=source,
        target=target,
    )


def chain(clauses: Sequence[Message]) -> Message:
    """A cause, and then moves of which each makes the next possible."""
    return say("change.chain", "{clauses:so}.", clauses=clauses)


def promised(student: str, school: str, is_fixed: bool, move: Message) -> Message:
    if is_fixed:
        return say(
            "change.fixed",
            "{student} is now fixed at {school}, so {move}.",
            student=student,
            school=school,
            move=move,
        )
    return say(
        "change.guaranteed",
        "{student} is now guaranteed {school}, so {move}.",
        student=student,
        school=school,
        move=move,
    )


def admitted(move: Message) -> Message:
    return say("change.admitted", "As the organisers decided, {move}.", move=move)


def swapped(both: Sequence[Message]) -> Message:
    return say("change.swap", "Two students swap: {moves:and}.", moves=both)


def exchanged(every: Sequence[Message]) -> Message:
    return say("change.exchange", "An exchange hurts nobody: {moves:and all}.", moves=every)


def rearranged(every: Sequence[Message]) -> Message:
    return say("change.search", "These moves hurt nobody: {moves:and all}.", moves=every)


def cancelled(school: str) -> Message:
    return say("change.cancelled", "{school} is cancelled.", school=school)


def withdrew(student: str) -> Message:
    return say("change.withdrew", "{student} withdrew.", student=student)


def displaced_without_seat(student: str, school: str) -> Message:
    return say(
        "change.displaced-unplaced",
        "{student} had a seat at the cancelled {school}, and gets none of their other choices.",
        student=student,
        school=school,
    )


def late_without_seat(student: str) -> Message:
    return say(
        "change.late-unplaced", "{student} is new, and gets none of their choices.", student=student
    )


def below_minimum(school: str, size: int, minimum: int) -> Message:
    return say_counted(
        "revision.below-minimum",
        "{school} stays open with {count} student, below its minimum of {minimum}. You may cancel"
        " it.",
        "{school} stays open with {count} students, below its minimum of {minimum}. You may cancel"
        " it.",
        size,
        school=school,
        minimum=minimum,
    ).as_warning()


def seats_held() -> Message:
    return say(
        "revision.held",
        "Published seats are guaranteed, so the verdicts count their holders first: nobody loses a"
        " seat to a late applicant or to a changed list or priority.",
    )


def passed_over(students: Sequence[str]) -> Message:
    return say(
        "revision.passed-over",
        "So that no school falls below its minimum, a free seat has passed over {students:and}. The"
        " verdicts leave those moves out.",
        students=students,
    ).as_warning()
