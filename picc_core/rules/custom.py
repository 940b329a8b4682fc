"""Rules written in Python. Put one in place of a school's entry in ``Market.from_dict``."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from decimal import Decimal
from fractions import Fraction
from functools import partial
from math import inf
from numbers import Real
from typing import Any

from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.basics.names import as_name
from picc_core.basics.prose import braced
from picc_core.rules.arguments import Number, by_names, exact_number, function, members
from picc_core.rules.base import Guarantee, Rule, Students, ValuedRule, in_order

_A_CHOICE = say("argument.choice", "A choice")


def rule_from_utility(
    utility: Callable[[Students], Number | None], *, pi: bool = False, lad: bool = False
) -> Rule:
    """The rule that maximizes a utility.

    Parameters
    ----------
    utility : callable
        Gives the value of a frozenset of students: 0 when empty, and ``None`` or ``-inf`` when
        infeasible. Integers and fractions are exact. A float is rounded to twelve digits, or to a
        whole number if that has more.
    pi, lad : bool
        Vouch for these properties, which are then not checked.

    Notes
    -----
    Judging a choice among n students takes O(n²) calls if both are vouched for, and 2ⁿ otherwise.

    Examples
    --------
    >>> rule = rule_from_utility(lambda chosen: len(chosen) if len(chosen) < 2 else None)
    >>> [sorted(chosen) for chosen in rule.choices({"a", "b"})]
    [['a'], ['b']]
    """
    return UtilityFunction(pi, lad, function(utility, say("argument.utility", "The utility")))


def rule_from_oracle(
    accepts: Callable[[Students, Students], bool], *, pi: bool = False, lad: bool = False
) -> Rule:
    """The rule given by a test of whether a set is among the best.

    Parameters
    ----------
    accepts : callable
        Takes two frozensets of students: the chosen, and all those on offer.
    pi, lad : bool
        Vouch for these properties, which are then not checked.

    Notes
    -----
    Judging a choice takes one call, and listing the choices among n students 2ⁿ.

    Examples
    --------
    >>> first = rule_from_oracle(lambda chosen, offered: sorted(chosen) == sorted(offered)[:1])
    >>> first.choices({"a", "b"})
    [frozenset({'a'})]
    """
    return _Oracle(pi, lad, function(accepts, say("argument.oracle", "The oracle")))


def rule_from_union(*choice_functions: Callable[[Students], Iterable[str]]) -> Rule:
    """The rule that may pick what any of the functions picks (``lm:PIunion``).

    Parameters
    ----------
    *choice_functions : callable
        Each takes a frozenset of students, and returns some of them.

    Notes
    -----
    Listing the choices, or judging one, takes one call of each function.

    Examples
    --------
    >>> ends = rule_from_union(lambda some: sorted(some)[:1], lambda some: sorted(some)[-1:])
    >>> ends.choices({"a", "b", "c"})
    [frozenset({'a'}), frozenset({'c'})]
    """
    if not choice_functions:
        raise MarketError(say("union.empty", "A union needs at least one choice function."))
    what = say("argument.choice-function", "A choice function")
    return _Union(tuple(function(each, what) for each in choice_functions))


def by_name(rule: Rule, students: Iterable[Any]) -> tuple[Rule, dict[str, Any]]:
    """The rule as it is asked with names, and the caller's id for each name.

    The caller's own functions go on seeing the ids, be they integers or text.
    """
    if not isinstance(rule, Rule):
        raise MarketError(
            say(
                "argument.not-a-rule",
                "The rule must be a Rule, such as market.schools[name], not {found}.",
                found=shown(rule),
            )
        )
    ids = by_names(students)

    def call(given: Callable[..., Any], *sets: Students) -> Any:
        return given(*(frozenset(ids[name] for name in each) for each in sets))

    def choose(given: Callable[[Students], Iterable[str]], offered: Students) -> Iterable[str]:
        return map(as_name, members(call(given, offered), _A_CHOICE))

    if all(isinstance(each, str) for each in ids.values()):
        return rule, ids
    match rule:
        case _Oracle():
            rule = replace(rule, oracle=partial(call, rule.oracle))
        case UtilityFunction():
            rule = replace(rule, utility=partial(call, rule.utility))
        case _Union():
            rule = _Union(tuple(partial(choose, each) for each in rule.functions))
    return rule, ids


@dataclass(frozen=True)
class _Vouched(Rule):
    capacity = None
    vouched_pi: bool
    vouched_lad: bool

    @property
    def pi(self) -> Guarantee | None:
        return "vouched" if self.vouched_pi else None

    @property
    def lad(self) -> Guarantee | None:
        return "vouched" if self.vouched_lad else None


@dataclass(frozen=True)
class _Oracle(_Vouched):
    name = "oracle"
    oracle: Callable[[Students, Students], bool]

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        chosen, offered = frozenset(chosen), frozenset(offered)
        return chosen <= offered and bool(self.oracle(chosen, offered))


@dataclass(frozen=True)
class UtilityFunction(_Vouched, ValuedRule):
    name = "utility function"
    utility: Callable[[Students], Number | None]
    named: Students = frozenset()
    """Students who must be in the market, since the function refers to them."""

    def __post_init__(self) -> None:
        if self.value(()) != 0:
            raise MarketError(
                say(
                    "utility.empty-not-zero",
                    "The utility of the empty set must be 0. Shift all the values.",
                )
            )

    def value(self, students: Iterable[str]) -> int | Fraction | None:
        chosen = frozenset(students)
        value = self.utility(chosen)
        if isinstance(value, int | Fraction):
            return value
        if value is None or (isinstance(value, Real | Decimal) and value == -inf):
            return None
        if isinstance(value, float):
            # 0.1 + 0.2 is meant to tie with 0.3. One rounding for all, or two could change places.
            value = f"{value:.12g}" if abs(value) < 1e11 else round(float(value), 0)
        if (number := exact_number(value)) is None:
            raise MarketError(
                say(
                    "utility.not-a-number",
                    "The utility of {set} is {found}, which is not a number.",
                    set=braced(chosen),
                    found=shown(value),
                )
            )
        return number

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        chosen, offered = frozenset(chosen), frozenset(offered)
        if not (self.vouched_pi and self.vouched_lad):
            return chosen in self.choices(offered)
        value = self.value(chosen) if chosen <= offered else None
        if value is None:
            return False
        # Under PI a set is best if it is best among its own subsets and beside each one outsider;
        # under LAD, too, anything better is then a single step away.
        steps: list[Students] = []
        for student in offered - chosen:
            steps += [chosen | {student}, *(chosen - {j} | {student} for j in chosen)]
        return self._is_kept(chosen) and all(_at_most(self.value(s), value) for s in steps)

    def _is_kept(self, chosen: Students) -> bool:
        """Whether the set is best among its subsets, found by adding its students one by one."""
        names = sorted(chosen)
        for size in range(1, len(names) + 1):
            prefix = frozenset(names[:size])
            value = self.value(prefix)
            if value is None or not all(_at_most(self.value(prefix - {j}), value) for j in prefix):
                return False
        return True


def _at_most(value: int | Fraction | None, bound: int | Fraction) -> bool:
    return value is None or value <= bound


@dataclass(frozen=True)
class _Union(Rule):
    name = "union"
    capacity = None
    functions: tuple[Callable[[Students], Iterable[str]], ...]

    def choices(self, offered: Iterable[str]) -> list[Students]:
        offered = frozenset(offered)
        family = [frozenset(members(choose(offered), _A_CHOICE)) for choose in self.functions]
        for chosen in family:
            if not chosen <= offered:
                raise MarketError(
                    say(
                        "union.not-offered",
                        "A choice function took {chosen} from {offered}.",
                        chosen=braced(chosen),
                        offered=braced(offered),
                    )
                )
        return in_order(family)

    def accepts(self, chosen: Iterable[str], offered: Iterable[str]) -> bool:
        return frozenset(chosen) in self.choices(offered)
