"""Promised places, minimums and supervisors in tables, and what is outside the model."""

import io
import json
import pickle
import warnings
from dataclasses import replace

import openpyxl
import pytest
from algmatch import StudentProjectAllocation
from hypothesis import given
from matching.games import StudentAllocation

import picc_core as picc
from picc_core.formats.template import template
from picc_core.report.export import export
from tests.support.markets import randoms
from tests.support.reading import complaint, notices, priority, read, saved, seats

STUDENTS = "student,choice 1,choice 2\nIra,Film,Clay\nJo,Clay,Robots\nKit,Robots,Film"
SCHOOLS = "school,capacity\nClay,1\nFilm,1\nRobots,2"
PROJECTS = "project,capacity,supervisor\nClay,1,Ona\nFilm,1,Ona\nRobots,2,Ugo"
LIMITS = "supervisor,limit\nOna,1\nUgo,2"
SHARED = {"Ona": (1, ("Clay", "Film")), "Ugo": (2, ("Robots",))}


def market_of(*texts, **options):
    return read(dict(zip("abcd", texts, strict=False)), **options)


def test_promised_places_among_students_or_schools():
    market = market_of("student,choice 1,guaranteed,fixed\nIra,Film,Clay,\nJo,,,Robots", SCHOOLS)
    assert (market.guaranteed, market.fixed) == ({"Ira": "Clay"}, {"Jo": "Robots"})
    schools = "project,capacity,Pre-assigned students\nClay,1,\nFilm,1,\nRobots,2,Ira; jo"
    assert market_of(STUDENTS, schools).fixed == {"Ira": "Robots", "Jo": "Robots"}
    assert market_of(STUDENTS, SCHOOLS, "student,fixed\nKit,Clay").fixed == {"Kit": "Clay"}


@pytest.mark.parametrize(
    "header",
    ["school,min,max", "Kurs;Min. Teilnehmer;Max. Teilnehmer", "Sujet,Effectif min,Places"],
)
def test_minimums(header):
    rows = "\nClay,1,2\nFilm,2,3\nRobots,0,2".replace(",", ";" if ";" in header else ",")
    market = market_of(STUDENTS, header + rows)
    assert (market.minimum, seats(market)["Film"]) == ({"Clay": 1, "Film": 2}, 3)


@pytest.mark.parametrize(
    "tables",
    [
        [PROJECTS, LIMITS],
        [f"{PROJECTS}\n\n{LIMITS}"],
        [f"{PROJECTS}\n\n{LIMITS.replace('supervisor,limit', 'Mwalimu,Kikomo')}"],
        [LIMITS, PROJECTS],
        ["project,seats,supervisor,supervisor limit\nClay,1,Ona,1\nFilm,1,Ona,\nRobots,2,Ugo,2"],
        [
            "Kozi,Mwalimu,Nafasi\nClay,Ona,1\nFilm,ona,1\nRobots,Ugo,2",
            "Mwalimu,Kikomo\nOna,1\nUgo,2",
        ],
        ["Clay 1 Ona\nFilm 1 Ona\nRobots 2 Ugo", "Ona 1\nUgo 2"],
    ],
)
def test_supervisors_limits(tables):
    market = market_of(STUDENTS, *tables)
    assert (market.shared, list(market.schools)) == (SHARED, ["Clay", "Film", "Robots"])


