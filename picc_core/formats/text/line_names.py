"""The names on one line of a text market: quoted or bare, alone or ranked."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import Any

from picc_core.basics.messages import Message, say
from picc_core.basics.names import tidy

_QUOTE_OR_COMMENT = re.compile(r'"((?:[^"]|"")*+)"|“([^”]*+)”|#.*')
_HELD = re.compile("\0(\\d+)\0")


class LineError(Exception):
    """What is wrong with a line. Whoever reads the file knows which line it is."""

    def __init__(self, cause: Message) -> None:
        super().__init__(cause)
        self.cause = cause


class LineNames:
    """Sets a line's quoted names aside, so that no sign in a name is taken for punctuation."""

    def __init__(self, quotes: Iterable[str] = ()) -> None:
        self.quotes = list(quotes)

    def bare(self, line: str) -> str:
        """Start on a new line, and return it without its comment and its quoted names."""
        self.quotes = []
        if '"' in line or "#" in line or "“" in line:
            line = _QUOTE_OR_COMMENT.sub(self._set_aside, line)
            if '"' in line or "“" in line:
                raise LineError(say("text.open-quote", "A quotation mark is not closed."))
        if not line.isascii():
            line = tidy(line).replace("≻", ">").replace("∼", "=")
        return " ".join(line.replace("~", "=").split())

    def _set_aside(self, match: re.Match[str]) -> str:
        if match[0].startswith("#"):
            return ""
        self.quotes.append(match[2] if match[1] is None else match[1].replace('""', '"'))
        return f"\0{len(self.quotes) - 1}\0"

    def name(self, text: str) -> str:
        text = text.strip()
        return _HELD.sub(lambda held: self.quotes[int(held[1])], text) if self.quotes else text

    def names(self, texts: Iterable[str]) -> list[str]:
        return list(filter(None, map(self.name if self.quotes else str.strip, texts)))

    def ranking(self, text: str) -> list[Any]:
        if ":" in text:
            raise LineError(
                say(
                    "text.second-colon",
                    "There is a second colon. Put a name that holds one in quotes.",
                )
            )
        if ">" in text and "," in text.strip(", "):
            raise LineError(
                say(
                    "text.mixed-signs",
                    'This mixes ">" and commas. Write ">" for better and "=" for a tie.',
                )
            )
        items = text.replace(",", ">").split(">")
        if "=" not in text:
            return self.names(items)
        ranking: list[Any] = []
        for item in filter(str.strip, items):
            tie = self.names(item.split("="))
            if len(tie) <= item.count("="):
                raise LineError(say("text.lone-tie", '"=" needs a name on each side.'))
            ranking.append(tie if len(tie) > 1 else tie[0])
        return ranking
