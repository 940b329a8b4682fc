"""Files shaped like people's own. Where a folder has expected.json, that is the right market."""

import json
import re
import shlex

import pytest

import picc_core as picc
from picc_core.cli import main
from tests.support.files import CASES
from tests.support.reading import (
    answered,
    complaint,
    lists,
    notices,
    priority,
    questions,
    read,
    seats,
)


def case(folder, names=""):
    """The named files of a folder, or all of them."""
    paths = [CASES / folder / name for name in names.split()] or sorted((CASES / folder).iterdir())
    return {path.name: path.read_bytes() for path in paths if path.name != "expected.json"}


def expected(folder):
    return picc.load(CASES / folder / "expected.json")


ONE = {"capacity": 1}
RATINGS = {"Very interested": 1, "interested": 2, "Not interested": "unacceptable"}


@pytest.mark.parametrize(
    ("folder", "names", "options"),
    [
        *(("capacity-synonyms", f"students.csv {name}.csv", {}) for name in "abc"),
        ("choices-headed-by-numbers", "", {}),
        ("non-english-headers", "wahl.csv kurse.csv", {}),
        ("non-english-headers", "fr.csv seats.csv", {}),
        ("non-english-headers", "ja.csv seats.csv", {}),
        ("non-english-headers", "ja.csv kurse.csv", {}),
        ("numbered-choices", "", ONE),
        ("no-header-row", "", {"matrix": "ranks", **ONE}),
        ("one-column-for-each-person", "", {}),
        ("space-separated-lists", "", {}),
        ("staff-form-several-projects", "", {}),
        ("json-records", "", {}),
        ("form-answered-twice", "", {}),
        ("worded-ratings", "", {"ratings": RATINGS}),
        ("qualtrics-rank-order", "", ONE),
        ("surveymonkey-two-header-rows", "", {}),
        ("msforms-comma-in-title", "form.csv", ONE),
        ("msforms-comma-in-title", "", {}),
        ("moodle-ratingallocate", "", {"matrix": "scores", "zero": "unacceptable", **ONE}),
        ("dictionaries-empty-priorities", "market.txt", {}),
        ("dictionaries-empty-priorities", "none.txt", {}),
        ("dictionaries-with-import-line", "", {}),
    ],
)
def test_the_expected_market_in_any_order(folder, names, options):
    files = case(folder, names)
    assert read(files, **options) == expected(folder)
    assert read(dict(zip("xyz", reversed(files.values()), strict=False)), **options) == expected(
        folder
    )


@pytest.mark.parametrize(
    ("folder", "names", "options", "notice"),
    [
        ("choices-headed-by-numbers", "", {}, '"rank" sets priorities at every school'),
        ("space-separated-lists", "", {}, "Ona and Ugo"),
        ("form-answered-twice", "", {}, "The latest counts for ira@example.org (line 4)"),
        ("two-seats-each", "", {}, "Each student gets up to as many seats as they want."),
        ("dictionaries-empty-priorities", "market.txt", {}, "indifferent"),
        ("dictionaries-empty-priorities", "none.txt", {}, "indifferent"),
        ("hospitals-other-dialects", "marriage.txt", {}, "stable marriage"),
        ("xlsx-error-cells", "choice.xlsx", {}, "cell B3: #N/A"),
        ("xlsx-hidden-rows", "", {}, '1 hidden row is read like any other: 3 ("Ben")'),
    ],
)
def test_notices(folder, names, options, notice):
    assert notice in notices(read(case(folder, names), **options))


@pytest.mark.parametrize(
    ("folder", "name", "message"),
    [
        ("preflib-header", "short.soi", "cut short"),
        ("preflib-header", "cut.soc", "cut short"),
        ("xlsx-uncalculated-formulas", "in.xlsx", "cell C2: This formula has no saved value"),
        ("xlsx-error-cells", "reserve.xlsx", "cell C2: This cell holds the error #N/A"),
        ("xlsx-error-cells", "type.xlsx", "cell C3: This cell holds the error #REF!"),
    ],
)
def test_refusals(folder, name, message):
    assert message in complaint(case(folder, name), **ONE)


def outcomes(files, **options):
    """The market after each answer to the one question."""
    (question,) = questions(files, **options)
    return {s.value: read(files, **answered(options, s)) for _, s in question.answers}


def test_without_a_header_each_reading_is_shown_for_the_first_student():
    files = case("no-header-row")
    shown = [meaning.partition(": ")[2] for meaning, _ in questions(files, **ONE)[0].answers]
    assert shown == [f"Ira has {lists(m)['Ira']}" for m in outcomes(files, **ONE).values()]
    assert shown == ["Ira has 3 > 1 > 2", "Ira has 2 > 1 > 3", "Ira has 2 > 3 > 1"]


def test_a_misspelt_choice_gets_no_seats_unasked():
    markets = outcomes(case("misspelt-choice"), capacity=2)
    assert seats(markets["Solar Boats"]) == {"Solar Boats": 2, "Urban Gardens": 2}
    assert lists(markets["Solar Boats"])["Lou"] == "Solar Boats > Urban Gardens"
    assert seats(markets["Solar Baots"])["Solar Baots"] == 2


def test_worded_ratings_are_asked_about():
    (question,) = questions(case("worded-ratings"))
    assert {blank.name.lower() for blank in question.blanks} == set(map(str.lower, RATINGS))


