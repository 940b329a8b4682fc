"""Draws up who and what there is: the students, the schools and the supervisors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from picc_core.basics.bulk import Computed, gather
from picc_core.basics.errors import Problem
from picc_core.basics.location import Location
from picc_core.basics.names import fold, fold_all, nearest, quoted, slips
from picc_core.basics.prose import listed
from picc_core.formats.options import Options
from picc_core.formats.questions import Step, ask, each, either
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.sheet import positions
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.market.repeats import one_row_each
from picc_core.formats.tables.roles.named_schools import (
    EACH,
    LEFT_OUT,
    is_no_choice,
    named_by_students,
)


@dataclass(frozen=True)
class Roster:
    students: Names
    schools: Names
    supervisors: Names
    spellings: Mapping[str, str]

    def is_school(self, name: str) -> bool:
        """Whether it is one name, and so not to be split."""
        is_respelt = bool(self.spellings) and self.spellings.get(cells.key(name), EACH) != EACH
        return is_respelt or bool(self.schools.find(name))

    def school(self, name: str, place: Location, or_supervisor: bool = False) -> Step[str | None]:
        """The school that a name means. There is none for padding, or after a question."""
        name = self.spellings.get(cells.key(name), name) if self.spellings else name
        if found := self.schools.find(name) or (or_supervisor and self.supervisors.find(name)):
            return found
        if not is_no_choice(name) and not cells.is_error(name):
            name = cells.name(name)
            cause, close = self.schools.directory.unknown(name), nearest(name, self.schools)
            offered = [close] if close else list(self.schools) if len(self.schools) < 7 else []
            meanings = {school: f"Read it as {quoted(school)}" for school in offered}
            meanings[LEFT_OUT] = "Leave it out"
            yield ask(place, cause[0].upper() + cause[1:], "spellings", name, meanings)
        return None

    def schools_under(
        self, table: Table, column: Column, or_supervisor: bool = False
    ) -> Step[Sequence[str | None]]:
        """The school in each row."""
        found: dict[str, str | None] = {}
        for text in column.cells.distinct:
            found[text] = self.schools.directory.names.get(text) or (
                yield from self.school(text, table.place_of(text, column), or_supervisor)
            )
        return gather(found, column.cells.texts)

    def students_of(self, names: Sequence[str]) -> Sequence[str]:
        """A name that is no student's stays as it is, for the market's own check to report."""
        try:
            return gather(self.students.directory.names, names)
        except KeyError:
            return gather(Computed(lambda name: self.students.find(name) or name), names)


def draw_up(tables: list[Table], options: Options) -> Step[tuple[Roster, list[Table]]]:
    """The roster, and the tables with a name for each row."""
    tables = yield from each(lambda table: with_names(table, options.get("repeated", {})), tables)
    sources = [table for table in tables if table.gives_preferences]
    spellings = options.get("spellings", {})
    of_schools = [table for table in tables if table.role == "schools"]
    if of_schools:
        # A further table may only add to the schools that have seats, or a slip would be one.
        declaring = [t for t in of_schools if t.is_chosen or t.having("capacity")] or of_schools
        names = list({fold(n): n for table in reversed(declaring) for n in table.names}.values())
    else:
        names = yield from named_by_students(sources, spellings, options.get("capacities", ()))
    staff = (
        c for t in tables if t.role in ("supervisors", "schools") for c in t.having("supervisor")
    )
    heads = {
        fold(t): cells.name(t) for c in staff for t in c.cells.distinct if not cells.is_padding(t)
    }
    roster = Roster(
        Names("student", (yield from _students(tables, sources))),
        Names("school", names, of_schools),
        Names("supervisor", list(heads.values())),
        {cells.key(name): school for name, school in spellings.items()},
    )
    return roster, tables


def with_names(table: Table, repeated: str | Mapping[str, str]) -> Step[Table]:
    role = {"schools": "school", "supervisors": "supervisor"}.get(table.role, "student")
    if table.role.endswith("matrix") and table.having("school") and not table.having("student"):
        role = "school"
    key = table.having(role)
    if not key:
        if table.role.endswith("lists"):
            return table
        yield f"{table.label}: no column tells the students apart, so they go by their lines."
        return replace(table, names=[f"line {line}" for line in table.lines])
    parts = [_tidied(column) for column in key]
    names = parts[0] if len(key) == 1 else [" ".join(p).strip() for p in zip(*parts, strict=True)]
    table = replace(table, names=names)
    if not all(names):
        empty = positions(names, {""})
        used = [column for column in table.columns if column.role != "ignore"]
        for row in empty:
            if any(column.cells.texts[row].strip() for column in used):
                yield Problem(f"This row names no {role}.", table.place(row, key[0]))
        table = table.without(empty)
    if table.role in ("applications", "priorities"):
        return table
    if role == "student":
        return (yield from one_row_each(table, repeated))
    first: dict[str, int] = {}
    for row, name in enumerate(table.names):
        if (earlier := first.setdefault(fold(name), row)) != row:
            cause = f"{quoted(name)} is given twice, first on line {table.lines[earlier]}."
            yield Problem(cause, table.place(row, key[0]))
    return table.without(set(range(len(table.names))).difference(first.values()))


def _tidied(column: Column) -> Sequence[str]:
    if cells.are_tidy(column.cells.distinct):
        return column.cells.texts
    return gather(Computed(cells.name), column.cells.texts)


def _students(tables: list[Table], sources: list[Table]) -> Step[list[str]]:
    names: dict[str, str] = {}
    for table in sources:
        own = list(table.names)
        if table.role == "applications":
            own = list(dict.fromkeys(own))
        elif table.role == "student-lists" or table.having("school"):
            own = [column.subject for column in table.having("choice", "matrix")]
        keys = fold_all(own)
        found = dict(zip(keys, own, strict=True))
        if len(found) < len(own):
            found |= dict(sorted(zip(keys, own, strict=True), reverse=True))
        if twice := found.keys() & names.keys():
            cause = f"Another table also gives the choices of {quoted(found[min(twice)])}."
            yield table.ask_role(cause, *_OTHER_SIDE.get(table.role, ()))
        names |= found
    applicants = Names("student", list(names.values()))
    for table in tables:
        if table.role in ("students", "priority-matrix") and table not in sources:
            own = list(table.names) if table.having("student") else []
            extra = [name for name in own if not applicants.find(name)]
            if table.role == "students":
                names |= {fold(name): name for name in extra}
            absent = sorted(set(applicants).difference(map(applicants.find, own)))
            if absent and extra and len(extra) == len(own):
                yield _named_otherwise(table, sources[0], extra[0], absent[0])
            elif absent and own:
                yield from _report_absent(table, absent, extra)
    return list(names.values())


_OTHER_SIDE = {"applications": ["priorities"], "preference-matrix": ["priority-matrix"]}


def _named_otherwise(table: Table, source: Table, here: str, there: str) -> Problem:
    cause = (
        f"This table names students as {quoted(here)}, but the choices as {quoted(there)}."
        " Pick columns that name them alike."
    )
    answers = [
        one.answer(column, "student", f"Name them by {quoted(column.header)} in {one.label}")
        for one, other in ((table, source), (source, table))
        for column in one.unused()
        if Names("student", other.names).are_in(column)
    ]
    ignoring = table.ask_role(cause).answers
    return either(table.place(), cause, [*answers, *ignoring])


def _report_absent(table: Table, absent: list[str], extra: list[str]) -> Iterator[Problem | str]:
    """A table may lack some students, but not because of a slip."""
    by_slip = {key: name for name in absent for key in slips(name)} if extra else {}
    for name in extra:
        if meant := min(map(by_slip.__getitem__, slips(name) & by_slip.keys()), default=None):
            cause = f"{quoted(name)} has no choices. Did you mean {quoted(meant)}?"
            yield Problem(cause, table.place(table.names.index(name), table.having("student")[0]))
    yield f"{table.label} has no row for {listed(absent, 5)}."
