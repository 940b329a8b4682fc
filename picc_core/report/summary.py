"""A result in a few sentences: who is placed, what was won, and what was verified."""

from __future__ import annotations

from collections import Counter
from typing import NamedTuple

from picc_core.audit.verification import Verification
from picc_core.basics.messages import Message, say, say_counted
from picc_core.basics.version import VERSION
from picc_core.market.model import Market, Matching, better_off, rank_counts
from picc_core.market.teams import team_of
from picc_core.mechanisms.result import EFFICIENT, Result, Revision
from picc_core.mechanisms.teams.default_goal import ORIGIN as TEAMS
from picc_core.report import labels
from picc_core.report.document import Verdict, Verdicts
from picc_core.wording import summaries as wording


class _Term(NamedTuple):
    """A verdict's name, and its meaning if it holds, if it fails, and if stability fails too."""

    name: Message
    holds: Message
    fails: Message
    fails_twice: Message


_UNSTABLE = say(
    "term.stable-fails",
    "It would require that no student wants a school that would rather take them.",
)
_TERMS = {
    "stable": _Term(
        labels.STABLE,
        say("term.stable-holds", "No student wants a school that would rather take them."),
        _UNSTABLE,
        _UNSTABLE,
    ),
    "maximal": _Term(
        say("term.maximal", "Maximal"),
        say("term.maximal-holds", "No empty seat could go to a student who would rather have it."),
        say(
            "term.maximal-fails",
            "It would require that no empty seat could go to a student who would rather have it.",
        ),
        say(
            "term.maximal-unstable",
            "It would require that it is stable, and no empty seat could go to a student who would"
            " rather have it.",
        ),
    ),
    "exchange_free": _Term(
        say("term.exchange-free", "Exchange-free"),
        say("term.exchange-free-holds", "No one chain or cycle of moves improves it."),
        say(
            "term.exchange-free-fails",
            "It would require that no one chain or cycle of moves improves it.",
        ),
        say(
            "term.exchange-free-unstable",
            "It would require that it is stable, and no one chain or cycle of moves improves it.",
        ),
    ),
    "constrained_efficient": _Term(
        say("term.efficient", "Constrained efficient"),
        say("term.efficient-holds", "No stable matching is better for some and worse for none."),
        say(
            "term.efficient-fails",
            "It would require that no stable matching is better for some and worse for none.",
        ),
        say(
            "term.efficient-unstable",
            "It would require that it is stable, and no stable matching is better for some and"
            " worse for none.",
        ),
    ),
}


def headline(result: Result) -> Message:
    if not result.has_matching:
        return wording.no_stable_matching()
    market, matching = result.stated_market, result.matching
    placed, firsts, unplaced = tally(market, matching)
    unlisted = placed - sum(rank_counts(market, matching))
    return wording.placed(placed, len(matching), firsts).then(
        wording.unlisted(unlisted) if unlisted else None,
        wording.unplaced(unplaced) if placed and unplaced else None,
        wording.offered(len(result.offers)) if result.offers else None,
        _gain(result),
    )


def tally(market: Market, matching: Matching) -> tuple[int, int, int]:
    """How many are placed, how many of them at a first choice, and how many are unplaced."""
    unplaced = list(matching.values()).count(None)
    return len(matching) - unplaced, sum(rank_counts(market, matching)[:1]), unplaced


def _gain(result: Result) -> Message | None:
    if result.revision:
        return _since_publication(result, result.revision)
    if result.placing:
        return wording.against_default(result.placing.placed - result.placing.by_default)
    if result.origin == "deferred acceptance":
        return wording.gain_over_lottery(len(result.improved))
    if result.origin == TEAMS or result.saved_as:
        return None
    # A team gains by its one list, and a member may lose by their own.
    is_mixed = result.market.teams and better_off(result.market, result.matching, result.initial)
    return None if is_mixed else wording.gain_over_start(len(result.improved))


def _since_publication(result: Result, revision: Revision) -> Message:
    better = set(result.improved).difference(revision.late)
    worse = better_off(result.stated_market, result.matching, result.initial)
    counts = {
        wording.withdrawn: len(revision.withdrawn),
        wording.late: len(revision.late),
        wording.displaced: len(revision.displaced),
        wording.better: len(better),
        wording.fixed_lower: len(worse),
    }
    news = [tell(count) for tell, count in counts.items() if count]
    if not news and not revision.changes:
        return wording.nobody_moved()
    ending = wording.nobody_worse(but_those=bool(worse or revision.displaced))
    return wording.since_publication([*news, ending])


def goal_findings(result: Result) -> list[Message]:
    """What placing the most has cost, and how far from the best it can be."""
    placing = result.placing
    if placing is None:
        return []
    findings = [wording.cost_of_placing(placing.worse_off)]
    if placing.worse_off and not result.revision:
        is_given = (result.given or result.market).matching is not None
        below = wording.below_start if is_given else wording.below_lottery
        if is_given or not team_of(result.market):  # teams have no deferred acceptance
            findings.append(below(placing.below_start))
    return [*findings, wording.distance_to_best(placing.placed, placing.bound, placing.exact)]


def caveat(result: Result) -> Message:
    if result.goal == EFFICIENT:
        return wording.not_strategy_proof()
    return wording.rewards_short_lists()


def verdicts(verification: Verification) -> Verdicts:
    """Being free of exchanges is worth a line only where efficiency is left open."""
    is_open = verification.stable and verification.constrained_efficient is None
    items = []
    for key, term in _TERMS.items():
        holds = getattr(verification, key)
        lacking = term.fails if verification.stable else term.fails_twice
        if key != "exchange_free" or is_open:
            items.append(Verdict(term.name, holds, term.holds if holds else lacking))
    return Verdicts(items)


def finding(verification: Verification) -> Message:
    return wording.finding(
        verification.stable, verification.constrained_efficient, verification.exchange_free
    )


def provenance(result: Result) -> Message:
    version, seed = result.saved_as[0] if result.saved_as else VERSION, result.seed
    if result.market.lottery is not None:
        computed = say(
            "provenance.own-lottery",
            "Computed by picc {version} with the market's own lottery.",
            version=version,
        )
    elif result.lottery == "single":
        computed = say(
            "provenance.one-lottery",
            "Computed by picc {version} with one lottery for all schools, seed {seed:digits}.",
            version=version,
            seed=seed,
        )
    else:
        computed = say(
            "provenance.lotteries",
            "Computed by picc {version} with a lottery for each school, seed {seed:digits}.",
            version=version,
            seed=seed,
        )
    return computed if labels.is_for_coordinator() else computed.then(_steps(result))


def _steps(result: Result) -> Message | None:
    kinds = Counter(step.kind for step in result.improvements)
    counts = [
        say_counted("provenance.chains", "{count} chain", "{count} chains", kinds["chain"]),
        say_counted("provenance.cycles", "{count} cycle", "{count} cycles", kinds["cycle"]),
    ]
    steps = [each for each in counts if each.values["count"]]
    return say("provenance.steps", "It applied {steps:and}.", steps=steps) if steps else None
