"""The step Result: the goals, the check, the remedies, and changes by hand."""

import json
import re
from dataclasses import replace
from html import unescape
from itertools import product
from random import Random

import pytest

import picc_core as picc
from page.views.allocating import kinds
from page.views.allocating.result import checked
from picc_core.report.markup import join
from tests.page.driving import CLUBS, Page
from tests.support.files import ROOT
from tests.support.forms import FORM, WEEK

DAY = (ROOT / "examples/project-day.txt").read_text(encoding="utf-8")
RESULT = "allocation"


def words(html):
    return " ".join(unescape(re.sub("<[^>]+>", " ", re.sub("</?b>", "", html))).split())


def seats(page):
    allocation = kinds.of(page.app.session)
    return {i: sorted(map(str, allocation.sent(i))) for i in allocation.seats}


def cards(page, **form):
    html = page.ask(RESULT, **form)["html"].partition('class="goals"')[2].partition("</section>")[0]
    return [words(f"<{card}") for card in html.split('<div class="goal')[1:]]


def move(student, school, given_up=""):
    return {"admit": "1", "admitted": student, "admitted-to": school, "given-up": given_up}


def swap(first, second, at=""):
    return {"swap": "1", "swapper": first, "swappee": second, "swapped": at}


def test_each_goal_shows_the_figures_that_picking_it_gives():
    page = Page()
    before = cards(page)
    assert "1 of 3 Students with a seat 1st choice 1 No seat 2" in before[0]
    assert "2 of 3 Students with a seat 1st choice 1 2nd choice 1 No seat 1" in before[1]
    assert "1 more student is placed. 1 student does better. 1 student does worse." in before[1]
    page.press(RESULT, "Place as many as possible")
    assert page.matching == picc.solve(picc.loads(CLUBS), goal="most-placed").matching
    assert cards(page) == before
    page.press(RESULT, "Follow the lottery")
    assert page.settings["choices"] == {}


def test_the_goals_of_a_timetable_count_full_timetables_and_gaps():
    page = Page(DAY, **{"edit:capacity:Film": "1", "edit:capacity:Drama": "2"})
    for card, goal in zip(cards(page), ("efficient", "most-placed"), strict=True):
        gaps = picc.schedule(page.app.session.market, goal=goal).gaps
        assert f"{12 - len(gaps)} of 12 Students with a full timetable" in card
        assert card.endswith(f"Gaps {sum(gaps.values())}")


def test_a_large_input_waits_for_the_slow_goal_only_when_asked(monkeypatch):
    data = picc.generate("city", 400, 12).to_dict()
    data["schools"] = {s: {"capacity": 25} for s in data["schools"]} | {"spare": {"capacity": 9}}
    page, tried, trying = Page(json.dumps(data)), [], kinds.trying
    monkeypatch.setattr(kinds, "trying", lambda s, asked: tried.append(asked) or trying(s, asked))
    assert "Work out the numbers" in cards(page)[1]
    assert not any("goal" in each for each in tried)
    assert "As many students are placed" in cards(page, count="most-placed")[1]
    assert "As many students are placed" in cards(page)[1]
    assert sum("goal" in each for each in tried) == 1


@pytest.mark.parametrize(
    ("kind", "result", "verdicts"),
    [
        (kinds.OneSeat, picc.solve, ("stable", "maximal", "constrained_efficient")),
        (kinds.Timetable, picc.schedule, ("feasible", "stable", "exchange_free")),
    ],
)
def test_checked_stands_only_where_every_verdict_holds(kind, result, verdicts):
    result = result(picc.loads(DAY if kind is kinds.Timetable else CLUBS))
    for answers in product([True, False, None], repeat=3):
        verification = replace(result.verification, **dict(zip(verdicts, answers, strict=True)))
        html = join(checked(kind(replace(result, verification=verification))))
        expected = "? A check is not decided" if None in answers else "✓ Checked"
        assert words(html.partition("</summary>")[0]) == (
            "✕ A check failed" if False in answers else expected
        )


