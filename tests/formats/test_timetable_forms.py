"""Timetables as people write them in tables, and tables of one seat that only look like them."""

import re

import pytest

import picc_core as picc
from picc_core.formats.tables.base import clock
from tests.support.files import ROOT
from tests.support.reading import (
    answered,
    complaint,
    lists,
    notices,
    outcomes,
    questions,
    read,
    seats,
)

FORMS = ROOT / "tests/data/forms"
ONE_LIST = "Student,Choice 1,Choice 2,Choice 3\nAna,Clay,Film,Hike\nBen,Hike,Clay,Film\n"


def form(name):
    return {path.name: path.read_bytes() for path in sorted((FORMS / name).glob("*.csv"))}


def runs(market):
    """Each school's sessions as text, such as "am + pm, evening"."""
    return {s: ", ".join(map(" + ".join, own)) for s, own in market.sessions.items()}


def courses(market):
    entries = market.to_dict()["schools"].items()
    return {school: entry["course"] for school, entry in entries if "course" in entry}


def wanted(market):
    entries = market.to_dict()["students"].values()
    return [entry.get("seats", 1) if isinstance(entry, dict) else 1 for entry in entries]


def warnings(market):
    return [note.code for note in market.notes if note.severity == "warning"]


def test_a_list_for_each_time():
    market = read(form("a-list-for-each-slot"))
    assert runs(market) == {
        f"{school} ({time})": time
        for school, times in {
            "Kayak": "Dawn Dusk",
            "Clay": "Dawn Noon",
            "Drums": "Noon Dusk",
        }.items()
        for time in times.split()
    }
    assert lists(market)["Ada"] == (
        "Clay (Noon) = Kayak (Dawn) = Kayak (Dusk) > Clay (Dawn) = Drums (Dusk) = Drums (Noon)"
    )
    assert market.to_dict()["schools"]["Clay (Noon)"].items() >= {
        *{"capacity": 3, "minimum": 1, "course": "Clay"}.items()
    }
    assert (wanted(market), warnings(market)) == ([3] * 5, [])


def test_ticks_that_a_program_wrote_as_fractions_are_no_seats():
    files = form("a-list-for-each-slot")
    fractions = re.sub(rb"(\d)", rb"\1.0", files["activities.csv"])
    assert read(files | {"activities.csv": fractions}) == read(files)


def test_one_column_for_each_time():
    market = read(form("one-column-for-each-slot"))
    assert lists(market)["Ada"] == "Drums = Kites = Rafts"
    assert runs(market).items() >= {"Kites": "9:00 Monday", "Maps": "14:00 Monday"}.items()
    assert (wanted(market), warnings(market)) == ([3] * 5, [])


def test_a_whole_day_or_two_halves_is_asked_once():
    files = form("half-day-ticks-become-ties")
    assert outcomes(files, wanted, capacity=3) == [[2] * 5, [1] * 5]
    market = read(files, capacity=3, times="each")
    assert runs(market) == {
        "Canoeing": "am + pm",
        **{f"{course} {half}": half for course in ("Baking", "Chess") for half in ("am", "pm")},
    }
    assert (
        courses(market)["Chess am"] == courses(market)["Chess pm"] != courses(market)["Baking pm"]
    )


SECTIONS = {
    "days and hours": ("Days,Time", "Mon Wed,16:00-17:15", "Tue,9:00-10:15"),
    "codes and halves": ("Days,Time", "MW,4:00-5:15 PM", "T,9:00am - 10:15am"),
    "one cell": ("Meets", "Mon/Wed 4:00-5:15", "Tue 9.00–10.15"),
    "a start and an end": ("Start time,End time,Days", '16:00,17:15,"Mon, Wed"', "9:00,10:15,Tue"),
}