@pytest.mark.parametrize(
    "tables",
    [
        ["supervisor,capacity,rank 1,rank 2,rank 3\nOna,1,Kit,Jo,Ira\nUgo,2,Jo,Kit,"],
        ["supervisor,capacity,preferences\nOna,1,Kit > Jo > Ira\nUgo,2,Jo > Kit"],
        [LIMITS, "supervisor,student,rank\nOna,Kit,1\nOna,Jo,2\nOna,Ira,3\nUgo,Jo,1\nUgo,Kit,2"],
        [LIMITS, "student,Ona,Ugo\nIra,3,\nJo,2,1\nKit,1,2"],
        [LIMITS, "supervisor,Ira,Jo,Kit\nOna,3,2,1\nUgo,,1,2"],
        [LIMITS, "Ona,Ugo\nKit,Jo\nJo,Kit\nIra,"],
    ],
)
def test_each_project_gets_its_supervisors_whole_ranking(tables):
    market = market_of(STUDENTS, PROJECTS, *tables, matrix="ranks")
    whole = ["Kit", "Jo", "Ira"]
    assert [priority(market, s) for s in market.schools] == [whole, whole, ["Jo", "Kit"]]
    assert market.shared == SHARED


def test_a_common_score_has_the_same_classes_across_a_group():
    students = "student,score,choice 1\nIra,1,Film\nJo,2,Clay"
    market = market_of(students, PROJECTS, LIMITS)
    assert priority(market, "Film") == priority(market, "Clay") == ["Jo", "Ira"]
    assert all(picc.solve(market, k).matching == {"Ira": None, "Jo": "Clay"} for k in range(5))


@pytest.mark.parametrize(
    ("tables", "message"),
    [
        ([PROJECTS.replace("2,Ugo", "2,Uggo"), LIMITS], 'cell C4: "Uggo" has no limit. Did you'),
        ([PROJECTS.replace("2,Ugo", "2,Ugo & Ona"), LIMITS], "Only one supervisor's limit"),
        ([PROJECTS, LIMITS.replace("2", "-2")], "c, line 3, cell B3: Shared capacity"),
        (["school,capacity,min\nClay,1,2\nFilm,1,\nRobots,1,"], "cell C2"),
        ([SCHOOLS, "student,fixed\nIra,Clay\nJo,Clay"], "cannot keep a place for Ira and Jo"),
    ],
)
def test_faults_are_placed(tables, message):
    assert message in complaint(dict(zip("abc", [STUDENTS, *tables], strict=False)))


@pytest.mark.parametrize(
    ("column", "cells", "notice"),
    [
        ("Number of courses", ["2", "1"], "Each student gets one seat"),
        ("Anzahl Kurse", ["2", "2"], "Each student gets one seat"),
        ("Partner", ["Somebody", ""], "pairs and teams may be parted"),
        ("Least wanted", ["Robots", "Film"], "the result may break it"),
        ("Prerequisite met", ["yes", "no"], "the result may break it"),
        ("Sasa", ["Film", "Clay"], "It names schools"),
        ("Alama", ["7", "9"], "read it as a score"),
    ],
)
def test_what_is_not_honoured_is_said(column, cells, notice):
    students = f"student,choice 1,{column}\nIra,Film,{cells[0]}\nJo,Clay,{cells[1]}"
    (note,) = market_of(students, SCHOOLS).notes
    assert f'"{column}" is not honoured' in note and notice in note


def test_supervisors_without_limits_and_limits_without_schools_are_said():
    notes = market_of(STUDENTS, PROJECTS).notes
    assert {note.code for note in notes} == {"tables.supervisor-without-limit"}
    assert [note.values["supervisor"] for note in notes] == ["Ona", "Ugo"]
    assert "limit of Ona and Ugo is not honoured" in notices(market_of(STUDENTS, SCHOOLS, LIMITS))


def test_the_template_takes_every_constraint():
    book = openpyxl.load_workbook(io.BytesIO(template()))
    book["Students"]["H2"], book["Students"]["I3"] = "Lakeside", "North"
    book["Students"]["B4"], book["Students"]["C4"] = "Lakeside = North", None
    book["Options"]["D4"], book["Options"]["E3"], book["Options"]["E4"] = 2, "Ona", "Ona"
    book["Supervisors"].append(["Ona", 2])
    market = picc.loads(saved(book))
    assert (market.guaranteed, market.fixed) == ({"Ana": "Lakeside"}, {"Ben": "North"})
    assert (market.minimum, list(market.tied)) == ({"Lakeside": 2}, ["Chloé"])
    assert market.shared == {"Ona": (2, ("Lakeside", "South"))}


