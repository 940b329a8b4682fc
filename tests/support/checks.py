"""Holds the solver and the verifier to enumeration on one market."""

import picc_core as picc
from tests.support.brute import Brute
from tests.support.markets import shuffled


def replay(brute, matching, witness):
    """A witness shows what it claims to."""
    data = witness.data
    if witness.kind in ("unacceptable", "never", "only"):
        student, school = data["student"], data["school"]
        assert matching[student] == school not in brute.prefs[student]
        assert brute.may_join(student, school) == (witness.kind == "unacceptable")
        assert (school in brute.never[student]) == (witness.kind == "never")
    elif witness.kind == "blocking":
        held = brute.holders(matching, data["school"])
        assert set(data["students"]) <= brute.waiting(matching, data["school"])
        assert held not in brute.choices(data["school"], held.union(data["students"]))
    elif witness.kind == "vacancy":
        held, waiting = (
            brute.holders(matching, data["school"]),
            brute.waiting(matching, data["school"]),
        )
        assert data["student"] in waiting
        assert held | {data["student"]} in brute.choices(data["school"], held | waiting)
    else:
        better = data.get("matching")
        if better is None:
            ring = data["students"]
            better = matching | {ring[k - 1]: matching[j] for k, j in enumerate(ring)}
        assert brute.dominates(better, matching) and brute.is_stable(better)
        assert set(data.get("making_room", ())) == making_room(brute, matching, better)


def making_room(brute, before, after):
    moved = [i for i in before if before[i] != after[i]]
    return {i for i in moved if brute.rank(i, before[i]) == brute.rank(i, after[i])}


def check_result(brute, result, stable):
    matching = dict(result.initial)
    assert matching in stable
    for step in result.improvements:
        before = dict(matching)
        for student, source, target in step.moves:
            assert matching[student] == source
            matching[student] = target
        assert matching in stable and brute.dominates(matching, before)
        assert set(step.making_room) == making_room(brute, before, matching)
    assert result.matching == matching
    assert brute.is_undominated(matching, stable)
    assert result.stable and result.constrained_efficient and result.verification.exchange_free


def check_market(rng, data):
    brute, market = Brute(data), picc.Market.from_dict(data)
    stable = brute.stable_matchings()
    result = picc.solve(market, rng.randrange(99), lottery=rng.choice(["single", "per-school"]))
    if stable:
        check_result(brute, result, stable)
    else:
        assert (result.stable, result.to_dict()["matching"]) == (False, None)
        assert "No stable matching exists." in result.notes
    starts = shuffled(rng, stable)[:8]
    for start in starts:
        check_result(brute, picc.solve(market, start=start), stable)
    anywhere = [
        {i: rng.choice([*data["schools"], None]) for i in data["students"]} for _ in range(6)
    ]
    for matching in starts + anywhere:
        verdict, is_stable = picc.verify(market, matching), matching in stable
        assert verdict.stable is is_stable
        assert verdict.maximal is (is_stable and brute.is_maximal(matching))
        assert verdict.constrained_efficient is (
            is_stable and brute.is_undominated(matching, stable)
        )
        assert verdict.exchange_free is (
            is_stable and not any(other in stable for other in brute.exchanges(matching))
        )
        if not verdict.constrained_efficient:
            replay(brute, matching, verdict.witness)
    return brute, market, stable


def check_every_step(market, result):
    """For markets beyond enumeration: the verifier finds each step stable."""
    matching = dict(result.initial)
    for step in result.improvements:
        matching |= {move.student: move.target for move in step.moves}
        assert picc.verify(market, matching).stable
