"""One small market, as people in many places and with many tools would save it.

The files and their right readings are model-written.
"""

import pytest

from tests.support.reading import complaint, lists, notices, priority, read, seats

LISTS = ["Film > Clay", "Clay > Robots", "Robots > Film"]
SEATS = {"Clay": 1, "Film": 1, "Robots": 2}
ROWS = "Ira,Film,Clay\nJo,Clay,Robots\nKit,Robots,Film"
RANKS = "Ira,2,1,\nJo,1,,2\nKit,,2,1"
STUDENTS = "student,choice 1,choice 2\n" + ROWS
SCHOOLS = "school,capacity\nClay,1\nFilm,1\nRobots,2"


def each_row(template, rows=ROWS):
    """Rows from a template, where {0} is the name, {n} counts, and the rest are the row's cells."""
    return "\n".join(
        template.format(*row.split(","), n=n) for n, row in enumerate(rows.split("\n"), 1)
    )


def assert_is_the_market(market):
    assert list(lists(market).values()) == LISTS, notices(market)
    assert seats(market) == SEATS
    for name, student in zip(["ira", "jo", "kit"], market.students, strict=True):
        assert name in student.lower()


SERIES = {
    "Spanish": "Nombre,Opción 1,Opción 2",
    "Spanish ordinals": "Alumno,Primera opción,Segunda opción",
    "Portuguese": "Aluno,1ª opção,2ª opção",
    "French": "Élève,1er vœu,2e vœu",
    "German ordinals": "Schüler,Erstwunsch,Zweitwunsch",
    "Dutch": "Leerling,1e keuze,2e keuze",
    "Finnish": "Oppilas,1. valinta,2. valinta",
    "Russian": "ФИО,Приоритет 1,Приоритет 2",
    "Chinese": "姓名,第一志愿,第二志愿",
    "Korean": "이름,1지망,2지망",
    "Arabic": "الاسم,الرغبة ١,الرغبة ٢",
    "Hindi": "नाम,विकल्प १,विकल्प २",
    "Thai": "ชื่อ,อันดับ ๑,อันดับ ๒",
    "Swahili": "Jina,Chaguo 1,Chaguo 2",
    "Georgian": "სახელი,არჩევანი I,არჩევანი II",
    "letters and counts": "who,p1,p2",
    "priorities": "Name,Priority 1,Priority 2",
    "a first choice in other words": "Name,Top pick,Choice 2",
}
FORMS = {
    **{name: f"{header}\n{ROWS}" for name, header in SERIES.items()},
    "choices from the right": "Wahl 2;Wahl 1;Kind\n" + each_row("{2};{1};{0}"),
    "ordinals from the right": "Zweitwunsch;Erstwunsch;Wer\n" + each_row("{2};{1};{0}"),
    "numbered questions": "Q1 Nom,Q2 Deuxième choix,Q3 Premier choix\n" + each_row("{0},{2},{1}"),
    "points": "Name,1 Punkt,2 Punkte\n" + each_row("{0},{2},{1}"),
    "a class and a date first": "Dydd,Dosbarth,Enw,Dewis 1,Dewis 2\n"
    + each_row("0{n}/02/2026,7{0[0]},{0},{1},{2}"),
    "a count of rows first": "№,Ученик,Выбор 1,Выбор 2\n" + each_row("{n},{0},{1},{2}"),
    "a date as a number": "Muda,Jina,Choice 1,Choice 2\n" + each_row("46035.37{n},{0},{1},{2}"),
    "a time of day": "Saa,Jina,Choice 1,Choice 2\n" + each_row("09:0{n}:00,{0},{1},{2}"),
    "a house first": "Nyumba,Jina,Chaguo 1,Chaguo 2\nRed,Ira,Film,Clay\nRed,Jo,Clay,Robots\n"
    "Blue,Kit,Robots,Film",
    "a first choice with no count": "Name,Second choice,Favourite\n" + each_row("{0},{2},{1}"),
    "a title": "Projektwoche 2026\n\nSchüler;Wahl 1;Wahl 2\n" + each_row("{0};{1};{2}"),
    "reasons between": "Nom,Choix 1,Motif 1,Choix 2,Motif 2\n"
    + each_row("{0},{1},parce que,{2},bof"),
    "Google Forms in Japanese": "タイムスタンプ,メールアドレス,氏名,第1希望,第2希望\n"
    + each_row("2026/01/09 9:0{n}:00 午前 GMT+9,{0}@example.org,{0},{1},{2}"),
    "a Google grid of places": "Horodateur,Votre nom,Classez [1er choix],Classez [2e choix]\n"
    + each_row("09/01/2026 09:0{n}:00,{0},{1},{2}"),
    "a Google grid of schools": "Zeitstempel,Dein Name,Was? [Clay],Was? [Film],Was? [Robots]\n"
    + each_row("09.01.2026 09:0{n}:00,{0},{1},{2},{3}", RANKS),
    "labelled ranks": "Nome,Oficinas [Clay],Oficinas [Film],Oficinas [Robots]\n"
    + RANKS.replace("1", "1ª opção").replace("2", "2ª opção"),
    "sections of a form": "Name,Year 7 choice 1,Year 7 choice 2,Year 8 choice 1,Year 8 choice 2\n"
    "Ira,Film,Clay,,\nJo,,,Clay,Robots\nKit,Robots,Film,,",
    "anonymous Microsoft Forms": "ID,Start time,Completion time,Email,Name,Who?,Order them\n"
    + each_row("{n},1/9/26 9:00,1/9/26 9:0{n},anonymous,,{0},{1};{2};"),
    "Microsoft Forms in German": "ID;Startzeit;Fertigstellungszeit;E-Mail;Name;Bitte sortieren\n"
    + each_row('{n};9.1.26 9:00:00;9.1.26 9:0{n}:00;{0}@example.org;{0};"{1};{2};"'),
    "LimeSurvey": '"Response ID","Date submitted","Last page","Start language","Seed","Your name",'
    '"Sort these [Rank 1]","Sort these [Rank 2]"\n'
    + each_row('"{n}","2026-01-09 09:0{n}:00","1","en","91827{n}","{0}","{1}","{2}"'),
    "LimeSurvey's codes": "id,submitdate,lastpage,startlanguage,seed,G01Q01,G01Q02[1],G01Q02[2]\n"
    + each_row("{n},2026-01-09 09:0{n}:00,1,de,91827{n},{0},{1},{2}"),
    "Qualtrics with choice text": "StartDate,Status,ResponseId,RecipientEmail,Q1,Q2,Q3\n"
    "Start Date,Response Type,Response ID,Recipient Email,What is your name?,"
    "First choice - Selected Choice,Second choice - Selected Choice\n"
    "2026-01-08 09:00:00,Survey Preview,R_0,,test,Clay,Film\n"
    + each_row("2026-01-09 09:0{n}:00,IP Address,R_{n},,{0},{1},{2}"),
    "Qualtrics in French": "StartDate,EndDate,Q1,Q2_1,Q2_2,Q2_3\n"
    "Date de début,Date de fin,Votre nom,Classez les ateliers - Clay,Classez les ateliers - Film,"
    "Classez les ateliers - Robots\n"
    + each_row("2026-01-09 09:00:00,2026-01-09 09:0{n}:00,{0},{1},{2},{3}", RANKS),
    "SurveyMonkey": "Respondent ID,Collector ID,Start Date,Contact,,Order them,,\n"
    ",,,Name,City,Clay,Film,Robots\n"
    + each_row("1140{n},77,01/09/2026 09:0{n}:00 AM,{0},Leeds,{1},{2},{3}", RANKS),
    "Qualtrics under a title": "Workshops\n\nStartDate,ResponseId,Q1,Q2,Q3\n"
    'Start Date,Response ID,Name,Top,Then\n"{""ImportId"":""startDate""}",,,,\n'
    + each_row("2026-01-09 09:0{n}:00,R_{n},{0},{1},{2}"),
    "two header rows": "Student,Choices,\n,1st,2nd\n" + ROWS,
    "applications in German": "Schüler;Kurs;Rang\n" + each_row("{0};{1};1\n{0};{2};2"),
    "a list in a cell": "Étudiant;Souhaits\n" + each_row("{0};{1}, {2}"),
    "a list that runs on": "name,preferences\n" + ROWS,
    "a list from Python": "name,prefs\n" + each_row("{0},\"['{1}', '{2}']\""),
    "no header": ROWS,
    "no header, and the name last": each_row("{1},{2},{0}"),
    "no header, from a form": each_row("2026-01-09 09:0{n}:00\t{0}\t{1}\t{2}"),
    "a column for each student": "Ira;Jo;Kit\nFilm;Clay;Robots\nClay;Robots;Film",
    "a column for each student, with ranks": ";Ira;Jo;Kit\n1;Film;Clay;Robots\n2;Clay;Robots;Film",
    "where they are now": "Name,Current school,Wish A,Wish B\n" + each_row("{0},Clay,{1},{2}"),
}
CATALOGUES = {
    "English": SCHOOLS,
    "Swahili": "Kozi,Nafasi\nClay,1\nFilm,1\nRobots,2",
    "no header": "Clay;1\nFilm;1\nRobots;2",
}
OTHER_CATALOGUES = {
    "seats first": "定員,講座\n1,Clay\n1,Film\n2,Robots",
    "a room": "Kurs;Raum;Max. Teilnehmer\nClay;101;1\nFilm;102;1\nRobots;7;2",
    "ids": "Nr,Atelier,Places\n1,Clay,1\n2,Film,1\n3,Robots,2",
    "a total": "Курс;Мест\nClay;1\nFilm;1\nRobots;2\nИтого;4",
    "descriptions": "Title,Description,Spots left\nClay,Pots,1\nFilm,Cameras,1\nRobots,Motors,2",
    "a number of students": "Project,Students\nClay,1\nFilm,1\nRobots,2",
    "one row": "Clay,Film,Robots\n1,1,2",
    "a dictionary": '{"Clay": 1, "Film": 1, "Robots": 2}',
}


