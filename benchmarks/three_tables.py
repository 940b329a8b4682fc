"""A responsive market as an office would keep it: students, schools and priorities."""

from __future__ import annotations

import io
from collections.abc import Mapping, Sequence

from openpyxl import Workbook

from benchmarks.workloads import Data

Tables = dict[str, list[list[str | int]]]


def three_tables(data: Data) -> Tables:
    """With a row of priorities for each application."""
    students, schools = data["students"], data["schools"]
    longest = max(len(entry["prefs"]) for entry in students.values())
    return {
        "students": [
            ["student", *(f"choice {k + 1}" for k in range(longest))],
            *([name, *entry["prefs"]] for name, entry in students.items()),
        ],
        "schools": [
            ["school", "capacity"],
            *([name, entry["capacity"]] for name, entry in schools.items()),
        ],
        "priorities": [
            ["school", "student", "priority"],
            *(
                [name, student, rank]
                for name, entry in schools.items()
                for rank, tie in enumerate(entry["priority"], 1)
                for student in tie
            ),
        ],
    }


def workbook(tables: Mapping[str, Sequence[Sequence[object]]]) -> bytes:
    """As openpyxl writes it."""
    book, out = Workbook(write_only=True), io.BytesIO()
    for name, rows in tables.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(out)
    return out.getvalue()
