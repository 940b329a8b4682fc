"""What goes on paper: a market with its Board, or a worksheet with its key."""

from __future__ import annotations

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.formats.loading import dumps
from picc_core.market.model import Market
from picc_core.report.board import draw, wording
from picc_core.report.board.scene import Scene, is_small
from picc_core.report.board.shapes import Drawing, as_svg
from picc_core.report.document import Table, as_html
from picc_core.report.export import stylesheet
from picc_core.report.markup import Html, page, tag
from picc_core.rules.engine.priority import PriorityRule
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.exercises.base import Exercise, require_exercisable
from picc_core.teaching.exercises.by_hand import RunByHand

_PRINT = """
@page { margin: 1.8cm; }
.picc svg { width: 36rem; }
.picc table { font-size: 0.8125rem; }
.picc th, .picc td { padding-block: 0.1rem; }
section { break-inside: avoid; margin-bottom: 2rem; }
article + article { break-before: page; }
h2 { font: 600 1.15rem var(--serif); }
.picc .blank { height: 2rem; margin: 0; border-bottom: 1px solid var(--line); }
"""


class Section(NamedTuple):
    title: str
    paragraphs: Sequence[str] = ()
    tables: Sequence[Table] = ()
    drawing: Drawing | None = None
    blank_lines: int = 0


Handout = dict[str, list[Section]]
"""Parts by their titles. Each starts on a new page."""


def board_handout(market: Market, scene: Scene) -> Handout:
    board = Section(scene.title.rstrip("."), [scene.caption], drawing=draw(market, scene))
    return {"School choice with ties": [*_market(market), board]}


def worksheet(market: Market, seed: int = 0, lottery: str = "single") -> Handout:
    """Every exercise that the market suits, and then the key.

    Parameters
    ----------
    market : Market
        Of up to 30 students and 30 schools.
    seed, lottery
        As for ``solve``.

    Examples
    --------
    >>> from picc_core.teaching.practice import practice_market
    >>> [section.title for section in worksheet(practice_market(1))["Key"]][:2]
    ['1. Run deferred acceptance by hand', '2. Find who blocks']
    """
    require_exercisable(market)
    exercises: list[Exercise] = []
    for kind in EXERCISES.values():
        with suppress(MarketError):
            exercises.append(kind(market, seed, lottery))
    if not exercises:
        raise MarketError(
            say("exercise.none-suits", "None of the exercises suits this market. Try a random one.")
        )
    tasks, key = list(_market(market)), []
    for number, each in enumerate(exercises, 1):
        title = f"{number}. {each.title}"
        task = Section(title, [each.task], drawing=draw(market, each.scene({})), blank_lines=3)
        first = exercises[0]
        if isinstance(first, RunByHand) and each.start == first.run.initial:
            # Its picture would be the answer to the first.
            task = Section(title, [f"Start from your answer to 1. {each.task}"], blank_lines=4)
        tasks.append(task)
        key.append(Section(title, each.working(), drawing=draw(market, each.solved_scene())))
    return {"Worksheet: school choice with ties": tasks, "Key": key}


def _market(market: Market) -> Iterator[Section]:
    if not is_small(market):
        return
    if not all(isinstance(rule, PriorityRule) for rule in market.schools.values()):
        # No table can say what such a rule is, but the market's own text does.
        yield Section("The market", list(filter(None, dumps(market, "text").splitlines())))
        return
    students = [[i, _ranking(market.ranking(i)), wording.tags(market, i)] for i in market.students]
    schools = []
    for school, rule in market.schools.items():
        reserved = (f"{n} reserved: {kind}" for kind, n in wording.reserves(rule).items())
        notes = "; ".join([*reserved, *wording.conditions(market, school)])
        priority = _ranking(wording.priority_classes(market, school))
        schools.append([f"{school} ({wording.size(rule)})", priority, notes])
    tables = [
        _table("Students", "Student", "Preferences", students),
        _table("Schools", "School", "Priorities", schools),
    ]
    yield Section("The market", ["Lists run from best to worst, and = is a tie."], tables)


def _ranking(ties: Iterable[Iterable[str]]) -> str:
    return " > ".join(" = ".join(tie) for tie in ties)


def _table(caption: str, who: str, what: str, rows: list[list[str]]) -> Table:
    width = 3 if any(row[2] for row in rows) else 2
    return Table(caption, [who, what, "Notes"][:width], [row[:width] for row in rows])


def as_page(handout: Handout) -> Html:
    """One HTML file, for printing."""
    parts = (
        tag("article", tag("h1", title), map(_section, some)) for title, some in handout.items()
    )
    return page(next(iter(handout)), stylesheet() + _PRINT, parts)


def _section(section: Section) -> Html:
    return tag(
        "section",
        tag("h2", section.title),
        (tag("p", text) for text in section.paragraphs),
        as_html(*section.tables),
        as_svg(section.drawing) if section.drawing else None,
        [tag("p", class_="blank")] * section.blank_lines,
    )
