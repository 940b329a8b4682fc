"""Timetables against enumeration, and every sentence about one against its meaning."""

import copy
import json
import os
import random
import subprocess
import sys
from collections import Counter
from math import prod

import pytest

import picc_core as picc
from benchmarks.make_days import make_days
from picc_core.basics.messages import Message
from picc_core.report.document import Notes, Page, Paragraph
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.parts import TIMETABLE_PARTS
from picc_core.report.sending.settings import STANDARD
from picc_core.report.timetables.overview import schedule_blocks
from picc_core.schedules import exchanges
from picc_core.schedules.catalogue import Catalogue
from picc_core.schedules.verification import judge, read_seats
from tests.claims.schedules import CHECKS, Case
from tests.support.files import ROOT
from tests.support.timetables import Timetables, plan_of, seats_of, small_market

GOALS = ("efficient", "most-placed")
NONE_STABLE = {
    "students": {
        "x": {"prefs": ["A1", "A2", "B2"], "seats": 2},
        "y": {"prefs": ["B2", "B1"], "seats": 2},
        "z": {"prefs": ["B1", "A1"], "seats": 2},
    },
    "schools": {
        name: {"capacity": 1, "course": name[0], "sessions": [f"t{name[1]}"], "priority": order}
        for name, order in {
            "A1": ["z", "x"],
            "A2": ["x"],
            "B2": ["x", "y"],
            "B1": ["y", "z"],
        }.items()
    },
}


def markets(count, **shape):
    """Those that are small enough to enumerate."""
    for seed in range(count):
        rng = random.Random(seed)
        data = small_market(rng, **shape)
        brute = Timetables(data)
        if prod(len(brute.bundles(student)) for student in brute.students) <= 600:
            yield rng, data, brute


def check(message, case, reached):
    for sentence in message.sentences() if isinstance(message, Message) else ():
        if sentence.code in CHECKS:
            assert CHECKS[sentence.code](sentence.values, case._replace(message=message)), message
            reached[sentence.code] += 1


def check_blocks(blocks, case, reached):
    for block in blocks:
        if isinstance(block, Page):
            check_blocks(block.blocks, case._replace(student=block.title), reached)
        elif isinstance(block, Paragraph | Notes):
            for text in block.items if isinstance(block, Notes) else [block.text]:
                check(text, case, reached)


def check_verdicts(rng, data, brute, reached):
    market, plans = picc.Market.from_dict(data), brute.feasible_plans()
    stable = [plan for plan in plans if not brute.objectors(plan)]
    tried = rng.sample(plans, min(3, len(plans))) + rng.sample(stable, min(6, len(stable)))
    for plan in tried[:4]:
        student, session = rng.choice(list(plan)), rng.choice([*brute.sessions, ("A", ("never",))])
        own = {each for each in plan[student] if each[0] != session[0] and rng.random() < 0.8}
        tried.append(plan | {student: frozenset({*own, session})})
    for plan in tried:
        found = judge(Catalogue(market, list(plan)), read_seats(market, seats_of(plan)))
        exists = all(own <= {*brute.sessions} for own in plan.values())
        assert found.feasible == (exists and brute.is_feasible(plan)), (data, plan)
        assert found.stable == (plan in stable), (data, plan)
        assert found.objectors == (brute.objectors(plan) if found.feasible else [])
        assert found.exchange_free == (found.stable and not brute.has_exchange(plan)), (data, plan)
        assert (found.witness is None) == found.exchange_free
        for witness in filter(None, [found.witness, *found.objections]):
            check(witness.text, Case(brute, plan), reached)


def check_result(result, brute, reached, published=None):
    plan, offers = plan_of(result.seats), plan_of(result.offers)
    case = Case(brute, plan, offers, published)
    check_blocks(schedule_blocks(result), case, reached)
    for part in ("timetables", "lists"):
        check_blocks(TIMETABLE_PARTS[part].blocks(Outcomes(result), STANDARD), case, reached)
    both = plan_of(result.with_offers())
    assert brute.has_room(both)
    for student, own in both.items():
        assert brute.go_together(own) and len(own) <= brute.students[student]["seats"]
        assert all(s in brute.sessions for s in own)
        assert all(brute.may_join(student, school) for school, _ in own)


