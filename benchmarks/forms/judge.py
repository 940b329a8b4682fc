"""Reads a form with ``load``, answers its questions truthfully, and compares with the truth."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator
from enum import IntEnum
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any, NamedTuple

import picc_core as picc
from benchmarks.forms import author
from benchmarks.forms.making import make
from benchmarks.forms.model import Form
from picc_core.basics.messages import Message, verbatim
from picc_core.formats.questions import Question, Setting

_MOST_ANSWERS_TRIED = 40
"""Nobody goes on for longer, and it ends a search among answers that lead nowhere."""


class Outcome(IntEnum):
    RIGHT_AT_ONCE = 0
    """With no question beyond seats and scale."""
    RIGHT_AFTER_QUESTIONS = 1
    WRONG_UNDER_A_WARNING = 2
    """The warning names what is wrong."""
    DEAD_END = 3
    SILENTLY_MISREAD = 4

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


class Verdict(NamedTuple):
    outcome: Outcome
    reason: str
    settings: tuple[Setting, ...]
    warnings: tuple[Message, ...] = ()


class Fault(NamedTuple):
    description: str
    culprits: list[str]
    """The names and headers, of which a helpful warning would give one."""


def judged(seeds: Iterable[int], keep: Path | None = None) -> Iterator[tuple[Form, Verdict]]:
    """With ``keep``, each form's files stay in a folder there."""
    with TemporaryDirectory() as scratch:
        for seed in seeds:
            folder = keep / str(seed) if keep else Path(scratch)
            folder.mkdir(parents=True, exist_ok=True)
            form = make(seed)
            yield form, judge(form, folder)


def judge(form: Form, folder: Path) -> Verdict:
    """The form's files are written to the folder."""
    paths = [folder / name for name in form.files]
    for path in paths:
        path.write_bytes(form.files[path.name])
    return _Interview(form, paths).verdict((), "")


class _Interview:
    def __init__(self, form: Form, paths: list[Path]) -> None:
        self.form = form
        self.paths = paths
        self.tries = 0

    def verdict(self, settings: tuple[Setting, ...], asked: str) -> Verdict:
        """``asked`` is the first question that went beyond seats and scale."""
        self.tries += 1
        try:
            market = picc.load(*self.paths, **_options(settings))
        except picc.MarketError as error:
            return self._go_on(error, settings, asked)
        warnings = tuple(note for note in map(verbatim, market.notes) if note.severity == "warning")
        fault = next(_faults(self.form, market), None)
        if fault is None:
            outcome = Outcome.RIGHT_AFTER_QUESTIONS if asked else Outcome.RIGHT_AT_ONCE
            return Verdict(outcome, asked, settings, warnings)
        is_warned = any(name in warning for name in fault.culprits for warning in warnings)
        outcome = Outcome.WRONG_UNDER_A_WARNING if is_warned else Outcome.SILENTLY_MISREAD
        return Verdict(outcome, fault.description, settings, warnings)

    def _go_on(self, error: picc.MarketError, settings: tuple[Setting, ...], asked: str) -> Verdict:
        dead_end = Verdict(Outcome.DEAD_END, str(error.problems[0]), settings)
        if self.tries > _MOST_ANSWERS_TRIED:
            return dead_end
        questions = [problem for problem in error.problems if isinstance(problem, Question)]
        for question in questions:
            true = [s for s in author.true_settings(self.form, question) if s not in settings]
            if true:
                is_routine = all(author.is_routine(self.form, setting) for setting in true)
                return self.verdict(
                    (*settings, *true), asked or ("" if is_routine else question.message)
                )
        # Where the truth does not speak of a setting, the author is taken to find the best one.
        verdicts = [
            self.verdict((*settings, answer.setting), asked or question.message)
            for question in questions[:1]
            for answer in question.answers
            if answer.setting not in settings and author.is_true(self.form, answer.setting) is None
        ]
        return min([dead_end, *verdicts], key=lambda verdict: verdict.outcome)


def _options(settings: tuple[Setting, ...]) -> dict[str, Any]:
    options: dict[str, Any] = {}
    for option, name, text in settings:
        value = int(text) if option in ("capacity", "capacities") else text
        options[option] = value if name is None else {**options.get(option, {}), name: value}
    return options


def _true_names(form: Form, market: picc.Market) -> dict[str, str]:
    """A student may be named by any column that tells them apart. Namesakes are numbered."""
    names = {alias: person.name for person in form.people for alias in person.aliases()}
    for column in form.answers.having("student"):
        namesakes = defaultdict(list)
        for cell, person in dict.fromkeys(zip(column.cells, form.row_owners, strict=True)):
            namesakes[str(cell)].append(person.name)
        for cell, people in namesakes.items():
            names |= {f"{cell} ({k})" if k > 1 else cell: p for k, p in enumerate(people, 1)}
    return {student: names.get(student, student) for student in market.students}


def _faults(form: Form, market: picc.Market) -> Iterator[Fault]:
    def headers(*roles: str) -> list[str]:
        return [column.header for table in form.tables for column in table.having(*roles)]

    truth = picc.Market.from_dict(form.truth())
    names = _true_names(form, market)
    if odd := sorted(market.schools.keys() ^ truth.schools.keys()):
        yield Fault(f"schools too many or missing: {odd[:4]}", odd)
    odd = sorted(set(names.values()) ^ truth.students.keys())
    if odd or len(names) != len(truth.students):
        yield Fault(f"students too many or missing: {odd[:4]}", odd)
    for student, name in names.items():
        read, meant = market.ranking(student), truth.ranking(name)
        if list(map(set, read)) != list(map(set, meant)):
            yield Fault(f"{name} lists {read}, not {meant}", headers("choice", "matrix", "rank"))
    data, true_data = market.to_dict(), truth.to_dict()
    for school, entry in data["schools"].items():
        true_entry = true_data["schools"][school]
        order = _order(entry.pop("priority", []), names, truth, school)
        merit = [[person.name for person in tie] for tie in form.merit]
        fair = [true_entry.pop("priority")] if "priority" in true_entry else [[], merit]
        if order not in (_order(each, {}, truth, school) for each in fair):
            yield Fault(f"{school} has another priority", headers("score", "priority", "ranking"))
        if entry != true_entry:
            yield Fault(f"{school} is {entry}, not {true_entry}", headers("capacity", "minimum"))
    for key in data.keys() - true_data.keys():
        yield Fault(f"the market has {key}: {data[key]}", [])


def _order(
    priority: list[Any], names: dict[str, str], truth: picc.Market, school: str
) -> list[set[str]]:
    """A priority as it bears on the school's applicants, with those whom it omits at the end."""
    applicants = {student for student, listed in truth.students.items() if school in listed}
    ties = [[tie] if isinstance(tie, str) else tie for tie in priority]
    classes = [{names.get(student, student) for student in tie} & applicants for tie in ties]
    return [each for each in (*classes, applicants.difference(*classes)) if each]
