"""Finds picc's links in pasted text, and unpacks them. shell/links.js describes the format."""

from __future__ import annotations

import json
import re
import zlib
from base64 import urlsafe_b64decode
from collections.abc import Iterator, Sequence
from itertools import takewhile
from typing import Any, NamedTuple
from urllib.parse import unquote

_START = re.compile(r"#v=(\d{1,9})\b")
_DATA = re.compile(r"[&;]d=([\w-]*)", re.ASCII)
_MORE_DATA = re.compile(r"[\w-]+", re.ASCII)
_MOST_UNPACKED = 2**20
"""In bytes. An exercise is far smaller."""

DAMAGED = "Damaged, perhaps cut short when it was copied. Ask for it again."
NEWER = "Made by a newer version of picc."
NOT_OURS = "Not a link to a picc market."
TOO_LARGE = "Its market is too large for an exercise."


class Link(NamedTuple):
    text: str
    seed: int
    lottery: str
    choices: dict[str, str]
    fields: dict[str, str]
    """Those of the view Exercises."""


def links(text: str) -> Iterator[tuple[int, Link | str]]:
    """Each link with the number of its line; or in its place, why it cannot be read."""
    # Mail programs encode a link inside an address of their own, and quote replies with ">".
    lines = [unquote(line).strip("> \t") for line in text.split("\n")]
    for number, line in enumerate(lines, 1):
        for word in line.split():
            _, *parts = _START.split(word)
            if not parts and ("://" in word or _DATA.search(word)):
                yield number, NOT_OURS
            for version, rest in zip(parts[::2], parts[1::2], strict=True):
                yield number, NEWER if int(version) > 1 else _read(rest, lines[number:])


def _read(rest: str, following: Sequence[str]) -> Link | str:
    """Mail may have wrapped the data over the following lines. The data knows its own end."""
    start = _DATA.search(rest)
    if start is None:
        return DAMAGED
    data = start[1] + "".join(takewhile(_MORE_DATA.fullmatch, map(str.strip, following)))
    inflater = zlib.decompressobj()
    try:
        packed = urlsafe_b64decode(data + "A" * (-len(data) % 4))
        content = inflater.decompress(packed, _MOST_UNPACKED)
        if len(content) == _MOST_UNPACKED:
            return TOO_LARGE
        return _checked(json.loads(content)) if inflater.eof else DAMAGED
    except (zlib.error, ValueError, RecursionError):
        return DAMAGED


def _checked(content: Any) -> Link | str:
    match content:
        case {"text": str(text), "seed": int(seed), "lottery": str(lottery), "choices": choices}:
            views = content.get("fields", {})
            fields = views.get("exercises", {}) if isinstance(views, dict) else None
            if _is_texts(choices) and _is_texts(fields):
                return Link(text, seed, lottery, choices, fields or {})
    return DAMAGED


def _is_texts(value: object) -> bool:
    return isinstance(value, dict) and all(isinstance(each, str) for each in value.values())
