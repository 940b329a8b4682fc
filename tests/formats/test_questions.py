"""What could be read in two ways is asked about, and each answer gives the market it describes."""

import pytest

import picc_core as picc
from tests.support.reading import (
    answered,
    first_list,
    lists,
    notices,
    outcomes,
    priority,
    questions,
    read,
    seats,
)

SCHOOLS = "school,capacity\nClay,1\nFilm,1\nRobots,2"
STUDENTS = "student,choice 1,choice 2\nIra,Film,Clay\nJo,Clay,Robots"
STAMP = "1/9/2026 9:00:00"


@pytest.mark.parametrize(
    ("form", "firsts"),
    [
        (
            "Jina,Chaguo 1,Chaguo 2,Sitaki\nIra,Film,Clay,Robots",
            ["Film > Clay > Robots", *["Film > Clay"] * 5],
        ),
        (
            f"Timestamp,Name,Rank (3 = best) [Clay],Rank (3 = best) [Film]\n{STAMP},Ira,1,2",
            ["Film > Clay", "Clay > Film"],
        ),
        (
            f"Timestamp,Name,Rate [Clay],Rate [Film]\n{STAMP},Ira,1,2",
            ["Film > Clay", "Clay > Film"],
        ),
        ("Name,Fun - Clay,Fun - Film\nIra,5 - a lot,3\nJo,2,4", ["Film > Clay", "Clay > Film"]),
        ("student,project,points\nIra,Film,10\nIra,Clay,5", ["Film > Clay", "Clay > Film"]),
        ("Jina,Kozi,Alama\nIra,Film,1\nIra,Clay,2\nJo,Clay,1", ["Film > Clay", "Clay > Film"]),
        (
            f'Timestamp,Name,Which?\n{STAMP},Ira,"Clay, Film"\n{STAMP},Jo,"Film, Robots"',
            ["Clay > Film", "Clay = Film", None],
        ),
        ("Name,Choice 1,Choice 2\nIra,Flim,Clay", ["Film > Clay", "Clay"]),
        (
            "Name,Rank fun [Clay],Rank fun [Film],Rank use [Clay],Rank use [Film]\nIra,1,2,2,1",
            ["Clay > Film", "Film > Clay"],
        ),
        ("Name,Clay,Film,Robots\nIra,2nd choice,1st choice,no thanks", ["Film > Clay"]),
        ("Name,Choice 1\nIra,Film\nIra,Clay", ["Film", "Clay", "Film"]),
    ],
)
def test_each_answer_gives_its_own_list(form, firsts):
    files = {"a": form, "b": SCHOOLS}
    (question,) = questions(files)
    for (_, setting), first in zip(question.answers, firsts, strict=True):
        if first is None:
            assert "choices" in questions(files, **answered({}, setting))[0].message
        else:
            assert first_list(read(files, **answered({}, setting))) == first


def test_numbers_under_a_count_may_be_ranks_or_schools():
    form = f"Muda,Jina,Chaguo 1,Chaguo 2,Chaguo 3\n{STAMP},Ira,2,3,1\n{STAMP},Jo,1,3,2"
    files = {"a": form, "b": "Kozi,Nafasi\n1,1\n2,1\n3,1"}
    assert outcomes(files, first_list) == ["3 > 1 > 2", "2 > 1 > 3", "2 > 3 > 1"]


def test_a_first_row_that_counts_may_be_a_header():
    files = {"a": "Ira,1,2,3\nJo,1,3,2"}
    students = outcomes(files, lambda market: list(market.students), capacity=1, matrix="ranks")
    assert students == [["Jo"], ["Ira", "Jo"]]


def test_words_with_no_table_of_schools():
    files = {"a": "Ira,Jo,Kit\nFilm,Clay,Robots\nClay,Robots,Film"}
    (question,) = questions(files, capacity=1)
    markets = [read(files, capacity=1, **answered({}, s)) for _, s in question.answers]
    assert lists(markets[1]) == {
        "Ira": "Film > Clay",
        "Jo": "Clay > Robots",
        "Kit": "Robots > Film",
    }


def test_two_columns_that_could_be_the_seats():
    files = {"a": STUDENTS, "b": "Kozi,A,B\nClay,1,2\nFilm,2,3\nRobots,0,2"}
    assert outcomes(files, lambda market: seats(market)["Film"]) == [2, 3]


def test_a_room_is_no_number_of_seats():
    files = {"a": STUDENTS, "b": "Course,Room\nClay,10\nFilm,12\nRobots,3"}
    assert [question.fix for question in questions(files)] == ["capacity"]


def test_a_column_on_another_scale_may_be_no_school():
    files = {"a": "Name,Umri,Clay,Film,Robots\nIra,12,1,2,3\nJo,13,2,1,3"}
    found = outcomes(files, first_list, capacity=1, matrix="ranks")
    assert found == ["Clay > Film > Robots", "Clay > Film > Robots > Umri"]


def test_two_tables_that_name_each_other():
    files = {"a": "Ira,Film,Clay\nJo,Clay,Film", "b": "Clay,Jo,Ira\nFilm,Ira,Jo"}
    assert questions(files, capacity=1)[0].fix == "role"
    for roles in ({"a": "students"}, {"b": "schools"}):
        market = read(files, capacity=1, roles=roles)
        assert (first_list(market), priority(market, "Clay")) == ("Film > Clay", ["Jo", "Ira"])


def test_tables_that_name_students_in_two_ways():
    files = {"a": "id,name,choice 1\n1,Ira,Clay\n2,Jo,Clay", "b": "name,score\nIra,1\nJo,2"}
    assert priority(read(files, capacity=1), "Clay") == ["2", "1"]
    files["a"] = files["a"].replace("Ira", "I.").replace("Jo", "J.")
    assert "Pick columns that name them alike" in questions(files, capacity=1)[0].message