@pytest.mark.parametrize("schools", CATALOGUES.values(), ids=CATALOGUES)
@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_form_and_its_seats_need_no_option(form, schools):
    assert_is_the_market(read({"a": form, "b": schools}))


@pytest.mark.parametrize("form", [STUDENTS, FORMS["Swahili"]])
@pytest.mark.parametrize("schools", OTHER_CATALOGUES.values(), ids=OTHER_CATALOGUES)
def test_tables_of_seats(form, schools):
    assert_is_the_market(read({"b": schools, "a": form}))


@pytest.mark.parametrize(
    "text",
    [
        "Name,Clay,Film,Robots\nCapacity,1,1,2\n" + RANKS,
        "Name,Clay,Film,Robots\n" + RANKS + "\nSeats,1,1,2",
        "Project,Capacity,Ira,Jo,Kit\nClay,1,2,1,\nFilm,1,1,,2\nRobots,2,,2,1",
        "Name,Wish 1,Wish 2,,Project,Places\nIra,Film,Clay,,Clay,1\nJo,Clay,Robots,,Film,1\n"
        "Kit,Robots,Film,,Robots,2",
        f"{FORMS['Swahili']}\n\n{CATALOGUES['Swahili']}",
        "| Name | Choice 1 | Choice 2 |\n|---|---|---|\n"
        + each_row("| {0} | {1} | {2} |")
        + "\n\n| School | Seats |\n|:--|---:|\n"
        + each_row("| {0} | {1} |", SCHOOLS.partition("\n")[2]),
    ],
)
def test_choices_and_seats_on_one_sheet(text):
    assert_is_the_market(read({"a": text}, matrix="ranks"))


