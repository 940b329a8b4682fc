"""Turns a correspondence into a choice function, by a weight, through its oracle alone."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from fractions import Fraction

from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.prose import braced
from picc_core.rules.arguments import Number, exact_weights
from picc_core.rules.base import Rule, Students
from picc_core.rules.custom import by_name

Weights = Mapping[str, int | Fraction]


def tie_break(rule: Rule, offered: Iterable[str], weights: Mapping[str, Number]) -> Students:
    """The heaviest of the rule's best sets.

    Parameters
    ----------
    rule : Rule
    offered : iterable of str
        The students to choose from.
    weights : mapping of str to number
        One for each of them. They are distinct, not zero, and may be negative.

    Notes
    -----
    For n students this asks the oracle O(n²) times if the rule is known to be PI and LAD, and
    O(n⁵) times if it is known to be PI. Otherwise it enumerates subsets.

    Examples
    --------
    >>> from picc_core import uniform_matroid
    >>> tie_break(uniform_matroid({"a": 1, "b": 1}, 1), "ab", {"a": -2, "b": -1})
    frozenset({'b'})
    """
    rule, ids = by_name(rule, offered)
    return frozenset(ids[name] for name in _heaviest(rule, frozenset(ids), exact_weights(weights)))


def _heaviest(rule: Rule, offered: Students, exact: Weights) -> Students:
    if missing := offered - exact.keys():
        raise MarketError(
            say("tiebreak.no-weight", "{student:quoted} has no weight.", student=min(missing))
        )
    if len({0, *(exact[student] for student in offered)}) <= len(offered):
        raise MarketError(
            say(
                "tiebreak.equal-weights",
                "Weights that break every tie are all different, and none is 0.",
            )
        )
    if rule.pi and rule.lad:
        return by_exchange(rule, frozenset(), sorted(offered), exact)
    if rule.pi:
        return by_discarding(rule, offered, exact)
    totals = {chosen: sum(map(exact.__getitem__, chosen)) for chosen in choices(rule, offered)}
    heaviest = max(totals.values())
    first, *others = [chosen for chosen, total in totals.items() if total == heaviest]
    if others:
        raise MarketError(
            say(
                "tiebreak.equal-sets",
                "The weights do not tell {first} from {second}.",
                first=braced(first),
                second=braced(others[0]),
            )
        )
    return first


def choices(rule: Rule, offered: Iterable[str]) -> list[Students]:
    """The rule's best sets, of which there must be one."""
    offered = frozenset(offered)
    family = rule.choices(offered)
    if not family:
        raise MarketError(
            say(
                "tiebreak.no-choice",
                "The rule accepts no set from {offered}, not even the empty one.",
                offered=braced(offered),
            )
        )
    return family


def by_exchange(
    rule: Rule, chosen: Students, arrivals: Iterable[str], weights: Weights
) -> Students:
    """Add students one by one to a set already chosen (``prop:PILADcomp``, as corrected)."""
    for student in arrivals:
        offered = chosen | {student}
        # One student at most is dropped; dropping nobody loses a weight of 0.
        losses = sorted([(0, frozenset[str]()), *((weights[i], frozenset([i])) for i in offered)])
        kept = (offered - dropped for _, dropped in losses)
        best = next((each for each in kept if rule.accepts(each, offered)), None)
        if best is None:
            raise MarketError(
                say(
                    "tiebreak.not-pi-and-lad",
                    "The rule is not PI and LAD, as its choice from {offered} shows.",
                    offered=braced(offered),
                )
            )
        chosen = best
    return chosen


def by_discarding(rule: Rule, offered: Students, weights: Weights) -> Students:
    """Discard rejected students until the rest is chosen whole (``alg:PIchf``)."""

    def is_choice(chosen: Students, among: Students) -> bool:
        # In a g-matroid the heaviest set is the one that no single step improves (coro:reduceCtoF).
        heavier = [chosen | {i} for i in among - chosen if weights[i] > 0]
        heavier += [chosen - {j} for j in chosen if weights[j] < 0]
        heavier += [
            chosen - {j} | {i} for i in among - chosen for j in chosen if weights[i] > weights[j]
        ]
        return rule.accepts(chosen, among) and not any(rule.accepts(s, among) for s in heavier)

    while not is_choice(offered, offered):
        offered -= {_rejected(sorted(offered), is_choice)}
    return offered


def _rejected(suspects: list[str], is_choice: Callable[[Students, Students], bool]) -> str:
    """The paper's Discard, without recursion: ``kept`` is its second argument."""
    kept: Students = frozenset()
    while suspects:
        for index, student in enumerate(suspects):
            before = kept.union(suspects[:index])
            after = before | {student}
            if not is_choice(after, after):
                break
        if is_choice(before, after):
            return student
        suspects, kept = suspects[:index], kept | {student}
    raise MarketError(
        say(
            "tiebreak.not-pi",
            "The rule is not PI, as its choice from {offered} shows.",
            offered=braced(kept),
        )
    )
