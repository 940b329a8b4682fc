"""Tables that only say who is assigned where, such as an exported result."""

from __future__ import annotations

from collections.abc import Collection

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.options import Options
from picc_core.formats.questions import Step, each, run
from picc_core.formats.raw import RawMarket
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Holds, Role
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.tables.base.table import Table
from picc_core.formats.tables.market import students
from picc_core.formats.tables.market.origins import Origins
from picc_core.formats.tables.market.roster import Roster, with_names
from picc_core.formats.tables.pipeline import Survey, lay_out
from picc_core.formats.tables.roles import deciding
from picc_core.formats.tables.roles.naming import name_students


def survey(
    sheets: list[Sheet], options: Options, remembered: bool, known: Collection[str] | None
) -> Survey:
    """Without ``known`` schools, any name is one."""
    laid_out = run(lay_out(sheets, options, remembered))
    tables = list(map(_as_assignment, laid_out.value))
    used = [table for table in tables if table.role != Holds.IGNORE]
    # A saved result has further sheets; a file of its own would be lost unread.
    files = {table.origin.file for table in used}
    for table in tables:
        if table.origin.file not in files and not table.is_chosen:
            cause = say(
                "tables.only-assignments",
                "Beside a whole market, a table can only say who is assigned where.",
            )
            raise MarketError(Problem(cause, table.place()))
    read = run(_assigned(used, options, known))
    problems = [*laid_out.problems, *read.problems]
    raw = RawMarket({"matching": read.value}, Origins(used, {}).locate)
    return Survey(tables, problems, raw)


def _as_assignment(table: Table) -> Table:
    if table.role == Holds.IGNORE:
        return table
    table = deciding.by_headers(table)
    is_pairs = not table.having(
        Role.ASSIGNED, Role.RANK, Role.PRIORITY, Role.SCORE, Role.CAPACITY, Role.CHOICE
    )
    table = name_students(table, Names("school", ()))
    if is_pairs:
        other = table.undecided()[:1] if len(table.columns) == 2 else []
        table = table.with_role(
            Role.ASSIGNED, table.having(Role.SCHOOL) or other, evidence.ELIMINATION
        )
    if not (table.having(Role.STUDENT) and table.having(Role.ASSIGNED)):
        return table.holding(Holds.IGNORE, evidence.UNLINKED)
    return table.holding(
        Holds.APPLICATIONS if table.having(Role.SCHOOL) else Holds.STUDENTS, evidence.COLUMNS
    )


def _assigned(
    tables: list[Table], options: Options, known: Collection[str] | None
) -> Step[dict[str, str | None]]:
    tables = yield from each(lambda table: with_names(table, options.get("repeated", {})), tables)
    if known is None:
        texts = (
            t
            for table in tables
            for c in table.having(Role.ASSIGNED, Role.SCHOOL)
            for t in c.cells.distinct
        )
        known = {cells.name(text) for text in texts if fold(text) not in students.UNASSIGNED}
    names = dict.fromkeys(name for table in tables for name in table.names)
    spellings = {cells.key(name): s for name, s in options.get("spellings", {}).items()}
    roster = Roster(
        Names("student", names), Names("school", known), Names("supervisor", ()), spellings
    )
    return names | ((yield from students.places(tables, Role.ASSIGNED, roster)) or {})
