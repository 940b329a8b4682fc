"""Chains and cycles where students have ties."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from picc_core.market.model import Market, Matching
from picc_core.market.reduction import responsive_rules
from picc_core.mechanisms.exchanging.bitsets import is_dense
from picc_core.mechanisms.exchanging.general import GeneralExchanger
from picc_core.mechanisms.exchanging.responsive import ResponsiveExchanger
from picc_core.mechanisms.steps import Improvement


def exchanges(market: Market, matching: Matching, order: Sequence[str]) -> Iterator[Improvement]:
    """Apply exchanges to a stable matching until a whole sweep finds none.

    Chains that place someone go first, since any other chain would use up a free seat.
    """
    rules, applications = responsive_rules(market), sum(map(len, market.students.values()))
    exchanger: ResponsiveExchanger | GeneralExchanger
    if rules is not None and is_dense(len(rules), applications):
        exchanger = ResponsiveExchanger(market, rules, matching, order)
    else:
        exchanger = GeneralExchanger(market, matching, order)
    for placing in (True, False):
        is_done = False
        while not is_done:
            is_done = True
            for step in exchanger.sweep(placing):
                is_done = False
                yield step
