"""Reads what tables and options say about schools: seats, counts by type, rules and supervisors."""

from __future__ import annotations

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import Any

from picc_core.basics.arithmetic import LARGEST_COUNT, exact
from picc_core.basics.bulk import gather
from picc_core.basics.errors import Problem
from picc_core.basics.messages import say
from picc_core.basics.names import fold, nearest
from picc_core.formats.options import Options
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, parsing
from picc_core.formats.tables.base.roles import BOUNDS, Holds, Role
from picc_core.formats.tables.base.seat_counts import size
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster
from picc_core.rules import implied_rule

Entry = dict[str, Any]
LIMITS_HINT = say("tables.limits-hint", 'A table headed "supervisor, capacity" gives limits.')


def entries(tables: list[Table], roster: Roster, decimal: str | None) -> Step[dict[str, Entry]]:
    """What the tables give of each school's entry, with its supervisor."""
    found: dict[str, Entry] = {school: {} for school in roster.schools}
    for table in (table for table in tables if table.role == Holds.SCHOOLS):
        schools = yield from _schools_of(table, roster)
        roles = (Role.CAPACITY, Role.MINIMUM, Role.RULE, Role.UNLISTED, Role.SUPERVISOR, *BOUNDS)
        for column in table.having(*roles):
            values = yield from _values(table, column, roster, decimal)
            for row, (school, value) in enumerate(zip(schools, values, strict=True)):
                if school is None or value is None:
                    continue
                holder, key = found[school], column.role.value
                if column.role in BOUNDS:
                    holder, key = holder.setdefault(key, {}), column.subject
                if holder.setdefault(key, value) != value:
                    yield parsing.conflict(table, column, school, row)
        for column in table.having(Role.CAPACITY):
            for school, least in (yield from _minimums(table, column, schools)).items():
                found[school].setdefault("minimum", least)
    return found


def _minimums(table: Table, column: Column, schools: list[str | None]) -> Step[dict[str, Decimal]]:
    """The lower ends of the ranges in a column of seats."""
    least = {text: own[0] for text in column.cells.distinct if (own := size(text)) and own[0]}
    if text := next(iter(least), ""):
        yield table.note(
            say(
                "tables.range-of-seats",
                "{cell:quoted} is read as a minimum and the seats. With fewer students, a school"
                " closes.",
                cell=text,
            )
        )
    rows = zip(schools, column.cells.texts, strict=True)
    return {school: least[text] for school, text in rows if school and text in least}


def _schools_of(table: Table, roster: Roster) -> Step[list[str | None]]:
    schools = []
    for row, name in enumerate(table.names):
        schools.append(
            (yield from roster.school(name, table.place(row, table.having(Role.SCHOOL)[0])))
        )
    return schools


def _values(table: Table, column: Column, roster: Roster, decimal: str | None) -> Step[list[Any]]:
    """The value in each row, or ``None``."""
    filled = [text for text in column.cells.distinct if not cells.is_padding(text)]
    values: dict[str, object] = dict.fromkeys(column.cells.distinct)
    if column.role == Role.SUPERVISOR:
        values |= {text: roster.supervisors.find(text) for text in filled}
    elif column.role in (Role.RULE, Role.UNLISTED):
        values |= {text: fold(text) for text in filled}
    else:
        numbers = yield from parsing.parsed(table, [column], decimal)
        if column.role in (Role.CAPACITY, Role.SHARED):
            numbers |= {
                text: own[1] for text in parsing.words_among(numbers) if (own := size(text))
            }
        faults = parsing.not_numbers(table, [column], parsing.words_among(numbers))
        yield from (fault for _, fault in faults)
        # What is no number has been reported, and asking for the seats would only confuse.
        stand_in = LARGEST_COUNT if column.role in (Role.CAPACITY, Role.MAX, Role.SHARED) else 0
        for text in filled:
            number = numbers[text]
            is_share = "%" in text and isinstance(number, Decimal) and column.role in BOUNDS
            values[text] = (
                stand_in if number is None else f"{number * 100}%" if is_share else number
            )
    return list(gather(values, column.cells.texts))


