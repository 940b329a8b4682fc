"""Why a matching is not stable, or how it can be improved."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def unlisted(student: str, school: str) -> Message:
    return say(
        "witness.unlisted",
        "{student} is assigned to {school}, but did not list it.",
        student=student,
        school=school,
    )


def ruled_out(student: str, school: str) -> Message:
    return say(
        "witness.never",
        "{student} is assigned to {school}, but is never to get it.",
        student=student,
        school=school,
    )


def not_open(student: str, school: str) -> Message:
    return say(
        "witness.only",
        "{student} is assigned to {school}, but has none of the types that it takes.",
        student=student,
        school=school,
    )


def not_at_fixed(student: str, school: str, own: str | None) -> Message:
    if own is None:
        return say(
            "witness.fixed-unplaced",
            "{student} is fixed at {school}, but gets no school.",
            student=student,
            school=school,
        )
    return say(
        "witness.fixed",
        "{student} is fixed at {school}, but gets {own}.",
        student=student,
        school=school,
        own=own,
    )


def below_guarantee(student: str, school: str, own: str | None) -> Message:
    if own is None:
        return say(
            "witness.guarantee-unplaced",
            "{student} is guaranteed {school}, but gets no school.",
            student=student,
            school=school,
        )
    return say(
        "witness.guarantee",
        "{student} is guaranteed {school}, but gets {own}.",
        student=student,
        school=school,
        own=own,
    )


def below_minimum(school: str, size: int, minimum: int) -> Message:
    return say_counted(
        "witness.minimum",
        "{school} has {count} student, but needs {minimum} or must close.",
        "{school} has {count} students, but needs {minimum} or must close.",
        size,
        school=school,
        minimum=minimum,
    )


def group(name: str, schools: Sequence[str]) -> Message:
    """Stands for a ``chooser`` below, which is otherwise the school itself."""
    return say("witness.group", "{name} (for {schools:and})", name=name, schools=schools)


def would_admit(student: str, school: str, own: str | None, chooser: str) -> Message:
    if own is None:
        return say(
            "witness.admit-unplaced",
            "{student} prefers {school} to having no school, and {chooser} would rather admit"
            " {student} than not.",
            student=student,
            school=school,
            chooser=chooser,
        )
    return say(
        "witness.admit",
        "{student} prefers {school} to {own}, and {chooser} would rather admit {student} than not.",
        student=student,
        school=school,
        own=own,
        chooser=chooser,
    )


def would_replace(student: str, school: str, own: str | None, chooser: str, holder: str) -> Message:
    if own is None:
        return say(
            "witness.replace-unplaced",
            "{student} prefers {school} to having no school, and {chooser} would rather have"
            " {student} than {holder}.",
            student=student,
            school=school,
            chooser=chooser,
            holder=holder,
        )
    if holder == student:
        return say(
            "witness.transfer",
            "{student} prefers {school} to {own}, and {chooser} would rather have {student} there.",
            student=student,
            school=school,
            own=own,
            chooser=chooser,
        )
    return say(
        "witness.replace",
        "{student} prefers {school} to {own}, and {chooser} would rather have {student} than"
        " {holder}.",
        student=student,
        school=school,
        own=own,
        chooser=chooser,
        holder=holder,
    )


def would_drop(chooser: str, holder: str) -> Message:
    return say(
        "witness.drop",
        "{chooser} would rather do without {holder}.",
        chooser=chooser,
        holder=holder,
    )


def would_choose_again(student: str, school: str, own: str | None) -> Message:
    if own is None:
        return say(
            "witness.upset-unplaced",
            "{student} prefers {school} to having no school, and {school} would then no longer"
            " choose just the students it has.",
            student=student,
            school=school,
        )
    return say(
        "witness.upset",
        "{student} prefers {school} to {own}, and {school} would then no longer choose just the"
        " students it has.",
        student=student,
        school=school,
        own=own,
    )


def coalition(students: Sequence[str], school: str) -> Message:
    return say(
        "witness.coalition",
        "{students:and} would rather be at {school}, and {school} would then no longer choose just"
        " the students it has.",
        students=students,
        school=school,
    )


def vacancy(student: str, school: str, own: str | None) -> Message:
    if own is None:
        return say(
            "witness.vacancy-unplaced",
            "{student} prefers {school} to having no school, and {school} can add {student} and"
            " reject nobody.",
            student=student,
            school=school,
        )
    return say(
        "witness.vacancy",
        "{student} prefers {school} to {own}, and {school} can add {student} and reject nobody.",
        student=student,
        school=school,
        own=own,
    )


def takes_seat(student: str, holder: str, school: str) -> Message:
    return say(
        "witness.takes-seat",
        "{student} takes {holder}'s seat at {school}",
        student=student,
        holder=holder,
        school=school,
    )


def moves_to(student: str, school: str, is_level: bool) -> Message:
    if is_level:
        return say(
            "witness.makes-room",
            "{student} moves to {school} (just as good, to make room)",
            student=student,
            school=school,
        )
    return say("witness.moves", "{student} moves to {school}", student=student, school=school)


def ring(moves: Sequence[Message]) -> Message:
    return say(
        "witness.ring",
        "An exchange helps all who take part and keeps the matching stable: {moves:and}.",
        moves=moves,
    )


def chain(moves: Sequence[Message]) -> Message:
    return say(
        "witness.chain",
        "A chain of moves helps someone, hurts nobody and keeps the matching stable: {moves:and}.",
        moves=moves,
    )


def cycle(moves: Sequence[Message]) -> Message:
    return say(
        "witness.cycle",
        "A cycle of moves helps someone, hurts nobody and keeps the matching stable: {moves:and}.",
        moves=moves,
    )


def dominated(moves: Sequence[Message]) -> Message:
    return say(
        "witness.dominated",
        "Another stable matching is better for some and worse for none: {moves:and}.",
        moves=moves,
    )
