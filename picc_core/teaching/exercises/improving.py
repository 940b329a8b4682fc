"""Improve a stable matching: by one cycle, or as far as it goes."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.prose import counted, listed
from picc_core.market.model import Matching, rank
from picc_core.mechanisms.solver import solve
from picc_core.report import scenes
from picc_core.report.board.scene import Scene, show_moves
from picc_core.report.board.verdicts import suggested_moves
from picc_core.teaching.exercises.base import Exercise, Feedback

_LOTTERIES_TRIED = 60


class _Improving(Exercise):
    def wasteful(self) -> Iterator[tuple[Matching, Matching]]:
        """Stable matchings that can be improved, each with the verifier's improvement."""
        for start in self.stable_matchings():
            if start and (moves := suggested_moves(verify(self.market, start), start)):
                yield start, moves

    def stable_matchings(self) -> Iterator[Matching | None]:
        """The market's own, that of its lottery, and then those of other lotteries."""
        yield self.market.matching
        yield self.from_scratch().initial
        open_market = replace(self.market, matching=None, lottery=None)
        for seed in range(_LOTTERIES_TRIED):
            yield solve(open_market, seed, lottery="per-school").initial

    def hints_towards(self, moves: Matching, origin: str) -> list[str]:
        student, school = next(iter(moves.items()))
        return [
            "For each seat, ask who would take it if its holder left: someone who wants it, and"
            " against whom nobody has a better claim. Follow them, until you come back round or"
            " reach a free seat.",
            f"{origin}, one improvement moves {counted(len(moves), 'student')}, among them"
            f" {student}.",
            f"{student} moves to {school or 'no school'}.",
        ]

    def nothing_wasted(self) -> MarketError:
        return MarketError(
            say(
                "exercise.no-waste",
                "None of {tried} lotteries leaves such an improvement in this market.",
                tried=_LOTTERIES_TRIED,
            )
        )


class FindCycle(_Improving):
    title = "Find the improving cycle"
    task = (
        "This matching is stable, but wasteful. Let some students trade seats, so that someone"
        " gains, nobody loses, and it stays stable."
    )

    def prepare(self) -> None:
        for start, moves in self.wasteful():
            if Counter(moves.values()) == Counter(map(start.get, moves)):
                self.start, self.solution = start, moves
                return
        raise self.nothing_wasted()

    def mark(self, answer: Matching) -> Feedback:
        market = self.market
        gains = {i: rank(market, i, self.start[i]) - rank(market, i, s) for i, s in answer.items()}
        if losers := [student for student, gain in gains.items() if gain < 0]:
            return Feedback(False, f"{listed(losers)} would be worse off.")
        verification = verify(market, {**self.start, **answer})
        if not verification.stable:
            return Feedback(verification.stable, str(verification.witness or verification.reason))
        if winners := [student for student, gain in gains.items() if gain > 0]:
            return Feedback(
                True, f"That is better for {listed(winners)}, worse for nobody, and stable."
            )
        return Feedback(False, "Nobody is better off yet.")

    def hints(self, answer: Matching) -> list[str]:
        return self.hints_towards(self.solution, "From the start")

    def working(self) -> list[str]:
        return [str(verify(self.market, self.start).witness)]

    def solved_scene(self) -> Scene:
        scene = self.scene({})
        show_moves(self.market, scene, self.solution)
        return scene


class ReachEfficiency(_Improving):
    title = "Reach a constrained efficient matching"
    task = (
        "Move students until the matching is stable, and no other stable matching is better for"
        " some and worse for none."
    )

    def prepare(self) -> None:
        for start, _ in self.wasteful():
            self.run = solve(self.market, self.seed, start=start)
            if self.run.constrained_efficient:
                self.start = start
                self.solution = self.amended({}, self.run.matching)
                return
        raise self.nothing_wasted()

    def mark(self, answer: Matching) -> Feedback:
        verification = verify(self.market, {**self.start, **answer})
        if verification.constrained_efficient:
            return Feedback(True, "It is stable, and no stable matching improves on it.")
        if verification.stable and verification.constrained_efficient is False:
            # The verifier's witness is the very improvement that is asked for.
            return Feedback(False, "This matching is stable, but it can still be improved.")
        return Feedback(
            verification.constrained_efficient, str(verification.witness or verification.reason)
        )

    def hints(self, answer: Matching) -> list[str]:
        matching = {**self.start, **answer}
        if moves := suggested_moves(verify(self.market, matching), matching):
            return self.hints_towards(moves, "From here")
        moves = suggested_moves(verify(self.market, self.start), self.start)
        return self.hints_towards(moves, "From the start")

    def working(self) -> list[str]:
        steps = (scenes.scene(self.run, k + 1) for k in range(len(self.run.improvements)))
        return [f"{each.title}. {each.caption}" for each in steps]
