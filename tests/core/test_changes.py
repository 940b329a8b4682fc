"""A published allocation changes: the cases in tests/data/claims, and the organisers' decisions."""

import random
from collections import Counter

import pytest

import picc_core as picc
from picc_core.mechanisms.second_round.changes import Narrator
from picc_core.mechanisms.second_round.seats import Seats
from picc_core.mechanisms.steps import Improvement, Move
from picc_core.report.demand import demand
from picc_core.report.letters import Letters
from picc_core.report.sending.mail_merge import mail_merge
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.summary import headline
from picc_core.report.waiting import caveats_at
from tests.support.files import ROOT
from tests.support.stories import story


def case(name):
    return picc.load(ROOT / f"tests/data/claims/{name}.txt")


def without(market, *students):
    data = market.to_dict()
    data["students"] = {i: e for i, e in data["students"].items() if i not in students}
    for spec in data["schools"].values():
        ties = (tie if isinstance(tie, list) else [tie] for tie in spec.get("priority", ()))
        spec["priority"] = [left for tie in ties if (left := sorted({*tie} - {*students}))]
    if "lottery" in data:
        data["lottery"] = [i for i in data["lottery"] if i not in students]
    return picc.Market.from_dict(data)


def holder(result, school):
    (student,) = (i for i, own in result.matching.items() if own == school)
    return student


def letter(result, student):
    return [each.code for each in Letters(result).to(student)]


def cut_offs(result):
    return [row[-1] for row in demand(result, result.market.schools).rows]


def resaved(result, folder):
    picc.save(result, folder / "round.picc")
    return picc.rerun(folder / "round.picc")


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("name", ["group-waiting-list", "late-applicant-jumps-list"])
@pytest.mark.parametrize("lottery", ["single", "per-school"])
def test_a_freed_seat_goes_to_the_first_on_the_published_list(name, lottery, seed):
    market = case(name)
    school = next(iter(market.schools))
    first = picc.solve(without(market, "Late"), seed, lottery=lottery)
    second = picc.revise(without(market, holder(first, school)), first)
    assert holder(second, school) == first.waiting_lists[school][0]


@pytest.mark.parametrize("seed", range(8))
def test_a_saved_file_remembers_who_came_late(seed, tmp_path):
    market = case("late-applicant-jumps-list")
    first = picc.solve(without(market, "Late"), seed)
    second = resaved(picc.revise(market, first), tmp_path)
    assert second.waiting_lists["North"] == [*first.waiting_lists["North"], "Late"]
    third = picc.revise(without(market, holder(first, "North")), second)
    assert third.waiting_lists["North"] == ["Late"]


@pytest.mark.parametrize("seed", range(8))
def test_whoever_makes_room_makes_it_for_the_list(seed):
    market = picc.loads(
        "Students\nIra: Film = Clay\nJo: Film > Art\nLate: Film\nOla: Clay\n"
        "Schools\nFilm (1)\nClay (1)\nArt (1)"
    )
    published = {"Ira": "Film", "Jo": "Art", "Ola": "Clay"}
    result = picc.revise(without(market, "Ola"), published, seed)
    assert result.matching == {"Ira": "Clay", "Jo": "Film", "Late": None}
    assert result.constrained_efficient


def test_the_lottery_is_blamed_only_where_it_decided():
    assert letter(picc.solve(case("lottery-decided")), "Ana") == ["letter.tied"]
    market = case("lottery-decided-third-round")
    assert letter(picc.solve(market), "Ana") == ["letter.drawn"]
    second = picc.revise(market, {"Ana": "North"})
    assert letter(second, "Ben") == ["letter.late"]
    assert letter(picc.revise(market, second), "Ben") == ["letter.not-everyone"]


def test_a_second_round_that_changes_nothing_gives_the_same_reasons():
    market = case("second-round-rewrites-reasons")
    first = picc.solve(market, fill=True)
    second = picc.revise(market, first.matching | first.offers)
    assert cut_offs(second)[:2] == cut_offs(first)[:2] == ["by lottery", "by lottery"]
    for waiting in (each for student in first.waiting_lists.values() for each in student):
        assert letter(second, waiting) == ["letter.drawn"]


