"""Reads teams: from rows that each stand for several students, from names, and from friends."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import Any

from picc_core.basics.checking import as_tie
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import fold
from picc_core.formats.questions import Step, run
from picc_core.formats.tables.base import cells, parsing, people
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.words import counted_in
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.roles.naming import is_personal
from picc_core.formats.tables.roles.teams import is_team_key

Data = dict[str, Any]
Teams = dict[str, list[str]]
MOST_MEMBERS = 100
"""That a number may stand for, since each becomes a student."""


def with_teams(data: Data, tables: list[Table], roster: Roster) -> Step[Data]:
    """The market with its teams, in which a team's row has become its members."""
    if not any(table.having(Role.MEMBERS, Role.TEAM, Role.FRIEND) for table in tables):
        return data
    members = yield from _members(tables, roster)
    named = yield from _named(tables, roster)
    pairs = yield from _mutual(tables, roster)
    called = {i for t in tables if is_team_key(t) for i in roster.students_of(t.names)}
    parts = [*named.items(), *((i if i in called else "", [i]) for i in members)]
    parts += (("", pair) for pair in pairs)
    teams = _joined((name, _each(rows, members)) for name, rows in parts)
    if teams:
        yield say_counted(
            "tables.teams",
            "There is {count} team, whose members get one school together or none: {teams:and 5}.",
            "There are {count} teams, whose members get one school together or none:"
            " {teams:and 5}.",
            len(teams),
            teams=sorted(teams),
        )
    return (_expanded(data, members) if members else data) | {"teams": teams}


def members_of_rows(tables: list[Table], roster: Roster) -> Teams:
    """The students that each team's row stands for."""
    return run(_members(tables, roster)).value


def _members(tables: list[Table], roster: Roster) -> Step[Teams]:
    found: Teams = {}
    places = {}
    for table in tables:
        if columns := table.having(Role.MEMBERS):
            for row, name in enumerate(roster.students_of(table.names)):
                found[name] = yield from _in_row(table, columns, row, name)
                places[name] = table.place(row, columns[0])
    if not found:
        return found
    seen = {fold(student): student for student in roster.students if student not in found}
    for name, own in found.items():
        for member in own:
            if (other := seen.setdefault(fold(member), name)) != name:
                cause = say(
                    "tables.member-twice",
                    "{student:quoted} is in {team:quoted} too. If these are two people, tell their"
                    " names apart.",
                    student=member,
                    team=other,
                )
                yield Problem(cause, places[name])
    return found


def _in_row(table: Table, columns: list[Column], row: int, name: str) -> Step[list[str]]:
    """A size beside the names is a check on them, or counts those who are not named."""
    counts = [c for c in columns if c.cells.are_counts and not c.cells.mostly(_is_id)]
    lists = [column for column in columns if column not in counts]
    # With a column for each member, a comma belongs to the name.
    given = [cells.name(column.cells.texts[row]) for column in lists]
    if len(lists) == 1 and not counted_in(lists[0].title)[1]:
        given = people.names_in(lists[0].cells.texts[row], lists[0])
    names = list({fold(each): each for each in given if not people.is_nobody(each)}.values())
    keys = table.having(Role.STUDENT)
    if keys and not is_team_key(table) and not _is_among(name, names):
        # Whoever sent the form is one of the team. An address cannot be told among the names.
        is_person = is_personal(keys[0]) and not keys[0].cells.are_addresses
        names = [name, *names] if is_person or not names else names
    for column in counts[:1]:
        text = column.cells.texts[row]
        if cells.is_padding(text):
            continue
        size = int(key) if (key := cells.key(text)).isdecimal() and not _is_id(key) else 0
        if not max(len(names), 1) <= size <= MOST_MEMBERS:
            cause = say(
                "tables.team-size",
                "This team's size is from {least} to {most}, not {cell:quoted}.",
                least=max(len(names), 1),
                most=MOST_MEMBERS,
                cell=text,
            )
            yield Problem(cause, table.place(row, column))
        elif size > 1:
            names += (f"{name} ({k + 1})" for k in range(len(names), size))
    return names or [name]


