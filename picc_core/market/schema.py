"""Reads a ``picc-market/1`` dictionary into the validated parts of a market."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from picc_core.basics.arithmetic import exact
from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import Directory, Reader, shown
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold
from picc_core.market import constraints
from picc_core.market.constraints import read_places
from picc_core.market.joining import promise_against, read_only, read_teams
from picc_core.market.lists import Lists, TieBreaker
from picc_core.market.times import read_courses, read_sessions
from picc_core.rules import READERS, implied_rule
from picc_core.rules.base import Rule
from picc_core.rules.custom import UtilityFunction
from picc_core.rules.spec import Roster, Spec

FORMAT = "picc-market/1"


@paused_collector()
def read_market(data: object) -> dict[str, Any]:
    """The fields of a ``Market``. Raises ``MarketError`` with every problem found."""
    reader = Reader()
    if isinstance(data, Mapping) and data.get("format", FORMAT) != FORMAT:
        cause = say(
            "market.format",
            "this version reads {format}, not {found}.",
            format=FORMAT,
            found=shown(data["format"]),
        )
        reader.fail(("format",), cause)
        reader.finish()
    optional = ["format", "lottery", "matching", "tie_seed", "teams", *constraints.KEYS]
    fields = reader.record(data, (), ["students", "schools"], optional)
    if "students" not in fields or "schools" not in fields:
        reader.finish()
    entries = reader.named(fields["schools"], ("schools",))
    cancelled = _flagged(reader, entries, "cancelled")
    entries = {s: _without_seats(raw) if s in cancelled else raw for s, raw in entries.items()}
    schools = Directory("school", entries)
    students = Lists(reader, schools, reader.named(fields["students"], ("students",)))
    in_python = (isinstance(each, Rule) and each.name not in READERS for each in entries.values())
    if any(in_python) and students.prefs.keys() != reader.mapping(fields["students"], ()).keys():
        cause = say(
            "market.ids-as-text", "a rule written in Python sees names as text. Write ids as text."
        )
        reader.fail(("students",), cause)
    tie_seed = _break_ties(reader, students, fields.get("tie_seed"))
    roster = Roster(students.prefs, students.types)
    rules = {name: _read_school(reader, roster, name, raw) for name, raw in entries.items()}
    lottery, matching = fields.get("lottery"), fields.get("matching")
    if lottery is not None:
        lottery = _read_lottery(reader, lottery, roster.students)
    if matching is not None:
        matching = read_matching(reader, matching, roster.students, schools)
    only = read_only(reader, _given(entries, "only"), roster.type_names)
    limits = constraints.read_constraints(
        reader, {**fields, "schools": entries}, roster.students, rules
    )
    for key in ("guaranteed", "fixed"):
        for student, school in limits[key].items():
            types, never = students.types[student], students.never.get(student, frozenset())
            if against := promise_against(student, school, types, only.get(school), never):
                reader.fail((key, student), against)
    return {
        "students": students.prefs,
        "schools": rules,
        "types": students.types,
        "lottery": lottery,
        "matching": matching,
        "tie_seed": tie_seed,
        "_ranks": students.ranks,
        **limits,
        "only": only,
        "never": students.never,
        "teams": read_teams(reader, fields.get("teams") or {}, roster.students),
        "keep_open": _flagged(reader, entries, "keep_open"),
        "cancelled": cancelled,
        "seats": students.seats,
        "sessions": read_sessions(reader, _given(entries, "sessions")),
        "course": read_courses(reader, _given(entries, "course")),
        "notes": reader.finish(),
    }


def _given(schools: Mapping[str, Any], key: str) -> dict[str, Any]:
    """What each school that has this key says under it."""
    return {s: raw[key] for s, raw in schools.items() if isinstance(raw, Mapping) and key in raw}


def _without_seats(entry: Any) -> dict[str, Any]:
    """What is left of a cancelled school."""
    return {key: entry[key] for key in entry.keys() & {"only", "sessions", "course"}} | {
        "capacity": 0
    }


def _flagged(reader: Reader, schools: Mapping[str, Any], key: str) -> frozenset[str]:
    given = _given(schools, key)
    for school, raw in given.items():
        if not isinstance(raw, bool):
            cause = say(
                "value.not-a-flag", "expected true or false, but found {found}.", found=shown(raw)
            )
            reader.fail(("schools", school, key), cause)
    return frozenset(school for school, raw in given.items() if raw is True)


def read_matching(
    reader: Reader, raw: object, students: Directory, schools: Directory
) -> dict[str, str | None]:
    """A school or ``None`` for every student."""
    given = read_places(reader, raw, "matching", students, schools)
    return {student: given.get(student) for student in students.names}


def _break_ties(reader: Reader, lists: Lists, raw_seed: object) -> int | None:
    """Order each tie by the student's own lottery over schools, if the market says so."""
    seed = exact(raw_seed)
    if raw_seed is not None and (seed is None or seed.denominator != 1):
        cause = say("value.not-whole", "{found} is not a whole number.", found=shown(raw_seed))
        reader.fail(("tie_seed",), cause)
    if seed is None or not lists.ranks:
        return None
    lists.prefs |= TieBreaker(lists.schools.names, int(seed)).drawn(lists.prefs, lists.ranks)
    return int(seed)


def _read_school(reader: Reader, roster: Roster, school: str, raw: object) -> Rule | None:
    if isinstance(raw, Rule):
        if raw.name not in READERS:
            return _checked_python_rule(reader, roster, school, raw)
        raw = raw.to_dict()  # read again, against this market's names and types
    spec = Spec(reader, roster, school, reader.mapping(raw, ("schools", school)))
    if spec.raw is not raw:
        return None
    name = spec.raw.get("rule", "responsive")
    read = READERS.get(fold(name).replace(" ", "-")) if isinstance(name, str) else None
    if read is None:
        spec.fail("rule", _unknown_rule(name))
        return None
    if "rule" not in spec.raw and (implied := implied_rule(spec.raw)) != name:
        needed = say(
            "rule.needed", 'counts by type need a rule, such as "rule": "{rule}".', rule=implied
        )
        reader.fail(spec.path(), needed)
        return None
    rule = read(spec)
    # One student of each set of types is enough to clear most markets without listing applicants.
    if rule.conflict(roster.specimens) and (cause := rule.conflict(spec.applicants)):
        reader.fail(spec.path(), cause)
    return rule


def _unknown_rule(name: object) -> Message:
    close = did_you_mean(name, READERS) if isinstance(name, str) else None
    known = say("rule.known", "The rules are {rules:and all}.", rules=list(READERS))
    return say("rule.unknown", "there is no rule {found}.", found=shown(name)).then(close or known)


def _checked_python_rule(reader: Reader, roster: Roster, school: str, rule: Rule) -> Rule:
    """Such a rule is handed the market's own spelling of each name."""
    if isinstance(rule, UtilityFunction):
        for name in sorted(rule.named.difference(roster.prefs)):
            reader.fail(("schools", school), roster.students.unknown(name))
    return rule


def _read_lottery(reader: Reader, raw: object, students: Directory) -> tuple[str, ...]:
    order = reader.members(raw, ("lottery",), students)
    if isinstance(raw, list | tuple) and (omitted := students.names.keys() - order):
        cause = say(
            "lottery.omits",
            "it omits {students:and 5 quoted}. A lottery lists every student once.",
            students=sorted(omitted),
        )
        reader.fail(("lottery",), cause)
    return tuple(order)
