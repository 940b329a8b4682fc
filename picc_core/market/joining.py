"""Reads who may join which school, and who goes together."""

from __future__ import annotations

from collections.abc import Mapping, Set

from picc_core.basics.checking import Directory, Reader, as_tie
from picc_core.basics.errors import Path
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import as_type


def read_only(
    reader: Reader, given: Mapping[str, object], types: Directory
) -> dict[str, frozenset[str]]:
    """The types that each school is kept for, in every spelling that the students use."""
    spellings: dict[str, list[str]] = {}
    for name in types.names:
        spellings.setdefault(as_type(name), []).append(name)
    only = {}
    for school, raw in given.items():
        path = ("schools", school, "only")
        names = read_names(reader, raw, path)
        known = {each for name in names for each in spellings.get(as_type(name), ())}
        unknown = sorted({name for name in names if as_type(name) not in spellings})
        only[school] = frozenset(known.union(unknown))
        if not known:
            reader.note(path, _admits_nobody(unknown, types).as_warning())
        elif unknown:
            reader.note(path, _nobody_has(unknown))
    return only


def _nobody_has(names: list[str]) -> Message:
    return say("only.unknown-type", "no student has the type {types:or quoted}.", types=names)


def _admits_nobody(names: list[str], types: Directory) -> Message:
    if not names:
        return say("only.no-types", "no type is named, so the school takes nobody.")
    return say(
        "only.admits-nobody",
        "no student has the type {types:or quoted}, so the school takes nobody.",
        types=names,
    ).then(did_you_mean(names[0], types.names))


def read_names(reader: Reader, raw: object, path: Path) -> tuple[str, ...]:
    """A list of names, or just one."""
    given = as_tie(raw) if isinstance(raw, str | Set) else reader.sequence(raw, path)
    return tuple(filter(None, (reader.name(each, path) for each in given)))


def read_never(reader: Reader, raw: object, path: Path, schools: Directory) -> frozenset[str]:
    """The schools that one student rules out."""
    found = (reader.member(name, path, schools) for name in read_names(reader, raw, path))
    return frozenset(filter(None, found))


def read_teams(reader: Reader, raw: object, students: Directory) -> dict[str, tuple[str, ...]]:
    teams: dict[str, tuple[str, ...]] = {}
    team_of: dict[str, str] = {}
    for name, entry in reader.named(raw, ("teams",)).items():
        path = ("teams", name)
        if entry in ([], ()):
            reader.fail(path, say("team.empty", "a team needs at least one member."))
        teams[name] = tuple(reader.members(entry, path, students))
        for student in teams[name]:
            if (other := team_of.setdefault(student, name)) != name:
                cause = say(
                    "team.member-twice",
                    "{student:quoted} is in {team:quoted} too. A student is in one team at most.",
                    student=student,
                    team=other,
                )
                reader.fail(path, cause)
    return teams


def promise_against(
    student: str, school: str, types: Set[str], only: Set[str] | None, never: Set[str]
) -> Message | None:
    """Why a place cannot be promised to a student who may not join the school."""
    if school in never:
        return say(
            "promise.against-never",
            "{student:quoted} is never to get {school:quoted}, so no place there can be promised.",
            student=student,
            school=school,
        )
    if only is not None and only.isdisjoint(types):
        return say(
            "promise.against-only",
            "{student:quoted} has none of the types that {school:quoted} takes, so no place there"
            " can be promised.",
            student=student,
            school=school,
        )
    return None