def test_the_list_and_the_letter_say_that_the_goal_may_pass_someone_over():
    market = case("most-placed-skips-number-1")
    first = picc.solve(market, goal="most-placed")
    assert [each.code for each in caveats_at(first)["P"]] == ["pass-over.goal"]
    assert letter(first, "Ben")[-1] == "pass-over.goal"
    second = picc.revise(without(market, "Ana"), first)
    assert (second.goal, second.matching) == ("most-placed", {"Ben": "Q", "Cy": "P"})


def test_the_bound_of_a_second_round_holds_without_the_published_seats():
    market = case("revise-most-placed-bound")
    placing = picc.revise(market, picc.solve(market).matching, goal="most-placed").placing
    assert (placing.placed, placing.bound, placing.exact) == (1, 2, False)


def test_a_school_that_was_open_is_not_said_to_open():
    result = picc.revise(case("opens"), {"Ana": "Q", "Ben": None, "Dev": None})
    causes = [change.values["clauses"][0].code for change in result.revision.changes]
    assert sorted(causes) == ["cause.free-seat", "cause.withdrawal"]


def test_each_seat_that_falls_free_has_its_own_cause():
    market = picc.loads("Students\nJo: Film\nKit: Film\nSchools\nFilm (2)")
    result = picc.revise(market, {"Ana, so young": "Film", "Ben": "Film", "Jo": None, "Kit": None})
    causes = [change.values["clauses"][0].values["student"] for change in result.revision.changes]
    assert (causes, result.revision.events) == (["Ana, so young", "Ben"], ())


def test_no_chain_takes_a_school_below_its_minimum():
    market = case("withdrawal-refused-for-another-school")
    second = picc.revise(without(market, "Ana"), picc.solve(market))
    assert second.matching == {"Ben": "South", "Cy": "South"}
    assert second.explain("Ben").reasons[0].kind == "needed"


def test_a_school_that_withdrawals_leave_short_stays_open_until_it_is_cancelled():
    market = picc.loads(
        "Students\nAna: Film\nBen: Film > Clay\nSchools\nFilm (2)\n  minimum: 2\nClay (1)"
    )
    second = picc.revise(without(market, "Ana"), picc.solve(market))
    (warning,) = (note for note in second.notes if note.severity == "warning")
    assert (second.matching, warning.code) == ({"Ben": "Film"}, "revision.below-minimum")
    third = picc.revise(without(market, "Ana"), second, cancelled=["film"])
    assert (third.matching, third.cancelled) == ({"Ben": "Clay"}, ["Film"])


FULL = picc.loads(
    "Students\nAna: Film > Clay > Art\nBen: Clay > Film\nCy: Film\n"
    "Schools\nFilm (1): Ana\nClay (1): Ana\nArt (1)"
)


def test_the_students_of_a_cancelled_school_displace_nobody(tmp_path):
    second = resaved(picc.revise(FULL, picc.solve(FULL), cancelled=["Film"]), tmp_path)
    assert second.matching == {"Ana": "Art", "Ben": "Clay", "Cy": None}
    assert picc.revise(FULL, second).matching == second.matching


def test_a_swap_is_one_change_and_lasts(tmp_path):
    second = resaved(picc.revise(FULL, picc.solve(FULL), swaps=[("Ana", "Ben")]), tmp_path)
    assert second.matching == {"Ana": "Clay", "Ben": "Film", "Cy": None}
    assert [change.code for change in second.revision.changes] == ["change.swap"]
    assert picc.revise(FULL, second).matching == second.matching


def test_an_admission_adds_one_seat_to_a_full_school_and_lasts(tmp_path):
    second = resaved(picc.revise(FULL, picc.solve(FULL), admitted={"Cy": "Film"}), tmp_path)
    assert second.matching == {"Ana": "Film", "Ben": "Clay", "Cy": "Film"}
    assert [change.code for change in second.revision.changes] == ["change.admitted"]
    third = picc.revise(FULL, second, admitted={"Ben": "Art"})
    assert [rule.capacity for rule in third.market.schools.values()] == [2, 1, 1]


