"""How some files were read, and why. The command prints this record, and the page shows it."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import asdict, dataclass
from itertools import groupby
from typing import Any, Unpack

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.loading import Reading, source_of
from picc_core.formats.options import Options
from picc_core.formats.questions import Question, Setting, advised, keyword_for
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.roles import ROLES, Holds, Role
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.pipeline import Survey
from picc_core.market.model import Market

_ROWS = 4
_CHOICES = 5


@dataclass(frozen=True)
class ColumnReading:
    """``address`` names the column in the option ``columns``. ``cells`` are its first few."""

    header: str
    address: str
    role: Role
    evidence: tuple[Message, ...]
    confirmed: bool
    rivals: tuple[Role, ...]
    cells: tuple[str, ...]


@dataclass(frozen=True)
class TableReading:
    """``name`` is the table's in the option ``roles``. ``lines`` are those of the cells shown."""

    name: str
    role: Holds
    evidence: Message
    confirmed: bool
    rows: int
    lines: tuple[int, ...]
    columns: tuple[ColumnReading, ...]

    def reasons(self) -> list[Message]:
        """One for each run of neighbours that were read alike, and for the same reasons."""
        runs = groupby(self.columns, lambda c: (c.role, c.evidence, c.rivals))
        return [_reason(list(run)) for _, run in runs]


def _reason(columns: list[ColumnReading]) -> Message:
    first, headers = columns[0], [column.header for column in columns]
    said = say(
        "read.columns", "{headers:and quoted 4}: {role}.", headers=headers, role=first.role.meaning
    ).then(*first.evidence)
    if first.role != Role.IGNORE and not first.confirmed:
        said = said.then(say("read.guess", "This is a guess."))
    if rivals := [role.meaning for role in first.rivals]:
        said = said.then(say("read.rivals", "It could also be {roles:or quoted}.", roles=rivals))
    return said


@dataclass(frozen=True)
class Inspection:
    """What ``inspect`` found. There is no ``market`` while there are ``problems``."""

    summary: tuple[Message, ...]
    tables: tuple[TableReading, ...]
    students: tuple[Message, ...]
    """The first, the middle and the last, in words."""
    problems: tuple[Problem, ...]
    market: Market | None

    def to_dict(self) -> dict[str, Any]:
        """As JSON, with the market's notes in place of the market."""
        return {
            "format": "picc-inspection/1",
            "summary": list(self.summary),
            "tables": [asdict(table) for table in self.tables],
            "students": list(self.students),
            "notes": list(self.market.notes if self.market else ()),
            "problems": list(map(str, self.problems)),
        }


def inspect(*sources: Any, **options: Unpack[Options]) -> Inspection:
    """Tell how each table and column is read, and why. It takes as long as ``load``.

    Parameters
    ----------
    sources, options
        As for ``load``. Its faults and questions are returned, and not raised.

    >>> found = inspect([{"name": "Ana", "choice 1": "North"}], capacity=1)
    >>> [(column.role.value, column.confirmed) for column in found.tables[0].columns]
    [('student', True), ('choice', True)]
    >>> found.students
    ('Ana wants "North" as 1st choice.',)
    """
    given = map(source_of, sources, range(1, len(sources) + 1))
    return of_reading(Reading(given, options), keyword_for)


def of_reading(reading: Reading, spell: Callable[[Setting], str]) -> Inspection:
    """``spell`` writes an answer as the front end takes it."""
    try:
        market = reading.market()
    except MarketError as error:
        return record(reading.survey, None, advised(error, spell).problems)
    return record(reading.survey, market)


