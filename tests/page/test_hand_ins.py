"""A student's hand-in, and the table that a lecturer gets from a class's links."""

import csv
import json
import re
import textwrap
from base64 import b64decode
from html import unescape
from urllib.parse import quote

import pytest

import picc_core as picc
from page import edits
from page.views.exercises import pasted
from picc_core.teaching.exercises import EXERCISES
from picc_core.teaching.practice import practice_market
from tests.page.driving import ask, link
from tests.page.test_counterexample import shown
from tests.page.test_learning import NO_TIE, ONE_TIE, fields
from tests.support.files import ROOT

SWAP = {"Ana": "South", "Ben": "North"}
MIXED = {"cycle": SWAP, "efficient": {"Ana": None}}


def solutions(text):
    return {kind: make(picc.loads(text)).solution for kind, make in EXERCISES.items()}


def handed_in(name, answers, text=ONE_TIE, extra=None, **more):
    work = {"name": name, "answers": json.dumps(answers), **(extra or {})}
    return "https://example.org/picc/" + link(
        text, "view=exercises&", fields={"exercises": work}, **more
    )


def marked(*lines, market=ONE_TIE):
    form = {"links": "\n".join(lines), "save-marks": "csv"}
    content = b64decode(ask(market, "exercises", form)["download"]["base64"])
    return list(csv.DictReader(content.decode("utf-8-sig").splitlines()))


def words(answer):
    return " ".join(unescape(re.sub("<[^>]+>", " ", answer["html"])).split())


def test_a_hand_in_needs_a_name_and_shows_four_marks():
    form = {"answers": json.dumps(MIXED), "sign": "1"}
    assert "Type your name first" in words(ask(ONE_TIE, "exercises", form | {"signature": " "}))
    answer = ask(ONE_TIE, "exercises", form | {"signature": " <b>Thảo "})
    assert fields(answer)["name"] == "<b>Thảo"
    assert "<b>Thảo: 1 of 4 right" in words(answer)
    marks = re.findall("not tried|[✓✕] [a-z]+", words(answer))
    assert marks == ["not tried", "not tried", "✓ right", "✕ wrong"]


def test_exercises_that_the_market_does_not_suit_do_not_count():
    assert "Bo: 0 of 2 right" in words(ask(NO_TIE, "exercises", {"name": "Bo"}))


def test_marks_come_from_the_answers_alone():
    boasts = {"checked": "deferred", "marks": "4", "right": "4", "solved": "1"}
    every_pair = {"blocking": {"Cy": "North"} | solutions(ONE_TIE)["blocking"]}
    rows = marked(
        handed_in("=Al", solutions(ONE_TIE)),
        handed_in("Bo", MIXED, "# a comment of their own\n" + ONE_TIE),
        handed_in("Di", {}, extra=boasts),
        handed_in("Ed", every_pair),
    )
    assert [(row["Name"], row["Right"], row["Of"], row["Note"]) for row in rows] == [
        ("'=Al", "4", "4", ""),
        ("Bo", "1", "4", ""),
        ("Di", "0", "4", ""),
        ("Ed", "0", "4", ""),
    ]
    assert (rows[1]["Cycle"], rows[1]["Efficient"]) == ("right", "wrong")


GOOD = handed_in("Al", MIXED)


@pytest.mark.parametrize(
    ("line", "note"),
    [
        (GOOD[:-9], pasted.DAMAGED),
        (GOOD[:-30] + "AAAA" + GOOD[-26:], pasted.DAMAGED),
        (GOOD.partition("&d=")[0], pasted.DAMAGED),
        (link(ONE_TIE, fields={"exercises": {"name": 3}}), pasted.DAMAGED),
        (link(ONE_TIE, fields=[]), pasted.DAMAGED),
        (GOOD.replace("v=1", "v=2"), pasted.NEWER),
        ("https://example.org/my-homework.pdf", pasted.NOT_OURS),
        (link(" " * 2**21), pasted.TOO_LARGE),
        (handed_in("Bo", MIXED, NO_TIE), "another market"),
        (handed_in("Bo", MIXED, f"# Practice market 1\n{NO_TIE}"), "another market"),
        (handed_in("Bo", MIXED, choices={edits.key("withdrawn", "Cy"): "1"}), "another market"),
        (handed_in("Bo", MIXED, "Students\nAna: Nowhere"), "cannot be read"),
        (handed_in("Bo", MIXED, seed=5), "another seed"),
        (GOOD, "Repeats line 1"),
    ],
    ids=lambda text: text[-16:],
)
def test_a_link_that_cannot_count_is_said_and_spoils_no_other(line, note):
    first, second, third = marked(GOOD, "", f"From someone: {line}", handed_in("Cy", MIXED))
    assert (first["Right"], second["Right"], third["Right"]) == ("1", "", "1")
    assert second["Line"] == "3" and note in second["Note"]


@pytest.mark.parametrize(
    "text",
    [
        f"Dear Professor,\r\n\r\nhere: <{GOOD}>.\r\nThanks",
        f"{GOOD}\nThanks\nAl",
        "\n".join(f"> {part}" for part in textwrap.wrap(GOOD, 72, break_on_hyphens=False)),
        f"https://mail.example.org/?url={quote(GOOD, safe='')}&data=05",
        f'<a href="{GOOD.replace("&", "&amp;")}">mine</a>',
        f'Al,9a,"{GOOD}",late',
    ],
    ids=["letter", "signed", "wrapped", "redirected", "html", "csv"],
)
def test_links_are_found_as_mail_leaves_them(text):
    assert [(row["Name"], row["Right"]) for row in marked(text)] == [("Al", "1")]


def test_a_second_try_and_nameless_links_are_marked_with_a_note():
    nameless = handed_in("", MIXED)
    rows = marked(GOOD, handed_in("AL", solutions(ONE_TIE)), nameless, nameless)
    assert [row["Right"] for row in rows] == ["1", "4", "1", "1"]
    assert "Line 1 has the same name" in rows[1]["Note"] and "line 3" in rows[3]["Note"]


def test_each_student_may_have_a_random_market_of_their_own():
    text = ask(ONE_TIE, "exercises", {"random": "1", "number": "1"})["open"]["text"]
    assert picc.loads(text) == practice_market(1)
    (row,) = marked(handed_in("Al", solutions(text), text))
    assert row["Right"] == "4" and "random market 1" in row["Note"]


def test_the_table_on_the_page():
    form = {"links": f"{handed_in('<i>Al', MIXED)}\n{GOOD[:-9]}", "mark-class": "1"}
    answer = ask(ONE_TIE, "exercises", form)
    assert "Marked 1 of 2 links. Not marked: line 2." in words(answer)
    assert "<i>" not in answer["html"]
    assert "no link in this text" in words(ask(ONE_TIE, "exercises", form | {"links": "Hello"}))


def test_stored_fields_open():
    stored = json.loads((ROOT / "tests/data/stored/1.2.0/learning-fields.json").read_bytes())
    shared, private = stored["fields"], stored["privateFields"]
    assert "Thảo: 1 of 4 right" in words(ask(ONE_TIE, "exercises", stored=shared))
    assert marked(private["exercises"]["links"])[0]["Name"] == "Thảo"
    assert "is no counterexample" in shown(**shared["counterexample"])
    assert words(ask(ONE_TIE, "laboratory", private["laboratory"])).count("Bring this back") == 2
    assert "Bring this back" in shown(**private["counterexample"])
    # No link can fill a private field.
    assert "example.org" not in ask(ONE_TIE, "exercises", stored=private)["html"]