def test_one_address_with_two_names_is_not_a_second_answer():
    form = f"Timestamp,Email,Name,Choice 1\n{STAMP},p@x,Ana Roy,Film\n{STAMP},p@x,Ava Roy,Clay\n"
    files = {"a": f"{form}{STAMP},q@x,Jo,Clay", "b": SCHOOLS}
    found = outcomes(files, lambda market: list(market.students))
    assert found[2:] == [["p@x", "p@x (2)", "q@x"], ["Ana Roy", "Ava Roy", "Jo"]]
    assert "one address" in notices(read(files, columns={"Name": "student"}))


@pytest.mark.parametrize(
    ("earlier", "later"),
    [
        ("28.01.2026 09:00:00", "02.02.2026 08:00:00"),
        ("1/9/2026 11:00:00 AM", "1/9/2026 1:00:00 PM"),
        ("12/31/2025 23:00:00", "1/2/2026 8:00:00"),
        ("2026/01/09 11:00:00 午前 GMT+9", "2026/01/09 1:00:00 午後 GMT+9"),
        ("2026. 1. 9 오전 11:00:00", "2026. 1. 9 오후 1:00:00"),
    ],
)
def test_the_latest_answer_counts_in_any_order_of_rows(earlier, later):
    rows = [f"{earlier},ira@x,Film,Clay", f"{later},IRA@x,Clay,Film"]
    for order in (rows, rows[::-1]):
        form = "\n".join(["Muda,Barua,Chaguo 1,Chaguo 2", *order, f"{earlier},jo@x,Film,"])
        assert first_list(read({"a": form, "b": SCHOOLS})) == "Clay > Film"


def test_dates_that_leave_the_latest_open():
    rows = ["1/2/2026 9:00,ira@x,Film", "2/1/2026 9:00,ira@x,Clay", "1/1/2026 9:00,jo@x,Clay"]
    files = {"a": "\n".join(["Timestamp,Email,Choice 1", *rows]), "b": SCHOOLS}
    assert outcomes(files, first_list)[:2] == ["Clay", "Film"]


@pytest.mark.parametrize(
    ("rare", "is_asked"),
    [
        *[("Robotcis 1", True), ("robotics-1", True), ("Robótics 1", True), ("Robotic 1", True)],
        *[("Robotics 2", False), ("Robotics 1 B", False), ("Aerobics 1", False)],
    ],
)
def test_slips_among_the_schools(rare, is_asked):
    form = f"Name,Choice 1\nA,Robotics 1\nB,Robotics 1\nC,Robotics 1\nD,{rare}"
    if is_asked:
        assert outcomes({"a": form}, lambda m: len(m.schools), capacity=1) == [1, 2]
    else:
        assert len(picc.loads(form, capacity=1).schools) == 2


def test_a_student_who_lists_both_shows_that_they_differ():
    market = picc.loads("Name,Choice 1,Choice 2\nA,Clay,Play\nB,Clay\nC,Clay", capacity=1)
    assert list(market.schools) == ["Clay", "Play"]


def test_python_is_told_what_to_write():
    with pytest.raises(picc.MarketError) as raised:
        picc.loads("student,N,S\nAna,2,1", capacity=1)
    line = "matrix={'pasted table': 'scores'}   Scores (higher is better): Ana has N > S"
    assert line in str(raised.value)


def test_two_matrices_of_fractions_need_one_answer_each():
    files = {
        "student_preference.csv": "StudentID,1,2\n1,0.5,0\n2,1,0.5",
        "project_preference.csv": "StudentID,1,2\n1,0.68,0\n2,0.8,0.5",
        "project_capacity.csv": "ProjectID,Capacity\n1,1\n2,1",
    }
    theirs, own = questions(files)
    market = read(files, **answered({}, own.answers[0].setting, theirs.answers[1].setting))
    assert (lists(market), priority(market, "2")) == ({"1": "1", "2": "1 > 2"}, ["2", "1"])


@pytest.mark.parametrize("header", ["", "Jina,Chaguo 1,Chaguo 2,Chaguo 3\n"])
def test_a_column_with_nothing_but_a_slip_is_still_a_choice(header):
    files = {"a": f"{header}Ira,Film,Cley,Robots\nJo,Clay,,Film\nKit,Robots,,Film", "b": SCHOOLS}
    assert outcomes(files, first_list) == ["Film > Clay > Robots", "Film > Robots"]


def test_numbered_responses_do_not_hide_second_answers():
    rows = (
        f"{k},1/9/2026 9:0{k},{'ij'[k % 2]}@x,{s}"
        for k, s in enumerate(["Clay", "Clay", "Film", "Robots"])
    )
    market = read({"a": "\n".join(["ID,Start time,Email,Choice 1", *rows]), "b": SCHOOLS})
    assert lists(market) == {"i@x": "Film", "j@x": "Robots"}


def test_an_unclear_code_page_shows_a_word_in_each():
    files = {"a": "student,choice 1\nИра,N".encode("cp1251") + b"\n\xd7x,N"}
    (question,) = questions(files, capacity=1)
    assert 'It reads "Ира"' in [meaning for meaning, _ in question.answers]
    assert outcomes(files, lambda market: next(iter(market.students)), capacity=1) == ["Èðà", "Ира"]


def test_spanish_signs_do_not_make_a_code_page_unclear():
    text = "student,¿Qué curso?,choice 1\nLucía,1ºA,Robótica"
    market = read({"form.csv": text.encode("cp1252")}, capacity=1)
    assert lists(market) == {"Lucía": "Robótica"}