def test_each_remedy_does_what_it_says_and_is_undone_as_one():
    text = words(Page().ask(RESULT)["html"])
    assert "1 seat is empty" in text  # those of Robots, which is closed, are not
    remedies = {
        "fill": "that they did not list 1 student gets an offer.",
        "seats": "Add 1 seat at Clay 1 more student is placed.",
        "keep-open Robots": "Keep Robots open 1 more student is placed.",
    }
    for name, said in remedies.items():
        page = Page(**{"edit:capacity:Clay": "1"})
        page.ask(RESULT, remedy=name)
        assert (said in text, sum(map(len, seats(page).values()))) == (True, 2)
        page.press(RESULT, "Make no offers" if name == "fill" else "Undo")
        assert {k: v for k, v in page.settings["choices"].items() if "undo" not in k} == {
            "edit:capacity:Clay": "1"
        }


def test_several_closed_options_can_be_opened_at_once():
    page = Page("Students\nAna: A\nBen: B\nSchools\nA (3)\n  minimum: 2\nB (3)\n  minimum: 2")
    page.ask(RESULT, remedy="minimum")
    assert page.matching == {"Ana": "A", "Ben": "B"}
    page.press(RESULT, "Undo")
    assert page.settings["choices"] == {}


def test_an_offer_is_never_shown_as_a_seat():
    text = Page(fill="1").text(RESULT)
    assert "1 student still lacks a seat after the offers" in text
    assert re.search(r"1 student is offered a free seat that they did not list \w+ Film", text)
    page = Page(WEEK, **{"edit:capacity:Film": "3"})
    page.ask("changes", publish="1")
    page.ask(RESULT, remedy="fill")
    assert "Eli no seat Film (offer)" in page.text("changes")


def test_the_remedies_of_a_timetable_close_as_many_gaps_as_they_say():
    scarce = {"edit:capacity:Film": "1", "edit:capacity:Pottery": "2"}
    html = Page(DAY, **scarce).ask(RESULT)["html"]
    found = re.findall(
        r'from \d+ to (\d+)\.</small></div><button name="remedy" value="(.*?)"', html
    )
    assert {name.split()[0] for _, name in found} == {"fill", "seats"}
    for left, name in found:
        page = Page(DAY, **scarce)
        page.ask(RESULT, remedy=name)
        assert sum(kinds.of(page.app.session).result.left_open.values()) == int(left)


def test_each_option_shows_how_full_it_is_and_who_is_in_it():
    text = Page(WEEK).text(RESULT)
    assert "1 student has no seat Eli" in text
    assert "Film 1 of 2 Cancel this option Ben 2nd Hike 2 of 2 Cancel this option Cy Dee" in text
    assert "Robots does not run: too few students" in Page().text(RESULT)
    assert "Film 0 of 1, and 1 offered" in Page(fill="1").text(RESULT)


def test_a_student_is_found_by_name_or_class_with_the_reason_for_their_seat():
    form = "Name,Email,Class,Choice 1\nAnn Li,a@x.org,9b,Film\nBo Ek,b@x.org,9c,Film\n"
    page = Page(form, capacity="1")
    page.ask(RESULT)
    (loser,) = (i for i, school in page.matching.items() if school is None)
    name, group = ("Ann Li", "9b") if loser in ("a@x.org", "Ann Li") else ("Bo Ek", "9c")
    for query in (name.lower(), group):
        text = page.text(RESULT, **{"student-search": query}).partition("Who is where")[2]
        assert f"{name} {group} no seat" in text
        assert "1st on the waiting list" in text and "the lottery decided" in text


def test_namesakes_are_told_apart():
    page = Page(FORM.replace("Student", "Name").replace("Kit,", "Max,"), capacity="1")
    assert "Write Max (kit@example.org) or" in page.text(RESULT, leave="1", leaver="max")
    page.ask(RESULT, leave="1", leaver="Max (kit@example.org)")
    assert "kit@example.org" not in page.matching and "max@example.org" in page.matching


