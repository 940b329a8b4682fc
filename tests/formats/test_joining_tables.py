"""Who may join, vetoes and teams, in the shapes that people give them."""

import io
from datetime import date
from itertools import product
from random import Random

import openpyxl
import pytest

import picc_core as picc
from picc_core.formats.template import template
from picc_core.market.model import may_join
from tests.support.files import ROOT
from tests.support.reading import (
    answered,
    complaint,
    lists,
    notices,
    outcomes,
    priority,
    questions,
    read,
    saved,
    seats,
    workbook,
)

PUPILS = (
    "Name,Klasse,Wunsch 1,Wunsch 2\nAl,5a,Ton,Film\nBo,7 B,Film,Ton\nCy,9a,Ton,Film\nDi,10c,Film,"
)
SEATS = "project,max students\nTon,3\nFilm,3\nChor,3"


def folder(name):
    return {
        path.name: path.read_bytes() for path in (ROOT / "tests/data/forms" / name).glob("*.csv")
    }


def files(*texts):
    return dict(zip("abc", texts, strict=False))


def admitted(market, school="Ton"):
    return " ".join(i for i in market.students if may_join(market, i, school))


def teams(market):
    return {name: " ".join(sorted(members)) for name, members in market.teams.items()}


def codes(market):
    return [note.code for note in market.notes if note.severity == "warning"]


@pytest.mark.parametrize("name", ["grade-limits", "grade-range-read-as-type-bounds"])
def test_forms_with_grades(name):
    market = read(folder(name))
    expected = picc.load(ROOT / "tests/data/forms" / name / "expected.json")
    usable = {
        i: tuple(s for s in own if may_join(market, i, s)) for i, own in market.students.items()
    }
    assert usable == expected.students and seats(market) == seats(expected)
    assert market.minimum == expected.minimum and not codes(market)


@pytest.mark.parametrize(
    ("cell", "who"),
    [
        *((each, "Cy Di") for each in ("9-10", "9 – 10", "9.-10.", "9 bis 10", "Klasse 9-10")),
        *(
            (each, "Cy Di")
            for each in ("ab 8", "9+", "9 and up", ">=9", "9/10", "Y9-Y11", "9 & 10")
        ),
        *((each, "Al Bo") for each in ("5, 7", "5,7", "bis 8", "K-7", "5th to 8th", "5A; 7b")),
        ("5-6, 10", "Al Di"),
        ("9", "Cy"),
        ("11-12", ""),
        *((each, "Al Bo Cy Di") for each in ("", "-", "alle", "All grades", "5-10")),
    ],
)
def test_a_range_or_a_list_of_grades(cell, who):
    market = read(files(PUPILS, f'Projekt,Stufe,Plätze\nTon,"{cell}",2\nFilm,5-9,2'))
    assert (admitted(market), admitted(market, "Film")) == (who, "Al Bo Cy")
    assert lists(market)["Al"] == "Ton > Film"
    assert codes(market) == ([] if who else ["only.admits-nobody"])


@pytest.mark.parametrize(
    "header",
    ["min grade,max grade", "Klasse von,Klasse bis", "lowestYear,highestYear", "ab Jg.,bis Jg."],
)
def test_a_lowest_and_a_highest_column(header):
    market = read(files(PUPILS, f"Projekt,{header},Anzahl\nTon,7,9,12\nFilm,,7,15"))
    assert (admitted(market), admitted(market, "Film")) == ("Bo Cy", "Al Bo")
    assert seats(market) == {"Ton": 12, "Film": 15}


@pytest.mark.parametrize(("header", "cells"), [("von,bis", "7,9"), ("Wer,x", "7-9,")])
def test_a_range_under_another_header_is_asked_about(header, cells):
    given, options = files(PUPILS, f"Projekt,Plätze,{header}\nTon,2,{cells}\nFilm,2,{cells}"), {}
    options = answered(options, *(each.answers[0].setting for each in questions(given)))
    assert admitted(read(given, **options)) == "Bo Cy"


@pytest.mark.parametrize(
    "schools",
    [
        "Projekt,Teilnehmer\nTon,5-9\nFilm,8-12",
        "Projekt,Máximo\nTon,9\nFilm,12",
        "Projekt,Plätze,Dauer\nTon,9,5-9\nFilm,12,8-12",
        "Projekt,Plätze,min age\nTon,9,7\nFilm,12,9",
        "Projekt,Plätze,max pro Klasse\nTon,9,7\nFilm,12,9",
    ],
)
def test_other_numbers_are_no_grades(schools):
    market = read(files(PUPILS, schools))
    assert not market.only and seats(market) == {"Ton": 9, "Film": 12}