@pytest.mark.parametrize(
    ("asked", "code"),
    [
        ({"swaps": [["Ana"]]}, "swap.not-two"),
        ({"swaps": [["Ana", "Cy"]]}, "swap.no-seats"),
        ({"swaps": [["Ana", "Ben"]], "admitted": {"Ana": "Art"}}, "revision.twice"),
        ({"cancelled": ["Art"], "admitted": {"Cy": "Art"}}, "admission.cancelled"),
    ],
)
def test_a_decision_that_cannot_be_made_is_refused(asked, code):
    with pytest.raises(picc.MarketError) as error:
        picc.revise(FULL, picc.solve(FULL), **asked)
    assert error.value.problems[0].code == code


def test_an_offer_is_counted_apart_and_is_news_in_a_second_round():
    first = picc.solve(FULL)
    second = picc.revise(FULL, first, fill=True)
    counts = {each.code: each.values.get("count") for each in headline(second).sentences()}
    assert (counts["summary.placed"], counts["summary.offered"]) == (2, 1)
    assert [row[-1] for row in mail_merge(Outcomes(second))] == ["changed", "no", "no", "yes"]


def test_a_guarantee_elsewhere_does_not_hide_a_student_from_the_cut_off():
    market = picc.loads(
        "Students\nAna: Film > Clay\nBen: Film\nSchools\nFilm (1): Ana\nClay (1)\n"
        "Guaranteed\nAna: Clay"
    )
    assert cut_offs(picc.solve(market))[0] == "class 1"


def test_nobody_loses_a_seat_and_no_school_shrinks_below_its_minimum():
    later = 0
    for seed in range(1000, 1150):
        for _, now in story(random.Random(seed)):
            if now.previous and not (now.swaps or now.admitted or now.data["fixed"]):
                later += 1
                assert now.gainers(now.matching, now.published) <= now.displaced, seed
                kept = Counter(now.published.get(i) for i in now.matching)
                for school in now.data["schools"].keys() - now.cancelled:
                    least, size = now.spec(school).get("minimum", 0), len(now.holders(school))
                    was_open = school in now.published.values()
                    assert size >= min(least, kept[school] if was_open else size and least), seed
    assert later > 100


def test_a_departure_from_a_group_names_the_school_that_was_left():
    market = picc.loads(
        "Students\nJo: Art > P\nKit: Q\nLee: Q\nSchools\nArt (1)\nP (2)\nQ (3)\n"
        "Shared\nOna (2): P, Q"
    )
    seats = Seats({"Kit": None, "Lee": None, "Jo": "P"}, {"Ola": "Q"}, {}, ())
    teller = Narrator(market, seats, ())
    teller.tell(Improvement("chain", (Move("Jo", "P", "Art"),)))
    assert (
        teller.tell(Improvement("chain", (Move("Kit", None, "Q"),))) == "Jo left P, so Kit gets Q."
    )


def test_a_column_called_student_is_repeated_only_if_it_tells_more(tmp_path):
    def header(name_column):
        form = tmp_path / "form.csv"
        form.write_text("ID,Student,Choice 1,Choice 2\n7,Jo,A,B\n8,Kit,B,A", encoding="utf-8")
        other = {"ID": "ignore", "Student": "ignore"} | {name_column: "student"}
        return mail_merge(Outcomes(picc.solve(picc.load(form, capacity=2, columns=other))))[0]

    assert "Student (as given)" in header("ID")
    assert "Student (as given)" not in header("Student")


@pytest.mark.parametrize("seed", range(4))
def test_most_placed_chooses_again_who_gets_a_new_seat(seed):
    text = "Students\nJo: P > Q\nKit: P\nSchools\nP ({0})\nQ ({0})"
    first = picc.solve(picc.loads(text.format(0)), seed, goal="most-placed")
    assert picc.revise(picc.loads(text.format(1)), first).matching == {"Jo": "Q", "Kit": "P"}


@pytest.mark.parametrize("seed", range(4))
def test_a_search_for_the_most_placed_is_told_with_its_causes(seed):
    market = picc.loads("Students\nJo: P > Q\nKit: P\nSchools\nP (1)\nQ (1)")
    published = {"Ira": "P", "Ola": "Q", "Jo": None, "Kit": None}
    changes = picc.revise(market, published, seed, goal="most-placed").revision.changes
    assert set(changes) == {"Ira withdrew, so Kit gets P.", "Ola withdrew, so Jo gets Q."}
