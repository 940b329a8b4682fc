"""The market on the page, with whatever has been computed about it so far."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from copy import copy
from typing import TYPE_CHECKING, Any, TypeVar, cast
from zlib import crc32

import picc_core as picc
from page import choices as remembered
from page import edits, merging, rounds
from picc_core.formats.loading import Reading
from picc_core.formats.raw import Source
from picc_core.market.model import is_timetable
from picc_core.market.teams import party_of
from picc_core.mechanisms.allocation import Settings, allocate, with_offers
from picc_core.mechanisms.publication import Publication
from picc_core.mechanisms.result import EFFICIENT
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.report.charts import WIDE
from picc_core.saved import reruns
from picc_core.saved.allocations import Saved, opened

if TYPE_CHECKING:
    from picc_core.formats.tables.pipeline import Survey

_Value = TypeVar("_Value")


class Session:
    """One text or set of files. The shell sends the settings again with every request.

    Beside the reader's options and the edits, the choices are ``goal``, ``fill``, those of
    ``rounds`` and ``opened`` (the saved file whose settings the page has taken over).
    """

    def __init__(self, sources: list[Source], replaced: Sequence[Source] = ()) -> None:
        self.sources = sources
        self.replaced = replaced
        """Older copies of the same files, if those were open just before."""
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
        """The market as it was read, and merged if need be."""
        if update := self.update:
            return update.market
        return self._keep("original", self._reading(), lambda: self._read(self.sources))

    @property
    def saved_file(self) -> merging.SavedFile | None:
        """The saved allocation or timetable among the sources."""
        return self._keep("saved file", None, lambda: merging.saved_among(self.sources))

    @property
    def update(self) -> merging.Update | None:
        """What has come of it, if the input is a saved file and an updated form."""
        if len(self.sources) < 2 or (saved := self.saved_file) is None:
            return None
        return self._keep("update", self._reading(), lambda: self._merge(saved))

    @property
    def replacement(self) -> merging.Update | None:
        """How the files differ from their older copies, when both are read alike."""
        if not self.replaced:
            return None
        return self._keep("replacement", self._reading(), self._compare)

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
    def is_timetable(self) -> bool:
        """What is published decides, so that no edit sets it aside. Until then, the market does."""
        if not self.has_market():
            return False
        if self.choices.get(rounds.TIMETABLE) or (self.saved_file and self.saved_file.is_timetable):
            return True
        if self.choices.get(rounds.SEATS):
            return False
        # If an edit is at fault, the view will say so.
        return is_timetable(self.market if self._gives(lambda: self.market) else self.original)

    @property
    def unopened(self) -> str | None:
        """The mark of a saved allocation whose settings the page has yet to take over."""
        if (saved := self.saved) is None:
            return None
        mark = self._keep("mark", None, lambda: _mark(saved))
        return None if self.choices.get("opened") == mark else mark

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
        decisions = rounds.decisions(self.choices, lambda i: party_of(self.market).get(i, ()))
        return first._replace(published=self.published, decisions=decisions)

    @property
    def is_rerun(self) -> bool:
        """Whether the input is a saved allocation, and nothing about it has been changed."""
        return self._is_saved(self.settings)

    def _is_saved(self, settings: Settings) -> bool:
        if self.saved is None or self.update or self.edits:
            return False
        if remembered.options(self.choices, self.seed):
            return False
        return settings == self.saved.settings

    @property
    def result(self) -> picc.Result:
        market = self.market
        return self.keep("result", None, lambda: self._allocated(market))

    def _allocated(self, market: picc.Market) -> picc.Result:
        """Making offers, or choosing the settings that were just tried, repeats no long search."""
        if (saved := self.saved) and self.is_rerun:
            return self._rerun(saved)
        settings = self.settings._replace(fill=False)
        key = self._reading(), repr(self.edits), settings
        if "trial" in self.kept and (trial := self.kept.pop("trial"))[0] == key:
            self.kept["solved"] = trial
        if saved and self._is_saved(settings):
            result = self._rerun(saved)
        else:
            result = self._keep("solved", key, lambda: allocate(market, settings, self.progress))
        return with_offers(result) if self.settings.fill else result

    def _rerun(self, saved: Saved) -> picc.Result:
        return self._keep("rerun", None, lambda: reruns.again(self.market, saved, self.progress))

    def under(self, choices: Mapping[str, str]) -> Session:
        """The same input under other choices. It starts with all that has been computed here."""
        other = copy(self)
        other.choices, other.kept = choices, dict(self.kept)
        return other

    def trying(self, changes: Mapping[str, str]) -> picc.Result:
        """The result under other choices."""
        other = self.under({**self.choices, **changes})
        result, solved = other.result, other.kept.get("solved")
        if solved and solved is not self.kept.get("solved") and other.edits == self.edits:
            self.kept["trial"] = solved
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
        return repr(
            (remembered.options(self.choices, self.seed), self.choices.get(merging.MISSING))
        )

    def _full(self, key: Hashable) -> Hashable:
        try:
            settings: object = self.settings
        except picc.MarketError:  # which asking for the result will raise again
            settings = None
        return key, self._reading(), repr(self.edits), settings

    def _merge(self, saved: merging.SavedFile) -> merging.Update:
        forms = [each for each in self.sources if each is not saved.source]
        before = self._read([saved.source])
        form = self._read(forms, merging.answers_for(saved, forms))
        return merging.merged(before, form, saved, self.choices.get(merging.MISSING))

    def _compare(self) -> merging.Update | None:
        older = Session(list(self.replaced)).under(self.choices)
        older.seed = self.seed
        return merging.compared(older.original, self.original) if older.has_market() else None

    def _read(self, sources: Sequence[Source], earlier: Mapping[str, str] = {}) -> picc.Market:
        """``earlier`` choices hold where the user has made no other."""
        self.progress("Reading", 0)
        options = remembered.options({**earlier, **self.choices}, self.seed)
        options.setdefault("capacity", edits.NO_SEATS_YET)
        reading = Reading(sources, options, remembered=True)
        try:
            return reading.market()
        finally:
            self.survey = reading.survey


def _mark(saved: Saved) -> str:
    """Drafts store this. Were it to change, opening one would wipe out the work in it."""
    seed, lottery, goal, fill, published, _ = saved.settings
    seats = published and published.seats
    text = (
        f"Saved(version={saved.version!a}, settings=Settings(seed={seed}, lottery={lottery!a},"
        f" goal={goal!a}, fill={fill}, published={seats!a}), matching={saved.matching!a},"
        f" offers={saved.offers!a})"
    )
    return f"{crc32(text.encode()):08x}"