def test_a_range_that_became_a_date_is_refused():
    rows = [["Projekt", "Klasse", "Plätze"], ["Ton", date(2026, 9, 10), 2], ["Film", "5-13", 2]]
    found = complaint({"a": PUPILS, "b.xlsx": saved(workbook({"P": rows}))})
    assert "cell B2" in found and "format the column as text" in found


def test_a_student_without_a_grade_is_named():
    market = read(files(PUPILS.replace("9a", "Q1"), "Projekt,Stufe,Plätze\nTon,7-10,2\nFilm,,2"))
    assert admitted(market) == "Bo Di" and codes(market) == ["tables.meets-no-condition"]


def test_a_column_that_both_tables_have_must_agree_differ_or_neither():
    rooms = folder("room-conditions-not-flagged")
    everyone = "Alva Bent Cira Dag Enno"
    assert outcomes(rooms, lambda m: admitted(m, "N1")) == ["Alva Cira", "Bent Dag Enno", everyone]
    assert admitted(read(rooms, columns={"Geschlecht": "only"}), "N2") == "Bent Dag Enno"


def test_such_columns_need_not_have_one_header():
    students = "Roll,Sex,Branch,Pref 1\n1,M,CSE,Ton\n2,F,ME,Film\n3,F,EE,Film"
    given = files(students, "Course,Gender,Seats\nTon,F,2\nFilm,any,2")
    assert outcomes(given, admitted) == ["2 3", "1", "1 2 3"]
    given = files(students, 'Course,Eligible branches,Seats\nTon,"CSE, EE",2\nFilm,ME,2')
    assert admitted(read(given)) == "1 3"


def test_a_condition_that_fits_two_columns_asks_which():
    students = "name,home,work,choice 1\nAl,east,west,Ton\nBo,west,east,Film\nCy,east,east,Ton"
    given = files(students, "school,capacity,only\nTon,1,east\nFilm,1,west\nChor,1,west")
    assert outcomes(given, admitted) == ["Al Cy", "Bo Cy", "Al Bo Cy"]


@pytest.mark.parametrize("seed", range(30))
def test_several_conditions_all_hold(seed):
    """Grades and ages share their numbers, and so do two columns their words."""
    rng, tongues = Random(seed), ["French", "Latin", "Greek"]
    pupils = {
        f"P{k}": (rng.randint(5, 9), rng.randint(7, 11), *rng.choices([*tongues, ""], k=2))
        for k in range(14)
    }
    rules = {
        school: (*sorted(rng.sample(range(5, 10), 2)), rng.choice([8, 9, ""]), *rng.sample(own, 2))
        for school, own in product(["Ton", "Film", "Chor"], [[*tongues, ""]])
    }
    rows = [f"{i},{g},{age},{a},{b},Ton" for i, (g, age, a, b) in pupils.items()]
    lines = [f"{s},4,{low}-{high},{age},{a},{b}" for s, (low, high, age, a, b) in rules.items()]
    students = "\n".join(["student,grade,age,speaks,learnt,choice 1", *rows])
    schools = "\n".join(["school,capacity,grades,min age,speaks,learnt", *lines])
    market = read(files(students, schools), columns={"b:speaks": "only", "b:learnt": "except"})
    for (i, own), (s, rule) in product(pupils.items(), rules.items()):
        (grade, age, speaks, learnt), (low, high, least, needed, barred) = own, rule
        fits = low <= grade <= high and age >= (least or 0) and needed in ("", speaks)
        assert may_join(market, i, s) == (fits and not (barred and barred == learnt))
    assert picc.loads(picc.dumps(market, "text")) == market


def test_two_spellings_of_a_class_are_one_type():
    students = "student,class,choice 1\nAl,9 A,Ton\nBo,9a,Ton\nCy,09-A,Ton\nDi,9b,Ton"
    market = read(files(students, SEATS), quotas={"9 a": 1})
    assert len({market.types[i] for i in ("Al", "Bo", "Cy")}) == 1
    assert sum(map(bool, picc.solve(market).matching.values())) == 2


def test_nobody_is_offered_what_they_ruled_out():
    market = read(folder("veto-offered-by-fill"))
    assert market.never["Alva"] == {"Judo"} and lists(market)["Alva"] == "Ton > Film"
    for seed in range(8):
        offers = picc.solve(market, seed, fill=True).offers
        assert len(offers) == 3 and all(s not in market.never[i] for i, s in offers.items())


