"""The Board's scenes and geometry, without a browser."""

from collections import Counter
from itertools import combinations, permutations
from xml.etree import ElementTree

import pytest
from hypothesis import given

import picc_core as picc
from picc_core.audit.objections import blocking_pairs
from picc_core.report.board import draw
from picc_core.report.board.scene import Scene, matching_of, seated
from picc_core.report.board.seats import seating
from picc_core.report.board.shapes import Curve, Piece, Text, as_svg, span_width
from picc_core.report.board.verdicts import show_objections
from picc_core.report.scenes import scene, scene_count
from tests.support.brute import Brute
from tests.support.files import ROOT
from tests.support.markets import CONSTRUCTED, random_market, randoms, with_ties

REAL = """Students
Ana: Clay = Film > Robots
Ben: Clay > Chess
Cy: Chess > Film
Dev: Robots
Eli: Film > Robots
Schools
Clay (1): Ana > Ben
Film (2)
Robots (9)
Chess (4)
  minimum: 3
Shared
Ona (2): Clay, Film
Guaranteed
Cy: Robots
Fixed
Eli: Robots
"""


def scenes(result):
    return [scene(result, k) for k in range(scene_count(result))]


def cards(drawing):
    return {
        s.data["student"]: s for s in drawing.shapes if isinstance(s, Piece) and s.kind == "card"
    }


def words(piece):
    return ["".join(span.text for span in s.spans) for s in piece.shapes if isinstance(s, Text)]


def text_of(drawing):
    return "".join(ElementTree.fromstring(as_svg(drawing)).itertext())


def along(curve):
    (x0, y0), (x1, y1), (x2, y2), (x3, y3) = curve.points()
    for t in (k / 20 for k in range(1, 21)):
        a, b, c, d = (1 - t) ** 3, 3 * t * (1 - t) ** 2, 3 * t * t * (1 - t), t**3
        yield a * x0 + b * x1 + c * x2 + d * x3, a * y0 + b * y1 + c * y2 + d * y3


def holds(box, point, margin=0):
    x, y = point
    return box.x - margin < x < box.x + box.width + margin and box.y < y < box.y + box.height


def check_geometry(market, now):
    for narrow in (False, True):
        drawing = draw(market, now, narrow=narrow)
        frames = {student: card.shapes[0] for student, card in cards(drawing).items()}
        assert frames.keys() == market.students.keys()
        for a, b in combinations(frames.values(), 2):
            assert a.x != b.x or abs(a.y - b.y) >= a.height
        for card in cards(drawing).values():
            frame = card.shapes[0]
            assert frame.y + frame.height <= drawing.height
            for line in card.shapes[1:]:
                width = sum(
                    span_width(s._replace(text=s.text.rstrip()), line.size) for s in line.spans
                )
                assert width <= frame.width and line.y < frame.y + frame.height
        curves = [each for each in drawing.shapes if isinstance(each, Curve)]
        assert not any(holds(f, p) for c in curves for p in along(c) for f in frames.values())
        for arrow in now.arrows:
            ends = (curve.end if arrow.have_moved else curve.start for curve in curves)
            assert any(holds(frames[arrow.student], end, margin=2) for end in ends)


def check_run(result):
    every = scenes(result)
    held = [matching_of(result.market, each.seats) for each in every]
    assert held[-1] == result.matching
    assert held[-2 - len(result.improvements)] == result.initial
    for now, before, after in zip(every, held, held[1:], strict=False):
        planned = {arrow.student: arrow.school for arrow in now.arrows if not arrow.have_moved}
        assert not planned or before | planned == after
    for now in every:
        check_geometry(result.market, now)


@pytest.mark.parametrize("path", sorted(ROOT.glob("examples/**/*.*")), ids=lambda path: path.name)
def test_the_examples_replay(path):
    check_run(picc.solve(picc.load(path)))


@given(randoms)
def test_any_run_replays_with_arrows_that_go_the_way_the_students_do(rng):
    data = with_ties(rng, random_market(rng, CONSTRUCTED, 6), rng.choice([0, 0.4]))
    check_run(picc.solve(picc.Market.from_dict(data), lottery=rng.choice(["single", "per-school"])))


@given(randoms)
def test_the_objectors_are_those_of_the_definition(rng):
    data = with_ties(rng, random_market(rng, CONSTRUCTED), 0.3)
    market, brute = picc.Market.from_dict(data), Brute(data)
    matching = {i: rng.choice([*prefs, None, None]) for i, prefs in market.students.items()}
    expected = set()
    for school in market.schools:
        held = brute.holders(matching, school)
        if held in brute.choices(school, held):
            waiting = brute.waiting(matching, school)
            expected |= {
                (i, school) for i in waiting if held not in brute.choices(school, held | {i})
            }
    assert {claim[:2] for claim in blocking_pairs(market, matching)} == expected
    now = Scene("", "", seated(market, matching))
    show_objections(market, now, picc.verify(market, matching))
    assert {arrow.student for arrow in now.arrows} == {student for student, _ in expected}
    assert bool(now.arrows or now.at_fault) != brute.is_stable(matching)
    check_geometry(market, now)


