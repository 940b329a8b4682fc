"""Checks the weights by which a caller breaks each school's ties."""

from __future__ import annotations

from collections.abc import Mapping

from picc_core.basics.checking import Reader
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import say
from picc_core.market.model import Market, declared
from picc_core.market.reduction import chooser_at, reduced
from picc_core.rules.arguments import Number, exact_weights
from picc_core.theory.tiebreak import Weights


def checked_weights(
    market: Market, given: Mapping[str, Mapping[str, Number]]
) -> dict[str, Weights]:
    reader = Reader()
    entries = reader.mapping(given, ("weights",))
    reader.finish()
    found: dict[str, Weights] = {}
    for name, raw in entries.items():
        school = declared("school", market.schools, name)
        own = {declared("student", market.students, i): w for i, w in exact_weights(raw).items()}
        if chooser_at(market)[school].is_group:
            raise MarketError(
                say(
                    "weights.shared",
                    "The weights of {school:quoted} have no meaning, since it shares a capacity.",
                    school=school,
                )
            )
        if missing := set(reduced(market).applicants[school]) - own.keys():
            raise MarketError(
                say(
                    "weights.missing",
                    "The weights of {school:quoted} omit {student:quoted}, who lists it.",
                    school=school,
                    student=min(missing),
                )
            )
        if len({0, *own.values()}) <= len(own):
            raise MarketError(
                say(
                    "weights.equal",
                    "The weights of {school:quoted} must all differ, and none may be 0.",
                    school=school,
                )
            )
        found[school] = own
    return found
