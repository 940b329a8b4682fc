"""Forms shaped like those of public allocation projects. ``expected.json`` is the right market."""

import pytest

import picc_core as picc
from tests.support.files import CASES
from tests.support.reading import answered, lists, priority, questions, read, seats

FORMS = CASES.parent / "forms"
ONE = {"capacity": 1}


def form(folder, names=""):
    paths = [FORMS / folder / name for name in names.split()] or sorted((FORMS / folder).iterdir())
    return {path.name: path.read_bytes() for path in paths if path.suffix != ".json"}


def expected(folder):
    return picc.load(FORMS / folder / "expected.json")


def warnings(market):
    return [note for note in market.notes if note.severity == "warning"]


def first_answer(files, **options):
    return questions(files, **options)[0].answers[0].setting


@pytest.mark.parametrize(
    ("folder", "options"),
    [
        ("ordinal-underscore-priorities-tied", {}),
        ("numeric-attributes-become-schools", {"matrix": "ranks", "capacity": 2}),
        ("date-and-time-become-choices", ONE),
        ("empty-column-becomes-school", {"matrix": "scores", "zero": "unacceptable", **ONE}),
        ("seats-row-becomes-student", {"matrix": "ranks"}),
        ("full-name-joined-with-first-name", {"capacity": 3}),
        ("settings-below-the-seats", {}),
        ("names-and-ids-joined-by-roster", {}),
        ("seats-by-grade", {}),
        ("numbered-schools-rated-in-letters", {"ratings": {"A": 1, "B": 2, "C": "unacceptable"}}),
    ],
)
def test_the_right_market_with_only_seats_and_scale_given(folder, options):
    files = form(folder)
    assert read(files, **options) == expected(folder)
    assert read(dict(reversed(files.items())), **options) == expected(folder)


@pytest.mark.parametrize(
    ("folder", "options", "value"),
    [
        ("school-listed-twice", {}, "add"),
        ("numbered-choices-and-numbered-seats", {}, "choices"),
        ("choices-are-row-numbers", {"header": "no", **ONE}, "rows"),
    ],
)
def test_the_first_answer_to_the_first_question_is_right(folder, options, value):
    setting = first_answer(form(folder), **options)
    assert setting.value == value
    assert read(form(folder), **answered(options, setting)) == expected(folder)


@pytest.mark.parametrize(
    ("folder", "options", "words"),
    [
        ("long-table-of-worded-bids", ONE, {"yes", "maybe"}),
        ("numbered-schools-rated-in-letters", {}, {"A", "B", "C"}),
    ],
)
def test_only_the_order_of_the_words_is_asked(folder, options, words):
    (question,) = questions(form(folder), **options)
    assert {blank.name for blank in question.blanks} == words


def test_worded_bids_are_applications():
    folder = "long-table-of-worded-bids"
    market = read(form(folder), ratings={"yes": 1, "maybe": 2}, **ONE)
    assert [*lists(market).values()] == [*lists(expected(folder)).values()]


def test_columns_that_are_left_out_get_a_warning():
    market = read(form("numeric-attributes-become-schools"), matrix="ranks", capacity=2)
    assert [note.values["header"] for note in warnings(market)] == ["coding_level", "lead_level"]


def test_of_a_repeated_header_both_are_kept_and_the_first_names_the_student():
    files = form("repeated-header")
    own = read(files, **ONE).details["1001"]
    assert (own["Name"], own["Email"]) == ("Ana Roth", "ana@example.org")
    assert {"Petra Roth", "petra@example.org"} <= set(own.values())
    unnumbered = read(files, columns={"Student ID": "ignore"}, **ONE)
    assert list(unnumbered.students) == ["ana@example.org", "ben@example.org"]


def test_anonymous_users_are_several_people():
    market = read(form("nextcloud-ranking"), **ONE)
    assert list(lists(market).values()) == [
        *("Clay > Film > Choir", "Film > Clay > Choir", "Film > Choir > Clay"),
        *("Clay > Choir > Film", "Choir > Clay > Film"),
    ]


def test_moodles_row_of_groups_is_no_student():
    market = read(form("moodle-groups"), zero="unacceptable")
    assert len(market.students) == 6
    assert lists(market)["101"] == "Film > Robots"


@pytest.mark.parametrize("name", ["l_de.csv", "l_timing.csv"])
def test_constants_and_timings_raise_no_warning(name):
    market = read(form("limesurvey-german", f"{name} seats.csv"))
    assert lists(market)["Ana Roth"] == "Clay > Film > Robots"
    assert (seats(market)["Clay"], priority(market, "Clay"), warnings(market)) == (2, [], [])


def test_a_birth_date_raises_no_warning():
    assert not any("born" in note.lower() for note in warnings(read(form("number-formats"), **ONE)))


def test_a_short_name_for_a_workshop_is_asked_about():
    files = form("project-week")
    asked = {
        a.setting.name: a.setting.value for q in questions(files, **ONE) for a in q.answers[:1]
    }
    assert asked["Robotik"].startswith("Robotik ")
