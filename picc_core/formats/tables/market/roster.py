"""Draws up who and what there is: the students, the schools and the supervisors."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import groupby

from picc_core.basics.bulk import Computed, gather
from picc_core.basics.errors import Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.names import fold, fold_all, nearest, slips
from picc_core.formats.options import Options
from picc_core.formats.questions import Step, ask, each, either
from picc_core.formats.tables.base import cells
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.sheet import positions
from picc_core.formats.tables.base.table import Column, Table
from picc_core.formats.tables.base.thresholds import (
    FIRST_COLUMNS,
    MOST_ANSWERS,
    SAMPLE_CELLS,
    is_most,
)
from picc_core.formats.tables.market.repeats import one_row_each, one_school_each
from picc_core.formats.tables.roles.named_schools import (
    EACH,
    LEFT_OUT,
    is_no_choice,
    named_by_students,
)

_NAMED_BY = {Holds.SCHOOLS: Role.SCHOOL, Holds.SUPERVISORS: Role.SUPERVISOR}
_NAMELESS = {
    Role.STUDENT: say("tables.names-no-student", "This row names no student."),
    Role.SCHOOL: say("tables.names-no-school", "This row names no school."),
    Role.SUPERVISOR: say("tables.names-no-supervisor", "This row names no supervisor."),
}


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
            close = nearest(name, self.schools)
            is_few = len(self.schools) <= MOST_ANSWERS // 2
            meanings = {
                school: say("tables.answer.read-as", "Read it as {school:quoted}", school=school)
                for school in ([close] if close else self.schools if is_few else [])
            }
            meanings[LEFT_OUT] = say("tables.answer.leave-out", "Leave it out")
            cause = say("tables.no-such-school", "There is no school {name:quoted}.", name=name)
            yield ask(
                place, cause.then(did_you_mean(name, self.schools)), "spellings", name, meanings
            )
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
    tables = yield from each(lambda table: _joined(table, sources, tables), tables)
    spellings = options.get("spellings", {})
    of_schools = [table for table in tables if table.role == Holds.SCHOOLS]
    if of_schools:
        # A further table may only add to the schools that have seats, or a slip would be one.
        declaring = [t for t in of_schools if t.is_chosen or t.having(Role.CAPACITY)] or of_schools
        names = list({fold(n): n for table in reversed(declaring) for n in table.names}.values())
    else:
        names = yield from named_by_students(sources, spellings, options.get("capacities", ()))
    staff = (c for t in tables if t.role.is_school_side for c in t.having(Role.SUPERVISOR))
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
    role = _NAMED_BY.get(table.role, Role.STUDENT)
    if table.role.is_matrix and table.having(Role.SCHOOL) and not table.having(Role.STUDENT):
        role = Role.SCHOOL
    key = table.having(role)
    if not key:
        if table.role.is_lists:
            return table
        yield table.note(
            say(
                "tables.named-by-lines",
                "no column tells the students apart, so they go by their lines.",
            )
        )
        return replace(table, names=[f"line {line}" for line in table.lines])
    parts = [_tidied(column) for column in key]
    names = parts[0] if len(key) == 1 else [" ".join(p).strip() for p in zip(*parts, strict=True)]
    table = replace(table, names=names)
    if not all(names):
        table = yield from _without_nameless(table, key[0])
    if table.role in (Holds.APPLICATIONS, Holds.PRIORITIES):
        return table
    if role == Role.STUDENT:
        return (yield from one_row_each(table, repeated))
    return (yield from one_school_each(table, key[0], repeated))


def _without_nameless(table: Table, key: Column) -> Step[Table]:
    """A row without a name is dropped if it is empty, and otherwise asked about."""
    used = [column.cells.texts for column in table.columns if column.role != Role.IGNORE]
    names, given = list(table.names), list(filter(None, table.names))
    rows = [k for k in positions(names, {""}) if any(texts[k].strip() for texts in used)]
    is_merged = bool(names[0]) and len(set(given)) == len(given) <= len(rows)
    if table.role == Holds.APPLICATIONS and is_merged:
        yield table.note(
            say("tables.name-above", "a row without a name belongs to the student above it.")
        )
        for row in rows:
            names[row] = names[row - 1]
    for row in (row for row in rows if table.lines[row] in table.kept):
        names[row] = names[row] or f"line {table.lines[row]}"
    for _, run in groupby(
        enumerate(k for k in rows if not names[k]), lambda pair: pair[1] - pair[0]
    ):
        own = [row for _, row in run]
        question = table.ask_rows(own[0], own[-1], _NAMELESS[key.role])
        yield replace(question, place=table.place(own[0], key))
    return replace(table, names=names).without(positions(names, {""}))


def _joined(table: Table, sources: list[Table], tables: list[Table]) -> Step[Table]:
    """A table may name students in another way than the choices do, if a roster has both."""
    if table in sources or not table.having(Role.STUDENT) or not table.names:
        return table
    applicants = Names("student", [name for source in sources for name in source.names])
    sample = table.names[:SAMPLE_CELLS]
    if any(map(applicants.find, sample)):
        return table
    for roster in (t for t in tables if t.having(Role.STUDENT)):
        # Either its own names are the applicants', or those of one of its columns are.
        own = [
            roster.names,
            *(c.cells.texts for c in roster.unused()[:FIRST_COLUMNS] if _may_name(c)),
        ]
        known = next((names for names in own if _are_among(names, applicants)), None)
        for names in own if known else ():
            aliases = Names("student", names)
            if _are_among(sample, aliases):
                meant = dict(zip(names, map(cells.name, known or ()), strict=True))
                yield table.note(
                    say(
                        "tables.joined",
                        "its students are found among the choices through {roster}.",
                        roster=roster.label,
                    )
                )
                return replace(
                    table, names=[meant.get(aliases.find(n) or "") or n for n in table.names]
                )
    return table


def _may_name(column: Column) -> bool:
    """Small numbers agree by chance."""
    is_telling = column.cells.are_words or column.suggests("id", "student", "name")
    return is_telling and column.cells.never_repeat


def _are_among(names: Sequence[str], known: Names) -> bool:
    sample = names[:SAMPLE_CELLS]
    return is_most(
        sum(bool(name and known.find(name)) for name in sample), min(len(sample), len(known))
    )


def _tidied(column: Column) -> Sequence[str]:
    if cells.are_tidy(column.cells.distinct):
        return column.cells.texts
    return gather(Computed(cells.name), column.cells.texts)


def _students(tables: list[Table], sources: list[Table]) -> Step[list[str]]:
    names: dict[str, str] = {}
    for table in sources:
        own = list(table.names)
        if table.role == Holds.APPLICATIONS:
            own = list(dict.fromkeys(own))
        elif table.role == Holds.STUDENT_LISTS or table.having(Role.SCHOOL):
            own = [column.subject for column in table.having(Role.CHOICE, Role.MATRIX)]
        keys = fold_all(own)
        found = dict(zip(keys, own, strict=True))
        if len(found) < len(own):
            found |= dict(sorted(zip(keys, own, strict=True), reverse=True))
        if twice := found.keys() & names.keys():
            cause = say(
                "tables.choices-twice",
                "Another table also gives the choices of {student:quoted}.",
                student=found[min(twice)],
            )
            yield table.ask_role(cause, *_OTHER_SIDE.get(table.role, ()))
        names |= found
    applicants = Names("student", list(names.values()))
    for table in tables:
        if table.role in (Holds.STUDENTS, Holds.PRIORITY_MATRIX) and table not in sources:
            own = list(table.names) if table.having(Role.STUDENT) else []
            extra = [name for name in own if not applicants.find(name)]
            if table.role == Holds.STUDENTS:
                names |= {fold(name): name for name in extra}
            absent = sorted(set(applicants).difference(map(applicants.find, own)))
            if absent and extra and len(extra) == len(own):
                yield _named_otherwise(table, extra[0], absent[0])
            elif absent and own:
                yield from _report_absent(table, absent, extra)
    return list(names.values())


_OTHER_SIDE = {
    Holds.APPLICATIONS: [Holds.PRIORITIES],
    Holds.PREFERENCE_MATRIX: [Holds.PRIORITY_MATRIX],
}


def _named_otherwise(table: Table, here: str, there: str) -> Problem:
    cause = say(
        "tables.named-otherwise",
        "This table names students as {here:quoted}, but the choices as {there:quoted}. Pick"
        " columns that name them alike.",
        here=here,
        there=there,
    )
    answers = [table.answer(column, Role.STUDENT) for column in table.unused()[:MOST_ANSWERS]]
    return either(table.place(), cause, [*table.ask_role(cause).answers, *answers])


def _report_absent(
    table: Table, absent: list[str], extra: list[str]
) -> Iterator[Problem | Message]:
    """A table may lack some students, but not because of a slip."""
    by_slip = {key: name for name in absent for key in slips(name)} if extra else {}
    for name in extra:
        if meant := min(map(by_slip.__getitem__, slips(name) & by_slip.keys()), default=None):
            cause = say(
                "tables.has-no-choices",
                "{name:quoted} has no choices. Did you mean {meant:quoted}?",
                name=name,
                meant=meant,
            )
            yield Problem(
                cause, table.place(table.names.index(name), table.having(Role.STUDENT)[0])
            )
    yield say(
        "tables.no-row-for",
        "{table} has no row for {students:and 5}.",
        table=table.label,
        students=absent,
    )
