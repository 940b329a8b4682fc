"""Results as tables for spreadsheets: plain values, one fact in each cell."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.experiments.comparison import Comparison
from picc_core.experiments.simulation import Simulation
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.formats.tables.base.marks import marked
from picc_core.market.model import Market, Matching
from picc_core.mechanisms.catalogue import Outcome
from picc_core.mechanisms.result import Result, Sealed
from picc_core.report import experiments, labels, results, summary
from picc_core.report.contacts import Contacts
from picc_core.report.document import Table, answer
from picc_core.report.sending.lists import when
from picc_core.report.sending.mail_merge import mail_merge
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.timetables import overview
from picc_core.schedules.result import Schedule
from picc_core.wording.schedules import filled

ABOUT, TIMETABLES = say("sheet-name.about", "About"), say("sheet-name.timetables", "Timetables")
_SIGNS = say(
    "report.signs",
    "Keep the signs in square brackets. By them picc can open this file again, in any language.",
)


def sheets(subject: object) -> dict[str, Rows] | None:
    """The sheets of a workbook. CSV holds the first."""
    if isinstance(subject, Sealed):
        subject.require_unedited()
    match subject:
        case Result(has_matching=True):
            return _of_result(subject)
        case Schedule():
            return _of_timetable(subject)
        case Outcome(market, _, matching):
            rows = [[i, *place(market, matching, i)] for i in matching]
            return {
                labels.ASSIGNMENT: [[marked(labels.STUDENT_COLUMN), *_assigned()], *rows],
                labels.SCHOOLS: as_rows(results.schools(market, matching)),
                ABOUT: about(subject, subject.mechanism),
            }
        case Comparison(entries):
            matchings = [entry.matching for entry in entries.values()]
            rows = [[i, *(each[i] for each in matchings)] for i in next(iter(matchings), ())]
            return {
                "Mechanisms": as_rows(experiments.figures(subject)),
                "Matchings": [["student", *entries], *rows],
                "About": about(subject, *subject.skipped.values()),
            }
        case Simulation():
            return _of_simulation(subject)
    return None


def _assigned() -> list[str]:
    """The reader knows a saved result by these headers."""
    return [marked(labels.ASSIGNED_COLUMN), marked(labels.RANK_COLUMN)]


def _who(contacts: Contacts) -> tuple[list[str], Callable[[str], list[Cell]]]:
    """The headers and cells that say who a row is about. A coordinator gets names and classes."""
    student_header = marked(labels.STUDENT_COLUMN)
    if not labels.is_for_coordinator():
        return [student_header], lambda student: [student]
    named = [labels.NAME] if any(map(contacts.name, contacts.market.students)) else []
    own = [contacts.class_header] if contacts.class_header else []

    def cells(student: str) -> list[Cell]:
        name = [contacts.name(student) or student] if named else []
        return [*name, student, *(contacts.cell(student, header) for header in own)]

    return [*named, student_header, *own], cells


def _of_result(result: Result) -> dict[str, Rows]:
    market, (header, who) = result.market, _who(Contacts(result.market))
    header += _assigned()
    rows = {i: [*who(i), *place(market, result.matching, i)] for i in market.students}

    def add(title: str, cell: Callable[[str], Cell]) -> None:
        header.append(title)
        for student, row in rows.items():
            row.append(cell(student))

    if results.has_a_start(result):
        before, improved = result.before, set(result.improved)
        add(say("column.initial-school", "initial school"), before.get)
        add(say("column.initial-rank", "initial rank"), lambda i: place(market, before, i)[1])
        add(say("column.improved", "improved"), lambda i: answer(i in improved))
        if any(step.making_room for step in result.improvements):
            add(
                say("column.made-room", "moved to make room"),
                lambda i: answer(results.change(result, i) == results.MAKES_ROOM),
            )
    if result.fill:
        add(marked(labels.OFFERED_COLUMN), result.offers.get)
    judged = summary.verdicts(result.verification).items
    verdicts = [labels.headed(verdict.name, answer(verdict.holds)) for verdict in judged]
    lines = [summary.headline(result), *verdicts, summary.caveat(result), *_key_to_signs()]
    workbook: dict[str, Rows] = {
        labels.ASSIGNMENT: [header, *rows.values()],
        labels.SCHOOLS: as_rows(results.schools(market, result.matching)),
        ABOUT: about(result, *lines),
    }
    if result.revision:
        workbook[labels.CHANGES] = _changes(results.changes(result).items)
    return workbook


def _of_timetable(result: Schedule) -> dict[str, Rows]:
    outcomes = Outcomes(result)
    header = [labels.SCHOOL_COLUMN, labels.TIMES_COLUMN, say("column.students", "students")]
    header += [labels.OFFERS_COLUMN, say("column.seats", "seats"), labels.STATUS_COLUMN]
    loads = overview.loads(result, outcomes.layout).items()
    lines = [
        overview.provenance(result),
        result.headline(),
        filled(result.filled, result.bound),
        labels.headed(labels.STABLE, answer(result.stable)),
        labels.headed(overview.EXCHANGE_FREE, answer(result.exchange_free)),
        *_key_to_signs(),
        *result.suggestions,
        *result.notes,
    ]
    workbook: dict[str, Rows] = {
        labels.SEATS: seat_rows(outcomes),
        TIMETABLES: mail_merge(outcomes),
        say("sheet-name.sessions", "Sessions"): [
            header,
            *([session.school, when(session), *load] for session, load in loads),
        ],
    }
    if result.revision:
        workbook[labels.CHANGES] = _changes(results.by_name(result.market, result.revision.changes))
    return workbook | {ABOUT: [[line] for line in lines]}


def seat_rows(outcomes: Outcomes) -> Rows:
    """A row for each seat of a timetable. ``revise`` and ``verify`` read this back."""
    (header, who), (school, rank) = _who(outcomes.contacts), _assigned()
    header += [school, marked(labels.TIMES_COLUMN), rank, marked(labels.STATUS_COLUMN)]
    rows: list[Sequence[Cell]] = [header]
    for student, places in outcomes.places.items():
        for each in places:
            status = marked(labels.OFFER) if each.is_offer else labels.PLACED
            seat = [each.session.school, when(each.session), outcomes.rank(student, each)]
            rows.append([*who(student), *seat, status])
        if not places:
            rows.append([*who(student), None, None, None, labels.NO_SEAT])
    return rows


def _changes(sentences: Sequence[str]) -> Rows:
    return [[say("column.change", "change")], *([sentence] for sentence in sentences)]


def _key_to_signs() -> list[Message]:
    return [_SIGNS] if labels.is_for_coordinator() else []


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


def as_rows(table: Table) -> Rows:
    return [table.header, *table.rows]


def about(subject: Result | Outcome | Comparison | Simulation, *lines: str) -> Rows:
    settings = f"picc {VERSION}, seed {subject.seed}, {subject.lottery} lottery"
    if isinstance(subject, Result) and labels.is_for_coordinator():
        settings = summary.provenance(subject)
    return [[line] for line in (settings, *lines, *subject.notes)]
