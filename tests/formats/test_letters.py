"""Letters and lists: true whatever their text, shaped as asked, and in any language."""

import csv
import io
import re
from html import unescape
from pathlib import Path
from random import Random

import openpyxl
import pytest

import picc_core as picc
from picc_core.basics.languages import LANGUAGES
from picc_core.basics.messages import Language, speaking
from picc_core.cli import main
from picc_core.formats.raw import Source
from picc_core.report.export import export
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.parts import parts_of
from picc_core.saved import allocations, published, published_timetables
from tests.claims.letters import WITH_TEAMS
from tests.claims.rounds import About, Round
from tests.support.files import ROOT
from tests.support.reading import read

FORM = """\
E-Mail,Vor- und Nachname,Klasse,Note,Erstwunsch,Zweitwunsch
zoe@example.org,Zoe Arlt,10a,1.3,Film,Ton
emil@example.org,Émil Berg,9b,2.0,Ton,
ana@example.org,Ana Celik,9b,2.7,Ton,
ben@example.org,Ben Dorn,10a,1.7,Ton,
"""
PROJECTS = "Projekt,Plätze,Raum\nFilm,1,A 1\nTon,1,Keller\nChor,1,\n"
OPTIONS = {"columns": {"E-Mail": "student", "Note": "ignore"}}
MARKET = read({"form.csv": FORM, "projects.csv": PROJECTS}, **OPTIONS)
RESULT = picc.solve(MARKET, fill=True)
(HOLDER,) = (i for i, school in RESULT.matching.items() if school == "Ton")
(OFFERED,) = RESULT.offers
(UNPLACED,) = (i for i, school in RESULT.matching.items() if not school and i != OFFERED)
DAY = picc.Market.from_dict(
    {
        "students": {
            "Ana": {"prefs": ["Clay", "Film"], "seats": 2},
            "Ben": {"prefs": ["Hike"], "seats": 2},
            "Cy": {"prefs": [], "never": ["Clay", "Film", "Hike"]},
        },
        "schools": {
            "Clay": {"capacity": 2, "sessions": ["am"]},
            "Film": {"capacity": 1, "sessions": ["pm"]},
            "Hike": {"capacity": 1, "sessions": ["pm"]},
        },
    }
)
TIMETABLE = picc.schedule(DAY, fill=True)
STORED = ROOT / "tests/data/stored/1.2.0"


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("form.csv").write_text(FORM, encoding="utf-8")
    Path("projects.csv").write_text(PROJECTS, encoding="utf-8")


def pages_in(path):
    """The words of each page, by its title."""
    html = Path(path).read_text(encoding="utf-8")
    found = re.findall(r'<section class="page[^>]*><h1>(.*?)</h1>(.*?)</section>', html, re.S)
    return {unescape(t): " ".join(unescape(re.sub("<.*?>", " ", b)).split()) for t, b in found}


def pages(result, part, **keywords):
    picc.save(result, "out.html", part, **keywords)
    return pages_in("out.html")


def letters(result, **keywords):
    """By the name alone."""
    found = pages(result, "letters", **keywords)
    return {title.split(" · ")[0]: text for title, text in found.items()}


def name(student):
    return MARKET.details[student]["Vor- und Nachname"]


def table(path):
    return list(csv.reader(io.StringIO(Path(path).read_text(encoding="utf-8-sig"))))


def command(line, *more):
    flags = "--column E-Mail=student --column Note=ignore" if "form.csv" in line else ""
    return main([*f"{line} {flags}".split(), *more])


def test_her_text_goes_only_to_those_with_a_seat():
    text = "Hello {name} of {klasse}!\n\nWell done: {option} in {room}. {{sic}}"
    found = letters(RESULT, text=text, rooms={"film": "A 1"})
    assert list(found) == ["Ana Celik", "Ben Dorn", "Émil Berg", "Zoe Arlt"]
    assert found["Zoe Arlt"] == "Hello Zoe Arlt of 10a! Well done: Film in A 1. {sic}"
    assert "You are offered an empty seat at Chor" in found[name(OFFERED)]
    assert "you have no seat" in found[name(UNPLACED)]
    assert re.search(r"You are number \d on the waiting list of Ton", found[name(UNPLACED)])
    assert sum("Well done" in each for each in found.values()) == 2


