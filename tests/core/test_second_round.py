"""What follows a result: waiting lists, offers of empty seats, and the second round."""

import pytest
from hypothesis import given

import picc_core as picc
from tests.support.allocation import Allocation, with_group, with_minimums
from tests.support.brute import Brute
from tests.support.markets import (
    CONSTRUCTED,
    FIVE,
    fewer,
    random_market,
    randoms,
    shuffled,
    some,
    with_ties,
)


def first_round(rng, **sizes):
    is_shared = rng.random() < 0.3
    rules = ["responsive", "quotas"] if is_shared else [*CONSTRUCTED, "feasible-sets"]
    data = with_ties(rng, random_market(rng, rules, **sizes), rng.choice([0, 0.5]))
    return with_group(rng, data) if is_shared else data


@pytest.mark.parametrize("goal", ["efficient", "most-placed"])
@fewer
@given(rng=randoms)
def test_a_second_round(goal, rng):
    data = first_round(rng)
    # Those who apply late or withdraw stay known to the rules, but list nothing.
    late, gone, changed = shuffled(rng, data["students"])[:3]
    before = {**data["students"], late: {**data["students"][late], "prefs": []}}
    published = dict(picc.solve(picc.Market.from_dict({**data, "students": before})).matching)
    del published[late]
    published["Left"] = published.pop(gone)
    data["students"][gone]["prefs"] = []
    data["students"][changed]["prefs"] = shuffled(rng, some(rng, data["schools"]))
    for spec in some(rng, data["schools"].values(), 0.3):
        if "capacity" in spec:
            spec["capacity"] += 1
    result = picc.revise(picc.Market.from_dict(data), published, goal=goal)
    held = Allocation(
        {**data, "guaranteed": {i: s for i, s in published.items() if s and i != "Left"}}
    )
    assert result.initial == {i: published.get(i) for i in data["students"]}
    assert held.is_stable(result.matching) and held.at_least(result.matching, result.initial)
    assert Allocation(result.market.to_dict()).is_efficient(result.matching)
    assert picc.verify(result.market, result.matching).constrained_efficient
    assert len(result.revision.changes) == len(result.improvements)
    assert (
        picc.revise(picc.Market.from_dict(data), result.matching, goal=goal).matching
        == result.matching
    )


@fewer
@given(rng=randoms)
def test_if_nothing_changed_nobody_moves(rng):
    data = random_market(rng, FIVE, students=25, schools=7, seats=range(3, 7))
    market = picc.Market.from_dict(with_minimums(rng, with_ties(rng, data)))
    published = picc.solve(market).matching
    result = picc.revise(market, published)
    assert (result.matching, result.revision.changes) == (published, ())


NOW = (
    "Students\nJo: Film > Clay\nKit: Clay\nZed: Film > Art\n"
    "Schools\nFilm (1): Jo\nClay (1): Zed\nArt (1)\n"
)
PUBLISHED = {"Ira": "Film", "Jo": "Clay", "Kit": None}


def test_each_change_has_its_cause():
    result = picc.revise(picc.loads(NOW), PUBLISHED)
    assert result.revision.changes == (
        "Art has a free seat, so Zed, who is new, gets Art.",
        "Ira withdrew, so Jo moves from Clay to Film, so Kit gets Clay.",
    )
    assert (result.revision.withdrawn, result.revision.late) == ({"Ira": "Film"}, ("Zed",))


def test_a_late_applicant_displaces_nobody_and_a_new_promise_is_kept():
    text = "Students\nJo: Film\nKit: Art\nZed: Film\nSchools\nFilm (1): Zed\nArt (1)\nClay (1)\n"
    result = picc.revise(picc.loads(text + "Fixed\nKit: Clay"), {"jo": "film", "Kit": "Art"})
    assert result.matching == {"Jo": "Film", "Kit": "Clay", "Zed": None}
    assert result.revision.changes == ("Kit is now fixed at Clay, so Kit moves from Art to Clay.",)
    assert result.explain("Zed").reasons[0].kind == "published"


@pytest.mark.parametrize(
    ("text", "published", "message"),
    [
        (NOW, {"Jo": "Film", "Zed": "Film"}, '"Film" cannot keep a place for Jo and Zed'),
        (NOW, {"Jo": "Dance"}, 'no school "Dance". It was published for Jo'),
        (NOW, {"Someone": "Film"}, "none of this market's students"),
        (NOW, ["Jo"], "expected names with values"),
    ],
)
def test_what_would_take_a_seat_away_is_refused(text, published, message):
    with pytest.raises(picc.MarketError, match=message):
        picc.revise(picc.loads(text), published)


@given(rng=randoms)
def test_offers_keep_within_every_limit_and_leave_no_seat_that_someone_could_take(rng):
    rules = ["responsive", "quotas"] if (is_shared := rng.random() < 0.5) else FIVE
    data = with_minimums(rng, random_market(rng, rules, students=7, schools=4))
    for entry in data["students"].values():
        entry["prefs"] = entry["prefs"][: rng.randint(0, 2)]
    market, brute = (
        picc.Market.from_dict(with_group(rng, data) if is_shared else data),
        Allocation(data),
    )
    result = picc.solve(market, fill=True)

    def fits(seats):
        pairs = [(g, frozenset(p for p in seats.items() if p[1] in g[0])) for g in brute.groups]
        values = [brute.value(s, brute.holders(seats, s)) for s in data["schools"]]
        values += [brute.joint_value(*pair) for pair in pairs]
        return None not in values and not set(result.closed) & set(seats.values())

    assert result.matching == picc.solve(market).matching
    assert all(
        result.matching[i] is None and s not in brute.prefs[i] for i, s in result.offers.items()
    )
    seats = result.matching | result.offers
    assert fits(seats)
    assert not any(fits(seats | {i: s}) for i in seats if not seats[i] for s in data["schools"])


@given(rng=randoms)
def test_waiting_lists_go_by_priority_and_then_by_lottery(rng):
    data = with_ties(rng, random_market(rng, ["responsive", "edcr"], students=9))
    data["lottery"] = shuffled(rng, data["students"])
    brute, result = Brute(data), picc.solve(picc.Market.from_dict(data))
    for school, waiting in result.to_dict()["waiting_lists"].items():
        tiers = {i: brute.tier(school, i) for i in brute.waiting(result.matching, school)}
        in_lottery = [i for i in data["lottery"] if i in tiers]
        assert waiting == sorted(in_lottery, key=lambda i: 99 if tiers[i] is None else tiers[i])


@pytest.mark.parametrize("make", [picc.solve, lambda market: picc.run(market, "da")])
def test_an_edited_matching_is_not_passed_off_as_verified(make):
    result = make(picc.loads(NOW))
    assert type(result.matching) is dict
    result.matching["Jo"] = "Art"
    with pytest.raises(picc.MarketError, match="edited after it was verified"):
        result.to_dict()


@pytest.mark.parametrize("seed", range(4))
def test_the_most_placed_may_be_others_than_the_chains_would_place(seed):
    market = picc.loads(
        "Students\nIra: Film > Clay\nJo: Film > Clay\nKit: Clay\nLee: Film\n"
        "Schools\nFilm (1)\nClay (1)"
    )
    result = picc.revise(market, {"Ola": "Film", "Jo": "Clay"}, seed, goal="most-placed")
    assert result.matching == {"Ira": None, "Jo": "Film", "Kit": "Clay", "Lee": None}
