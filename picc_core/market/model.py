"""Students, schools and matchings: validated once, then never changed."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, fields
from functools import cached_property, wraps
from types import MappingProxyType
from typing import Any, TypeVar

from picc_core.basics.checking import Directory, Reader, shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.prose import counted
from picc_core.market.constraints import Shared
from picc_core.market.lists import Ranks, in_ties, span
from picc_core.market.schema import FORMAT, read_market, read_matching
from picc_core.market.times import Session
from picc_core.rules.base import Rule
from picc_core.rules.spec import applicants_by_school

Matching = Mapping[str, str | None]
"""Each student's school, or ``None`` for a student who has none."""
_Finding = TypeVar("_Finding")


@dataclass(frozen=True, repr=False)
class Market:
    """A school choice problem. Build one with ``from_dict``, ``load`` or ``loads``.

    >>> market = Market.from_dict(
    ...     {"students": {"Ana": ["North"]}, "schools": {"North": {"capacity": 1}}}
    ... )
    >>> market.students["Ana"], market.schools["North"].capacity
    (('North',), 1)
    """

    students: Mapping[str, tuple[str, ...]]
    """Each student's acceptable schools, best first. ``ranking`` shows which are tied."""
    schools: Mapping[str, Rule]
    types: Mapping[str, frozenset[str]]
    lottery: tuple[str, ...] | None
    matching: Matching | None
    tie_seed: int | None
    """The seed that broke ties in students' own lists, if that was asked for."""
    _ranks: Mapping[str, Ranks]
    guaranteed: Mapping[str, str]
    """These students get this school, or one that they like as much."""
    fixed: Mapping[str, str]
    """These students get this school, whatever they listed."""
    shared: Mapping[str, Shared]
    minimum: Mapping[str, int]
    """These schools take at least so many students, or close."""
    notes: tuple[Message, ...] = field(compare=False)
    """What was cleaned or assumed while reading."""
    details: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False)
    """Students' own cells in the table they came from, by header. ``to_dict`` leaves them out."""
    only: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """These schools take only students who have at least one of these types."""
    never: Mapping[str, frozenset[str]] = field(default_factory=dict)
    """These students are never given or offered these schools."""
    teams: Mapping[str, tuple[str, ...]] = field(default_factory=dict)
    """The members of each team get one school together, or none."""
    keep_open: frozenset[str] = frozenset()
    """These schools never close, and may run below their minimum."""
    seats: Mapping[str, int] = field(default_factory=dict)
    """How many schools these students want. Everyone else wants one."""
    sessions: Mapping[str, tuple[Session, ...]] = field(default_factory=dict)
    """When these schools run, with their whole capacity each time. A session lists its times."""
    course: Mapping[str, str] = field(default_factory=dict)
    """The course that these schools belong to. A student gets at most one school of a course."""
    cancelled: frozenset[str] = frozenset()
    """These schools have no seats. They stay on the lists, so that a 2nd choice stays a 2nd."""

    def __post_init__(self) -> None:
        for each in fields(self):
            if isinstance(value := getattr(self, each.name), dict):
                object.__setattr__(self, each.name, MappingProxyType(value))

    def __reduce__(self) -> tuple[Any, ...]:
        # Read-only views cannot be pickled, and process pools need that.
        values = (getattr(self, each.name) for each in fields(self))
        return Market, tuple(dict(v) if isinstance(v, MappingProxyType) else v for v in values)

    def __repr__(self) -> str:
        students = counted(len(self.students), "student")
        return f"<Market of {students} and {counted(len(self.schools), 'school')}>"

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> Market:
        """Validate a market, in time linear in its size.

        Parameters
        ----------
        data : mapping
            In the form of ``picc-market/1``. A school may also be a ``Rule`` object.

        Examples
        --------
        >>> Market.from_dict({"students": {"Ana": ["N"]}, "schools": {"N": {"capacity": 1}}})
        <Market of 1 student and 1 school>
        """
        return cls(**read_market(data))

    def to_dict(self) -> dict[str, Any]:
        """The market as ``picc-market/1``, which ``from_dict`` reads back equal."""
        data = {
            "format": FORMAT,
            "students": {student: self._entry(student) for student in self.students},
            "schools": {school: self._school_entry(school) for school in self.schools},
            "shared": {
                name: {"capacity": capacity, "schools": list(schools)}
                for name, (capacity, schools) in self.shared.items()
            }
            or None,
            "teams": {name: list(members) for name, members in self.teams.items()} or None,
            "guaranteed": dict(self.guaranteed) or None,
            "fixed": dict(self.fixed) or None,
            "lottery": None if self.lottery is None else list(self.lottery),
            "matching": None if self.matching is None else dict(self.matching),
            "tie_seed": self.tie_seed,
        }
        return {key: value for key, value in data.items() if value is not None}

    def _entry(self, student: str) -> object:
        prefs: list[Any] = list(self.students[student])
        if student in self._ranks:
            ties = in_ties(self.students[student], self._ranks[student])
            prefs = [sorted(tie) if len(tie) > 1 else tie[0] for tie in ties]
        entry: dict[str, Any] = {"prefs": prefs}
        if types := self.types[student]:
            entry["types"] = sorted(types)
        if student in self.never:
            entry["never"] = sorted(self.never[student])
        if student in self.seats:
            entry["seats"] = self.seats[student]
        return entry if len(entry) > 1 else prefs

    def _school_entry(self, school: str) -> dict[str, Any]:
        sessions = [
            list(times) if len(times) > 1 else times[0] for times in self.sessions.get(school, ())
        ]
        more = {
            "minimum": self.minimum.get(school),
            "keep_open": school in self.keep_open or None,
            "cancelled": school in self.cancelled or None,
            "only": sorted(self.only[school]) if school in self.only else None,
            "sessions": sessions or None,
            "course": self.course.get(school),
        }
        given = {key: value for key, value in more.items() if value is not None}
        return self.schools[school].to_dict() | given

    def ranking(self, student: str) -> tuple[tuple[str, ...], ...]:
        """A student's list as classes of schools that they like equally, best first.

        >>> seat = {"capacity": 1}
        >>> data = {"students": {"Ana": [["A", "B"], "C"]}, "schools": dict.fromkeys("ABC", seat)}
        >>> Market.from_dict(data).ranking("Ana")
        (('A', 'B'), ('C',))
        """
        prefs = self.students[student]
        return tuple(in_ties(prefs, list_ranks(self, student)))

    @cached_property
    def tied(self) -> Mapping[str, Ranks]:
        """The ranks of each student whose list has a tie that no lottery has broken."""
        return self._ranks if self.tie_seed is None else {}

    @cached_property
    def promised(self) -> Mapping[str, str]:
        """The guaranteed and the fixed places together."""
        return {**self.guaranteed, **self.fixed}

    @cached_property
    def applicants(self) -> Mapping[str, list[str]]:
        """Who lists each school."""
        found = applicants_by_school(self.students)
        return {school: found.get(school, []) for school in self.schools}


