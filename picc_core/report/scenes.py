"""A run as a sequence of scenes, each with a sentence, replayed from the solver's own record."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import islice

from picc_core.audit.objections import claims
from picc_core.basics.prose import counted, listed
from picc_core.market.model import Market
from picc_core.market.reduction import closed_in
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.report.board.scene import (
    Arrow,
    Mark,
    Scene,
    Seats,
    change,
    changed,
    is_small,
    matching_of,
    seated,
    show_moves,
)
from picc_core.report.summary import headline

_MOST_NAMED = 4
_MOST_TRAILS = 12


def scene_count(result: Result) -> int:
    return _stable_scene(result) + len(result.improvements) + 2


def _stable_scene(result: Result) -> int:
    """The scene before any improvement. It comes first if deferred acceptance did not run."""
    return len(result.rounds) + 1 if result.rounds else 0


def scene(result: Result, index: int) -> Scene:
    """The start, each round, the stable matching, each improvement, and last the result."""
    market, done = result.market, index - _stable_scene(result)
    if done < 0:
        now = _round(result, index) if index else _start(result)
    elif done == 0:
        now = Scene(*_before_improvement(result), _seats(result, index))
    elif done <= len(result.improvements):
        step = result.improvements[done - 1]
        title = f"{step.kind.capitalize()} {done:,} of {len(result.improvements):,}"
        now = Scene(title, _step_caption(market, step), _seats(result, index - 1))
        if result.revision:
            now.caption = result.revision.changes[done - 1]
        show_moves(market, now, {move.student: move.target for move in step.moves})
    else:
        now = _ending(result)
    now.closed = closed_in(market, result.matching if done > 0 else result.initial)
    if result.rounds and is_small(market):
        now.lotteries = lottery_orders(market, result.seed, result.lottery)
    return now


def lottery_orders(market: Market, seed: int, kind: str) -> Mapping[str | None, Sequence[str]]:
    lotteries = Lotteries(market, seed, kind)
    if lotteries.per_school:
        return {school: lotteries.at(school).order for school in market.schools}
    return {None: lotteries.common.order}


def _changes(result: Result) -> Iterator[Mapping[str, str | None]]:
    """For each scene, who has gone where by the time that it is over."""
    if result.rounds:
        yield {}
    for each in result.rounds:
        applied = {i: school for school, some in each.applications.items() for i in some}
        yield applied | {i: None for some in each.rejections.values() for i in some}
    yield result.initial
    for step in result.improvements:
        yield {move.student: move.target for move in step.moves}
    yield result.matching


def _seats(result: Result, index: int) -> Seats:
    """Who sits where once a scene is over. In a small market, nobody shifts without a reason."""
    market, small = result.market, is_small(result.market)
    if not small and index == scene_count(result) - 1:
        return seated(market, result.matching)
    matching: dict[str, str | None] = {}
    seats = None
    for changes in islice(_changes(result), index + 1):
        matching |= changes
        if small:
            seats = seated(market, matching, seats)
    return seats or seated(market, matching)


def _start(result: Result) -> Scene:
    caption = (
        "Nobody has a seat yet. Each student will apply down their own list, and each school will"
        " hold the best so far. This is deferred acceptance."
    )
    if result.market.tied:
        caption += " It needs strict lists, so for now the students' ties are broken by lottery."
    return Scene("The start", caption, _seats(result, 0))


def _round(result: Result, number: int) -> Scene:
    market, this = result.market, result.rounds[number - 1]
    now = Scene(f"Round {number:,} of {len(result.rounds):,}", "", _seats(result, number))
    applications = [(i, school) for school, some in this.applications.items() for i in some]
    losers = [(i, school) for school, some in this.rejections.items() for i in sorted(some)]
    unlucky = set()
    if is_small(market):
        held = matching_of(market, now.seats)
        tied = {(each.student, each.school) for each in claims(market, held) if each.rivals}
        unlucky = {i for i, school in losers if (i, school) in tied}
        rejections = (each.rejections.items() for each in result.rounds[:number])
        now.refusals = {(i, s) for each in rejections for s, some in each for i in some}
        now.marks = {i: Mark("+", "just applied", "accent") for i, _ in applications}
        for student, school in losers:
            now.marks[student] = Mark(
                "✕", "lost the lottery" if student in unlucky else "rejected", "warn"
            )
            now.arrows.append(Arrow(student, school, tone="warn", have_moved=True))
    which = "first" if number == 1 else "next"
    applying = f"{counted(len(applications), 'student')} apply to their {which} choice"
    if len(applications) <= 2:
        applying = listed(f"{student} applies to {school}" for student, school in applications)
    outcome = f"{len(losers):,} are rejected"
    if unlucky:
        outcome += f", {len(unlucky)} of them only by the lottery"
    if len(losers) <= _MOST_NAMED:
        fates = (
            f"{i} loses a tie at {s} by lottery" if i in unlucky else f"{s} rejects {i}"
            for i, s in losers
        )
        outcome = listed(fates) or "nobody is rejected"
    now.caption = f"{applying}; {outcome}."
    return now


def _before_improvement(result: Result) -> tuple[str, str]:
    if result.origin == "published":
        return "As published", "These are the seats that were given out, and that still stand."
    start = "Deferred acceptance stops here. The" if result.rounds else "The starting"
    stable = f"{start} matching is stable: no student wants a school that would rather have them."
    rest = "But it can be improved." if result.improvements else "There is nothing to win back."
    return "Stable, before improvement", f"{stable} {rest}"


def _in_words(market: Market, moves: Sequence[Move]) -> str:
    words = []
    for student, source, target in moves:
        makes_room = change(market, student, source, target).sign == "="
        why = " (just as good, to make room)" if makes_room else ""
        words.append(f"{student} moves to {target or 'no school'}{why}")
    return listed(words, _MOST_NAMED + 1)


def _step_caption(market: Market, step: Improvement) -> str:
    moves = _in_words(market, step.moves)
    if step.kind == "cycle":
        return f"{moves}. Nobody loses, and nobody left waiting has a better claim."
    if step.kind == "chain":
        return f"A free seat is filled, and any seat that this frees: {moves}."
    return f"A search finds a better stable matching, in which {moves}."


def _ending(result: Result) -> Scene:
    market, before, after = result.market, result.initial, result.matching
    now = Scene("The result", "", _seats(result, scene_count(result) - 1))
    now.marks = movers = changed(market, {i: before.get(i) for i in after}, after)
    better, worse, level = (sum(m.sign == sign for m in movers.values()) for sign in "↑↓=")
    start = "under the lottery alone" if result.rounds else "at the start"
    now.caption = (
        f"{counted(better, 'student is', 'students are')} better off than {start}, and"
        f" {counted(worse, 'is', 'are') if worse else 'nobody is'} worse off."
    )
    if level:
        now.caption += f" {level:,} moved only to make room."
    if not movers:
        placed = sum(map(len, now.seats.values()))
        now.caption = (
            f"{placed:,} of {counted(len(after), 'student')} placed, with no exchange to make."
        )
    if result.revision:
        now.caption = headline(result)
    if is_small(market) and len(movers) <= _MOST_TRAILS:
        now.arrows = _trails(_seats(result, _stable_scene(result)), now.seats, movers)
        now.arrows += (Arrow(i, None, have_moved=True) for i in movers if not before.get(i))
    return now


def _trails(earlier: Seats, now: Seats, movers: Collection[str]) -> list[Arrow]:
    """An arrow to each mover from their old seat, which is shown by whoever has taken it."""
    arrows = []
    for school, held in earlier.items():
        newcomers = (student for student in now[school] if student not in held)
        for student in held:
            if student in movers:
                arrows.append(Arrow(student, school, next(newcomers, None), have_moved=True))
    return arrows
