import unicodedata
from itertools import permutations

import pytest

import picc_core as picc
from picc_core.formats.template import template
from tests.support.files import INPUTS
from tests.support.reading import TABLES, TOWN, complaint, problems, read, saved, workbook

SEATS = {"schools.csv": "school,capacity\nN,1\nS,1"}
TWO = {"Ana": ("N", "S"), "Ben": ("S",)}


def reversed_rows(text):
    header, *rows = text.splitlines()
    return "\n".join([header, *reversed(rows)])


def reversed_columns(text):
    return "\n".join(",".join(reversed(line.split(","))) for line in text.splitlines())


UNTIDY = {
    "bom": lambda t: t.encode("utf-8-sig"),
    "utf-16 tabs": lambda t: t.replace(",", "\t").encode("utf-16"),
    "cp1252 semicolons": lambda t: t.replace(",", ";").encode("cp1252"),
    "sep": lambda t: "sep=|\r\n" + t.replace(",", "|"),
    "old mac": lambda t: t.replace("\n", "\r").encode("mac_roman"),
    "title": lambda t: "Students\nSchool choice, 2026\n,,\n\n" + t,
    "empty rows": lambda t: t.replace("\n", "\n,,\n\n"),
    "spaces": lambda t: t.replace(",", " ,\u00a0"),
    "quotes": lambda t: "\n".join(
        '"' + line.replace(",", '" , "') + '"' for line in t.splitlines()
    ),
    "accents": lambda t: unicodedata.normalize("NFD", t),
    "upper header": lambda t: t.replace("school", "SCHOOL").replace("choice ", "Choice_"),
    "padding": lambda t: t.replace(",,\n", ",NA,-\n").replace(",\n", ",n/a\n"),
    "gaps": lambda t: t.replace("Fay,North,,", "Fay,,North,north"),
    "floats": lambda t: t.replace(",1\n", ",1.0\n"),
    "decimal commas": lambda t: t.replace(",", ";").replace(";1\n", ";1,0\n"),
    "fence": lambda t: f"```csv\n{t}```\n",
    "full width": lambda t: t.replace(",2\n", ",２\n"),
    "total": lambda t: t + "Total,5\n",
    "rows": reversed_rows,
    "columns": reversed_columns,
    "header twice": lambda t: t + t.splitlines()[0],
}


@pytest.mark.parametrize("spoil", UNTIDY.values(), ids=UNTIDY)
def test_untidy_tables_give_the_clean_result(spoil):
    market = read({name: spoil(text) for name, text in TABLES.items()})
    assert market == TOWN
    assert picc.solve(market, 3).matching == picc.solve(TOWN, 3).matching


def test_files_come_in_any_order_under_any_name():
    assert picc.load(*(INPUTS / "tables").iterdir()) == TOWN
    for texts in permutations(TABLES.values()):
        assert read(dict(zip("abc", texts, strict=True))) == TOWN
        assert picc.loads("\n".join(texts).replace(",", "\t")) == TOWN
        assert picc.loads("".join(texts)) == TOWN


@pytest.mark.parametrize(
    "text",
    [
        "Timestamp,Email Address,What is your 1st choice?,Second"
        " choice\n1/2/26,Ana,N,S\n1/2/26,Ben,S,",
        "Timestamp,Email,Rank the schools [N],Rank the schools [S]\nt,Ana,1,2\nt,Ben,,1",
        "Timestamp,Email,N,S\nt,Ana,1,2\nt,Ben,,1",
        "Name,N,S\nAna,1st choice,2nd choice\nBen,,1st choice",
        "ID,Start time,Email,Pick [2nd choice],Pick [1st choice]\n1,t,Ana,S,N\n2,t,Ben,,S",
        "student,school,rank\nAna,S,2\nBen,S,1\nAna,N,1",
        "Applicant,Programme,Choice\nAna,S,5\nBen,S,1\nana,N,2\nAna,N,7",
        "student,preferences\nAna,N ≻ S\nBen,S",
        'student,choices\nAna,"N, S"\nBen,S',
        "student,school 1,school 2\nAna,N,S\nBen,S",
        ",student,choice1,choice2\n0,Ana,N,S\n1,Ben,S,",
    ],
)
def test_ways_of_giving_choices(text):
    assert read({"answers.csv": text, **SEATS}).students == TWO
    assert picc.loads(text, capacity=1).students == TWO