def shared(
    tables: list[Table], supervisors: Mapping[str, str], roster: Roster, decimal: str | None
) -> Step[dict[str, Entry]]:
    """Each supervisor with a limit, and the schools that share it."""
    limits: dict[str, Any] = {}
    for table in tables:
        role = Role.CAPACITY if table.role == Holds.SUPERVISORS else Role.SHARED
        for column, key in zip(table.having(role), table.having(Role.SUPERVISOR), strict=False):
            values = yield from _values(table, column, roster, decimal)
            names = [roster.supervisors.find(text) or "" for text in key.cells.texts]
            own = yield from parsing.by_name(table, column, names, values)
            limits = yield from parsing.merged(limits, own, table, column)
    groups: dict[str, list[str]] = {}
    for school, supervisor in supervisors.items():
        groups.setdefault(supervisor, []).append(school)
    idle = [name for name in limits if name and name not in groups]
    free = [name for name in groups if name not in limits]
    for name in free if limits else ():
        place = next(
            table.place_of(text, column)
            for table in tables
            for column in table.having(Role.SUPERVISOR)
            for text in column.cells.distinct
            if roster.supervisors.find(text) == name
        )
        if several := [each for each in limits if each and f" {fold(each)} " in _spaced(name)]:
            cause = say(
                "tables.several-supervisors",
                "{name:quoted} has no limit. Only one supervisor's limit can count, such as that"
                " of {one:quoted}.",
                name=name,
                one=several[0],
            )
            yield Problem(cause, place)
        elif meant := nearest(name, [*idle, *(n for n in limits if _letters(n) == _letters(name))]):
            cause = say(
                "tables.supervisor-misspelt",
                "{name:quoted} has no limit. Did you mean {meant:quoted}?",
                name=name,
                meant=meant,
            )
            yield Problem(cause, place)
    for name in free:
        yield (
            say(
                "tables.supervisor-without-limit",
                "No limit is given for {supervisor}, so only each school's own seats count.",
                supervisor=name,
                schools=groups[name],
            )
            .then(LIMITS_HINT if name == free[0] else None)
            .as_warning()
        )
    if idle:
        yield say(
            "tables.idle-limit",
            "The limit of {supervisors:and 5} is not honoured, as no school has that supervisor.",
            supervisors=idle,
        ).as_warning()
    found = {n: {"capacity": limits[n], "schools": own} for n, own in groups.items() if n in limits}
    if found:
        yield say(
            "tables.shared",
            "The schools of each supervisor share one limit: {supervisors:and 5}.",
            supervisors=list(found),
        )
    return found


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, fold(name)))


def _spaced(name: str) -> str:
    return " " + fold(name.translate(dict.fromkeys(map(ord, ",;/&+"), " "))) + " "


def with_options(given: Entry, seats: object, options: Options) -> Entry:
    """With the options' seats and counts, shares turned into seats, and the rule named."""
    entry = {key: value for key, value in given.items() if key != "supervisor"}
    entry["capacity"] = seats
    for key, counts in [("reserves", options.get("reserves")), ("quotas", options.get("quotas"))]:
        if counts:
            own = set(map(fold, entry.get(key, ())))
            entry[key] = {t: n for t, n in counts.items() if fold(t) not in own} | entry.get(
                key, {}
            )
    for key in entry.keys() & BOUNDS:
        entry[key] = {kind: seats_for(count, seats) for kind, count in entry[key].items()}
    # Tables fill unused reserve columns with zeros, and those say nothing.
    if entry.get("rule", options.get("rule")) != "edcr":
        for key in entry.keys() & {"reserves", "min"}:
            if not any(entry[key].values()):
                del entry[key]
    entry.setdefault("rule", options.get("rule") or implied_rule(entry))
    return entry


def seats_for(count: object, capacity: object) -> object:
    """A share of the capacity, rounded down. Anything else is left for the market to judge."""
    share = exact(count[:-1]) if isinstance(count, str) and count.endswith("%") else None
    return count if share is None else share * (exact(capacity) or Fraction(0)) // 100
