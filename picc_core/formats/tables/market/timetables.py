"""Makes a timetable of a market: the students' seats, and the schools' sessions and courses."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from itertools import chain, zip_longest
from typing import Any

from picc_core.basics.checking import as_student, as_tie
from picc_core.basics.errors import Problem
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.names import fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, clock, parsing
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.market import preferences, sessions
from picc_core.formats.tables.market.preferences import Lists
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.market.scales import Values
from picc_core.formats.tables.market.schools import Entry
from picc_core.formats.tables.market.sessions import Run, Runs
from picc_core.formats.tables.roles import times as time_roles
from picc_core.market.times import MOST_SEATS, MOST_TIMES

Data = dict[str, Any]


@dataclass
class Timetable:
    """What the tables say of times. For a market of one seat each, it changes nothing."""

    tables: list[Table]
    roster: Roster
    runs: Runs
    courses: dict[str, str]
    wishes: dict[str, Lists] = field(default_factory=dict)
    """The students' lists at each time, if they gave such."""

    @classmethod
    def of(cls, tables: list[Table], roster: Roster) -> Step[Timetable]:
        runs, courses = (yield from sessions.of_schools(tables, roster)), _courses(tables, roster)
        answer = time_roles.answer_in(tables)
        if not runs and answer != "one" and not any(table.is_timed for table in tables):
            is_sure = answer == "each" or _gives_seats(tables)
            if is_sure or any(clock.is_half_day(_last_word(name)) for name in roster.schools):
                named, implied = sessions.in_names(list(roster.schools))
                times = sessions.times_of(named)
                is_open = all(map(clock.is_half_day, times)) and _offers_a_choice(implied)
                if named and (is_sure or is_open):
                    runs, courses = named, implied | courses
                    if not is_sure:
                        asked = next(table for table in tables if table.gives_preferences)
                        yield time_roles.ask_one_or_each(asked, times)
        return cls(tables, roster, runs, courses)

    def with_seats(self, given: Mapping[str, Entry]) -> dict[str, Entry]:
        """The schools' entries, with seats wherever each run has its own."""
        seats = {
            school: {"capacity": max((run.counts["capacity"] for run in own), default=0)}
            for school, own in self.runs.items()
            if all("capacity" in run.counts for run in own)
        }
        return {school: seats.get(school, {}) | entry for school, entry in given.items()}

    def lists(self, table: Table, values: Values) -> Step[Lists]:
        """A table's lists. Of lists for each time, ``with_times`` will make more than these."""
        if not table.is_timed:
            return (yield from preferences.read(table, values, self.roster))
        merged: Lists = defaultdict(list)
        for time, part in _parts(table).items():
            own = yield from preferences.read(part, values, self.roster)
            self.wishes.setdefault(time, {}).update(own)
            for student, ranking in own.items():
                merged[student] += _schools_in([ranking])
        return {student: list(dict.fromkeys(own)) for student, own in merged.items()}

    def with_times(self, data: Data) -> Step[Data]:
        runs = (yield from self._runs_at_wished_times(data)) if self.wishes else self.runs
        wanted = yield from _seats(self.tables, self.roster)
        if not (runs or wanted or self.courses):
            return data
        names = {
            school: _names(school, own, bool(self.wishes)) for school, own in runs.items() if own
        }
        yield from _unclear_places(data, names)
        courses = self.courses | ({} if self._may_repeat() else _own_courses(names, self.courses))
        schools = {
            name: _entry(entry, own, courses.get(school), is_idle=runs.get(school) == [])
            for school, entry in data["schools"].items()
            for name, own in names.get(school, {school: []}).items()
        }
        times = sessions.times_of(runs)
        is_one_each = time_roles.answer_in(self.tables) == "one"
        usual = 1 if is_one_each or (wanted and not self.wishes) else len(times[:MOST_SEATS]) or 1
        students = {}
        for student, entry in data["students"].items():
            entry = as_student(entry)
            entry["prefs"] = self._ranking(student, entry["prefs"], names)
            if "never" in entry:
                entry["never"] = _expanded(entry["never"], names)
            # Who wants no seat lists nothing, since a market has no student without one.
            seats = wanted.get(student, usual)
            students[student] = entry | ({"seats": seats} if seats else {"prefs": []})
        if "shared" in data:
            shared = data["shared"].items()
            data = data | {
                "shared": {n: g | {"schools": _expanded(g["schools"], names)} for n, g in shared}
            }
        yield from _summary(runs, times, usual, bool(wanted))
        if self.wishes and self._may_repeat():
            yield say(
                "tables.may-repeat",
                "Some students name one school at several times, so anybody may have one twice.",
            )
        return data | {"students": students, "schools": schools}

    def _may_repeat(self) -> bool:
        """Where a student names only one school for each time, the same one twice is meant."""
        named: dict[str, list[str]] = defaultdict(list)
        for lists in self.wishes.values():
            for student, ranking in lists.items():
                if len(own := _schools_in([ranking])) > 1:
                    return False
                named[student] += own
        return any(len(set(own)) < len(own) for own in named.values())

    def _runs_at_wished_times(self, data: Data) -> Step[Runs]:
        """The times go by the students' names for them. A school runs when it is wished for,
        unless its table says otherwise."""
        named = {time: set(_schools_in(lists.values())) for time, lists in self.wishes.items()}
        meant = {time: self._times_meant(time, schools) for time, schools in named.items()}
        is_told = bool(self.runs) and all(meant.values())
        if self.runs and not is_told:
            yield say(
                "tables.other-times",
                "The schools' times, such as {theirs:quoted}, are not honoured, since none is"
                " {time:quoted}. Each school runs at the times for which students name it.",
                theirs=next(iter(sessions.times_of(self.runs)), ""),
                time=next(time for time in meant if not meant[time]),
            ).as_warning()
        halves = [time for time in named if not clock.is_whole_day(time)]
        runs: Runs = {}
        for school in data["schools"]:
            if is_told and school in self.runs:
                runs[school] = list(_retimed(self.runs[school], meant, halves))
            elif own := [Run((time,)) for time in named if school in named[time]]:
                runs[school] = own
        runs = sessions.with_whole_days(runs)
        for time, schools in named.items():
            if closed := sorted(s for s in schools if not any(_is_at(r, time) for r in runs[s])):
                yield say_counted(
                    "tables.not-at-that-time",
                    "{schools:and 5} does not run at {time:quoted}, and is left off those lists.",
                    "{schools:and 5} do not run at {time:quoted}, and are left off those lists.",
                    len(closed),
                    schools=closed,
                    time=time,
                ).as_warning()
        return runs

    def _times_meant(self, time: str, named: set[str]) -> list[str]:
        """The schools' times that a list is for: by their words, or else by what runs then."""
        times = sessions.times_of(self.runs)
        if clock.is_whole_day(time):
            return times
        if not isinstance(time, Message):
            same = [each for each in times if clock.words_of(each) == clock.words_of(time)]
            if found := same or [each for each in times if clock.share_words(each, time)]:
                return found
        fitting = [
            each
            for each in times
            if all(any(each in run.times for run in self.runs.get(s, ())) for s in named)
        ]
        # Unnamed lists that fit several times are taken to be in the order of those.
        in_order = (
            times[list(self.wishes).index(time) :][:1] if len(times) == len(self.wishes) else []
        )
        return [each for each in in_order if each in fitting] or (
            fitting if not fitting[1:] else []
        )

    def _ranking(self, student: str, prefs: list[Any], names: Mapping[str, Runs]) -> list[Any]:
        """The first choices of all times are a tie, and so on."""
        if not self.wishes:
            return parsing.ranking(_expanded(as_tie(tie), names) for tie in prefs)
        rankings = [
            [
                [
                    n
                    for s in as_tie(tie)
                    for n, (run,) in names.get(s, {}).items()
                    if _is_at(run, time)
                ]
                for tie in lists.get(student, ())
            ]
            for time, lists in self.wishes.items()
        ]
        seen, ties = set[str](), []
        for rank in zip_longest(*rankings, fillvalue=list[str]()):
            ties.append(sorted(set(chain(*rank)) - seen))
            seen.update(ties[-1])
        return parsing.ranking(ties)


