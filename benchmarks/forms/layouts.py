"""The ways in which a form asks for preferences. Each makes up the rankings, too."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence

from benchmarks.forms.model import Cell, Column, Form, Person, Ranking, Table

Layout = Callable[[Form], None]
Marks = Mapping[Person, Mapping[str, Cell]]
_MOST_CHOICES = 5


def strict_lists(form: Form, length: int, may_stop_early: bool) -> list[list[str]]:
    """Some schools are more popular than others, but each is somebody's first choice."""
    appeal = {school: form.random.random() for school in form.schools}
    lists = []
    for k, person in enumerate(form.people):
        order = sorted(form.schools, key=lambda school: appeal[school] + 2 * form.random.random())
        if k < len(order):
            order.sort(key=lambda school: school != form.schools[k])
        is_short = may_stop_early and k > 0 and form.chance(0.15)
        lists.append(order[: form.random.randint(1, length) if is_short else length])
        form.rankings[person] = [[school] for school in lists[-1]]
    return lists


def rated(form: Form, levels: Sequence[Cell], refusal: Cell | None) -> Marks:
    """Each student marks each school with one of the levels, best first, or refuses it."""
    marks = {}
    for k, person in enumerate(form.people):
        offered = [*levels] if refusal is None else [*levels, refusal]
        own = {school: form.random.choice(offered) for school in form.schools}
        own[form.schools[k % len(own)]] = levels[0]
        ranking: Ranking = [[s for s in own if own[s] == level] for level in levels]
        form.rankings[person] = [tie for tie in ranking if tie]
        marks[person] = own
    return marks


def rated_in_words(form: Form, words: Sequence[str]) -> Marks:
    *levels, refusal = words
    form.scale = "ranks"
    form.ratings = {word: rank for rank, word in enumerate(levels, 1)} | {refusal: "unacceptable"}
    return rated(form, levels, refusal)


def few_choices(form: Form) -> int:
    return form.random.randint(2, min(_MOST_CHOICES, len(form.schools)))


def one_row_each(form: Form, columns: list[Column], *roles: str) -> None:
    form.row_owners = list(form.people)
    form.tables.append(Table(form.word("answers_file"), ("students", *roles), columns))


def choice_columns(form: Form, headers: Sequence[str]) -> None:
    length = few_choices(form)
    lists = strict_lists(form, length, may_stop_early=form.chance(0.5))
    columns = [
        Column(headers[k], [own[k] if k < len(own) else "" for own in lists], "choice")
        for k in range(length)
    ]
    one_row_each(form, columns)


def grid(form: Form, marks: Marks, question: str) -> None:
    shapes = {"google_forms": "{0} [{1}]", "limesurvey": "{0} [{1}]", "nextcloud": "{0} ({1})"}
    shape = shapes.get(form.product, "{1}")
    columns = [
        Column(shape.format(question, s), [marks[p].get(s, "") for p in form.people], "matrix")
        for s in form.schools
    ]
    one_row_each(form, columns, "preference-matrix")


def _ranked(form: Form, labels: Sequence[Cell], may_stop_early: bool) -> Marks:
    form.scale = "ranks"
    lists = strict_lists(form, len(labels), may_stop_early)
    return {
        person: dict(zip(own, labels, strict=False))
        for person, own in zip(form.people, lists, strict=True)
    }


def _long_table(form: Form, marks: Marks, header: str, role: str) -> None:
    rows = [(person, s, mark) for person, own in marks.items() for s, mark in own.items()]
    if form.chance(0.3):
        form.random.shuffle(rows)
    form.row_owners = [person for person, _, _ in rows]
    columns = [
        Column(form.word("school"), [school for _, school, _ in rows], "school"),
        Column(header, [mark for _, _, mark in rows], role),
    ]
    form.tables.append(Table(form.word("answers_file"), ("applications",), columns))


def numbered_choices(form: Form) -> None:
    shape = form.word("numbered")
    choice_columns(form, [shape.format(k + 1) for k in range(_MOST_CHOICES)])


def ordinal_choices(form: Form) -> None:
    headers = form.language.words(form.random.choice(["ordinals", "places"]))
    if form.chance(0.2):
        headers = [header.lower().replace(" ", "_") for header in headers]
    choice_columns(form, headers)