@pytest.mark.parametrize(("header", "first", "second"), SECTIONS.values(), ids=SECTIONS)
def test_sections_with_days_and_hours(header, first, second):
    sections = f"Section,Course,Capacity,{header}\n102-1,102,9,{first}\n102-2,102,9,{second}\n"
    sections += "7-1,7,9" + ",TBA" * len(header.split(","))
    ratings = "Student,Courses wanted,102-1,102-2,7-1\ns1,2,7,,8\ns2,1,3,4,\ns3,,3,4,\ns4,0,3,4,\n"
    market = read({"ratings.csv": ratings, "sections.csv": sections}, matrix="scores")
    assert runs(market) == {
        "102-1": "Mon 16:00-17:15 + Wed 16:00-17:15",
        "102-2": "Tue 09:00-10:15",
    }
    assert courses(market)["102-1"] == courses(market)["102-2"] == "102"
    assert (wanted(market), warnings(market)) == ([2, 1, 1, 1], [])
    assert (lists(market)["s1"], lists(market)["s4"]) == ("7-1 > 102-1", "")


HEADERS = {
    "Monday 1st choice,Monday 2nd choice,Tuesday 1st choice,Tuesday 2nd choice": "Monday Tuesday",
    "1. Wahl am Montag,2. Wahl am Montag,1. Wahl am Freitag,2. Wahl am Freitag": "Montag Freitag",
    "Block 1 [1st choice],Block 1 [2nd choice],Block 2 [1st choice],Block 2 [2nd choice]": "1 2",
    "4 May choice 1,4 May choice 2,May 5 choice 1,May 5 choice 2": "May 5",
    "AM choice 1,AM choice 2,PM choice 1,PM choice 2": "AM PM",
    "slot1_pref1,slot1_pref2,slot2_pref1,slot2_pref2": "slot1 slot2",
}
TWO_LISTS = "Student,{}\nAna,Clay,Film,Film,Hike\nBen,Film,Clay,Hike,Film\n"
SEATS = "Workshop,Seats\nClay,1\nFilm,2\nHike,3\n"


@pytest.mark.parametrize("with_seats", [True, False])
@pytest.mark.parametrize(("header", "times"), HEADERS.items(), ids=HEADERS.values())
def test_headers_that_name_times_need_no_question(header, times, with_seats):
    files = {"form.csv": TWO_LISTS.format(header)} | ({"seats.csv": SEATS} if with_seats else {})
    market = read(files, capacity=1)
    early, late = runs(market)["Clay"], runs(market)["Hike"]
    assert [early.split()[-1], late.split()[-1]] == times.split()
    assert lists(market)["Ana"] == f"Clay = Film ({late}) > Film ({early}) = Hike"
    assert wanted(market) == [2, 2]


@pytest.mark.parametrize(
    "header",
    [
        "Choice 1,Choice 2,Choice 1,Choice 2",
        "Choice 1,Choice 2,Choice 1.1,Choice 2.1",
        "1st,2nd,1st,2nd",
        "First choice,Second choice,First choice2,Second choice2",
        "Arts choice 1,Arts choice 2,Sports choice 1,Sports choice 2",
    ],
)
def test_a_count_that_starts_again_is_asked_about(header):
    files = {"form.csv": TWO_LISTS.format(header), "seats.csv": SEATS}
    (question,) = questions(files)
    assert question.message.code == "tables.ask-times"
    market = read(files, times="each")
    early, late = runs(market)["Clay"], runs(market)["Hike"]
    assert lists(market)["Ben"] == f"Film ({early}) = Hike > Clay = Film ({late})"


def test_repeated_headers_take_the_times_at_which_their_schools_run():
    offer = "Workshop,Seats,Sessions\nHike,3,pm\nClay,1,am\nFilm,2,am; pm\n"
    files = {"form.csv": TWO_LISTS.format("Choice 1,Choice 2,Choice 1,Choice 2"), "w.csv": offer}
    market = read(files, times="each")
    assert runs(market)["Clay"] != runs(market)["Hike"]
    assert (len(market.schools), warnings(market)) == (4, [])


def test_columns_that_share_no_school_are_asked_about():
    wishes = "Name,Art,Sport\nAna,Clay,Hike\nBen,Film,Judo\nCy,Clay,Judo\nDi,Film,Hike\n"
    files = {"form.csv": wishes, "seats.csv": SEATS + "Judo,2\n"}
    assert outcomes(files, lambda market: lists(market)["Ana"]) == ["Clay = Hike", "Clay > Hike"]