def record(
    survey: Survey | None,
    market: Market | None,
    problems: Sequence[Problem] = (),
    name_of: Callable[[str], str] = str,
) -> Inspection:
    """``name_of`` gives the name of a student who goes by an id or an address."""
    offered = defaultdict(list)
    for question in problems:
        for _, (option, name, value) in question.answers if isinstance(question, Question) else ():
            if option == "columns":
                offered[name].append(ROLES[value])
    tables = tuple(_table(table, offered) for table in (survey.tables if survey else ()))
    if market is None:
        return Inspection((), tables, (), tuple(problems), None)
    names = list(market.students)
    picked = dict.fromkeys([names[0], names[(len(names) - 1) // 2], names[-1]] if names else [])
    students = tuple(_student(market, name, name_of) for name in picked)
    return Inspection(summary(survey, market), tables, students, (), market)


def _table(table: Table, offered: Mapping[str | None, list[Role]]) -> TableReading:
    columns = []
    for column in table.columns:
        address = table.address(column)
        rivals = dict.fromkeys([*column.rivals, *offered.get(address, ())])
        columns.append(
            ColumnReading(
                column.header,
                address,
                column.role,
                tuple(each.reason for each in column.grounds),
                column.is_confirmed,
                tuple(role for role in rivals if role != column.role),
                tuple(str(cells.as_shown(text)) for text in column.cells.texts[:_ROWS]),
            )
        )
    used = [column for column in table.columns if column.role != Role.IGNORE]
    is_plain = table.grounds is evidence.COLUMNS and all(column.is_confirmed for column in used)
    return TableReading(
        table.label,
        table.role,
        table.grounds.reason,
        table.grounds.confirms or is_plain,
        len(table.lines),
        tuple(table.lines[:_ROWS]),
        tuple(columns),
    )


def summary(survey: Survey | None, market: Market) -> tuple[Message, Message]:
    """Two lines: who chose and by which columns, and what there is to choose."""
    who = say_counted(
        "read.students", "Read {count} student.", "Read {count} students.", len(market.students)
    )
    sources = [table for table in survey.tables if table.gives_preferences] if survey else []
    for table in sources[:1]:
        lists = table.having(Role.CHOICE, Role.TIE, Role.RANK, Role.MATRIX) or table.having(
            Role.SCHOOL
        )
        headers = [column.about or column.header for column in lists]
        who = who.then(
            say("read.lists", "Their lists come from {headers:and quoted 3}.", headers=headers)
        )
    what = say_counted(
        "read.schools",
        "Read {count} school: {schools:and 5}.",
        "Read {count} schools: {schools:and 5}.",
        len(market.schools),
        schools=list(market.schools),
    )
    seats = [rule.capacity for rule in market.schools.values()]
    if None not in seats and not market.sessions:
        total = sum(filter(None, seats))
        what = what.then(
            say_counted("read.seats", "There is {count} seat.", "There are {count} seats.", total)
        )
    return who, what


def _student(market: Market, name: str, name_of: Callable[[str], str]) -> Message:
    ranking = market.ranking(name)
    choices = [
        say("read.choice", "{schools:or quoted 5} as {rank:ordinal} choice", schools=tie, rank=rank)
        for rank, tie in enumerate(ranking[:_CHOICES], 1)
    ]
    words = say("read.wants-nothing", "{student} lists no school.", student=name_of(name))
    if choices:
        words = say(
            "read.wants-choices",
            "{student} wants {choices:each}.",
            student=name_of(name),
            choices=choices,
        )
    if more := len(ranking[_CHOICES:]):
        words = words.then(
            say_counted(
                "read.more-choices",
                "{count} more choice follows.",
                "{count} more choices follow.",
                more,
            )
        )
    if name in market.seats:
        words = words.then(
            say("read.wants-seats", "Seats wanted: {seats}.", seats=market.seats[name])
        )
    if types := market.types.get(name):
        words = words.then(say("read.types", "Types: {types:and}.", types=sorted(types)))
    if never := market.never.get(name):
        words = words.then(say("read.never", "Ruled out: {schools:and}.", schools=sorted(never)))
    for members in market.teams.values():
        if name in members and (others := [name_of(each) for each in members if each != name]):
            words = words.then(say("read.team", "In a team with {others:and}.", others=others))
    if school := market.fixed.get(name):
        words = words.then(say("read.fixed", "Placed at {school}.", school=school))
    if school := market.guaranteed.get(name):
        words = words.then(say("read.guaranteed", "Sure of {school}.", school=school))
    return words