def test_each_student_keeps_their_own_cells():
    form = "Email,Name,Choice 1\nira@x,Ira Voss,Film\njo@x,Jo Pell,Clay"
    market = market_of(form, SCHOOLS, "Email,Address\nJO@x,1 High St")
    expected = {
        "ira@x": {"Email": "ira@x", "Name": "Ira Voss", "Address": ""},
        "jo@x": {"Email": "jo@x", "Name": "Jo Pell", "Address": "1 High St"},
    }
    assert market.details == expected == pickle.loads(pickle.dumps(market)).details
    applications = "student,town,note,school,rank\nIra,Ely,a,Film,1\nIra,Ely,b,Clay,2"
    assert market_of(applications, SCHOOLS).details == {"Ira": {"town": "Ely"}}


def project_allocation(rng):
    """Everyone is numbered from 1, so that only names and order can tell the dictionaries apart."""
    offers = {1: 1, 2: 2, 3: rng.randint(1, 2), 4: rng.randint(1, 2)}
    students = {i: rng.sample(list(offers), rng.randint(1, 3)) for i in range(1, 6)}
    students |= {6: list(offers)}
    staff = {
        k: [i for i in rng.sample(list(students), 6) if k in map(offers.get, students[i])]
        for k in (1, 2)
    }
    return students, staff, offers, {p: rng.randint(1, 2) for p in offers}, {1: 2, 2: 2}


@given(rng=randoms)
def test_project_allocation_as_algmatch_reads_and_solves_it(rng):
    students, staff, offers, capacities, limits = project_allocation(rng)
    instance = {
        "students": students,
        "projects": {p: {"capacity": capacities[p], "lecturer": k} for p, k in offers.items()},
        "lecturers": {k: {"capacity": limits[k], "preferences": staff[k]} for k in staff},
    }
    rows = [
        (6, 4, 2),
        *((i, *own) for i, own in students.items()),
        *((p, capacities[p], k) for p, k in offers.items()),
        *((k, limits[k], *own) for k, own in staff.items()),
    ]
    market = picc.loads("\n".join(" ".join(map(str, row)) for row in rows))
    assert market == picc.loads(f"instance = {instance}") == picc.loads(json.dumps(instance))
    problem = StudentProjectAllocation(dictionary=instance, optimised_side="students")
    theirs = problem.get_stable_matching()["student_sided"]
    assert picc.solve(market).initial == {i: school or None for i, school in theirs.items()}


@given(rng=randoms)
def test_project_allocation_as_matching_solves_it(rng):
    five = project_allocation(rng)
    names = ["student_prefs", "supervisor_prefs", "project_supervisors"]
    names += ["project_capacities", "supervisor_capacities"]
    lines = [f"{name} = {each}" for name, each in zip(names, five, strict=True)]
    market = picc.loads("\n".join(rng.sample(lines, 5)))
    assert market == picc.loads(json.dumps(five))
    with warnings.catch_warnings(action="ignore"):
        theirs = StudentAllocation.create_from_dictionaries(*five).solve()
    placed = {str(i.name): str(project.name) for project, held in theirs.items() for i in held}
    assert picc.solve(market).initial == dict.fromkeys(market.students) | placed


@pytest.mark.parametrize("kind", ["csv", "xlsx", "json"])
def test_an_exported_result_is_the_matching_of_its_tables(kind):
    form = "Email,Name,score,Choice 1,fixed\nira@x,Ira,1,Film,\njo@x,Jo,2,Film,\nkit@x,Kit,2,,Clay"
    result = picc.solve(market_of(form, SCHOOLS))
    again = market_of(form, SCHOOLS, export(result, kind))
    assert again.matching == {"ira@x": None, "jo@x": "Film", "kit@x": "Clay"}
    assert replace(again, matching=None) == result.market