def test_the_result_is_told_even_if_no_text_tells_it():
    texts = dict.fromkeys(["placed", "offered", "unplaced", "withdrawn"], "Hi.")
    market = picc.edit(MARKET, withdrawn=[HOLDER])
    found = letters(picc.revise(market, RESULT, cancelled=["Film"]), text=texts)
    assert found[name(HOLDER)] == "Hi. You are no longer taking part, and have no seat."
    assert found["Zoe Arlt"].startswith("Hi. Film is cancelled, so you no longer have a seat")
    assert letters(RESULT, text=texts)["Zoe Arlt"] == "Hi. You have a seat at Film."


def test_a_second_round_can_write_only_to_those_with_news():
    second = picc.revise(picc.edit(MARKET, withdrawn=[HOLDER]), RESULT)
    (mover,) = (i for i, school in second.matching.items() if school == "Ton")
    found = letters(second, only_changed=True, text="Now: {option}.")
    assert {name(HOLDER), name(mover)} <= found.keys() and "Zoe Arlt" not in found
    assert ("You no longer have a seat at Chor." in found[name(mover)]) == (mover == OFFERED)
    picc.save(second, "a.txt", language="en")
    assert f"{name(HOLDER)} withdrew, so {name(mover)}" in Path("a.txt").read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("text", "error"),
    [
        (
            "Hi\n{Klase}",
            'Letter "With a seat", line 2: There is no field "Klase". Did you mean "Kl',
        ),
        ("{0.__class__}", 'You can use "name", "option", "room", "result", "reasons", "E-Mail"'),
        ("Dear {name", "line 1: A brace has no partner"),
        ({"unplaced": "See you at {option}"}, "no seat, so {option} cannot be filled"),
        ({"late": "Hi"}, 'not "late"'),
        ({"placed": 3}, "as strings"),
        (["Hi"], "as strings"),
    ],
)
def test_a_text_that_cannot_be_filled_is_an_error(text, error):
    with pytest.raises(picc.MarketError, match=re.escape(error)):
        picc.save(RESULT, "out.html", "letters", text=text)
    assert not Path("out.html").exists()


def test_text_and_cells_stay_text():
    market = read({"f.csv": "Student,Remark,Choice 1\nAna,{name} <i>,Clay"}, capacity=1)
    found = letters(picc.solve(market), text="<script>x</script> {Remark} ｛option｝")
    assert found == {"Ana": "<script>x</script> {name} <i> Clay"}
    assert not re.search("<script|<i>", Path("out.html").read_text(encoding="utf-8"))


def test_a_column_of_hers_keeps_its_name_and_never_stands_in_for_the_result():
    form = "Email,First name,Name,Result,Choice 1\na@b.example,Ana,Ruiz,passed,Clay"
    options = {"Email": "student", "Result": "ignore"}
    result = picc.solve(read({"f.csv": form}, capacity=1, columns=options))
    assert letters(result)["Ana Ruiz"].startswith("Dear Ana Ruiz, You have a seat at Clay.")
    assert letters(result, text="{Name}, {Result}, {name*}")["Ana Ruiz"] == (
        "Ruiz, passed, Ana Ruiz You have a seat at Clay."
    )


def test_reasons_go_by_the_students_name_and_long_options_stand_in_quotes():
    film = "Film: script, camera and cutting, for those who have never held a camera in their lives"
    market = read({"f.csv": FORM.replace("Film", f'"{film}"')}, capacity=4, **OPTIONS)
    zoe = {"zoe@example.org": {"types": ["10a"]}, "ana@example.org": {"types": ["9b"]}}
    result = picc.solve(picc.edit(market, students=zoe, schools={film: {"only": ["9b"]}}))
    found = letters(result, language="en")["Zoe Arlt"]
    assert f'"{film}" is not open to Zoe Arlt' in found and "@" not in found
    picc.save(result, "a.csv", "mail-merge", language="de")
    (row,) = (
        line for line in Path("a.csv").read_text(encoding="utf-8").split("\n") if "zoe" in line
    )
    assert row.startswith("zoe@example.org;") and f"„{film}“" in row and row.count("@") == 2


