"""Lists, the mail merge, the saved file and the second round, in Python and on the command line."""

import csv
import json
import re
import sys
from dataclasses import replace
from pathlib import Path
from random import Random

import openpyxl
import pytest

import picc_core as picc
from picc_core.cli import main, progress
from picc_core.formats.raw import Source
from picc_core.report.export import export
from picc_core.report.sending.parts import PARTS
from picc_core.saved import published
from tests.support.files import ROOT
from tests.support.forms import FORM, PROJECTS
from tests.support.reading import read

MARKET = read({"form.csv": FORM, "projects.csv": PROJECTS})
RESULT = picc.solve(MARKET, 3, fill=True)
STORED = ROOT / "tests/data/stored/allocation-1.picc"
UNNOTED = {"notes": None}  # notices about the tables are not saved


def rows(result, part):
    return list(csv.DictReader(export(result, "csv", part).decode("utf-8-sig").splitlines(True)))


@pytest.fixture
def command(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("form.csv").write_text(FORM, encoding="utf-8")
    Path("projects.csv").write_text(PROJECTS, encoding="utf-8")

    def run(line):
        code = main(line.split())
        return code, *(" ".join(text.split()) for text in capsys.readouterr())

    return run


def random_results():
    """First and second rounds under both goals, with ties, reserves, promises and offers."""
    for seed in range(12):
        rng, rule = Random(seed), ["responsive", "quotas", "overlapping-reserves"][seed % 3]
        city = picc.generate("city", 24, 6, seed, rule=rule)
        data = city.to_dict()
        for student, (first, second, third, *_) in city.students.items():
            prefs = rng.choice([[first], [[first, second], third], [first, second, third]])
            data["students"][student] = {"prefs": prefs, "types": sorted(city.types[student])}
        data["schools"]["spare"] = {"capacity": 2}
        data["guaranteed"] = {rng.choice(list(data["students"])): "spare"}
        settings = {"goal": rng.choice(["efficient", "most-placed"]), "fill": rng.random() < 0.5}
        market = picc.Market.from_dict(data)
        result = picc.solve(market, seed, lottery=rng.choice(["single", "per-school"]), **settings)
        yield result
        seats = dict(result.matching)
        seats["gone"] = seats.pop(rng.choice(sorted(seats.keys() - market.promised.keys())))
        yield picc.revise(market, seats, seed + 1, **settings)


@pytest.fixture(scope="module")
def results():
    return list(random_results())


def test_the_mail_merge_tells_each_student_their_own_story():
    winner = next(i for i, school in RESULT.matching.items() if school == "Film")
    letters = {row["student"]: row for row in rows(RESULT, "mail-merge")}
    assert list(letters["Max"].items()) == [
        *{"student": "Max", "Email": "max@example.org", "Grade": "66"}.items(),
        *{"assigned school": "Robots", "assigned rank": "1", "offered school": ""}.items(),
        *{"waiting lists": "", "reason": "You got a first choice."}.items(),
    ]
    for loser in {"Ira", "Jo", "Lee"} - {winner}:
        assert re.match("Film.*the lottery decided", letters[loser]["reason"])
    ((offered, school),) = RESULT.offers.items()
    assert (letters[offered]["assigned school"], letters[offered]["offered school"]) == ("", school)
    assert letters[offered]["reason"].endswith("Robots, which is not on your list.")


def test_letters_name_nobody_else_and_agree_with_the_waiting_lists(results):
    for result in results:
        waits = {(r["student"], r["school"], r["position"]) for r in rows(result, "waiting")}
        told = set()
        for row in rows(result, "mail-merge"):
            student, words = row["student"], re.findall(r"\w+", " ".join(row.values()))
            assert result.market.students.keys() & words == {student}
            told |= {(student, *each) for each in re.findall(r"(\w+): (\d+)", row["waiting lists"])}
            assert all(reason.school in row["reason"] for reason in result.explain(student).reasons)
        assert told == waits


def test_an_own_column_never_hides_one_of_ours():
    market = read({"form.csv": FORM.replace("Grade", "Reason"), "projects.csv": PROJECTS})
    first = rows(picc.solve(market), "mail-merge")[0]
    assert (first["Reason (as given)"], "reason" in first) == ("71", True)


def test_a_workbook_holds_any_text_that_a_student_typed(tmp_path):
    typed = "=a\x0bb\n_x0041_"
    picc.save(
        picc.solve(replace(MARKET, details={"Ira": {"Note": typed}})),
        tmp_path / "m.xlsx",
        "mail-merge",
    )
    cell = openpyxl.load_workbook(tmp_path / "m.xlsx")["Mail merge"]["B2"]
    assert (cell.data_type, openpyxl.utils.escape.unescape(cell.value)) == ("s", typed)


def test_lists_have_a_page_for_each_school_with_offers_apart_and_no_grades():
    html = export(RESULT, "html", "lists").decode()
    pages = html.split('<section class="page">')[1:]
    assert [re.search("<h1>(.*?)<", page)[1] for page in pages] == ["Film", "Clay", "Robots"]
    placed, offers = pages[2].split("Offers, not on their lists")
    assert "max@example.org" in placed
    assert all(i in offers and i not in placed for i in RESULT.offers)
    assert "Grade" not in html
    listed = {r["student"]: r["school"] for r in rows(RESULT, "lists") if r["status"] == "placed"}
    assert listed == {i: school for i, school in RESULT.matching.items() if school}


@pytest.mark.parametrize(
    ("header", "is_shown"),
    [
        ("Nombre y apellidos", True),
        ("Nom et prénom de l'élève", True),
        ("Vor- und Nachname", True),
        ("Apellidos", True),
        ("What is your name?", True),
        ("Nombre del tutor", False),
        ("Name of a friend", False),
    ],
)
def test_lists_show_the_students_own_name_and_nobody_elses(header, is_shown):
    market = read({"form.csv": f"Email,{header},choice 1\na@b.example,Ana Ruiz,Clay"}, capacity=1)
    assert (b"Ana Ruiz" in export(picc.solve(market), "csv", "lists")) is is_shown


def test_waiting_lists_state_their_rule(tmp_path):
    picc.save(RESULT, tmp_path / "w.xlsx", "waiting")
    about = [cell.value for cell in openpyxl.load_workbook(tmp_path / "w.xlsx")["About"]["A"]]
    for text in (about[1], export(RESULT, "html", "waiting").decode()):
        assert "by its priority, then by the lottery" in text


def test_demand_and_cut_offs():
    market = picc.loads(
        "Students\na: A\nb: A\nc: A > B\nd [x]: C\ne: C\nf: C\ng: D\nSchools\nA (2): a > b = c\n"
        "B (3)\nC (2): e > f > d\n  reserves: x = 1\nD (3)\n  minimum: 2\nLottery\n"
        "a > b > c > d > e > f > g"
    )
    assert [list(row.values()) for row in rows(picc.solve(market), "demand")] == [
        ["A", "2", "2", "3", "3", "1", "class 2, by lottery"],
        ["B", "3", "1", "0", "1", "0", "none: nobody is waiting"],
        ["C", "2", "2", "3", "3", "1", "others: class 1; x: none"],
        ["D", "3", "0", "1", "1", "1", "closed"],
    ]


@pytest.mark.parametrize("part", PARTS)
def test_parts_keep_names_as_text(part):
    name = "=<b>"
    data = {"students": {name: [name], "x": [name]}, "schools": {name: {"capacity": 1}}}
    result = picc.solve(picc.Market.from_dict(data))
    assert b"<b>" not in export(result, "html", part)
    assert not any(cell.startswith("=") for row in rows(result, part) for cell in row.values())
    with pytest.raises(picc.MarketError, match="Only a stable result"):
        export(result.market, "csv", part)


def test_a_saved_allocation_reruns_to_the_same_result(results, tmp_path):
    start = picc.run(MARKET, "da", 5).matching
    others = [picc.solve(MARKET, start=start, goal=goal) for goal in ("efficient", "most-placed")]
    for result in [RESULT, *others, *results]:
        picc.save(result, tmp_path / "a.picc")
        again = picc.rerun(tmp_path / "a.picc")
        assert again.to_dict() | UNNOTED == result.to_dict() | UNNOTED
        assert again.market.details == result.market.details
        assert (
            picc.load(tmp_path / "a.picc").guaranteed == (result.given or result.market).guaranteed
        )


def test_version_1_of_the_saved_file():
    result = picc.rerun(STORED)
    assert (result.seed, result.lottery, result.goal) == (3, "per-school", "most-placed")
    assert result.matching == json.loads(STORED.read_text(encoding="utf-8"))["result"]
    assert result.market.details["Jo"]["Email"] == "jo@example.org"
    assert (list(result.revision.withdrawn), len(result.offers)) == (["Ola"], 1)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (
            {"result": dict.fromkeys(MARKET.students)},
            "differs from the saved result for 3 students",
        ),
        ({"offers": {}}, "differs from the saved result for 1 student"),
        ({"format": "picc-allocation/2"}, "reads picc-allocation/1"),
        ({"settings": {"seed": "x"}}, '"settings" is missing or damaged'),
        ({"details": {"Jo": 1}}, '"details" is missing or damaged'),
        ({"published": []}, '"published" is missing or damaged'),
    ],
)
def test_a_saved_file_that_was_altered_says_so(change, message, command):
    Path("a.picc").write_text(json.dumps(json.loads(export(RESULT, "picc")) | change))
    with pytest.raises(picc.MarketError, match=message):
        picc.rerun("a.picc")
    for name in ("solve", "verify"):
        code, _, errors = command(f"{name} a.picc")
        assert code in (1, 2) and message in errors


