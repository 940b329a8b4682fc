"""Only what is like the others joins them, and the finished market has to make sense."""

import random

import pytest

import picc_core as picc
from tests.support.reading import (
    answered,
    complaint,
    lists,
    notices,
    priority,
    questions,
    read,
    seats,
)

SCHOOLS = ["Clay", "Film", "Choir", "Yoga"]
SCORES = {"matrix": "scores", "capacity": 3}
CHOICES = "Name,Choice 1,Choice 2\nIra,Film,Clay\nJo,Clay,Film\nKit,Film,Choir\nLee,Choir,Clay"
SEATS = "School,Seats\nClay,2\nFilm,3\nChoir,1"


def grid(header="", cell=None, *, is_first=False, is_ranked=False, below=""):
    """Twelve students who rate four schools, perhaps with one more column."""
    rng = random.Random(1)
    rows = [["Name", *SCHOOLS]]
    for k in range(12):
        marks = rng.sample(range(1, 5), 4) if is_ranked else rng.choices(range(1, 6), k=4)
        rows.append([f"Pupil {chr(65 + k)}", *marks])
    for k, row in enumerate(rows if cell else ()):
        row.insert(1 if is_first else len(row), cell(k, row[1:]) if k else header)
    return {"a": "\n".join(",".join(map(str, row)) for row in rows) + below}


def warnings(market):
    return [note for note in market.notes if note.severity == "warning"]


@pytest.mark.parametrize("is_first", [True, False])
@pytest.mark.parametrize(
    ("header", "cell", "reason"),
    [
        ("Umri", lambda k, _: 11 + k % 3, "go beyond"),
        ("Ujuzi", lambda k, _: k % 9 + 1, "go beyond"),
        ("Wastani", lambda k, _: 1.5 + k % 3, "fractions"),
        ("Kundi", lambda k, _: "", "Nobody has filled"),
        ("Mwaka", lambda k, _: 2, "same in every row"),
        ("Je una kalamu yako?", lambda k, _: 1 + k % 2, "question of its own"),
    ],
)
def test_one_doubt_is_a_question_that_comes_before_the_seats(header, cell, reason, is_first):
    files = grid(header, cell, is_first=is_first)
    (question,) = questions(files, matrix="scores")
    assert f'Is "{header}" a school?' in question.message and reason in question.message
    no, yes = (read(files, **answered(SCORES, a.setting)) for a in question.answers)
    assert (set(no.schools), set(yes.schools)) == ({*SCHOOLS}, {*SCHOOLS, header})


def test_a_column_with_two_doubts_is_left_out_with_a_warning():
    assert "the rows count 1, 2, 3" in complaint(
        grid("Ujuzi", lambda k, _: 1 + k % 3, is_ranked=True)
    )
    market = read(grid("Ujuzi", lambda k, _: 1.5 + k % 3, is_ranked=True), **SCORES)
    assert set(market.schools) == {*SCHOOLS}
    assert [note.values["header"] for note in warnings(market)] == ["Ujuzi"]


def test_shares_of_a_hundred_show_which_columns_are_schools():
    text = "Name,Clay,Film,Choir,Mahudhurio\nA,50,30,20,45\nB,10,60,30,55\nC,70,20,10,60"
    assert "all rows have the same sum" in complaint(text, **SCORES)


def test_a_school_among_the_others_that_nobody_rates_gets_a_warning():
    market = read({"a": "Name,Clay,Film,Choir\nA,1,,2\nB,2,,1\nC,1,,"}, **SCORES)
    assert "Film" in market.schools and "nobody rates" in warnings(market)[0]


@pytest.mark.parametrize(
    "rows",
    [
        ["2,1,1", "2,1,1", "1,2,1", "1,2,1"],
        ["20,50,30", "20,50,30", "30,50,20", "20,50,30"],
        ["5,4,10", "3,6,9", "2,7,8", "6,3,10"],
    ],
    ids=["tied ranks", "points", "a favourite"],
)
def test_schools_that_differ_only_in_appeal_need_no_question(rows):
    lines = (f"{name},{row}" for name, row in zip("ABCD", rows, strict=True))
    text = "\n".join(["Name,Team Sports,iOS apps,Who am I?", *lines])
    assert len(read({"a": text}, **SCORES).schools) == 3


@pytest.mark.parametrize(
    ("header", "cell"),
    [
        ("Jumla", lambda _, row: sum(row)),
        ("Age", lambda k, _: 12 + k % 2),
        ("Saa", lambda k, _: f"8:{k + 10}"),
    ],
)
def test_what_cannot_be_a_school_needs_no_warning(header, cell):
    market = read(grid(header, cell), matrix="scores", capacities=dict.fromkeys(SCHOOLS, 3))
    assert (set(market.schools), warnings(market)) == ({*SCHOOLS}, [])


