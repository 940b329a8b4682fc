"""A header or a label may say which end of a scale is best. It is never read the other way."""

import pytest

from tests.support.reading import first_list, lists, notices, outcomes, priority, questions, read

SCHOOLS = "school,capacity\nClay,1\nFilm,1\nRobots,2"


def grid(question, cells="1,2,3"):
    headers = ",".join(f'"{question} [{school}]"' for school in ("Clay", "Film", "Robots"))
    return {"a": f"Timestamp,Name,{headers}\n1/9/2026 9:00:00,Ira,{cells}", "b": SCHOOLS}


@pytest.mark.parametrize(
    "question",
    [
        "Rank these",
        "Rank your top 3 (best first)",
        "Rank your 3 favourite clubs",
        "Question 2: Rank from 1 to 3",
        "Rank (1 = best, 3 = worst)",
        "Rank from most (1) to least (3) preferred",
        "Ordne die Kurse (1 = am liebsten)",
        "Classez (1 = premier choix)",
        "Uszereguj (1 = najlepszy)",
    ],
)
def test_a_ranking_is_read_unasked(question):
    assert lists(read(grid(question)))["Ira"] == "Clay > Film > Robots"


@pytest.mark.parametrize(
    "files",
    [
        grid("How much would you like it (3 = love it)"),
        grid("Rank (1 = least favourite)"),
        grid("Rank these (1 low, 3 high)"),
        grid("Rank these, with 3 the best"),
        grid("Rank from most (3) to least (1)"),
        grid("Rank from worst to best"),
        grid("Rank (a higher number is better)"),
        grid("Bitte ordnen (3 = sehr gern)"),
        grid("Classez de 1 (le moins) à 3"),
        grid("Panga (3 = bora)"),
        grid("Trips to Frankfurt", "1,4,5"),
        grid("Clubs", "1 - not my choice,2 - possible choice,3 - top choice"),
        *(
            {"a": f"{header}\nIra,Clay,1\nIra,Film,2\nIra,Robots,3", "b": SCHOOLS}
            for header in ("Student,Project,Rank (3 = best)", "Name,Kurs,Priorität (3 = hoch)")
        ),
    ],
    ids=lambda files: files["a"][:60],
)
def test_numbers_that_may_be_scores_are_asked_about(files):
    assert {*outcomes(files, first_list)} == {"Clay > Film > Robots", "Robots > Film > Clay"}


def test_marks_that_are_called_ranks_are_asked_about_but_ranks_with_a_gap_are_not():
    found = outcomes(grid("Rank each", "2,5,5"), first_list)
    assert found == ["Film = Robots > Clay", "Clay > Film = Robots"]
    assert lists(read(grid("Rank each", "2,4,5")))["Ira"] == "Clay > Film > Robots"


def standings(header):
    return {"a": f'Name,Choice 1,"{header}"\nIra,Film,1\nJo,Film,3', "b": SCHOOLS}


@pytest.mark.parametrize(
    "header",
    ["Priority (3 = highest)", "Priority (1 = low)", "Score (lower is better)", "Penalty points"],
)
def test_a_standing_whose_header_runs_against_its_name_is_asked_about(header):
    found = outcomes(standings(header), lambda market: priority(market, "Film"))
    assert found == [["Ira", "Jo"], ["Jo", "Ira"], []]


@pytest.mark.parametrize(
    ("header", "first"),
    [
        ("Priority (1 = highest)", "Ira"),
        ("Priority (1 = sibling, 3 = other)", "Ira"),
        ("Priority (highest first)", "Ira"),
        ("Score (0-100)", "Jo"),
        ("Score (100 = best)", "Jo"),
    ],
)
def test_other_remarks_on_a_standing_change_nothing(header, first):
    assert priority(read(standings(header)), "Film")[0] == first


@pytest.mark.parametrize(
    "headers",
    [
        "Low priority,High priority,Medium priority",
        "Harmadik választás,Első választás,Második választás",
        "Třetí volba,První volba,Druhá volba",
        "עדיפות שלישית,עדיפות ראשונה,עדיפות שנייה",
    ],
)
def test_choices_go_by_their_headers_and_not_from_the_left(headers):
    market = read({"a": f"Name,{headers}\nIra,Robots,Clay,Film", "b": SCHOOLS})
    assert lists(market)["Ira"] == "Clay > Film > Robots"


def test_one_word_of_praise_reorders_nothing():
    market = read({"a": "Name,Club,Another,One more favourite\nIra,Robots,Clay,Film", "b": SCHOOLS})
    assert lists(market)["Ira"] == "Robots > Clay > Film"


def test_a_list_that_starts_with_the_worst_is_asked_about():
    form = "Name,Rank these from least to most preferred\nIra,Film;Clay"
    (question,) = questions({"a": form, "b": SCHOOLS})
    assert "start with the worst" in question.message
    form = form.replace("least to most", "most to least")
    assert lists(read({"a": form, "b": SCHOOLS}))["Ira"] == "Film > Clay"


def test_ticks_under_a_refusal_are_asked_about():
    files = grid("Which can you NOT attend?", "x,,")
    assert outcomes(files, first_list) == ["Clay", "Film = Robots"]
    assert "whatever is not ticked" in notices(read(files, ratings={"x": "unacceptable"}))
