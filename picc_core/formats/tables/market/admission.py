"""Turns the conditions of schools into ``only``, and the vetoes of students into ``never``."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from math import inf
from typing import Any, NamedTuple

from picc_core.basics.errors import Problem
from picc_core.basics.messages import say, say_counted
from picc_core.basics.names import as_type, fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, conditions, dates, name_lists
from picc_core.formats.tables.base.conditions import Condition
from picc_core.formats.tables.base.roles import BOUNDS, CONDITIONS, Holds, Role
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.roster import Roster
from picc_core.formats.tables.roles.admission import counterparts, values_in

Data = dict[str, Any]
_Values = tuple[str, ...]
_NOTHING = re.compile(r"kein\w*|nichts|nothing|no (?:veto|project|school)s?|rien|nada")


class _Test(NamedTuple):
    """One of a school's cells, and the header of the students' column that it speaks of."""

    header: str
    condition: Condition
    excludes: bool
    cell: str

    def passes(self, values: _Values) -> bool:
        return any(map(self.condition.covers, values)) != self.excludes


def with_conditions(data: Data, tables: list[Table], roster: Roster) -> Step[Data]:
    """The market with ``never``, ``only`` and ``keep_open``. Students' entries change in place."""
    never = yield from _vetoes(tables, roster)
    tests, facts = yield from _tests(tables, roster)
    schools = dict(data["schools"])
    for school in (yield from _kept_open(tables, roster)):
        schools[school] = schools[school] | {"keep_open": True}
    if not (never or any(table.having(Role.TYPE) for table in tables)):
        return data | {"schools": schools}
    given = data["students"].items()
    students = {i: e if isinstance(e, dict) else {"prefs": e, "types": []} for i, e in given}
    _spell_alike(students, schools)
    for school, only in _only(tests, facts, students).items():
        schools[school] = schools[school] | {"only": only}
    for student in never.keys() & students.keys():
        students[student]["never"] = sorted(never[student])
    return data | {"students": students, "schools": schools}


def _spell_alike(students: Data, schools: Data) -> None:
    """Classes such as 9 A and 9a are one type, spelled as a reserve or a quota has it."""
    named = {t for entry in schools.values() for key in BOUNDS for t in entry.get(key, ())}
    found = {kind for entry in students.values() for kind in entry["types"]}
    usual: dict[str, str] = {}
    for kind in [*sorted(named), *sorted(found, key=lambda kind: (len(kind), kind))]:
        usual.setdefault(as_type(kind), kind)
    # Letter case is left to the market, which has its own rule for that.
    new = {t: usual[as_type(t)] for t in found - named if fold(usual[as_type(t)]) != fold(t)}
    for entry in students.values() if new else ():
        entry["types"] = sorted({new.get(kind, kind) for kind in entry["types"]})


def _only(
    tests: Mapping[str, list[_Test]], facts: Mapping[str, Mapping[str, _Values]], students: Data
) -> dict[str, list[str]]:
    """``only`` needs just one of its types. Where that is too coarse, students get a new one."""
    alike: dict[tuple[Any, ...], list[str]] = defaultdict(list)
    for student, entry in students.items() if tests else ():
        values = tuple(own.get(student, ()) for own in facts.values())
        alike[values, frozenset(map(as_type, entry["types"]))].append(student)
    rows = {key: dict(zip(facts, key[0], strict=True)) for key in alike}
    only, added = {}, defaultdict(set)
    for school, own in tests.items():
        headers = sorted({test.header for test in own})
        passing = {k for k, row in rows.items() if all(t.passes(row[t.header]) for t in own)}
        if len(passing) == len(rows):
            continue
        refused = {kind for key in rows.keys() - passing for kind in key[1]}
        names = set()
        for key in passing:
            values = () if headers[1:] else rows[key][headers[0]]
            fitting = [v for v in values if all(test.passes((v,)) for test in own)]
            plain = [v for v in fitting if as_type(v) in key[1] - refused]
            if not plain:
                plain = [" & ".join(f"{h} {'/'.join(rows[key][h]) or '–'}" for h in headers)]
                added[key].add(plain[0])
            names.update(plain)
        # The market warns of a name that nobody has, and of a school that takes nobody.
        known = {kind for key in rows for kind in key[1]}
        known |= {as_type(v) for row in rows.values() for h in headers for v in row[h]}
        wanted = [n for t in own if not t.excludes for n in t.condition.names]
        if not names:
            wanted = [" & ".join(test.cell for test in own)]
        only[school] = sorted(names.union(n for n in wanted if as_type(n) not in known))
    for key, labels in added.items():
        for student in alike[key]:
            students[student]["types"] = sorted({*students[student]["types"], *labels})
    return only


