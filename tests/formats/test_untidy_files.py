"""Files as schools, form products and other allocation programs save them."""

import pytest

from tests.support.untidy import MISREAD, RIGHT, UNTIDY, outcome


@pytest.mark.parametrize("name", UNTIDY)
def test_a_file_is_read_rightly_or_asked_about(name):
    ending, said = outcome(UNTIDY[name])
    assert ending == UNTIDY[name].get("ends", RIGHT), said


def test_the_judge_notices_lists_that_are_turned_round():
    case = {"files": {"a": "Name,Choice 1,Choice 2,Choice 3\n* {name},{3},{2},{1}"}}
    assert outcome(case)[0] == MISREAD
