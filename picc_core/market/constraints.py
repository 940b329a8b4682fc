"""Reads what real allocations add: promised places, shared capacities and minimum sizes."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

from picc_core.basics.checking import Directory, Reader
from picc_core.basics.messages import Message, say, say_counted
from picc_core.rules.base import Rule
from picc_core.rules.guarantee import cannot_honour
from picc_core.rules.joint import SHAREABLE

KEYS = ("guaranteed", "fixed", "shared")


class Shared(NamedTuple):
    """Schools that may take so many students in all."""

    capacity: int
    schools: tuple[str, ...]


def read_constraints(
    reader: Reader, fields: Mapping[str, Any], students: Directory, rules: Mapping[str, Any]
) -> dict[str, Any]:
    """The fields ``guaranteed``, ``fixed``, ``shared`` and ``minimum`` of a ``Market``."""
    schools = Directory("school", rules)
    promises = {
        key: read_places(reader, fields.get(key) or {}, key, students, schools) for key in KEYS[:2]
    }
    guaranteed, fixed = ({i: s for i, s in each.items() if s} for each in promises.values())
    for student in sorted(guaranteed.keys() & fixed):
        cause = say(
            "promise.both-kinds", "this student has a guaranteed place too. Keep one of them."
        )
        reader.fail(("fixed", student), cause)
    shared = _read_shared(reader, fields.get("shared") or {}, schools, rules)
    minimum = _read_minimums(reader, fields["schools"], rules)
    if not reader.problems:
        for school, cause in broken_promises({**guaranteed, **fixed}, rules, shared).items():
            key = "fixed" if school in fixed.values() else "guaranteed"
            reader.fail((key,), cause)
    return {"guaranteed": guaranteed, "fixed": fixed, "shared": shared, "minimum": minimum}


def read_places(
    reader: Reader, raw: object, key: str, students: Directory, schools: Directory
) -> dict[str, str | None]:
    """A school or ``None`` for some of the students."""
    given: dict[str, str | None] = {}
    for name, school in reader.named(raw, (key,)).items():
        student = students.find(name)
        if student is None:
            reader.fail((key, name), students.unknown(name))
        elif student in given:
            reader.fail((key, name), say("place.student-twice", "this student is given twice."))
        elif school is None or (type(school) is str and school in schools.names):
            given[student] = school
        else:
            given[student] = reader.member(school, (key, name), schools)
    return given


def by_school(places: Mapping[str, str | None]) -> dict[str, list[str]]:
    """The students at each school that has any."""
    found: dict[str, list[str]] = {}
    for student, school in places.items():
        if school is not None:
            found.setdefault(school, []).append(student)
    return found


def broken_promises(
    promised: Mapping[str, str], rules: Mapping[str, Rule], shared: Mapping[str, Shared]
) -> dict[str, Message]:
    """For each school or group that cannot keep its promises, a sentence that says why."""
    owed, causes = by_school(promised), {}
    for school in sorted(owed):
        if cause := cannot_honour(school, rules[school], owed[school]):
            causes[school] = cause
    for name, (capacity, schools) in shared.items():
        if (total := sum(len(owed.get(school, ())) for school in schools)) > capacity:
            causes[name] = say_counted(
                "promise.over-shared",
                "{group:quoted} has {count} seat for {schools:and} together, but would have to keep"
                " {total}.",
                "{group:quoted} has {count} seats for {schools:and} together, but would have to"
                " keep {total}.",
                capacity,
                group=name,
                schools=schools,
                total=total,
            )
    return causes


def _read_shared(
    reader: Reader, raw: object, schools: Directory, rules: Mapping[str, Rule | None]
) -> dict[str, Shared]:
    shared: dict[str, Shared] = {}
    group_of: dict[str, str] = {}
    for name, entry in reader.named(raw, ("shared",)).items():
        fields = reader.record(entry, ("shared", name), ["capacity", "schools"])
        capacity = reader.count(fields.get("capacity", 0), ("shared", name, "capacity"))
        path = ("shared", name, "schools")
        members = reader.members(fields.get("schools", ()), path, schools)
        for school in members:
            rule = rules[school]
            if (other := group_of.setdefault(school, name)) != name:
                cause = say(
                    "shared.school-twice",
                    "{school:quoted} is in {group:quoted} too. A school shares one capacity.",
                    school=school,
                    group=other,
                )
                reader.fail(path, cause)
            elif rule is not None and not isinstance(rule, SHAREABLE):
                cause = say(
                    "shared.rule",
                    "{school:quoted} has the rule {rule}. Only responsive schools and schools with"
                    " quotas can share a capacity.",
                    school=school,
                    rule=rule.name,
                )
                reader.fail(path, cause)
        shared[name] = Shared(capacity, tuple(sorted(members)))
    return shared


def _read_minimums(
    reader: Reader, entries: Mapping[str, Any], rules: Mapping[str, Rule | None]
) -> dict[str, int]:
    minimum = {}
    for school, entry in entries.items():
        if isinstance(entry, Mapping) and "minimum" in entry:
            path, rule = ("schools", school, "minimum"), rules[school]
            least = reader.count(entry["minimum"], path)
            # A school with no seats is simply shut, whatever it would need if it had some.
            if rule is not None and rule.capacity and least > rule.capacity:
                cause = say(
                    "minimum.above-capacity",
                    "{minimum} is above the capacity of {capacity}.",
                    minimum=least,
                    capacity=rule.capacity,
                )
                reader.fail(path, cause)
            elif least:
                minimum[school] = least
    return minimum
