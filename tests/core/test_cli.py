import json
import os
import shlex
import subprocess
import sys

import pytest

import picc_core as picc
from picc_core.cli import main
from tests.support.files import EXAMPLES, INPUTS, ROOT
from tests.support.forms import WEEK
from tests.support.reading import TOWN

TOWN_FILE = INPUTS / "town.txt"
SHORTCUT = EXAMPLES / "shortcut.json"


@pytest.fixture
def command(capsys):
    def run(*arguments):
        code = main(list(map(str, arguments)))
        return code, *capsys.readouterr()

    return run


def test_one_seed_gives_one_result_in_every_spelling(command):
    spellings = [[TOWN_FILE], [INPUTS / "town.json"], (INPUTS / "tables").iterdir()]
    for files in spellings:
        code, out, _ = command("solve", *files, "--seed", 4, "--json")
        assert (code, json.loads(out)) == (0, picc.solve(TOWN, 4).to_dict())


@pytest.mark.parametrize(
    ("arguments", "phrase"),
    [
        (["solve", TOWN_FILE], "Constrained efficient: yes"),
        (["verify", SHORTCUT], "i1 takes i2's seat at s1"),
        (["check", EXAMPLES / "table-1.json", "--school", "C0", "--table"], "Closure τ"),
        (
            [
                "check",
                EXAMPLES / "table-1.json",
                "--school",
                "C4",
                *["--weight", "a=-1", "--weight", "b=2", "--weight", "c=-4"],
            ],
            "{a, b} {} or {a, b} {a, b}",
        ),
        (["explain", TOWN_FILE, "--student", "fay"], "went to a student with a higher priority"),
        (["cycles", SHORTCUT], "6 cycles"),
        (["cycles", SHORTCUT, "--apply", "i1", "i2", "i3", "i4"], "i5 prefers s1"),
        (["matchings", SHORTCUT], "13 stable matchings"),
        (["run", TOWN_FILE, "--mechanism", "eadam", "--consent", "Ana"], "EADAM assigns 5 of 6"),
        (["compare", TOWN_FILE, "--lottery", "per-school"], "Top trading cycles"),
        (["simulate", TOWN_FILE, "--runs", 5, "--jobs", 2], "Over 5 lotteries"),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_readable_by_default_and_json_on_request(command, arguments, phrase):
    code, out, err = command(*arguments)
    assert (code, err) == (0, "") and phrase in " ".join(out.split())
    assert json.loads(command(*arguments, "--json")[1])["format"].endswith("/1")


def test_convert_generate_and_template(command, tmp_path):
    assert json.loads(command("convert", TOWN_FILE)[1]) == TOWN.to_dict()
    out = command(
        "generate", "city", "--students", 9, "--schools", 2, "--siblings", 0.5, "--to", "text"
    )[1]
    assert picc.loads(out) == picc.generate("city", 9, 2, siblings=0.5)
    assert [command("template", tmp_path / "t.xlsx")[0] for _ in range(2)] == [0, 2]
    assert command("solve", tmp_path / "t.xlsx", "-o", tmp_path / "t.xlsx")[0] == 2
    assert command("solve", tmp_path / "t.xlsx", "-o", tmp_path / "r.csv")[0] == 0
    assert command("verify", tmp_path / "t.xlsx", tmp_path / "r.csv")[0] == 0


def test_an_unstable_matching(command, tmp_path):
    path = tmp_path / "m.txt"
    path.write_text("Students\nAna: N\nSchools\nN (1)\nMatching\nAna: -")
    assert command("verify", path)[0] == 1
    code, _, err = command("solve", path)
    assert code == 2 and "Ana prefers N" in err and "--ignore-matching" in err
    assert command("solve", path, "--ignore-matching")[0] == 0


def test_flags_answer_the_readers_questions(command, tmp_path):
    path = tmp_path / "m.csv"
    path.write_text("student,N,S,sex\nAna,1,1,f\nBen,0,2,m")
    code, _, err = command("convert", path)
    assert code == 2 and all(flag in err for flag in ("--matrix", "--zero", "--capacity"))
    flags = (
        "--matrix scores --zero m=unacceptable --capacity 0 --capacity S=2 --break-ties --types"
        " sex --quota f=50%"
    )
    market = picc.loads(command("convert", path, *flags.split())[1])
    assert market.students["Ben"] == ("S",) and market.schools["S"].to_dict()["quotas"] == {"f": 1}


def process(*arguments, content, **environment):
    return subprocess.run(
        [sys.executable, "-m", "picc_core", *arguments],
        input=content,
        capture_output=True,
        cwd=ROOT,
        env=os.environ | environment,
        check=False,
    )


def test_bad_input_exits_2_without_a_traceback():
    for arguments in (["solve", "-"], ["solve", "missing.txt"], ["verify", str(TOWN_FILE)]):
        done = process(*arguments, content=b"\xff nonsense")
        assert (done.returncode, done.stdout) == (2, b"")
        assert done.stderr and b"Traceback" not in done.stderr


def test_output_depends_on_neither_hash_seed_nor_locale():
    content = picc.dumps(picc.generate("city", 200, 9, rule="overlapping-reserves")).encode()
    outputs = {
        process(
            "solve",
            "-",
            "--lottery",
            "per-school",
            content=content,
            PYTHONHASHSEED=seed,
            PYTHONIOENCODING="ascii",
        ).stdout
        for seed in "123"
    }
    assert len(outputs) == 1 and "↑".encode() in outputs.pop()


CLUBS = """Students
Ana [new]: Clay > Film
Ben: Clay > Film
Cy: Clay > Robots
Schools
Clay (1): Ana = Ben > Cy
Film (1)
Robots (3)
  minimum: 2
Shared
Ona (1): Clay, Film
Lottery
Ana > Ben > Cy
"""


@pytest.fixture
def clubs(tmp_path):
    path = tmp_path / "clubs.txt"
    path.write_text(CLUBS)
    return path


def test_flags_edit_the_market(command, clubs):
    flags = (
        "--withdraw ben --applicant Dee Film Clay --types-of Dee new --fix Cy Robots --never Ana"
        " Robots --never ana Film --team Otters Ana Dee --seats clay=4 --minimum Clay=2"
        " --keep-open Robots --only Film new --limit Ona=5"
    )
    market = picc.loads(command("convert", clubs, *flags.split())[1])
    assert market.students == {
        "Ana": ("Clay", "Film"),
        "Cy": ("Clay", "Robots"),
        "Dee": ("Film", "Clay"),
    }
    assert (market.fixed, market.never) == ({"Cy": "Robots"}, {"Ana": {"Film", "Robots"}})
    assert (market.teams, market.only) == ({"Otters": ("Ana", "Dee")}, {"Film": {"new"}})
    assert (market.schools["Clay"].capacity, market.minimum["Clay"]) == (4, 2)
    assert (market.keep_open, market.shared["Ona"].capacity) == ({"Robots"}, 5)
    code, _, err = command("solve", clubs, "--never", "Anna", "Film")
    assert code == 2 and 'Did you mean "Ana"' in err


def test_the_flags_of_each_remedy_do_what_it_says(command, clubs):
    def solved(*flags):
        return json.loads(command("solve", clubs, "--json", *flags)[1])

    remedies = solved("--remedies")["remedies"]
    assert " ".join(each["kind"] for each in remedies) == "goal fill minimum limit seats keep-open"
    for remedy in remedies:
        result, effect = solved(*shlex.split(remedy["flags"])), remedy["effect"]
        assert sum(map(bool, result["matching"].values())) == 1 + effect["placed"]
        assert len(result["offers"]) == effect["offers"]
    out = " ".join(command("solve", clubs, "--remedies")[1].split())
    assert "Open Robots without a minimum (--minimum Robots=0). 1 more student is placed." in out


def test_keeping_a_school_open_shows_its_cost(command, clubs):
    out = " ".join(command("solve", clubs, "--keep-open", "Robots")[1].split())
    assert "Robots is kept open. Compared with letting it close" in out
    assert "Robots has 1 student, where its minimum is 2." in out


def test_a_saved_file_is_its_own_published_result(command, clubs, tmp_path):
    saved = tmp_path / "first.picc"
    command("solve", clubs, "-o", saved)
    code, out, _ = command("revise", saved, "--withdraw", "Ana")
    assert code == 0 and "Ana withdrew, so Ben gets Clay." in out
    code, _, err = command("revise", clubs)
    assert code == 2 and "--published" in err
    code, _, err = command("solve", saved, "--withdraw", "Ana")
    assert code == 0 and "no rerun" in err


@pytest.fixture
def week(command, tmp_path):
    (tmp_path / "week.txt").write_text(WEEK)
    command("solve", tmp_path / "week.txt", "-o", tmp_path / "first.picc")
    return tmp_path


@pytest.mark.parametrize(
    ("flags", "moves"),
    [
        ("--cancel hike", {"Cy": "Film", "Dee": None}),
        ("--swap Ana ben", {"Ana": "Film", "Ben": "Clay"}),
        ("--admit Eli Clay", {"Eli": "Clay"}),
    ],
)
def test_a_decision_holds_in_later_rounds_though_the_files_do_not_say_so(
    command, week, flags, moves
):
    expected = picc.rerun(week / "first.picc").matching | moves
    command("revise", week / "first.picc", *flags.split(), "-o", week / "second.picc")
    code, out, err = command("solve", week / "second.picc", "--json")
    assert (code, json.loads(out)["matching"]) == (0, expected) and "exactly the saved" in err
    _, out, _ = command("revise", week / "week.txt", "--published", week / "second.picc", "--json")
    assert (json.loads(out)["matching"], json.loads(out)["improvements"]) == (expected, [])


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--cancel Hiek", 'Did you mean "Hike"'),
        ("--swap Ana Eli", "two different schools"),
        ("--admit Eli Clay --admit Eli Film", "names Eli twice"),
        ("--admit Eli Clay --never Eli Clay", "may not go there"),
        ("--admit Eli Hike --cancel Hike", "which is cancelled"),
    ],
)
def test_a_decision_that_cannot_be_made_is_refused(command, week, flags, cause):
    code, _, err = command("revise", week / "first.picc", *flags.split())
    assert code == 2 and cause in err


@pytest.mark.parametrize("name", ["late-applicant", "minimum", "minimum-most-placed"])
def test_a_file_of_an_earlier_release_keeps_its_matching(command, name):
    path = ROOT / f"tests/data/stored/1.1.0/{name}.picc"
    saved = json.loads(path.read_bytes())["result"]
    for words in ("solve", "solve --fill", "revise"):
        code, out, _ = command(*words.split(), path, "--json")
        assert (code, json.loads(out)["matching"]) == (0, saved)
    assert command("verify", path)[0] == 0


def test_what_csv_cannot_keep_is_said_after_saving(command, week):
    flags = ("solve", week / "week.txt", "--applicant", "007", "Film", "--lists")
    assert (
        'a.csv: A spreadsheet that opens this CSV file will change "007"'
        in command(*flags, week / "a.csv")[2]
    )
    assert command(*flags, week / "a.xlsx")[2] == ""