@pytest.mark.parametrize(
    ("headers", "cells"),
    [
        ("never", "Film; Chor"),
        ("Which projects do you NOT want?", '"Film, Chor"'),
        ("Nichtwunsch 1,Nichtwunsch 2", "Film,Chor"),
        ("Veto 1,Veto 2", "chor,film"),
    ],
)
def test_columns_of_vetoes(headers, cells):
    gap = "," * headers.count(",")
    market = read(files(f"Name,Wunsch 1,{headers}\nAl,Ton,{cells}\nBo,Film,keine{gap}", SEATS))
    assert market.never == {"Al": {"Film", "Chor"}} and lists(market) == {"Al": "Ton", "Bo": "Film"}


@pytest.mark.parametrize("header", ["Least favourite", "If you do not want to wait"])
def test_what_may_be_no_veto_is_not_taken_for_one(header):
    market = read(files(f"name,choice 1,{header}\nAl,Ton,Film\nBo,Film,Chor", SEATS))
    assert not market.never and codes(market) == ["tables.not-honoured"]


def test_a_misspelt_veto_is_asked_about_unless_no_table_lists_the_schools():
    students = "name,choice 1,veto\nAl,Ton,Flim\nBo,Film,Ton"
    assert outcomes(files(students, SEATS), lambda m: m.never.get("Al")) == [{"Film"}, None]
    market = read(files(students.replace("Flim", "Judo")), capacity=1)
    assert (market.never, list(market.schools)) == ({"Bo": {"Ton"}}, ["Film", "Ton"])


def test_a_row_for_each_team_takes_a_seat_for_each_member():
    market = read(folder("team-rows-take-one-seat"))
    assert teams(market) == {
        "Otters": "Ada Bo",
        "Herons": "Cleo Dov Eli",
        "Stoats": "Gus Hal",
        "Wrens": "Ivy Jon",
    }
    assert len(market.students) == 10 and lists(market)["Fen"] == "Tides > Moths"
    assert market.details["Dov"]["Team"] == "Herons" and not codes(market)


@pytest.mark.parametrize(
    ("table", "expected", "size"),
    [
        ("Team,Size,Choice 1\nOtters,2,Ton\nVoles,1,Film", {"Otters": "Otters (1) Otters (2)"}, 3),
        ("Name,Group size,Choice 1\nAl,2,Ton\nCy,1,Film", {"Al & Al (2)": "Al Al (2)"}, 3),
        ("Gruppe,Mitglieder,Wunsch 1\nG1,Al und Bo,Ton\nG2,Cy,Film", {"G1": "Al Bo"}, 3),
        ("Team,Member 1,Member 2,Choice 1\nT,Al,Bo,Ton\nU,Cy,,Film", {"T": "Al Bo"}, 3),
        ("Student 1,Student 2,Choice 1\nAl,Bo,Ton\nCy,,Film", {"Al & Bo": "Al Bo"}, 3),
        (
            "Name,Team members,Choice 1\nAl,Al & Bo,Ton\nCy,Di,Film",
            {"Al & Bo": "Al Bo", "Cy & Di": "Cy Di"},
            4,
        ),
        ("Email,Team members,Choice 1\na@x,Al; Bo,Ton\nc@x,Cy,Film", {"Al & Bo": "Al Bo"}, 3),
        ("Name,Team,Choice 1\nAl,Red,Ton\nBo,red,Ton\nCy,-,Film\nDi,-,Film", {"Red": "Al Bo"}, 4),
        ("student,team,school,rank\nAl,1,Ton,1\nAl,1,Film,2\nBo,1,Ton,1", {"1": "Al Bo"}, 2),
    ],
)
def test_shapes_of_teams(table, expected, size):
    market = read(files(table, SEATS))
    assert (teams(market), len(market.students), codes(market)) == (expected, size, [])


def test_a_column_for_each_member_keeps_commas_in_names():
    table = 'Team,Member 1,Member 2,Choice 1\nT,"Roy, Al","Ott, Bo",Ton\nU,"Kim, Cy",-,Film'
    assert list(read(files(table, SEATS)).students) == ["Roy, Al", "Ott, Bo", "Kim, Cy"]


def test_members_without_a_name_for_their_team():
    market = read(files("Members,Choice 1\nAl & Bo,Ton\nCy,Film", SEATS))
    assert (list(teams(market).values()), len(market.students)) == (["Al Bo"], 3)


def test_what_the_seats_count_decides_whether_a_row_is_a_team():
    table = "Team,Members,Choice 1\nOtters,Al; Bo,Ton\nVoles,Cy,Film"
    plain = files(table, SEATS.replace("max students", "capacity"))
    assert outcomes(plain, lambda market: len(market.students)) == [3, 2]
    assert len(read(files(table, SEATS.replace("students", "teams"))).students) == 2