def test_schools_for_which_only_their_scale_speaks_get_a_warning():
    files = grid("Ujuzi", lambda k, _: 1 + k % 5)
    (warning,) = warnings(read(files, **SCORES))
    assert 'from "Clay" to "Ujuzi" are taken for schools' in warning
    assert not warnings(read(grid(is_ranked=True), **SCORES))


@pytest.mark.parametrize(("header", "is_warned"), [("Chumba", True), ("Plazas", False)])
def test_seats_under_an_unknown_header_get_a_warning(header, is_warned):
    market = read({"a": CHOICES, "b": SEATS.replace("Seats", header)})
    assert seats(market)["Film"] == 3
    assert [header in warning for warning in warnings(market)] == [True] * is_warned


def test_the_best_liked_school_and_one_that_has_seats_are_like_the_others():
    assert "Robots" in read(grid("Robots", lambda k, _: 5 + k % 2), **SCORES).schools
    assert (
        "Robots" in read(grid("Robots", lambda *_: ""), capacities={"Robots": 1}, **SCORES).schools
    )


def test_a_column_that_shares_no_name_with_the_choices_is_asked_about():
    rows = CHOICES.splitlines()[1:]
    files = {
        "a": "\n".join(
            f"{row},{home}" for row, home in zip(rows, ["Ely", "Rye", "Ely", "Hay"], strict=True)
        )
    }
    assert 'Is "column D" a choice?' in complaint(files, capacity=1)


@pytest.mark.parametrize("label", ["Class size", "Max. Plätze", "定員"])
def test_a_row_that_is_called_seats_gives_them(label):
    market = read(grid(below=f"\n{label},2,3,4,3"), matrix="scores")
    assert (seats(market), len(market.students)) == (
        dict(zip(SCHOOLS, [2, 3, 4, 3], strict=True)),
        12,
    )


@pytest.mark.parametrize("name", ["Max", "Max Sommer", "Maximilian", "Count Basie", "Summer"])
def test_a_student_whose_name_sounds_like_a_label_is_a_student(name):
    assert name in read(grid(below=f"\n{name},2,3,4,3"), **SCORES).students


def test_totals_in_any_language_and_a_remark_are_left_out():
    rows = [line.split(",")[1:] for line in grid()["a"].splitlines()[1:]]
    totals = ",".join(str(sum(map(int, column))) for column in zip(*rows, strict=True))
    market = read(grid(below=f"\nJumla,{totals}\n\nAs of 8 May"), **SCORES)
    assert market == read(grid(), **SCORES)
    assert notices(market).count("is left out") == 2


def test_a_row_off_the_scale_is_asked_about():
    files = grid(below="\nNafasi,8,9,7,8")
    question, *_ = questions(files, **SCORES)
    as_seats, without, as_student = (
        read(files, **answered(SCORES, a.setting)) for a in question.answers
    )
    assert (seats(as_seats)["Film"], without, len(as_student.students)) == (
        9,
        read(grid(), **SCORES),
        13,
    )


@pytest.mark.parametrize("below", ["\nJumla,6", "\n\nRounds,3\nWeeks,2"])
def test_last_schools_that_nobody_lists_may_be_a_total_or_settings(below):
    files = {"a": CHOICES, "b": SEATS + below}
    (question,) = questions(files)
    without, kept = (read(files, **answered({}, a.setting)) for a in question.answers)
    assert len(without.schools) == 3 < len(kept.schools)


@pytest.mark.parametrize("cell", ["maybe", "2026-05-04", "08:15"])
def test_a_rating_or_a_date_among_the_schools_is_asked_about(cell):
    files = {"a": f"{CHOICES}\nMo,Film,{cell}"}
    (question,) = questions(files)
    assert question.message == f'Is "{cell}" a school?'
    assert (
        lists(read(files, **answered({"capacity": 1}, question.answers[0].setting)))["Mo"] == "Film"
    )


def test_a_bound_on_a_type_that_nobody_has_is_asked_about():
    files = {"a": CHOICES, "b": "School,Seats,Reserved staff\nClay,2,1\nFilm,3,1\nChoir,1,0"}
    (question,) = questions(files)
    assert 'No student has the type "staff"' in question.message
    assert all(read(files, **answered({}, answer.setting)) for answer in question.answers)


def test_columns_of_students_are_not_tied_unasked():
    files = {
        "a": CHOICES,
        "b": "School,Seats,Top pick,Next pick\nClay,2,Jo,Ira\nFilm,3,Kit,Jo\nChoir,1,Lee,Kit",
    }
    options = {}
    for _ in range(2):
        options = answered(options, questions(files, **options)[0].answers[0].setting)
    assert priority(read(files, **options), "Clay") == ["Jo", "Ira"]


def test_the_scale_is_asked_before_the_seats_and_the_likeliest_answer_is_first():
    for is_ranked, likeliest in [(True, "ranks"), (False, "scores")]:
        scale, last = questions(grid(is_ranked=is_ranked))
        assert (scale.answers[0].setting.value, last.fix) == (likeliest, "capacity")


