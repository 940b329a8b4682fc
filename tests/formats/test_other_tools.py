import json

import pytest

import picc_core as picc
from tests.support.files import ROOT
from tests.support.reading import complaint, read

BODY = "1 1 2\n2 (2) (1)\n3 1\n1 1 (1 2)\n2 2 2 1\n"


@pytest.mark.parametrize(
    "text", ["3 2\n" + BODY, "0\n3\n2\n" + BODY, "3\n0\n2\n" + BODY.replace("\n3 1", "\n\n3: 1")]
)
def test_hospitals_and_residents(text):
    market = picc.loads(text)
    assert market.students == {"r1": ("h1", "h2"), "r2": ("h2", "h1"), "r3": ("h1",)}
    expected = {
        "rule": "responsive",
        "capacity": 1,
        "priority": [["r1", "r2"]],
        "unlisted": "reject",
    }
    assert market.schools["h1"].to_dict() == expected


def test_faults_in_hospitals_and_residents():
    assert "promises 4 + 2 lines, but 5 follow" in complaint("4 2\n" + BODY)
    assert complaint("3 2\n" + BODY.replace("(1 2)", "(1 2")).startswith("line 5: A bracket")
    assert complaint("3 2\n" + BODY.replace("3 1", "3 9")).startswith('line 4: Student "r3"')
    assert "Couples" in complaint("3\n1\n2\n" + BODY)


RESIDENTS, HOSPITALS, SEATS = (
    {"A": ["X"], "B": ["Y", "X"]},
    {"X": ["B"], "Y": ["B"]},
    {"X": 2, "Y": 1},
)


@pytest.mark.parametrize(
    "files",
    [
        {
            "a": json.dumps(
                {"capacities": SEATS, "hospital_prefs": HOSPITALS, "resident_prefs": RESIDENTS}
            )
        },
        {"a": json.dumps({"students": RESIDENTS, "schools": HOSPITALS, "capacities": SEATS})},
        {"a": json.dumps([RESIDENTS, HOSPITALS, SEATS], indent=1)},
        {"a": json.dumps(SEATS), "b": json.dumps(HOSPITALS), "c": json.dumps(RESIDENTS)},
        {
            "a": (
                f"# from a notebook\nres = {RESIDENTS}\nhos = {HOSPITALS}\ncap ="
                f" {{'X': 2, 'Y': 1,}}\n"
            )
        },
        {"a": repr((RESIDENTS, HOSPITALS, SEATS))},
    ],
)
def test_three_dictionaries(files):
    assert picc.solve(read(files)).matching == {"A": None, "B": "Y"}


def test_lecturers_who_rank_their_own_projects_give_no_priorities():
    market = picc.load(ROOT / "tests/data/forms/spa-p/spap2.txt")
    assert [(n.code, n.severity) for n in market.notes] == [
        ("hospitals.projects-ranked", "warning")
    ]
    assert market.shared == {"l1": (4, ("p1", "p2")), "l2": (2, ("p3",))}
    assert all(picc.solve(market).matching.values())
    students_ranked = picc.loads("2 2 1\n1 1 2\n2 2\n1 1 1\n2 1 1\n1 1 2 1")
    assert picc.solve(students_ranked).matching == {"s1": None, "s2": "p2"}


def test_python_is_never_run(tmp_path):
    marker = tmp_path / "ran"
    assert "not code" in complaint(f"a = {{'A': [open({str(marker)!r}, 'w')]}}")
    assert not marker.exists()


PREFLIB = (
    "# DATA TYPE: toi\n# ALTERNATIVE NAME 1: North, upper\n# ALTERNATIVE NAME 2: South\n2:"
    " 2,1\n1: 1\n"
)


def test_preflib_counts_heads():
    market = picc.loads(PREFLIB, capacity=1)
    assert list(market.students.values()) == [("North, upper",), *[("South", "North, upper")] * 2]
    assert picc.loads(PREFLIB.replace("2: 2,1\n1: 1", "1: 1\n2: 2,1"), capacity=1) == market
    assert read({"a.toi": PREFLIB, "b": 'school,seats\n"North, upper",1\nSouth,1'}) == market
    assert len(picc.loads(PREFLIB + "1: {1,2}", capacity=1).tied) == 1
    assert len(picc.loads(PREFLIB + "1: {1,2}", capacity=1, break_ties=True).students) == 4
    assert "line 6: There is no alternative 3" in complaint(PREFLIB + "1: 3", capacity=1)
