"""A zip archive of XML parts, read as streams and within the limits."""

from __future__ import annotations

import io
import zipfile
import zlib
from collections.abc import Iterable, Iterator, Mapping
from functools import partial
from xml.parsers import expat

from picc_core.basics.location import Location
from picc_core.formats import limits

Element = tuple[str, str, dict[str, str], str]
"""An element that has ended: its parent's tag, its own, its attributes and its text."""

DAMAGE = (
    *(zipfile.BadZipFile, zlib.error, expat.ExpatError),
    *(LookupError, ValueError, OSError, EOFError, RuntimeError, ArithmeticError),
)
"""What reading a damaged package may raise."""
LONGEST_CELL = 2**22
"""In bytes of XML. A spreadsheet's longest cell takes a tenth of this."""
PARAGRAPHS = ("p", "h")


class Package:
    """Some programs write paths with backslashes, or in another case than they refer to them."""

    def __init__(self, data: bytes, file: str | None) -> None:
        self.file = file
        self._archive = zipfile.ZipFile(io.BytesIO(data))
        parts = self._archive.infolist()
        most = min(limits.MOST_UNPACKED, limits.MOST_UNPACKED_RATIO * len(data) + 2**24)
        # zipfile stops at the size that an entry declares, so declared sizes can be trusted.
        limits.require(sum(p.file_size for p in parts), most, "bytes when unpacked", Location(file))
        if any(p.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED) for p in parts):
            raise ValueError("unusual compression")
        self._parts = {_normal(part.filename): part for part in parts}

    def __contains__(self, path: str) -> bool:
        return _normal(path) in self._parts

    def chunks(self, path: str, size: int = 2**16) -> Iterator[bytes]:
        with self._archive.open(self._parts[_normal(path)]) as part:
            yield from iter(partial(part.read, size), b"")

    def elements(self, path: str, inline: Mapping[str, str] | None = None) -> Iterator[Element]:
        return elements(self.chunks(path), self.file, inline)


def _normal(path: str) -> str:
    return path.replace("\\", "/").lstrip("/").lower()


def elements(
    chunks: Iterable[bytes], file: str | None, inline: Mapping[str, str] | None = None
) -> Iterator[Element]:
    """Tags come without their prefix.

    With ``inline``, all that is inside a paragraph is part of its text, and those tags add some.
    """
    opened: list[tuple[str, dict[str, str]]] = [("", {})]
    ended: list[Element] = []
    pieces: list[str] = []
    paragraph_depth = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal paragraph_depth
        tag = tag.rpartition(":")[2]
        opened.append((tag, attributes))
        if inline and paragraph_depth:
            pieces.append(inline.get(tag, ""))
        else:
            pieces.clear()
            if inline and tag in PARAGRAPHS:
                paragraph_depth = len(opened)
        if len(opened) > limits.MOST_NESTING:
            raise ValueError("nested too deeply")

    def end(_: str) -> None:
        nonlocal paragraph_depth
        tag, attributes = opened.pop()
        if not paragraph_depth or len(opened) < paragraph_depth:
            paragraph_depth = 0
            ended.append((opened[-1][0], tag, attributes, "".join(pieces)))
            pieces.clear()

    def refuse(*_: object) -> None:
        raise ValueError("a document type can expand entities without bound")

    parser = expat.ParserCreate()
    parser.buffer_text = True
    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = pieces.append, refuse
    idle = 0
    for chunk in chunks:
        parser.Parse(chunk)
        idle = 0 if ended else idle + len(chunk)
        limits.require(idle, LONGEST_CELL, "bytes in one cell", Location(file))
        yield from ended
        ended.clear()
    parser.Parse(b"", True)
    yield from ended