def test_a_row_for_each_application_with_its_time():
    rows = "Ana,am,Clay,1\nAna,am,Film,2\nAna,pm,Hike,1\nAna,pm,Clay,2\nBen,am,Film,1\n"
    files = {"form.csv": "Student,Slot,Workshop,Rank\n" + rows, "seats.csv": SEATS}
    found = outcomes(files, lambda market: lists(market)["Ana"])
    assert found == ["Clay (am) = Hike > Clay (pm) = Film", "Clay = Hike > Film"]


def test_ticked_boxes_for_each_time_may_be_ties():
    rows = ['"Clay, Film",Hike', "Film,Hike", '"Film, Hike",Clay', "Clay,Film", "Hike,Film"]
    wishes = "Name,Morning,Afternoon\n" + "\n".join(f"s{k},{row}" for k, row in enumerate(rows))
    files = {"form.csv": wishes, "seats.csv": SEATS}
    (question,) = questions(files)
    market = read(files, **answered({}, question.answers[1].setting))
    assert lists(market)["s0"] == "Clay (Morning) = Film (Morning) = Hike (Afternoon)"


def test_dates_as_headers_are_times():
    wishes = "Name,2026-05-04,5.5.2026\nAna,Clay,Hike\nBen,Film,Hike\n"
    market = read({"form.csv": wishes, "seats.csv": SEATS})
    assert runs(market) == {"Clay": "2026-05-04", "Film": "2026-05-04", "Hike": "5.5.2026"}


@pytest.mark.parametrize("header", ["Max courses", "How many workshops would you like?", "seats"])
def test_a_column_says_how_many_seats_each_wants(header):
    grid = f"Student,{header},Clay,Film,Hike\nAna,2,5,3,1\nBen,1,1,3,5\n"
    assert wanted(read({"form.csv": grid, "seats.csv": SEATS}, matrix="scores")) == [2, 1]


def test_times_in_the_schools_names_are_read_for_a_timetable():
    wishes = "Name,Choice 1,Choice 2\nAna,Clay (Mon 9:00-10:00),Clay (Tue 9-10am)\n"
    market = read({"form.csv": wishes}, capacity=1, times="each")
    assert list(runs(market).values()) == ["Mon 09:00-10:00", "Tue 09:00-10:00"]
    assert set(courses(market).values()) == {"Clay"}


@pytest.mark.parametrize(
    "header",
    [
        "Monday [Clay],Monday [Film],Friday [Film],Friday [Hike]",
        "Clay Monday,Film Monday,Film (Friday),Hike - Friday",
    ],
)
def test_a_grid_for_each_time(header):
    grid = f"Name,{header}\nAna,1,2,1,2\nBen,2,1,2,1"
    market = read({"form.csv": grid, "seats.csv": SEATS}, matrix="ranks")
    assert lists(market)["Ana"] == "Clay = Film (Friday) > Film (Monday) = Hike"


def test_a_list_for_the_whole_day_beside_those_for_its_halves():
    wishes = "Name,Whole day,Morning,Afternoon\nAna,Hike,,\nBen,,Clay,Film\nCy,,Film,Clay\n"
    market = read({"form.csv": wishes, "seats.csv": SEATS})
    assert (runs(market)["Hike"], lists(market)["Ana"]) == ("Morning + Afternoon", "Hike")
    assert wanted(market) == [2, 2, 2]


def test_a_wish_for_a_time_at_which_it_does_not_run_is_left_out_with_a_warning():
    offer = "Workshop,Seats,Monday,Tuesday\nClay,1,x,\nFilm,2,,x\nHike,3,x,x\n"
    market = read({"form.csv": TWO_LISTS.format(next(iter(HEADERS))), "w.csv": offer})
    assert lists(market)["Ana"] == "Clay = Film > Hike (Tuesday)"
    assert warnings(market) == ["tables.not-at-that-time"]


def test_the_same_school_at_two_times_is_meant_where_nothing_else_is_named():
    wishes = "Name,Monday,Tuesday\nAna,Clay,Clay\nBen,Film,Clay\n"
    market = read({"form.csv": wishes, "seats.csv": SEATS})
    assert (lists(market)["Ana"], courses(market)) == ("Clay (Monday) = Clay (Tuesday)", {})


