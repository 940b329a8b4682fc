"""Puts files of any formats together into one market."""

from __future__ import annotations

import os
from collections.abc import Iterable, Mapping
from contextlib import suppress
from dataclasses import replace
from functools import partial
from itertools import islice
from typing import TYPE_CHECKING, Any, BinaryIO, TypeVar, Unpack

from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError, Problem
from picc_core.basics.location import Location
from picc_core.basics.messages import Message, say
from picc_core.formats import dictionaries, json_format, records
from picc_core.formats.dictionaries import Dictionary
from picc_core.formats.limits import MOST_BYTES, require
from picc_core.formats.options import FOR_ANY_FILE, Options, checked
from picc_core.formats.questions import Step, advised, keyword_for, run
from picc_core.formats.raw import RawMarket, Source
from picc_core.formats.recognition import Part, SavedResult, parts_of
from picc_core.formats.tables.base.sheet import Sheet
from picc_core.formats.text import writing as text_writer
from picc_core.market.model import Market
from picc_core.market.renaming import UNRANKED, merges, renamed

if TYPE_CHECKING:
    from picc_core.formats.tables.pipeline import Survey

_Kind = TypeVar("_Kind")


def load(*sources: Any, **options: Unpack[Options]) -> Market:
    """Read a market from files of any supported format, data frames or lists of records.

    It takes time linear in the input.

    Parameters
    ----------
    sources
        In any order: paths, data frames of pandas or Polars, and lists of dictionaries with one
        for each row. Options call the second and third kinds "table 1", "table 2" and so on.
    options
        What the sources cannot say for themselves, such as ``capacity``. See ``Options``.

    Raises ``MarketError`` with every problem found, each with its file and its line or cell.
    Where a table can be read in two ways, the message gives the option for each.

    >>> load([{"name": "Ana", "choices": ["North"]}], [{"school": "North", "seats": 2}])
    <Market of 1 student and 1 school>
    """
    return _for_python(map(source_of, sources, range(1, len(sources) + 1)), options)


def loads(content: str | bytes, **options: Unpack[Options]) -> Market:
    """Read a market from text, or from the bytes of one file, in time linear in its size.

    Parameters
    ----------
    content
        What a file of any supported format holds.
    options
        As for ``load``.

    >>> loads("student,choice 1\\nAna,North", capacity=2).schools["North"].capacity
    2
    """
    if not isinstance(content, str | bytes | bytearray):
        cause = say(
            "loads.argument",
            "loads takes text or bytes, not a value of the type {type}.",
            type=type(content).__name__,
        )
        raise MarketError(cause.then(_OTHER_WAYS))
    source = Source(None, content if isinstance(content, str) else bytes(content))
    return _for_python([source], options)


def dumps(market: Market, format: str = "json") -> str:
    """The market as text that ``loads`` reads back equal, in time linear in its size.

    Parameters
    ----------
    market
        What ``load``, ``loads`` or ``Market.from_dict`` returned.
    format
        ``"json"`` or ``"text"``.

    >>> market = loads("student,choice 1\\nAna,North", capacity=2)
    >>> loads(dumps(market, "text")) == market
    True
    """
    if not isinstance(market, Market):
        cause = say(
            "dumps.argument",
            "dumps takes a Market, not a value of the type {type}.",
            type=type(market).__name__,
        )
        raise MarketError(cause.then(_OTHER_WAYS))
    if not isinstance(format, str) or format not in ("json", "text"):
        raise MarketError(
            say(
                "dumps.format",
                'A market is written as "json" or "text", not {found}.',
                found=shown(format),
            )
        )
    return text_writer.write(market) if format == "text" else json_format.write(market.to_dict())


_OTHER_WAYS = say(
    "load.other-ways", "Read paths and tables with load, and a dictionary with Market.from_dict."
)


def source_of(given: object, number: int) -> Source | Sheet:
    if isinstance(given, str | bytes | os.PathLike):
        return open_source(os.fsdecode(given))
    if records.is_frame(given):
        return records.read_frame(given, f"table {number}")
    if records.are_records(given):
        return records.read(given, f"table {number}")
    raise MarketError(
        say(
            "load.argument",
            "load takes paths, data frames and lists of records, each as an argument of its own,"
            " not a value of the type {type}. Read text with loads, and a dictionary with"
            " Market.from_dict.",
            type=type(given).__name__,
        )
    )


def _for_python(sources: Iterable[Source | Sheet], options: Options) -> Market:
    try:
        return Reading(sources, options).market()
    except MarketError as error:
        raise advised(error, keyword_for) from None


def open_source(path: str | os.PathLike[str]) -> Source:
    name = os.fspath(path)
    try:
        with open(name, "rb") as file:
            require(os.fstat(file.fileno()).st_size, MOST_BYTES, "bytes", Location(name))
            return Source(name, read_bounded(file))
    except OSError as error:
        cause = say("file.unreadable", "This cannot be opened: {cause}.", cause=error.strerror)
        raise MarketError(Problem(cause, Location(name))) from None


