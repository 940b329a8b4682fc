"""What the sentences of ``wording/witnesses.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Judged``. A sentence about an unplaced student has no
``own`` among its values.
"""

from typing import NamedTuple

from tests.support.allocation import Allocation
from tests.support.brute import Brute


class Judged(NamedTuple):
    data: dict
    matching: dict


def _place(about, student, school):
    """In the list as the student wrote it. A school that is not on it is still better than none."""
    ties = Brute(about.data).ties[student]
    return next((k for k, tie in enumerate(ties) if school in tie), len(ties) + (school is None))


def _is_assigned(values, about):
    return about.matching[values["student"]] == values["school"]


def _unlisted(values, about):
    ties = Brute(about.data).ties[values["student"]]
    is_promised = Allocation(about.data).promised.get(values["student"]) == values["school"]
    is_listed = any(values["school"] in tie for tie in ties)
    return _is_assigned(values, about) and not (is_listed or is_promised)


def _never(values, about):
    never = Brute(about.data).never[values["student"]]
    return _is_assigned(values, about) and values["school"] in never


def _only(values, about):
    types, spec = (
        Brute(about.data).types[values["student"]],
        about.data["schools"][values["school"]],
    )
    return _is_assigned(values, about) and types.isdisjoint(spec["only"])


def _fixed(values, about):
    student, own = values["student"], values.get("own")
    return about.matching[student] == own != about.data["fixed"][student] == values["school"]


def _guarantee(values, about):
    student, school, own = values["student"], values["school"], values.get("own")
    is_listed = _place(about, student, own) < _place(about, student, "no such school")
    is_worse = not is_listed or _place(about, student, own) > _place(about, student, school)
    return (
        about.matching[student] == own != about.data["guaranteed"][student] == school and is_worse
    )


def _minimum(values, about):
    market, school = Allocation(about.data), values["school"]
    facts = len(market.holders(about.matching, school)), market.minimum[school]
    return school in market.short(about.matching) and facts == (values["count"], values["minimum"])


def _group(values, about):
    return sorted(about.data["shared"][values["name"]]["schools"]) == sorted(values["schools"])


def _wishes(about, student, school):
    """The student would rather be at the school, which is open, and they may go there."""
    market = Allocation(about.data)
    is_open = school not in market.closed(about.matching)
    return is_open and student in market.waiting(about.matching, school)


def _prefers(values, about):
    student = values["student"]
    return about.matching[student] == values.get("own") and _wishes(
        about, student, values["school"]
    )


def _would_rather(about, chooser, coming=(), going=None):
    """Whether a school or a group likes its seats better with these pairs, and without a holder."""
    market = Allocation(about.data)
    name = getattr(chooser, "values", {"name": chooser})["name"]
    group = about.data.get("shared", {}).get(name)
    schools = group["schools"] if group else [name]
    held = frozenset((i, s) for i, s in about.matching.items() if s in schools)
    new = frozenset(pair for pair in held if pair[0] != going).union(coming)
    if going not in [None, *dict(held)] or any(school not in schools for _, school in coming):
        return False
    if group:
        key = tuple(schools), group["capacity"]
        before, after = (market.joint_value(key, pairs) for pairs in (held, new))
    else:
        before, after = (market.value(name, frozenset(dict(pairs))) for pairs in (held, new))
    return after is not None and (before is None or after > before)


def _takes(values, about, going=None):
    seat = values["student"], values["school"]
    return _prefers(values, about) and _would_rather(about, values["chooser"], [seat], going)


def _upsets(about, students, school):
    market = Allocation(about.data)
    held = market.holders(about.matching, school)
    are_waiting = all(_wishes(about, student, school) for student in students)
    return are_waiting and held not in market.choices(school, held.union(students))


def _upset(values, about):
    return _prefers(values, about) and _upsets(about, [values["student"]], values["school"])


def _vacancy(values, about):
    market, school = Allocation(about.data), values["school"]
    more = market.holders(about.matching, school) | {values["student"]}
    offered = more | market.waiting(about.matching, school)
    return _prefers(values, about) and more in market.choices(school, offered)


def _gain(about, values):
    own = about.matching[values["student"]]
    return _place(about, values["student"], own) - _place(
        about, values["student"], values["school"]
    )


def _after(values, about):
    return about.matching | {m.values["student"]: m.values["school"] for m in values["moves"]}


def _is_better(values, about):
    """Stable includes every minimum, promise and bar."""
    market, after = Allocation(about.data), _after(values, about)
    return market.is_stable(after) and market.dominates(after, about.matching)


def _ring(values, about):
    moves = [move.values for move in values["moves"]]
    is_closed = sorted(m["student"] for m in moves) == sorted(m["holder"] for m in moves)
    return is_closed and all(_gain(about, move) > 0 for move in moves) and _is_better(values, about)


def _breaks(values, about):
    """How often a student does not go to the school, or the group, that the next one leaves."""
    groups = {s: name for name, g in about.data.get("shared", {}).items() for s in g["schools"]}
    moves = [(m.values["student"], m.values["school"]) for m in values["moves"]]
    left = [about.matching[student] for student, _ in moves[1:] + moves[:1]]
    return [groups.get(a, a) != groups.get(b, b) for (_, a), b in zip(moves, left, strict=True)]


CHECKS = {
    "witness.unlisted": _unlisted,
    "witness.never": _never,
    "witness.only": _only,
    "witness.fixed": _fixed,
    "witness.fixed-unplaced": _fixed,
    "witness.guarantee": _guarantee,
    "witness.guarantee-unplaced": _guarantee,
    "witness.minimum": _minimum,
    "witness.group": _group,
    "witness.admit": _takes,
    "witness.admit-unplaced": _takes,
    "witness.replace": lambda values, about: _takes(values, about, values["holder"]),
    "witness.replace-unplaced": lambda values, about: _takes(values, about, values["holder"]),
    "witness.transfer": lambda values, about: _takes(values, about, values["student"]),
    "witness.drop": lambda values, about: _would_rather(
        about, values["chooser"], going=values["holder"]
    ),
    "witness.upset": _upset,
    "witness.upset-unplaced": _upset,
    "witness.coalition": lambda values, about: _upsets(about, values["students"], values["school"]),
    "witness.vacancy": _vacancy,
    "witness.vacancy-unplaced": _vacancy,
    "witness.takes-seat": lambda values, about: (
        about.matching[values["holder"]] == values["school"]
    ),
    "witness.moves": lambda values, about: _gain(about, values) > 0,
    "witness.makes-room": lambda values, about: (
        _gain(about, values) == 0 and not _is_assigned(values, about)
    ),
    "witness.ring": _ring,
    "witness.chain": lambda values, about: (
        _is_better(values, about) and not any(_breaks(values, about)[:-1])
    ),
    "witness.cycle": lambda values, about: (
        _is_better(values, about) and not any(_breaks(values, about))
    ),
    "witness.dominated": _is_better,
}
NO_CLAIM = set()
