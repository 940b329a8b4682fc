"""Fills in the files of tests/data/untidy.toml, and judges what is read from them."""

import re
import tomllib

import picc_core as picc
from picc_core.formats.questions import Question, Setting
from tests.support.files import CASES
from tests.support.reading import answered, read, seats

UNTIDY = tomllib.loads((CASES.parent / "untidy.toml").read_text(encoding="utf-8"))
SEATS = {"Clay": 2, "Film": 3, "Chess": 2, "Robotics": 4, "Choir": 3}
NUMBERS = {school: str(k) for k, school in enumerate(SEATS, 1)}
WISHES = {
    "Ana Roth": "Clay Film Chess Robotics Choir",
    "Ben Okafor": "Film Robotics Clay Choir Chess",
    "Cleo Marsh": "Chess Clay Choir Film Robotics",
    "Dev Patel": "Film Choir Robotics Chess Clay",
    "Eli Novak": "Robotics Chess Film Clay Choir",
    "Fay Lund": "Clay Choir Robotics Film Chess",
    "Gus Tran": "Choir Film Chess Robotics Clay",
    "Hana Weiss": "Film Clay Robotics Choir Chess",
}
RIGHT, ASKED, WARNED, REFUSED, MISREAD = "right", "asked", "warned", "refused", "misread"
_MOST_ANSWERS = 5


def _cells(case):
    return case.get("cells", ["1", "2", "3", "", ""])


def _fields(case, row, name):
    first, last = name.split()
    wishes = WISHES[name].split()
    rated = dict(zip(wishes, _cells(case), strict=True))
    return {
        "name": name,
        "first": case.get("names", {}).get(first, first),
        "last": last,
        "id": str(20417 + 37 * row),
        "mail": f"{first.lower()}@example.org",
        "row": str(row + 1),
        "sent": f"2026-03-02 09:{10 + row}:00",
        "grid": ",".join(rated[school] for school in SEATS),
        **rated,
        **{str(k): school for k, school in enumerate(wishes, 1)},
        **{f"#{k}": NUMBERS[school] for k, school in enumerate(wishes, 1)},
    }


def _filled(line, fields):
    def value(found):
        turns = found[1].split("|")
        return turns[(int(fields["row"]) - 1) % len(turns)] if turns[1:] else fields[found[1]]

    return re.sub(r"\{(.*?)\}", value, line).replace("\\n", "\n")


def _lines(case, line):
    stars, _, template = line.partition(" ")
    if stars not in ("*", "**"):
        yield line
        return
    for row, name in enumerate(WISHES):
        fields = _fields(case, row, name)
        if stars == "*":
            yield _filled(template, fields)
            continue
        for school in filter(fields.get, SEATS):
            own = {"school": school, "#school": NUMBERS[school], "cell": fields[school]}
            yield _filled(template, fields | own)


def files_of(case):
    return {
        name: "\n".join(each for line in text.splitlines() for each in _lines(case, line))
        for name, text in case["files"].items()
    }


def _school(name):
    """A school may go by its number, or by a header that names it."""
    by_number = {number: school for school, number in NUMBERS.items()}
    named = [school for school in SEATS if school in name]
    is_bare = len(named) == 1 and not re.search(r"e\.g|[;/>]", name.replace("->", ""))
    return named[0] if is_bare else by_number.get(name.removeprefix("P"), name)


def faults(case, market):
    cells = _cells(case)
    levels = case.get("levels") or [cells.index(cell) + 1 if cell else 0 for cell in cells]
    if sorted(map(_school, market.schools)) != sorted(SEATS):
        yield f"the schools are {list(market.schools)}"
    if len(market.students) != len(WISHES):
        yield f"the students are {list(market.students)}"
    for row, (name, wishes) in enumerate(WISHES.items()):
        fields = _fields(case, row, name)
        aliases = [fields["first"], fields["id"], fields["mail"]]
        student = next((i for i in market.students if any(a in i for a in aliases)), None)
        pairs = list(zip(wishes.split(), levels, strict=True))
        meant = [{s for s, own in pairs if own == level} for level in sorted({*levels} - {0})]
        if student is None:
            yield f"the students are {list(market.students)}"
        elif [set(map(_school, tie)) for tie in market.ranking(student)] != meant:
            yield f"{student} lists {market.ranking(student)}"
    if case.get("seats") and {_school(s): n for s, n in seats(market).items()} != SEATS:
        yield f"the seats are {seats(market)}"
    if market.teams or market.fixed or market.guaranteed or market.sessions:
        yield "there are teams, places or times"


def _routine_answers(case, question, options):
    """What the author says of seats and scale, if that is what is asked."""
    given = case.get("answers", {})
    if question.fix == "capacity" and not case.get("seats"):
        names = question.message.values["schools"]
        own = {name: SEATS.get(_school(name), 0) for name in names}
        return {"capacities": own}
    for _, (option, _, value) in question.answers:
        if given.get(option) == value and option not in options:
            return {option: value}
    is_rated = question.fix == "ratings" and "ratings" in given and "ratings" not in options
    return {"ratings": given["ratings"]} if is_rated else {}


def outcome(case, options=None, depth=0):
    """How the case ends for an author who finds the best answers, and the last thing said."""
    options = options or {}
    try:
        market = read(files_of(case), **options)
    except picc.MarketError as error:
        problem = error.problems[0]
    else:
        if not (fault := next(faults(case, market), None)):
            return RIGHT, ""
        warnings = [note for note in market.notes if note.severity == "warning"]
        return (WARNED, f"{fault}: {warnings}") if warnings else (MISREAD, fault)
    if not isinstance(problem, Question) or depth > _MOST_ANSWERS:
        return REFUSED, str(problem)
    if routine := _routine_answers(case, problem, options):
        return outcome(case, options | routine, depth + 1)
    settings: list[Setting] = [answer.setting for answer in problem.answers]
    ends = (outcome(case, answered(options, setting), depth + 1)[0] for setting in settings)
    return ASKED if any(end in (RIGHT, ASKED) for end in ends) else REFUSED, str(problem)
