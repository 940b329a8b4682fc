"""Puts a form together from a seed."""

from __future__ import annotations

from itertools import product
from random import Random

from benchmarks.forms import clutter, layouts, oddities, priorities, products, saving
from benchmarks.forms.languages import Language, languages
from benchmarks.forms.model import Form, Person


def _people(random: Random, language: Language, count: int) -> list[Person]:
    names = list(product(language.words("first_names"), language.words("last_names")))
    lowest = random.choice([4100, 20230000])
    numbers = random.sample(range(lowest, lowest + 900), count)
    return [
        Person(first, last, number, f"s{number}@school.example")
        for (first, last), number in zip(random.sample(names, count), numbers, strict=True)
    ]


def make(seed: int) -> Form:
    random = Random(seed)
    english, *others = languages()
    language = english if random.random() < 0.35 else random.choice(others)
    schools = random.sample(language.words("schools"), random.choice([3, 3, 4, 5, 6, 8, 12]))
    count = len(schools) + random.choice([2, 5, 5, 10, 10, 20, 20, 30, 100])
    seats = dict.fromkeys(schools, count // len(schools) + 1)
    form = Form(random, language, _people(random, language, count), seats)

    who_answered = random.choice(products.PRODUCTS)
    form.product = who_answered.__name__
    is_by_hand = clutter.is_by_hand(form)
    layout = random.choice(layouts.IN_ANY_PRODUCT + (layouts.ONLY_BY_HAND if is_by_hand else []))
    layout(form)
    form.answers.columns[:0] = who_answered(form)
    form.kinds = [language.name, form.product, layout.__name__]

    columns = (*clutter.COLUMNS, *priorities.PRIORITIES, *oddities.COLUMNS)
    for step, chance in (*columns, *clutter.ROWS, *oddities.ROWS):
        if form.chance(chance) and step(form):
            form.kinds.append(step.__name__)

    may_share_a_sheet = is_by_hand and len(form.tables) > 1
    ways = saving.FOR_ANY_FORM + (saving.FOR_TABLES_KEPT_BY_HAND if may_share_a_sheet else [])
    save = random.choice(ways)
    form.files = save(form)
    form.kinds.append(save.__name__)
    return form
