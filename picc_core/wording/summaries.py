"""A result in a few sentences: who is placed, what was won, and what was verified."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def no_stable_matching() -> Message:
    return say("summary.none-stable", "No stable matching exists in this market.")


def placed(count: int, total: int, firsts: int) -> Message:
    if not count:
        return say_counted(
            "summary.nobody-placed",
            "Nobody is placed, of {count} student.",
            "Nobody is placed, of {count} students.",
            total,
        )
    if count == total:
        return say_counted(
            "summary.all-placed",
            "The one student is placed, {firsts} at a first choice.",
            "All {count} students are placed, {firsts} at a first choice.",
            count,
            firsts=firsts,
        )
    return say_counted(
        "summary.placed",
        "{count} of {total} students is placed, {firsts} at a first choice.",
        "{count} of {total} students are placed, {firsts} at a first choice.",
        count,
        total=total,
        firsts=firsts,
    )


def unlisted(count: int) -> Message:
    return say_counted(
        "summary.unlisted",
        "{count} has a seat that is not on their list.",
        "{count} have seats that are not on their lists.",
        count,
    )


def unplaced(count: int) -> Message:
    return say_counted("summary.unplaced", "{count} is unplaced.", "{count} are unplaced.", count)


def offered(count: int) -> Message:
    return say_counted(
        "summary.offered",
        "Of the unplaced, {count} is offered a seat that they did not list.",
        "Of the unplaced, {count} are offered a seat that they did not list.",
        count,
    )


def gain_over_lottery(count: int) -> Message:
    if not count:
        return say(
            "summary.as-lottery",
            "Nobody does better or worse than under deferred acceptance, the usual lottery.",
        )
    return say_counted(
        "summary.better-than-lottery",
        "{count} does better than under deferred acceptance, the usual lottery, and nobody does"
        " worse.",
        "{count} do better than under deferred acceptance, the usual lottery, and nobody does"
        " worse.",
        count,
    )


def gain_over_start(count: int) -> Message:
    if not count:
        return say("summary.as-start", "Nobody does better or worse than in the starting matching.")
    return say_counted(
        "summary.better-than-start",
        "{count} does better than in the starting matching, and nobody does worse.",
        "{count} do better than in the starting matching, and nobody does worse.",
        count,
    )


def against_default(gain: int) -> Message:
    if not gain:
        return say("placing.as-many", "That is as many placed as under the default goal.")
    return say("placing.more", "That is {gain} more placed than under the default goal.", gain=gain)


def most_placed(count: int) -> Message:
    return say_counted(
        "placing.placed", "This places {count} student.", "This places {count} students.", count
    )


def cost_of_placing(count: int) -> Message:
    if not count:
        return say("placing.no-cost", "Nobody does worse than under the default goal.")
    return say_counted(
        "placing.cost",
        "The cost: {count} student does worse than under the default goal.",
        "The cost: {count} students do worse than under the default goal.",
        count,
    )


def below_lottery(count: int) -> Message:
    return say_counted(
        "placing.below-lottery",
        "{count} does worse than under deferred acceptance.",
        "{count} do worse than under deferred acceptance.",
        count,
    )


def below_start(count: int) -> Message:
    return say_counted(
        "placing.below-start",
        "{count} does worse than in the starting matching.",
        "{count} do worse than in the starting matching.",
        count,
    )


def distance_to_best(count: int, bound: int, is_exact: bool) -> Message:
    if count < bound:
        return say(
            "placing.bound",
            "No stable matching places more than {bound}, so this is at most {short} short of the"
            " best.",
            bound=bound,
            short=bound - count,
        )
    if is_exact:
        return say(
            "placing.exact",
            "No stable matching places more, nor as many with a smaller sum of ranks.",
        )
    return say("placing.most", "No stable matching places more.")


def nobody_moved() -> Message:
    return say("news.none", "Nobody has moved since the result was published.")


def since_publication(news: Sequence[Message]) -> Message:
    return say("news.since", "Since the result was published, {news:and}.", news=news)


def withdrawn(count: int) -> Message:
    return say_counted("news.withdrawn", "{count} has withdrawn", "{count} have withdrawn", count)


def late(count: int) -> Message:
    return say_counted("news.late", "{count} is new", "{count} are new", count)


def displaced(count: int) -> Message:
    return say_counted(
        "news.displaced",
        "{count} has lost a seat at a cancelled school",
        "{count} have lost a seat at a cancelled school",
        count,
    )


def better(count: int) -> Message:
    return say_counted("news.better", "{count} does better", "{count} do better", count)


def fixed_lower(count: int) -> Message:
    return say_counted(
        "news.fixed-lower",
        "{count} is fixed at a school they like less",
        "{count} are fixed at a school they like less",
        count,
    )


def nobody_worse(but_those: bool) -> Message:
    if but_those:
        return say("news.nobody-else-worse", "nobody else does worse")
    return say("news.nobody-worse", "nobody does worse")


def not_strategy_proof() -> Message:
    return say(
        "caveat.improvement",
        "Improvement respects priority classes but not lottery numbers. Unlike deferred acceptance,"
        " it is not strategy-proof: a student might gain by misreporting their list.",
    )


def rewards_short_lists() -> Message:
    return say(
        "caveat.most-placed",
        "Placing the most is not strategy-proof: it rewards short lists, since a student who lists"
        " fewer schools is harder to place elsewhere.",
    )


def ties_were_broken() -> Message:
    return say(
        "caveat.broken-ties",
        "These verdicts hold for students' lists as they are after a lottery broke their ties."
        " Using the ties instead may place more students, and place them better.",
    )


def offers_are_unverified() -> Message:
    return say(
        "caveat.offers",
        "These schools are not on the students' lists. The offers were drawn by lottery, they are"
        " no part of the matching, and no verdict covers them.",
    )


def nothing_to_offer() -> Message:
    return say(
        "summary.no-offer", "There is no offer to make: no unplaced student can have an empty seat."
    )


def finding(stable: bool | None, efficient: bool | None, exchange_free: bool | None) -> Message:
    """The verdicts in plain words."""
    if efficient:
        return say(
            "finding.efficient", "This matching is stable, and no stable matching improves on it."
        )
    if stable is None:
        return say("finding.undecided", "It is not decided whether this matching is stable.")
    if not stable:
        return say("finding.unstable", "This matching is not stable.")
    if efficient is False:
        return say("finding.improvable", "This matching is stable, but it can be improved.")
    if exchange_free:
        return say(
            "finding.exchange-free",
            "This matching is stable, and no one chain or cycle of moves improves it. It is not"
            " decided whether several together would.",
        )
    return say(
        "finding.stable", "This matching is stable. It is not decided whether it can be improved."
    )
