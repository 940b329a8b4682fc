"""Results as tables for spreadsheets: plain values, one fact in each cell."""

from __future__ import annotations

from picc_core.basics.version import VERSION
from picc_core.experiments.comparison import Comparison
from picc_core.experiments.simulation import Simulation
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.market.model import Market, Matching
from picc_core.mechanisms.catalogue import Outcome
from picc_core.mechanisms.result import Result, Sealed
from picc_core.report import experiments, results, summary
from picc_core.report.document import Table, answer
from picc_core.saved.published import OFFERED

ASSIGNED = ("assigned school", "assigned rank")
"""The reader knows an exported result by these headers."""


def sheets(subject: object) -> dict[str, Rows] | None:
    """The sheets of a workbook. CSV holds the first."""
    if isinstance(subject, Sealed):
        subject.require_unedited()
    match subject:
        case Result(has_matching=True):
            return _of_result(subject)
        case Outcome(market, _, matching):
            rows = [[i, *place(market, matching, i)] for i in matching]
            return {
                "Assignment": [["student", *ASSIGNED], *rows],
                "Schools": _rows(results.schools(market, matching)),
                "About": about(subject, subject.mechanism),
            }
        case Comparison(entries):
            matchings = [entry.matching for entry in entries.values()]
            rows = [[i, *(each[i] for each in matchings)] for i in next(iter(matchings), ())]
            return {
                "Mechanisms": _rows(experiments.figures(subject)),
                "Matchings": [["student", *entries], *rows],
                "About": about(subject, *subject.skipped.values()),
            }
        case Simulation():
            return _of_simulation(subject)
    return None


def _of_result(result: Result) -> dict[str, Rows]:
    market, before, after = result.market, result.before, result.matching
    improved = set(result.improved)
    header = ["student", *ASSIGNED, "initial school", "initial rank", "improved"]
    rows = [
        [i, *place(market, after, i), *place(market, before, i), answer(i in improved)]
        for i in market.students
    ]
    if any(step.making_room for step in result.improvements):
        header.append("moved to make room")
        for student, row in zip(market.students, rows, strict=True):
            row.append(answer(results.change(result, student) == results.MAKES_ROOM))
    if result.fill:
        header.append(OFFERED)
        for student, row in zip(market.students, rows, strict=True):
            row.append(result.offers.get(student))
    verdicts = [f"{v.name}: {answer(v.holds)}" for v in summary.verdicts(result.verification).items]
    workbook: dict[str, Rows] = {
        "Assignment": [header, *rows],
        "Schools": _rows(results.schools(market, after)),
        "About": about(result, summary.headline(result), *verdicts, summary.caveat(result)),
    }
    if result.revision:
        sentences = results.changes(result.revision).items
        workbook["Changes"] = [["change"], *([sentence] for sentence in sentences)]
    return workbook


def _of_simulation(simulation: Simulation) -> dict[str, Rows]:
    market, before, after = simulation.market, simulation.initial_chances, simulation.chances
    chances: list[list[Cell]] = [
        [i, s, results.own_rank(market, i, s), before[i].get(s, 0), after[i].get(s, 0)]
        for i, prefs in market.students.items()
        for s in dict.fromkeys([*prefs, *filter(None, [market.promised.get(i)])])
    ]
    return {
        "Chances": [["student", "school", "rank", "initial chance", "chance"], *chances],
        "Lotteries": [
            ["seed", "students improved"],
            *enumerate(simulation.improved, simulation.seed),
        ],
        "About": about(simulation),
    }


def place(market: Market, matching: Matching, student: str) -> list[Cell]:
    return [matching[student], results.own_rank(market, student, matching[student])]


def _rows(table: Table) -> Rows:
    return [table.header, *table.rows]


def about(subject: Result | Outcome | Comparison | Simulation, *lines: str) -> Rows:
    settings = f"picc {VERSION}, seed {subject.seed}, {subject.lottery} lottery"
    return [[line] for line in (settings, *lines, *subject.notes)]
