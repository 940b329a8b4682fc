"""Messages: facts with a code, which can be put into words in any language.

Every sentence for a user is made by ``say`` or ``say_counted``, from a literal code and a literal
template, so that ``gettext`` tools can extract it. A field may say how its value is written:

=====================  ===========================================================
``{school}``           as it is; a whole number with its thousands marked
``{seed:digits}``      untouched: no such marks, and no quotes round a name like 3
``{share:.1f}``        a number with so many decimals
``{rank:ordinal}``     ``1st``, ``2nd``
``{name:quoted}``      in quotes, cut short and printable
``{names:and}``        a list, or with ``or``; past eight, items are counted
``{names:and 5}``      the same past five; ``all`` counts none
``{names:or quoted}``  a list of quoted items
``{clauses:so}``       clauses, each of which follows from the one before
``{clauses:each}``     clauses that stand side by side
=====================  ===========================================================

A value may be a message itself, and is then written in the same language. Reports and the page
write their messages in the language that ``speaking`` has set.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from string import Formatter
from typing import Any, Literal, NamedTuple

from picc_core.basics import prose
from picc_core.basics.location import Location
from picc_core.basics.names import nearest, quoted

Severity = Literal["note", "warning", "question", "error"]
"""A warning says that the result may not be what the input asked for."""

Joint = Literal["so", "each", "sentences", "heading"]

_JOINTS = {"so": ", so ", "each": "; ", "sentences": " ", "heading": ": "}
_MOST_LISTED = 8


class Language:
    """How templates and values are written. This class is the English of the source."""

    code = "en"

    def template(self, code: str, text: str, plural: str | None, count: int) -> str:
        """What ``pgettext`` gives for one text, or ``npgettext`` for two."""
        return text if plural is None or count == 1 else plural

    def number(self, value: float, decimals: int = 0) -> str:
        return f"{value:,.{decimals}f}" if decimals or isinstance(value, float) else f"{value:,}"

    def ordinal(self, value: int) -> str:
        return prose.ordinal(value)

    def name(self, name: str) -> str:
        return name

    def quoted(self, name: str) -> str:
        return quoted(name)

    def place(self, place: Location) -> str:
        return str(place)

    def listed(self, items: list[str], most: int, joint: str) -> str:
        return prose.listed(items, most, joint)

    def joined(self, parts: list[str], joint: Joint) -> str:
        return _JOINTS[joint].join(parts)


ENGLISH = Language()
_SPOKEN = ContextVar("spoken", default=ENGLISH)


@contextmanager
def speaking(language: Language) -> Iterator[None]:
    """Within this block, ``worded`` and all markup write messages in that language."""
    before = _SPOKEN.set(language)
    try:
        yield
    finally:
        _SPOKEN.reset(before)


def spoken() -> Language:
    return _SPOKEN.get()


def worded(text: str) -> str:
    """A message in the spoken language. Any other text is a user's, and stays as it is."""
    language = _SPOKEN.get()
    return text.in_language(language) if isinstance(text, Message) and language != ENGLISH else text


class _Parts(NamedTuple):
    code: str
    text: str
    plural: str | None
    values: Mapping[str, Any]
    severity: Severity = "note"
    place: Location = Location()
    subject: Message | None = None
    following: tuple[Message, ...] = ()