def test_capacities_can_be_given_without_a_table():
    students = TABLES["students.csv"]
    assert [p.fix for p in problems(students)] == ["capacity"]
    market = picc.loads(students, capacity=2, capacities={"south": 1})
    assert {s: rule.capacity for s, rule in market.schools.items()} == {
        "Lakeside": 2,
        "North": 2,
        "South": 1,
    }


def test_a_matrix_is_asked_about_and_never_guessed():
    files = {"m.csv": "student,N,S\nAna,2,1\nBen,0,1", **SEATS}
    assert [p.fix for p in problems(files)] == ["matrix", "zero"]
    assert read(files, matrix="scores", zero="unacceptable").students == TWO
    assert read(files, matrix="ranks", zero="number").students == {
        "Ana": ("S", "N"),
        "Ben": ("N", "S"),
    }
    turned = {"m.csv": "school,Ana,Ben\nN,2,\nS,1,1", **SEATS}
    assert read(turned, matrix="scores").students == TWO


def test_two_matrices_with_float_ids_and_noise():
    files = {
        "project_preference.csv": (
            "StudentID \\ ProjectID,1,2\n1.0,0.68,0.0\n2.0,0.6799999999999999,0.5"
        ),
        "student_preference.csv": "StudentID \\ ProjectID,1,2\n1.0,1.0,0.5\n2.0,0.0,1.0",
        "project_capacity.csv": "ProjectID,Capacity\n1,4\n2,10",
        "student_info.csv": "StudentID,Gender,Major\n1,Female,Art\n2,Male,Law",
    }
    zero = {"student_preference": "unacceptable", "project_preference": "number"}
    market = read(files, matrix="scores", zero=zero, reserves={"female": "30%"})
    assert market.students == {"1": ("1", "2"), "2": ("2",)}
    assert market.schools["1"].to_dict() == {
        "rule": "overlapping-reserves",
        "capacity": 4,
        "priority": [["1", "2"]],
        "reserves": {"Female": 1},
    }
    assert read(files, matrix="scores", zero="unacceptable").schools["2"].priority.tier("1") is None
    nameless = dict(zip("abcd", files.values(), strict=True))
    assert {p.fix for p in problems(nameless, matrix="scores", zero="number")} == {"role"}
    assert (
        read(
            nameless, matrix="scores", zero="unacceptable", roles={"a": "priority-matrix"}
        ).students
        == market.students
    )


def test_scores_types_a_lottery_and_an_assignment():
    students = (
        "student;choice 1;score;sex;low income;lottery;assigned\n"
        "007;N;9,5;f;yes;0,7;N\n008;N;10;m;no;0,2;\n009;N;9,50;f;;0,5;-"
    )
    schools = "school,seats,quota: f,Reserve (low income)\nN,2,1,\nS,2,,50%\nTotal,4,,"
    market = read({"a": students, "b": schools, "c": "school,student,priority\nS,7,1"})
    assert market.schools["N"].to_dict()["priority"] == ["008", ["007", "009"]]
    assert market.schools["N"].to_dict()["quotas"] == {"f": 1}
    assert market.schools["S"].to_dict()["reserves"] == {"low income": 1}
    assert market.schools["S"].to_dict()["priority"] == ["007"]
    assert market.types == {"007": {"f", "low income"}, "008": {"m"}, "009": {"f"}}
    assert market.lottery == ("008", "009", "007")
    assert market.matching == {"007": "N", "008": None, "009": None}
    assert picc.loads(students, capacity=1, types=["Sex"], columns={"score": "ignore"}).types[
        "008"
    ] == {"m"}


