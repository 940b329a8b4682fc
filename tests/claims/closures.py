"""What the sentences of ``wording/closures.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Closure``.
"""

from typing import NamedTuple

from tests.support.allocation import Allocation
from tests.support.brute import Brute


class Closure(NamedTuple):
    data: dict
    matching: dict | None
    """There is none where the market was refused."""
    school: str


def _listing(about):
    ties = Brute(about.data).ties
    return {i for i in ties if any(about.school in tie for tie in ties[i])}


def _wanting(about):
    """By the lists as the students wrote them."""
    ties = Brute(about.data).ties

    def place(student, school):
        return next((k for k, tie in enumerate(ties[student]) if school in tie), len(ties[student]))

    return {i for i in _listing(about) if place(i, about.school) < place(i, about.matching[i])}


def _closed(values, about):
    """It is closed, and needs as many as the sentence says."""
    market = Allocation(about.data)
    needs = values["minimum"] if "minimum" in values else values["count"]
    is_closed = values["school"] == about.school in market.closed(about.matching)
    return is_closed and market.minimum[about.school] == needs


def _not_free(values, about):
    market, fixed = Allocation(about.data), about.data.get("fixed", {})
    bound = {i for i in _wanting(about) if i in fixed or not market.may_join(i, about.school)}
    rest = len(_wanting(about) - bound)
    return len(bound) == values["count"] and rest < market.minimum[about.school]


def _fell_short(values, about):
    """With it open, and nobody worse off, some stable matching leaves a school short."""
    market = Allocation(about.data)
    closed = market.closed(about.matching) - {about.school}
    return any(
        market.short(other) or market.closed(other) != closed
        for other in market.matchings()
        if market.at_least(other, about.matching) and market.is_stable_without(other, closed)
    )


def _kept_open(values, about):
    spec = about.data["schools"][values["school"]]
    size = list(about.matching.values()).count(values["school"])
    return spec["keep_open"] and values["count"] == size < spec["minimum"] == values["minimum"]


def _promised(values, about):
    """No stable matching keeps every promise, but one would if every school were kept open."""
    market, school = Allocation(about.data), values["school"]
    owed = sorted(i for i, promised in market.promised.items() if promised == school)
    are_facts = owed == values["students"] != [] and market.minimum[school] == values["minimum"]
    is_cause = any(market.is_stable_without(matching, set()) for matching in market.matchings())
    return are_facts and is_cause and not market.stable_matchings()


CHECKS = {
    "closure.unlisted": lambda values, about: _closed(values, about) and not _listing(about),
    "closure.few-listed": lambda values, about: (
        _closed(values, about) and len(_listing(about)) == values["listed"] < values["minimum"]
    ),
    "closure.unwanted": lambda values, about: _closed(values, about) and not _wanting(about),
    "closure.few-wanting": lambda values, about: (
        _closed(values, about) and len(_wanting(about)) == values["wanting"] < values["minimum"]
    ),
    "closure.wanted": lambda values, about: (
        _closed(values, about) and len(_wanting(about)) == values["wanting"] >= values["count"]
    ),
    "closure.not-free": _not_free,
    "closure.fell-short": _fell_short,
    "minimum.kept-open": _kept_open,
    "minimum.promised": _promised,
}
NO_CLAIM = {"minimum.binding", "minimum.undecided"}
