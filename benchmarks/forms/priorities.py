"""The ways in which an office writes down who comes first, as steps like those of ``clutter``."""

from __future__ import annotations

from collections.abc import Mapping

from benchmarks.forms.clutter import Step, add
from benchmarks.forms.model import Cell, Column, Form, Person, Table
from benchmarks.forms.products import personal

_ORDINALS = ("1st", "2nd", "3rd", "4th")


def _classes(places: Mapping[Person, int]) -> list[list[Person]]:
    return [[p for p in places if places[p] == place] for place in sorted(set(places.values()))]


def _may_rank(form: Form) -> bool:
    """The headers here are English. In other languages such a column is one of ``marks``."""
    return form.language.name == "english" and not form.priority and not form.merit


def _names(form: Form) -> dict[Person, Cell]:
    """As another table would name the students: as one column of the answers does."""
    for column in form.answers.having("student"):
        own = dict(zip(form.row_owners, column.cells, strict=True))
        if all(cell in (person.name, person.number, person.email) for person, cell in own.items()):
            return own
    return {}


def column_of_priorities(form: Form) -> bool:
    if not _may_rank(form):
        return False
    places = {person: form.random.randint(1, 4) for person in form.people}
    if form.chance(0.5):
        column = personal(form, "Priority", places.__getitem__, "priority")
    else:
        column = personal(form, "Score", lambda person: 100 - 15 * places[person], "score")
    form.priority = dict.fromkeys(form.schools, _classes(places))
    return add(form, column)


def table_of_priorities(form: Form) -> bool:
    if not (_may_rank(form) and (names := _names(form))):
        return False
    rows = []
    for school in form.schools:
        places = {person: form.random.randint(1, 3) for person in form.people}
        form.priority[school] = _classes(places)
        rows += [(school, names[person], place) for person, place in places.items()]
    headers = {"school": form.word("school"), "student": "Student", "priority": "Priority"}
    columns = [
        Column(header, [row[k] for row in rows], role)
        for k, (role, header) in enumerate(headers.items())
    ]
    form.tables.append(Table("priorities", ("priorities",), columns))
    return True


def favourites_beside_the_seats(form: Form) -> bool:
    """Each school names a few students in order."""
    if not (_may_rank(form) and form.tables[1:] and (names := _names(form))):
        return False
    table = form.tables[1]
    schools = list(map(str, table.having("school")[0].cells))
    for school in schools:
        form.priority[school] = [[p] for p in form.random.sample(form.people, len(_ORDINALS))]
    shape = form.random.choice(["{ordinal}_preference", "{ordinal} choice", "Rank {number}"])
    for k, ordinal in enumerate(_ORDINALS):
        cells = [names[form.priority[school][k][0]] for school in schools]
        table.columns.append(Column(shape.format(ordinal=ordinal, number=k + 1), cells, "ranking"))
    return True


PRIORITIES: list[tuple[Step, float]] = [
    (column_of_priorities, 0.1),
    (favourites_beside_the_seats, 0.1),
    (table_of_priorities, 0.1),
]
