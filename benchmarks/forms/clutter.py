"""What real files carry besides the preferences.

Each step changes a form and returns True, or returns False if it does not suit that form.
"""

from __future__ import annotations

from collections.abc import Callable
from datetime import date, datetime, time, timedelta
from statistics import mean

from benchmarks.forms.model import Cell, Column, Form, Person, Table
from benchmarks.forms.products import moments, personal

Step = Callable[[Form], bool]
PREFERENCES = ("choice", "matrix", "school", "rank")


def add(form: Form, *columns: Column) -> bool:
    """Put columns just before the preferences or at the end, unless a header is taken."""
    table = form.answers
    if {each.header for each in columns} & {each.header for each in table.columns}:
        return False
    start = table.columns.index(table.having(*PREFERENCES)[0])
    place = form.random.choice([start, len(table.columns)])
    table.columns[place:place] = columns
    return True


def add_personal(form: Form, meaning: str, value: Callable[[Person], Cell]) -> bool:
    return add(form, personal(form, form.word(meaning), value))


def is_by_hand(form: Form) -> bool:
    return form.product == "hand_kept"


def numeric_grid(form: Form) -> list[Column]:
    grid = form.answers.having("matrix")
    return grid if is_by_hand(form) and grid[1:] and not form.ratings else []


def numbers(cells: list[Cell]) -> list[int]:
    return [cell for cell in cells if isinstance(cell, int)]


def row_under(table: Table, label: str, values: dict[Column, Cell]) -> list[Cell]:
    """The label stands in the first column that has no value."""
    free = next(column for column in table.columns if column not in values)
    return [label if column is free else values.get(column, "") for column in table.columns]


# Columns of the answers


def date_and_time(form: Form) -> bool:
    sent = moments(form)
    days = Column(form.word("date"), [moment.date() for moment in sent])
    hours = Column(form.word("time"), [time(moment.hour, moment.minute) for moment in sent])
    return add(form, days, hours) if form.chance(0.5) else add(form, days)


def birth_date(form: Form) -> bool:
    oldest = date(2011, 1, 1)
    return add_personal(form, "born", lambda _: oldest + timedelta(form.random.randrange(1500)))


def marks(form: Form) -> bool:
    mark = {person: form.random.randint(10, 40) / 10 for person in form.people}
    best_first = sorted(set(mark.values()), reverse=form.language.name != "german")
    form.merit = [[person for person in mark if mark[person] == each] for each in best_first]
    return add_personal(form, "mark", mark.__getitem__)


def numeric_attribute(form: Form) -> bool:
    lowest, highest = form.random.choice([(0, 8), (11, 19), (1, 12)])
    return add_personal(form, "skill", lambda _: form.random.randint(lowest, highest))


def school_class(form: Form) -> bool:
    classes = [f"{year}{letter}" for year in (7, 8, 9) for letter in "abc"]
    return add_personal(form, "class", lambda _: form.random.choice(classes))


def gender(form: Form) -> bool:
    return add_personal(form, "gender", lambda _: form.word("genders"))


def empty_column(form: Form) -> bool:
    return add_personal(form, "empty", lambda _: "")


def constant_column(form: Form) -> bool:
    pairs = zip(form.language.words("constant"), form.language.words("constants"), strict=True)
    header, value = form.random.choice(list(pairs))
    return add(form, personal(form, header, lambda _: value))


def comments(form: Form) -> bool:
    return add_personal(form, "comment", lambda _: form.word("comments") * form.chance(0.3))


def consent(form: Form) -> bool:
    return add_personal(form, "consent", lambda _: form.word("yes_no"))


def phone(form: Form) -> bool:
    prefix = form.random.choice(["0170 ", "+49 170 ", "07700"])
    return add_personal(form, "phone", lambda _: f"{prefix}{form.random.randrange(10**6):06}")


def postcode(form: Form) -> bool:
    return add_personal(form, "postcode", lambda _: f"{form.random.randrange(1000, 1400):05}")


def _parent(form: Form, person: Person) -> str:
    taken = {each.name for each in form.people}
    name = f"{form.word('first_names')} {person.last}"
    return name if name not in taken else f"{name[0]}. {person.last}"


def parents_name(form: Form) -> bool:
    return add_personal(form, "parent", lambda person: _parent(form, person))


def parent_under_the_same_header(form: Form) -> bool:
    named = [c for c in form.answers.having("student") if c.cells[0] == form.row_owners[0].name]
    if named:
        form.answers.columns.append(personal(form, named[0].header, lambda p: _parent(form, p)))
    return bool(named)


def total_column(form: Form) -> bool:
    grid = numeric_grid(form)
    if grid:
        rows = zip(*(column.cells for column in grid), strict=True)
        total = Column(form.word("total"), [sum(numbers([*row])) for row in rows])
        form.answers.columns.insert(form.answers.columns.index(grid[-1]) + 1, total)
    return bool(grid)


# Cells of the answers


def dashes_for_no_choice(form: Form) -> bool:
    short = [column for column in form.answers.having("choice") if "" in column.cells]
    dash = form.random.choice(["-", "n/a", "–"])
    for column in short:
        column.cells = [cell or dash for cell in column.cells]
    return bool(short)


def careless_typing(form: Form) -> bool:
    """A few names of schools have stray spaces or are in lower case."""
    if not form.gives_seats or not form.answers.having("choice"):
        return False
    for column in form.answers.having("choice"):
        for k, cell in enumerate(column.cells):
            if form.chance(0.1):
                column.cells[k] = form.random.choice([f"{cell} ", f" {cell}", str(cell).lower()])
    return True