@pytest.mark.parametrize(
    "form",
    [
        form
        for name, form in FORMS.items()
        if not name.startswith(("points", "a column", "Qualtrics under", "no header, and"))
    ],
)
def test_most_forms_need_no_table_of_schools(form):
    assert_is_the_market(read({"a": form}, capacity=1, capacities={"Robots": 2}))


@pytest.mark.parametrize("has_table", [True, False])
@pytest.mark.parametrize(
    "schools",
    [
        ["Max Planck", "Einstein", "Minimum Wage"],
        ["Dance Class", "Cost Accounting", "Team Sports"],
        ["Art History: Rome", "Art History: Greece", "Film"],
        ["First Aid", "Second Life", "Lab - A"],
        ["Project 1", "Project 2", "Project 3"],
    ],
)
def test_schools_whose_names_sound_like_headers(schools, has_table):
    files = {"a": f"student,Age,{','.join(schools)}\nIra,12,2,3,1\nJo,13,1,3,2"}
    files |= {"b": "school,seats\n" + ",1\n".join([*schools, ""])} if has_table else {}
    market = read(files, capacity=1, matrix="ranks")
    assert market.students["Ira"] == (schools[2], *schools[:2])


@pytest.mark.parametrize(
    "tables",
    [
        ["Kozi,Nafasi,Nani 1,Nani 2\nClay,1,Jo,Ira\nFilm,1,Kit,\nRobots,2,,"],
        ["Clay,1,Jo,Ira\nFilm,1,Kit\nRobots,2"],
        ["hospital,capacity,preferences\nClay,1,Jo;Ira\nFilm,1,Kit\nRobots,2,"],
        [SCHOOLS, "school,rank 1,rank 2\nClay,Jo,Ira\nFilm,Kit,"],
        [CATALOGUES["no header"], "Clay,Jo,Ira\nFilm,Kit"],
        [SCHOOLS, "Clay,Film\nJo,Kit\nIra,"],
    ],
)
def test_ways_of_giving_priorities(tables):
    market = read(dict(zip("abc", [FORMS["Swahili"], *tables], strict=False)))
    assert_is_the_market(market)
    assert [priority(market, school) for school in SEATS] == [["Jo", "Ira"], ["Kit"], []]