def test_the_command_saves_every_part_and_reruns_with_the_saved_settings(command):
    parts = " ".join(f"--{part} {part}.csv" for part in PARTS)
    assert command(f"solve form.csv projects.csv --seed 3 --fill -o a.picc {parts}")[0] == 0
    for part in PARTS:
        assert Path(f"{part}.csv").read_bytes() == export(RESULT, "csv", part)
    code, out, errors = command("solve a.picc --json")
    assert (code, json.loads(out) | UNNOTED) == (0, RESULT.to_dict() | UNNOTED)
    assert "exactly the saved result" in errors
    assert "exactly the saved result" in command("verify a.picc")[2]
    assert "no rerun" in command("solve a.picc --seed 0")[2]
    assert RESULT.explain("Jo").summary in command("explain a.picc --student Jo")[1]
    assert "own files" in command("solve form.csv projects.csv --lists form.csv")[2]


@pytest.mark.parametrize("kind", ["picc", "json", "csv", "xlsx"])
def test_every_form_of_a_result_publishes_the_same_seats(kind):
    found = published.read(Source(f"r.{kind}", export(RESULT, kind)))
    assert found.seats == {**RESULT.matching, **RESULT.offers}
    assert found.seed == (3 if kind in ("picc", "json") else None)


def test_the_mail_merge_serves_as_the_published_result():
    found = published.read(Source("letters.csv", export(RESULT, "csv", "mail-merge")))
    assert found.seats == {**RESULT.matching, **RESULT.offers}


