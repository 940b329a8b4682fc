"""Find a blocking pair."""

from __future__ import annotations

from collections.abc import Iterator
from itertools import combinations

from picc_core.audit.objections import blocking_pairs, claims
from picc_core.audit.verification import verify
from picc_core.basics.errors import MarketError
from picc_core.basics.lottery import draw
from picc_core.basics.messages import say
from picc_core.basics.prose import counted, listed
from picc_core.market.constraints import by_school
from picc_core.market.model import Matching, may_join, preferred
from picc_core.market.reduction import closed_in
from picc_core.report.board.scene import Arrow, Mark, Scene, Seats
from picc_core.teaching.exercises.base import Exercise, Feedback


class FindBlocking(Exercise):
    """The answer is one student with the school that they have a claim to."""

    title = "Find who blocks"
    task = (
        "This matching is not stable. Find a student who prefers another school, which would also"
        " rather have them."
    )
    advice = "Drag or tap the student to the school that they have a claim to."

    def prepare(self) -> None:
        for start in self.candidates():
            verdict = verify(self.market, start).witness
            is_feasible = all(
                self.market.schools[s].accepts(i, i) for s, i in by_school(start).items()
            )
            is_blocked = is_feasible and verdict is not None and verdict.kind == "blocking"
            if is_blocked and (pairs := blocking_pairs(self.market, start)):
                self.start, self.solution = start, {pairs[0].student: pairs[0].school}
                return
        raise MarketError(
            say(
                "exercise.no-blocking",
                "No matching near a stable one has a blocking pair in this market.",
            )
        )

    def candidates(self) -> Iterator[Matching]:
        """The market's own matching; a stable one with two students swapped, or one left out."""
        if self.market.matching is not None:
            yield self.market.matching
        stable = self.from_scratch().initial
        students = draw(stable, self.seed, "exercise")
        yield from ({**stable, i: stable[j], j: stable[i]} for i, j in combinations(students, 2))
        yield from ({**stable, student: None} for student in students)

    def amended(self, answer: Matching, moves: Matching) -> Matching:
        """Each move is a new claim, in place of the last."""
        return dict(list(moves.items())[:1])

    def mark(self, answer: Matching) -> Feedback:
        student, school = next(iter(answer.items()), (None, None))
        if student is None or school is None:
            return Feedback(False, "Name a student, and the school that they have a claim to.")
        if school == self.start[student]:
            return Feedback(False, f"{student} is at {school} already.")
        if not may_join(self.market, student, school):
            return Feedback(False, f"{school} is not open to {student}.")
        own = self.start[student] or "having no school"
        if school not in preferred(self.market, student, self.start[student]):
            return Feedback(False, f"{student} does not prefer {school} to {own}.")
        claim = next(
            (c for c in claims(self.market, self.start) if c[:2] == (student, school)), None
        )
        wish = f"{student} prefers {school} to {own}"
        if claim is None:
            why = (
                f"{school} is closed"
                if school in closed_in(self.market, self.start)
                else "their place is fixed"
            )
            return Feedback(False, f"{wish}, but {why}.")
        rivals = listed(claim.rivals, 3, "or")
        if claim.blocks:
            takes = f"admit {student} than not"
            if rivals and not claim.has_room:
                takes = f"have {student} than {rivals}"
            return Feedback(True, f"{wish}, and {school} would rather {takes}.")
        if rivals:
            tie = f"{school} is indifferent between {student} and {listed(claim.rivals, 3)}"
            return Feedback(False, f"{wish}, but {tie}. A tie is no ground for objecting.")
        return Feedback(False, f"{wish}, but {school} is content with the students it has.")

    def hints(self, answer: Matching) -> list[str]:
        pairs = blocking_pairs(self.market, self.start)
        objectors = counted(len({each.student for each in pairs}), "student")
        return [
            "Take each school that a student puts above their own. Would it add them to those whom"
            " it holds, or turn someone away for them? A tie is not enough.",
            f"{objectors} can object. Look at who wants {pairs[0].school}.",
            f"Look at {pairs[0].student}.",
        ]

    def working(self) -> list[str]:
        return [
            self.mark({c.student: c.school}).text for c in blocking_pairs(self.market, self.start)
        ]

    def scene(self, answer: Matching, seats: Seats | None = None) -> Scene:
        scene = super().scene({})
        for student, school in answer.items():
            scene.arrows.append(Arrow(student, school))
            scene.marks[student] = Mark("?", f"claims {school or 'nothing'}", "accent")
        return scene

    def marked_scene(self, answer: Matching, seats: Seats | None = None) -> Scene:
        return self.scene(answer)

    def solved_scene(self) -> Scene:
        return super().marked_scene({})
