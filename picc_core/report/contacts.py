"""Students' names and e-mail addresses, among their own columns.

A market often knows a student by an id or an address. Lists that others see have these columns
too, and no others: a grade or a note is nobody else's business.
"""

from __future__ import annotations

import re
from collections import Counter
from functools import cached_property

from picc_core.basics.names import fold
from picc_core.formats.tables.base.headers import understand
from picc_core.formats.tables.base.sheet import repeated_header
from picc_core.formats.tables.base.words import plain, suggests
from picc_core.market.model import Market

_NAMES = ("name", "given", "family")
_FILLERS = {
    *("and", "und", "och", "the", "del", "des", "der", "vor"),
    *("full", "completo", "complet", "votre", "ton", "dein", "ihr"),
}


def own_headers(market: Market) -> list[str]:
    """Of the students' own columns, without any that only repeats what the market calls them."""
    details = market.details
    return [
        header
        for header in all_headers(market)
        if any(cells.get(header) not in (student, "", None) for student, cells in details.items())
        or not any(cells.get(header) for cells in details.values())
    ]


def all_headers(market: Market) -> list[str]:
    return list(dict.fromkeys(header for cells in market.details.values() for header in cells))


class Contacts:
    def __init__(self, market: Market) -> None:
        self._market, self._details = market, market.details
        self.headers = [
            header
            for header in own_headers(market)
            if _is_name(header) or understand(header).kind == "email"
            if not self._is_somebody_elses(header)
        ]
        """Without the column that the market knows the students by."""
        self._naming = list(filter(_is_name, self.headers))

    def _is_somebody_elses(self, header: str) -> bool:
        """A form that asks for a name or an address again asks for a parent's, or a partner's."""
        if (first := repeated_header(header)) is None:
            return False
        return any(
            text and fold(each) == fold(first)
            for cells in self._details.values()
            for each, text in cells.items()
        )

    def row(self, student: str) -> list[str]:
        """The student, and a cell for each of ``headers``."""
        cells = self._details.get(student, {}) if self.headers else {}
        return [student, *(cells.get(header, "") for header in self.headers)]

    def name(self, student: str) -> str:
        """Empty, if the market's own word for the student is all that there is."""
        cells = self._details.get(student, {}) if self._naming else {}
        name = " ".join(" ".join(cells.get(header, "") for header in self._naming).split())
        return "" if name == student else name

    def label(self, student: str) -> str:
        """The name by itself, unless somebody else has it too."""
        name = self.name(student)
        if name and self._namesakes[name] > 1:
            return f"{name} ({student})"
        return name or student

    @cached_property
    def _namesakes(self) -> Counter[str]:
        return Counter(self.name(i) or i for i in {*self._market.students, *self._details})

    def order(self, student: str) -> str:
        return fold(self.name(student) or student)


def _is_name(header: str) -> bool:
    """A header of several words may ask for somebody else's name, unless all are about names."""
    kind, words = understand(header).kind, re.findall(r"\w+", plain(header))
    others = [
        w for w in words if w[2:] and w not in _FILLERS and not suggests(w, "student", *_NAMES)
    ]
    is_own = kind == "student" or (kind == "other" and (not others or "your" in words[-3:-1]))
    return kind in ("name", "name-part") or (is_own and suggests(header, *_NAMES))
