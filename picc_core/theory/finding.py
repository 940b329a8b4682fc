"""Searches for a smallest rule that has some properties and lacks others."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from string import ascii_lowercase
from typing import Any

from picc_core.basics.arithmetic import whole
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import did_you_mean, say
from picc_core.basics.names import fold
from picc_core.basics.prose import counted
from picc_core.rules.arguments import members
from picc_core.rules.base import Rule
from picc_core.theory import candidates
from picc_core.theory.building import Builder, EffortError
from picc_core.theory.properties import PROPERTIES, UTILITY_TESTS, holds
from picc_core.theory.tabulation import Tabulation, named, sets_by_mask

MOST_SEARCHED = 6

_IMPLICATIONS = {
    "m_natural_concave": "ordinally_concave size_restricted_concave",
    "ordinally_concave size_restricted_concave": "lad",
    "ordinally_concave": "concavifiable",
    "size_restricted_concave": "rationalizable",
    "concavifiable": "pi",
    "pi": "substitutable g_matroid rationalizable",
    "rationalizable": "irc",
    "substitutable": "sc1 sc2",
    "sc1 sc2": "substitutable",
    "bridging": "acceptant",
    "acceptant": "lad",
    "pi acceptant": "bridging",
}
"""What the paper proves or cites, and what the definitions say."""


@dataclass(frozen=True)
class RuleSearch:
    """What a search found, and how much of that is proved. ``str`` says it in words."""

    rule: Rule | None
    students: tuple[str, ...]
    """Those on whom the rule has the properties or, if there is none, all who were allowed."""
    ruled_out: int
    """It is proved that no rule on so many students, or fewer, fits."""
    impossible: bool = False
    """Whether the paper's theorems rule out every size."""

    @property
    def proved(self) -> bool:
        """Whether the rule is certainly a smallest one, or there certainly is none."""
        if self.rule is None:
            return self.ruled_out >= len(self.students)
        return self.ruled_out >= len(self.students) - 1

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-search/1",
            "rule": self.rule and self.rule.to_dict(),
            "students": list(self.students),
            "proved": self.proved,
            "ruled_out": self.ruled_out,
            "impossible": self.impossible,
        }

    def __str__(self) -> str:
        size = counted(len(self.students), "student")
        none = f"No rule on up to {counted(self.ruled_out, 'student')} fits"
        if self.impossible:
            return "No rule of any size fits. This is a proof, from the paper's theorems."
        if self.rule is not None and self.proved:
            return f"This rule on {size} fits, and no rule on fewer does."
        if self.rule is not None:
            return f"This rule on {size} fits. {none}; sizes in between were only sampled."
        if self.proved:
            return f"{none}. This is a proof for that size: the search was exhaustive."
        return (
            f"None was found on up to {size}, but this is only a failed search. {none}, which is"
            " proved; larger ones were only sampled."
        )


def find_rule(
    has: Iterable[str] = (), lacks: Iterable[str] = (), students: Iterable[str] | int = 4
) -> Rule | None:
    """A smallest rule with some ``Properties`` and without others, or ``None`` if none is found.

    This is ``search_rules(...).rule``. That function also tells a proof from a failed search.

    Parameters
    ----------
    has, lacks : iterable of str
        Attributes of ``Properties``, which are to be ``True`` and ``False``.
    students : iterable of str, or int
        Six names at most, or how many of a, b, c… to use. The rule is about as few as possible
        of them, taken in sorted order.

    Notes
    -----
    The cost is that of ``search_rules``.

    Examples
    --------
    >>> find_rule(has=["pi"], lacks=["lad"], students="wxyz").relevant("wxyz")
    ['w', 'x', 'y']
    """
    return search_rules(has, lacks, students).rule


