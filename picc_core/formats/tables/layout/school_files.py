"""A file or a sheet for each school, with its seats for each grade or other type of student."""

from __future__ import annotations

from picc_core.basics.messages import say
from picc_core.basics.names import fold
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, evidence
from picc_core.formats.tables.base.headers import KEYS
from picc_core.formats.tables.base.known import Names
from picc_core.formats.tables.base.roles import Role
from picc_core.formats.tables.base.sheet import Origin
from picc_core.formats.tables.base.table import Cells, Column, Table
from picc_core.formats.tables.base.thresholds import FIRST_COLUMNS, is_most


def joined(tables: list[Table]) -> Step[list[Table]]:
    """Such tables become one table of schools with quotas, and the students' column their type."""
    own = [table for table in tables if _counts_by_type(table)]
    others = [table for table in tables if table not in own]
    if not own or len({fold(table.columns[0].title) for table in own}) > 1:
        return tables
    title = fold(own[0].columns[0].title)
    typed = [(t, c) for t in others for c in t.columns if fold(c.title) == title]
    if not typed:
        return tables
    students, types = typed[0]
    words = (c for c in students.columns[:FIRST_COLUMNS] if c.cells.are_words and c is not types)
    listed = Names.under("school", words)
    names = [next(filter(None, map(listed.find, table.origin.names)), "") for table in own]
    if not is_most(sum(map(bool, names)), len(own)):
        return tables
    names = [
        name or table.origin.name or table.origin.names[-1]
        for name, table in zip(names, own, strict=True)
    ]
    yield say(
        "tables.school-files",
        "The tables of {schools:and} give each school's seats by {header:quoted}, as quotas.",
        schools=names,
        header=types.header,
    )
    with_types = students.with_role(Role.TYPE, [types], evidence.SAME_VALUES)
    return [*(with_types if t is students else t for t in others), _of_schools(own, names, types)]


def _counts_by_type(table: Table) -> bool:
    if len(table.columns) != 2 or table.is_chosen:
        return False
    types, seats = table.columns
    are_counts = all(cells.key(text).isdecimal() for text in seats.cells.distinct)
    return (
        are_counts
        and seats.suggests("capacity")
        and types.cells.never_repeat
        and types.meaning.kind not in KEYS
    )


def _of_schools(tables: list[Table], names: list[str], types: Column) -> Table:
    seats = []
    for table in tables:
        kinds, counts = (map(cells.key, column.cells.texts) for column in table.columns)
        seats.append(dict(zip(kinds, counts, strict=True)))
    texts = {"school": names, "capacity": [str(sum(map(int, own.values()))) for own in seats]}
    # A type that a school's table leaves out has no seat there.
    for key, text in {cells.key(text): text for text in types.cells.distinct}.items():
        if not cells.is_padding(text):
            texts[f"quota: {cells.name(text)}"] = [own.get(key, "0") for own in seats]
    columns = tuple(Column(k, title, Cells(own)) for k, (title, own) in enumerate(texts.items()))
    origin = Origin(None, say("tables.seats-by-type", "seats by type"), has_cells=False)
    return Table(origin, 1, range(2, len(names) + 2), columns)