OFFERS = {
    "a cell": 'Club,Seats,Sessions\nClay,2,"morning, afternoon"\nFilm,2,morning\nHike,2,all day',
    "the text format": (
        "school,capacity,sessions\nClay,2,morning; afternoon\nFilm,2,morning\n"
        "Hike,2,morning + afternoon"
    ),
    "a row for each": (
        "Workshop,Time,Seats,Room\nClay,morning,2,B1\nFilm,morning,2,B2\nClay,afternoon,2,B3\n"
        "Hike,whole day,2,\n"
    ),
}


@pytest.mark.parametrize("offer", OFFERS.values(), ids=OFFERS)
def test_one_list_for_all_times(offer):
    files = {"form.csv": ONE_LIST, "offer.csv": offer}
    (question,) = questions(files)
    assert question.message.code == "tables.ask-times"
    market = read(files, times="each")
    assert runs(market) == {
        "Clay": "morning, afternoon",
        "Film": "morning",
        "Hike": "morning + afternoon",
    }
    assert (lists(market)["Ana"], wanted(market)) == ("Clay > Film > Hike", [2, 2])


@pytest.mark.parametrize(
    "offer",
    [
        "Workshop,Block,Seats\nClay,1,2\nClay,2,5\nFilm,1,3\nHike,2,4\n",
        "Workshop,Block 1,Block 2\nClay,2,5\nFilm,3,0\nHike,,4\n",
    ],
)
def test_runs_with_different_seats_are_schools_of_one_course(offer):
    market = read({"form.csv": ONE_LIST, "offer.csv": offer}, times="each")
    assert seats(market) == {"Clay (Block 1)": 2, "Clay (Block 2)": 5, "Film": 3, "Hike": 4}
    assert lists(market)["Ben"] == "Hike > Clay (Block 1) = Clay (Block 2) > Film"
    assert set(courses(market).values()) == {"Clay"}


def test_several_days_in_a_cell_are_asked_about():
    offer = 'Club,Seats,Days\nClay,2,"Mon, Wed"\nFilm,2,Mon\nHike,2,Wed\n'
    files = {"form.csv": ONE_LIST, "offer.csv": offer}
    found = outcomes(files, lambda market: runs(market).get("Clay"), times="each")
    assert found == ["Mon, Wed", "Mon + Wed", None]


def test_hours_that_overlap_clash_without_a_day():
    offer = "Talk,Seats,Time\nClay,2,9:00-10:30\nFilm,2,10:00-11:00\nHike,2,11:00-1:00\n"
    market = read({"form.csv": ONE_LIST, "offer.csv": offer}, times="each")
    assert list(runs(market).values()) == ["Day 09:00-10:30", "Day 10:00-11:00", "Day 11:00-13:00"]


def test_two_spellings_of_a_day_are_one():
    offer = (
        "Kurs,Plätze,Tag,Zeit\nClay,2,Di,9-10 Uhr\nFilm,2,Dienstag,9:30-11:00\nHike,2,Mi,8:00-9:00"
    )
    market = read({"form.csv": ONE_LIST, "offer.csv": offer}, times="each")
    assert list(runs(market).values()) == ["Di 09:00-10:00", "Di 09:30-11:00", "Mi 08:00-09:00"]


def test_priorities_go_with_each_run_of_a_school():
    header = next(iter(HEADERS))
    wishes = f"Student,Priority,{header}\nAna,2,Clay,Film,Film,Hike\nBen,1,Film,Clay,Hike,Film\n"
    schools = read({"form.csv": wishes, "seats.csv": SEATS}).to_dict()["schools"]
    assert [entry["priority"] for entry in schools.values()] == [["Ben", "Ana"]] * 4


