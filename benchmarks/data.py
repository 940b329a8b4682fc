"""Where the two real markets come from. They are not ours to ship."""

from __future__ import annotations

from pathlib import Path
from typing import NamedTuple


class Source(NamedTuple):
    folder: str
    origin: str

    def files(self, data: Path | None) -> list[Path]:
        return sorted((data / self.folder).glob("*.csv")) if data else []

    def advice(self) -> str:
        return f"give --data FOLDER, in which {self.folder}/ {self.origin}"


SOURCES = {
    "wpi": Source(
        "wpi-2019-2020",
        "has student_preference.csv, project_preference.csv, project_capacity.csv and"
        " student_info.csv, from the data published with doi:10.1287/ijoc.2022.1237.",
    ),
    "umass": Source(
        "umass-fall-2024",
        "has ratings.csv and sections.csv, made as docs/performance.md describes from"
        " github.com/Fair-and-Explainable-Decision-Making/course-allocation-data.",
    ),
}