def read_bounded(stream: BinaryIO) -> bytes:
    """Just enough of an endless stream to tell that it is over the limit."""
    chunk = 2**24
    return b"".join(islice(iter(partial(stream.read, chunk), b""), MOST_BYTES // chunk + 1))


class Reading:
    """One attempt to read some files. ``survey`` tells what was understood of their tables.

    ``remembered`` options were chosen for an earlier state of the files, and may no longer apply.
    """

    def __init__(
        self, sources: Iterable[Source | Sheet], options: Options, remembered: bool = False
    ) -> None:
        self.sources = sources
        self.options = checked(options)
        self.remembered = remembered
        self.survey: Survey | None = None

    @paused_collector()
    def market(self) -> Market:
        names = self.options.get("renamed", {})
        market = renamed(self._as_written(), names, skip_unknown=self.remembered)
        notes = tuple(note for note in market.notes if note.code != UNRANKED)
        if self.survey and notes != market.notes:
            # A column of scores ranks only a school's own applicants, and a merge brings new ones.
            with suppress(MarketError):
                again = renamed(self._respelt(merges(market)), names, skip_unknown=True)
                return replace(again, notes=notes)
        return market

    def _respelt(self, merged: Mapping[str, str]) -> Market:
        earlier = self.options.get("spellings", {}).items()
        spellings = {name: merged.get(school, school) for name, school in earlier} | dict(merged)
        return Reading(self.sources, self.options | {"spellings": spellings}, True)._as_written()

    def _as_written(self) -> Market:
        parts, notes = self._parts()
        raw = self._combined(parts)
        for (result,) in _among(parts, SavedResult):
            raw.data["matching"] = result.get("matching")
            if isinstance(settings := result.get("settings"), dict):
                raw.data.setdefault("tie_seed", settings.get("tie_seed"))
        if self.options.get("break_ties") and raw.data.get("tie_seed") is None:
            raw.data["tie_seed"] = self.options.get("seed", 0)
        if self.options.get("ignore_matching") and raw.data.pop("matching", None) is not None:
            notes.append(say("matching.ignored", "The given matching is ignored, as was asked."))
        raw.notes = notes + raw.notes
        return raw.market()

    def matching(self) -> dict[str, str | None]:
        """Who is assigned where in a result or a table, by the names as they are written there."""
        parts, _ = self._parts()
        if sheets := _among(parts, Sheet):
            return self._assignment(sheets, None)
        documents = [each.fields for each in _among(parts, SavedResult)]
        documents += (each.data for each in _among(parts, RawMarket))
        found = documents[0].get("matching") if len(documents) == 1 else None
        if not isinstance(found, Mapping):
            raise MarketError(
                say("load.one-result", 'Expected one result, or a table headed "student, school".')
            )
        return dict(found)

    def sheets(self) -> list[Sheet]:
        """Before anything is made of them. There are none while a file cannot be opened."""
        with suppress(MarketError):
            return _among(self._parts()[0], Sheet)
        return []

    def _options_for(self, sheets: list[Sheet]) -> Options:
        if not (self.remembered and "rows" in self.options):
            return self.options
        from picc_core.formats.tables.layout import pinned_rows

        return self.options | {"rows": pinned_rows.by_lines(self.options["rows"], sheets)}

    def _parts(self) -> tuple[list[Part], list[Message]]:
        def recognised() -> Step[list[Part]]:
            parts: list[Part] = []
            for source in self.sources:
                try:
                    if isinstance(source, Sheet):
                        parts.append(source)
                    else:
                        parts += yield from parts_of(source, self.options.get("encoding"))
                except MarketError as error:
                    yield from error.problems
            return parts

        outcome = run(recognised())
        if outcome.problems:
            raise MarketError(outcome.problems)
        return outcome.value, outcome.notes

    def _combined(self, parts: list[Part]) -> RawMarket:
        markets, sheets, allowed = _among(parts, RawMarket), _among(parts, Sheet), set(FOR_ANY_FILE)
        found = _among(parts, Dictionary)
        if sheets and len(found) == 1 and not markets:
            sheets.append(dictionaries.as_sheet(found[0]))
        elif found:
            markets.append(dictionaries.read(found, self.options))
            allowed |= {"capacity", "capacities"}
        if markets[1:] or _among(parts, SavedResult)[1:]:
            raise MarketError(
                say(
                    "load.several-markets",
                    "These files hold more than one market or result. Give one at a time.",
                )
            )
        if not markets and not sheets:
            raise MarketError(
                say(
                    "load.no-market",
                    "There is no market here. A result has to come with its market.",
                )
            )
        if not markets:
            # The reader of tables is a quarter of picc, and a market in text needs none of it.
            from picc_core.formats.tables.pipeline import read_tables

            self.survey = read_tables(sheets, self._options_for(sheets), self.remembered)
            return self.survey.raw_market()
        (raw,) = markets
        if sheets:
            schools = raw.data.get("schools")
            known = list(schools) if isinstance(schools, dict) else None
            raw.data["matching"] = self._assignment(sheets, known)
            allowed |= {"roles", "columns", "header", "spellings", "repeated"}
        if not self.remembered and (stray := sorted(self.options.keys() - allowed)):
            raise MarketError(
                say(
                    "load.table-option",
                    "The option {option:quoted} applies only to markets given as tables.",
                    option=stray[0],
                )
            )
        return raw

    def _assignment(self, sheets: list[Sheet], schools: list[str] | None) -> dict[str, str | None]:
        from picc_core.formats.tables import assignments

        self.survey = assignments.survey(
            sheets, self._options_for(sheets), self.remembered, schools
        )
        return dict(self.survey.raw_market().data["matching"])


def _among(parts: list[Part], kind: type[_Kind]) -> list[_Kind]:
    return [part for part in parts if isinstance(part, kind)]