def _parts(table: Table) -> dict[str, Table]:
    """The table with only the columns, or only the rows, of each time."""
    for column in table.having(Role.SESSIONS)[:1]:
        first: dict[str, str] = {}
        own = [first.setdefault(cells.key(text), cells.name(text)) for text in column.cells.texts]
        return {
            f"{column.header} {time}".strip()
            if time.isdigit() or not time
            else time: table.without([row for row, other in enumerate(own) if other != time])
            for time in list(first.values())[: MOST_TIMES + 1]
        }
    return {
        time: replace(table, columns=tuple(c for c in table.columns if c.time in (None, time)))
        for time in dict.fromkeys(column.time for column in table.columns if column.time)
    }


def _last_word(name: str) -> str:
    return name.replace("_", " ").rpartition(" ")[2].strip("()[]")


def _offers_a_choice(courses: Mapping[str, str]) -> bool:
    """The groups of one tutorial, in the morning or in the afternoon, are one seat in any case."""
    return len(set(courses.values())) > 1


def _gives_seats(tables: Iterable[Table]) -> bool:
    return any(column.cells.sample for table in tables for column in table.having(Role.SEATS))


def _schools_in(rankings: Iterable[list[Any]]) -> list[str]:
    return [school for ranking in rankings for tie in ranking for school in as_tie(tie)]


