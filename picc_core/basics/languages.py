"""The languages of those who allocate places. Each is a gettext catalogue in ``locale/``.

A message's code is its ``msgctxt``. The English catalogue holds only the sentences that it rewords,
such as those that would call a workshop a school.
"""

from __future__ import annotations

import gettext
import json
import re
from functools import cache, reduce
from pkgutil import get_data

from picc_core.basics.errors import MarketError
from picc_core.basics.location import Location
from picc_core.basics.messages import Joint, Language, Message, say
from picc_core.basics.names import printable

LANGUAGES = {"en": "English", "de": "Deutsch", "es": "Español", "fr": "Français", "ja": "日本語"}
"""Each by its own name for itself."""

_KEYWORD = re.compile(r'^(\w+)(?:\[\d+\])? ((?:".*"\n)+)', re.MULTILINE)
_NUMBER = re.compile(r"\d+([.,]\d+)?")
_PLURAL_RULE = re.compile(r"plural=([^;\n]+)")


def language(code: str) -> Language:
    """The language for a code such as ``de``. A region, as in ``de-AT``, makes no difference.

    >>> say("did-you-mean", "Did you mean {name:quoted}?", name="Ton").in_language(language("de"))
    'Meinten Sie „Ton“?'
    """
    base = re.split("[-_]", code.strip().lower())[0]
    if base not in LANGUAGES:
        raise MarketError(
            say(
                "language.unknown",
                "There is no language {code:quoted}. Choose {known:or}.",
                code=code,
                known=list(LANGUAGES),
            )
        )
    return _loaded(base)


@cache
def _loaded(code: str) -> Language:
    try:  # on the page, this is where the catalogue is fetched
        text = (get_data("picc_core", f"locale/{code}.po") or b"").decode().replace("\r\n", "\n")
    except OSError:
        raise MarketError(
            say(
                "language.unavailable",
                "{language} could not be loaded. Connect to the internet, and choose it again.",
                language=LANGUAGES[code],
            )
        ) from None
    return (_Reworded if code == "en" else _Translated)(code, read_catalogue(text))


def read_catalogue(text: str) -> dict[str, list[str]]:
    """The translations in a .po file by their context, with the header under ``""``.

    Reading these, and not compiled ones, lets the package be installed from its source as it is.
    Entries that are empty, or marked fuzzy, are left out, as ``msgfmt`` would.
    """
    found = {}
    for entry in text.split("\n\n"):
        context, forms = "", []
        for keyword, lines in _KEYWORD.findall(entry + "\n"):
            value = "".join(json.loads(line) for line in lines.split("\n") if line)
            if keyword == "msgctxt":
                context = value
            elif keyword == "msgstr":
                forms.append(value)
        if forms and all(forms) and not re.search(r"^#,.*\bfuzzy\b", entry, re.MULTILINE):
            found[context] = forms
    return found


class _Reworded(Language):
    """Takes its templates from a catalogue, and the source's where that has none."""

    def __init__(self, code: str, catalogue: dict[str, list[str]]) -> None:
        self.code = code
        self._catalogue = catalogue
        self._form_for = gettext.c2py(_PLURAL_RULE.findall(catalogue[""][0])[0])

    def template(self, code: str, text: str, plural: str | None, count: int) -> str:
        if forms := self._catalogue.get(code):
            return forms[0 if plural is None else self._form_for(count)]
        return super().template(code, text, plural, count)

    def name(self, name: str) -> str:
        """An option called 3 must not read as a count."""
        return self.quoted(name) if _NUMBER.fullmatch(name) else name


class _Translated(_Reworded):
    """Takes its numbers, ordinals and punctuation from the catalogue too."""

    def __init__(self, code: str, catalogue: dict[str, list[str]]) -> None:
        super().__init__(code, catalogue)
        thousands = self._say(say("language.thousands-mark", ","))
        decimals = self._say(say("language.decimal-mark", "."))
        self._marks = str.maketrans({",": thousands, ".": decimals})

    def _say(self, message: Message) -> str:
        return message.in_language(self)

    def number(self, value: float, decimals: int = 0) -> str:
        return super().number(value, decimals).translate(self._marks)

    def ordinal(self, value: int) -> str:
        if value == 1:
            return self._say(say("language.first", "1st"))
        return self._say(say("language.ordinal", "{number:digits}th", number=value))

    def quoted(self, name: str) -> str:
        return self._say(say("language.quoted", '"{name:digits}"', name=printable(name)))

    def place(self, place: Location) -> str:
        file = self._say(place.file) if isinstance(place.file, Message) else place.file
        parts = [file] if file else []
        if place.line:
            parts.append(self._say(say("language.line", "line {line:digits}", line=place.line)))
        if place.cell:
            parts.append(self._say(say("language.cell", "cell {cell}", cell=place.cell)))
        return self._comma().join(parts)

    def listed(self, items: list[str], most: int, joint: str) -> str:
        if len(items) > most:
            more = say("language.more", "{count} more", count=len(items) - most)
            items = [*items[:most], self._say(more)]
        if len(items) < 2:
            return "".join(items)
        others, last = self._comma().join(items[:-1]), items[-1]
        if joint == "or":
            return self._say(
                say("language.or", "{others:digits} or {last:digits}", others=others, last=last)
            )
        return self._say(
            say("language.and", "{others:digits} and {last:digits}", others=others, last=last)
        )

    def _comma(self) -> str:
        return self._say(say("language.comma", ", "))

    def joined(self, parts: list[str], joint: Joint) -> str:
        return reduce(lambda a, b: self._say(_pair(a, b, joint)), parts) if parts else ""


def _pair(a: str, b: str, joint: Joint) -> Message:
    match joint:
        case "so":
            return say("language.so", "{a:digits}, so {b:digits}", a=a, b=b)
        case "each":
            return say("language.side-by-side", "{a:digits}; {b:digits}", a=a, b=b)
        case "heading":
            return say("language.heading", "{a:digits}: {b:digits}", a=a, b=b)
        case "sentences":
            return say("language.next-sentence", "{a:digits} {b:digits}", a=a, b=b)
