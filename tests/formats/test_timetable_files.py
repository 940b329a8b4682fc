"""A timetable on the command line, and in the files that are sent out and read back."""

import csv
import json
import shutil

import openpyxl
import pytest

import picc_core as picc
from picc_core.cli import main
from picc_core.report.export import export
from tests.support.files import ROOT

SAMPLE = ROOT / "examples/project-day.txt"
ODD = {
    "students": {
        "=1+1": {"prefs": ["<b>Clay</b>", "-Film"], "seats": 2},
        "Ben": {"prefs": ["-Film"], "seats": 2},
        "Cy": {"prefs": [], "never": ["<b>Clay</b>", "-Film", "Hike"]},
    },
    "schools": {
        "<b>Clay</b>": {"capacity": 2, "sessions": ["student", "+2"]},
        "-Film": {"capacity": 2, "sessions": ["+2"]},
        "Hike": {"capacity": 2, "sessions": [["student", "+2"]]},
    },
}


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    shutil.copy(SAMPLE, "day.txt")
    (tmp_path / "odd.json").write_text(json.dumps(ODD), encoding="utf-8")

    def command(*arguments, code=0):
        assert main(arguments) == code
        printed = capsys.readouterr()
        return json.loads(printed.out) if "--json" in arguments else printed.out + printed.err

    return command


def rows(path):
    with open(path, encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def test_the_command_gives_the_librarys_timetable(run):
    data = run("schedule", "day.txt", "--seed", "4", "--goal", "most-placed", "--json")
    result = picc.schedule(picc.load(SAMPLE), 4, goal="most-placed")
    assert data == result.to_dict() and data["filled"] == data["bound"] == 24
    assert run("schedule", "day.txt").startswith("Of 12 students, 12 got a full timetable")
    assert "one lottery" in run("schedule", "day.txt", "--lottery", "per-school", code=2)


def test_the_mail_merge_has_a_column_for_each_time_and_the_lists_agree(run):
    flags = ["--mail-merge", "merge.csv", "--lists", "lists.csv", "--timetables", "each.html"]
    seats = run("schedule", "day.txt", *flags, "--json")["seats"]
    merged = {row["student"]: (row["morning"], row["afternoon"]) for row in rows("merge.csv")}
    at = {i: {t: s for s, times in own.items() for t in times} for i, own in seats.items()}
    assert merged == {i: (own["morning"], own["afternoon"]) for i, own in at.items()}
    listed = {(row["student"], row["school"], row["times"]) for row in rows("lists.csv")}
    assert listed == {(i, s, " + ".join(t)) for i, own in seats.items() for s, t in own.items()}
    with open("each.html", encoding="utf-8") as file:
        assert file.read().count('<section class="page">') == len(seats)


@pytest.mark.parametrize("kind", ["picc", "json", "csv", "xlsx"])
def test_what_was_sent_out_is_read_back(run, kind):
    first = run("schedule", "odd.json", "--fill", "-o", f"sent.{kind}", "--json")
    assert first["offers"] == {"Ben": {"<b>Clay</b>": ["student"]}}
    assert run("verify", "odd.json", "--timetable", f"sent.{kind}", "--json")["exchange_free"]
    second = run("revise", "odd.json", "--published", f"sent.{kind}", "--json")
    assert second["seats"] == first["seats"] | {
        "Ben": first["seats"]["Ben"] | first["offers"]["Ben"]
    }
    assert second["revision"]["changes"] == []


def test_users_text_stays_text(tmp_path):
    result = picc.schedule(picc.Market.from_dict(ODD), fill=True)
    for part in (None, "timetables", "letters", "lists", "mail-merge"):
        assert b"<b>" not in export(result, "html", part)
        assert b"\n=1+1" not in export(result, "csv", part)
        picc.save(result, tmp_path / "part.xlsx", part)
        cells = (
            c for s in openpyxl.load_workbook(tmp_path / "part.xlsx") for row in s for c in row
        )
        assert all(cell.data_type != "f" for cell in cells)
    header = export(result, "csv", "mail-merge").decode("utf-8-sig").splitlines()[0]
    assert header == "student,student (as given),'+2,timetable,offers,gaps"


def test_rounds_follow_one_another_in_saved_files(run):
    first = run("schedule", "day.txt", "--seed", "2", "-o", "1.picc", "--json")
    flags = ["--cancel", "Film (morning)", "--withdraw", "Ana", "--applicant", "Mo", "Drama"]
    second = run("revise", "1.picc", *flags, "-o", "2.picc", "--json")
    assert (second["seed"], second["revision"]["late"]) == (2, ["Mo"])
    assert first["seats"].keys() - second["seats"].keys() == {"Ana"}
    assert all(own.get("Film") != ["morning"] for own in second["seats"].values())
    assert picc.rerun("2.picc").seats == second["seats"]
    assert "exactly the saved result" in run("schedule", "2.picc")
    assert run("verify", "2.picc", "--json")["stable"]
    assert run("revise", "2.picc", "--json")["seats"] == second["seats"]
    assert "for one seat each" in run("revise", "2.picc", "--waiting", "w.csv", code=2)


def test_an_edited_or_damaged_file_is_caught(run, tmp_path):
    run("schedule", "day.txt", "-o", "day.picc")
    path = tmp_path / "day.picc"
    data = json.loads(path.read_text(encoding="utf-8"))
    path.write_text(json.dumps(data | {"result": data["result"] | {"Ana": {}}}), encoding="utf-8")
    assert "differs from the saved result for 1 student: Ana" in run("schedule", "day.picc", code=1)
    assert "Ana wants another seat" in run("verify", "day.picc", code=1)
    for key in ("version", "settings", "details", "published", "cancelled", "result", "offers"):
        for value in (7, {"Ana": [1]}, [{}]):
            path.write_text(json.dumps(data | {key: value}), encoding="utf-8")
            assert f'"{key}" is missing or damaged' in run("schedule", "day.picc", code=2)
    path.write_text(json.dumps(data | {"format": "picc-timetable/2"}), encoding="utf-8")
    assert "reads picc-timetable/1" in run("schedule", "day.picc", code=2)
    assert "This is no timetable" in run("verify", "day.txt", "--timetable", "day.txt", code=2)


def test_edited_seats_are_not_sent_out_under_the_old_verdicts():
    result = picc.schedule(picc.load(SAMPLE))
    result.seats["Ana"].clear()
    for kind, part in [
        ("picc", None),
        ("json", None),
        ("html", None),
        ("csv", None),
        ("csv", "lists"),
    ]:
        with pytest.raises(picc.MarketError, match="edited after"):
            export(result, kind, part)


def test_a_stored_timetable_is_verified_and_can_be_revised(run):
    path = ROOT / "tests/data/stored/timetable-1.picc"
    stored = json.loads(path.read_text(encoding="utf-8"))
    assert run("verify", str(path), "--json")["stable"]
    seats = {i: own | stored["offers"].get(i, {}) for i, own in stored["result"].items()}
    assert stored["offers"] and run("revise", str(path), "--json")["seats"] == seats


@pytest.mark.parametrize(
    ("row", "cause"), [(",Film,morning", "has no student"), ("Ana,Drama,morning", "a second time")]
)
def test_no_row_of_a_published_table_is_dropped_unsaid(run, tmp_path, row, cause):
    text = f"student,assigned school,times\nAna,Drama,afternoon\n{row}\n"
    (tmp_path / "sent.csv").write_text(text, encoding="utf-8")
    printed = run("revise", "day.txt", "--published", "sent.csv", code=2)
    assert cause in printed and "3" in printed