def _is_id(text: str) -> bool:
    return len(cells.key(text)) > len(str(MOST_MEMBERS))


def _is_among(name: str, names: list[str]) -> bool:
    """Also as "Ira" for "Ira Voss"."""
    own = set(fold(name).split())
    return any(own <= words or words <= own for words in (set(fold(n).split()) for n in names))


def _named(tables: list[Table], roster: Roster) -> Step[Teams]:
    team_of: dict[str, str] = {}
    spelled: dict[str, str] = {}
    for table in tables:
        for column in table.having(Role.TEAM):
            keys = {t: None if people.is_nobody(t) else cells.key(t) for t in column.cells.distinct}
            spelled |= {key: cells.name(t) for t in sorted(keys, reverse=True) if (key := keys[t])}
            students = roster.students_of(table.names)
            team_of = yield from parsing.with_column(team_of, table, column, students, keys)
    teams = defaultdict(list)
    for student, key in team_of.items():
        teams[spelled[key]].append(student)
    return teams


def _mutual(tables: list[Table], roster: Roster) -> Step[list[list[str]]]:
    wishes: set[tuple[str, str]] = set()
    unknown: list[Message] = []
    for table in tables:
        rows, students = people.Rows(table), roster.students_of(table.names)
        for column in table.having(Role.FRIEND):
            for student, text in zip(students, column.cells.texts, strict=True):
                for name, row in rows.named(text, column):
                    if friend := roster.students.find(name) if row is None else students[row]:
                        wishes.add((student, friend))
                    else:
                        unknown.append(_wish(student, name))
    if lone := sorted(pair for pair in wishes if pair[::-1] not in wishes):
        yield say_counted(
            "tables.not-mutual",
            "{count} wish is not mutual, and so is not honoured: {wishes:and all}.",
            "{count} wishes are not mutual, and so are not honoured: {wishes:and all}.",
            len(lone),
            wishes=[_wish(*pair) for pair in lone],
        ).as_warning()
    if unknown:
        yield say_counted(
            "tables.unknown-friends",
            "{count} wish fits no student, or several, and so is not honoured: {wishes:and all}.",
            "{count} wishes fit no student, or several, and so are not honoured: {wishes:and all}.",
            len(unknown),
            wishes=sorted(unknown),
        ).as_warning()
    return [[one, other] for one, other in sorted(wishes) if one < other and (other, one) in wishes]


def _wish(student: str, friend: str) -> Message:
    return say("tables.wish", "{student} → {friend}", student=student, friend=friend)


def _joined(parts: Iterable[tuple[str, list[str]]]) -> Teams:
    """Parts that share a student are one team. It keeps their names, or else gets its members'."""
    team_of: dict[str, list[str]] = {}
    names: dict[str, list[str]] = defaultdict(list)
    for name, students in parts:
        names[students[0]] += [name] if name else []
        team = max((team_of.setdefault(student, [student]) for student in students), key=len)
        for student in students:
            if (other := team_of[student]) is not team:
                team += other
                team_of.update(dict.fromkeys(other, team))
    teams = sorted(
        sorted(team) for student, team in team_of.items() if team[0] == student and team[1:]
    )
    found: Teams = {}
    for team in teams:
        name = " & ".join(sorted(each for student in team for each in names[student]) or team)
        found[f"{name} ({team[0]})" if name in found else name] = team
    return found


def _each(rows: Iterable[str], members: Mapping[str, list[str]]) -> list[str]:
    return [member for row in rows for member in members.get(row, [row])]


def _expanded(data: Data, members: Mapping[str, list[str]]) -> Data:
    """Whatever the tables say of a team, they say of each member."""
    found = data | {"schools": dict(data["schools"])}
    for key in data.keys() & {"students", "matching", "guaranteed", "fixed"}:
        found[key] = {i: value for row, value in data[key].items() for i in _each([row], members)}
    if "lottery" in data:
        found["lottery"] = _each(data["lottery"], members)
    for school, entry in data["schools"].items():
        if "priority" in entry:
            priority = [_each(as_tie(tie), members) for tie in entry["priority"]]
            found["schools"][school] = entry | {"priority": priority}
    return found
