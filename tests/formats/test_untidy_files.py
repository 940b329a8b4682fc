"""Files as schools, form products and other allocation programs save them."""

import pytest

from tests.support.untidy import MISREAD, REFUSED, RIGHT, UNTIDY, WARNED, outcome


@pytest.mark.parametrize("name", UNTIDY)
def test_a_file_is_read_rightly_or_asked_about(name):
    ending, said = outcome(UNTIDY[name])
    assert ending == UNTIDY[name].get("ends", RIGHT), said


@pytest.mark.parametrize("name", [n for n in UNTIDY if UNTIDY[n].get("ends") in (WARNED, REFUSED)])
def test_what_no_question_settles_is_settled_by_hand(name):
    assert outcome(UNTIDY[name], UNTIDY[name]["by_hand"]) == (RIGHT, "")


def test_the_judge_notices_lists_that_are_turned_round():
    case = {"files": {"a": "Name,Choice 1,Choice 2,Choice 3\n* {name},{3},{2},{1}"}}
    assert outcome(case)[0] == MISREAD
