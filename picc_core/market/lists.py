"""Reads the students of a ``picc-market/1`` dictionary: their lists, ties and types."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from hashlib import sha256
from itertools import chain
from typing import Any

from picc_core.basics.bulk import Computed, gather, side_by_side
from picc_core.basics.checking import Directory, Reader, as_tie
from picc_core.basics.errors import Path
from picc_core.basics.lottery import namesakes
from picc_core.basics.messages import say
from picc_core.basics.names import fold, fold_all
from picc_core.market.joining import read_names, read_never
from picc_core.market.times import read_seats

Ranks = tuple[int, ...]
"""The rank, from 0, at each position of a list. Tied schools stand together and share one."""


class Lists:
    """``prefs`` are flat, with tied schools in name order. Only lists with ties have ``ranks``."""

    def __init__(self, reader: Reader, schools: Directory, entries: Mapping[str, Any]) -> None:
        self.reader = reader
        self.schools = schools
        self.prefs: dict[str, tuple[str, ...]] = {}
        self.types: dict[str, frozenset[str]] = {}
        self.ranks: dict[str, Ranks] = {}
        self.never: dict[str, frozenset[str]] = {}
        self.seats: dict[str, int] = {}
        self._type_sets: dict[tuple[Any, ...], frozenset[str]] = {(): frozenset()}
        self._ranks_by_sizes = Computed(ranks_of)
        self._read(entries)
        self._unify_spellings()

    def _read(self, entries: Mapping[str, Any]) -> None:
        """Take the usual spelling in a few steps, and leave the rest to ``_read_checking``."""
        schools, type_sets = self.schools.names, self._type_sets
        no_types: list[str] = []
        for student, raw in zip(side_by_side(entries), entries.values(), strict=True):
            try:
                ranked, types = raw, no_types
                if type(raw) is dict and len(raw) == 1 + ("types" in raw):
                    ranked, types = raw["prefs"], raw.get("types", types)
                if type(ranked) is list and type(types) is list:
                    ties = None
                    try:
                        prefs = tuple(gather(schools, ranked))
                    except TypeError:
                        ties = [sorted(each) if type(each) is list else [each] for each in ranked]
                        prefs = tuple(gather(schools, list(chain.from_iterable(ties))))
                    if len(set(prefs)) == len(prefs):
                        self.types[student] = type_sets[tuple(types)]
                        self.prefs[student] = prefs
                        if ties:
                            self._note_ties(student, ties)
                        continue
            except (KeyError, TypeError):
                pass
            self._read_checking(student, raw)

    def _note_ties(self, student: str, ties: Sequence[Sequence[str]]) -> None:
        if ranks := self._ranks_by_sizes[tuple(map(len, ties))]:
            self.ranks[student] = ranks

    def _read_checking(self, student: str, raw: object) -> None:
        path: Path = ("students", student)
        types: object = ()
        if isinstance(raw, Mapping):
            fields = self.reader.record(raw, path, ["prefs"], ["types", "never", "seats"])
            self._read_limits(student, fields)
            raw, types = fields.get("prefs", ()), fields.get("types", ())
            path = (*path, "prefs")
        ties = self._read_ranking(raw, path)
        self.prefs[student] = tuple(chain.from_iterable(ties))
        self._note_ties(student, ties)
        names = read_names(self.reader, types, ("students", student, "types"))
        self.types[student] = self._type_sets.setdefault(names, frozenset(names))

    def _read_limits(self, student: str, fields: Mapping[str, Any]) -> None:
        path = ("students", student)
        if "never" in fields:
            never = read_never(self.reader, fields["never"], (*path, "never"), self.schools)
            if never:
                self.never[student] = never
        if "seats" in fields:
            seats = read_seats(self.reader, fields["seats"], (*path, "seats"))
            if seats != 1:
                self.seats[student] = seats

    def _read_ranking(self, raw: object, path: Path) -> list[list[str]]:
        ties, seen, known = [], set(), self.schools.names
        for index, item in enumerate(self.reader.sequence(raw, path)):
            tie = []
            for each in as_tie(item):
                school = known.get(each) if type(each) is str else None
                school = school or self.reader.member(each, (*path, index), self.schools)
                if school is not None and school in seen:
                    notice = say(
                        "list.school-twice",
                        "{school:quoted} is given twice; the first counts.",
                        school=school,
                    )
                    self.reader.note(path, notice)
                elif school is not None:
                    seen.add(school)
                    tie.append(school)
            ties.append(sorted(tie))
        return ties

    def _unify_spellings(self) -> None:
        """Types that differ only in case, spaces or accents' encoding are one type."""
        distinct = set(self._type_sets.values())
        names = sorted(frozenset().union(*distinct), reverse=True)
        usual = {fold(name): name for name in names}
        if len(usual) < len(names):
            for name in names:
                if name != (same := usual[fold(name)]):
                    notice = say(
                        "type.respelled",
                        "type {type:quoted} is read as {usual:quoted}.",
                        type=name,
                        usual=same,
                    )
                    self.reader.note(("students",), notice)
            mended = {types: frozenset(usual[fold(name)] for name in types) for types in distinct}
            self.types = {student: mended[types] for student, types in self.types.items()}