def answered_twice(form: Form) -> bool:
    """The first row is an earlier answer of the student in the last row."""
    if form.product != "google_forms":
        return False
    sent = next(c for c in form.answers.columns if isinstance(c.cells[0], datetime))
    for column in form.answers.columns:
        column.cells.insert(0, column.cells[0 if column.role in PREFERENCES else -1])
    sent.cells[0] = moments(form)[0] - timedelta(days=1)
    form.row_owners.insert(0, form.row_owners[-1])
    return True


# Rows around the answers


def title_above(form: Form) -> bool:
    if is_by_hand(form):
        form.answers.above = [[form.word("title")], *([[]] * form.random.randint(0, 2))]
    return is_by_hand(form)


def total_row(form: Form) -> bool:
    grid = numeric_grid(form)
    if grid:
        meaning = form.random.choice(["total", "average"])
        values: dict[Column, Cell] = {
            c: sum(numbers(c.cells)) if meaning == "total" else round(mean(numbers(c.cells)), 2)
            for c in grid
        }
        form.answers.below.append(row_under(form.answers, form.word(meaning), values))
    return bool(grid)


def row_of_seats(form: Form) -> bool:
    grid = form.answers.having("matrix")
    if form.gives_seats or not is_by_hand(form) or len(grid) != len(form.schools):
        return False
    vary_seats(form)
    seats: dict[Column, Cell] = dict(zip(grid, form.seats.values(), strict=True))
    form.answers.below.append(row_under(form.answers, form.word("seats"), seats))
    return True


def footnote(form: Form) -> bool:
    if is_by_hand(form):
        form.answers.below += [[], [form.word("footnote")]]
    return is_by_hand(form)


# The table of schools


def _of_schools(form: Form) -> list[Table]:
    return [table for table in form.tables if "schools" in table.roles]


def vary_seats(form: Form) -> None:
    form.gives_seats = True
    form.seats = {school: n + form.random.randint(0, 6) for school, n in form.seats.items()}


def table_of_seats(form: Form) -> bool:
    vary_seats(form)
    schools = form.random.sample(form.schools, len(form.schools))
    columns = [
        Column(form.word("school"), [*schools], "school"),
        Column(form.word("seats"), [form.seats[school] for school in schools], "capacity"),
    ]
    form.tables.append(Table(form.word("schools_file"), ("schools",), columns))
    return True


def add_to_schools(form: Form, meaning: str, value: Callable[[], Cell]) -> bool:
    for table in _of_schools(form):
        column = Column(form.word(meaning), [value() for _ in form.seats])
        table.columns.insert(form.random.randint(1, len(table.columns)), column)
    return bool(_of_schools(form))


def school_that_nobody_chose(form: Form) -> bool:
    spare = [school for school in form.language.words("schools") if school not in form.seats]
    if not (form.tables[1:] and spare and form.answers.having("choice")):
        return False
    form.seats[spare[0]] = 4
    names, seats = form.tables[1].columns
    names.cells.append(spare[0])
    seats.cells.append(4)
    return True


def minimums(form: Form) -> bool:
    for table in _of_schools(form):
        names = map(str, table.columns[0].cells)
        form.minimum = {school: form.random.randint(2, form.seats[school]) for school in names}
        table.columns.insert(1, Column(form.word("minimum"), [*form.minimum.values()], "minimum"))
    return bool(_of_schools(form))


def teachers(form: Form) -> bool:
    return add_to_schools(form, "teacher", lambda: f"Dr. {form.word('last_names')}")


def rooms(form: Form) -> bool:
    wing = form.random.choice(["", "B"])
    return add_to_schools(form, "room", lambda: f"{wing}{form.random.randint(101, 320)}")


def costs(form: Form) -> bool:
    return add_to_schools(form, "cost", lambda: form.random.choice([0, 0, 2.5, 5, 12]))


def descriptions(form: Form) -> bool:
    return add_to_schools(form, "description", lambda: form.word("descriptions"))


def total_of_seats(form: Form) -> bool:
    for table in _of_schools(form):
        total: dict[Column, Cell] = {table.having("capacity")[0]: sum(form.seats.values())}
        table.below.append(row_under(table, form.word("total"), total))
    return bool(_of_schools(form))


def settings_below(form: Form) -> bool:
    setting, value, rounds, deadline, contact = form.language.words("settings")
    for table in _of_schools(form):
        table.below += [[], [setting, value], [rounds, 3], [deadline, date(2026, 5, 8)]]
        table.below.append([contact, "office@example.org"])
    return bool(_of_schools(form))


COLUMNS: list[tuple[Step, float]] = [
    (table_of_seats, 0.6),
    (school_that_nobody_chose, 0.15),
    (minimums, 0.15),
    *((step, 0.2) for step in (teachers, rooms, costs, descriptions)),
    (school_class, 0.4),
    (comments, 0.25),
    *((step, 0.12) for step in (date_and_time, birth_date, marks, numeric_attribute, gender)),
    *((step, 0.12) for step in (empty_column, constant_column, consent, parents_name)),
    *((step, 0.06) for step in (phone, postcode, parent_under_the_same_header)),
    (total_column, 0.15),
    (dashes_for_no_choice, 0.2),
    (careless_typing, 0.15),
]
"""Each step with its chance."""
ROWS: list[tuple[Step, float]] = [
    *((step, 0.1) for step in (total_of_seats, settings_below, answered_twice)),
    *((step, 0.2) for step in (title_above, row_of_seats, total_row)),
    (footnote, 0.1),
]
"""These run across the columns, so they come after all steps that add one."""