def search_rules(
    has: Iterable[str] = (), lacks: Iterable[str] = (), students: Iterable[str] | int = 4
) -> RuleSearch:
    """The search behind ``find_rule``, with what it proves.

    Parameters
    ----------
    has, lacks, students
        As for ``find_rule``.

    Notes
    -----
    Each size gets a fixed effort, of up to some twenty seconds: first to list every rule and, if
    they are too many, to sample some. The answer is the same on every run.

    Examples
    --------
    >>> print(search_rules(has=["pi"], lacks=["lad"], students=2))
    No rule on up to 2 students fits. This is a proof for that size: the search was exhaustive.
    """
    names, question = _names(students), _Question(_properties(has), _properties(lacks))
    if question.required & set(question.lacks):
        return RuleSearch(None, tuple(names), len(names), impossible=True)
    ruled_out = 0
    for size in range(1, len(names) + 1):
        rule, is_exhaustive = question.answer(names[:size], may_list=ruled_out == size - 1)
        if rule is not None:
            return RuleSearch(rule, tuple(names[:size]), ruled_out)
        if is_exhaustive:
            ruled_out += 1
    return RuleSearch(None, tuple(names), ruled_out)


def _names(students: Iterable[str] | int) -> list[str]:
    if not isinstance(students, Iterable):
        count = whole(students) or 0
        if not 1 <= count <= MOST_SEARCHED:
            cause = say(
                "search.size",
                "A search handles 1 to {most} students, not {found}.",
                most=MOST_SEARCHED,
                found=shown(students),
            )
            raise MarketError(cause)
        students = ascii_lowercase[:count]
    names = named(students)
    if len(names) > MOST_SEARCHED:
        raise MarketError(
            say(
                "search.too-many",
                "A search handles {most} students at most, not {found}.",
                most=MOST_SEARCHED,
                found=len(names),
            )
        )
    return names or _names(0)


def _properties(given: Iterable[str]) -> list[str]:
    words = (
        [given]
        if isinstance(given, str)
        else members(given, say("argument.properties", "The properties"))
    )
    names = {"_".join(fold(str(word)).replace("-", " ").split()) for word in words}
    for name in sorted(names.difference(PROPERTIES)):
        cause = say("search.no-property", "There is no property {name:quoted}.", name=name)
        known = say("search.properties", "They are {names:and all}.", names=list(PROPERTIES))
        raise MarketError(cause.then(did_you_mean(name, PROPERTIES) or known))
    return [name for name in PROPERTIES if name in names]


def implied(properties: Iterable[str]) -> set[str]:
    """These properties, and all that follow from them."""
    known = set(properties)
    for _ in _IMPLICATIONS:
        for premises, conclusions in _IMPLICATIONS.items():
            if known.issuperset(premises.split()):
                known.update(conclusions.split())
    return known


class _Question:
    def __init__(self, has: list[str], lacks: list[str]) -> None:
        self.has, self.lacks = has, lacks
        self.needs_utility = not UTILITY_TESTS.keys().isdisjoint(has + lacks)
        # A rule can only be said to lack what is defined for it.
        defined = ["acceptant"] if "bridging" in lacks else []
        if self.needs_utility:
            defined.append("rationalizable")
        self.required = implied(has + defined)

    def answer(self, students: list[str], may_list: bool) -> tuple[Rule | None, bool]:
        """A rule on just these students, or else whether every rule was tried."""
        size, sets = len(students), sets_by_mask(students)
        if rule := self._first(candidates.known(students), students):
            return rule, False
        if self.needs_utility:
            return self._first(candidates.utilities(sets), students), size <= 2
        seats = range(size + 1) if "acceptant" in self.required else [None]
        builders = [Builder(size, self.required, each) for each in seats]
        if may_list:
            try:
                return self._first(candidates.listed(builders, sets), students), True
            except EffortError:
                pass
        return self._first(candidates.sampled(builders, sets), students), False

    def _first(self, rules: Iterable[Rule], students: list[str]) -> Rule | None:
        return next((rule for rule in rules if self._fits(Tabulation(rule, students))), None)

    def _fits(self, table: Tabulation) -> bool:
        lacking = all(holds(table, name) is False for name in self.lacks)
        return lacking and all(holds(table, name) for name in self.has)
