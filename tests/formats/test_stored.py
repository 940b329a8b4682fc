"""What users stored with a release opens whole in every later one."""

import json

import pytest

import picc_core as picc
from page import choices
from picc_core.formats.loading import Reading
from picc_core.formats.raw import Source
from picc_core.market.model import better_off
from tests.support.files import ROOT
from tests.support.reading import read

STORED = ROOT / "tests/data/stored/1"


@pytest.mark.parametrize("name", ["market.txt", "market.json"])
def test_version_1_markets(name):
    stored = json.loads((STORED / "market.json").read_text(encoding="utf-8"))
    assert picc.load(STORED / name).to_dict() == stored


@pytest.mark.parametrize("name", ["result.json", "result.csv", "result.xlsx"])
def test_version_1_results(name):
    market = picc.loads((STORED / "market.txt").read_bytes().split(b"Matching")[0], break_ties=True)
    stored = json.loads((STORED / "result.json").read_text(encoding="utf-8"))
    sources = {"market": picc.dumps(market), name: (STORED / name).read_bytes()}
    assert read(sources).matching == stored["matching"]


@pytest.mark.parametrize(
    "stored", json.loads((STORED.parent / "table-answers-1.json").read_text(encoding="utf-8"))
)
def test_answers_about_tables(stored):
    sources = [Source(name, text) for name, text in stored["files"].items()]
    reading = Reading(sources, choices.options(stored["choices"], 0), remembered=True)
    assert reading.market().to_dict() == stored["market"]


ALLOCATIONS = sorted(STORED.parent.glob("1.*/*.picc"))
CORRECTED = [
    "undecided",
    "late-applicant",
    "minimum",
    "minimum-and-offers",
    "minimum-most-placed-fewer",
]


@pytest.mark.parametrize("path", ALLOCATIONS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_a_saved_allocation_keeps_its_result_and_serves_for_a_second_round(path, tmp_path):
    stored, result = json.loads(path.read_bytes()), picc.rerun(path)
    assert (result.matching, result.offers) == (stored["result"], stored["offers"])
    is_corrected = stored["version"] == "1.1.0" and path.stem in CORRECTED
    assert is_corrected == any(note.code == "rerun.not-computed" for note in result.notes)
    picc.save(result, tmp_path / "again.picc")
    assert picc.rerun(tmp_path / "again.picc").matching == stored["result"]
    second = picc.revise(picc.load(path), result)
    market, seats = second.market, stored["result"] | stored["offers"]
    assert second.stable and second.initial == seats
    assert not better_off(market, second.matching, seats)


@pytest.mark.parametrize("path", ALLOCATIONS, ids=lambda path: f"{path.parent.name}-{path.stem}")
def test_an_edited_result_is_an_error_in_a_file_of_any_release(path, tmp_path):
    stored = json.loads(path.read_bytes())
    placed = next(student for student, school in stored["result"].items() if school)
    stored["result"][placed] = None
    (edited := tmp_path / "edited.picc").write_text(json.dumps(stored), encoding="utf-8")
    with pytest.raises(picc.MarketError, match="The rerun differs"):
        picc.rerun(edited)


def test_a_stable_result_that_an_exchange_improves_is_no_result_of_an_earlier_release(tmp_path):
    stored = json.loads((STORED.parent / "1.1.0/minimum.picc").read_bytes())
    market = picc.load(ROOT / "examples/town.txt").to_dict()
    market["schools"][next(iter(market["schools"]))]["minimum"] = 1
    wasteful = picc.run(picc.Market.from_dict(market), "da").matching
    beside = {key: stored[key] for key in ("format", "version", "settings", "published")}
    edited = market | beside | {"details": {}, "result": wasteful, "offers": {}}
    (path := tmp_path / "edited.picc").write_text(json.dumps(edited), encoding="utf-8")
    with pytest.raises(picc.MarketError, match="The rerun differs"):
        picc.rerun(path)
