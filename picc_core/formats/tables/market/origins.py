"""Finds the cell behind a part of the market. Only errors need that, so reading does not pay."""

from __future__ import annotations

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Any

from picc_core.basics.errors import Path
from picc_core.basics.location import Location
from picc_core.basics.names import fold
from picc_core.formats.tables.base.roles import ROLES, Holds, Role
from picc_core.formats.tables.base.table import Column, Table


@dataclass(frozen=True)
class Origins:
    tables: list[Table]
    schools: Mapping[str, Mapping[str, Any]]
    """The market's entries."""

    def locate(self, path: Path) -> Location:
        match path:
            case "schools", str(school), "priority", int(tier):
                tie = self.schools[school]["priority"][tier]
                known = {n for t in self.tables if t.having(Role.CHOICE) for n in t.names}
                names = [tie] if isinstance(tie, str) else sorted(tie, key=known.__contains__)
                found = self._naming(names[0])
            case "schools", str(school), *rest:
                found = self._row([Holds.SCHOOLS], school, *map(str, rest[:2]))
            case "shared", str(name), *_:
                found = self._row([Holds.SUPERVISORS], name, "capacity")
            case "students", str(name), *rest:
                sides = [holds for holds in Holds if holds.is_student_side]
                found = self._row(sides, name, *map(str, rest[:1]))
            case "matching" | "guaranteed" | "fixed", str(name):
                found = self._naming(name)
            case str(key), *_:
                role = Role.ASSIGNED if key == "matching" else ROLES.get(key, Role.STUDENT)
                found = next((t.place(None, c) for t in self.tables for c in t.having(role)), None)
            case _:
                found = None
        return found or Location()

    def _row(
        self, roles: Collection[Holds], name: str, role: str = "", kind: str = ""
    ) -> Location | None:
        """The cell in a name's row that has some role, or else the name's own."""
        rows = [
            (t, t.names.index(name)) for t in self.tables if t.role in roles and name in t.names
        ]
        for table, row in rows:
            for column in table.having(ROLES[role]) if role in ROLES else ():
                if not kind or column.subject == kind:
                    return table.place(row, column)
        return next((table.place(row, _key(table)) for table, row in rows), None)

    def _naming(self, name: str) -> Location | None:
        """Where a name that is no student's is given."""
        for table in self.tables:
            if table.having(Role.STUDENT) and name in table.names:
                return table.place(table.names.index(name), _key(table))
            for column in table.having(
                Role.TIER, Role.RANKING, Role.GUARANTEED, Role.FIXED, Role.MATRIX
            ):
                if column.subject == name:
                    return table.place(None, column)
                for text in column.cells.distinct if column.role != Role.MATRIX else ():
                    if fold(name) in fold(text):
                        return table.place_of(text, column)
        return None


def _key(table: Table) -> Column | None:
    roles = (Role.STUDENT, Role.SCHOOL, Role.SUPERVISOR)
    return next((column for role in roles for column in table.having(role)), None)