def test_letters_to_teams_are_true():
    reached = 0
    for seed in range(40):
        rng, students = Random(seed), list("abcdef")
        data = {
            "students": {i: rng.sample("XYZ", rng.randint(1, 3)) for i in students},
            "schools": {s: {"capacity": rng.randint(1, 3)} for s in "XYZ"},
            "teams": {"one": ["a", "b"], "two": ["c", "d", "e"]},
        }
        result = picc.solve(picc.Market.from_dict(data), seed, fill=True)
        told = Round(data, seed, "single", result.matching, result.offers, {}, {})
        for student in students:
            said = {each.code: each.values for each in Outcomes(result).statement(student)}
            assert said.get("letter.seat", {}).get("school") == result.matching[student]
            assert said.get("letter.offer", {}).get("school") == result.offers.get(student)
            for code in said.keys() & WITH_TEAMS:
                assert WITH_TEAMS[code](said[code], About(told, student))
                reached += 1
    assert reached


def test_letters_for_a_timetable():
    found = letters(
        TIMETABLE, text={"placed": "Hi.", "offered": "Try {option}."}, rooms={"Clay": "K"}
    )
    assert found["Ana"] == (
        "Hi. This is your timetable. Timetable Time School Choice Room am Clay 1st K pm Film 2nd"
    )
    assert found["Ben"].startswith("Try Clay (am). You did not list Clay. A free seat is offered")
    assert "you have no seat" in found["Cy"] and "Timetable" not in found["Cy"]
    second = picc.revise(picc.edit(DAY, withdrawn=["Cy"]), TIMETABLE, cancelled=["Film"])
    found = letters(second, only_changed=True)
    assert "You no longer have a seat at Film (pm). Your timetable has 1 gap." in found["Ana"]
    assert "no longer taking part" in found["Cy"] and "Ben" not in found


def test_lists_by_class_have_everyone_once_with_the_name_first():
    asked = {"by": "klasse", "columns": ["Vor- und Nachname", "option", "name", "Klasse", "choice"]}
    found = pages(RESULT, "lists", **asked)
    assert list(found) == ["Klasse: 9b", "Klasse: 10a"]
    assert "Name School Choice Ben Dorn" in found["Klasse: 10a"]
    assert found["Klasse: 10a"].endswith("Zoe Arlt Film 1st")
    picc.save(RESULT, "lists.csv", "lists", **asked)
    header, *rows = table("lists.csv")
    assert header == ["Name", "Klasse", "School", "Choice"]
    seats = {row[0]: row[2] for row in rows}
    assert (len(rows), seats[name(OFFERED)], seats[name(UNPLACED)]) == (
        4,
        "Chor (offer)",
        "no seat",
    )
    assert list(pages(RESULT, "letters", by="Klasse"))[:2] == ["Ana Celik · 9b", "Émil Berg · 9b"]
    with pytest.raises(picc.MarketError, match='no field "Clase"'):
        picc.save(RESULT, "lists.csv", "lists", by="Clase")


def test_one_list_has_all_spellings_of_a_class():
    cells = {"Mo": "9 B", "Nu": "", "Oz": "9 1", "Pi": "91"}
    late = {i: {"prefs": [], "details": {"Klasse": cell}} for i, cell in cells.items()}
    found = pages(picc.solve(picc.edit(MARKET, students=late)), "lists", by="Klasse")
    assert [title[8:] for title in found] == ["9 1", "9b", "10a", "91", "–"]
    assert found["Klasse: 9b"].startswith("3 students.")


def test_a_list_shows_no_grades_or_addresses_unless_asked():
    assert pages(RESULT, "lists", language="en")["Film"].endswith("Name Klasse Zoe Arlt 10a")
    assert pages(RESULT, "lists", columns=["Note"])["Film"].endswith("Name Note Zoe Arlt 1.3")


def test_a_workbook_has_a_sheet_for_each_list_under_a_name_that_excel_takes():
    schools = ["Film: cut [1] " + "x" * 30, "Film/ cut  1 " + "x" * 31, "History", "'🎬" * 20]
    data = {"students": {f"s{k}": [s] for k, s in enumerate(schools)}}
    market = picc.Market.from_dict(data | {"schools": {s: {"capacity": 1} for s in schools}})
    picc.save(picc.solve(market), "lists.xlsx", "lists", by="option")
    _, *sheets = openpyxl.load_workbook("lists.xlsx")
    assert sorted(sheet["A2"].value for sheet in sheets) == ["s0", "s1", "s2", "s3"]
    for title in (sheet.title for sheet in sheets):
        assert len(title.encode("utf-16-le")) <= 62 and title != "History"
        assert not re.search(r"[][:*?/\\]|^'|'$", title)


