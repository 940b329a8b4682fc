"""The views that hold the Board, without a browser."""

import json
import re
from base64 import b64decode
from html import unescape

import pytest

import picc_core as picc
from picc_core.teaching.exercises import EXERCISES
from tests.page.driving import CLUBS, Page, ask
from tests.support.files import ROOT
from tests.teaching.test_board import REAL

ONE_TIE, NO_TIE, OWN_TIES = (
    (ROOT / f"examples/{name}.txt").read_text(encoding="utf-8")
    for name in ("one-tie", "no-tie", "own-ties")
)
BOARDS = ["result", "steps", "exchanges", "own", "exercises"]


def fields(answer):
    found = re.findall(r'<input type="hidden" name="([^"]+)" value="([^"]*)"', answer["html"])
    return {name: unescape(value) for name, value in found}


def drag(answer, student, school, onto=None):
    return fields(answer) | {
        "move": json.dumps({"student": student, "school": school, "onto": onto})
    }


@pytest.mark.parametrize("view", BOARDS[:4])
@pytest.mark.parametrize(
    "text",
    [
        OWN_TIES,
        REAL,
        picc.dumps(picc.generate("city", 200, 9)),
        "Students\nAna:\nSchools\nN (0)",
        "Students\nSchools",
    ],
    ids=["ties", "real", "large", "no seats", "empty"],
)
def test_every_view_has_one_board_for_every_kind_of_market(text, view):
    answer = ask(text, view)
    assert answer["html"].count('aria-label="Board"') == 1
    assert "constrained efficient" in answer["status"]
    assert b"tikzpicture" in b64decode(ask(text, view, {"latex": "1"})["download"]["base64"])


def test_a_drag_goes_on_from_the_board_that_it_was_made_on():
    after = ask(ONE_TIE, "own", drag(ask(ONE_TIE, "result"), "Cy", ""))
    assert json.loads(fields(after)["changes"]) == {"Ana": "South", "Ben": "North", "Cy": None}


def test_the_status_does_not_vouch_for_the_readers_matching():
    form = drag(ask(NO_TIE, "own"), "Ana", "South", "Ben")
    answer = ask(NO_TIE, "own", form, purpose="show")
    assert "Cy prefers South to Lakeside" in answer["html"] and "! Cy" in answer["html"]
    assert not re.search("stable|verified|efficient", answer["status"])


def test_nor_does_it_for_an_exercise():
    assert ask(ONE_TIE, "exercises", purpose="show")["status"].startswith("The board shows")


def test_exchanges_take_ties():
    before = ask(OWN_TIES, "exchanges")
    assert "to make room" in before["html"]
    cycle = unescape(re.search(r'<option value="([^"]+)"', before["html"])[1])
    after = ask(OWN_TIES, "exchanges", fields(before) | {"cycle": cycle, "apply": "1"})
    assert "no stable matching improves on it" in after["html"]


def test_an_exercise_keeps_its_secret_until_asked():
    task = ask(ONE_TIE, "exercises", {"kind": "cycle"})
    assert 'class="arrow"' not in task["html"] and "seat at South" not in task["html"].replace(
        "free seat", ""
    )
    assert "Ana takes Ben" in ask(ONE_TIE, "exercises", {"kind": "cycle", "solution": "1"})["html"]
    tried = ask(ONE_TIE, "exercises", drag(task, "Ana", "South", "Ben") | {"kind": "cycle"})
    assert "Right." not in tried["html"]
    assert (
        "Right."
        in ask(ONE_TIE, "exercises", fields(tried) | {"kind": "cycle", "check": "1"})["html"]
    )


@pytest.mark.parametrize(
    "junk", ["", "[", "[]", '{"Ana": []}', '{"Zed": "North"}', '{"cycle": {"Ana": 1}}', "[" * 9999]
)
def test_damaged_work_in_a_link_is_left_out(junk):
    stored = {
        "own": {"changes": junk, "base": junk},
        "exercises": dict.fromkeys(["kind", "answers", "checked", "number", "name"], junk),
    }
    assert fields(ask(ONE_TIE, "own", stored=stored))["changes"] == ""
    assert fields(ask(ONE_TIE, "exercises", stored=stored))["answers"] == ""


@pytest.mark.parametrize("kind", EXERCISES)
def test_an_untouched_check_gives_nothing_away_and_hints_come_one_at_a_time(kind):
    answer = ask(ONE_TIE, "exercises", {"kind": kind, "check": "1"})
    caption = re.search(r'class="caption".*?</p>', answer["html"])[0]
    assert "Not yet" in caption and not re.search("Ana|Ben|Cy", caption)
    assert 'class="arrow"' not in answer["html"]
    hints = EXERCISES[kind](picc.loads(ONE_TIE)).hints({})
    for count in (1, 2, 3, 3):
        answer = ask(ONE_TIE, "exercises", fields(answer) | {"kind": kind, "hint": "1"})
        assert [hint for hint in hints if hint in unescape(answer["html"])] == hints[:count]
    other = next(each for each in EXERCISES if each != kind)
    assert "<ol" not in ask(ONE_TIE, "exercises", fields(answer) | {"kind": other})["html"]


def test_the_assignment_sorts_and_filters():
    def students(**form):
        html = Page(goal="most-placed").ask("result", **form)["html"]
        return re.findall(r'<th scope="row"><span[^>]*>(\w+)', html.split("<caption>Assignment")[1])

    assert students(sort="rank") == students(sort="school") == ["Ben", "Ana", "Cy"]
    assert students(sort="-rank") == ["Cy", "Ana", "Ben"]
    assert (students(show="unplaced"), students(show="at Film")) == (["Cy"], ["Ana"])
    stored = json.loads((ROOT / "tests/data/stored/page/allocating-fields-1.json").read_bytes())
    html = ask(CLUBS, "result", stored={"result": stored["result"]})["html"]
    assert all(f'value="{value}" selected' in html for value in stored["result"].values())


def test_the_result_has_nothing_of_a_coordinators():
    buttons = set(re.findall(r'<(?:button|select) name="([^"]+)"', ask(CLUBS, "result")["html"]))
    assert buttons == {"go", "latex", "show", "sort", "why", "save"}
