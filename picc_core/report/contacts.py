"""Students' own columns, and which of them hold their names, addresses and classes.

A market often knows a student by an id or an address. Unless more is asked for, lists that others
see have only these columns: a grade or a note is nobody else's business.
"""

from __future__ import annotations

import re
import sys
from collections import Counter
from functools import cached_property
from itertools import chain

from picc_core.basics.bulk import Computed
from picc_core.basics.messages import Message
from picc_core.basics.names import fold
from picc_core.formats.tables.base.headers import understand
from picc_core.formats.tables.base.sheet import repeated_header
from picc_core.formats.tables.base.words import plain, suggests
from picc_core.market.model import Market

_NAMES = ("name", "given", "family")
_FIELDS_OF_STUDENTS = ("student", "students", "holder")
_FIELDS_OF_OPTIONS = {
    *("school", "schools", "session", "sessions"),
    *("earlier", "source", "target", "cancelled"),
}
_FILLERS = {
    *("and", "und", "och", "the", "del", "des", "der", "vor"),
    *("full", "completo", "complet", "votre", "ton", "dein", "ihr"),
}


_LONGEST_CLASS_HEADER = 40
"""A longer one is a question about something else."""
_CLASS = re.compile(
    r"\b(?:class|classe|clase|klas|klasse|form|homeroom|year|jahrgang|curso|grupo)\b|クラス|学年|組"
)


def own_headers(market: Market) -> list[str]:
    """Of the students' own columns, without any that only repeats what the market calls them."""
    contacts = Contacts(market)
    return [header for header in contacts.all_headers if not contacts.is_the_id(header)]


def with_options_marked(message: Message, opening: str, closing: str) -> Message:
    """An option's name may be a phrase, which would be lost in a sentence."""

    def marked(field: str, value: object) -> object:
        return f"{opening}{value}{closing}" if field in _FIELDS_OF_OPTIONS else value

    return message.with_values(marked)


def naturally(text: str) -> tuple[tuple[int, str], ...]:
    """A key that sorts numbers by size, and an empty text last. Capitals and spaces do not count.

    >>> sorted(["10a", "", "9b", "9 A"], key=naturally), naturally("9 A") == naturally("9a")
    (['9 A', '9b', '10a', ''], True)
    """
    parts = re.findall(r"[0-9]+|[^0-9]+", fold(text))
    words = [part.replace(" ", "") for part in parts]
    keys = [(len(word) if word.isdigit() else sys.maxsize - 1, word) for word in words]
    return tuple(keys or [(sys.maxsize, "")])


class Contacts:
    def __init__(self, market: Market) -> None:
        self.market, self._details = market, market.details
        self.all_headers = list(dict.fromkeys(chain.from_iterable(market.details.values())))
        self.headers = [
            header
            for header in self.all_headers
            if _is_name(header) or understand(header).kind == "email"
            if not (self._is_somebody_elses(header) or self.is_the_id(header))
        ]
        """Names and addresses, without the column that the market knows the students by."""
        self._naming = list(filter(_is_name, self.headers))
        self._kinds = Computed(self._types_in)

    @cached_property
    def name_headers(self) -> list[str]:
        """The columns that ``label`` makes needless."""
        return self._naming or list(filter(self.is_the_id, self.all_headers))

    @cached_property
    def class_header(self) -> str | None:
        headers = (h for h in self.all_headers if len(h) <= _LONGEST_CLASS_HEADER)
        return next((h for h in headers if _CLASS.search(fold(h)) and not _is_name(h)), None)

    def is_the_id(self, header: str) -> bool:
        """A late student's cell may be empty."""
        filled = ((i, cells[header]) for i, cells in self._details.items() if cells.get(header))
        first = next(filled, None)
        return first is not None and all(i == text for i, text in chain([first], filled))

    def cell(self, student: str, header: str) -> str:
        """A late student who was given a type has it in the column that the types came from."""
        if text := self._details.get(student, {}).get(header):
            return text
        types = self.market.types.get(student)
        return ", ".join(sorted(types & self._kinds[header])) if types else ""

    def _types_in(self, header: str) -> frozenset[str]:
        """The cells of this column that are their students' types."""
        types = self.market.types
        cells = ((i, own.get(header, "")) for i, own in self._details.items())
        return frozenset(text for student, text in cells if text in types.get(student, ()))

    def _is_somebody_elses(self, header: str) -> bool:
        """A form that asks for a name or an address again asks for a parent's, or a partner's."""
        if (first := repeated_header(header)) is None:
            return False
        return any(
            text and fold(each) == fold(first)
            for cells in self._details.values()
            for each, text in cells.items()
        )

    def name(self, student: str) -> str:
        """Empty, if the market's own word for the student is all that there is."""
        cells = self._details.get(student, {}) if self._naming else {}
        name = " ".join(" ".join(cells.get(header, "") for header in self._naming).split())
        return "" if name == student else name

    def label(self, student: str) -> str:
        """The name by itself, unless somebody else has it too."""
        name = self.name(student)
        if name and self._namesakes[fold(name)] > 1:
            return f"{name} ({student})"
        return name or student

    def with_names(self, message: Message) -> Message:
        """The same message, with ``label`` in place of each student's id."""

        def named(field: str, value: object) -> object:
            is_a_student = field in _FIELDS_OF_STUDENTS and isinstance(value, str)
            return self.label(str(value)) if is_a_student else value

        return message.with_values(named)

    @cached_property
    def _namesakes(self) -> Counter[str]:
        return Counter(fold(self.name(i) or i) for i in {*self.market.students, *self._details})

    def order(self, student: str) -> str:
        return plain(self.name(student) or student)


def _is_name(header: str) -> bool:
    """A header of several words may ask for somebody else's name, unless all are about names."""
    kind, words = understand(header).kind, re.findall(r"\w+", plain(header))
    others = [
        w for w in words if w[2:] and w not in _FILLERS and not suggests(w, "student", *_NAMES)
    ]
    is_own = kind == "student" or (kind == "other" and (not others or "your" in words[-3:-1]))
    return kind in ("name", "name-part") or (is_own and suggests(header, *_NAMES))