def _is_at(run: Run, time: str) -> bool:
    return time in run.times or (clock.is_whole_day(time) and len(run.times) > 1)


def _retimed(runs: list[Run], meant: Mapping[str, list[str]], times: list[str]) -> Iterator[Run]:
    """A run at "9:00" is one on each day with a list for 9:00. A longer run stays one."""
    seen = set()
    for run in runs:
        own = tuple(t for t in times if set(map(fold, run.times)) & set(map(fold, meant[t])))
        for session in [own] if run.times[1:] and own else [(time,) for time in own]:
            if session not in seen:
                seen.add(session)
                yield run._replace(times=session)


def _courses(tables: Iterable[Table], roster: Roster) -> dict[str, str]:
    return {
        school: cells.name(text)
        for table in tables
        for column in (table.having(Role.COURSE) if table.role == Holds.SCHOOLS else ())
        for name, text in zip(table.names, column.cells.texts, strict=True)
        if (school := roster.schools.find(name)) and not cells.is_padding(text)
    }


def _seats(tables: Iterable[Table], roster: Roster) -> Step[dict[str, Any]]:
    found: dict[str, Any] = {}
    for table in tables:
        for column in table.having(Role.SEATS):
            numbers = yield from parsing.numbers(table, column, None)
            students = roster.students_of(table.names)
            found = yield from parsing.with_column(found, table, column, students, numbers)
    return found


def _names(school: str, runs: list[Run], is_by_time: bool) -> Runs:
    """A school becomes one for each run if students rank the runs apart, or if seats differ."""
    if not runs[1:] or (not is_by_time and all(run.counts == runs[0].counts for run in runs)):
        return {school: runs}
    return {f"{school} ({' + '.join(run.times)})": [run] for run in runs}


def _own_courses(names: Mapping[str, Runs], given: Collection[str]) -> dict[str, str]:
    return {school: school for school, own in names.items() if len(own) > 1 and school not in given}


def _entry(entry: Entry, runs: list[Run], course: str | None, is_idle: bool) -> Entry:
    if is_idle:
        return {key: value for key, value in entry.items() if key != "minimum"} | {"capacity": 0}
    if runs:
        listed = [list(run.times) if run.times[1:] else run.times[0] for run in runs]
        entry = entry | dict(runs[0].counts) | {"sessions": listed}
    return entry | {"course": course} if course else entry


def _expanded(schools: Iterable[str], names: Mapping[str, Runs]) -> list[str]:
    return [name for school in schools for name in names.get(school, [school])]


def _unclear_places(data: Data, names: Mapping[str, Runs]) -> Iterator[Problem]:
    for key in ("matching", "guaranteed", "fixed"):
        for student, school in data.get(key, {}).items():
            if len(names.get(school, ())) > 1:
                yield Problem(
                    say(
                        "tables.place-at-which-time",
                        "{student} has a place at {school}, which runs at several times. Give each"
                        " time a row with a name of its own.",
                        student=student,
                        school=school,
                    )
                )


def _summary(runs: Runs, times: list[str], seats: int, is_by_column: bool) -> Iterator[Message]:
    if is_by_column:
        yield say("tables.seats-as-wanted", "Each student gets up to as many seats as they want.")
    elif seats > 1:
        yield say(
            "tables.seat-at-each-time",
            "Each student gets a seat at each of these times: {times:and}.",
            times=times,
        )
    longer = ((school, run) for school, own in runs.items() for run in own if run.times[1:])
    if example := next(longer, None):
        yield say(
            "tables.longer-session",
            "A session may take up several times. {school} takes up {times:and}.",
            school=example[0],
            times=example[1].times,
        )
    if idle := [school for school, own in runs.items() if not own]:
        yield say_counted(
            "tables.runs-never",
            "{schools:and 5} runs at none of the times, and takes nobody.",
            "{schools:and 5} run at none of the times, and take nobody.",
            len(idle),
            schools=idle,
        ).as_warning()