def test_what_keeps_a_student_from_a_session_is_true():
    page = Page(DAY, **{"edit:capacity:Film": "1", "edit:capacity:Drama": "9"})
    page.ask(RESULT)
    held, market, told = seats(page), page.app.session.market, set()
    for student, own in held.items():
        panel = page.ask(RESULT, list="everyone", open=f"\t{student}")["html"]
        for school, notes in re.findall(r"<div><span>(\w+)</span>(.*?)</div>", panel):
            notes = re.findall("<small>(?:.*?: )?(.*?)</small>", notes)
            for times, note in zip(market.sessions[school], notes, strict=True):
                size = sum(f"{school} ({' + '.join(times)})" in each for each in held.values())
                clashing = [each for each in own if any(time in each for time in times)]
                is_full = size == market.schools[school].capacity
                assert note == (
                    "full" if is_full else f"at the same time as {clashing[0].split()[0]}"
                )
                told.add(is_full)
    assert told == {True, False}


@pytest.mark.parametrize("is_published", [False, True])
@pytest.mark.parametrize(
    ("market", "form", "expected"),
    [
        (WEEK, move("Eli", "Film"), {"Eli": ["Film"]}),
        (WEEK, swap("ana", "Ben"), {"Ana": ["Film"], "Ben": ["Clay"]}),
        (WEEK, {"fix": "Ben", "fix-at": "Film"}, {"Ben": ["Film"]}),
        (WEEK, {"leave": "1", "leaver": "Ana"}, {"Ana": None, "Ben": ["Clay"]}),
        (WEEK, {"call-off": "Hike"}, {"Cy": ["Film"], "Dee": []}),
        (DAY, {"leave": "1", "leaver": "Ana"}, {"Ana": None}),
        (DAY, {"call-off": "Hike (morning + afternoon)"}, {}),
        (DAY, {"call-off": "Film (morning)"}, {}),
    ],
)
def test_a_change_by_hand_is_made_and_undone(market, form, expected, is_published):
    page = Page(market)
    if is_published:
        page.ask("changes", publish="1")
    page.ask(RESULT)
    before = dict(page.settings["choices"]), seats(page)
    assert 'class="news"' in page.ask(RESULT, **form)["html"]
    after = seats(page)
    assert {student: after.get(student) for student in expected} == expected
    assert not any(form.get("call-off") in own for own in after.values())
    page.press(RESULT, "Undo")
    assert (page.settings["choices"], seats(page)) == before


def random_change(luck, held):
    first, second = luck.sample(sorted(held), 2)
    places = sorted({place for own in held.values() for place in own})
    school, own = luck.choice(places).split()[0], luck.choice(held[first] or [" "]).split(" ")[0]
    return luck.choice(
        [
            move(first, school, own),
            swap(first, second, own),
            swap(first, second, own),
            {"leave": "1", "leaver": first},
            {"call-off": luck.choice(places)},
        ]
    )


@pytest.mark.parametrize("is_published", [False, True])
@pytest.mark.parametrize("market", [WEEK, DAY], ids=["one seat", "timetable"])
def test_any_run_of_changes_is_made_as_asked_or_refused_and_unwinds(market, is_published):
    made = set()
    for seed in range(10):
        page, luck, past = Page(market), Random(seed), []
        page.ask("changes", **({"publish": "1"} if is_published else {}))
        for _ in range(3):
            choices, before = dict(page.settings["choices"]), seats(page)
            form = random_change(luck, before)
            answer, after = page.ask(RESULT, **form), seats(page)
            if answer.get("isRefusal"):
                assert (page.settings["choices"], after) == (choices, before)
                assert "Who is where" in answer["html"]
                continue
            if "admit" in form:
                assert any(form["admitted-to"] in place for place in after[form["admitted"]])
            if "swap" in form:
                first, second = form["swapper"], form["swappee"]
                for one, other in [(first, second), (second, first)]:
                    assert set(after[one]) & set(before[other]) - set(before[one])
            if page.settings["choices"] != choices:
                past.append((choices, before))
                made.add(next(iter(form)))
        for expected in reversed(past):
            page.ask(RESULT, undo=[key for key in page.settings["choices"] if "undo" in key][-1])
            assert (page.settings["choices"], seats(page)) == expected
    assert made == {"admit", "swap", "leave", "call-off"}


