"""Puts what the tables say together into a ``picc-market/1`` dictionary."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from typing import Any

from picc_core.basics.arithmetic import LARGEST_COUNT
from picc_core.basics.messages import say_counted
from picc_core.formats.options import Options
from picc_core.formats.questions import Step, ask_for_seats
from picc_core.formats.tables.base.roles import PLACES
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.market import (
    admission,
    preferences,
    priorities,
    schools,
    students,
    teams,
)
from picc_core.formats.tables.market.origins import Origins
from picc_core.formats.tables.market.priorities import Standing
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.scales import Values
from picc_core.formats.tables.market.schools import Entry
from picc_core.formats.tables.market.timetables import Timetable


def market(
    rated: Mapping[Table, Values], given: Mapping[str, Entry], roster: Roster, options: Options
) -> Step[dict[str, Any]]:
    """``rated`` has every table, with what its ratings mean. ``given`` are the schools' entries."""
    tables, decimal = list(rated), options.get("decimal")
    timetable = yield from Timetable.of(tables, roster)
    prefs: preferences.Lists = {}
    standings: list[Standing] = []
    for table, values in rated.items():
        if table.gives_preferences:
            prefs |= yield from timetable.lists(table, values)
        standings += yield from priorities.read(table, values, roster, decimal)
    types = yield from students.types(tables, roster)
    data: dict[str, Any] = {}
    if lottery := (yield from students.lottery(tables, roster, decimal)):
        data["lottery"] = lottery
    for key, role in zip(("matching", "guaranteed", "fixed"), PLACES, strict=True):
        if (places := (yield from students.places(tables, role, roster))) is not None:
            data[key] = places
    supervisors = {s: entry["supervisor"] for s, entry in given.items() if "supervisor" in entry}
    if shared := (yield from schools.shared(tables, supervisors, roster, decimal)):
        data["shared"] = shared
    entries = yield from _with_seats(tables, timetable.with_seats(given), roster, options)
    ranked = yield from priorities.combined(standings)
    data["schools"] = _with_priorities(entries, ranked, prefs, supervisors, shared, options)
    data["students"] = {name: prefs.get(name, []) for name in roster.students}
    if types:
        lists = data["students"].items()
        data["students"] = {i: {"prefs": own, "types": types.get(i, [])} for i, own in lists}
    promised = {*data.get("guaranteed", ()), *data.get("fixed", ())}
    if silent := sorted(i for i in roster.students if not prefs.get(i) and i not in promised):
        yield say_counted(
            "tables.no-lists",
            "{count} student lists no school: {students:and 5}.",
            "{count} students list no school: {students:and 5}.",
            len(silent),
            students=silent,
        )
    data = yield from admission.with_conditions(data, tables, roster)
    data = yield from teams.with_teams(data, tables, roster)
    return (yield from timetable.with_times(data))


def _with_seats(
    tables: list[Table], given: Mapping[str, Entry], roster: Roster, options: Options
) -> Step[dict[str, Entry]]:
    seats = {school: entry["capacity"] for school, entry in given.items() if "capacity" in entry}
    typed = options.get("capacities", {}).items()
    seats |= {school: n for name, n in typed if (school := roster.schools.find(name))}
    lacking = [school for school in given if school not in seats]
    if lacking and "capacity" not in options:
        place = Origins(tables, given).locate(("schools", lacking[0]))
        yield ask_for_seats(place, list(lacking))
    usual = options.get("capacity", LARGEST_COUNT)
    return {
        s: schools.with_options(entry, seats.get(s, usual), options) for s, entry in given.items()
    }


def _with_priorities(
    entries: Mapping[str, Entry],
    standings: Mapping[tuple[str, str | None], Standing],
    prefs: preferences.Lists,
    supervisors: Mapping[str, str],
    shared: Mapping[str, Entry],
    options: Options,
) -> dict[str, Entry]:
    """A school's own priority and score come first, then its supervisor's, then those of all.

    Schools that share a limit compare their classes by number, so each of them ranks the
    applicants of all of them.
    """

    def of(*rankers: str | None) -> list[Standing]:
        keys = ((role, ranker) for ranker in rankers for role in ("priority", "score"))
        return [standings[key] for key in keys if key in standings]

    common = [each for each in of(None) if each.numbers]
    group = {s: ("shared", name) for name, entry in shared.items() for s in entry["schools"]}
    applicants = defaultdict(list)
    for student, own in prefs.items() if common else ():
        for tie in own:
            for school in [tie] if isinstance(tie, str) else tie:
                applicants[group.get(school, school)].append(student)
    found = {}
    for school, entry in entries.items():
        own_standings = of(*dict.fromkeys([school, supervisors.get(school, school)]))
        if any(each.rejects for each in own_standings):
            entry = entry | {"unlisted": "reject"}
        own_standings = [each for each in own_standings if each.numbers]
        if "unlisted" in options and (own_standings or common):
            entry = {"unlisted": options["unlisted"]} | entry
        rejects, theirs = entry.get("unlisted") == "reject", applicants[group.get(school, school)]
        ranking = priorities.priority(own_standings, common, theirs, rejects)
        found[school] = entry | {"priority": ranking} if ranking else entry
    return found
