"""From sheets to a raw market, with a record of what was understood."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator
from dataclasses import dataclass, replace

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import did_you_mean, say
from picc_core.formats.options import Options
from picc_core.formats.questions import Step, by_weight, each, either, may_change_schools, run
from picc_core.formats.raw import RawMarket
from picc_core.formats.tables.base import marks, parsing
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import BOUNDS, Holds, Role
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.base.thresholds import MOST_ANSWERS
from picc_core.formats.tables.layout import (
    column_blocks,
    form_products,
    numbered_lists,
    overrides,
    school_files,
    splitting,
)
from picc_core.formats.tables.market import (
    assembly,
    scales,
    schools,
    sense,
    students,
    unused_columns,
)
from picc_core.formats.tables.market.origins import Origins
from picc_core.formats.tables.market.roster import Roster, draw_up
from picc_core.formats.tables.roles import deciding, row_numbers
from picc_core.market.model import Market

_NO_STUDENTS = say("tables.no-students", "This table has a header, but no students.")


@dataclass(frozen=True)
class Survey:
    """As much as was understood of some tables, which is worth showing even after a failure."""

    tables: list[Table]
    problems: list[Problem]
    raw: RawMarket | None = None
    unseated: Collection[str] = ()
    """The schools whose seats no table gives."""
    types: Collection[str] = ()

    def raw_market(self) -> RawMarket:
        if self.problems or self.raw is None:
            raise MarketError(self.problems)
        return self.raw


class _QuestionsInOrder(RawMarket):
    """Raises its questions in the order in which to answer them."""

    def market(self) -> Market:
        try:
            return super().market()
        except MarketError as error:
            raise MarketError(by_weight(error.problems)) from None


def read_tables(sheets: list[Sheet], options: Options, remembered: bool) -> Survey:
    """Each stage needs the answers to the questions of the stage before."""
    laid_out = run(lay_out(sheets, options, remembered))
    seated = Names("school", list(options.get("capacities", ())))
    understood = run(deciding.with_roles(laid_out.value, seated))
    found = understood.value
    problems = understood.problems
    if not any(table.gives_preferences for table in found):
        problems = _unanswered(found) or problems or _without_choices(found)
    if problems := laid_out.problems or problems:
        return Survey(found, [*row_numbers.offered(laid_out.value), *by_weight(problems)])
    read = run(_raw_market(found, options, remembered))
    tables, raw, unseated = read.value
    problems = read.problems
    if any(map(may_change_schools, problems)):
        problems = [*row_numbers.offered(laid_out.value), *problems]
        if not any(table.role == Holds.SCHOOLS for table in tables):
            problems, unseated = [each for each in problems if each.fix != "capacity"], []
    types = {name for t in tables for c in t.having(Role.TYPE) for name in students.type_names(c)}
    notes = [*laid_out.notes, *understood.notes, *read.notes]
    return Survey(tables, [], replace(raw, notes=notes, problems=problems), unseated, types)


def lay_out(sheets: list[Sheet], options: Options, remembered: bool) -> Step[list[Table]]:
    sheets = marks.in_plain_words(sheets)
    found: list[Table] = []
    for sheet in sheets:
        found += yield from splitting.tables_on(sheet, sheets, options)
    found = yield from each(column_blocks.unfolded, map(numbered_lists.as_rankings, found))
    found = yield from each(form_products.known_columns, found)
    if not remembered:
        yield from map(Problem, overrides.unfollowed(found, sheets, options))
    return (yield from school_files.joined([overrides.followed(t, options) for t in found]))


def _unanswered(tables: list[Table]) -> list[Problem]:
    """A form without answers gives no evidence, so questions about it would only confuse."""
    empty = (t for t in tables if not t.lines and t.role in (Holds.UNKNOWN, Holds.STUDENTS))
    return [Problem(_NO_STUDENTS, table.place()) for table in empty]


def _without_choices(tables: list[Table]) -> list[Problem]:
    cause = say(
        "tables.no-choices",
        'No table gives the students\' choices. Add columns such as "choice 1".',
    )
    for table in tables:
        if table.role == Holds.PRIORITY_MATRIX and not table.is_chosen:
            is_this = say("tables.ask-this-table", "Or is it this one?")
            return [table.ask_role(cause.then(is_this), Holds.PREFERENCE_MATRIX)]
    own = [table for table in tables if table.role == Holds.STUDENTS]
    answers = [t.answer(column, Role.CHOICE) for t in own for column in t.unused()[:MOST_ANSWERS]]
    if answers:
        which = say("tables.ask-choice-column", "Or say which column is one.")
        return [either(own[0].place(), cause.then(which), answers)]
    return [Problem(cause, tables[0].place(), fix="column") if tables else Problem(cause)]


def _raw_market(
    found: list[Table], options: Options, remembered: bool
) -> Step[tuple[list[Table], RawMarket, list[str]]]:
    tables = [table for table in found if table.role != Holds.IGNORE]
    named = [column.subject for table in tables for column in table.having(*BOUNDS)]
    named += [*options.get("reserves", ()), *options.get("quotas", ())]
    tables = yield from students.with_named_types(tables, named)
    roster, tables = yield from draw_up(tables, options)
    if not roster.students:
        yield Problem(_NO_STUDENTS, tables[0].place())
    if not remembered:
        yield from _unknown_capacities(options.get("capacities", ()), roster)
    yield from sense.questions(tables, roster, options)
    rated: dict[Table, scales.Values] = {}
    for table in tables:
        yield from parsing.error_cells(table)
        values: scales.Values = {}
        if table.having(Role.MATRIX, Role.RANK):
            table, values = yield from scales.scale(table, options)
        rated[table] = values
    given = yield from schools.entries(tables, roster, options.get("decimal"))
    data = yield from assembly.market(rated, given, roster, options)
    for table in tables:
        yield from unused_columns.notices(table, roster)
    locate, details = Origins(tables, data["schools"]).locate, students.Details(tables, roster)
    used = iter(rated)
    return (
        [table if table.role == Holds.IGNORE else next(used) for table in found],
        _QuestionsInOrder(data, locate, details=details),
        [school for school, entry in given.items() if "capacity" not in entry],
    )


def _unknown_capacities(names: Iterable[str], roster: Roster) -> Iterator[Problem]:
    for name in names:
        if not roster.schools.find(name):
            cause = say(
                "tables.unknown-capacity",
                "Among the capacities, there is no school {name:quoted}.",
                name=name,
            )
            yield Problem(cause.then(did_you_mean(name, roster.schools)))
