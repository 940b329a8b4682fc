"""What reports say about ties, promises, closed schools and open verdicts."""

import csv

import pytest

import picc_core as picc
from picc_core.audit import dominance
from picc_core.report.export import export
from picc_core.report.summary import headline
from tests.page.driving import VERIFIED, ask
from tests.support.files import INPUTS

ROOM = picc.loads(
    "Students\nAna: Clay = Film\nBen: Clay\nSchools\nClay (1)\nFilm (1)\nMatching\nAna: Clay"
)


def text(subject):
    return " ".join(export(subject, "txt").decode().split())


def rows(subject):
    return list(csv.DictReader(export(subject, "csv").decode("utf-8-sig").splitlines()))


def test_whoever_makes_room_is_not_called_better():
    result = picc.solve(ROOM)
    assert headline(result) == (
        "All 2 students are placed, 2 at a first choice. 1 does better than in the starting"
        " matching, and nobody does worse."
    )
    assert "Ana Clay (1st) Film (1st) = makes room Ben no school Clay (1st) ↑ better" in text(
        result
    )
    ana, ben = rows(result)
    assert list(ana.values()) == ["Ana", "Film", "1", "Clay", "1", "no", "yes"]
    assert (ben["improved"], ben["moved to make room"]) == ("yes", "no")


def test_a_school_that_was_not_listed_has_no_rank():
    result = picc.solve(picc.loads("Students\nAna: A\nSchools\nA (1)\nB (1)\nFixed\nAna: B"))
    assert "Ana B (not on their list) fixed" in text(result)
    assert rows(result)[0]["assigned rank"] == ""
    assert "Not listed: 1" in export(result, "html").decode()


def test_the_lead_counts_the_unplaced_and_a_closed_school_has_its_reason():
    market = picc.loads("Students\nAna: A\nBen: B\nSchools\nA (3)\n  minimum: 2\nB (1)")
    report = text(picc.solve(market))
    assert report.startswith("1 of 2 students is placed, 1 at a first choice. 1 is unplaced.")
    assert report.count("A is closed. It needs 2 students; only 1 listed it.") == 1
    assert "Before" not in report
    assert headline(picc.solve(picc.loads("Students\nAna: A\nSchools\nA (0)"))).startswith(
        "Nobody is placed"
    )


def test_the_goal_states_its_gain_its_cost_and_its_bound():
    market = picc.loads("Students\nAna: A > B\nBen: A\nSchools\nA (1)\nB (1)\nLottery\nAna > Ben")
    report = text(picc.solve(market, goal="most-placed"))
    assert "That is 1 more placed than under the default goal." in report
    assert "The cost: 1 student does worse than under the default goal." in report
    assert "1 does worse than under deferred acceptance." in report
    assert "No stable matching places more" in report
    assert "rewards short lists" in report


def test_broken_ties_are_pointed_out():
    broken = picc.loads(picc.dumps(ROOM), break_ties=True, ignore_matching=True)
    assert "Using the ties instead may place more" in text(picc.solve(broken))


def test_an_open_verdict_is_never_called_efficient(monkeypatch):
    monkeypatch.setattr(dominance, "improved", lambda standing: None)  # as if it ran out of steps
    data = picc.load(INPUTS / "ties-under-a-quota.json").to_dict()
    for k in range(40):
        data["students"][f"p{k}"] = [[f"x{k}", f"x{(k + 1) % 40}"]]
        data["schools"][f"x{k}"] = {"capacity": 1}
        data["matching"][f"p{k}"] = f"x{k}"
    market = picc.Market.from_dict(data)
    assert picc.solve(market).constrained_efficient is None
    answer = ask(picc.dumps(market), "result")
    assert VERIFIED not in answer["status"].lower()
    assert "no one chain or cycle of moves improves it. It is not decided" in answer["status"]
    assert "Exchange-free: yes" in answer["html"]
    assert "Constrained efficient: not decided" in answer["html"]


@pytest.mark.parametrize("kind", ["txt", "html", "csv", "xlsx", "json"])
def test_an_edited_matching_is_not_exported(kind):
    for subject in picc.solve(ROOM), picc.run(ROOM, "da"):
        subject.matching["Ana"] = None
        with pytest.raises(picc.MarketError, match="edited after it was verified"):
            export(subject, kind)
