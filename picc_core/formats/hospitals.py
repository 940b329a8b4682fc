"""The numbered text formats of hospitals/residents and of student-project allocation.

The head is "residents hospitals" or "students projects lecturers" on one line (algmatch), or three
lines of one number, of which the number of couples is 0 (Glasgow). Ties are in brackets. As in
algmatch, resident 1 is called r1 and hospital 1 h1, and the others s1, p1 and l1.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.dictionaries import supervised
from picc_core.formats.raw import RawMarket
from picc_core.formats.text.line_names import LineError

_HEAD = re.compile(
    r"\s*+([0-9]{1,9})(?:[^\S\n]++([0-9]{1,9})|\s++([0-9]{1,9})\s++([0-9]{1,9}))[^\S\n]*+\n"
)
_FOREIGN = re.compile(r"[^0-9()\[\]:\s]")
_ITEM = re.compile(r"[(\[]([0-9\s]*+)[)\]]|([0-9]++)|[()\[\]]")


class _Side(NamedTuple):
    key: str
    prefix: str
    lists: str
    """The prefix of those whom it lists."""


class _Line(NamedTuple):
    counts: list[str]
    """Its lower quota, if the dialect has one, and last its capacity."""
    ranking: list[Any]
    number: int


_RESIDENTS = _Side("students", "r", "h"), _Side("schools", "h", "r")
_PROJECTS = _Side("students", "s", "p"), _Side("schools", "p", "l"), _Side("shared", "l", "s")
_Lines = dict[str, _Line]


def recognises(text: str) -> bool:
    """Numbers in even columns are a table, unless there are as many lines as the first says."""
    head = _HEAD.match(text)
    if head is None:
        return False
    widths = [len(line.split()) for line in text.split("\n") if line.strip()]
    return len(set(widths)) > 1 or len(widths) == 1 + sum(map(int, filter(None, head.groups())))


def read(text: str, file: str | None) -> RawMarket:
    head = _HEAD.match(text)
    assert head is not None
    sizes = [int(number) for number in head.groups() if number]
    if len(sizes) == 3 and 0 in sizes[:2]:
        sizes.remove(0)
    elif len(sizes) == 3 and "\n" in head[0].strip():
        cause = say(
            "hospitals.couples",
            "Couples are not supported: their count must be 0. Students are placed one by one.",
        )
        raise MarketError(Problem(cause, Location(file, 2)))
    first = head[0].count("\n") + 1
    rows = [row for row in enumerate(text[head.end() :].split("\n"), first) if row[1].strip()]
    if len(rows) != sum(sizes):
        promised = " + ".join(f"{size:,}" for size in sizes)
        cause = say_counted(
            "hospitals.lines",
            "The head promises {promised} lines, but {count} follows.",
            "The head promises {promised} lines, but {count} follow.",
            len(rows),
            promised=promised,
        )
        raise MarketError(Problem(cause, Location(file, 1)))
    sides = _RESIDENTS if len(sizes) == 2 else _PROJECTS
    side_of_row = [side for side, size in zip(sides, sizes, strict=True) for _ in range(size)]
    found = _sides(rows, side_of_row, file)
    data, notes = _market(found["students"], found["schools"], found["shared"], file)

    def locate(path: Path) -> Location:
        line = found.get(str(path[0]), {}).get(str(path[1])) if path[1:] else None
        return Location(file, line.number if line else None)

    return RawMarket(data, locate, notes)


def _sides(rows: list[tuple[int, str]], sides: list[_Side], file: str | None) -> dict[str, _Lines]:
    found: dict[str, _Lines] = {side.key: {} for side in _PROJECTS}
    problems = []
    for (number, text), side in zip(rows, sides, strict=True):
        try:
            # One dialect writes "id: lower quota: upper quota:", with a target between for staff.
            leading = 1 if side.key == "students" else max(2, text.count(":"))
            (name, *counts), ranking = _split(text, leading, side.lists)
            if earlier := found[side.key].get(name := side.prefix + name):
                raise LineError(
                    say(
                        "hospitals.id-twice",
                        "{name} is given twice, first on line {line:digits}.",
                        name=name,
                        line=earlier.number,
                    )
                )
            found[side.key][name] = _Line(counts, ranking, number)
        except LineError as error:
            problems.append(Problem(error.cause, Location(file, number)))
            if len(problems) == MOST_PROBLEMS:
                break
    if problems:
        raise MarketError(problems)
    return found


def _market(
    students: _Lines, schools: _Lines, lecturers: _Lines, file: str | None
) -> tuple[dict[str, Any], list[Message]]:
    notes: list[Message] = []
    prefs = {student: line.ranking for student, line in students.items()}
    if _is_marriage(students, schools):
        notes.append(
            say(
                "hospitals.marriage",
                "This looks like a stable marriage instance, so each hospital has one seat.",
            )
        )
        schools = {
            h: line._replace(counts=["1"], ranking=_whole(line)) for h, line in schools.items()
        }
    entries: dict[str, dict[str, Any]] = {
        school: {"capacity": line.counts[-1], "priority": line.ranking, "unlisted": "reject"}
        for school, line in schools.items()
    }
    for school, line in schools.items():
        if line.counts[1:] and line.counts[0].strip("0"):
            entries[school]["minimum"] = line.counts[0]
            notes = [
                say(
                    "hospitals.lower-quota",
                    "A lower quota is read as a minimum: with fewer students the school closes.",
                )
            ]
    if not lecturers:
        return {"students": prefs, "schools": entries}, notes
    for line in schools.values():
        if len(line.ranking) != 1 or str(line.ranking[0]) not in lecturers:
            cause = say(
                "hospitals.project",
                "A project's line has its id, its capacity and one of the lecturers.",
            )
            raise MarketError(Problem(cause, Location(file, line.number)))
    if any(count.strip("0") for line in lecturers.values() for count in line.counts[:-1]):
        unmet = say("hospitals.targets", "Lecturers' lower quotas and targets are not honoured.")
        notes.append(unmet.as_warning())
    staff = {name: (line.counts[-1], line.ranking) for name, line in lecturers.items()}
    offered_by = {school: line.ranking[0] for school, line in schools.items()}
    if _rank_projects(lecturers, students, offered_by):
        staff = {name: (capacity, []) for name, (capacity, _) in staff.items()}
        unmet = say(
            "hospitals.projects-ranked",
            "The lecturers seem to rank their own projects, and not students (SPA-P). That is"
            " another problem: their lists are not honoured, and no student has priority.",
        )
        notes.append(unmet.as_warning())
    return {"students": prefs, **supervised(entries, offered_by, staff)}, notes


def _rank_projects(lecturers: _Lines, students: _Lines, offered_by: dict[str, str]) -> bool:
    """Whether the lecturers rank their own projects. Both sides are bare numbers, so we compare."""
    listed = {(name, each[1:]) for name, line in lecturers.items() for each in _flat(line.ranking)}
    own_projects = {(name, project[1:]) for project, name in offered_by.items()}
    applicants = {
        (offered_by.get(project), student[1:])
        for student, line in students.items()
        for project in _flat(line.ranking)
    }
    return listed == own_projects and listed != applicants


def _whole(line: _Line) -> list[Any]:
    """A hospital's list, if what stands in the capacity's place is its first choice."""
    return [f"r{line.counts[0]}", *line.ranking]


def _is_marriage(residents: _Lines, hospitals: _Lines) -> bool:
    """Such a file has no capacities. It shows in that the sides then list each other exactly."""
    if len(residents) != len(hospitals) or len(residents) < 2:
        return False
    theirs = [(r, h) for h, line in hospitals.items() for r in _flat(_whole(line))]
    own = [(r, h) for r, line in residents.items() for h in _flat(line.ranking)]
    return sorted(own) == sorted(theirs)


def _flat(ranking: list[Any]) -> Iterator[str]:
    return (name for tie in ranking for name in ([tie] if isinstance(tie, str) else tie))


def _split(line: str, leading: int, prefix: str) -> tuple[list[str], list[Any]]:
    """The numbers that open a line, and the ranking that follows."""
    if foreign := _FOREIGN.search(line):
        raise LineError(
            say(
                "hospitals.not-a-number",
                "Expected whole numbers and brackets, but found {found}.",
                found=repr(foreign[0]),
            )
        )
    items = _ITEM.findall(line)
    opening = [single for _, single in items[:leading] if single]
    if len(opening) < leading:
        raise LineError(
            say(
                "hospitals.no-id",
                "A line starts with its id, and a hospital's goes on with its capacity.",
            )
        )
    if ("", "") in items:
        raise LineError(say("hospitals.bracket", "A bracket is empty, nested or not closed."))
    ties = ([prefix + each for each in (tie or single).split()] for tie, single in items[leading:])
    return opening, [tie[0] if len(tie) == 1 else tie for tie in ties]
