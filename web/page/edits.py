"""The changes that the user makes to a market on the page, whatever format it came in.

Each is a choice ``edit:KIND:NAME``, so the files stay as they are and any change can be undone.
Links and drafts store these keys, so their meaning must not change.
"""

from __future__ import annotations

import json
import re
from collections.abc import Iterable, Mapping
from typing import Any

from page import rounds
from picc_core.basics.checking import Directory, as_student
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.basics.names import as_type, fold, tidy
from picc_core.formats import json_format
from picc_core.market.model import Market, per_market
from picc_core.market.renaming import list_with
from picc_core.market.times import Session
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.remedies import Remedy
from picc_core.report.demand import supervisors
from picc_core.rules import COUNT_KEYS
from picc_core.rules.engine.priority import PriorityRule

Edits = Mapping[str, Mapping[str, str]]
"""The values by kind and by name. An empty value takes away what the file gave."""
Data = dict[str, Any]

EVERY = ""
"""In place of a school's name: each school that has no such edit of its own."""
OF_STUDENTS = ("withdrawn", "fixed", "student", "never", "team")
WANTED = "wanted"
"""The kind that says, under ``EVERY``, how many schools each student is to get."""
TYPES = "types"
"""The kind that names a column whose cells are the students' types, where no table can be told."""
NO_SEATS_YET = 999_990_000
"""The capacity that the reader gives where the input has none, so that the rest can be checked
first. A share of it that a table reserves is a whole number, and is turned back into the share."""
_PREFIX = "edit:"
_BETWEEN_SESSIONS = re.compile(r"[;、；]|,(?! ?[0-9]{1,2}:[0-9]{2} ?[-–])")
"""The comma in "Mon, 9:00-10:30" parts nothing."""


def key(kind: str, name: str) -> str:
    return f"{_PREFIX}{kind}:{name}"


def paired(head: str, name: str) -> str:
    """A kind that has a name of its own: a count by type, ``only`` a type, or ``never`` a school.

    A kind ends at a colon, and no name holds a tab.

    >>> parted(paired("reserves", "year: 2")), parted("capacity")
    (('reserves', 'year: 2'), ('capacity', ''))
    """
    return f"{head} {name}".replace(":", "\t")


def parted(kind: str) -> tuple[str, str]:
    head, _, name = kind.replace("\t", ":").partition(" ")
    return head, name


def is_count(kind: str) -> bool:
    return parted(kind)[0] in COUNT_KEYS


def among(choices: Mapping[str, str]) -> Edits:
    edits: dict[str, dict[str, str]] = {}
    for choice, value in choices.items():
        if choice.startswith(_PREFIX):
            kind, _, name = choice.removeprefix(_PREFIX).partition(":")
            edits.setdefault(kind, {})[name] = value.strip()
    return edits


def at(edits: Edits, kind: str, school: str) -> str | None:
    values = edits.get(kind, {})
    return values.get(school, values.get(EVERY) or None)


def seats(original: Market, edits: Edits, school: str) -> str:
    """A school's seats as they were typed or read. Empty, if nobody has given them yet."""
    given = original.schools[school].capacity
    if given == NO_SEATS_YET:
        return at(edits, "capacity", school) or at(edits, "capacity", EVERY) or ""
    return "" if given is None else at(edits, "capacity", school) or str(given)


def lacks_seats(original: Market, edits: Edits) -> list[str]:
    """The schools whose seats nobody has given yet."""
    return [s for s in _read_without_seats(original) if not seats(original, edits, s)]


def _read_without_seats(original: Market) -> list[str]:
    return [school for school, rule in original.schools.items() if rule.capacity == NO_SEATS_YET]


def as_read(original: Market, edits: Edits) -> Market:
    """The input, to be saved or shared: with no edits but the seats that it lacked."""
    typed = {school: seats(original, edits, school) for school in _read_without_seats(original)}
    return edited(original, {"capacity": typed} if typed else {})


def edited(original: Market, edits: Edits) -> Market:
    """The market to allocate. There is none until every school has its seats."""
    if lacking := lacks_seats(original, edits):
        cause = say(
            "edit.seats-lacking", "Give the seats of {options:and 3 quoted}.", options=lacking
        )
        raise MarketError(Problem(cause, fix="capacity"))
    return so_far(original, edits)


