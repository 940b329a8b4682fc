"""Five untidy forms, written without a look at the reader, each from the file to the letters.

Every question gets its first answer, as from someone in a hurry.
"""

import re
from base64 import b64decode
from html import unescape

from tests.page.driving import Page
from tests.support.files import ROOT

FIRST_ANSWER = re.compile(r'class="answers"><button name="(.*?)" value="(.*?)"')


def allocated(folder, language, questions, seats=None):
    """The result, and each student's letter by their name."""
    files = sorted((ROOT / "tests/data/forms/untuned" / folder).iterdir())
    page = Page({file.name: file.read_bytes() for file in files}, language=language)
    asked = 0
    while answer := FIRST_ANSWER.search(page.ask("input")["html"]):
        page.ask("input", **{unescape(answer[1]): unescape(answer[2])})
        asked += 1
        assert asked <= questions
    if seats:
        page.ask("seats", **{"set:edit:capacity:": str(seats)})
    html = b64decode(page.ask("send", send="letters.html")["download"]["base64"]).decode()
    letters = re.findall(r"(?s)<h1>(.*?)(?: · .*?)?</h1>(.*?)</section>", unescape(html))
    return page.app.session, dict(letters)


def assert_each_is_told(session, letters, count):
    assert len(letters) == len(session.market.students) == count
    for student, school in session.result.matching.items():
        assert school is None or school in letters[student]


def test_framaforms_with_three_header_rows_and_a_second_answer():
    session, letters = allocated("framaforms", "fr", questions=1, seats=3)
    assert session.market.students["petit Nathan"] == ("Théâtre d'impro", "BD & manga", "Escalade")
    assert_each_is_told(session, letters, 14)


def test_a_japanese_class_sheet_in_shift_jis():
    session, letters = allocated("japanese-clubs", "ja", questions=2, seats=3)
    market = session.market
    assert [school[0] for school in sorted(market.schools)] == list("①②③④⑤")
    assert market.students["伊藤 さくら"][1] == "②茶道" and not market.students["加藤 樹"]
    assert_each_is_told(session, letters, 14)


def test_a_paper_tally_with_seats_headings_and_a_total():
    session, letters = allocated("dutch-tally", "en", questions=2)
    market = session.market
    assert [market.schools[s].capacity for s in ("Kanoën", "Koken", "Boulderen")] == [3, 4, 2]
    assert market.students["Sem Visser"] == ("Escape room", "Kanoën", "Boulderen")
    assert_each_is_told(session, letters, 12)


def test_pairs_who_apply_to_supervisors_in_jotform():
    session, letters = allocated("jotform-pairs", "en", questions=1)
    matching = session.result.matching
    for one, other in [("Amara Eze", "Ben Clarke"), ("Elif Kaya", "Finn Moss")]:
        assert matching[one] == matching[other]
    limits = {name: group.capacity for name, group in session.market.shared.items()}
    assert limits == {"Dr Okafor": 4, "Prof. Lindqvist": 5, "Dr Haddad": 4}
    assert_each_is_told(session, letters, 13)


def test_microsoft_forms_with_a_ranking_for_each_half_day():
    _, letters = allocated("spanish-blocks", "es", questions=1, seats=4)
    assert len(letters) == 14 and all("MAÑANA" in letter for letter in letters.values())
    assert [name for name, letter in letters.items() if '<th scope="row">TARDE' not in letter] == [
        "Pablo Muñoz Gil"
    ]
