"""Who may join, teams and timetables, in dictionaries and in text."""

import pickle

import pytest
from hypothesis import given
from hypothesis import strategies as st

import picc_core as picc
from tests.formats.test_text import names
from tests.support.markets import CONSTRUCTED, random_market, randoms, shuffled, some, with_bars
from tests.support.reading import complaint, notices

TEXT = """Students
Ana [9 A]: Forge > Clay
  never: Swim
  seats: 2
Ben: Clay > Forge
Cy: Clay

Schools
Forge (2)
  only: 9a
  sessions: morning, afternoon
Clay (2)
  minimum: 2
  keep open: yes
  course: Art
  sessions: Mon 16:00-17:15 + Wed 16:00-17:15
Swim (9)

Teams
Otters: Ben, Cy
"""
DATA = {
    "students": {
        "Ana": {"prefs": ["Forge", "Clay"], "types": ["9 A"], "never": ["Swim"], "seats": 2},
        "Ben": ["Clay", "Forge"],
        "Cy": ["Clay"],
    },
    "schools": {
        "Forge": {"capacity": 2, "only": ["9a"], "sessions": ["morning", "afternoon"]},
        "Clay": {
            "capacity": 2,
            "minimum": 2,
            "keep_open": True,
            "course": "Art",
            "sessions": [["Mon 16:00-17:15", "Wed 16:00-17:15"]],
        },
        "Swim": {"capacity": 9},
    },
    "teams": {"Otters": ["Ben", "Cy"]},
}
TIMES = ["morning", "day 2", "Mon 9:00-10:15", "Tue 9:00-10:15", "a + b", "1, 2"]


def reads_back(market):
    forms = (picc.loads(picc.dumps(market, form)) for form in ("text", "json"))
    return all(each == market for each in [*forms, pickle.loads(pickle.dumps(market))])


@pytest.mark.parametrize(
    "text",
    [
        TEXT,
        TEXT.replace("  ", "\t").replace("\n", "\r\n"),
        TEXT.replace("never: Swim", "Never : swim, -").replace("Teams", "teams:"),
        TEXT.replace("keep open: yes", "keep open").replace("only: 9a", "Only: 9 a,"),
    ],
    ids=lambda _: "",
)
def test_the_text_says_what_the_dictionary_says(text):
    market = picc.loads(text)
    assert market == picc.Market.from_dict(DATA) and not market.notes
    assert (market.only, market.never) == ({"Forge": {"9 A"}}, {"Ana": {"Swim"}})
    assert (market.teams, market.seats) == ({"Otters": ("Ben", "Cy")}, {"Ana": 2})
    assert market.sessions["Clay"] == (("Mon 16:00-17:15", "Wed 16:00-17:15"),)


@given(rng=randoms)
def test_any_market_reads_back_equal(rng):
    data = with_bars(rng, random_market(rng, CONSTRUCTED))
    students = shuffled(rng, data["students"])
    data["teams"] = dict(some(rng, [("T", students[:2]), ("U", students[2 : rng.randint(3, 5)])]))
    for entry in some(rng, data["students"].values(), rng.choice([0.5, 1])):
        entry["seats"] = rng.choice([2, 2, 2, 3])
    for spec in some(rng, data["schools"].values()):
        times = shuffled(rng, TIMES)
        spec["sessions"] = some(rng, [times[0], times[1], times[2:5]])
        spec |= dict(some(rng, [("course", rng.choice(["102", "Art"])), ("keep_open", True)]))
    assert reads_back(picc.Market.from_dict(data))


words = st.one_of(names, st.sampled_from(["never", "Seats", "teams", "only", "course", "a+b"]))


@given(a=words, b=words, school=words, other=words)
def test_any_name_reads_back_equal(a, b, school, other):
    students = {a: {"prefs": [], "types": [other]}, b: {"prefs": [], "never": [school]}}
    entry = {"capacity": 1, "only": [other], "course": other, "sessions": [other]}
    data = {"students": students, "schools": {school: entry}, "teams": {other: list(students)}}
    assert reads_back(picc.Market.from_dict(data))


def test_a_saved_allocation_keeps_every_key(tmp_path):
    market = picc.Market.from_dict(DATA)
    picc.save(picc.solve(market), tmp_path / "a.picc")
    assert picc.rerun(tmp_path / "a.picc").market == picc.load(tmp_path / "a.picc") == market


def test_a_setting_gives_everyone_their_seats():
    market = picc.loads(TEXT + "Settings\nseats: 3")
    assert market.seats == {"Ana": 2, "Ben": 3, "Cy": 3}


def test_a_line_that_is_not_indented_is_a_student_with_a_warning():
    market = picc.loads(TEXT.replace("  never", "never"))
    assert "never" in market.students and not market.never
    assert [(n.code, n.severity) for n in market.notes] == [("text.option-not-indented", "warning")]


def test_a_school_that_admits_nobody_is_warned_of():
    market = picc.loads(TEXT.replace("only: 9a", "only: 9b"))
    assert "takes nobody" in notices(market) and market.notes[0].severity == "warning"


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("never: Swim", "never: Swin", 3, 'there is no school "Swin". Did you mean "Swim"?'),
        ("seats: 2", "seats: 0", 4, "from 1 to 40 seats"),
        ("seats: 2", "never: Clay", 4, "given twice, first on line 3"),
        ("only: 9a", "onli: 9a", 10, 'Did you mean "only"?'),
        ("morning, afternoon", "morning, Morning", 11, "given twice"),
        ("open: yes", "open: perhaps", 14, '"keep open: yes"'),
        ("Mon 16:00-17:15", "Mon 4:00-1:15", 16, "does not end after it starts"),
        ("Ben, Cy", "Ben, Cyd", 20, 'there is no student "Cyd"'),
        ("Otters: Ben, Cy", "Ben, Cy", 20, "Write a team and its members"),
        ("Ben, Cy", "Ben, Cy\nSeals: Cy", 21, "one team at most"),
        ("Ben, Cy", "Ben, Cy\nFixed\nAna: Swim", 22, "is never to get"),
        ("Ben, Cy", "Ben, Cy\nGuaranteed\nBen: Forge", 22, "has none of the types"),
        ("Ben, Cy", "Ben, Cy\nSettings\nseats: many", 22, '"many"'),
    ],
)
def test_errors_name_the_line_and_the_cause(old, new, line, cause):
    found = complaint(TEXT.replace(old, new))
    assert found.startswith(f"line {line}: ") and cause in found and "\n" not in found
