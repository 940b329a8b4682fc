"""What is said of a timetable. A session is any value that prints as its school and times."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted

# Why a timetable is not feasible


def no_such_session(student: str, session: object) -> Message:
    return say(
        "schedule.no-such-session",
        "{student} has {session}, but the market has no such session.",
        student=student,
        session=session,
    )


def unlisted(student: str, school: str) -> Message:
    return say(
        "schedule.unlisted",
        "{student} has a seat at {school}, but did not list it.",
        student=student,
        school=school,
    )


def barred(student: str, school: str) -> Message:
    return say(
        "schedule.barred",
        "{student} has a seat at {school}, but may not join it.",
        student=student,
        school=school,
    )


def too_many(student: str, seats: int, wanted: int) -> Message:
    return say(
        "schedule.too-many",
        "{student} has {seats} seats, but wants only {wanted}.",
        student=student,
        seats=seats,
        wanted=wanted,
    )


def one_course(student: str, one: object, other: object) -> Message:
    return say(
        "schedule.one-course",
        "{student} has both {one} and {other}, which belong to one course.",
        student=student,
        one=one,
        other=other,
    )


def clash(student: str, one: object, other: object) -> Message:
    return say(
        "schedule.clash",
        "{student} has both {one} and {other}, whose times clash.",
        student=student,
        one=one,
        other=other,
    )


def not_at_fixed(student: str, school: str) -> Message:
    return say(
        "schedule.not-at-fixed",
        "{student} is fixed at {school}, but has no seat there.",
        student=student,
        school=school,
    )


def overfull(session: object, size: int, capacity: int) -> Message:
    return say_counted(
        "schedule.overfull",
        "{session} has {count} student, above its capacity of {capacity}.",
        "{session} has {count} students, above its capacity of {capacity}.",
        size,
        session=session,
        capacity=capacity,
    )


def over_quota(session: object, kind: str, size: int, quota: int) -> Message:
    return say_counted(
        "schedule.over-quota",
        "{session} has {count} student of the type {kind:quoted}, above its quota of {quota}.",
        "{session} has {count} students of the type {kind:quoted}, above its quota of {quota}.",
        size,
        session=session,
        kind=kind,
        quota=quota,
    )


def below_minimum(session: object, size: int, minimum: int) -> Message:
    return say_counted(
        "schedule.below-minimum",
        "{session} has {count} student, below its minimum of {minimum}.",
        "{session} has {count} students, below its minimum of {minimum}.",
        size,
        session=session,
        minimum=minimum,
    )


# Why it is not stable, or not exchange free


def objection(student: str, leaving: object, session: object, holder: str | None) -> Message:
    if leaving is None:
        wish = say(
            "schedule.could-add",
            "{student} wants another seat, and could add {session} without a clash.",
            student=student,
            session=session,
        )
    else:
        wish = say(
            "schedule.would-rather",
            "{student} would rather have {session} than {leaving}, and could change without a"
            " clash.",
            student=student,
            session=session,
            leaving=leaving,
        )
    if holder is None:
        ground = say(
            "schedule.has-room",
            "{session} has a free seat for {student}.",
            session=session,
            student=student,
        )
    else:
        ground = say(
            "schedule.outranks",
            "At {session}, {student} has a higher priority than {holder}, who has a seat.",
            session=session,
            student=student,
            holder=holder,
        )
    return wish.then(ground)


def exchange(moves: Sequence[tuple[str, object, object]]) -> Message:
    opening = say(
        "schedule.exchange",
        "By this exchange someone gains, nobody loses, and the timetable stays stable.",
    )
    return opening.then(*(_move(*move) for move in moves))


def _move(student: str, leaving: object, session: object) -> Message:
    if leaving is None:
        return say("schedule.adds", "{student} adds {session}.", student=student, session=session)
    return say(
        "schedule.moves",
        "{student} moves from {leaving} to {session}.",
        student=student,
        leaving=leaving,
        session=session,
    )


def undecided() -> Message:
    return say(
        "schedule.undecided", "No exchange was found, but there were too many to try them all."
    )


def among_open() -> Message:
    return say("schedule.among-open", "The verdicts hold among the sessions that run.")


def published_first() -> Message:
    return say(
        "schedule.published-first",
        "The verdicts count published seats first: nobody can claim a seat that was published for"
        " its holder, or leave a published session short of its minimum.",
    )


def none_stable(students: Sequence[str]) -> Message:
    return say(
        "schedule.none-stable",
        "No stable timetable was found, and under these priorities there may be none. To this one,"
        " {students:and} could object.",
        students=list(students),
    ).as_warning()


# What came of it


def headline(students: int, full: int, first: int, nothing: int) -> Message:
    counts = say_counted(
        "schedule.headline",
        "Of {count} student, {full} got a full timetable, {gaps} got one with gaps, and {first}"
        " got their first choice.",
        "Of {count} students, {full} got a full timetable, {gaps} got one with gaps, and {first}"
        " got their first choice.",
        students,
        full=full,
        gaps=students - full,
        first=first,
    )
    empty = say_counted(
        "schedule.nothing",
        "{count} student has no seat.",
        "{count} students have no seat.",
        nothing,
    )
    return counts.then(empty if nothing else None)


def filled(seats: int, bound: int | None) -> Message:
    count = say_counted(
        "schedule.filled", "{count} seat is filled.", "{count} seats are filled.", seats
    )
    if bound is None:
        return count
    if bound == seats:
        return count.then(say("schedule.most-seats", "No timetable fills more."))
    return count.then(say("schedule.bound", "No timetable fills more than {bound}.", bound=bound))


def closed(session: object, minimum: int) -> Message:
    return say(
        "schedule.closed",
        "{session} does not run. Its minimum is {minimum}.",
        session=session,
        minimum=minimum,
    )


def offered(seats: int) -> Message:
    return say_counted(
        "schedule.offered",
        "{count} free seat is offered to a student who did not list it. No verdict covers it.",
        "{count} free seats are offered to students who did not list them. No verdict covers them.",
        seats,
    )


# What would close gaps


def more_seats(session: object, seats: int) -> Message:
    return say_counted(
        "schedule.more-seats",
        "{count} more seat at {session} could close a gap, with nobody moved.",
        "{count} more seats at {session} could close as many gaps, with nobody moved.",
        seats,
        session=session,
    )


def another_session(school: str, times: Sequence[str], gaps: int) -> Message:
    return say_counted(
        "schedule.another-session",
        "A further session of {school} at {times:and all} could close {count} gap, with nobody"
        " moved.",
        "A further session of {school} at {times:and all} could close {count} gaps, with nobody"
        " moved.",
        gaps,
        school=school,
        times=list(times),
    )


def short_lists(students: Sequence[str]) -> Message:
    return say_counted(
        "schedule.short-lists",
        "{count} student with a gap has no school left on their list: {students:and 5}.",
        "{count} students with gaps have no school left on their lists: {students:and 5}.",
        len(students),
        students=list(students),
    )


# A second round


def cancelled(student: str, sessions: Sequence[object]) -> Message:
    return say(
        "schedule.cancelled",
        "{student} had {sessions:and all}, which will not run.",
        student=student,
        sessions=list(sessions),
    )


def gives_up(student: str, sessions: Sequence[object]) -> Message:
    return say(
        "schedule.gives-up",
        "{student} gives up {sessions:and all}.",
        student=student,
        sessions=list(sessions),
    )


def gets(student: str, sessions: Sequence[object]) -> Message:
    return say(
        "schedule.gets",
        "{student} gets {sessions:and all}.",
        student=student,
        sessions=list(sessions),
    )


def withdrew(students: Sequence[str]) -> Message:
    return say("schedule.withdrew", "{students:and} withdrew.", students=list(students))


def gone(sessions: Sequence[object]) -> Message:
    return say(
        "schedule.gone",
        "What was published but is no longer in the market counts as cancelled: {sessions:and}.",
        sessions=list(sessions),
    ).as_warning()


def unchanged() -> Message:
    return say("schedule.unchanged", "Everyone keeps just the seats that were published.")


# What the verdicts mean, whether or not they hold


def means_feasible() -> Message:
    return say(
        "schedule.means-feasible",
        "This asks for no clash, no seat that a student may not have, and no session with too many"
        " or too few.",
    )


def means_stable() -> Message:
    return say(
        "schedule.means-stable",
        "This asks that nobody can gain by a move to a free seat, or to one held with lower"
        " priority.",
    )


def means_exchange_free() -> Message:
    return say(
        "schedule.means-exchange-free",
        "This asks that no chain or cycle of such moves helps someone, harms nobody and keeps it"
        " stable.",
    )


# On the pages that are sent out


def your_timetable() -> Message:
    return say("schedule.your-timetable", "This is your timetable.")


def your_lack_of_seats() -> Message:
    return say("schedule.you-have-none", "Unfortunately, you have no seat.")


def your_losses(sessions: Sequence[object]) -> Message:
    return say(
        "schedule.your-losses",
        "You no longer have a seat at {sessions:or all}.",
        sessions=list(sessions),
    )


def your_offers(schools: Sequence[str]) -> Message:
    return say(
        "schedule.your-offers",
        "You did not list {schools:or all}. A free seat is offered to you there.",
        schools=list(schools),
    )


def your_gaps(gaps: int) -> Message:
    return say_counted(
        "schedule.your-gaps",
        "Your timetable has {count} gap.",
        "Your timetable has {count} gaps.",
        gaps,
    )


def size(session: object, students: int, capacity: int) -> Message:
    return say(
        "schedule.size",
        "Seats taken at {session}: {students} of {capacity}.",
        session=session,
        students=students,
        capacity=capacity,
    )


def does_not_run(session: object) -> Message:
    return say("schedule.does-not-run", "{session} does not run.", session=session)


def long_sessions(sessions: Sequence[object]) -> Message:
    return say(
        "schedule.long-sessions",
        "A session at several times counts as one seat, so this goal favours shorter ones over"
        " {sessions:and 3}. The default goal does not.",
        sessions=list(sessions),
    ).as_warning()