@pytest.mark.parametrize(
    ("form", "schools", "first"),
    [
        ("Jina,Chaguo 1,Chaguo 2\nIra,3,1\nJo,1,2", "id,places\n1,1\n2,1\n3,2", ("Ira", "3 > 1")),
        ("1001 3 1\n1002 1 2", "1 1\n2 1\n3 2\n4 1", ("1001", "3 > 1")),
        (
            "Name,Choice 1,Choice 2\nIra,P2 - Film,Clay (P1)",
            "Code,Title,Capacity\nP1,Clay,1\nP2,Film,1",
            ("Ira", "P2 > P1"),
        ),
        ("Klasse,Wahl 1,Wahl 2\n7a,Film,Clay\n7b,Clay,Film", SCHOOLS, ("line 2", "Film > Clay")),
        (
            "Jina,Ukoo,Chaguo 1,Chaguo 2\nIra,Voss,Film,\nIra,Pell,Clay,Film\nJo,Pell,Clay,",
            SCHOOLS,
            ("Ira Voss", "Film"),
        ),
        ("Name,Clay,Film,Robots\nIra,x,x,\nJo,,x,x", SCHOOLS, ("Ira", "Clay = Film")),
        ("Name,Choice 1,Backup\nIra,Film,Clay", SCHOOLS, ("Ira", "Film > Clay")),
    ],
)
def test_ids_titles_and_missing_names(form, schools, first):
    assert next(iter(lists(read({"a": form, "b": schools})).items())) == first


WISHES = "Name,Choice 1,Choice 2\nIra,Film,Clay"


@pytest.mark.parametrize("header", ["Capacity", "Team size", "Teilnehmer", "定員"])
@pytest.mark.parametrize(
    ("cell", "minimum"),
    [("max. 12", 0), ("12 students", 0), ("12名", 0), ("8-12", 8), ("8 bis 12 Plätze", 8)],
)
def test_seats_in_words_or_as_a_range(header, cell, minimum):
    market = read({"a": WISHES, "b": f"Club,{header}\nFilm,{cell}\nClay,up to 3"})
    assert seats(market) == {"Film": 12, "Clay": 3}
    assert market.minimum.get("Film", 0) == minimum
    assert ("is read as a minimum" in notices(market)) == bool(minimum)


@pytest.mark.parametrize(
    ("header", "cell", "message"),
    [
        ("Capacity", "2 teams", "is not a number"),
        ("Capacity", "12-8", "is not a number"),
        ("Time slot", "8-12", "How many seats"),
        ("Klassen", "5-7", "How many seats"),
        ("Dauer", "90", "How many seats"),
        ("Prix (€)", "12", "How many seats"),
    ],
)
def test_other_numbers_are_not_taken_for_seats(header, cell, message):
    assert message in complaint({"a": WISHES, "b": f"Club,{header}\nFilm,{cell}\nClay,{cell}"})


@pytest.mark.parametrize(
    "form",
    [
        "Matrikelnr;Seminar;Priorität\n71;Film;1\n71;Clay;2\n72;Clay;1",
        "Numer albumu;Przedmiot;Wybór\n71;Film;1\n71;Clay;2\n72;Clay;1",
        'Student,Rank the clubs\n71,"1: Film\n2: Clay"\n72,1: Clay',
        'Student,Ranking\n71,"1. Film, 2. Clay"\n72,Clay',
        "Student,Ranking\n71,1) Film 2) Clay\n72,Clay",
    ],
)
def test_applications_by_number_and_lists_that_count_themselves_out(form):
    market = read({"a": form, "b": "Club,Spots\nFilm,1\nClay,1"})
    assert lists(market) == {"71": "Film > Clay", "72": "Clay"}


def test_parts_of_a_name_without_the_word():
    market = read({"a": "Student Last,Student First,1st\nLee,Ann,Film\nLee,Bo,Film"}, capacity=1)
    assert list(market.students) == ["Lee Ann", "Lee Bo"]


