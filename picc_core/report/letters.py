"""The reasons that a student is given. None names another student."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from itertools import count

from picc_core.basics.messages import Message
from picc_core.market.model import preferred
from picc_core.mechanisms.result import Result
from picc_core.report.draws import Draws
from picc_core.report.waiting import caveats, open_waiting_lists
from picc_core.rules.engine.priority import PriorityRule
from picc_core.wording import letters as wording

_Phrase = Callable[[Sequence[str]], Message]
_PHRASES: dict[str, _Phrase] = {
    "reason.priority": wording.priority,
    "reason.priority-or-promise": wording.priority_or_promise,
    "reason.closed": wording.closed,
    "reason.cancelled": wording.cancelled,
    "reason.not-open": wording.not_open,
}
"""By the code of a reason. Any other reason is given in full, for each school."""


class Letters:
    def __init__(self, result: Result) -> None:
        self.result = result
        self.explainer = result.explainer()
        self.draws = Draws(result)
        self.caveats = caveats(result)

    def to(self, student: str) -> list[Message]:
        """Why the student has none of the schools that they would rather have, and what is next."""
        market, result = self.result.stated_market, self.result
        if student in market.fixed:
            return [wording.fixed()]
        better = preferred(market, student, result.matching[student])
        if better:
            sentences = self._reasons(student, better)
        else:
            sentences = [wording.first_choice() if market.students[student] else wording.no_list()]
        if student in result.offers:
            sentences.append(wording.offer(result.offers[student]))
        return sentences

    def waits(self, student: str) -> dict[str, int]:
        """The student's position on each waiting list that they are on, best school first."""
        better = preferred(self.result.stated_market, student, self.result.matching[student])
        return {s: k for s in better if (k := self._positions.get(s, {}).get(student))}

    @cached_property
    def _positions(self) -> dict[str, dict[str, int]]:
        lists = open_waiting_lists(self.result).items()
        return {school: dict(zip(waiting, count(1))) for school, waiting in lists}

    def _reasons(self, student: str, better: Sequence[str]) -> list[Message]:
        told: dict[_Phrase | Message, list[str]] = {}
        warned: dict[_Phrase | Message, list[str]] = {}
        for school in better:
            reason = self.explainer.reason(student, school)
            if reason.kind == "tied":
                told.setdefault(self._tie(student, school), []).append(school)
            else:
                told.setdefault(_PHRASES.get(reason.text.code, reason.text), []).append(school)
            # A team's member may want a school for which the team does not wait.
            waits = student in self._positions.get(school, ())
            if waits and reason.kind not in ("not-open", "not-eligible"):
                for caveat in self.caveats.get(school, ()):
                    warned.setdefault(caveat, []).append(school)
        return [
            phrase if isinstance(phrase, Message) else phrase(schools)
            for phrase, schools in (told | warned).items()
        ]

    def _tie(self, student: str, school: str) -> _Phrase:
        """Where nobody has a priority, a letter does not speak of one."""
        rule = self.result.stated_market.schools[school]
        is_flat = isinstance(rule, PriorityRule) and not rule.priority.last
        if student in self.draws.late:
            return wording.late if is_flat else wording.tied_and_late
        if self.draws.decided(student, school):
            return wording.drawn if is_flat else wording.lottery
        return wording.not_everyone if is_flat else wording.tied
