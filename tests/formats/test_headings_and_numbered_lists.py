"""Rows that only label others, and cells that count out a list."""

import pytest

from tests.support.reading import first_list, lists, notices, questions, read

SEATS = "School,Seats\nClay,2\nFilm,2\nHike,2\n"


@pytest.mark.parametrize("headings", [("Klasa 7a", "Klasa 7b"), ("7a", "7b"), ("Girls:", "Boys:")])
def test_a_heading_over_each_group_is_no_student(headings):
    rows = "{}\nAna,Clay,Film\nBen,,\nCy,Film,Clay\n{}\nDi,Film,Clay\n".format(*headings)
    market = read({"form.csv": "Name,Choice 1,Choice 2\n" + rows}, capacity=2)
    assert list(market.students) == ["Ana", "Ben", "Cy", "Di"]
    assert "as headings or sums" in notices(market)


@pytest.mark.parametrize("start", ["s", "", "Pupil "])
def test_numbered_students_who_handed_in_nothing_stay(start):
    rows = f"{start}1,,\n{start}2,Clay,Film\n{start}3,,\n{start}4,Film,Clay\n"
    assert len(read({"form.csv": "Student,Choice 1,Choice 2\n" + rows}, capacity=2).students) == 4


def test_subtotals_are_no_students():
    rows = "Ana,1,0\nBen,1,1\nTotal 7a,2,1\nCy,0,1\nDi,0,1\nTotal 7b,0,2\n"
    market = read(
        {"form.csv": "Name,Clay,Film\n" + rows, "seats.csv": SEATS}, matrix="scores", zero="number"
    )
    assert list(market.students) == ["Ana", "Ben", "Cy", "Di"]


def test_rows_called_min_and_max_are_asked_about():
    form = "Name,Clay,Film\nMin,1,2\nMax,2,2\nAna,1,2\nBen,2,1\nCy,2,1\n"
    asked = questions({"form.csv": form, "seats.csv": SEATS}, matrix="ranks")
    assert [question.message.values["name"] for question in asked] == ["Min", "Max"]


@pytest.mark.parametrize(
    ("cell", "code"), [("Don't mind", "ask-odd-school"), ("Clay (2 left)", "ask-same-school")]
)
def test_an_answer_that_is_no_school_of_its_own_is_asked_about(cell, code):
    form = f"Name,Choice 1,Choice 2\nAna,Clay (3 left),Film\nBen,Film,{cell}\n"
    (question,) = questions({"form.csv": form}, capacity=1)
    assert question.message.code == f"tables.{code}"


def test_a_teacher_under_each_school_is_no_student():
    rows = "".join(f"{name},1,2,3\n" for name in ("Ana", "Ben", "Cy", "Di", "Eli"))
    files = {"form.csv": "Name,Clay,Film,Hike\nLed by,Dr Ona,Dr Ugo,Dr Ona\n" + rows}
    market = read(files, capacity=2, matrix="ranks")
    assert (len(market.students), first_list(market)) == (5, "Clay > Film > Hike")


@pytest.mark.parametrize("gap", [" ", ", ", "\n"])
def test_the_positions_in_a_list_are_no_part_of_its_names(gap):
    form = f'Naam,Zet op volgorde\nAna,"1. Clay{gap}2. 3D film"\nBen,"1. 3D film{gap}2. Clay"\n'
    market = read({"form.csv": form + "Cy,1. Clay\n"}, capacity=2)
    assert lists(market) == {"Ana": "Clay > 3D film", "Ben": "3D film > Clay", "Cy": "Clay"}


def test_a_name_that_starts_with_a_number_keeps_it():
    form = "Name,Choice 1\nAna,1. FC Nord\nBen,1. SV Ost\n"
    assert first_list(read({"form.csv": form}, capacity=2)) == "1. FC Nord"


def test_a_school_beside_a_whole_list_that_has_it_too_is_asked_about():
    form = "Name,Before,My list\nAna,Clay,Film > Clay\nBen,Hike,Hike > Film\nCy,Film,Clay > Hike"
    (question,) = questions({"form.csv": form, "seats.csv": SEATS})
    assert question.message.values == {"header": "Before"}


def test_a_cell_of_several_lines_is_no_gap_in_the_table_beside_it():
    right = ["Club,Seats", "Clay,2", "Film,2", ",", "Setting,Value", "Rounds,3", "Contact,a@b.org"]
    left = ["Name,Wishes", *(f'{name},"1. Clay\n2. Film"' for name in "ABCDE"), "F,1. Film"]
    market = read({"a": "\n".join(map(",,".join, zip(left, right, strict=True)))})
    assert (list(market.schools), len(market.students)) == (["Clay", "Film"], 6)


def test_and_parts_a_list_only_where_the_last_names_also_stand_earlier():
    def first(*cells):
        rows = (f'{name},"{cell}"' for name, cell in zip("AB", cells, strict=True))
        return first_list(read({"a": "\n".join(["Name,Choices", *rows])}, capacity=2))

    assert first("Clay, Film and Hike", "Hike, Clay and Film") == "Clay > Film > Hike"
    assert first("Clay, Hide and Seek", "Film, Hide and Seek") == "Clay > Hide and Seek"