def choices_under_one_question(form: Form) -> None:
    question = form.word("rank_question")
    choice_columns(form, [f"{question} [{place}]" for place in form.language.words("places")])


def ranking_in_one_cell(form: Form) -> None:
    if form.product == "microsoft_forms":
        lists = strict_lists(form, len(form.schools), may_stop_early=False)
        cells: list[Cell] = [";".join(own) + ";" for own in lists]
    else:
        joint = form.random.choice([", ", "; ", " > "])
        cells = [joint.join(own) for own in strict_lists(form, few_choices(form), True)]
    one_row_each(form, [Column(form.word("rank_question"), cells, "choice")])


def grid_of_all_ranks(form: Form) -> None:
    ranks = range(1, len(form.schools) + 1)
    grid(form, _ranked(form, ranks, may_stop_early=False), form.word("rank_question"))


def grid_of_top_ranks(form: Form) -> None:
    ranks = range(1, few_choices(form) + 1)
    grid(form, _ranked(form, ranks, may_stop_early=True), form.word("rank_question"))


def grid_of_places(form: Form) -> None:
    places = form.language.words("places")[: few_choices(form)]
    form.ratings = {place: rank for rank, place in enumerate(places, 1)}
    grid(form, _ranked(form, places, may_stop_early=False), form.word("rank_question"))


def grid_of_scores(form: Form) -> None:
    form.scale = "scores"
    levels = range(form.random.choice([3, 5, 10]), 0, -1)
    grid(form, rated(form, levels, form.random.choice([None, 0, ""])), form.word("rate_question"))


def grid_of_words(form: Form) -> None:
    words = form.language.words(form.random.choice(["scale", "short_scale"]))
    grid(form, rated_in_words(form, words), form.word("rate_question"))


def grid_of_letters(form: Form) -> None:
    grid(form, rated_in_words(form, "ABCD"), form.word("rate_question"))


def grid_of_ticks(form: Form) -> None:
    form.scale = "ranks"
    tick = form.random.choice("xX")
    form.ratings = {tick: 1}
    grid(form, rated(form, [tick], ""), form.word("rank_question"))


def grid_of_signs(form: Form) -> None:
    signs = form.random.choice([["++", "+", "o", "--"], ["😀", "🙂", "😐", "🚫"]])
    grid(form, rated_in_words(form, signs), form.word("rate_question"))


def grid_of_points(form: Form) -> None:
    """Each student shares out a hundred points."""
    form.scale = "scores"
    points = form.random.choice([[50, 30, 20], [60, 25, 15]])
    lists = strict_lists(form, len(points), may_stop_early=False)
    marks = {
        person: dict(zip(own, points, strict=True))
        for person, own in zip(form.people, lists, strict=True)
    }
    grid(form, marks, form.word("rate_question"))


def numbered_list_in_one_cell(form: Form) -> None:
    joint = form.random.choice([" ", "\n", ", "])
    lists = strict_lists(form, few_choices(form), may_stop_early=True)
    cells: list[Cell] = [joint.join(f"{k}. {s}" for k, s in enumerate(own, 1)) for own in lists]
    one_row_each(form, [Column(form.word("rank_question"), cells, "choice")])


def long_table_of_scores(form: Form) -> None:
    form.scale = "scores"
    _long_table(form, rated(form, range(5, 0, -1), None), form.word("rating"), "matrix")


def long_table_of_ranks(form: Form) -> None:
    marks = _ranked(form, range(1, few_choices(form) + 1), may_stop_early=True)
    _long_table(form, marks, form.word("rank"), "rank")


def long_table_of_words(form: Form) -> None:
    marks = rated_in_words(form, form.language.words("short_scale"))
    _long_table(form, marks, form.word("rating"), "matrix")


IN_ANY_PRODUCT: list[Layout] = [
    *(numbered_choices, ordinal_choices) * 3,
    *(choices_under_one_question, ranking_in_one_cell),
    *(grid_of_all_ranks, grid_of_top_ranks, grid_of_places, grid_of_scores, grid_of_words),
    *(grid_of_points, numbered_list_in_one_cell),
]
"""The commoner ones stand here more than once."""
ONLY_BY_HAND: list[Layout] = [
    *(grid_of_letters, grid_of_ticks, long_table_of_ranks, long_table_of_words),
    *(grid_of_signs, long_table_of_scores),
]
