"""Forms from the seeded generator, and whether its judge notices what is wrong."""

from dataclasses import replace

import pytest

from benchmarks.forms.judge import Outcome, judge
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
