"""Prints the tables of docs/performance.md. Exits 1 if a target is missed."""

import argparse
import sys

from benchmarks import allocation, in_browser, native, reading, sending, teams, timetables

SECTIONS = {
    each.__name__: each
    for each in (
        *(native.rules, native.mechanisms, native.memory, native.packages, native.shapes),
        *(allocation.ties, allocation.wpi, allocation.allocation, sending.sending),
        *(teams.decided, teams.teams, timetables.timetables),
        *(reading.reading, native.laboratory, in_browser.browser, native.nation),
    )
}

parser = argparse.ArgumentParser("python build.py bench", description=__doc__)
parser.add_argument(
    "sections", nargs="*", metavar="SECTION", help=f"of {', '.join(SECTIONS)}; default: all"
)
chosen = parser.parse_args().sections or list(SECTIONS)
if unknown := set(chosen) - SECTIONS.keys():
    parser.error(f"there is no section {min(unknown)}")
missed = False
for name in chosen:
    print(f"\n## {name.capitalize()}\n\n| case | measured | target |\n|---|---|---|")
    for case, figure, target, met in SECTIONS[name]():
        print(
            f"| {case} | {figure} | {target}{' **missed**' if met is False else ''} |", flush=True
        )
        missed |= met is False
sys.exit(missed)
