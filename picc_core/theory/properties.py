"""The laboratory: every property of one rule, decided exactly."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say, verbatim
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, declared, may_join
from picc_core.market.scope import require_in_scope
from picc_core.rules.base import Rule
from picc_core.rules.custom import by_name
from picc_core.theory import axioms, concavify, concavity, gmatroid, rationalization, weights
from picc_core.theory.bridging import bridging_with_market
from picc_core.theory.tabulation import MOST_CHECKED, Tabulation

_Test = Callable[[Tabulation], Witness | None]

_TESTS: dict[str, _Test] = {
    "pi": weights.path_independence,
    "lad": weights.aggregate_demand,
    "sc1": axioms.keeps_chosen,
    "sc2": axioms.keeps_rejected,
    "irc": axioms.irrelevance_of_rejected,
    "g_matroid": gmatroid.g_matroid,
    "acceptant": axioms.acceptance,
    "rationalizable": rationalization.rationalizability,
}
UTILITY_TESTS: dict[str, _Test] = {
    "m_natural_concave": concavity.m_natural_concavity,
    "ordinally_concave": concavity.ordinal_concavity,
    "size_restricted_concave": concavity.size_restricted_concavity,
}
PROPERTIES = (*_TESTS, "substitutable", "bridging", *UTILITY_TESTS, "concavifiable")


@dataclass(frozen=True)
class Properties(Displayable):
    """Verdicts on a rule. ``None`` means not decided, or not applicable; ``notes`` says which."""

    students: tuple[str, ...]
    """The students over whose subsets the properties range."""
    pi: bool
    lad: bool
    substitutable: bool
    sc1: bool
    sc2: bool
    irc: bool
    g_matroid: bool
    rationalizable: bool
    acceptant: bool | None
    bridging: bool | None
    m_natural_concave: bool | None
    ordinally_concave: bool | None
    size_restricted_concave: bool | None
    witnesses: Mapping[str, Witness]
    notes: tuple[Message, ...]
    concavifiable: bool | None = None
    """Whether some ordinally concave utility, the rule's own or another, gives these choices."""

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "picc-check/1",
            **{name: getattr(self, name) for name in PROPERTIES},
            "witnesses": {name: each.to_dict() for name, each in self.witnesses.items()},
            "students": list(self.students),
            "notes": list(self.notes),
        }


def check(market: Market, school: str) -> Properties:
    """The properties of one school's rule, over all the market's students where that is possible.

    Failing that, over the students whom the rule names, or else over the school's applicants.
    Students whom the school's ``only`` keeps out are never among them.

    Parameters
    ----------
    market : Market
    school : str
        The name of one of its schools.

    Notes
    -----
    The cost and the limit are those of ``check_rule``.

    Examples
    --------
    >>> from picc_core import loads
    >>> check(loads("{a, b} > {}"), "C").substitutable
    False
    """
    school = declared("school", market.schools, school)
    rule = market.schools[school]
    require_in_scope(market, say("method.check", "The check of a school's rule"))
    only = market.only.get(school)
    everyone = [i for i in market.students if only is None or only & market.types[i]]
    scopes = [everyone, rule.relevant(everyone)]
    if rule.conflict(everyone) or not (_is_constructed(rule) or len(scopes[1]) <= MOST_CHECKED):
        scopes = [
            rule.relevant([i for i in market.applicants[school] if may_join(market, i, school)])
        ]
    students = next((each for each in scopes if len(each) <= MOST_CHECKED), scopes[0])
    notes: list[Message] = []
    if len(students) < len(market.students):
        notes.append(
            say(
                "check.on-some",
                "Checked on {checked} of the market's {total} students.",
                checked=len(students),
                total=len(market.students),
            )
        )
    try:
        return _decide(rule, students, notes)
    except MarketError as error:
        subject = say("check.school", "School {school:quoted}", school=school)
        raise MarketError(verbatim(error.problems[0].message).about(subject)) from None


def check_rule(rule: Rule, students: Iterable[str]) -> Properties:
    """The properties of a rule on these students. What a caller vouched for is checked too.

    Parameters
    ----------
    rule : Rule
    students : iterable of str
        Nine at most, unless the rule is PI and LAD by construction.

    Notes
    -----
    The work grows like 5ⁿ for n students.

    Examples
    --------
    >>> from picc_core import rule_from_union
    >>> verdict = check_rule(rule_from_union(lambda offered: offered, lambda _: []), "ab")
    >>> verdict.substitutable, verdict.irc, verdict.pi
    (True, True, False)
    """
    rule, ids = by_name(rule, students)
    return _decide(rule, sorted(ids), [])


def holds(table: Tabulation, name: str) -> bool | None:
    """One verdict of ``check_rule``, without the work for the others."""
    if name == "substitutable":
        return holds(table, "sc1") and holds(table, "sc2")
    if name == "concavifiable":
        return holds(table, "pi") and concavify.concave_values(table) is not None
    if name == "bridging":
        return axioms.bridging(table) is None if holds(table, "acceptant") else None
    if name in UTILITY_TESTS:
        return None if table.utility is None else UTILITY_TESTS[name](table) is None
    return _TESTS[name](table) is None


def _is_constructed(rule: Rule) -> bool:
    return rule.pi == rule.lad == "construction"


def _decide(rule: Rule, students: list[str], notes: list[Message]) -> Properties:
    verdicts: dict[str, Any] = dict.fromkeys(PROPERTIES)
    witnesses: dict[str, Witness] = {}
    if len(students) > MOST_CHECKED and _is_constructed(rule) and not rule.conflict(students):
        acceptant = rule.fills_seats(students) or None
        verdicts = {
            **dict.fromkeys(PROPERTIES, True),
            "acceptant": acceptant,
            "bridging": acceptant,
        }
        notes.append(
            say(
                "check.by-theorem",
                "The rule maximizes an M♮-concave utility, so the verdicts hold by theorem.",
            )
        )
        if not acceptant:
            notes.append(
                say(
                    "check.acceptance-undecided",
                    "Acceptance and bridging are not decided above {most} students.",
                    most=MOST_CHECKED,
                )
            )
    else:
        table = Tabulation(rule, students)
        tests = _TESTS if table.utility is None else _TESTS | UTILITY_TESTS
        found = {name: test(table) for name, test in tests.items()}
        found["substitutable"] = found["sc1"] or found["sc2"]
        found["concavifiable"] = None
        if table.utility is None or found["ordinally_concave"]:
            found["concavifiable"] = found["pi"] or concavify.obstacle(table)
        if found["acceptant"] is None:
            found["bridging"] = bridging_with_market(table)
        else:
            notes.append(
                say("check.bridging-undefined", "Bridging is defined for acceptant rules only.")
            )
        if table.utility is None:
            notes.append(
                say(
                    "check.no-utility",
                    "Concavity is a property of a utility, and this rule is not given by one.",
                )
            )
        verdicts |= {name: witness is None for name, witness in found.items()}
        witnesses = {name: witness for name, witness in found.items() if witness}
    return Properties(tuple(sorted(students)), **verdicts, witnesses=witnesses, notes=tuple(notes))