def so_far(market: Market, edits: Edits) -> Market:
    """Perhaps with ``NO_SEATS_YET``. An edit of a name that the market has lost does nothing."""
    if not edits:
        return market
    students = {i: _entry(i, text) for i, text in edits.get("student", {}).items()}

    def of_students(kind: str) -> dict[str, str]:
        given = edits.get(kind, {}).items()
        return {i: value for i, value in given if i in market.students or i in students}

    for kind in edits:
        head, school = parted(kind)
        if head == "never" and school in market.schools:
            for student, value in of_students(kind).items():
                entry = students.setdefault(student, {})
                ruled_out = entry.get("never", market.never.get(student, ()))
                others = [each for each in ruled_out if each != school]
                entry["never"] = [*others, school] if value else others
    if wanted := at(edits, WANTED, EVERY):
        for student in [*market.students, *students]:
            students.setdefault(student, {})["seats"] = wanted
    for header in (header for header, is_on in edits.get(TYPES, {}).items() if is_on):
        _add_types(market, students, header)
    limited = {
        name: {"capacity": limit, "schools": schools}
        for name, (limit, schools) in groups(market, edits).items()
        if limit
    }
    changed = edit(
        market,
        withdrawn=of_students("withdrawn"),
        students=students,
        schools={s: change for s in market.schools if (change := _school(market, s, edits))},
        shared=dict.fromkeys(market.shared) | limited,
        teams=_teams(market, of_students("team")),
        fixed={i: school or None for i, school in of_students("fixed").items()},
    )
    return rounds.called_off(changed, edits.get("cancelled", {}))


@per_market
def type_columns(market: Market) -> list[str]:
    """The students' own columns whose cells are their types, as a class is."""
    fits: dict[str, bool] = {}
    for student in market.students:
        types = set(map(spelling, market.types.get(student, ())))
        for header, cell in market.details.get(student, {}).items():
            if cell and fits.get(header, True):
                fits[header] = spelling(cell) in types
    return [header for header, does in fits.items() if does]


def spelling(group: str) -> str:
    """The same for "9a" and "9 A"."""
    return as_type(fold(group))


def _add_types(market: Market, students: dict[str, Data], header: str) -> None:
    for student in {**market.students, **students}:
        typed = students.get(student, {}).get("details")
        cells = typed if isinstance(typed, dict) else market.details.get(student, {})
        if cell := tidy(str(cells.get(header, ""))):
            entry = students.setdefault(student, {})
            types = entry.get("types", sorted(market.types.get(student, ())))
            if isinstance(types, list) and cell not in types:
                entry["types"] = [*types, cell]


def choices_for(remedy: Remedy) -> dict[str, str]:
    """The choices that carry a remedy out."""
    found = {name: _as_value(value) for name, value in remedy.settings.items()}
    for school, change in remedy.edits.get("schools", {}).items():
        found |= {key(kind, school): _as_value(value) for kind, value in change.items()}
    for name, change in remedy.edits.get("shared", {}).items():
        found[key("limit", name)] = _as_value(change["capacity"])
    return found


def _as_value(value: object) -> str:
    return "" if value is None else "1" if value is True else str(value)


def groups(market: Market, edits: Edits) -> dict[str, tuple[str, list[str]]]:
    """Each supervisor's limit, which may be empty, and schools. Spelling makes no two of one."""
    given, spelling = supervisors(market), {fold(name): name for name in market.shared}
    found: dict[str, list[str]] = {}
    for school in market.schools:
        typed = at(edits, "supervisor", school)
        name = given.get(school, "") if typed is None else tidy(typed)
        if name:
            same = name if name in market.shared else spelling.setdefault(fold(name), name)
            found.setdefault(same, []).append(school)
    limits = {name: str(group.capacity) for name, group in market.shared.items()}
    limits |= edits.get("limit", {})
    return {name: (limits.get(name, ""), schools) for name, schools in found.items()}


def cells_of(edits: Edits, student: str) -> dict[str, str]:
    """What was typed into the student's own columns, in the form for a late student."""
    try:
        cells = _entry(student, edits.get("student", {}).get(student, "{}")).get("details")
    except MarketError:  # which making the market will raise again
        return {}
    return {h: str(text) for h, text in cells.items()} if isinstance(cells, dict) else {}


def _entry(student: str, text: str) -> Data:
    entry = json_format.parse(text, student)
    return as_student(entry)


