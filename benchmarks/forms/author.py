"""What the author of a form would answer. Only a question's settings are read, not its words."""

from __future__ import annotations

from benchmarks.forms.model import Column, Form, Table
from picc_core.formats.questions import Blank, Question, Setting

_OPTIONS_OF_SCALE = ("matrix", "zero", "ratings")
_OPTIONS_OF_SEATS = ("capacity", "capacities")


def true_settings(form: Form, question: Question) -> list[Setting]:
    """The first answer that is true, or else the blanks filled in. None may fit."""
    for answer in question.answers:
        if is_true(form, answer.setting):
            return [answer.setting]
    return [setting for blank in question.blanks for setting in _filled(form, blank)]


def is_routine(form: Form, setting: Setting) -> bool:
    """Whether it gives the scale, or seats that the files leave open."""
    if setting.option in _OPTIONS_OF_SEATS:
        return not form.gives_seats
    return setting.option in _OPTIONS_OF_SCALE and form.scale != "choices"


def is_true(form: Form, setting: Setting) -> bool | None:
    """None for a setting that the truth does not speak of."""
    option, name, value = setting
    match option:
        case "matrix":
            return value == form.scale
        case "zero":
            return value == "unacceptable"
        case "ratings":
            return value == _rating(form, name or "")
        case "repeated":
            return value == _repeated(form, name or "")
        case "spellings":
            meant = [s for s in form.schools if s.casefold() == (name or "").strip().casefold()]
            return value == (meant[0] if meant else "-")
        case "header" if table := _table(form, name or ""):
            return (value == "yes") == table.has_header
        case "roles" if table := _table(form, name or ""):
            return value in table.roles
        case "columns" if columns := _columns(form, name or ""):
            return all(value in _roles(form, column) for column in columns)
    return None


def _filled(form: Form, blank: Blank) -> list[Setting]:
    if blank.option == "capacity" and len(set(form.seats.values())) == 1:
        return [Setting("capacity", None, str(form.seats[form.schools[0]]))]
    if blank.option in _OPTIONS_OF_SEATS:
        return [Setting("capacities", school, str(n)) for school, n in form.seats.items()]
    if blank.option == "ratings":
        rating = _rating(form, blank.name or "")
        return [Setting("ratings", blank.name, rating)] if rating else []
    offered = (Setting(blank.option, blank.name, value) for value in blank.menu)
    return [setting for setting in offered if is_true(form, setting)][:1]


def _repeated(form: Form, name: str) -> str | None:
    """In a table with a row for each application, all the rows count, so no answer is true."""
    if form.answers.having("school"):
        return None
    meant = {person for person in form.people if name in person.aliases()}
    return "separate" if len(meant) > 1 else "last"


def _rating(form: Form, word: str) -> str | None:
    """Ranks count only the words that somebody used."""
    used = {cell for column in form.answers.having("matrix") for cell in column.cells}
    levels = sorted({n for w, n in form.ratings.items() if w in used and isinstance(n, int)})
    for known, rank in form.ratings.items():
        if known.casefold() == word.casefold():
            return str(levels.index(rank) + 1 if rank in levels else rank)
    return None


def _table(form: Form, name: str) -> Table | None:
    """None for a part of a sheet, since the name does not tell which of its tables is meant."""
    for table in form.tables:
        is_whole_file = len(form.files) == len(form.tables) and name.endswith(
            (f"{table.name}.csv", f"{table.name}.tsv")
        )
        if (is_whole_file or name == table.name) and [] not in table.below:
            return table
    return None


def _columns(form: Form, address: str) -> list[Column]:
    """The one column that has this header, or all those that stand under this question."""
    columns = [column for table in form.tables for column in table.columns]
    named = [c for c in columns if address == c.header or address.endswith(f":{c.header}")]
    if named:
        return named if len(named) == 1 else []
    question = address.rpartition(":")[2]
    return [c for c in columns if c.header.startswith((f"{question} [", f"{question} ("))]


def _roles(form: Form, column: Column) -> tuple[str, ...]:
    if column.role == "student" and len(form.answers.having("student")) > 1:
        return ("student", "ignore")
    if column.role == "rank":
        return ("rank", "matrix")
    return (column.role,)
