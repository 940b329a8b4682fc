"""Rarer things that real files have, as steps like those of ``clutter``."""

from __future__ import annotations

from benchmarks.forms.clutter import (
    PREFERENCES,
    Step,
    add,
    add_personal,
    is_by_hand,
    numeric_grid,
    row_under,
    vary_seats,
)
from benchmarks.forms.model import Cell, Column, Form, Table
from benchmarks.forms.products import personal

# Columns


def shirt_size(form: Form) -> bool:
    return add_personal(form, "shirt", lambda _: form.random.choice(["S", "M", "L", "XL"]))


def seconds_taken(form: Form) -> bool:
    return add_personal(form, "duration", lambda _: form.random.randint(25, 900))


def fee_paid(form: Form) -> bool:
    return add_personal(form, "paid", lambda _: form.random.choice(["5 €", "10 €", "7,50 €", ""]))


def initials_of_the_office(form: Form) -> bool:
    return add_personal(form, "checked", lambda _: form.random.choice(["MK", "TS", "MK", ""]))


def two_phone_numbers(form: Form) -> bool:
    """A numbered series that is no series of choices."""
    header = form.word("phone")
    columns = [
        personal(form, f"{header} {k}", lambda _: f"0170 {form.random.randrange(10**6, 10**7)}")
        for k in (1, 2)
    ]
    return add(form, *columns)


def last_years_school(form: Form) -> bool:
    """Its cells are schools, but it is no choice."""
    if not form.answers.having("choice"):
        return False
    return add_personal(form, "last_year", lambda _: form.random.choice([*form.schools, ""]))


def a_reason_after_each_choice(form: Form) -> bool:
    choices, why = form.answers.having("choice"), form.word("why")
    if len(choices) < 2:
        return False
    for k, choice in enumerate(choices, 1):
        reason = personal(form, f"{why} {k}", lambda _: form.word("reasons") * form.chance(0.7))
        form.answers.columns.insert(form.answers.columns.index(choice) + 1, reason)
    return True


def choices_from_last_to_first(form: Form) -> bool:
    columns = form.answers.columns
    places = [k for k, column in enumerate(columns) if column.role == "choice"]
    for place, column in zip(places, reversed(form.answers.having("choice")), strict=True):
        columns[place] = column
    return len(places) > 1


def index_without_a_header(form: Form) -> bool:
    """As pandas writes it."""
    form.answers.columns.insert(0, Column("", [*range(len(form.row_owners))]))
    return True


def name_after_the_preferences(form: Form) -> bool:
    """Not behind a parent's name under the same header, where nobody could tell whose is whose."""
    suits = is_by_hand(form) and "parent_under_the_same_header" not in form.kinds
    if suits:
        form.answers.columns.sort(key=lambda column: column.role == "student")
    return suits


def class_list(form: Form) -> bool:
    """The office's own list of the students, in another order and with other columns."""
    named = [c for c in form.answers.having("student") if c.cells[0] == form.row_owners[0].name]
    if not named:
        return False
    people = sorted(form.people, key=lambda person: person.last)
    columns = [
        Column(named[0].header, [person.name for person in people], "student"),
        Column(form.word("bus"), [form.random.choice([12, 14, 31]) for _ in people]),
    ]
    form.tables.append(Table(form.word("roster_file"), ("students", "ignore"), columns))
    return True


# Rows


def nobody_home(form: Form) -> bool:
    """The office has a row for a student who handed in nothing."""
    if not is_by_hand(form) or form.row_owners != form.people or form.priority:
        return False
    for column in form.answers.having(*PREFERENCES):
        column.cells[-1] = ""
    form.rankings[form.people[-1]] = []
    return True


def header_again(form: Form) -> bool:
    """Two pages were pasted together."""
    if is_by_hand(form):
        headers: list[Cell] = [column.header for column in form.answers.columns]
        form.answers.between[len(form.row_owners) // 2] = [headers]
    return is_by_hand(form)


def empty_rows_between(form: Form) -> bool:
    if is_by_hand(form):
        form.answers.between |= {k: [[]] for k in range(4, len(form.row_owners), 7)}
    return is_by_hand(form)


def a_heading_for_each_class(form: Form) -> bool:
    if not is_by_hand(form) or form.row_owners != form.people:
        return False
    word = form.language.words("class")[0]
    for k, letter in zip((0, len(form.people) // 2), "ab", strict=True):
        form.answers.between[k] = [[f"{word} 7{letter}"]]
    return True


def teachers_under_the_header(form: Form) -> bool:
    grid = numeric_grid(form)
    if not grid or 0 in form.answers.between:
        return False
    who: dict[Column, Cell] = {column: f"Dr. {form.word('last_names')}" for column in grid}
    form.answers.between[0] = [row_under(form.answers, form.word("teacher"), who)]
    return True


def seats_under_the_header(form: Form) -> bool:
    grid = form.answers.having("matrix")
    if form.gives_seats or not is_by_hand(form) or len(grid) != len(form.schools):
        return False
    vary_seats(form)
    seats: dict[Column, Cell] = dict(zip(grid, form.seats.values(), strict=True))
    form.answers.between.setdefault(0, []).insert(
        0, row_under(form.answers, form.word("seats"), seats)
    )
    return True


COLUMNS: list[tuple[Step, float]] = [
    *((step, 0.05) for step in (shirt_size, seconds_taken, fee_paid, initials_of_the_office)),
    *((step, 0.05) for step in (two_phone_numbers, last_years_school, a_reason_after_each_choice)),
    *((step, 0.03) for step in (choices_from_last_to_first, index_without_a_header)),
    *((step, 0.05) for step in (name_after_the_preferences, class_list, nobody_home)),
]
ROWS: list[tuple[Step, float]] = [
    *((step, 0.05) for step in (header_again, empty_rows_between, a_heading_for_each_class)),
    *((step, 0.1) for step in (teachers_under_the_header, seats_under_the_header)),
]
