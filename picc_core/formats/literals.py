"""Reads Python dictionaries and lists as data. Nothing is evaluated."""

from __future__ import annotations

import re
from typing import Any, NoReturn

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats.json_format import key_twice
from picc_core.formats.limits import MOST_CELLS, MOST_NESTING, require

_TOKEN = re.compile(
    r"""(?:\s++|\#.*+)*+(?:(?P<string>"(?:[^"\\\n]|\\.)*+"|'(?:[^'\\\n]|\\.)*+')"""
    r"|(?P<number>-?[0-9]++(?:\.[0-9]*+)?)|(?P<name>\w++)|(?P<sign>.|\Z))"
)
_CLOSING = {"[": "]", "(": ")", "{": "}"}
_IMPORT = re.compile(r"^(?:from [\w.]++ ++)?import [\w., *]++(?:#.*+)?$", re.MULTILINE)
_START = re.compile(
    rf"(?:\s++|#.*+|{_IMPORT.pattern})*+(?:\w++\s*+=\s*+)?[\[({{]\s*+[\[({{\"'0-9#]", re.MULTILINE
)
_MOST_VALUES = 5


def recognises(text: str) -> bool:
    return bool(_START.match(text))


def parse(text: str, file: str | None) -> list[tuple[str, Any, int]]:
    """Each top-level value, with the name it is assigned to (if any) and its line."""
    require(text.count(","), MOST_CELLS, "values", Location(file))
    return _Parser(_IMPORT.sub("", text), file).values()


class _Parser:
    def __init__(self, text: str, file: str | None) -> None:
        self.text = text
        self.file = file
        self.tokens = _TOKEN.finditer(text)
        self.kind, self.token, self.position = "", "", 0
        self.advance()

    def advance(self) -> str:
        passed = self.token
        if match := next(self.tokens, None):
            self.kind = match.lastgroup or ""
            self.token, self.position = match[self.kind], match.start(self.kind)
        return passed

    def place(self) -> Location:
        return Location(self.file, self.text.count("\n", 0, self.position) + 1)

    def fail(self, cause: Message) -> NoReturn:
        raise MarketError(Problem(cause, self.place()))

    def expect(self, *signs: str) -> None:
        if self.token not in signs:
            self.unexpected(say("literals.signs", "{signs:or quoted}", signs=signs))

    def unexpected(self, wanted: Message) -> NoReturn:
        if self.token:
            cause = say(
                "literals.unexpected",
                "Expected {wanted}, but found {found:quoted}.",
                wanted=wanted,
                found=self.token,
            )
        else:
            cause = say(
                "literals.ends-early", "Expected {wanted}, but found the end.", wanted=wanted
            )
        self.fail(cause.then(say("literals.no-code", "Only plain values are read, not code.")))

    def values(self) -> list[tuple[str, Any, int]]:
        values: list[tuple[str, Any, int]] = []
        while self.token:
            if len(values) == _MOST_VALUES:
                self.fail(say("literals.too-many", "Expected five dictionaries at most."))
            line, name = self.place().line or 1, ""
            if self.kind == "name":
                name = self.advance()
                self.expect("=")
                self.advance()
            values.append((name, self.value(0), line))
            if self.token in (",", ";"):
                self.advance()
        return values

    def value(self, depth: int) -> Any:
        if depth > MOST_NESTING:
            require(depth, MOST_NESTING, "levels of nested brackets", self.place())
        if self.kind == "number":
            return self.advance()  # as text, like every other name or count
        if self.kind == "string":
            return self.string()
        if self.token not in _CLOSING:
            self.unexpected(say("literals.value", "a name in quotes, a number or a bracket"))
        closing = _CLOSING[self.advance()]
        items: list[Any] = []
        entries: dict[str, Any] = {}
        while self.token != closing:
            item = self.value(depth + 1)
            if closing != "}":
                items.append(item)
            elif not isinstance(item, str):
                self.fail(say("literals.key", "A key must be a name or a number."))
            elif item in entries:
                self.fail(key_twice(item))
            else:
                self.expect(":")
                self.advance()
                entries[item] = self.value(depth + 1)
            self.expect(",", closing)
            if self.token == ",":
                self.advance()
        self.advance()
        return entries if closing == "}" else items

    def string(self) -> str:
        def unescaped(match: re.Match[str]) -> str:
            escape = match[1]
            if len(escape) > 1:
                return chr(min(int(escape[1:], 16), 0x10FFFF))
            return escape if escape in "\\'\"" else " " if escape in "nrt" else match[0]

        escapes = r"\\(x[0-9a-fA-F]{2}|u[0-9a-fA-F]{4}|U[0-9a-fA-F]{8}|.)"
        return re.sub(escapes, unescaped, self.advance()[1:-1])
