"""Forms from the seeded generator, and whether its judge notices what is wrong."""

from dataclasses import replace

import pytest

from benchmarks.forms.judge import Outcome, judge, judged
from benchmarks.forms.making import make


def test_a_seed_gives_one_form():
    assert make(7).truth() == make(7).truth() != make(8).truth()
    assert make(7).answers.rows() == make(7).answers.rows()


def _with_a_list_turned_round(form):
    person = next(person for person, ranking in form.rankings.items() if len(ranking) > 1)
    return replace(form, rankings={**form.rankings, person: form.rankings[person][::-1]})


def _with_another_seat(form):
    return replace(form, seats={school: seats + 1 for school, seats in form.seats.items()})


def _without_a_student(form):
    return replace(form, rankings=dict(list(form.rankings.items())[1:]))


def _with_a_priority(form):
    return replace(form, priority={s: [[person] for person in form.people] for s in form.schools})


@pytest.mark.parametrize(
    "falsified",
    [_with_a_list_turned_round, _with_another_seat, _without_a_student, _with_a_priority],
)
def test_the_judge_notices_a_market_that_differs_from_the_truth(falsified, tmp_path):
    plain = ["english", "hand_kept", "numbered_choices", "table_of_seats"]
    form = next(form for form in map(make, range(999)) if form.kinds[:4] == plain)
    assert judge(form, tmp_path).outcome == Outcome.RIGHT_AT_ONCE
    assert judge(falsified(form), tmp_path).outcome == Outcome.SILENTLY_MISREAD


def test_no_form_is_misread_silently_and_nine_in_ten_need_no_question():
    seeds = range(200)
    found = {seed: verdict for seed, (_, verdict) in zip(seeds, judged(seeds), strict=True)}
    assert {s: v.reason for s, v in found.items() if v.outcome >= Outcome.DEAD_END} == {}
    at_once = sum(verdict.outcome == Outcome.RIGHT_AT_ONCE for verdict in found.values())
    assert at_once >= 0.9 * len(seeds)


ONCE_MISREAD = [786, 1945, 1974, 2656, 2737, 3454, 3457, 3753, 4461, 4889, 5168, 5330, 7473]
ONCE_MISREAD += [10572, 11295, 11939, 12320, 12563, 14070, 14365, 20025, 21296, 21628]
ONCE_A_DEAD_END = [5146, 5693, 6132, 6881, 10670, 13276, 13571, 13821, 21046, 21368]


@pytest.mark.parametrize("seed", ONCE_MISREAD + ONCE_A_DEAD_END)
def test_rare_forms_that_were_once_misread(seed):
    ((_, verdict),) = judged([seed])
    assert verdict.outcome <= Outcome.RIGHT_AFTER_QUESTIONS, verdict.reason
