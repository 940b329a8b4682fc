"""Every sentence stays true where there are teams, through three rounds."""

import random
from collections import Counter
from dataclasses import replace

import picc_core as picc
from picc_core.basics.messages import Message
from picc_core.report.waiting import caveats
from tests.claims import teams, waiting
from tests.claims.rounds import About
from tests.core import test_claims as general
from tests.support.stories import _among, _decisions, _later_round, _round, _world
from tests.support.teams import NONE_STABLE, with_teams

STORIES = 80


def _verdict(stable, efficient=None):
    def check(_, about):
        market, matching = about.round.verified, about.round.matching
        is_right = efficient is None or market.is_efficient(matching) == efficient
        return market.is_stable(matching) == stable and is_right

    return check


def _nothing_to_offer(_, about):
    r = about.round
    return not any(
        held | {(i, school) for i in party} in best
        for party in r.market.parties
        for school in r.data["schools"].keys() - r.market.closed(r.matching)
        if r.matching[party[0]] is None
        if all(r.market.may_join(i, school) and school not in r.as_listed.prefs[i] for i in party)
        for best, held in [r.market.best_sets(school, r.matching, party)]
    )


def _in_order(values, about):
    """A team keeps its published turn when the holder of its ticket leaves."""
    r = about.round
    while r.previous:
        if r.data["teams"] != r.previous.data["teams"]:
            return True
        r = r.previous
    return waiting.are_in_order(values, about)


def _are_needed(values, about):
    r = about.round
    seats = {r.market.party[student]: r.matching[student] for student in values["students"]}
    return all(len(r.holders(s)) - len(party) < r.spec(s)["minimum"] for party, s in seats.items())


def _takes_a_published_seat(values, about):
    """A member who has joined their team since could not go without the published ones."""
    r, school = about.round, values["school"]
    rivals = (i for (i, _), sign in r.swapping(values["student"], school).items() if sign > 0)
    mates = {mate for rival in rivals for mate in r.market.party[rival] if mate != rival}
    has_seat = any(r.published.get(i) == r.matching[i] or i in r.data["fixed"] for i in mates)
    return has_seat or general.CHECKS["reason.published"](values, about)


CHECKS = general.CHECKS | teams.CHECKS
CHECKS |= {
    "finding.efficient": _verdict(True, True),
    "finding.improvable": _verdict(True, False),
    "finding.unstable": _verdict(False),
    "reason.no-exchange": _verdict(True, True),
    "revision.passed-over": _are_needed,
    "waiting.order": _in_order,
    "reason.published": _takes_a_published_seat,
    "summary.no-offer": _nothing_to_offer,
}
"""These few are written for single students, and mean the same with whole teams."""


def with_teams_among(world, present):
    data = _among(world, present)
    left = {name: [i for i in members if i in present] for name, members in world["teams"].items()}
    return data | {"teams": {name: members for name, members in left.items() if members}}


def story(rng):
    world = with_teams(rng, _world(rng))
    present, to_come = [f"i{k}" for k in range(5)], ["i5", "i6"]
    given = with_teams_among(world, present)
    if all(len(members) == 1 for members in given["teams"].values()):
        return
    draw = {"seed": rng.randrange(100), "lottery": rng.choice(["single", "per-school"])}
    goal, fill = rng.choice(["efficient", "efficient", "most-placed"]), rng.random() < 0.4
    try:
        market = picc.Market.from_dict(given)
        result = picc.solve(market, **draw, goal=goal, fill=fill)
    except picc.MarketError:
        return
    told = _round(given, result, picc.solve(market, **draw).matching)
    yield result, (told := teams.TeamRound(**vars(told)))
    if result.stable and not result.offers:
        assert picc.revise(market, result).matching == result.matching
    for _ in range(2):
        leaving = rng.sample(present, rng.choice([0, 1, 1, 2]))
        arriving = [to_come.pop()] if rng.random() < 0.5 else []
        present = [i for i in present if i not in leaving] + arriving
        given, asked = with_teams_among(world, present), _decisions(rng, present, told)
        try:
            market = picc.Market.from_dict(given)
            by_default = picc.revise(market, result, goal="efficient", **asked).matching
            result = picc.revise(market, result, fill=rng.random() < 0.3, **asked)
        except picc.MarketError:
            assert asked or arriving or told.offers, "a withdrawal is never refused"
            return
        told = teams.TeamRound(**vars(_later_round(given, result, by_default, told, asked)))
        yield result, told


def rare_rounds():
    """No stable matching; a team that is fixed through one member; and a team that comes late."""
    roomy = {"Film": {"capacity": 2, "priority": [["ana", "ben"]]}, "Clay": {"capacity": 2}}
    late = NONE_STABLE | {"schools": roomy}
    early = with_teams_among(late, ["cy", "dee"])
    for data in (NONE_STABLE, late | {"fixed": {"ana": "Clay"}}):
        result = picc.solve(picc.Market.from_dict(data))
        yield result, _round(data, result, result.matching)
    result = picc.solve(picc.Market.from_dict(early))
    told = _round(early, result, result.matching)
    result = picc.revise(picc.Market.from_dict(late), result)
    yield result, _later_round(late, result, result.matching, teams.TeamRound(**vars(told)), {})


def check(message, about, reached):
    for sentence in message.sentences():
        if sentence.code in CHECKS:
            here = about._replace(school=about.school or sentence.values.get("school"))
            assert CHECKS[sentence.code](sentence.values, here), (sentence.code, str(message))
            reached[sentence.code] += 1
        for value in sentence.values.values():
            for inner in value if isinstance(value, list | tuple) else [value]:
                if isinstance(inner, Message):
                    check(inner, about._replace(outer=(*about.outer, sentence)), reached)


def check_round(result, told, reached):
    for party in told.market.parties:
        assert len({told.seats[student] for student in party}) == 1
    for school in told.data["schools"]:
        held = {(i, s) for i, s in told.seats.items() if s in told.group(school)[1]}
        assert told.worth(school, held) != ()
    told.warned = {school for school, each in caveats(result).items() if each} | {*result.closed}
    said = [*general.said_of_the_whole(result, told), *general.said_to_students(result, told)]
    said += [(each.text, About(told)) for each in result.objections]
    if told.previous:
        assert told.gainers(told.matching, told.published) <= {*told.data["fixed"], *told.displaced}
        said += general.said_of_changes(result, told)
    for message, about in said:
        check(message, about, reached)


def check_witnesses(rng, result, told, reached):
    anywhere = {i: rng.choice([*told.data["schools"], None]) for i in told.matching}
    together = {i: anywhere[party[0]] for i, party in told.market.party.items()}
    for matching in [anywhere, together, *told.stable_matchings[-1:]]:
        witness = picc.verify(result.market, matching).witness
        if witness and getattr(witness.text, "code", None) in teams.CHECKS:
            check(witness.text, About(replace(told, matching=matching)), reached)


def check_story(seed, reached):
    for result, told in story(random.Random(seed)):
        check_round(result, told, reached)
        if not told.previous:
            check_witnesses(random.Random(seed), result, told, reached)


def test_every_sentence_is_true_with_teams(monkeypatch):
    monkeypatch.setattr(waiting, "waiting", teams.waiting)
    reached = Counter()
    for seed in range(STORIES):
        check_story(seed, reached)
    for result, told in rare_rounds():
        check_round(result, teams.TeamRound(**vars(told)), reached)
    assert reached.keys() >= teams.CHECKS.keys()