def test_a_form_that_nobody_answered_is_called_that():
    files = {"a": "Zeitstempel,Name,Wahl 1,Wahl 2", "b": "Kurs,Plätze\nFilm,2\nTon,1"}
    assert complaint(files) == "a, line 1: This table has a header, but no students."


def test_a_row_that_is_marked_as_withdrawn_gets_a_notice():
    market = read({"a": "Name,Choice 1,Status\nIra,Film,\nJo,Film,withdrawn"}, capacity=1)
    assert 'Rows that say "withdrawn" count like the others' in notices(market)


CLUBS = "Club,Spots\nFilm,1\nClay,1\nRobots,1"


@pytest.mark.parametrize("cell", ["Film, Clay", "Film;Clay", "Film/Clay", "Film or Clay"])
def test_several_schools_under_one_choice_are_a_tie_and_never_a_new_school(cell):
    form = f'Name,Choice 1,Choice 2\nIra,"{cell}",Robots\nJo,Film,Clay'
    market = read({"a": form, "b": CLUBS})
    assert lists(market)["Ira"] == "Clay = Film > Robots" and "read as ties" in notices(market)
    assert f'Is "{cell}" one school?' in complaint({"a": form}, capacity=1)
    assert read({"a": form}, capacity=1, spellings={cell: "+"}) == market
    assert cell in read({"a": form}, capacity=1, spellings={cell: cell}).schools
    assert lists(read({"a": form, "b": CLUBS}, spellings={cell: "-"}))["Ira"] == "Robots"


def test_a_name_that_is_listed_beside_its_own_part_is_a_school():
    form = 'Name,Choice 1,Choice 2\nIra,"Film, Clay",Film\nJo,Film,Clay'
    assert lists(read({"a": form}, capacity=1))["Ira"] == "Film, Clay > Film"


@pytest.mark.parametrize(
    "form",
    [
        "Timestamp,Score,Name,First choice,Second choice\n1/9/2026 9:00:00,0 / 0,Ira,Clay,Film",
        "Start time,Name,Total points,First choice,Second choice\n1/9/26 9:00:00,Ira,,Clay,Film",
        "Tijdstempel,Naam ouder,Naam kind,Keuze 1,Keuze 2\n1-9-2026 9:00:00,Mo,Ira,Clay,Film",
        "RecordedDate,ResponseId,Q1,Q2_0_GROUP,Q2_0_1_RANK,Q2_0_2_RANK\n"
        "Recorded Date,Response ID,Name,Pick - Groups - Mine,Pick - Ranks - Mine - Film - Rank,"
        'Pick - Ranks - Mine - Clay - Rank\n2026-01-09 09:00:00,R_1,Ira,"Film,Clay",2,1',
    ],
    ids=["Google quiz", "Microsoft quiz", "by a parent", "pick, group and rank"],
)
def test_what_else_a_form_holds_changes_nothing(form):
    market = read({"a": form, "b": CLUBS})
    assert lists(market) == {"Ira": "Clay > Film"} and "priorities" not in notices(market)


@pytest.mark.parametrize(
    ("files", "header"),
    [
        ({"a": WISHES, "b": "Club,Spots,Years\nFilm,1,7-8\nClay,1,9"}, "Years"),
        ({"a": WISHES, "b": "Club,Spots,Suitable for\nFilm,1,MSc\nClay,1,BSc"}, "Suitable for"),
        ({"a": "Name,Sibling,Choice 1\nIra,yes,Film", "b": CLUBS}, "Sibling"),
    ],
)
def test_eligibility_and_siblings_are_not_dropped_quietly(files, header):
    assert f'"{header}" is not honoured' in notices(read(files))


def test_a_supervisor_does_not_escape_a_limit_by_a_full_stop():
    projects = "Project,Supervisor,Capacity\nFilm,Dr. Lee,2\nClay,Dr Lee,2"
    files = {"a": WISHES, "b": projects, "c": "Supervisor,Capacity\nDr Lee,1"}
    assert '"Dr. Lee" has no limit. Did you mean "Dr Lee"?' in complaint(files)


def test_comments_and_cells_with_colons_do_not_make_a_table_text():
    form = '# Exported: today\n# Source: ours\nName,Ranking\nIra,"1: Film\n2: Clay"'
    assert lists(read({"a": form, "b": CLUBS})) == {"Ira": "Film > Clay"}