def per_market(find: Callable[[Market], _Finding]) -> Callable[[Market], _Finding]:
    """``cached_property`` for a function of a market. The finding lives as long as the market."""
    key = f"{find.__module__}.{find.__qualname__}"

    @wraps(find)
    def kept(market: Market) -> _Finding:
        findings: dict[str, _Finding] = vars(market)
        if key not in findings:
            findings[key] = find(market)
        return findings[key]

    return kept


def may_join(market: Market, student: str, school: str) -> bool:
    """Whether neither the school's ``only`` nor the student's ``never`` stands in the way."""
    if school in market.never.get(student, ()):
        return False
    return school not in market.only or not market.only[school].isdisjoint(market.types[student])


@per_market
def barred(market: Market) -> dict[str, frozenset[str]]:
    """The schools that each student lists but may not join. Students with none are left out."""
    found = {}
    for student in market.students if market.only else market.never:
        if schools := [s for s in market.students[student] if not may_join(market, student, s)]:
            found[student] = frozenset(schools)
    return found


def is_timetable(market: Market) -> bool:
    """Whether some student wants several seats, or some school runs at stated times."""
    return bool(market.seats or market.sessions)


def require_market(market: object) -> None:
    if not isinstance(market, Market):
        raise MarketError(
            say(
                "market.expected",
                "Expected a Market, but found {found}. Make one with load, loads or"
                " Market.from_dict.",
                found=shown(market),
            )
        )


