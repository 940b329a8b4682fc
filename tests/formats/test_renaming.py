"""Renaming, merging and removing schools while a market is read."""

import random

import pytest

import picc_core as picc

TEXT = """Students
Ana: Robots > Clay = Film > Lego
Ben: Film > Robots
Cy: Lego
Schools
Clay (1)
Film (2)
Robots (1)
Lego (3)
"""
SCORES = "name,score,choice 1,choice 2\nAna,90,Robots,Clay\nBen,50,Lego,Clay\nCy,70,Lego,\n"


def test_lists_follow_any_series_of_changes():
    rng = random.Random(0)
    for _ in range(200):
        lists = {student: rng.sample("ABCDE", rng.randint(0, 5)) for student in "xyz"}
        seats = {school: k for k, school in enumerate("ABCDE", 1)}
        data = {"students": lists, "schools": {s: {"capacity": n} for s, n in seats.items()}}
        text, names = picc.dumps(picc.Market.from_dict(data)), {}
        for old in rng.sample("ABCDE", 3):
            new = names[old] = rng.choice([*sorted(seats.keys() - {old}), "N", "-"])
            seats.setdefault(new, seats.pop(old))
            seats.pop("-", None)
            lists = {i: [new if s == old else s for s in own] for i, own in lists.items()}
        market = picc.loads(text, renamed=names)
        assert {s: rule.capacity for s, rule in market.schools.items()} == seats
        for student, own in lists.items():
            assert list(market.students[student]) == [s for s in dict.fromkeys(own) if s != "-"]


def test_ties_promises_vetoes_and_groups_follow_a_new_name():
    data = picc.loads(TEXT).to_dict() | {
        "fixed": {"Ben": "Film"},
        "shared": {"Ona": {"capacity": 2, "schools": ["Film", "Clay"]}},
    }
    data["students"]["Cy"] = {"prefs": ["Lego"], "never": ["Film"]}
    text = picc.dumps(picc.Market.from_dict(data))
    assert picc.loads(text, renamed={"film": "Video"}) == picc.loads(text.replace("Film", "Video"))
    removed = picc.loads(text, renamed={"Film": "-"})
    assert removed.shared["Ona"].schools == ("Clay",) and not removed.fixed and not removed.never
    assert (removed.notes[-1].severity, removed.notes[-1].values["students"]) == (
        "warning",
        ["Ben"],
    )


def test_a_score_counts_at_the_school_that_was_merged_into():
    market = picc.loads(SCORES, capacity=1, renamed={"Lego": "Bricks", "Robots": "Bricks"})
    assert picc.solve(market).matching == {"Ana": "Bricks", "Ben": "Clay", "Cy": None}
    assert all(note.severity == "note" for note in market.notes)


def test_priorities_that_a_merge_drops_are_warned_of():
    market = picc.loads(TEXT.replace("Robots (1)", "Robots (1): Ben"), renamed={"Robots": "Lego"})
    assert (market.notes[-1].severity, market.notes[-1].values["students"]) == ("warning", ["Ben"])


def test_an_unknown_school_is_named():
    with pytest.raises(picc.MarketError, match='Did you mean "Robots"'):
        picc.loads(TEXT, renamed={"Robot": "Lego"})