def test_supervisors():
    market = read(case("supervisors"))
    assert seats(market) == {"Clay": 1, "Film": 1, "Robots": 2}
    assert market.shared == {"Ona": (1, ("Clay", "Film")), "Ugo": (2, ("Robots",))}
    assert list(picc.solve(market).matching.values()).count("Robots") == 1


def test_a_minimum_group_size():
    market = read(case("minimum-group-size"))
    assert market.minimum == {"Clay": 2, "Film": 2}
    assert set(picc.solve(market).matching.values()) == {"Clay"}


def test_a_placement_by_hand():
    markets = outcomes(case("fixed-placement"))
    assert (markets["fixed"].fixed, markets["fixed"].matching) == ({"Ira": "Film"}, None)
    assert markets["guaranteed"].guaranteed == {"Ira": "Film"}
    assert markets["assigned"].matching == {"Ira": "Film", "Jo": None, "Kit": None}


def test_pasted_quotation_marks():
    ditto, nickname = (read({n: t}, capacity=2) for n, t in case("pasted-quotes").items())
    assert lists(ditto) == {"Ana": "North", "Ben": "North", "Cy": "South", "Dev": "South"}
    assert list(nickname.students) == ['"Bud" Smith', "Ben"]


def test_the_variables_names_decide_the_sides():
    market = read(case("dictionaries-sides-swapped"))
    assert (market.students["1"], priority(market, "1")) == (("1", "2"), ["2", "1"])


def test_preflib_categories_and_names_like_padding():
    bids = case("preflib-header", "bids.cat")
    assert [blank.name for blank in questions(bids, **ONE)[0].blanks] == ["Maybe", "No", "Yes"]
    market = read(bids, ratings={"Yes": 1, "Maybe": 2, "No": "unacceptable"}, **ONE)
    assert sorted(lists(market).values()) == ["North", "North > East"]
    assert lists(read(case("preflib-header", "none.soc"), **ONE))["voter 1"] == "None > North > NA"


def test_other_dialects_of_hospitals_and_residents():
    quotas = read(case("hospitals-other-dialects", "quotas.txt"))
    assert (seats(quotas), priority(quotas, "h2")) == ({"h1": 3, "h2": 3}, ["r2", "r1"])
    marriage = read(case("hospitals-other-dialects", "marriage.txt"))
    assert (seats(marriage), priority(marriage, "h1")) == ({"h1": 1, "h2": 1}, ["r2", "r1"])


def test_a_number_cells_mark_is_the_point():
    assert priority(read(case("xlsx-mixed-decimals")), "North") == ["Ana", "Cy", "Ben"]


THREE = {"Ana": "North > South", "Ben": "North > South", "Cy": "South > North"}


def test_merged_cells():
    assert lists(read(case("xlsx-merged-cells", "header.xlsx"))) == THREE
    types = read(case("xlsx-merged-cells", "type.xlsx")).types
    assert types == {"Ana": {"low"}, "Ben": {"low"}, "Cy": {"other"}}


def test_a_sheet_name_that_excel_cut():
    market = read(case("xlsx-sheet-name-31"))
    assert [priority(market, school) for school in market.schools] == [["Cy", "Ben", "Ana"], []]


def test_dates_as_names():
    assert list(read(case("xlsx-dates-as-names")).schools) == ["2026-03-02", "2026-03-09"]


def test_percent_formats():
    everyone = read(case("xlsx-percent-formats", "all.xlsx")).schools["North"]
    assert everyone.to_dict()["quotas"] == {"low": 10}
    literal = read(case("xlsx-percent-formats", "literal.xlsx")).schools.values()
    assert [rule.to_dict()["reserves"] for rule in literal] == [{"low": 30}, {"low": 60}]


def test_inline_strings():
    market = read(case("xlsx-inline-strings"))
    assert (priority(market, "North"), seats(market)) == (["102", "101"], {"North": 1})


@pytest.mark.parametrize("name", ["backslash.xlsx", "workbook2.xlsx"])
def test_package_layouts(name):
    market = read(case("xlsx-package-layout", name))
    assert (lists(market), seats(market)) == (THREE, {"North": 1, "South": 2})


@pytest.mark.parametrize(
    "folder", ["no-header-row", "misspelt-choice", "worded-ratings", "fixed-placement"]
)
def test_the_flags_that_are_printed_settle_the_questions(folder, capsys):
    command = ["convert", *(str(CASES / folder / name) for name in case(folder))]
    assert main(command) == 2
    for _ in ("the schools", "their seats"):
        for question in re.split(r"\n(?!  )", capsys.readouterr().err.strip()):
            offers = [line.strip().partition("   ") for line in question.splitlines()[1:]]
            blanks = [flag for flag, _, meaning in offers if meaning.startswith("where N")]
            for flag in blanks or [offers[0][0]]:
                command += shlex.split(re.sub(r"\bN\b", "1", flag))
        if main(command) == 0:
            break
    assert "Ira" in json.loads(capsys.readouterr().out)["students"]


def test_a_position_before_a_name_does_not_make_another_school():
    text = "name,choice 1,choice 2\nIra,1. Film,2. Clay\nJo,1. Clay,2. Film\n"
    with pytest.raises(picc.MarketError, match="Are they the same"):
        picc.loads(text, capacity=1)
    market = picc.loads(text, capacity=1, spellings={"2. Film": "1. Film", "2. Clay": "1. Clay"})
    assert market.students["Jo"] == ("1. Clay", "1. Film")
