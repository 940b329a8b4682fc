"""Sets aside the blocks and sheets that have nothing to do with the rest, such as settings."""

from __future__ import annotations

import re
from collections import Counter

from picc_core.basics.messages import say
from picc_core.formats.questions import Step
from picc_core.formats.tables.base import cells, evidence, groups
from picc_core.formats.tables.base.headers import KEYS
from picc_core.formats.tables.base.roles import Holds
from picc_core.formats.tables.base.table import Kind, Table, kind_of
from picc_core.formats.tables.base.thresholds import FIRST_COLUMNS


def set_aside(tables: list[Table]) -> Step[list[Table]]:
    """A file of its own was given for a reason, so it is asked about instead."""
    doubtful = [table for table in tables if table.origin.name and _says_nothing(table)]
    if not doubtful or not tables[1:]:
        return tables
    largest = max(tables, key=lambda table: len(table.lines) * len(table.columns))
    names = {table: _names(table) for table in tables}
    counts = Counter(name for own in names.values() for name in own)
    found = {}
    for table in doubtful:
        if table is not largest and all(counts[name] == 1 for name in names[table]):
            yield say(
                "tables.unlinked",
                "{table} names no student or school of the other tables, and is not used.",
                table=table.label,
            ).at(table.place())
            found[table] = table.holding(Holds.IGNORE, evidence.UNLINKED)
    return [found.get(table, table) for table in tables]


def _says_nothing(table: Table) -> bool:
    is_keyed = table.headed_as(*KEYS, "capacity", "supervisor") or table.choices[1:]
    is_hinted = any(c.chosen or c.suggests("capacity", "name", "student") for c in table.columns)
    # Numbers that name its rows could be anybody's ids.
    return not (table.role or is_keyed or is_hinted or table.columns[0].cells.are_numbers)


def _names(table: Table) -> set[str]:
    """The words in its cells and headers, in parts too, since a cell may hold a list."""
    texts = [column.subject for column in table.columns if column.meaning.kind == "other"]
    texts += groups.items_of(grids[0]) if (grids := groups.grids(table.columns)) else ()
    texts += (text for column in table.columns[:FIRST_COLUMNS] for text in column.cells.sample)
    parts = (part for text in texts for part in {text, *re.split("[;,>=]", text)})
    return {cells.key(part) for part in parts if kind_of(part) in (Kind.WORD, Kind.ADDRESS)}
