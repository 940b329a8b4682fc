"""From the bytes of a file to text with plain line ends."""

from __future__ import annotations

import codecs
import re
import unicodedata
from itertools import islice, pairwise

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats.questions import ask
from picc_core.formats.raw import Source

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
]
# Each group is tried only if nothing before it gives likely words.
_CODE_PAGES = [["cp1252"], ["mac_roman", "cp850", "cp1250"], ["cp1251", "cp1253", "cp932", "gbk"]]
_ODD_WORD = re.compile(r"[A-Za-z]?[^\x00-\x7f]+(?:[A-Za-z]+[^\x00-\x7f]+)*[A-Za-z]?")
_USUAL_SIGNS = re.compile(r"[¿¡](?=[A-Z])|(?<=[0-9])[ºª]|(?<=\b[Nn])[°º]")
"""Spanish and French put these against letters."""
_MARKUP = re.compile(r"\s*+<(?:\?xml|!doctype|html|table|office:document)[\s>]", re.IGNORECASE)
_PUNCTUATION = "\u00a0’–—"


def decode(source: Source, encoding: str | None) -> tuple[str, list[Message]]:
    """The text, and a notice if its code page had to be inferred."""
    text, notes = source.content, list[Message]()
    if not isinstance(text, str):
        text, notes = _decode(text, source.name, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    if "```" in text:  # pasted from a chat or a wiki
        text = re.sub(r"(?m)^```\w*+ *+$", "", text)
    if "\0" in text:
        cause = say("file.not-text", "This is not text. Save it as CSV, .xlsx, JSON or plain text.")
        raise MarketError(Problem(cause, Location(source.name)))
    if _MARKUP.match(text):
        cause = say(
            "file.markup",
            "This is XML or HTML, as in a .fods file or some .xls files. Open it in a spreadsheet"
            " program, and save it as .ods, .xlsx or CSV.",
        )
        raise MarketError(Problem(cause, Location(source.name)))
    return text, notes


def _decode(data: bytes, name: str | None, encoding: str | None) -> tuple[str, list[Message]]:
    marked = next((codec for mark, codec in _MARKS if data.startswith(mark)), None)
    head = data[:2000]
    if marked is None and head.count(0) > len(head) // 5:
        marked = "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    if marked:
        return _strictly(data, marked, name), []
    try:
        return data.decode("utf-8"), []
    except UnicodeDecodeError:
        if encoding:
            return _strictly(data, encoding, name), []
    if b"\0" in data:
        return data.decode("latin-1"), []  # binary, which the caller reports
    codec = _code_page(data, name)
    text = _strictly(data, codec, name)
    notice = say(
        "encoding.inferred",
        "{file} is not Unicode. It was read as {encoding}, which gives {example}.",
        file=name or say("encoding.unnamed-file", "The text"),
        encoding=codec,
        example=_example(text),
    )
    return text, [notice.at(Location(name))]


def _strictly(data: bytes, codec: str, name: str | None) -> str:
    try:
        return data.decode(codec)
    except UnicodeDecodeError as error:
        place = Location(name, data.count(b"\n", 0, error.start) + 1)
        cause = say(
            "encoding.invalid",
            "This is not valid {encoding}. Save the file as UTF-8.",
            encoding=codec,
        )
        problem = Problem(cause, place, fix="encoding")
    except (LookupError, ValueError):
        cause = say("encoding.unknown", "There is no encoding {encoding:quoted}.", encoding=codec)
        problem = Problem(cause, fix="encoding")
    raise MarketError(problem)


def _code_page(data: bytes, name: str | None) -> str:
    odd_lines = (m[0] for m in re.finditer(rb"[^\r\n]{1,4000}", data) if not m[0].isascii())
    sample = b"\n".join(islice(odd_lines, 200))
    for group in _CODE_PAGES:
        readings = {sample.decode(codec, "replace"): codec for codec in reversed(group)}
        likely = [codec for text, codec in readings.items() if _is_likely(text)]
        if len(likely) == 1:
            return likely[0]
        if likely:
            break
    start = re.search(rb"[\x80-\xff]", data)
    guesses = sorted(likely) or ["cp1252", "cp1251"]
    cause = say(
        "encoding.unclear",
        "This file is not Unicode, and its code page is unclear. Save it as UTF-8, or name its"
        " encoding (perhaps {encodings:or}).",
        encodings=guesses,
    )
    place = Location(name, data.count(b"\n", 0, start.start() if start else 0) + 1)
    meanings = {
        codec: say(
            "encoding.reads",
            "It reads {example}",
            example=_example(sample.decode(codec, "replace")),
        )
        for codec in guesses
    }
    raise MarketError(ask(place, cause, "encoding", None, meanings))


def _example(text: str) -> Message:
    """The first word that depends on the code page."""
    word = re.search(r"\w{0,20}[^\s\x00-\x7f]\w{0,20}", text[: 2**20])
    if word is None:
        return say("encoding.no-example", "no unusual word")
    return say("encoding.example", "{word:quoted}", word=word[0])


def _is_likely(text: str) -> bool:
    """A wrong code page puts signs or capitals inside words, or writes them in accents alone."""
    for match in _ODD_WORD.finditer(_USUAL_SIGNS.sub("", text)):
        word = match[0]
        latin = [unicodedata.name(c, "").startswith("LATIN") for c in word if c.isalpha()]
        if "\ufffd" in word or len(set(latin)) > 1:
            return False
        if all(latin) and re.search(r"[^\x00-\x7f]{4}", word):
            return False
        if any(latin) and not all(c.isalpha() or c in _PUNCTUATION for c in word):
            return False
        if any(a.islower() and b.isupper() for a, b in pairwise(word)):
            return False
    return True