def check_first_round(data, brute, reached):
    market, filled = picc.Market.from_dict(data), []
    for goal in GOALS:
        try:
            result = picc.schedule(market, goal=goal, fill=True)
        except picc.MarketError as error:
            assert error.problems[0].code == "schedule.fixed-below-minimum", data
            return None
        plan, both = plan_of(result.seats), plan_of(result.with_offers())
        assert brute.is_stable(plan) and not brute.has_exchange(plan), data
        assert result.stable and result.exchange_free
        check_result(result, brute, reached)
        for student, own in both.items():  # no free seat is left that could be offered
            for session in brute.sessions if brute.gaps(student, own) else ():
                assert not (
                    brute.listed_rank(student, session[0]) is None
                    and brute.may_join(student, session[0])
                    and brute.runs(plan, session)
                    and brute.go_together([*own, session])
                    and brute.fit(session[0], [*brute.holders(both, session), student])
                )
        filled.append(result.filled)
    assert filled == sorted(filled)
    return result


def check_second_round(rng, data, reached):
    """One student comes late, one withdraws, and a session is cancelled or taken out."""
    late, gone = rng.sample(list(data["students"]), 2)
    data = {key: value for key, value in data.items() if key != "fixed"}
    try:
        first = picc.schedule(picc.Market.from_dict(without(data, late)))
        later = without(data, gone if len(data["students"]) > 2 else None)
        market = picc.Market.from_dict(later)
    except picc.MarketError:  # a quota names a type that nobody is left to have
        return
    again = picc.revise(first.market, first)
    assert again.seats == first.seats, data
    published, brute = plan_of(first.seats), Timetables(later)
    check_blocks(schedule_blocks(again)[-3:-2], Case(brute, published, {}, published), reached)
    session = rng.choice(brute.sessions)
    brute.sessions.remove(session)
    cancelled, others = [session], [list(times) for s, times in brute.sessions if s == session[0]]
    if others and rng.random() < 0.5:
        later["schools"][session[0]]["sessions"], cancelled = others, []
        brute = Timetables(later)
        market = picc.Market.from_dict(later)
    for school in {school for own in published.values() for school, _ in own}:
        later["schools"][school]["keep_open"] = True
    for goal in GOALS:
        result = picc.revise(market, first.seats, goal=goal, cancelled=cancelled)
        plan = plan_of(result.seats)
        assert brute.is_feasible(plan) and result.stable, data
        for student in plan.keys() & published:
            assert brute.is_no_worse(student, plan[student], published[student] - {session}), data
        is_shielded = any(note.code == "schedule.published-first" for note in result.notes)
        for student, own in plan.items():  # only a published seat may be held against a claim
            for leaving, taking, gains in brute.moves(plan, student):
                if gains and not (leaving and "minimum" in brute.schools[leaving[0]]):
                    safe = {i for i in plan if is_shielded and taking in published.get(i, ())}
                    runs = brute.holders(plan, taking) or "minimum" not in brute.schools[taking[0]]
                    assert not (runs and brute.has_claim(plan, student, taking, safe)), (data, own)
        if not (is_shielded or any("minimum" in entry for entry in brute.schools.values())):
            assert brute.is_stable(plan) and not brute.has_exchange(plan), data
        check_result(result, brute, reached, published)


def without(data, student):
    data = copy.deepcopy(data)
    data["students"].pop(student, None)
    for entry in data["schools"].values():
        tiers = ([i for i in tier if i != student] for tier in entry.get("priority", ()))
        if "priority" in entry:
            entry["priority"] = list(filter(None, tiers))
    return data