def test_lists_of_a_timetable_by_class_have_a_column_for_each_time():
    market = picc.edit(DAY, students={i: {"details": {"Class": "7a"}} for i in DAY.students})
    picc.save(picc.schedule(market, fill=True), "lists.csv", "lists", by="Class")
    assert table("lists.csv") == [
        ["Name", "Class", "am", "pm"],
        ["Ana", "7a", "Clay", "Film"],
        ["Ben", "7a", "Clay (offer)", "Hike"],
        ["Cy", "7a", "", ""],
    ]


def test_the_command_does_the_same_and_the_saved_file_keeps_her_texts(capsys):
    Path("text.txt").write_text("Für {name}: {option}, {room}", encoding="utf-16")
    Path("no.txt").write_text("Leider nein.", encoding="utf-8")
    flags = "--letter-text text.txt --letter-text unplaced=no.txt --letters a.html --room Ton=B2"
    shape = "--lists lists.csv --list-by Klasse --list-column room"
    assert command(f"solve form.csv projects.csv --fill {flags} {shape} -o a.picc") == 0
    found = pages_in("a.html")
    assert found["Zoe Arlt · 10a"] == "Für Zoe Arlt: Film, A 1"
    assert sum(text.endswith("Ton, B2") for text in found.values()) == 1
    assert sum(text.startswith("Leider nein.") for text in found.values()) == 1
    assert ["Zoe Arlt", "10a", "A 1"] in table("lists.csv")
    assert command("solve a.picc --letters b.html") == 0 and pages_in("b.html") == found
    assert command("solve a.picc --letter-text text.txt --letters text.txt") == 2
    assert "own files" in capsys.readouterr().err


def test_the_stored_texts_of_version_1():
    assert command(f"solve {STORED / 'with-letters.picc'} --letters a.html") == 0
    assert pages_in("a.html")["Zoe Arlt · 10a"] == "Für Zoe Arlt (10a): Film, A 1"


@pytest.mark.parametrize(
    "way",
    [
        "revise a.picc --applicant Mo Chor --detail Mo Klasse 9b",
        "revise a.picc --applicant Mo Chor --types-of Mo 9b",
        "revise late-form.csv projects.csv --published a.picc",
    ],
)
def test_a_late_students_class_reaches_all_that_is_sent_out(way):
    Path("late-form.csv").write_text(FORM + "Mo,,9b,,Chor,\n", encoding="utf-8")
    command("solve form.csv projects.csv --types Klasse -o a.picc")
    assert command(f"{way} -o b.picc") == 0
    sent = "--mail-merge m.csv --letters a.html --lists b.html --list-by Klasse"
    assert command(f"solve b.picc {sent}") == 0
    header, *rows = table("m.csv")
    assert [row[header.index("Klasse")] for row in rows if row[0] == "Mo"] == ["9b"]
    assert "Mo · 9b" in pages_in("a.html") and "Mo Chor" in pages_in("b.html")["Klasse: 9b"]


def test_the_command_warns_of_a_field_that_stays_empty(capsys):
    Path("text.txt").write_text("{Klasse}", encoding="utf-8")
    command(
        "solve form.csv projects.csv --applicant Mo Chor --letter-text text.txt --letters a.txt"
    )
    assert "{Klasse} stays empty in 1 letter: Mo." in capsys.readouterr().err


class Foreign(Language):
    """Keeps the fields of each template, and none of its words."""

    code = "xx"

    def template(self, code, text, plural, count):
        return f"§{sum(code.encode())}:{len(code)} " + " ".join(re.findall(r"\{.*?\}", text))

    def ordinal(self, value):
        return f"{value}."

    def listed(self, items, most, joint):
        return ", ".join(items)

    def joined(self, parts, joint):
        return " ".join(parts)


def words_in(content, kind):
    if kind == "xlsx":
        book = openpyxl.load_workbook(io.BytesIO(content))
        cells = (cell for sheet in book for row in sheet.values for cell in row if cell)
        text = " ".join(map(str, [*book.sheetnames, *cells]))
    else:
        text = content.decode()
        labels = re.findall(r'aria-label="(.*?)"', text)
        text = unescape(" ".join([re.sub(r"(?s)<style>.*</style>|<.*?>", " ", text), *labels]))
    return set(re.findall(r"[^\W\d]{2,}", text))


