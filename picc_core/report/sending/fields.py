"""The names by which a letter or a list asks for a student's own column, or for one of ours."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum

from picc_core.basics.messages import Message, did_you_mean, say, worded
from picc_core.basics.names import fold
from picc_core.report.contacts import Contacts

_OURS = "*"
"""Follows the name of a field of ours, where a column of the user's has that name too."""


class Field(Enum):
    NAME = say("field.name", "name")
    OPTION = say("field.option", "option")
    CHOICE = say("field.choice", "choice")
    ROOM = say("field.room", "room")
    RESULT = say("field.result", "result")
    REASONS = say("field.reasons", "reasons")


Key = Field | str
"""A field of ours, or the header of one of the students' own columns."""


def neutral(key: Key) -> str:
    """A name that means this field in every language."""
    return key.value + _OURS if isinstance(key, Field) else _bare(key)


def _bare(header: str) -> str:
    return " ".join(header.translate(dict.fromkeys(map(ord, "{}｛｝"), " ")).split())


class Fields:
    """Ours go by their names in the spoken language, and in English."""

    def __init__(self, contacts: Contacts, ours: Sequence[Field]) -> None:
        own = [header for header in contacts.all_headers if _bare(header)]
        self.keys: list[Key] = [*ours, *own]
        self._by_name: dict[str, Key] = {}
        for field in ours:
            for name in field.value, worded(field.value):
                self._by_name |= {fold(name): field, fold(name + _OURS): field}
        for header in own:
            is_the_name = self.find(header) == Field.NAME and contacts.name_headers == [header]
            if is_the_name:
                self.keys.remove(header)
            else:
                self._by_name[fold(_bare(header))] = header

    def find(self, name: str) -> Key | None:
        return self._by_name.get(fold(_bare(name)))

    def name(self, key: Key) -> str:
        if not isinstance(key, Field):
            return _bare(key)
        name = worded(key.value)
        return name if self.find(name) == key else name + _OURS

    def unknown(self, name: str) -> Message:
        names = list(map(self.name, self.keys))
        return say("field.unknown", "There is no field {name:quoted}.", name=name).then(
            did_you_mean(name, names)
            or say("field.known", "You can use {names:or 20 quoted}.", names=names)
        )
