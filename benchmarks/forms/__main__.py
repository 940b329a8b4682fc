"""Judges a range of forms, and shows the plainest of those that were not right at once."""

import argparse
from collections import Counter
from pathlib import Path

from benchmarks.forms.judge import Outcome, judged

parser = argparse.ArgumentParser("python -m benchmarks.forms", description=__doc__)
parser.add_argument("count", type=int, help="how many forms")
parser.add_argument("--first", type=int, default=0, help="the first seed")
parser.add_argument("--show", type=int, default=8, help="how many forms to show of each outcome")
parser.add_argument("--keep", type=Path, help="a folder in which to keep each form's files")
arguments = parser.parse_args()

seeds = range(arguments.first, arguments.first + arguments.count)
results = [
    (seed, form.kinds, verdict)
    for seed, (form, verdict) in zip(seeds, judged(seeds, arguments.keep), strict=True)
]

tried = Counter(kind for _, kinds, _ in results for kind in kinds)
results.sort(key=lambda result: len(result[1]))
for outcome in reversed(Outcome):
    found = [result for result in results if result[2].outcome == outcome]
    print(f"\n{len(found)} {outcome}")
    if found and outcome != Outcome.RIGHT_AT_ONCE:
        met = Counter(kind for _, kinds, _ in found for kind in kinds)
        worst = sorted(met, key=lambda kind: -met[kind] / tried[kind])[:8]
        print("  most often:", ", ".join(f"{kind} {met[kind]}/{tried[kind]}" for kind in worst))
        for seed, kinds, verdict in found[: arguments.show]:
            print(f"  seed {seed}: {' '.join(kinds)}\n      {verdict.reason.splitlines()[0][:250]}")

right = (verdict for _, _, verdict in results if verdict.outcome <= Outcome.RIGHT_AFTER_QUESTIONS)
warnings = Counter(warning.code for verdict in right for warning in verdict.warnings)
print("\nWarnings on forms that were read rightly:", dict(warnings))
