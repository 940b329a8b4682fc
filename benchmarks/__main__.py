"""Measures the tables of docs/performance.md, and exits 1 if a figure has got worse."""

import argparse
import sys
from pathlib import Path
from time import perf_counter

from benchmarks import allocation, in_browser, native, reading, sending, teams, timetables
from benchmarks.data import SOURCES
from benchmarks.record import HEADER, is_regression, line, recorded, with_table

DOCUMENT = Path(__file__).resolve().parents[1] / "docs/performance.md"
USUAL = (
    *(native.rules, allocation.ties, allocation.allocation, allocation.minimums),
    *(allocation.growth, teams.teams, teams.decided, sending.sending, reading.long_tables),
)
SLOW = (
    *(native.mechanisms, native.laboratory),
    *(native.shapes, native.memory, native.packages, native.nation, timetables.timetables),
    *(reading.wide_tables, reading.forms, in_browser.first_visit, in_browser.browser),
)
WITH_DATA = {"wpi": allocation.wpi, "umass": timetables.umass}
SECTIONS = {each.__name__: each for each in (*USUAL, *SLOW)}


def arguments() -> argparse.Namespace:
    usual, slow = (", ".join(each.__name__ for each in group) for group in (USUAL, SLOW))
    sources = (f"{source.folder}/ {source.origin}" for source in SOURCES.values())
    parser = argparse.ArgumentParser(
        "python build.py bench", description=__doc__, epilog=" ".join(sources)
    )
    parser.add_argument(
        "sections",
        nargs="*",
        metavar="SECTION",
        help=f"by default {usual}, and with --data also wpi. Only on request: {slow}, umass",
    )
    parser.add_argument("--all", action="store_true", help="the slow sections too")
    parser.add_argument("--data", type=Path, metavar="FOLDER", help="it holds the folders below")
    parser.add_argument("--write", action="store_true", help="put the tables into the document")
    given = parser.parse_intermixed_args()
    if unknown := set(given.sections) - {*SECTIONS, *WITH_DATA}:
        parser.error(f"there is no section {min(unknown)}")
    for name in WITH_DATA.keys() & given.sections:
        if not SOURCES[name].files(given.data):
            parser.error(SOURCES[name].advice())
    if not given.sections:
        usual_names = ["wpi", *(each.__name__ for each in USUAL)]
        given.sections = [*WITH_DATA, *SECTIONS] if given.all else usual_names
    return given


def main() -> int:
    given, regressions = arguments(), []
    for name in given.sections:
        print(f"\n<!-- bench {name} -->")
        if name in SECTIONS:
            measured = SECTIONS[name]()
        elif files := SOURCES[name].files(given.data):
            measured = WITH_DATA[name](files)
        else:
            print(f"Not measured: {SOURCES[name].advice()}")
            continue
        print(HEADER)
        start, rows = perf_counter(), []
        before = recorded(DOCUMENT.read_text(encoding="utf-8"), name)
        for row in measured:
            print(line(row), flush=True)
            rows.append(row)
            if row.case in before and is_regression(row, before[row.case]):
                regressions.append(f"{name}, {row.case}: {row.figure}, from {before[row.case]}")
        print(f"{name} took {perf_counter() - start:.0f} s", file=sys.stderr)
        if given.write:
            text = with_table(DOCUMENT.read_text(encoding="utf-8"), name, rows)
            DOCUMENT.write_text(text, encoding="utf-8")
    for regression in regressions:
        print(f"Worse than recorded: {regression}", file=sys.stderr)
    return 1 if regressions else 0


if __name__ == "__main__":
    sys.exit(main())