@pytest.mark.parametrize(
    ("files", "cause"),
    [
        (
            {
                "f.csv": ONE_LIST,
                "o.csv": "Club,Seats,Day,Time\nClay,2,Mon,9:00-10:00\nFilm,2,Tue,\nHike,2,,",
            },
            "line 3, cell D3: This row gives only part of a time",
        ),
        (
            {"f.csv": "Student,Seats,Choice 1\nAna,99,Clay\nBen,2,Film\n", "o.csv": SEATS},
            'line 2, cell B2: Student "Ana", seats: a student can have from 1 to 40',
        ),
        (
            {
                "f.csv": "Name,Fixed,Monday,Friday\nAna,Clay,Clay,Film\nBen,,Film,Clay",
                "o.csv": SEATS,
            },
            "Ana has a place at Clay, which runs at several times",
        ),
    ],
    ids=["half a time", "seats", "a fixed place"],
)
def test_what_cannot_be_a_timetable_is_refused(files, cause):
    assert cause in complaint(files, times="each")


ONE_SEAT = {
    "days for information": (
        ONE_LIST,
        'Club,Seats,Days,Time\nClay,2,"Mon, Wed",15:00\nFilm,2,Tue,14:00\nHike,2,Fri,15:00',
    ),
    "a count of sessions": (ONE_LIST, "Club,Seats,Sessions\nClay,2,6\nFilm,2,8\nHike,2,6"),
    "a section for each day": (
        "Name,Monday choice 1,Monday choice 2,Friday choice 1,Friday choice 2\n"
        "Ana,Clay,Film,,\nBen,,,Hike,Film\n",
        SEATS,
    ),
    "siblings": ("Name,Number of siblings,Choice 1\nAna,2,Clay\nBen,3,Film\n", SEATS),
    "days as schools": (
        "Name,Monday,Tuesday\nAna,1st choice,2nd choice\nBen,2nd choice,1st choice\n",
        "Day,Seats\nMonday,1\nTuesday,1",
    ),
    "groups of one tutorial": (
        "Name,Choice 1,Choice 2\nAna,Lab am,Lab pm\nBen,Lab pm,Lab am\n",
        "Group,Seats\nLab am,1\nLab pm,1",
    ),
}


@pytest.mark.parametrize(("wishes", "offer"), ONE_SEAT.values(), ids=ONE_SEAT)
def test_one_seat_stays_one_seat_with_no_question(wishes, offer):
    market = read({"form.csv": wishes, "offer.csv": offer})
    assert (market.sessions, courses(market), wanted(market)) == ({}, {}, [1, 1])


def test_asking_for_a_seat_at_each_time_does_nothing_without_times():
    files = {"form.csv": ONE_LIST, "seats.csv": SEATS}
    assert read(files, times="each") == read(files)
    assert picc.loads("Students\nAna: Clay\nSchools\nClay (1)", times="each").sessions == {}


def test_a_templates_empty_columns_need_no_notice():
    files = {
        "students.csv": "student,seats,choice 1\nAna,,Clay\n",
        "schools.csv": "school,capacity,sessions,course\nClay,1,,\n",
    }
    assert notices(read(files)) == ""


@pytest.mark.parametrize(
    ("cell", "sessions"),
    [
        ("Mon-Wed 9-11", [("Mon 09:00-11:00", "Tue 09:00-11:00", "Wed 09:00-11:00")]),
        ("TR 11:30am-12:45pm", [("Tue 11:30-12:45", "Thu 11:30-12:45")]),
        ("Di 8:00 - 9:30 Uhr", [("Di 08:00-09:30",)]),
        ("lundi 9h-10h30", [("lundi 09:00-10:30",)]),
        ("Mon 11-1pm", [("Mon 11:00-13:00",)]),
        ("Mon 6:30-8:00", [("Mon 18:30-20:00",)]),
        ("Mon 9:00-10:00 + Wed 11:00-12:00", [("Mon 09:00-10:00", "Wed 11:00-12:00")]),
        ("Mon 9:00-10:00, Wed 9:00-10:00", [("Mon 09:00-10:00",), ("Wed 09:00-10:00",)]),
        ("2026-05-04", [("2026-05-04",)]),
        ("5/4/2026", [("5/4/2026",)]),
        ("1, 2", [("1",), ("2",)]),
        (" - ", []),
    ],
)
def test_the_sessions_in_a_cell(cell, sessions):
    assert clock.sessions_in(cell) == sessions
