"""JSON with exact numbers, bounded nesting, no repeated keys, and line numbers for errors."""

from __future__ import annotations

import json
import re
from collections.abc import Iterator
from decimal import Decimal
from functools import cache
from itertools import accumulate, islice, pairwise
from typing import Any

from picc_core.basics.errors import MOST_PROBLEMS, MarketError, Path, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats.limits import MOST_CELLS, MOST_NESTING, require

_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH = {ord("["): 1, ord("{"): 1, ord("]"): -1, ord("}"): -1}
_BETWEEN = re.compile(r"[\s,:]*")


def parse(text: str, file: str | None) -> Any:
    # Deep nesting would overflow the parser's stack, which in a browser kills Python.
    require(_nesting(text), MOST_NESTING, "levels of nested brackets", Location(file))
    require(text.count(","), MOST_CELLS, "values", Location(file))
    repeats = []

    def build(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        built = dict(pairs)
        if len(built) < len(pairs):
            repeats.append(True)
        return built

    try:
        data = json.loads(
            text, object_pairs_hook=build, parse_float=Decimal, parse_constant=Decimal
        )
    except json.JSONDecodeError as error:
        cause = say(
            "json.invalid",
            "This is not valid JSON at column {column:digits}: {cause}.",
            column=error.colno,
            cause=error.msg.lower(),
        )
        raise MarketError(Problem(cause, Location(file, error.lineno))) from None
    except (ValueError, ArithmeticError):
        cause = say("json.huge-number", "A number here is far too large.")
        raise MarketError(Problem(cause, Location(file))) from None
    if repeats:
        positions = Positions(text, file)
        raise MarketError(list(islice(positions.repeated_keys(positions.root), MOST_PROBLEMS)))
    return data


def write(data: dict[str, Any]) -> str:
    """JSON with one line for each student or school, which suits both people and diffs."""

    def compact(value: object) -> str:
        return json.dumps(value, ensure_ascii=False)

    def block(value: object) -> str:
        if not isinstance(value, dict) or not value:
            return compact(value)
        lines = (f"    {compact(key)}: {compact(each)}" for key, each in value.items())
        return "{\n" + ",\n".join(lines) + "\n  }"

    return "{\n" + ",\n".join(f"  {compact(k)}: {block(v)}" for k, v in data.items()) + "\n}\n"


def key_twice(key: str) -> Message:
    return say("key.given-twice", "The key {key:quoted} is given twice.", key=key)


def _nesting(text: str) -> int:
    data = text.encode("utf-8", "replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    data = data.translate(None, _NOT_STRUCTURE).replace(b'""', b"")
    depths = accumulate(map(_DEPTH.__getitem__, re.sub(rb'"[^"]*+"?', b"", data)))
    return next((depth for depth in depths if depth > MOST_NESTING), 0)


class Positions:
    """Finds values in valid JSON again. Only errors need that, so parsing does not pay for it."""

    def __init__(self, text: str, file: str | None) -> None:
        self.text = text
        self.file = file
        self.root = self._skip(0)
        self._index = cache(self._index_of)

    def locate(self, path: Path) -> Location:
        position = self.root
        for step in path:
            if step not in self._index(position):
                break
            position = self._index(position)[step]
        return self._place(position)

    def lines(self, path: Path) -> list[int]:
        """The line of the list at a path, and of each of its items."""
        position = self.root
        for step in path:
            position = self._index(position)[step]
        starts = [0, position, *self._index(position).values()]
        return list(
            accumulate((self.text.count("\n", *gap) for gap in pairwise(starts)), initial=1)
        )[1:]

    def repeated_keys(self, position: int) -> Iterator[Problem]:
        seen = set()
        for key, start in self._children(position):
            if key in seen:
                yield Problem(key_twice(str(key)), self._place(start))
            seen.add(key)
            if self.text[start] in "[{":
                yield from self.repeated_keys(start)

    def _place(self, position: int) -> Location:
        return Location(self.file, self.text.count("\n", 0, position) + 1)

    def _index_of(self, position: int) -> dict[str | int, int]:
        return dict(self._children(position))

    def _children(self, position: int) -> Iterator[tuple[str | int, int]]:
        text, decode = self.text, json.JSONDecoder().raw_decode
        opening, index = text[position], 0
        position = self._skip(position + 1)
        while opening in "[{" and text[position] not in "]}":
            key: str | int = index
            if opening == "{":
                key, position = decode(text, position)
                position = self._skip(position)
            yield key, position
            position, index = self._skip(decode(text, position)[1]), index + 1

    def _skip(self, position: int) -> int:
        gap = _BETWEEN.match(self.text, position)
        return gap.end() if gap else position
