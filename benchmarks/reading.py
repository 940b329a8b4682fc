"""Loading markets from spreadsheets: how long it takes, and how often it is right."""

from __future__ import annotations

import csv
import shutil
import subprocess
from collections import Counter
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import picc_core as picc
from benchmarks.forms.judge import Outcome, judged
from benchmarks.measure import Row, Work, at_most, compared
from benchmarks.three_tables import Tables, three_tables, workbook
from benchmarks.workloads import city
from picc_core.formats.limits import MOST_COLUMNS
from picc_core.formats.tables.base.sheet import column_letters

_FORMS = 5_000
_ROWS_OF_A_WIDE_TABLE = 20


def _write_csv(sheets: Tables, folder: Path) -> Iterator[Path]:
    for name, rows in sheets.items():
        with open(path := folder / f"{name}.csv", "w", newline="", encoding="utf-8") as file:
            csv.writer(file).writerows(rows)
        yield path


def _saved_by_libreoffice(book: Path) -> Path:
    folder = book.parent / "libreoffice"
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", str(folder)]
    subprocess.run([*command, str(book)], check=True, capture_output=True)
    return folder / book.name


def long_tables() -> Iterator[Row]:
    data = city("responsive", 20_000, 175)
    sheets = three_tables(data)
    data["students"] = {name: entry["prefs"] for name, entry in data["students"].items()}
    market = picc.Market.from_dict(data)
    with TemporaryDirectory() as name:
        folder = Path(name)
        (json := folder / "market.json").write_text(picc.dumps(market), encoding="utf-8")
        (book := folder / "market.xlsx").write_bytes(workbook(sheets))
        cases = {
            "three CSV files": (list(_write_csv(sheets, folder)), 4),
            "a workbook from openpyxl": ([book], 10),
        }
        if shutil.which("soffice"):
            cases["a workbook from LibreOffice"] = [_saved_by_libreoffice(book)], 10
        else:
            yield Row("a workbook from LibreOffice", "not measured: soffice is missing")
        for case, (paths, target) in cases.items():
            if picc.load(*paths) != market:
                raise AssertionError(f"{case}: this is another market")
            ratio = compared(partial(picc.load, *paths), partial(picc.load, json), 5)
            yield at_most(f"{case}, 20,000 × 175, to JSON", ratio, target)


def _csv(header: list[str], row: Callable[[Random], list[object]]) -> str:
    random = Random(0)
    rows: list[list[object]] = [["student", *header]]
    rows += ([f"s{k}", *row(random)] for k in range(_ROWS_OF_A_WIDE_TABLE))
    return "\n".join(",".join(map(str, cells)) for cells in rows)


def _ratings(width: int) -> Work:
    schools = [f"Project {k}" for k in range(width)]
    text = _csv(schools, lambda random: [random.randint(1, 5) for _ in schools])
    return partial(picc.loads, text, capacity=1, matrix="scores")


def _choices(width: int) -> Work:
    schools: list[object] = [f"P{k}" for k in range(width)]
    text = _csv([f"choice {k + 1}" for k in range(width)], lambda r: r.sample(schools, width))
    return partial(picc.loads, text, capacity=1)


def _unused(width: int) -> Work:
    """Other questions of a long survey, answered in numbers and in words."""

    def row(random: Random) -> list[object]:
        answers = (random.choice(["often", "never"] if k % 2 else "123") for k in range(width))
        return [*random.sample(["Clay", "Film", "Choir"], 2), *answers]

    questions = [f"About {column_letters(k).lower()}" for k in range(width)]
    return partial(picc.loads, _csv(["choice 1", "choice 2", *questions], row), capacity=9)


def wide_tables() -> Iterator[Row]:
    shapes = {"ratings": _ratings, "choices": _choices, "unused columns": _unused}
    widest = MOST_COLUMNS // 1000 * 1000
    for shape, loading in shapes.items():
        for width in (widest // 10, widest):
            ratio = compared(loading(width), loading(width // 10), 3)
            yield at_most(f"{width:,} {shape}, to a tenth as many", ratio, 14)


def forms() -> Iterator[Row]:
    found = Counter(verdict.outcome for _, verdict in judged(range(_FORMS)))
    least = _FORMS * 9 // 10
    targets = {
        Outcome.RIGHT_AT_ONCE: (f"≥ {least:,}", found[Outcome.RIGHT_AT_ONCE] >= least),
        Outcome.DEAD_END: ("0", not found[Outcome.DEAD_END]),
        Outcome.SILENTLY_MISREAD: ("0", not found[Outcome.SILENTLY_MISREAD]),
    }
    for outcome in Outcome:
        target, met = targets.get(outcome, ("", None))
        yield Row(f"of {_FORMS:,} generated forms, {outcome}", f"{found[outcome]:,}", target, met)