def test_priorities_as_one_row_for_each_school():
    schools = (
        "school,capacity,priority 1,priority 2\nNorth,2,Ben; Chloé,Ana = Dev ="
        " Eli\nSouth,1,Ana,\nLakeside,2"
    )
    market = read({"a": TABLES["students.csv"], "b": schools})
    assert market.schools["North"].to_dict()["priority"] == [
        ["Ben", "Chloé"],
        ["Ana", "Dev", "Eli"],
    ]


def test_an_assignment_beside_tables_or_a_whole_market():
    for files in (TABLES, {"town.json": picc.dumps(TOWN)}):
        matching = read({**files, "now.csv": "student,school\nana,south"}).matching
        assert matching == dict.fromkeys(TOWN.students) | {"Ana": "South"}


def test_all_problems_at_once_with_their_cells():
    files = {
        "students.csv": "student,choice 1\nAna,Nort\nBen,North\nANA,South",
        "schools.csv": "school,capacity,reserve x\nNorth,-1,\nSouth,1,2\nEast,many,",
    }
    text = complaint(files)
    for part in [
        'students.csv, line 2, cell B2: There is no school "Nort". Did you mean "North"?',
        'students.csv, line 4, cell A4: "ANA" is given twice, first on line 2.',
        'schools.csv, line 2, cell B2: School "North", capacity: -1 is negative',
        'schools.csv, line 3, cell C3: School "South", reserves: these add up to 2',
        'schools.csv, line 4, cell B4: "many" is not a number.',
    ]:
        assert part in text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("student,choice 1\nRoy, Ana,N", "cell C2: This cell has no header"),
        ('student,choice 1\n"Ana,N\nBen,N', "line 2: A cell that starts with a quotation mark"),
        ("student,choice 1\n,N", "cell A2: This row names no student"),
        ('student,choice 1,score\nAna,N,"1,250"\nBen,N,900', "can be read in two ways"),
        ("student,choice 1,lottery\nAna,N,1\nBen,N,1", "the same lottery number"),
        ("student,choice 1,lottery\nAna,N,1\nBen,N,", 'it omits "Ben"'),
        ("student,choice 1,1st choice\nAna,N,S", "are the same choice"),
        ("student,school\nAna,N\nAna,S", "It is not clear what the table"),
        ("student,school,rank\nAna,N,", "has no rank"),
        ("student,choice 1", "no students"),
        ("just some words", "not a market"),
    ],
)
def test_ambiguous_tables_get_a_message(text, message):
    assert message in complaint({"a.csv": text, **SEATS})


def test_a_slip_among_the_priorities_is_placed_in_their_table():
    files = TABLES | {"priorities.csv": TABLES["priorities.csv"].replace("North,Fay", "North,Fayy")}
    assert complaint(files).startswith("priorities.csv, line 7, cell B7")


def test_wrong_options_get_a_message():
    assert 'no column "gender"' in complaint(TABLES, types=["gender"])
    assert "only to markets given as tables" in complaint(picc.dumps(TOWN), capacity=1)
    with pytest.raises(TypeError, match='Did you mean "capacity"'):
        picc.loads("", capcity=1)


def test_a_workbook_from_another_program():
    def rows(text):
        return [
            [int(c) if c.isdigit() else c or None for c in line.split(",")]
            for line in text.splitlines()
        ]

    book = workbook(
        {name: [["A title"], [], *rows(text)] for name, text in TABLES.items()}
        | {"old": [["school", "seats"], ["X", 1]]}
    )
    book["old"].sheet_state = "hidden"
    assert picc.loads(saved(book)) == TOWN
    book["students.csv"]["B4"] = "Nort"
    assert "book.xlsx, students.csv, line 4, cell B4" in complaint({"book.xlsx": saved(book)})
    book["students.csv"]["B4"] = "=A1"
    assert "no saved value" in complaint(saved(book))


