"""What the sentences of ``wording/summaries.py`` mean. Nothing here imports picc_core."""

from tests.support.allocation import Allocation


def placed(matching):
    return [i for i, school in matching.items() if school]


def tally(count, total):
    def check(v, a):
        r = a.round
        lists = r.as_listed.ties
        firsts = [i for i in placed(r.matching) if lists[i] and r.matching[i] in lists[i][0]]
        said = v.get(count, 0), v[total], v.get("firsts", 0)
        return said == (len(placed(r.matching)), len(r.matching), len(firsts))

    return check


def counts(students):
    """The count is that of these students, and is none if the sentence gives none."""
    return lambda v, a: v.get("count", 0) == len(students(a.round))


def unlisted(r):
    lists = r.as_listed.ties
    return [i for i in placed(r.matching) if all(r.matching[i] not in tie for tie in lists[i])]


def gain_over_start(v, a):
    r = a.round
    gainers = r.gainers(r.start, r.matching)
    return v.get("count", 0) == len(gainers) and not r.gainers(r.matching, r.start)


def against_default(v, a):
    r = a.round
    return v.get("gain", 0) == len(placed(r.matching)) - len(placed(r.by_default))


def most(r):
    return max((len(placed(each)) for each in r.stable_matchings), default=0)


def bound(v, a):
    r = a.round
    return most(r) <= v["bound"] == len(placed(r.matching)) + v["short"]


def is_best(_, a):
    r = a.round
    return all(r.market.score(r.matching) <= r.market.score(each) for each in r.stable_matchings)


def gainers(r):
    return r.gainers(r.published, r.matching) - r.displaced


def losers(r):
    return r.gainers(r.matching, r.published) - r.displaced


def fixed_lower(v, a):
    return v["count"] == len(losers(a.round)) and losers(a.round) <= a.round.data["fixed"].keys()


def nobody_else_worse(_, a):
    told = [each.code for each in a.outer[-1].values["news"]]
    return "news.fixed-lower" in told or not losers(a.round)


def nothing_to_offer(_, a):
    r = a.round
    schools = r.data["schools"].keys() - r.market.closed(r.matching)
    return not any(
        r.market.may_join(student, school) and r.adding(student, school) >= 0
        for student in r.matching.keys() - placed(r.matching)
        for school in schools - set(r.market.prefs[student])
    )


def verdicts(check):
    return lambda _, a: check(Allocation(a.round.judged or a.round.data), a.round.matching)


def is_exchange_free(market, matching):
    closed = market.closed(matching)
    others = (each for each in market.exchanges(matching) if market.closed(each) == closed)
    return market.is_stable(matching) and not any(map(market.is_stable, others))


CHECKS = {
    "summary.none-stable": lambda _, a: not a.round.stable_matchings,
    "summary.nobody-placed": tally(count=None, total="count"),
    "summary.all-placed": tally(count="count", total="count"),
    "summary.placed": tally(count="count", total="total"),
    "summary.unlisted": counts(unlisted),
    "summary.unplaced": counts(lambda r: r.matching.keys() - placed(r.matching)),
    "summary.offered": counts(lambda r: r.offers.keys() - placed(r.matching)),
    "summary.no-offer": nothing_to_offer,
    "summary.as-lottery": gain_over_start,
    "summary.better-than-lottery": gain_over_start,
    "summary.as-start": gain_over_start,
    "summary.better-than-start": gain_over_start,
    "placing.as-many": against_default,
    "placing.more": against_default,
    "placing.placed": counts(lambda r: placed(r.matching)),
    "placing.no-cost": counts(lambda r: r.gainers(r.matching, r.by_default)),
    "placing.cost": counts(lambda r: r.gainers(r.matching, r.by_default)),
    "placing.below-lottery": counts(lambda r: r.gainers(r.matching, r.start)),
    "placing.below-start": counts(lambda r: r.gainers(r.matching, r.start)),
    "placing.bound": bound,
    "placing.exact": is_best,
    "placing.most": lambda _, a: most(a.round) <= len(placed(a.round.matching)),
    "news.none": lambda _, a: a.round.matching == a.round.published,
    "news.withdrawn": counts(lambda r: r.withdrawn),
    "news.late": counts(lambda r: r.late),
    "news.displaced": counts(lambda r: r.displaced),
    "news.better": counts(gainers),
    "news.fixed-lower": fixed_lower,
    "news.nobody-else-worse": nobody_else_worse,
    "news.nobody-worse": lambda _, a: not (losers(a.round) or a.round.displaced),
    "finding.efficient": verdicts(lambda m, seats: m.is_stable(seats) and m.is_efficient(seats)),
    "finding.unstable": verdicts(lambda m, seats: not m.is_stable(seats)),
    "finding.improvable": verdicts(
        lambda m, seats: m.is_stable(seats) and not m.is_efficient(seats)
    ),
    "finding.exchange-free": verdicts(is_exchange_free),
    "finding.stable": verdicts(lambda m, seats: m.is_stable(seats)),
}
NO_CLAIM = {
    "news.since",
    "finding.undecided",
    # These speak of the method, and not of one result.
    "caveat.improvement",
    "caveat.most-placed",
    "caveat.broken-ties",
    "caveat.offers",
}