@pytest.mark.parametrize("kind", ["html", "txt", "csv", "xlsx"])
def test_no_word_of_ours_stays_english(kind):
    ruled = picc.edit(
        MARKET,
        schools={"Ton": {"reserves": {"x": 1}}, "Chor": {"minimum": 1}},
        students={HOLDER: {"types": ["x"]}},
    )
    results = [
        *(RESULT, picc.solve(ruled, goal="most-placed"), TIMETABLE),
        picc.revise(picc.edit(MARKET, withdrawn=[HOLDER]), RESULT, cancelled=["Film"]),
        picc.revise(picc.edit(DAY, withdrawn=["Cy"]), TIMETABLE, cancelled=["Film"]),
    ]
    hers = set(re.findall(r"\w+", f"{FORM} {PROJECTS} {DAY.to_dict()} form csv projects picc"))
    with speaking(Foreign()):
        for result in results:
            for part in [None, *parts_of(result)]:
                english = words_in(export(result, kind, part), kind) - hers
                assert not english, part


@pytest.mark.parametrize("kind", ["csv", "xlsx"])
def test_a_result_saved_in_an_unknown_language_opens_again(kind, capsys):
    with speaking(Foreign()):
        files = [export(RESULT, kind), export(RESULT, kind, "mail-merge"), export(TIMETABLE, kind)]
    for content in files[:2]:
        assert published.read(Source(f"a.{kind}", content)).seats == RESULT.publication().seats
    sent = published_timetables.read(Source(f"a.{kind}", files[2]))
    assert (sent.seats, sent.offers) == (TIMETABLE.seats, TIMETABLE.offers)
    assert published_timetables.read(Source(f"a.{kind}", files[0])) is None
    Path(f"a.{kind}").write_bytes(files[0])
    picc.save(MARKET, "market.json")
    assert picc.load("market.json", f"a.{kind}").matching == RESULT.matching
    assert picc.load("form.csv", "projects.csv", f"a.{kind}", **OPTIONS).matching == RESULT.matching


def test_the_signs_survive_a_spreadsheet_and_new_headers():
    text = "Projektwoche;;;\r\nAngebot [+];Raum;Wer [@];Kurs [=]\r\nChor;1;Zoë;\r\n;2;Jo;Ton\r\n"
    found = published.read(Source("a.csv", text.encode("cp1252")), "cp1252")
    assert found.seats == {"Zoë": "Chor", "Jo": "Ton"}
    stored = published.read(Source("a.csv", (STORED / "in-german.csv").read_bytes()))
    assert stored.seats == RESULT.publication().seats


@pytest.mark.parametrize("code", LANGUAGES)
def test_every_language_is_written_and_read_back(code):
    flags = f"--fill --language {code} --letters a.html -o a.xlsx -o a.picc -o a.json"
    assert command(f"solve form.csv projects.csv {flags}") == 0
    assert f'<html lang="{code}">' in Path("a.html").read_text(encoding="utf-8")
    assert len(pages_in("a.html")) == 4 and "{" not in str(list(pages_in("a.html").values()))
    assert Path("a.json").read_bytes() == export(RESULT, "json")
    assert allocations.opened(Source("a.picc", Path("a.picc").read_bytes())).offers == RESULT.offers
    assert command("verify form.csv projects.csv a.xlsx") == 0
    assert command("revise form.csv projects.csv --published a.xlsx -o b.picc") == 0
    assert picc.rerun("b.picc").matching == RESULT.publication().seats


def test_errors_come_in_the_language_asked_for(capsys):
    assert command("solve form.csv projects.csv --language de --seats Tonn=3") == 2
    assert "Meinten Sie „Ton“?" in capsys.readouterr().err
    assert command("solve form.csv projects.csv --language xx") == 2
    assert 'no language "xx"' in capsys.readouterr().err


def test_a_coordinator_sees_no_before_that_she_did_not_make():
    town = picc.generate("city", 60, 6, 1)
    result = next(r for seed in range(50) if (r := picc.solve(town, seed)).improved)
    for kind, word in [("html", "Before"), ("html", "before"), ("csv", "initial")]:
        picc.save(result, f"a.{kind}", language="en")
        assert word in export(result, kind).decode()
        assert word not in Path(f"a.{kind}").read_text(encoding="utf-8").split("</style>")[-1]
    picc.save(picc.solve(town, start=result.initial), "a.html", language="en")
    assert "Before" in Path("a.html").read_text(encoding="utf-8")