class Message(str):
    """A string of English that also holds its facts. Code reads those, and never the words.

    >>> left = say_counted("seats.left", "{count} seat is left.", "{count} seats are left.", 1200)
    >>> left, left.code, left.values, left.severity
    ('1,200 seats are left.', 'seats.left', {'count': 1200}, 'note')
    """

    _parts: _Parts

    def __new__(cls, parts: _Parts) -> Message:
        message = super().__new__(cls, _written(parts, ENGLISH))
        message._parts = parts
        return message

    def __reduce__(self) -> tuple[Any, ...]:
        return Message, (self._parts,)

    @property
    def code(self) -> str:
        return self._parts.code

    @property
    def values(self) -> Mapping[str, Any]:
        return self._parts.values

    @property
    def severity(self) -> Severity:
        return self._parts.severity

    @property
    def place(self) -> Location:
        return self._parts.place

    def sentences(self) -> list[Message]:
        """This message by itself, and then each that ``then`` has added."""
        first = Message(self._parts._replace(following=()))
        return [first, *(each for more in self._parts.following for each in more.sentences())]

    def in_language(self, language: Language) -> str:
        return _written(self._parts, language)

    def with_values(self, change: Callable[[str, Any], Any]) -> Message:
        """The same message with ``change(field, value)`` for each value, however deep it lies.

        >>> say("swap", "{names:and} swap.", names=["a", "b"]).with_values(lambda _, i: i.upper())
        'A and B swap.'
        """

        def changed(field: str, value: Any) -> Any:
            if isinstance(value, Message):
                return value.with_values(change)
            if type(value) in (list, tuple):  # a named tuple is one value
                return [changed(field, each) for each in value]
            return change(field, value)

        parts = self._parts._replace(
            values={field: changed(field, value) for field, value in self.values.items()},
            subject=self._parts.subject and self._parts.subject.with_values(change),
            following=tuple(more.with_values(change) for more in self._parts.following),
        )
        return Message(parts)

    def with_severity(self, severity: Severity) -> Message:
        return Message(self._parts._replace(severity=severity))

    def as_warning(self) -> Message:
        return self.with_severity("warning")

    def at(self, place: Location) -> Message:
        """The same words, tied to a place in a file."""
        return Message(self._parts._replace(place=place))

    def about(self, subject: Message) -> Message:
        """Headed by what it is about, as in ``School "North": ...``. The code stays."""
        return Message(self._parts._replace(subject=subject))

    def then(self, *more: Message | None) -> Message:
        """Followed by further sentences. The code stays.

        >>> say("name.unknown", "There is no {name}.", name="Nort").then(
        ...     did_you_mean("Nort", ["North"])
        ... )
        'There is no Nort. Did you mean "North"?'
        """
        following = (*self._parts.following, *filter(None, more))
        return Message(self._parts._replace(following=following))


def say(code: str, text: str, /, **values: object) -> Message:
    """One or more whole sentences. A code has one text, wherever it is used.

    >>> say("seat.given", "{names:and} get a {rank:ordinal} choice.", names=["Ana", "Cy"], rank=2)
    'Ana and Cy get a 2nd choice.'
    """
    return Message(_Parts(code, text, None, values))


def say_counted(code: str, one: str, many: str, count: int, /, **values: object) -> Message:
    """``say`` for a sentence whose form depends on ``{count}``."""
    return Message(_Parts(code, one, many, {"count": count, **values}))


def verbatim(text: str) -> Message:
    """Words that are not ours, such as the system's or a caller's."""
    return text if isinstance(text, Message) else say("verbatim", "{text:digits}", text=text)


def did_you_mean(name: str, known: Iterable[str]) -> Message | None:
    close = nearest(name, known)
    return None if close is None else say("did-you-mean", "Did you mean {name:quoted}?", name=close)


def _written(parts: _Parts, language: Language) -> str:
    count = parts.values.get("count", 0)
    pieces = []
    for literal, name, style in _fields(
        language.template(parts.code, parts.text, parts.plural, count)
    ):
        pieces.append(literal)
        if name is not None:
            pieces.append(_value(parts.values[name], style, language))
    text = "".join(pieces)
    if parts.subject is not None:
        text = language.joined([parts.subject.in_language(language), text], "heading")
    if parts.following:
        following = [more.in_language(language) for more in parts.following]
        text = language.joined([text, *following], "sentences")
    return text


@cache
def _fields(template: str) -> list[tuple[str, str | None, list[str]]]:
    parsed = Formatter().parse(template)
    return [(literal, name, (style or "").split()) for literal, name, style, _ in parsed]


def _value(value: Any, style: list[str], language: Language) -> str:
    is_ours = isinstance(value, Message)
    match style:
        case ["and" | "or" as joint, *rest]:
            each = [word for word in rest if word in ("quoted", "ordinal", "digits")]
            items = [_value(item, each, language) for item in value]
            most = next((int(word) for word in rest if word.isdigit()), _MOST_LISTED)
            return language.listed(items, len(items) if "all" in rest else most, joint)
        case ["so" | "each" as joint]:
            return language.joined([_value(item, [], language) for item in value], joint)
        case ["quoted"]:
            return language.quoted(value.in_language(language) if is_ours else value)
        case ["ordinal"]:
            return language.ordinal(value)
        case ["digits"]:
            return str(value)
        case [".0f" | ".1f" | ".2f" as form]:
            return language.number(value, decimals=int(form[1]))
        case [] if is_ours:
            return _written(value._parts, language)
        case [] if isinstance(value, Location):
            return language.place(value)
        case [] if isinstance(value, str):
            return language.name(value)
        case []:
            return language.number(value) if type(value) is int else str(value)
    raise ValueError(f"A field cannot be written as {' '.join(style)!r}.")