@given(randoms)
def test_as_many_reserved_seats_as_can_be_go_to_their_type(rng):
    data = random_market(rng, ["overlapping-reserves"], schools=1, seats=(2, 3, 4))
    market, spec = picc.Market.from_dict(data), data["schools"]["s0"]
    held = rng.sample(list(market.students), rng.randint(0, spec["capacity"]))
    seats = seating(market, "s0", held)
    assert len(seats) == spec["capacity"]
    assert sorted(student for _, student in seats if student) == sorted(held)
    claimed = sum(kind in market.types[student] for kind, student in seats if student)
    kinds = [kind for kind, _ in seats]
    assert claimed == max(
        sum(kind in market.types[i] for kind, i in zip(order, held, strict=False))
        for order in permutations(kinds)
    )
    assert Counter(filter(None, kinds)) == Counter(spec["reserves"])


def test_ties_promises_shared_seats_and_closed_schools_show():
    result = picc.solve(picc.loads(REAL))
    check_run(result)
    text = text_of(draw(result.market, scenes(result)[-1]))
    for phrase in [
        "Clay = Film > Robots",
        "guaranteed Robots",
        "fixed at Robots",
        "shares Ona's 2 seats with Film",
        "closed",
    ]:
        assert phrase in text


def test_a_second_round_and_placing_the_most_replay():
    market = picc.loads(REAL)
    check_run(picc.solve(market, goal="most-placed"))
    revised = picc.revise(market, {"Gone": "Clay", "Ben": "Clay", "Dev": "Robots"})
    check_run(revised)
    assert "stable" not in scene(revised, 0).caption


def test_the_steps_say_who_moves_only_to_make_room():
    *_, chain, end = scenes(picc.solve(picc.load(ROOT / "examples/own-ties.txt")))
    assert "Ana moves to South (just as good, to make room)" in chain.caption
    assert {i: mark.sign for i, mark in chain.marks.items()} == {"Ana": "=", "Ben": "↑", "Cy": "↑"}
    assert "2 students are better off" in end.caption and "1 moved only to make room" in end.caption


def test_the_tours_reserved_seat_never_goes_to_another_type():
    result = picc.solve(picc.load(ROOT / "examples/reserved-seat.txt"))
    seats = [seating(result.market, "North", each.seats["North"])[0] for each in scenes(result)]
    assert list(dict.fromkeys(student for _, student in seats)) == [None, "Ben", "Ana"]
    assert seats[-1] == ("low income", "Ben")


def test_long_lists_wrap_and_are_not_cut():
    schools = ["The Royal Grammar School of the West", *(f"School {each}" for each in "ABCDEF")]
    data = {"students": {"Ana": schools}, "schools": {s: {"capacity": 1} for s in schools}}
    result = picc.solve(picc.Market.from_dict(data))
    for narrow in (False, True):
        card = cards(draw(result.market, scene(result, 0), narrow=narrow))["Ana"]
        assert "".join(words(card)[1:]) == " › ".join(schools)


def test_a_large_market_is_drawn_school_by_school():
    result = picc.solve(picc.generate("city", 400, 40))
    *_, cycle, end = scenes(result)
    for now in (cycle, end):
        drawing = draw(result.market, now)
        assert not cards(drawing) and drawing.height < 700
    assert matching_of(result.market, end.seats) == result.matching
    text = text_of(draw(result.market, end))
    assert "25 more" in text and f"{list(result.matching.values()).count(None)} have no" in text
    assert any(isinstance(shape, Curve) for shape in draw(result.market, cycle).shapes)


@pytest.mark.parametrize("schools", [2, 3, 5, 7, 10])
@pytest.mark.parametrize("model", ["uniform", "city", "spatial"])
def test_twenty_students_fit_on_a_screen_in_every_scene(model, schools):
    result = picc.solve(picc.generate(model, 20, schools))
    assert max(draw(result.market, now).height for now in scenes(result)) <= 600


@pytest.mark.parametrize("rule", ["quotas", "soft-bounds", "overlapping-reserves"])
def test_a_compact_board_replays_with_reserved_seats(rule):
    check_run(picc.solve(picc.generate("city", 20, 4, rule=rule)))


def test_a_compact_board_says_the_rest_only_if_all_of_them_may_come():
    students = "\n".join(f"i{k}: A > B" for k in range(20))
    listed = "i0 > i1 = i2 = i3 = i4"
    schools = f"A (10): {listed}\n  unlisted: reject\nB (10): {listed}"
    result = picc.solve(picc.loads(f"Students\n{students}\nSchools\n{schools}"))
    text = text_of(draw(result.market, scene(result, 0)))
    assert "A (10 seats) i0 › i1 = i2 = i3 = i4B" in text and "i4 › the rest" in text
