"""Run deferred acceptance by hand."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace

from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.prose import counted
from picc_core.market.model import Matching
from picc_core.report import scenes
from picc_core.report.board.scene import Scene, Seats
from picc_core.teaching.exercises.base import Exercise, Feedback


class RunByHand(Exercise):
    title = "Run deferred acceptance by hand"
    task = (
        "Students apply down their lists. Each school holds the best so far, and breaks ties by the"
        " lottery. Seat everyone where they end up."
    )

    def prepare(self) -> None:
        if self.market.tied or self.market.minimum:
            raise MarketError(
                say(
                    "exercise.needs-strict",
                    "This exercise needs students' lists without ties, and no minimum sizes.",
                )
            )
        self.run = self.from_scratch()
        if not self.run.rounds:
            raise MarketError(
                say(
                    "exercise.no-rounds",
                    "Deferred acceptance gives nothing to work on in this market.",
                )
            )
        self.start = dict.fromkeys(self.market.students)
        self.solution = self.amended({}, self.run.initial)

    def mark(self, answer: Matching) -> Feedback:
        matching = {**self.start, **answer}
        if matching == self.run.initial:
            return Feedback(True, "That is where deferred acceptance ends.")
        if not answer:
            return Feedback(False, "Nobody has a seat yet.")
        verification = verify(self.market, matching)
        if not verification.stable:
            return Feedback(False, str(verification.witness or verification.reason))
        slip = next(self.slips(matching))
        return Feedback(False, f"That matching is stable, but under this lottery {slip}.")

    def slips(self, matching: Matching) -> Iterator[str]:
        """Where a matching departs from the run, the earliest rejections first."""
        for number, each in enumerate(self.run.rounds, 1):
            for school, rejected in each.rejections.items():
                for student in sorted(rejected):
                    if matching[student] == school:
                        yield f"{school} rejects {student} in round {number}"
        for student, right in self.run.initial.items():
            if matching[student] != right:
                yield f"{right} never rejects {student}"

    def hints(self, answer: Matching) -> list[str]:
        rounds = self.run.rounds
        rejections = sum(len(some) for each in rounds for some in each.rejections.values())
        return [
            "Put everyone at their first choice. A school keeps those whom its rule prefers, and in"
            " a tie whoever is earlier in the lottery. The others try their next choice.",
            f"It takes {counted(len(rounds), 'round')}, with {counted(rejections, 'rejection')}.",
            self.working()[0],
        ]

    def working(self) -> list[str]:
        rounds = (scenes.scene(self.run, k + 1) for k in range(len(self.run.rounds)))
        return [f"{each.title}. {each.caption}" for each in rounds]

    def scene(self, answer: Matching, seats: Seats | None = None) -> Scene:
        orders = scenes.lottery_orders(self.market, self.seed, self.lottery)
        return replace(super().scene(answer, seats), lotteries=orders)
