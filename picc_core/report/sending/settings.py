"""What the sender chooses: the texts of the letters, the rooms, and the shape of the lists."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, declared

PLACED, OFFERED, UNPLACED, WITHDRAWN = CASES = ("placed", "offered", "unplaced", "withdrawn")
"""Each case has a text of its own, so that nobody reads what was written for somebody else."""


@dataclass(frozen=True)
class Sending:
    texts: Mapping[str, str] = field(default_factory=dict)
    """By case. A case that has none gets the standard text."""
    rooms: Mapping[str, str] = field(default_factory=dict)
    """By school."""
    by: str | None = None
    """The column that splits the lists and sorts the letters. Without one, lists go by school."""
    columns: Sequence[str] | None = None
    """What a list shows after the name."""
    only_changed: bool = False
    """In a second round, write only to those who have news."""

    def checked(self, market: Market) -> Sending:
        """With the schools in the market's spelling. It is an error if anything is amiss."""
        for given in self.texts, self.rooms:
            if not (isinstance(given, Mapping) and _are_texts([*given, *given.values()])):
                raise _not_texts(given)
        columns = [] if self.columns is None else self.columns
        if not (isinstance(columns, list | tuple) and _are_texts(columns)):
            raise _not_texts(columns)
        if not isinstance(self.by, str | None):
            raise _not_texts(self.by)
        for case in self.texts:
            if case not in CASES:
                cause = say(
                    "letters.unknown-case",
                    "A letter is for {cases:or quoted}, not {case:quoted}.",
                    cases=CASES,
                    case=case,
                )
                raise MarketError(cause)
        rooms = {declared("school", market.schools, s): room for s, room in self.rooms.items()}
        return replace(self, rooms={school: room for school, room in rooms.items() if room.strip()})

    def stored(self) -> dict[str, str]:
        """What a saved file keeps of this.

        >>> Sending({"placed": "Hello"}, {"Clay": "B12"}).stored()
        {'text:placed': 'Hello', 'room:Clay': 'B12'}
        """
        texts = {f"text:{case}": text for case, text in self.texts.items()}
        return texts | {f"room:{school}": room for school, room in self.rooms.items()}

    @classmethod
    def from_stored(cls, stored: Mapping[str, str], market: Market) -> Sending:
        """Without the rooms of schools that the market no longer has."""

        def under(prefix: str) -> dict[str, str]:
            found = ((k, text) for k, text in stored.items() if k.startswith(prefix))
            return {key.removeprefix(prefix): text for key, text in found if text.strip()}

        texts = {case: text for case, text in under("text:").items() if case in CASES}
        return cls(texts, {s: room for s, room in under("room:").items() if s in market.schools})


STANDARD = Sending()


def _are_texts(values: Sequence[object]) -> bool:
    return all(isinstance(value, str) for value in values)


def _not_texts(found: object) -> MarketError:
    return MarketError(
        say(
            "sending.not-texts",
            "Give texts and rooms as strings by name, columns as a list of names and the column to"
            " go by as one name, not {found}.",
            found=shown(found),
        )
    )
