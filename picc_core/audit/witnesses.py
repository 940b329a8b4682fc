"""The verifier's findings, each as a sentence and as data that can be replayed."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence

from picc_core.basics.messages import Message
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching, may_join, rank
from picc_core.market.reduction import Chooser
from picc_core.rules.base import Objection
from picc_core.wording import witnesses as wording
from picc_core.wording.faults import cannot_hold


def unacceptable(market: Market, student: str, school: str) -> Witness:
    """The school is not on the student's list in the reduced market."""
    if may_join(market, student, school):
        kind, text = "unacceptable", wording.unlisted(student, school)
    elif school in market.never.get(student, ()):
        kind, text = "never", wording.ruled_out(student, school)
    else:
        kind, text = "only", wording.not_open(student, school)
    return Witness(kind, text, {"student": student, "school": school})


def promise(market: Market, student: str, school: str | None) -> Witness:
    owed = market.promised[student]
    if student in market.fixed:
        kind, text = "fixed", wording.not_at_fixed(student, owed, school)
    else:
        kind, text = "guarantee", wording.below_guarantee(student, owed, school)
    return Witness(kind, text, {"student": student, "school": owed})


def minimum(school: str, size: int, least: int) -> Witness:
    return Witness("minimum", wording.below_minimum(school, size, least), {"school": school})


def blocking(chooser: Chooser, objection: Objection, matching: Matching) -> Witness:
    name = wording.group(chooser.name, chooser.schools) if chooser.is_group else chooser.name
    drop, school = chooser.split(objection.drop) if objection.drop else (None, chooser.schools[0])
    students = []
    if objection.admit is not None:
        admit, school = chooser.split(objection.admit)
        wish, students = (admit, school, matching[admit], name), [admit]
        text = wording.would_replace(*wish, drop) if drop else wording.would_admit(*wish)
    elif drop is not None:
        text = wording.would_drop(name, drop)
    else:
        text = cannot_hold(name, objection.fault)
    return Witness("blocking", text, {"school": school, "students": students, "instead_of": drop})


def coalition(chooser: Chooser, students: Collection[str], matching: Matching) -> Witness:
    if not students:
        return blocking(chooser, Objection(), matching)
    school, names = chooser.name, sorted(students)
    if len(names) == 1:
        text = wording.would_choose_again(names[0], school, matching[names[0]])
    else:
        text = wording.coalition(names, school)
    return Witness("blocking", text, {"school": school, "students": names, "instead_of": None})


def vacancy(school: str, student: str, matching: Matching) -> Witness:
    text = wording.vacancy(student, school, matching[student])
    return Witness("vacancy", text, {"school": school, "student": student})


def cycle(students: Sequence[str], matching: Matching) -> Witness:
    """Each student takes the seat of the next, and the last that of the first."""
    pairs = zip(students, [*students[1:], students[0]], strict=True)
    text = wording.ring([wording.takes_seat(i, j, str(matching[j])) for i, j in pairs])
    return Witness("cycle", text, {"students": list(students)})


def exchange(
    market: Market, matching: Matching, moves: Mapping[str, str], is_chain: bool
) -> Witness:
    """As in ``cycle``, each student takes the seat of the next. A chain ends in a free seat."""
    students, better = list(moves)[::-1], {**matching, **moves}
    clauses, making_room = _moves(market, matching, better, students)
    data = {"students": students, "making_room": making_room, "matching": better}
    if is_chain:
        return Witness("chain", wording.chain(clauses), data)
    return Witness("cycle", wording.cycle(clauses), data)


def dominated(market: Market, matching: Matching, better: Matching) -> Witness:
    students = [i for i in sorted(matching) if better[i] != matching[i]]
    clauses, making_room = _moves(market, matching, better, students)
    data = {"matching": dict(better), "making_room": making_room}
    return Witness("dominated", wording.dominated(clauses), data)


def _moves(
    market: Market, before: Matching, after: Matching, students: Sequence[str]
) -> tuple[list[Message], list[str]]:
    """The moves in words, and who moves only to make room."""
    is_level = {i: rank(market, i, before[i]) == rank(market, i, after[i]) for i in students}
    clauses = [wording.moves_to(i, str(after[i]), is_level[i]) for i in students]
    return clauses, [i for i in students if is_level[i]]