def test_an_id_shown_with_leading_zeros_keeps_them():
    book = workbook({"a": [["student", "choice 1"], [7, "N"]]})
    book["a"]["A2"].number_format = "000"
    assert list(picc.loads(saved(book), capacity=1).students) == ["007"]


def test_the_template_is_a_market():
    market = picc.loads(template())
    assert market.schools["North"].to_dict()["reserves"] == {"low income": 1}
    assert market.matching is None and picc.solve(market).constrained_efficient


@pytest.mark.parametrize(
    "text",
    [
        "Student,Q3. Second choice,Q4. First choice\nAna,S,N\nBen,,S",
        "Child's full name,Email,Year 7 choice 1,Year 7 choice 2,Reason for choice"
        " 1\nAna,p,N,S,near\nBen,p,S,,",
        "Start time,Name,Last modified time,Please rank the schools\nt,Ana,,N;S;\nt,Ben,,S;",
        "Student,Current school,Choice 1,Choice 2\nAna,Oak,N,S\nBen,Elm,S,",
    ],
)
def test_headers_as_forms_word_them(text):
    schools = 'School ID,School name,Max students,Min age\n1,N,1,5\n2,S,"1,000",5'
    market = read({"a": text, "b": schools})
    assert market.students == TWO and market.matching is None
    assert market.schools["S"].to_dict() == {"rule": "responsive", "capacity": 1000}


def test_a_score_named_after_a_school_is_that_schools_own():
    students = "student,choice 1,choice 2,N score,Priority at S\nAna,N,S,1,1\nBen,N,S,2,2"
    plain = "student,choice 1,choice 2\nAna,N,S\nBen,N,S"
    by_file = {
        "a": plain,
        "N.csv": "student,score\nAna,1\nBen,2",
        "S.csv": "student,rank\nAna,1\nBen,2",
    }
    for files in ({"a": students}, by_file):
        schools = read(files | SEATS).schools
        assert [schools[s].to_dict()["priority"] for s in "NS"] == [["Ben", "Ana"], ["Ana", "Ben"]]


@pytest.mark.parametrize("assigned", [("S", "S", "Unassigned"), ("no", "yes", "no")])
def test_applications_with_an_assignment(assigned):
    text = "student,school,rank,assigned\nAna,N,1,{}\nAna,S,2,{}\nBen,S,1,{}".format(*assigned)
    assert read({"a": text, **SEATS}).matching == {"Ana": "S", "Ben": None}


@pytest.mark.parametrize(
    ("files", "message"),
    [
        ({"a": "id,choice 1\n1,N", "b": "name,score\nAna,1"}, "name them alike"),
        (
            {"a": "name,choice 1\nAna,N\nBen,N", "b": "name,score\nAnna,1\nBen,2"},
            'cell A2: "Anna" has no choices',
        ),
        ({"a": "student,school,rank,x\nAna,N,1,no\nAna,S,2,yes"}, 'different answer under "x"'),
        ({"a": "student,choice 1,x\nAna,N,yes\nBen,N,Unknown"}, 'cell C3: "Unknown" is neither'),
        ({"a": "student,N,S\nAna,1,-1"}, 'What does "-1" mean'),
    ],
)
def test_what_could_be_misread_is_refused(files, message):
    assert message in complaint(files | SEATS, reserves={"x": 1}, matrix="ranks")


def test_a_share_typed_into_a_workbook():
    book = workbook(
        {
            "a": [["student", "choice 1"], ["Ana", "N"]],
            "b": [["school", "seats", "reserve: x"], ["N", 10, 0.3]],
        }
    )
    book["b"]["C2"].number_format = "0%"
    assert picc.loads(saved(book)).schools["N"].to_dict()["reserves"] == {"x": 3}
