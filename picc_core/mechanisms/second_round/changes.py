"""Finds the cause of each step of a second round."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Iterator, Sequence

from picc_core.audit.state import MatchingState
from picc_core.basics.messages import Message
from picc_core.market.constraints import by_school
from picc_core.market.model import Market, Matching
from picc_core.market.reduction import chooser_at, reduced
from picc_core.market.teams import Party, joined
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.second_round.seats import Seats
from picc_core.mechanisms.steps import Improvement, Move, improvement
from picc_core.wording import changes as wording


def redrawn_as_chains(held: Market, start: Run, end: Matching, order: Sequence[str]) -> Run:
    """The way from the published seats to a matching that a search has found, in steps with causes.

    In ``held`` those seats are guaranteed. Each party moves once, straight to its last school, so
    no step hurts anyone. What cannot be told as chains from free seats is one last step.
    """
    state = MatchingState(reduced(joined(held)), start.matching, order)
    heading_for: dict[str | None, list[Party]] = {}
    for party, school in state.seats.items():
        if end[party[0]] != school:
            heading_for.setdefault(end[party[0]], []).append(party)

    def chain(school: str | None) -> Iterator[Move]:
        while school is not None:
            party = next((p for p in heading_for.get(school, ()) if state.fits(p, school)), None)
            if party is None:
                return
            source = state.seats[party]
            heading_for[school].remove(party)
            state.move(party, school)
            yield from (Move(student, source, school) for student in party)
            school = source

    run, is_moving = start.copy(), True
    while is_moving:
        is_moving = False
        for school in heading_for:
            while moves := list(chain(school)):
                is_moving = True
                run.take([improvement(held, "chain", moves)])
    run.jump(held, end)
    return run


class Narrator:
    """Words the steps one by one, in order. A leaver is named only if their seat was needed."""

    def __init__(self, market: Market, seats: Seats, cancelled: Collection[str]) -> None:
        self.market, self.seats, self.cancelled = market, seats, cancelled
        self.late = set(seats.late)
        self.sizes = Counter(seats.kept.values())
        self.closed = market.minimum.keys() - seats.open_schools() - market.keep_open
        self.leavers = by_school(dict(sorted(seats.withdrawn.items(), reverse=True)))
        """By school, those whose seats nobody has taken yet. The next to be named is last."""
        self.named: set[str] = set()

    def tell(self, step: Improvement) -> Message:
        if step.kind == "chain":
            return self._chain(step)
        for student, source, target in step.moves:
            self.sizes.update({source: -1, target: 1})
            self.closed.discard(target)
            if source and step.kind in ("promise", "admission"):
                self.leavers.setdefault(source, []).append(student)
        moves = [self._move(move, step) for move in step.moves]
        student, _, school = step.moves[0]
        match step.kind:
            case "promise":
                return wording.promised(student, school, student in self.market.fixed, moves[0])
            case "admission":
                return wording.admitted(moves[0])
            case "swap":
                return wording.swapped(moves)
            case "cycle":
                return wording.exchanged(moves)
        return wording.rearranged(moves)

    def the_rest(self, matching: Matching) -> Iterator[Message]:
        """The comings and goings that no step has told of."""
        yield from map(wording.cancelled, self.cancelled)
        yield from map(wording.withdrew, sorted(self.seats.withdrawn.keys() - self.named))
        for student, school in sorted(self.seats.displaced.items()):
            if matching[student] is None:
                yield wording.displaced_without_seat(student, school)
        yield from (wording.late_without_seat(i) for i in self.seats.late if matching[i] is None)

    def _chain(self, step: Improvement) -> Message:
        """A sentence runs on for as long as each student needs the seat of the one before."""
        sentences: list[list[Message]] = []
        previous = None
        for move in step.moves:
            student, source, target = move
            self.sizes[source] -= 1
            leaver, school = self._making_room(target)
            if leaver is None or leaver != previous:
                sentences.append([self._cause(leaver, school)])
            sentences[-1].append(self._move(move, step))
            self.sizes[target] += 1
            self.closed.discard(target)
            if source is not None:
                self.leavers.setdefault(source, []).append(student)
            previous = student
        first, *others = map(wording.chain, sentences)
        return first.then(*others)

    def _making_room(self, school: str) -> tuple[str | None, str]:
        """Whose seat, and at which school, makes room here; nobody's if there is room anyway."""
        chooser = chooser_at(self.market)[school]
        limits = [((school,), self.market.schools[school]), (chooser.schools, chooser.rule)]
        for schools, rule in limits:
            left = [each for each in schools if self.leavers.get(each)]
            taken = sum(self.sizes[each] + len(self.leavers.get(each, ())) for each in schools)
            if left and rule.capacity is not None and taken >= rule.capacity:
                return self.leavers[left[0]].pop(), left[0]
        return None, school

    def _cause(self, leaver: str | None, school: str) -> Message:
        if leaver is None:
            return wording.opens(school) if school in self.closed else wording.has_room(school)
        if leaver in self.seats.withdrawn:
            self.named.add(leaver)
            return wording.withdrawal(leaver)
        return wording.departure(leaver, school)

    def _move(self, move: Move, step: Improvement) -> Message:
        student, source, target = move
        if source is not None:
            return wording.moves(student, source, target, student in step.making_room)
        if student in self.seats.displaced:
            return wording.replaced(student, self.seats.displaced[student], target)
        return wording.gets(student, target, student in self.late)
