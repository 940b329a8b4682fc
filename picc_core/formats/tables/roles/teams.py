"""Finds who goes together: a team in each row, a team's name beside a student, or a friend."""

from __future__ import annotations

import re
from collections import Counter, defaultdict

from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Question, Step
from picc_core.formats.tables.base import cells, evidence, groups, people
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import FIRST_COLUMNS
from picc_core.formats.tables.base.words import words_of

# Headers, without accents.
_TEAM, _GROUP = "team|mannschaft|equipe|equipo", "group|gruppen?|groupe|grupo|groep"
_MEMBERS = "members?|mitglied(?:er)?|membres?|miembros?|integrantes?|leden"
_PEOPLE = f"{_MEMBERS}|students|people|persons|personen|schuler|teilnehmer"
_NAMED = r"(?:(?:your|project|projekt|name of(?: the| your)?) ?)?(?:{}) ?(?:name|id|no|nr|number)?"
_IS_TEAM, _IS_GROUP = re.compile(_NAMED.format(_TEAM)), re.compile(_NAMED.format(_GROUP))
_LISTS_MEMBERS = re.compile(
    rf"(?:names of (?:all |the |your )*)?(?:(?:{_TEAM}|{_GROUP}) ?)?(?:{_MEMBERS})(?: ?names?)?"
    r"(?: ?[0-9]+)?"
)
_COUNTS_MEMBERS = re.compile(
    rf"(?:{_TEAM}|{_GROUP}|party) ?(?:size|grosse|starke)|(?:number of|no of|anzahl) (?:{_PEOPLE})"
)
_APART = re.compile(r"\b(?:not|t|avoid|nicht|kein\w*|pas|apart)\b")
_YES_OR_NO = {"yes", "no", "ja", "nein"}
"""Any other tick, such as 1 or X, may be a team's name."""
_LARGEST_TEAM = 10
"""More students under one name may as well be a class or a club."""


def find(table: Table, tables: list[Table]) -> Step[Table]:
    """This comes last, since it matters what the seats count."""
    seats = [c for t in tables if t.role == Holds.SCHOOLS for c in t.having(Role.CAPACITY)]
    if not table.role.is_student_side or _count_teams(seats):
        return table
    if table.role == Holds.APPLICATIONS:
        return (yield from _named_teams(table))
    friends = _naming_others(table)
    if table.gives_preferences:
        table = yield from _rows_as_teams(table, friends, seats)
    table = yield from _named_teams(table)
    # One answer serves a first and a second friend.
    table = table.with_role(
        Role.FRIEND, _beside(table.having(Role.FRIEND), friends), evidence.SERIES
    )
    answered = _beside([column for column in table.columns if column.chosen], friends)
    for column in [c for c in table.unused() if c in friends and c not in answered][:1]:
        yield _ask_about_friends(table, column)
    return table


def _count_teams(seats: list[Column]) -> bool:
    """As "Max teams" does, and "Team size" does not."""
    words = " ".join(words_of(column.title) for column in seats)
    return bool(re.search(f"{_TEAM}|{_GROUP}", words)) and not _COUNTS_MEMBERS.search(words)


def _beside(known: list[Column], columns: list[Column]) -> list[Column]:
    """The columns that are in one series with a known one."""
    series = (group for group in groups.series({*known, *columns}) if {*group} & {*known})
    return [column for group in series for column in group if column not in known]


def _naming_others(table: Table) -> list[Column]:
    """The columns in which students name those whom they want to be with."""
    rows, found = people.Rows(table), []
    for column in table.undecided()[:FIRST_COLUMNS]:
        words, is_meant = words_of(column.title), column.suggests("together")
        is_other = column.suggests("refusal", "sibling", "supervisor", "aside") and not is_meant
        if is_other or _APART.search(words) or _IS_TEAM.fullmatch(words):
            continue
        if rows.are_named_in(column, is_expected=is_meant):
            found.append(column)
    return found


def _ask_about_friends(table: Table, column: Column) -> Question:
    meanings = {
        Role.FRIEND: say(
            "tables.answer.friends",
            "Yes: those who name each other get one school together, or none",
        ),
        Role.IGNORE: say("tables.answer.one-by-one", "No: students are placed one by one"),
    }
    cause = say(
        "tables.ask-friends",
        "Under {header:quoted}, students name others. Are mutual wishes to be kept together?",
        header=column.header,
    )
    return table.ask_about(column, cause, meanings)