def test_a_published_table_as_a_spreadsheet_saves_it():
    table = "STUDENT;Assigned School;Assigned Rank;Offered School\r\nИра;;;Film\r\nJo;Clay;1;\r\n"
    found = published.read(Source("r.csv", table.encode("cp1251")), "cp1251")
    assert found.seats == {"Ира": "Film", "Jo": "Clay"}
    with pytest.raises(picc.MarketError, match="names no students"):
        published.read(Source("r.csv", "student,assigned school,assigned rank\n"))


def test_a_revision_lists_only_the_changes(command):
    Path("sent.csv").write_text("student,school\nOla,Film\nIra,Clay\nJo,\nKit,\nLee,\nMax,Robots\n")
    Path("form.csv").write_text(
        FORM.replace("Jo,jo@example.org,64,Film,Clay\n", "").split("Lee")[0]
    )
    code, out, _ = command("revise form.csv projects.csv --published sent.csv")
    assert code == 0
    assert "- Ola withdrew, so Ira moves from Clay to Film, so Kit gets Clay. - Jo withdrew." in out
    assert "4 have withdrawn, 2 do better and nobody does worse" in out
    assert "Assignment" not in out


def test_progress_shows_only_on_a_terminal_and_leaves_nothing(command, monkeypatch, capsys):
    monkeypatch.setattr(progress, "_PATIENCE", 0)
    assert command("solve form.csv projects.csv")[2] == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    main(["solve", "form.csv", "projects.csv"])
    assert re.fullmatch(r"(\r *\d+% [^\r]+)+\r +\r", capsys.readouterr().err)
