"""The textbook school: fill the seats in order of priority."""

from __future__ import annotations

from collections.abc import Collection
from dataclasses import dataclass

from picc_core.basics.lottery import Lottery
from picc_core.rules.engine.counting import CountingRule, Kind
from picc_core.rules.engine.priority import PriorityRule, read_common
from picc_core.rules.engine.seated import Lines, Shortlist
from picc_core.rules.engine.shortlists import ANYONE, CutoffShortlist
from picc_core.rules.spec import Spec


@dataclass(frozen=True)
class Responsive(PriorityRule, CountingRule):
    """Most students, then priority."""

    name = "responsive"

    @classmethod
    def read(cls, spec: Spec) -> Responsive:
        return cls(*read_common(spec))

    @property
    def worth(self) -> int:
        return self.priority.last + 1

    def kind_of(self, student: str) -> Kind:
        return ANYONE

    def margin(self, group: object, count: int) -> int:
        return 0

    def lines(self, students: Collection[str]) -> Lines:
        return {ANYONE: self.priority.costs(students)}

    def shortlist(self, lottery: Lottery) -> Shortlist:
        return CutoffShortlist(self, lottery)
