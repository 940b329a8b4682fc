"""What a reader asks when a file can be read in two ways, and how its steps report."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import ClassVar, Generic, NamedTuple, TypeAlias, TypeVar

from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, Severity, say, worded

_Value = TypeVar("_Value")
_FIXES = {"roles": "role", "columns": "column"}


class Setting(NamedTuple):
    """A value for one of the reader's options. ``name`` is the table, column or word it is for."""

    option: str
    name: str | None
    value: str


class Answer(NamedTuple):
    meaning: str
    setting: Setting


class Blank(NamedTuple):
    """A value to fill in: one of ``menu``, or without one a whole number."""

    label: str
    option: str
    name: str | None = None
    menu: tuple[str, ...] = ()


@dataclass(frozen=True)
class Question(Problem):
    """No fault in the file. Any one of ``answers`` settles it, or else a value in each blank."""

    answers: tuple[Answer, ...] = ()
    blanks: tuple[Blank, ...] = ()
    advice: str = ""
    """How to answer, in the words of one front end."""
    severity: ClassVar[Severity] = "question"

    def __str__(self) -> str:
        return super().__str__() + self.advice


def ask(
    place: Location, message: Message, option: str, name: str | None, meanings: Mapping[str, str]
) -> Question:
    """A question about one setting, with what each of its values would mean."""
    answers = (Answer(meaning, Setting(option, name, value)) for value, meaning in meanings.items())
    return either(place, message, answers)


def either(place: Location, message: Message, answers: Iterable[Answer]) -> Question:
    offered = tuple(answers)
    option = offered[0].setting.option
    return Question(message, place, fix=_FIXES.get(option, option), answers=offered)


def ask_for_seats(place: Location, schools: Sequence[str]) -> Question:
    blank = Blank(say("ask.seats-everywhere", "At every school"), "capacity")
    text = say("ask.seats", "How many seats are there at {schools:and 5 quoted}?", schools=schools)
    return Question(text, place, (), "capacity", (), (blank,))


_ORDER = ("header", "rows", "roles", "columns", "times", "matrix", "ratings", "zero", "spellings")
"""The options by how much they decide. Any other comes after these, and the seats come last."""


def by_weight(problems: Iterable[Problem]) -> list[Problem]:
    """The question that decides the most first, then the faults, and then the seats."""

    def weight(problem: Problem) -> int:
        if problem.fix == "capacity":
            return len(_ORDER) + 1
        if any(answer.setting.value == "rows" for answer in _answers(problem)):
            return -1  # which says what two tables are
        options = (answer.setting.option for answer in _answers(problem))
        option = next(options, problem.fix if isinstance(problem, Question) else None)
        return _ORDER.index(option) if option in _ORDER else len(_ORDER)

    return sorted(problems, key=weight)


def may_change_schools(problem: Problem) -> bool:
    """Whether some answer to it would change what the schools are."""
    settings = (answer.setting for answer in _answers(problem))
    return problem.fix != "capacity" and any(
        option in ("header", "rows", "roles", "columns", "spellings") or value == "choices"
        for option, _, value in settings
    )


def _answers(problem: Problem) -> tuple[Answer, ...]:
    return problem.answers if isinstance(problem, Question) else ()


def noted(place: Location, message: Message) -> Message:
    """A notice that is headed by its place."""
    return message.about(say("place", "{place}", place=place)).at(place)


def keyword_for(setting: Setting) -> str:
    """An answer as ``load`` takes it."""
    option, name, value = setting
    written = value if value == "N" else repr(value)
    return f"{option}={written}" if name is None else f"{option}={{{name!r}: {written}}}"


def advised(error: MarketError, spell: Callable[[Setting], str]) -> MarketError:
    """The same problems, with a line under each question for what to write to answer it."""

    def with_advice(question: Question) -> Question:
        lines = [f"{spell(setting)}   {worded(meaning)}" for meaning, setting in question.answers]
        for _, option, name, menu in question.blanks:
            values = say("ask.any-number", "where N is a whole number")
            if menu:
                values = say("ask.one-of", "where N is {values:or digits all}", values=menu)
            lines.append(f"{spell(Setting(option, name, 'N'))}   {worded(values)}")
        return replace(question, advice="".join(f"\n  {line}" for line in lines))

    return MarketError(with_advice(p) if isinstance(p, Question) else p for p in error.problems)


Step: TypeAlias = Generator[Problem | Message, None, _Value]
"""Yields problems, questions and notices as it meets them, and returns a value."""


@dataclass(frozen=True)
class Outcome(Generic[_Value]):
    value: _Value
    notes: list[Message]
    problems: list[Problem]


def run(step: Step[_Value]) -> Outcome[_Value]:
    """Take a step to its end. Each fault and question counts once, and too many stop it."""
    notes: dict[Message, None] = {}
    problems: dict[object, Problem] = {}
    while len(problems) < MOST_PROBLEMS:
        try:
            remark = next(step)
        except StopIteration as end:
            return Outcome(end.value, list(notes), list(problems.values()))
        if isinstance(remark, Message):
            notes[remark] = None
        else:
            answers = remark.answers if isinstance(remark, Question) else None
            problems.setdefault(answers or remark, remark)
    raise MarketError(problems.values())


def each(step: Callable[[_Value], Step[_Value]], values: Iterable[_Value]) -> Step[list[_Value]]:
    """``map`` for a step."""
    done = []
    for value in values:
        done.append((yield from step(value)))
    return done
