"""The record of how tables were read, in Python and on the command line."""

import json

import pytest

from picc_core.cli import main
from picc_core.formats.inspection import inspect
from tests.formats.test_forms import FORMS

FORM = "Jina,Chaguo 1,Chaguo 2,Mji\n"
FORM += "Ira,Film,Clay,Ely\nJo,Clay,Film,Ely\nKit,Film,,Rye\nLee,Clay,,Ely\n"


@pytest.fixture
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "form.csv").write_text(FORM)
    (tmp_path / "seats.csv").write_text("School,Seats\nClay,2\nFilm,1\n")
    return "form.csv", "seats.csv"


def roles(table):
    return [(column.role, column.confirmed) for column in table.columns]


def test_a_guess_is_confirmed_by_a_second_table_or_by_the_user(files):
    alone = inspect(files[0], capacity=1).tables[0]
    assert roles(alone) == [
        ("student", False),
        ("choice", False),
        ("choice", False),
        ("ignore", False),
    ]
    form, seats = inspect(*files, columns={"Jina": "student"}).tables
    assert roles(form)[:3] == [("student", True), ("choice", True), ("choice", True)]
    assert [why.code for why in form.columns[1].evidence] == [
        "tables.why.series",
        "tables.why.among-schools",
    ]
    assert (form.confirmed, seats.role, seats.confirmed, alone.confirmed) == (
        True,
        "schools",
        True,
        False,
    )


def test_a_column_that_was_left_out_keeps_its_rival():
    found = inspect(FORMS / "numeric-attributes-become-schools" / "form.csv")
    column = found.tables[0].columns[1]
    assert (column.header, column.role, column.rivals) == ("coding_level", "ignore", ("matrix",))
    assert (found.market, [each.fix for each in found.problems]) == (None, ["matrix", "capacity"])


def test_the_command_shows_rows_roles_reasons_and_three_students(files, capsys):
    assert main(["inspect", *files]) == 0
    out = capsys.readouterr().out
    rows = [line.split() for line in out.splitlines()]
    assert ["student", "choice", "choice", "ignore"] in rows and [
        "2",
        "Ira",
        "Film",
        "Clay",
        "Ely",
    ] in rows
    assert '"Jina": names the student. It tells the rows apart. This is a guess.' in out
    assert '- Ira wants "Film" as 1st choice; "Clay" as 2nd choice.\n- Jo wants "Clay"' in out
    assert '- Lee wants "Clay" as 1st choice.' in out


def test_an_open_question_follows_the_record(files, capsys):
    assert main(["inspect", files[0], "--json"]) == 2
    out, err = capsys.readouterr()
    assert json.loads(out)["tables"][0]["columns"][1]["role"] == "choice"
    assert "--capacity N" in err


def test_control_characters_do_not_reach_the_terminal(tmp_path, capsys):
    (tmp_path / "a.csv").write_text("student,choice 1,note\nIra,Film,\x1b[2Jgone\n")
    assert main(["inspect", str(tmp_path / "a.csv"), "--capacity", "1"]) == 0
    assert "\x1b" not in capsys.readouterr().out


def test_solve_first_says_what_it_read(files, capsys):
    assert main(["solve", *files]) == 0
    assert capsys.readouterr().out.splitlines()[:2] == [
        'Read 4 students. Their lists come from "Chaguo 1" and "Chaguo 2".',
        "Read 2 schools: Clay and Film. There are 3 seats.",
    ]
    assert main(["solve", *files, "--json"]) == 0
    assert len(json.loads(capsys.readouterr().out)["matching"]) == 4