def _rows_as_teams(table: Table, friends: list[Column], seats: list[Column]) -> Step[Table]:
    free = [c for c in table.columns if not c.chosen and c.role in (Role.IGNORE, Role.STUDENT)]
    names = [c for c in [*table.having(Role.STUDENT), *free] if _names_teams(c)]
    names = [column for column in names if column.cells.never_repeat]
    found = [c for c in free if c not in friends and _gives_members(c, table, bool(names))]
    if members := table.having(Role.MEMBERS):
        found = _beside(members, found)
    elif not found or _beside([column for column in table.columns if column.chosen], found):
        return table
    elif not any(map(_counts_people, seats)):
        yield _ask_about_seats(table, found[0])
        return table
    table = table.with_role(Role.MEMBERS, found, evidence.HINT)
    if names and not any(column.chosen for column in table.having(Role.STUDENT)):
        table = table.ignoring(table.having(Role.STUDENT))
        table = table.with_role(Role.STUDENT, names[:1], evidence.HINT)
    return table


def _names_teams(column: Column) -> bool:
    return any(each.fullmatch(words_of(column.title)) for each in (_IS_TEAM, _IS_GROUP))


def is_team_key(table: Table) -> bool:
    """Whether the rows go by the names of teams, and not of people."""
    return any(map(_names_teams, table.having(Role.STUDENT)))


def _gives_members(column: Column, table: Table, are_teams: bool) -> bool:
    """Whether it counts or names a team's members. Rows ``are_teams`` if they are named so."""
    words = words_of(column.title)
    is_plural = are_teams and re.fullmatch(f"size|names|namen|{_PEOPLE}", words)
    is_size = is_plural or (are_teams and words.endswith("members"))
    if column.cells.are_counts and (is_size or _COUNTS_MEMBERS.fullmatch(words)):
        return any(cells.key(text) != "1" for text in column.cells.sample)
    if all(map(cells.is_tick, column.cells.sample)):
        return False
    if _LISTS_MEMBERS.fullmatch(words) or re.fullmatch("(?:student|name|schuler) ?[0-9]", words):
        if column in groups.in_series(table.columns):
            # The same header again is a parent's.
            return sum(each.title == column.title for each in table.columns) == 1
        if any(len(people.names_in(text, column)) > 1 for text in column.cells.sample):
            return column.cells.are_words
    return bool(is_plural) and words != "size" and column.cells.are_words


def _counts_people(seats: Column) -> bool:
    return seats.suggests("student") or bool(re.search(_PEOPLE, words_of(seats.title)))


def _ask_about_seats(table: Table, column: Column) -> Question:
    meanings = {
        Role.MEMBERS: say("tables.answer.seat-each", "Each member takes a seat"),
        Role.IGNORE: say("tables.answer.seat-for-team", "A whole team takes one seat"),
    }
    cause = say(
        "tables.ask-team-seats",
        "By {header:quoted}, each row is a team. Do the seats count students, or teams?",
        header=column.header,
    )
    return table.ask_about(column, cause, meanings)


def _named_teams(table: Table) -> Step[Table]:
    """A "group" is more often a class, unless its students all list the same."""
    if table.having(Role.TEAM, Role.MEMBERS):
        return table
    for column in filter(_names_teams, table.undecided()):
        if column.cells.sample and set(map(fold, column.cells.sample)) <= _YES_OR_NO:
            continue
        keys = [c.cells.texts for c in table.having(Role.STUDENT)] or [list(map(str, table.lines))]
        rows = set(zip(map(cells.key, column.cells.texts), *keys, strict=True))
        sizes = Counter(row[0] for row in rows if not people.is_nobody(row[0]))
        largest = max(sizes.values(), default=0)
        is_team = _IS_TEAM.fullmatch(words_of(column.title))
        if is_team and largest <= _LARGEST_TEAM:
            return table.with_role(Role.TEAM, [column], evidence.HEADER)
        if is_team or (largest > 1 and _list_the_same(table, column)):
            yes = say("tables.answer.teams", "Yes: each gets one school together, or none")
            cause = say(
                "tables.ask-teams",
                "Does {header:quoted} name teams that must stay together?",
                header=column.header,
            )
            yield table.ask_about(column, cause, {Role.TEAM: yes})
    return table


def _list_the_same(table: Table, column: Column) -> bool:
    answers = [c.cells.texts for c in table.having(Role.CHOICE, Role.TIE, Role.MATRIX)]
    lists = defaultdict(set)
    for name, *row in zip(column.cells.texts, *answers, strict=True):
        if not people.is_nobody(name):
            lists[name].add(tuple(row))
    return len(set().union(*lists.values())) > 1 and all(len(own) == 1 for own in lists.values())
