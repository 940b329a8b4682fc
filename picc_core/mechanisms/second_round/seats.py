"""Compares the published seats with the market as it now is."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from picc_core.basics.checking import Directory, Reader
from picc_core.basics.messages import say
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, Matching

PUBLISHED = "published"


@dataclass(frozen=True)
class Seats:
    """The published seats beside today's market. All names are in today's spelling."""

    kept: Matching
    """Of the published students who are still here. A seat at a cancelled school is none."""
    withdrawn: Matching
    displaced: dict[str, str]
    """The students whose school was cancelled, with that school."""
    late: tuple[str, ...]

    def open_schools(self) -> set[str | None]:
        return {*self.kept.values(), *self.withdrawn.values()}


def known_schools(market: Market, published: object, cancelled: Collection[str]) -> Directory:
    """The schools that a decision may name. A cancelled one may be gone from the market."""
    in_market = Directory("school", market.schools)
    written = {s for s in Reader().named(published, ()).values() if isinstance(s, str)}
    written.update(cancelled)
    gone = [school for school in sorted(written) if not in_market.find(school)]
    return Directory("school", [*market.schools, *gone])


def compared(market: Market, published: object, cancelled: Collection[str]) -> Seats:
    reader = Reader()
    entries = reader.named(published, (PUBLISHED,))
    # A name that was published beside this one is someone else, however alike the two are.
    unnamed = Directory("student", [i for i in market.students if i not in entries])
    schools = Directory("school", {*market.schools, *cancelled})
    kept: dict[str, str | None] = {}
    withdrawn: dict[str, str | None] = {}
    lost: dict[str, str] = {}
    for name, given in entries.items():
        student = name if name in market.students else unnamed.find(name)
        is_exact = given is None or (type(given) is str and given in market.schools)
        written = given if is_exact else reader.name(given, (PUBLISHED, name))
        school = written and schools.find(written)
        if student is None or student in kept:
            withdrawn[name] = school
        elif written and not school:
            lost[student] = written
        else:
            kept[student] = school
    for written, students in by_school(lost).items():
        cause = say(
            "revision.unknown-school",
            "there is no school {school:quoted}. It was published for {students:and 5}. If it is"
            " called off, cancel it.",
            school=written,
            students=sorted(students),
        )
        reader.fail((PUBLISHED,), cause)
    if entries and market.students and not (kept or lost):
        cause = say("revision.strangers", "it names none of this market's students.")
        reader.fail((PUBLISHED,), cause)
    reader.finish()
    displaced = {i: school for i, school in kept.items() if school and school in cancelled}
    late = tuple(sorted(market.students.keys() - kept))
    return Seats(kept | dict.fromkeys(displaced), withdrawn, displaced, late)
