"""The market on the page, with whatever has been computed about it so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping
from copy import copy
from typing import Any, TypeVar, cast
from zlib import crc32

import picc_core as picc
from page import choices as remembered
from page import edits, rounds
from picc_core.formats import reruns
from picc_core.formats.loading import Reading
from picc_core.formats.raw import Source
from picc_core.formats.saved import Saved, opened
from picc_core.formats.tables.pipeline import Survey
from picc_core.mechanisms.publication import Publication
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.settings import Settings, allocate, with_offers
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.report.charts import WIDE

_Value = TypeVar("_Value")


class Session:
    """One text or set of files. The shell sends the settings again with every request.

    Beside the reader's options and the edits, the choices are ``goal``, ``fill``, those of
    ``rounds`` and ``opened`` (the saved file whose settings the page has taken over).
    """

    def __init__(self, sources: list[Source]) -> None:
        self.sources = sources
        self.choices: Mapping[str, str] = {}
        self.seed = 0
        self.lottery = "single"
        self.width = WIDE
        self.progress: Progress = quietly
        self.survey: Survey | None = None
        """What was understood of the tables, when the market was last read."""
        self.kept: dict[str, tuple[Hashable, Any]] = {}

    @property
    def original(self) -> picc.Market:
        """The market as it was read."""
        return self._keep("original", self._reading(), self._read)

    @property
    def edits(self) -> edits.Edits:
        return edits.among(self.choices)

    @property
    def market(self) -> picc.Market:
        original, changes = self.original, self.edits
        key = self._reading(), repr(changes)
        return self._keep("market", key, lambda: edits.edited(original, changes))

    @property
    def saved(self) -> Saved | None:
        """What a saved allocation holds beside its market, if the input is one."""
        found = filter(None, map(opened, self.sources))
        return self._keep("saved", None, lambda: next(found, None))

    @property
    def unopened(self) -> str | None:
        """The mark of a saved allocation whose settings the page has yet to take over."""
        mark = self._keep("mark", None, lambda: f"{crc32(ascii(self.saved).encode()):08x}")
        return mark if self.saved and self.choices.get("opened") != mark else None

    @property
    def goal(self) -> str:
        return self.choices.get("goal") or EFFICIENT

    @property
    def published(self) -> Publication | None:
        seats, terms = self.choices.get(rounds.SEATS), self.choices.get(rounds.TERMS)
        if not seats:
            return None
        return self._keep("published", (seats, terms), lambda: rounds.publication(seats, terms))

    @property
    def settings(self) -> Settings:
        if self.saved and self.unopened:
            return self.saved.settings
        first = Settings(self.seed, self.lottery, self.goal, bool(self.choices.get("fill")))
        if self.published is None:
            return first
        return first._replace(published=self.published, decisions=rounds.decisions(self.choices))

    @property
    def is_rerun(self) -> bool:
        """Whether the input is a saved allocation, and nothing about it has been changed."""
        if self.saved is None or self.edits or remembered.options(self.choices, self.seed):
            return False
        return self.settings == self.saved.settings

    @property
    def result(self) -> picc.Result:
        market = self.market
        return self.keep("result", None, lambda: self._allocated(market))

    def _allocated(self, market: picc.Market) -> picc.Result:
        """Making offers, or choosing the goal that was just tried, repeats no long search."""
        if (saved := self.saved) and self.is_rerun:
            return self._keep("rerun", None, lambda: reruns.again(market, saved, self.progress))
        settings = self.settings._replace(fill=False)
        key = self._reading(), repr(self.edits), settings
        if "trial" in self.kept and (trial := self.kept.pop("trial"))[0] == key:
            self.kept["solved"] = trial
        result = self._keep("solved", key, lambda: allocate(market, settings, self.progress))
        return with_offers(result) if self.settings.fill else result

    def trying(self, changes: Mapping[str, str]) -> picc.Result:
        """The result under other choices."""
        other = copy(self)
        other.choices, other.kept = {**self.choices, **changes}, dict(self.kept)
        result = other.result
        if other.goal != self.goal and not other.is_rerun:
            self.kept["trial"] = other.kept["solved"]
        return result

    def has_market(self) -> bool:
        """Whether the input reads. This reads it, if that has not been tried."""
        return self._gives(lambda: self.original)

    def has_result(self) -> bool:
        """Whether the market solves. This solves it, if that has not been tried."""
        return self._gives(lambda: self.result)

    def has_tables(self) -> bool:
        """Whether the input holds tables, even if they do not yet make a market."""
        self.has_market()
        return self.survey is not None

    @staticmethod
    def _gives(ask: Callable[[], object]) -> bool:
        try:
            ask()
        except picc.MarketError:
            return False
        return True

    def keep(self, name: str, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        """Compute once for as long as the key, the market and the settings stay the same."""
        return self._keep(name, self._full(key), compute)

    def has(self, name: str) -> bool:
        """Whether something that is kept under the key ``None`` is at hand."""
        return name in self.kept and self.kept[name][0] == self._full(None)

    def _keep(self, name: str, key: Hashable, compute: Callable[[], _Value]) -> _Value:
        if name not in self.kept or self.kept[name][0] != key:
            self.kept.pop(name, None)  # frees a city's worth of memory first
            try:
                self.kept[name] = key, compute()
            except picc.MarketError as error:
                self.kept[name] = key, picc.MarketError(error.problems)
        value = self.kept[name][1]
        if isinstance(value, picc.MarketError):
            raise picc.MarketError(value.problems)
        return cast(_Value, value)

    def _reading(self) -> str:
        return repr(remembered.options(self.choices, self.seed))

    def _full(self, key: Hashable) -> Hashable:
        try:
            settings: object = self.settings
        except picc.MarketError:  # which asking for the result will raise again
            settings = None
        return key, self._reading(), repr(self.edits), settings

    def _read(self) -> picc.Market:
        self.progress("Reading", 0)
        reading = Reading(
            self.sources, remembered.options(self.choices, self.seed), remembered=True
        )
        try:
            return reading.market()
        finally:
            self.survey = reading.survey