def _tests(
    tables: list[Table], roster: Roster
) -> Step[tuple[dict[str, list[_Test]], dict[str, dict[str, _Values]]]]:
    """Each school's tests, and each student's values under the headers that they speak of."""
    tests, facts = defaultdict(list), dict[str, dict[str, _Values]]()
    for table in tables:
        for column in table.having(*CONDITIONS) if table.role == Holds.SCHOOLS else ():
            found = counterparts(column, tables) if column.cells.sample else []
            header = found[0][1].header if found else ""
            values = _facts(found, roster)
            known = {as_type(value) for own in set(values.values()) for value in own}
            stated = {}
            for text in column.cells.distinct:
                stated[text] = yield from _condition(table, column, text, known)
            if not (found and any(stated.values())):
                continue
            facts[header] = values
            for name, text in zip(table.names, column.cells.texts, strict=True):
                if (school := roster.schools.find(name)) and (condition := stated[text]):
                    excludes, cell = column.role == Role.EXCEPT, cells.name(text)
                    tests[school].append(_Test(header, condition, excludes, cell))
            yield table.note(
                say(
                    "tables.condition",
                    "{header:quoted} is {meaning}, by the students' {theirs:quoted}.",
                    header=column.header,
                    meaning=column.role.meaning,
                    theirs=header,
                )
            )
            if column.role != Role.EXCEPT and found[0][1].meaning.kind != "type":
                by_grade = all(each.spans and not each.names for each in stated.values() if each)
                yield from _unplaceable(header, values, roster, by_grade)
    return tests, facts


def _facts(columns: Sequence[tuple[Table, Column]], roster: Roster) -> dict[str, _Values]:
    found: dict[str, _Values] = {}
    for table, column in columns:
        values = {text: tuple(values_in(text, column)) for text in column.cells.distinct}
        for student, text in zip(roster.students_of(table.names), column.cells.texts, strict=True):
            found[student] = found.get(student) or values[text]
    return found


def _condition(table: Table, column: Column, text: str, known: set[str]) -> Step[Condition | None]:
    found = conditions.read(text, known)
    if found and dates.is_date(text) and not found.spans:
        cause = say(
            "tables.range-as-date",
            "{cell:quoted} is a date. If a spreadsheet made it of a range such as 9-10, format the"
            " column as text, and type the range again.",
            cell=text,
        )
        yield Problem(cause, table.place_of(text, column))
        return None
    if found is None or column.role not in (Role.LOWEST, Role.HIGHEST):
        return found
    if found.names or len(found.spans) != 1:
        cause = say("tables.not-a-grade", "{cell:quoted} is not a grade or an age.", cell=text)
        yield Problem(cause, table.place_of(text, column))
        return None
    low, high = found.spans[0]
    return Condition([(low, inf) if column.role == Role.LOWEST else (-inf, high)], [])


def _unplaceable(
    header: str, values: Mapping[str, _Values], roster: Roster, by_grade: bool
) -> Step[None]:
    def is_usable(value: str) -> bool:
        return not by_grade or conditions.grade_of(value) is not None

    if lacking := sorted(i for i in roster.students if not any(map(is_usable, values.get(i, ())))):
        yield say_counted(
            "tables.meets-no-condition",
            "{count} student has nothing under {header:quoted} that can meet a school's condition:"
            " {students:and 5}.",
            "{count} students have nothing under {header:quoted} that can meet a school's"
            " condition: {students:and 5}.",
            len(lacking),
            header=header,
            students=lacking,
        ).as_warning()


def _vetoes(tables: list[Table], roster: Roster) -> Step[dict[str, set[str]]]:
    never = defaultdict(set)
    is_declared = any(table.role == Holds.SCHOOLS for table in tables)
    for table in tables:
        for column in (c for c in table.having(Role.NEVER) if c.cells.sample):
            meant = {}
            for text in column.cells.distinct:
                meant[text] = yield from _ruled_out(table, column, text, roster, is_declared)
            rows = zip(roster.students_of(table.names), column.cells.texts, strict=True)
            for student, text in rows:
                if meant[text]:
                    never[student].update(meant[text])
            yield table.note(
                say(
                    "tables.vetoes",
                    "nobody is given or offered what they name under {header:quoted}.",
                    header=column.header,
                )
            )
    return never


def _ruled_out(
    table: Table, column: Column, text: str, roster: Roster, is_declared: bool
) -> Step[list[str]]:
    """A cell names schools, or ticks the school of its header."""
    if not roster.is_school(text):
        if fold(text) in cells.NO or _NOTHING.fullmatch(fold(text)):
            return []
        if fold(text) in cells.YES and (ticked := roster.schools.in_header(column)):
            return [ticked]
    found = []
    for name in name_lists.names_in(text, column.cells.separators, roster.is_school):
        # Without a table of schools, one that nobody lists is not in the market.
        if is_declared or roster.is_school(name):
            found.append((yield from roster.school(name, table.place_of(text, column))))
    return list(filter(None, found))


def _kept_open(tables: list[Table], roster: Roster) -> Step[list[str]]:
    found = []
    for table in tables:
        for column in table.having(Role.KEEP_OPEN):
            for row, text in enumerate(column.cells.texts):
                if (answer := cells.key(text)) in cells.YES:
                    found.append(roster.schools.find(table.names[row]))
                elif answer not in cells.NO:
                    cause = say(
                        "tables.not-yes-or-no", "{cell:quoted} is neither yes nor no.", cell=text
                    )
                    yield Problem(cause, table.place(row, column))
    return list(filter(None, found))
