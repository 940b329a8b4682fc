"""Tells by its content what a file is, and reads it into parts of a market."""

from __future__ import annotations

import os
import re
from collections.abc import Iterator
from typing import Any, NamedTuple, TypeAlias

from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import say
from picc_core.formats import (
    dictionaries,
    hospitals,
    json_format,
    literals,
    preflib,
    records,
    saved_files,
    workbooks,
)
from picc_core.formats.decoding import decode
from picc_core.formats.dictionaries import Dictionary
from picc_core.formats.json_format import Positions
from picc_core.formats.limits import MOST_BYTES, MOST_ROWS, require
from picc_core.formats.questions import Step
from picc_core.formats.raw import RawMarket, Source
from picc_core.formats.tables.base import delimited
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.text import notation
from picc_core.formats.text import reading as text_format

_JSON = re.compile(r"(?:\s++|//.*+|/\*.*+)*+(?:\{|\[\s*+\{)")
_RESULTS = ("picc-result/1", "picc-outcome/1")
_ABOUT_A_RESULT = re.compile(r"picc [0-9][\w.]*, seed ")
_MARKET_KEYS = frozenset(["students", "schools", "format", "lottery", "matching"])


class SavedResult(NamedTuple):
    fields: dict[str, Any]


Part: TypeAlias = RawMarket | Sheet | Dictionary | SavedResult


def parts_of(source: Source, encoding: str | None) -> Step[list[Part]]:
    name, content = source.name, source.content
    require(len(content), MOST_BYTES, "bytes", Location(name))
    if isinstance(content, bytes) and content.startswith(b"PK\x03\x04"):
        sheets = yield from workbooks.read(content, name)
        is_result = any(s.lines and _ABOUT_A_RESULT.match(s.columns[0][0]) for s in sheets[1:])
        return [*(sheets[:1] if is_result else sheets)]
    if isinstance(content, bytes) and content.startswith(b"\xd0\xcf\x11\xe0"):
        cause = say(
            "file.old-workbook",
            "This is an old or password-protected workbook. Save it as plain .xlsx or CSV.",
        )
        raise MarketError(Problem(cause, Location(name)))
    text, notes = decode(source, encoding)
    yield from notes
    require(text.count("\n"), MOST_ROWS, "rows", Location(name))
    if not text or text.isspace():
        cause = say("file.empty", "There is nothing here to read.")
        raise MarketError(Problem(cause, Location(name)))
    if notation.recognises(text):
        return [notation.read(text, name)]
    if literals.recognises(text) or _JSON.match(text):
        return list(_data(text, name))
    if preflib.recognises(text, name):
        return [preflib.read(text, name)]
    if text_format.recognises(text):
        return [text_format.read(text, name)]
    if hospitals.recognises(text):
        return [hospitals.read(text, name)]
    return [delimited.read(text, name)]


def _data(text: str, name: str | None) -> Iterator[Part]:
    """JSON, or failing that Python's literals."""
    positions = None
    try:
        values = [("", json_format.parse(text, name), 1)]
        positions = Positions(text, name)
    except MarketError as error:
        if '"students"' in text and '"schools"' in text and "capacities" not in text:
            raise
        try:
            values = literals.parse(text, name)
        except MarketError:
            if re.match(r'\s*+(\{|\[\s*+\{?)\s*+"', text):
                raise error from None
            raise
    locate = positions.locate if positions else lambda _: Location(name)
    for label, value, line in values:
        if kind := saved_files.kind_of(value):
            yield saved_files.raw_market(kind, value, locate)
        elif isinstance(value, dict) and value.get("format") in _RESULTS:
            yield SavedResult(value)
        elif _are_records(value):
            yield records.read(value, name, label or None, positions.lines(()) if positions else ())
        elif isinstance(value, dict) and value and all(map(_are_records, value.values())):
            for key, each in value.items():
                yield records.read(each, name, key, positions.lines((key,)) if positions else ())
        elif isinstance(value, dict) and _is_market(value):
            yield RawMarket(value, locate)
        else:
            label, place = label or os.path.basename(name or ""), Location(name, line)
            found = list(dictionaries.found_in(label, value, place))
            yield from found or [Dictionary("", {}, Location(name))]


def _are_records(value: object) -> bool:
    """The ``matching`` package's dictionaries may come in a list too, but they share no field."""
    if not isinstance(value, list) or not records.are_records(value):
        return False
    return bool(set.intersection(*map(records.plain_fields, value[:100])))


def _is_market(data: dict[str, Any]) -> bool:
    """The packages' dictionaries may be called "students", "schools" and "capacities"."""
    schools = data.get("schools")
    listed = isinstance(schools, dict) and all(type(each) is list for each in schools.values())
    are_packages = (
        len(data) in (3, 5) and data.keys() - _MARKET_KEYS and (listed or schools is None)
    )
    return not are_packages and not _MARKET_KEYS.isdisjoint(data)