def checked_matching(market: Market, matching: Matching | None) -> dict[str, str | None]:
    """A caller's matching with every student in it, or else the market's own."""
    require_market(market)
    if matching is None:
        if market.matching is None:
            raise MarketError(
                say("market.no-matching", 'The market has no "matching" to look at. Add one.')
            )
        return dict(market.matching)
    reader = Reader()
    directories = Directory("student", market.students), Directory("school", market.schools)
    complete = read_matching(reader, matching, *directories)
    reader.finish()
    return complete


def declared(kind: str, names: Mapping[str, object], name: str) -> str:
    """The market's spelling of a student's or school's name."""
    if isinstance(name, str) and name in names:
        return name
    directory, name = Directory(kind, names), str(name)
    if found := directory.find(name):
        return found
    if kind == "student":
        cause = say(
            "market.no-student", "In this market there is no student {name:quoted}.", name=name
        )
    else:
        cause = say(
            "market.no-school", "In this market there is no school {name:quoted}.", name=name
        )
    raise MarketError(directory.ambiguous(name) or cause.then(did_you_mean(name, names)))


def demand(market: Market, matching: Matching) -> tuple[dict[str, list[str]], dict[str, list[str]]]:
    """For each school, its holders, and the students who would rather be there."""
    holders: dict[str, list[str]] = {school: [] for school in market.schools}
    waiting: dict[str, list[str]] = {school: [] for school in market.schools}
    tied = market.tied
    for student, prefs in market.students.items():
        own = matching[student]
        if own is not None:
            holders[own].append(student)
        if tied:  # a strict list simply ends at the student's own school, which is faster
            prefs = prefs[: span(prefs, tied.get(student), own)[0]]
        for school in prefs:
            if school == own:
                break
            waiting[school].append(student)
    return holders, waiting


def list_ranks(market: Market, student: str) -> Sequence[int]:
    """The rank, from 0, of each school on a student's list. Tied schools share one."""
    return market.tied.get(student) or range(len(market.students[student]))


def tie_around(market: Market, student: str, school: str | None) -> tuple[int, int]:
    """Where the schools that a student likes just as much begin and end in their list."""
    return span(market.students[student], market.tied.get(student), school)


def preferred(market: Market, student: str, school: str | None) -> tuple[str, ...]:
    """The schools that a student strictly prefers to this one."""
    return market.students[student][: tie_around(market, student, school)[0]]


def rank(market: Market, student: str, school: str | None) -> int:
    """A school's rank in a student's own list, from 0. Tied schools share one.

    A school that is not on the list comes after the last, and so does no school at all, which is
    also worse than a promised school.
    """
    prefs, ranks = market.students[student], market.tied.get(student)
    if school in prefs:
        return prefs.index(school) if ranks is None else ranks[prefs.index(school)]
    last = len(prefs) if ranks is None else ranks[-1] + 1
    return last + 1 if school is None and student in market.promised else last


def better_off(market: Market, before: Matching, after: Matching) -> list[str]:
    """The students who strictly prefer their second school to their first."""
    moved = ((i, school) for i, school in after.items() if school != before[i])
    return [i for i, school in moved if rank(market, i, school) < rank(market, i, before[i])]


def rank_counts(market: Market, matching: Matching) -> list[int]:
    """How many students get their first choice, their second, and so on to the worst given.

    Students who are placed at a school that they did not list are not counted.
    """
    counts = Counter(rank(market, i, s) for i, s in matching.items() if s in market.students[i])
    return [counts[position] for position in range(max(counts, default=-1) + 1)]
