"""What the sentences of ``wording/proofs.py`` mean. Nothing here imports picc_core.

A check takes a message's values and a ``Judged``.
"""

from typing import NamedTuple

from tests.support.brute import Brute


class Judged(NamedTuple):
    brute: Brute
    matching: dict


def _efficient(values, judged):
    brute, matching = judged
    better = (other for other in brute.matchings() if brute.dominates(other, matching))
    return not any(map(brute.is_stable, better))


def _responsive(values, judged):
    rules = {spec.get("rule", "responsive") for spec in judged.brute.schools.values()}
    return rules == {"responsive"} and _efficient(values, judged)


def _nobody_indifferent(values, judged):
    brute, matching = judged
    ties = (tie for i, school in matching.items() for tie in brute.ties[i] if school in tie)
    return all(len(tie) == 1 for tie in ties) and _efficient(values, judged)


CHECKS = {
    "proof.responsive": _responsive,
    "proof.nobody-indifferent": _nobody_indifferent,
    "proof.bridging": _efficient,
    "proof.no-looser-exchange": _efficient,
    "proof.all-tried": _efficient,
    "proof.moves-ruled-out": _efficient,
}
NO_CLAIM = {"proof.none", "proof.too-many-exchanges"}