def test_small_markets_agree_with_enumeration_and_every_sentence_is_true():
    reached = Counter()
    for rng, data, brute in markets(int(os.environ.get("PICC_MARKETS", 200))):
        check_verdicts(rng, data, brute, reached)
        check_first_round(data, brute, reached)
        check_second_round(rng, data, reached)
    result, brute = picc.schedule(picc.Market.from_dict(NONE_STABLE)), Timetables(NONE_STABLE)
    assert not any(map(brute.is_stable, brute.feasible_plans()))
    assert result.stable is False and result.verification.feasible
    check_result(result, brute, reached)
    assert CHECKS.keys() - reached.keys() == set()


def test_most_placed_finds_the_best_of_small_markets():
    for _, data, brute in markets(120, features=("ties", "quotas", "joining", "course")):

        def value(plan, brute=brute):
            sizes = list(map(len, plan.values()))
            ranks = sum(sum(brute.ranks(student, own)) for student, own in plan.items())
            return -sum(sizes), sizes.count(0), sum(size**2 for size in sizes), ranks

        result = picc.schedule(picc.Market.from_dict(data), goal="most-placed")
        assert value(plan_of(result.seats)) == min(map(value, brute.feasible_plans())), data


def test_one_seat_each_is_judged_as_a_matching_is():
    for rng, data, brute in markets(150, timed=False, students=5):
        market, plans = picc.Market.from_dict(data), brute.feasible_plans()
        stable = [plan for plan in plans if not brute.objectors(plan)]
        for plan in rng.sample(plans, min(3, len(plans))) + stable[:5]:
            expected = picc.verify(market, {i: s for i, own in plan.items() for s, _ in own})
            assert picc.verify(market, seats_of(plan)) == expected
            ours = judge(Catalogue(market, list(plan)), read_seats(market, seats_of(plan)))
            assert ours.stable == expected.stable, (data, plan)
            assert market.minimum or ours.exchange_free == expected.exchange_free, (data, plan)


def test_the_draft_turns_round_within_each_class():
    def drafted(priority):
        students = {name: {"prefs": list("ABCD"), "seats": 2} for name in "xy"}
        schools = {school: {"capacity": 1, "priority": priority} for school in "ABCD"}
        market = {"students": students, "schools": schools, "lottery": ["x", "y"]}
        seats = picc.schedule(picc.Market.from_dict(market)).seats
        return "".join(seats["x"]), "".join(seats["y"])

    assert drafted([]) == ("AD", "BC")
    assert drafted(["y", "x"]) == ("CD", "AB")


@pytest.mark.parametrize(
    ("days", "seats", "least_ranks"),
    [((300, 18, 3, 1), 900, 2214), ((600, 30, 3, 3, 5), 1790, None)],
)
def test_project_days_come_near_the_optimum(days, seats, least_ranks):
    result = picc.schedule(picc.Market.from_dict(make_days(*days)), goal="most-placed")
    assert result.bound >= result.filled >= seats
    assert result.stable and result.exchange_free
    ranks = sum(sum(result.ranks(student)) for student in result.seats)
    assert least_ranks is None or ranks <= 1.015 * least_ranks


def test_the_seed_alone_decides():
    data = make_days(40, 8, 3)
    for k, entry in enumerate(data["schools"].values()):
        entry |= {"minimum": 3, "priority": [[f"s{i}" for i in range(k, 40, 3)]]}
    turned = {key: dict(reversed(data[key].items())) for key in ("students", "schools")}
    code = (
        "import json, sys, picc_core as p; m = p.loads(sys.stdin.read());"
        f"print(json.dumps([p.schedule(m, 3, goal=g, fill=True).with_offers() for g in {GOALS}]))"
    )
    variables = os.environ | {"PYTHONHASHSEED": "7"}
    printed = subprocess.check_output(
        [sys.executable, "-c", code], input=json.dumps(turned), text=True, cwd=ROOT, env=variables
    )
    market = picc.Market.from_dict(data)
    results = [picc.schedule(market, 3, goal=goal, fill=True).with_offers() for goal in GOALS]
    assert json.loads(printed) == results
    assert picc.schedule(market, 4, fill=True).with_offers() != results[0]