def test_any_lines_can_be_given_a_role():
    text = f"Draft,not final\n{CHOICES}\nTest,Film,Film\n{SEATS}"
    rows = {"2": "header", "a:7": "ignore", "8-": "schools"}
    assert read({"a": text}, rows=rows) == read({"a": CHOICES, "b": SEATS})
    assert "Total" in read({"a": f"{CHOICES}\nTotal,,"}, capacity=1, rows={"6": "keep"}).students
    assert "Sum" in read({"a": f"{CHOICES}\nSum,Film,"}, capacity=1).students


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        *(
            ({name: "ignore"}, "There are no rows")
            for name in ["9", "4-2", "b:2", "x", "", "9" * 30]
        ),
        ({"2": "seats"}, 'not "seats"'),
        ({"1-": "ignore"}, "No table gives"),
        ({"2": "capacity"}, "no seats"),
    ],
)
def test_lines_that_cannot_have_a_role_are_refused(rows, message):
    assert message in complaint({"a": CHOICES}, capacity=1, rows=rows)


def test_a_role_that_the_table_has_no_use_for_is_not_dropped_unsaid():
    files = {"a": CHOICES, "b": "School,Seats,Draw\nClay,2,1\nFilm,3,2\nChoir,1,3"}
    (question,) = questions(files, columns={"Draw": "lottery"})
    assert '"Draw" cannot be "lottery number' in question.message


def test_only_a_column_that_could_change_the_result_gets_a_warning():
    more = [
        ",Term,Born,Phone,Mark",
        *(f",2,2012-03-0{k},017012345{k},{9 - k}" for k in range(1, 5)),
    ]
    files = {"a": "\n".join(map(str.__add__, CHOICES.splitlines(), more)), "b": SEATS}
    assert [note.values["header"] for note in warnings(read(files))] == ["Mark"]


def test_an_id_that_looks_like_a_huge_number_is_no_obstacle():
    rows = ["Name,Code,Clay,Film,Art", "Ana,12e40,1,2,3", "Ben,7e33,2,1,3", "Cy,45e51,3,2,1"]
    market = picc.loads("\n".join([*rows, "Dee,9e60,1,3,2"]), capacity=2, matrix="ranks")
    assert set(market.schools) == {"Clay", "Film", "Art"}


@pytest.mark.parametrize(
    "text",
    [
        "Name,Clay,Film,Choir\nAna,1,,\nBen,,1,",
        "Name,Lab 1,Lab 2,Lab 3\n" + "\n".join(f"{name},1,2," for name in "ABCDEF"),
    ],
    ids=["by chance", "in a series"],
)
def test_a_last_school_that_nobody_rates_needs_only_a_warning_if_that_is_no_surprise(text):
    market = read({"a": text}, matrix="ranks", capacity=1)
    assert len(market.schools) == 3 and "nobody rates" in warnings(market)[0]


def test_students_called_min_and_max_need_no_question():
    assert len(read({"a": f"{CHOICES}\nMin,Film,\nMax,Clay,"}, capacity=1).students) == 6
    assert len(read(grid(below="\nMin,2,3,4,3\nMax,1,3,5,3"), **SCORES).students) == 14


def test_one_tick_for_each_student_under_numbered_schools():
    market = read({"a": "Name,P1,P2\nAna,,x\nBen,x,\nCy,x,"}, capacity=1)
    assert lists(market) == {"Ana": "P2", "Ben": "P1", "Cy": "P1"}


def test_rows_without_a_name_are_left_out_or_go_by_their_lines():
    files = {"a": f"{CHOICES}\n,Film,Clay\n,Clay,", "b": SEATS}
    (question,) = questions(files)
    without, kept = (read(files, **answered({}, a.setting)) for a in question.answers)
    assert kept.students.keys() - without.students.keys() == {"line 6", "line 7"}


def test_option_heads_the_schools_beside_seats_or_priorities():
    ranked = "option,student,priority\nClay,Jo,1\nClay,Ira,2"
    market = read({"a": CHOICES, "b": SEATS.replace("School", "Option"), "c": ranked})
    assert (seats(market)["Film"], priority(market, "Clay")) == (3, ["Jo", "Ira"])
    assert lists(read({"a": "student,option,priority\nJo,Clay,1"}, capacity=1)) == {"Jo": "Clay"}


def test_a_plain_header_in_another_language_confirms_a_role(tmp_path):
    form = tmp_path / "wahl.csv"
    form.write_text("Nachname;Erstwunsch;Zweitwunsch\nVoss;Film;Ton\nPell;Ton;Film")
    (table,) = picc.inspect(form, capacity=1).tables
    assert [column.confirmed for column in table.columns] == [True, True, True]