def test_a_change_tells_whom_it_moved():
    page = Page(WEEK)
    page.ask(RESULT)
    news = words(page.ask(RESULT, **move("Eli", "Clay"))["html"].partition('class="news"')[2])
    assert "Eli is fixed at Clay. Undo 2 students have moved" in news
    assert news.endswith("Ana Clay Film Eli no seat Clay")
    assert 'class="news"' not in page.ask(RESULT, goal="most-placed")["html"]


def test_a_refused_change_leaves_the_result():
    page = Page(WEEK, **{"edit:fixed:Ana": "Clay"})
    text = page.text(RESULT, **move("Eli", "Clay"))
    assert "That change was not made" in text and "4 of 5 students are placed" in text
    assert page.settings["choices"] == {"edit:fixed:Ana": "Clay"}


@pytest.mark.parametrize("record", ["[", "7", '{"version": 1, "now": {}, "was": {"goal": 7}}'])
def test_a_damaged_record_of_a_change_does_no_harm(record):
    page = Page(WEEK, **{"decided:undo:1": record, "decided:undo:²": record})
    page.ask(RESULT, leave="1", leaver="Ana")
    page.press(RESULT, "Undo")
    page.ask(RESULT, undo="decided:undo:1")
    assert page.settings["choices"] == {"decided:undo:²": record}


def test_stored_changes_give_their_seats_and_can_be_undone():
    for stored in json.loads((ROOT / "tests/data/stored/1.2.0/changes-by-hand.json").read_bytes()):
        page = Page(stored["text"], **stored["choices"])
        page.ask(RESULT)
        assert seats(page) == stored["seats"]
        while "Undo" in page.text(RESULT):
            page.press(RESULT, "Undo")
        assert page.settings["choices"] == stored["undone"]


def test_users_text_stays_text():
    for market, names in [(WEEK, ("Hike", "Ana")), (DAY, ("Pottery", "morning", "Ana"))]:
        for name in names:
            market = market.replace(name, f'"<i>{name}"')
        page = Page(market)
        shown = [page.ask(RESULT, **{"student-search": "ana"})["html"]]
        page.ask("changes", publish="1")
        shown.append(page.ask("changes", cancel="1", cancelled=f"<i>{names[0]}")["html"])
        assert all("&lt;i&gt;" in html and "<i>" not in html for html in shown)


@pytest.mark.parametrize("market", [CLUBS, WEEK, DAY], ids=["clubs", "week", "day"])
def test_she_reads_her_own_words_outside_the_check(market):
    page, shown = Page(market), []
    steps = [
        (RESULT, {"student-search": "cy"}),
        (RESULT, {"goal": "most-placed"}),
        (RESULT, {"student-search": "ben"}),
        ("changes", {}),
        ("changes", {"publish": "1"}),
        ("changes", {"leave": "1", "leaver": "Ana"}),
        ("changes", {"leave": "1", "leaver": "Nobody"}),
        ("changes", swap("Ben", "Cy")),
        ("changes", {"cancel": "1", "cancelled": "Film"}),
        (RESULT, {}),
    ]
    for view, form in steps:
        html = page.ask(view, **form)["html"]
        shown.append(words(re.sub('<details class="checked.*?</details>', "", html)))
    jargon = r"[^.]{0,40}\b(?:market|seed|deferred acceptance|constrained efficient|schools?)\b"
    assert not {each for text in shown for each in re.findall(jargon, text, re.IGNORECASE)}
    assert not any("Before" in text for text in shown)


def test_an_option_that_is_a_number_stays_readable():
    page = Page("Students\nAna: 3\nBen: 3\nSchools\n3 (1)")
    assert re.search('Add 1 seat at [“"]3[”"]', page.text(RESULT))
