"""What the sentences of ``wording/remedies.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Change``.
"""

from typing import NamedTuple


class Change(NamedTuple):
    """A market as a dictionary, and a matching and offers from before and after one change."""

    data: dict
    before: dict
    after: dict
    offers_before: dict
    offers_after: dict
    changed: dict
    """The market after the change."""


def _standing(data, student, school):
    """Less is better. A promised school that is not listed is still better than none."""
    entry = data["students"][student]
    prefs = entry["prefs"] if isinstance(entry, dict) else entry
    ties = [each if isinstance(each, list) else [each] for each in prefs]
    return next((k for k, tie in enumerate(ties) if school in tie), len(ties) + (school is None))


def _gainers(data, old, new):
    return [i for i in old if _standing(data, i, new[i]) < _standing(data, i, old[i])]


def _losers(change):
    return _gainers(change.data, change.after, change.before)


def _gain(change):
    return sum(map(bool, change.after.values())) - sum(map(bool, change.before.values()))


def _closed(data, matching):
    able = {s for s, e in data["schools"].items() if e.get("minimum") and not e.get("keep_open")}
    return able - set(matching.values())


def _empty_seats(values, change):
    schools = change.data["schools"].keys() - _closed(change.data, change.before)
    seats = sum(change.data["schools"][school]["capacity"] for school in schools)
    taken = sum(map(bool, change.before.values())) + len(change.offers_before)
    return values["count"] == seats - taken


def _closes(values, change):
    newly = _closed(change.changed, change.after) - _closed(change.data, change.before)
    return set(values["schools"]) == newly


def _below_minimum(values, change):
    size = list(change.after.values()).count(values["school"])
    minimum = change.changed["schools"][values["school"]]["minimum"]
    return values["count"] == size < minimum == values["minimum"]


def _kept_open(values, change):
    """The change is from letting them close to keeping them open."""
    kept = [change.changed["schools"][school].get("keep_open") for school in values["schools"]]
    return all(kept) and not any(
        change.data["schools"][s].get("keep_open") for s in values["schools"]
    )


CHECKS = {
    "remedy.empty-seats": _empty_seats,
    "effect.of-keeping-open": _kept_open,
    "effect.more-placed": lambda values, change: _gain(change) == values["count"] > 0,
    "effect.fewer-placed": lambda values, change: -_gain(change) == values["count"] > 0,
    "effect.as-many-placed": lambda values, change: _gain(change) == 0,
    "effect.offers": lambda values, change: (
        len(change.offers_after) == values["count"] and change.before == change.after
    ),
    "effect.better": lambda values, change: (
        len(_gainers(change.data, change.before, change.after)) == values["count"]
    ),
    "effect.worse": lambda values, change: len(_losers(change)) == values["count"],
    "effect.nobody-worse": lambda values, change: not _losers(change),
    "effect.closes": _closes,
    "effect.below-minimum": _below_minimum,
}
NO_CLAIM = {
    # Proposals.
    "remedy.goal",
    "remedy.goal-keeping-seats",
    "remedy.fill",
    "remedy.minimum",
    "remedy.limit",
    "remedy.seats",
    "remedy.seats-at",
    "remedy.seats-each-time",
    "remedy.keep-open",
    "remedy.may-close",
    "remedy.none",
    # These pass on a refusal or a verdict, which is checked where it is made.
    "remedy.impossible",
    "effect.needed-open",
    "effect.no-matching",
    "effect.not-stable",
}