def _school(market: Market, school: str, edits: Edits) -> Data:
    change: Data = {}
    rule, capacity = market.schools[school], seats(market, edits, school)
    if capacity and capacity != str(rule.capacity):
        change["capacity"] = capacity
        if rule.capacity == NO_SEATS_YET and isinstance(rule, PriorityRule):
            for bound, counts in rule.bounds().items():
                change[bound] = {group: count_as_given(n) for group, n in counts.items()}
    if school in market.cancelled and edits.get("capacity", {}).get(school, "") not in ("", "0"):
        change["cancelled"] = None  # the way back, where a saved file says that it is cancelled
    for kind in edits:
        value = at(edits, kind, school)
        if value is None:
            continue
        head, group = parted(kind)
        if head in COUNT_KEYS:
            change.setdefault(head, {})[group] = value or None
        elif kind in ("minimum", "course"):
            change[kind] = value or None
        elif kind == "sessions":
            change[kind] = read_times(value) or None
        elif kind == "keep_open":
            change[kind] = bool(value)
        elif head == "only":
            change[head] = only(market, school, edits) or None
    return change


def count_as_given(count: int) -> str:
    """A reserve or a quota, which may have been read as a share of ``NO_SEATS_YET``.

    >>> count_as_given(3), count_as_given(NO_SEATS_YET // 8)
    ('3', '12.5%')
    """
    return f"{100 * count / NO_SEATS_YET:g}%" if count >= NO_SEATS_YET // 1000 else str(count)


def read_times(text: str) -> list[list[str]]:
    """
    >>> read_times("morning, afternoon + evening; Mon, 9:00-10:30")
    [['morning'], ['afternoon', 'evening'], ['Mon, 9:00-10:30']]
    """
    sessions = (re.split("[+＋]", each) for each in _BETWEEN_SESSIONS.split(text))
    return [times for each in sessions if (times := list(filter(None, map(tidy, each))))]


def written_times(sessions: Iterable[Session]) -> str:
    return ", ".join(map(" + ".join, sessions))


def following(
    choices: Mapping[str, str], old: str, new: str | None, *, is_merge: bool = False
) -> dict[str, str | None]:
    """The changes that carry the edits along when a school is renamed, merged or removed."""
    changes: dict[str, str | None] = {}

    def carry(before: str, after: str) -> None:
        changes[before] = None
        if new and not is_merge:
            changes[after] = choices[before]

    if f"send:room:{old}" in choices:
        carry(f"send:room:{old}", f"send:room:{new}")
    for kind, values in among(choices).items():
        head, detail = parted(kind)
        for name, value in values.items():
            if head == "fixed" and value == old:
                changes[key(kind, name)] = new
            elif head == "student":
                changes[key(kind, name)] = _with_school_renamed(_entry(name, value), old, new)
            elif head == "never" and detail == old:
                changes[key(kind, name)] = None
                if new:
                    changes[key(paired(head, new), name)] = value
            elif name == old and head not in (*OF_STUDENTS, "limit", TYPES):
                carry(key(kind, name), key(kind, f"{new}"))
            elif head == "cancelled" and name.startswith(f"{old} ("):  # one of its sessions
                carry(key(kind, name), key(kind, f"{new}{name.removeprefix(old)}"))
    return changes


def _with_school_renamed(entry: Data, old: str, new: str | None) -> str:
    if isinstance(entry.get("prefs"), list):
        entry = entry | {"prefs": list_with(entry["prefs"], old, new)}
    return json.dumps(entry, ensure_ascii=False)


def only(market: Market, school: str, edits: Edits) -> list[str]:
    """The types that a school is kept for, each in one spelling. With none, it takes anyone."""
    types = {as_type(name): name for name in sorted(market.only.get(school, ()))}
    for kind in edits:
        head, name = parted(kind)
        value = at(edits, kind, school) if head == "only" else None
        if value:
            types[as_type(name)] = name
        elif value is not None:
            types.pop(as_type(name), None)
    return list(types.values())


def _teams(market: Market, typed: Mapping[str, str]) -> dict[str, list[str]]:
    """All teams, given the one that some students have joined. Spelling makes no two of one."""
    teams = {name: [i for i in members if i not in typed] for name, members in market.teams.items()}
    for student, name in typed.items():
        if name:
            teams.setdefault(Directory("team", teams).find(name) or tidy(name), []).append(student)
    return teams