def test_what_is_said_of_a_team_holds_for_each_member():
    table = "team,members,choice 1,lottery,fixed,never\nT,Al; Bo,Ton,2,Film,Chor\nU,Cy,Ton,1,,"
    market = read(files(table, SEATS, "school,student,priority\nTon,T,1\nTon,U,2"))
    assert (market.lottery, priority(market, "Ton")) == (("Cy", "Al", "Bo"), [["Al", "Bo"], "Cy"])
    assert market.fixed == {"Al": "Film", "Bo": "Film"} and set(market.never) == {"Al", "Bo"}


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ("Team,Members,Choice 1\nT,Al; Bo,Ton\nU,Cy; al,Film", 'cell B3: "al" is in "T" too'),
        ("Team,Size,Choice 1\nT,2,Ton\nU,0,Film", "cell B3: This team's size is from 1 to 100"),
        ("Team,Members,Size,Choice 1\nT,Al; Bo; Cy,2,Ton", "cell C2: This team's size is from 3"),
    ],
)
def test_faults_in_teams_are_placed(table, cause):
    assert cause in complaint(files(table, SEATS))


def test_a_group_is_asked_about_only_if_its_students_list_the_same():
    table = "Name,Group,Choice 1\nAl,A,Ton\nBo,A,Ton\nCy,B,Film\nDi,B,Film"
    assert outcomes(files(table, SEATS), teams) == [{"A": "Al Bo", "B": "Cy Di"}, {}]
    assert not read(files(table.replace("Bo,A,Ton", "Bo,A,Chor"), SEATS)).teams


FRIENDS = """Email,First name,Last name,Choice 1,Friend
a@x,Al,Roy,Ton,Zoe Ott
z@x,Zoë,Ott,Ton,"Roy, Al"
c@x,Cy,Ott,Film,Al
d@x,Di,Kim,Film,Ott
e@x,Ed,Kim,Film,nobody"""


def test_mutual_friends_stay_together_and_other_wishes_are_listed():
    assert outcomes(files(FRIENDS, SEATS), teams) == [{"a@x & z@x": "a@x z@x"}, {}]
    market = read(files(FRIENDS, SEATS), columns={"Friend": "friend"})
    assert codes(market) == ["tables.not-mutual", "tables.unknown-friends"]
    assert "c@x → a@x" in notices(market) and "d@x → Ott" in notices(market)


def test_one_answer_serves_a_series_of_friends_and_mutual_wishes_chain():
    table = "name,choice 1,friend 1,friend 2\nAl,Ton,Bo,\nBo,Ton,Al,Cy\nCy,Ton,Di,Bo\nDi,Ton,,"
    assert outcomes(files(table, SEATS), teams) == [{"Al & Bo & Cy": "Al Bo Cy"}, {}]


def test_friends_are_known_by_their_cells_under_any_header():
    table = "name,choice 1,Rafiki,Town\nAl Roy,Ton,Bo,Ely\nBo Ott,Ton,al roy,Rye"
    assert outcomes(files(table, SEATS), teams) == [{"Al Roy & Bo Ott": "Al Roy Bo Ott"}, {}]


def test_students_who_are_to_be_kept_apart_are_no_friends():
    market = read(files("name,choice 1,Not together with\nAl,Ton,Bo\nBo,Ton,Al", SEATS))
    assert not market.teams and codes(market) == ["tables.not-honoured"]


def test_the_template_takes_every_new_key():
    assert not codes(picc.loads(template()))
    book = openpyxl.load_workbook(io.BytesIO(template()))

    def put(sheet, header, **cells):
        column = [cell.value for cell in book[sheet][1]].index(header)
        for row in book[sheet].iter_rows(min_row=2):
            row[column].value = cells.get(row[0].value)

    put("Students", "never", Ben="Lakeside")
    put("Students", "team", Ana="Otters", Eli="Otters")
    put("Options", "only", South="low income")
    put("Options", "keep open", North="yes")
    market = picc.loads(saved(book))
    assert (market.never, teams(market)) == ({"Ben": {"Lakeside"}}, {"Otters": "Ana Eli"})
    assert (market.only, market.keep_open) == ({"South": {"low income"}}, {"North"})
    put("Students", "team")
    put("Students", "seats", Ana=2)
    put("Options", "sessions", North="morning; afternoon", South="morning + afternoon")
    put("Options", "course", North="Art", South="Art")
    market = picc.loads(saved(book))
    assert market.sessions["South"] == (("morning", "afternoon"),) and market.seats["Ana"] == 2
    assert market.course == {"North": "Art", "South": "Art"} and not codes(market)