def test_a_second_round_moves_nobody_past_a_student_of_higher_priority():
    market = picc.loads(
        "Students\na: X\nb: X = Y\nc: X > Y\nd: X\n  seats: 2\nSchools\nX (2): b > a > d > c\nY (1)"
    )
    for goal in GOALS:
        first = picc.schedule(market, goal=goal)
        assert picc.revise(market, first).seats == first.seats
        assert picc.verify(market, first.seats).stable


def test_a_search_that_runs_out_says_so(monkeypatch):
    students = {"x": {"prefs": ["A", "B"], "seats": 1}, "y": ["B", "A"]}
    schools = {school: {"capacity": 1, "sessions": ["am"]} for school in "AB"}
    market = picc.Market.from_dict({"students": students, "schools": schools})
    seats = {"x": {"B": ["am"]}, "y": {"A": ["AM"]}}
    assert picc.verify(market, seats).exchange_free is False
    monkeypatch.setattr(exchanges, "_MOST_STEPS", -1)
    found = picc.verify(market, seats)
    assert (found.stable, found.exchange_free, found.reason.code) == (
        True,
        None,
        "schedule.undecided",
    )


@pytest.mark.parametrize(
    ("more", "named"),
    [
        ({"guaranteed": {"x": "A"}}, '"guaranteed"'),
        ({"teams": {"T": ["x", "y"]}}, '"teams"'),
        ({"shared": {"G": {"capacity": 1, "schools": ["A"]}}}, '"shared"'),
        ({"matching": {"x": "A"}}, '"matching"'),
        ({"schools": {"A": {"capacity": 2, "rule": "edcr", "reserves": {"t": 1}}}}, "edcr"),
    ],
)
def test_what_cannot_be_honoured_is_refused_by_name(more, named):
    students = {"x": {"prefs": ["A"], "seats": 2, "types": ["t"]}, "y": ["A"]}
    market = picc.Market.from_dict(
        {"students": students, "schools": {"A": {"capacity": 2}}, **more}
    )
    with pytest.raises(picc.MarketError, match=named):
        picc.schedule(market)


def test_too_many_wishes_are_refused_before_any_work():
    schools = {
        f"w{k}": {"capacity": 1, "sessions": [f"t{t}" for t in range(400)]} for k in range(7)
    }
    students = {f"s{k}": list(schools) for k in range(800)}
    market = picc.Market.from_dict({"students": students, "schools": schools})
    with pytest.raises(picc.MarketError, match="the limit is 2,000,000"):
        picc.schedule(market, progress=lambda *_: pytest.fail("work began"))


def test_progress_rises_and_can_cancel():
    market, shares = picc.Market.from_dict(make_days(150, 10, 3)), []
    picc.schedule(market, goal="most-placed", progress=lambda _, share: shares.append(share))
    assert len(shares) > 4 and shares == sorted(shares) and 0 <= shares[0] < shares[-1] < 1

    def stop(_, share):
        if share:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        picc.schedule(market, progress=stop)


def test_a_second_round_refuses_what_it_cannot_keep():
    schools = {"Clay": {"capacity": 1, "sessions": ["am", "pm"]}}
    market = picc.Market.from_dict({"students": {"x": ["Clay"], "y": ["Clay"]}, "schools": schools})
    morning = {"Clay": ["am"]}
    for published, options, cause in [
        ({"x": morning, "y": morning}, {}, "above its capacity of 1. Nobody may lose"),
        ({"x": {"Cley": ["am"]}}, {}, 'no school "Cley"'),
        ({"z": morning}, {}, "names none"),
        ({"x": morning}, {"cancelled": ["Clay (an)"]}, "no school or session"),
        ({"x": morning}, {"swaps": [("x", "y")]}, "no swaps"),
        ({"x": morning}, {"lottery": "per-school"}, "one lottery"),
    ]:
        with pytest.raises(picc.MarketError, match=cause):
            picc.revise(market, published, **options)
    second = picc.revise(market, {"x": morning}, cancelled=["clay (AM)"])
    assert second.seats == {"x": {"Clay": ["pm"]}, "y": {}}
    assert picc.revise(market, second).seats == second.seats
