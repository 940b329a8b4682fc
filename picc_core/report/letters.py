"""A row for each student, for a mail merge. No reason names another student."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from picc_core.basics.bulk import paused_collector
from picc_core.basics.messages import Message
from picc_core.basics.names import fold
from picc_core.basics.prose import ordinal
from picc_core.formats.spreadsheets import Cell, Rows
from picc_core.market.model import preferred
from picc_core.mechanisms.result import Result
from picc_core.report.document import answer
from picc_core.report.draws import Draws
from picc_core.report.sheets import ASSIGNED, place
from picc_core.report.waiting import caveats, open_waiting_lists
from picc_core.saved.published import OFFERED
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


@paused_collector()
def mail_merge(result: Result) -> Rows:
    """The time is linear in the length of the students' lists."""
    market, letters, positions = result.stated_market, Letters(result), _positions(result)
    ours = [*ASSIGNED, *([OFFERED] if result.fill else []), "waiting lists", "reason"]
    if result.revision:
        ours += ["published school", "changed"]
    own, before = _own_columns(result, ["student", *ours]), result.before
    rows: list[list[Cell]] = [["student", *own.values(), *ours]]
    for student, school in result.matching.items():
        cells = market.details.get(student, {})
        row = [student, *map(cells.get, own), *place(market, result.matching, student)]
        if result.fill:
            row.append(result.offers.get(student))
        better = preferred(market, student, school)
        waits = (f"{s}: {positions[s][student]}" for s in better if student in positions[s])
        row += ["; ".join(waits), " ".join(letters.to(student))]
        if result.revision:
            is_news = student in letters.draws.late or student in result.offers
            row += [before[student], answer(is_news or before[student] != school)]
        rows.append(row)
    return rows


def _own_columns(result: Result, taken: list[str]) -> dict[str, str]:
    """A header for each of the students' own columns, since a mail merge needs them to differ."""
    details, headers = result.market.details, {}
    for header in dict.fromkeys(header for cells in details.values() for header in cells):
        if fold(header) not in taken:
            headers[header] = header
        elif fold(header) != "student" or any(row.get(header) != i for i, row in details.items()):
            headers[header] = f"{header} (as given)"
    return headers


def _positions(result: Result) -> dict[str, dict[str, str]]:
    lists = open_waiting_lists(result)
    longest = max(map(len, lists.values()), default=0)
    ordinals = [ordinal(position) for position in range(1, longest + 1)]
    return {s: dict(zip(lists.get(s, ()), ordinals, strict=False)) for s in result.market.schools}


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

    def _reasons(self, student: str, better: Sequence[str]) -> list[Message]:
        told: dict[_Phrase | Message, list[str]] = {}
        warned: dict[_Phrase | Message, list[str]] = {}
        for school in better:
            reason = self.explainer.reason(student, school)
            if reason.kind == "tied":
                told.setdefault(self._tie(student, school), []).append(school)
            else:
                told.setdefault(_PHRASES.get(reason.text.code, reason.text), []).append(school)
            if reason.kind not in ("not-open", "not-eligible"):
                for caveat in self.caveats.get(school, ()):
                    warned.setdefault(caveat, []).append(school)
        return [
            phrase if isinstance(phrase, Message) else phrase(schools)
            for phrase, schools in (told | warned).items()
        ]

    def _tie(self, student: str, school: str) -> _Phrase:
        if student in self.draws.late:
            return wording.tied_and_late
        return wording.lottery if self.draws.decided(student, school) else wording.tied