def ranks_of(sizes: tuple[int, ...]) -> Ranks | None:
    """The ranks of a list whose classes have these sizes, unless it is strict."""
    ranks = tuple(k for k, size in enumerate(filter(None, sizes)) for _ in range(size))
    return ranks if max(sizes, default=0) > 1 else None


def in_ties(prefs: tuple[str, ...], ranks: Sequence[int]) -> Iterator[tuple[str, ...]]:
    """A flat list, cut where the rank changes.

    >>> list(in_ties(("a", "b", "c"), (0, 0, 1)))
    [('a', 'b'), ('c',)]
    """
    start = 0
    while start < len(prefs):
        end = bisect_right(ranks, ranks[start], start)
        yield prefs[start:end]
        start = end


def span(prefs: tuple[str, ...], ranks: Ranks | None, school: str | None) -> tuple[int, int]:
    """Where a school's tie begins and ends. One that is not listed comes after all that are.

    >>> span(("a", "b", "c"), (0, 0, 1), "b"), span(("a",), None, None)
    ((0, 2), (1, 1))
    """
    if school not in prefs:
        return len(prefs), len(prefs)
    position = prefs.index(school)
    if ranks is None:
        return position, position + 1
    return bisect_left(ranks, ranks[position]), bisect_right(ranks, ranks[position])


class TieBreaker:
    """Puts each tie in the order of ``draw(tie, seed, "ties", student)``, but faster."""

    def __init__(self, schools: Collection[str], seed: int) -> None:
        self.seed = seed
        exact = namesakes(schools)
        self.forms = {s: (s if s in exact else fold(s)).encode() for s in schools}

    def prefixes(self, students: Iterable[str]) -> list[bytes]:
        """How each student's tickets begin."""
        return [f"{self.seed}:ties:{form}:".encode() for form in fold_all(list(students))]

    def backwards(self, prefix: bytes, tie: tuple[str, ...]) -> list[str]:
        """The schools of a tie, unluckiest first."""
        if len(tie) == 1:
            return [tie[0]]
        forms = self.forms
        return sorted(tie, key=lambda s: sha256(prefix + forms[s]).digest(), reverse=True)

    def drawn(
        self, lists: Mapping[str, tuple[str, ...]], tied: Mapping[str, Ranks]
    ) -> dict[str, tuple[str, ...]]:
        """The strict lists of the students who have ties."""
        return {
            student: tuple(
                school
                for tie in in_ties(lists[student], ranks)
                for school in reversed(self.backwards(prefix, tie))
            )
            for (student, ranks), prefix in zip(tied.items(), self.prefixes(tied), strict=True)
        }
