"""Seeded random markets."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import accumulate
from math import ceil, dist
from numbers import Real
from random import Random
from typing import Any, NamedTuple

from picc_core.basics.arithmetic import whole
from picc_core.basics.checking import shown
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.market.model import Market

MOST_STUDENTS = 2_000_000
MOST_DRAWS = 30_000_000
RULES = ("responsive", "quotas", "soft-bounds", "edcr", "overlapping-reserves")

_Data = dict[str, Any]
_TYPE_SHARES = {"low income": 0.3, "new arrival": 0.1, "special needs": 0.08}


class Parameter(NamedTuple):
    default: float | str
    meaning: str
    least: float = 0
    most: float = 1


PARAMETERS = {
    "choices": Parameter(6, "schools on each student's list", 1, 10_000),
    "seats": Parameter(1.0, "seats for each student", 0, 100),
    "classes": Parameter(2, "priority classes at each school", 1, 10_000),
    "popularity": Parameter(0.8, "how much schools differ in appeal", 0, 3),
    "neighbourhoods": Parameter(4, "neighbourhoods, whose students have priority", 1, 1_000),
    "siblings": Parameter(0.1, "share of students with a sibling at a school"),
    "ties": Parameter(0.0, "chance that a student likes a school as much as the one before"),
    "rule": Parameter("responsive", "every school's rule"),
    "alpha": Parameter(0.5, "weight of a school's common quality, α"),
    "beta": Parameter(0.5, "weight of distance, β"),
}


def _uniform(
    rng: Random,
    students: list[str],
    schools: list[str],
    *,
    choices: int,
    seats: float,
    classes: int,
) -> _Data:
    lists = {i: rng.sample(schools, min(choices, len(schools))) for i in students}
    tiers: dict[str, dict[int, list[str]]] = {school: {} for school in schools}
    for student, prefs in lists.items():
        for school in prefs:
            tiers[school].setdefault(rng.randrange(classes), []).append(student)
    capacity = ceil(seats * len(students) / len(schools))
    entries = {
        s: {"capacity": capacity, "priority": [t[k] for k in sorted(t)]} for s, t in tiers.items()
    }
    return {"students": lists, "schools": entries}


def _city(
    rng: Random,
    students: list[str],
    schools: list[str],
    *,
    choices: int,
    seats: float,
    popularity: float,
    neighbourhoods: int,
    siblings: float,
    rule: str,
) -> _Data:
    """Students favour popular and nearby schools. Schools rank siblings, neighbours, the rest."""
    areas = min(neighbourhoods, len(schools))
    appeal = [rng.lognormvariate(0, popularity) for _ in schools]
    nearness = 1 + areas / 2
    pulls = [
        [a * nearness if k % areas == area else a for k, a in enumerate(appeal)]
        for area in range(areas)
    ]
    totals = [list(accumulate(pull)) for pull in pulls]
    entries = {}
    tiers: list[tuple[list[str], list[str]]] = [([], []) for _ in schools]
    for student in students:
        area = rng.randrange(areas)
        prefs = _weighted_sample(rng, pulls[area], totals[area], min(choices, len(schools)))
        sibling = rng.choice(prefs) if rng.random() < siblings else None
        for k in prefs:
            with_sibling, neighbours = tiers[k]
            if k == sibling:
                with_sibling.append(student)
            elif k % areas == area:
                neighbours.append(student)
        entries[student] = {"prefs": [schools[k] for k in prefs], "types": _types(rng, rule)}
    capacity = ceil(seats * len(students) / len(schools))
    common = {"rule": rule, "capacity": capacity, **_bounds(rule, capacity)}
    specs = {
        s: {**common, "priority": list(filter(None, t))}
        for s, t in zip(schools, tiers, strict=True)
    }
    return {"students": entries, "schools": specs}


def _weighted_sample(
    rng: Random, weights: Sequence[float], totals: Sequence[float], size: int
) -> list[int]:
    """Draws without replacement. Skipping repeats is usually enough; if not, sorting the others by
    exponential waiting times gives the same distribution."""
    everything = range(len(weights))
    drawn = dict.fromkeys(rng.choices(everything, cum_weights=totals, k=3 * size))
    if len(drawn) < size:
        rest = (k for k in everything if k not in drawn)
        drawn |= dict.fromkeys(sorted(rest, key=lambda k: rng.expovariate(weights[k])))
    return list(drawn)[:size]


def _types(rng: Random, rule: str) -> list[str]:
    types = [kind for kind, share in _TYPE_SHARES.items() if rng.random() < share]
    return types if rule == "overlapping-reserves" else types[-1:]


def _bounds(rule: str, capacity: int) -> _Data:
    fair = {kind: round(share * capacity) for kind, share in _TYPE_SHARES.items()}
    generous = {kind: ceil(1.5 * share * capacity) for kind, share in _TYPE_SHARES.items()}
    bounds = {
        "responsive": {},
        "quotas": {"quotas": generous},
        "soft-bounds": {"min": fair, "max": generous},
    }
    return bounds.get(rule, {"reserves": fair})


def _spatial(
    rng: Random, students: list[str], schools: list[str], *, alpha: float, beta: float
) -> _Data:
    """Erdil and Ergin (2008). Students list every school, and have priority at the nearest."""
    sites = {school: (rng.random(), rng.random()) for school in schools}
    quality = {school: rng.gauss(0, 1) for school in schools}
    lists = {}
    nearby: dict[str, list[str]] = {school: [] for school in schools}
    for student in students:
        home = rng.random(), rng.random()
        distance = {school: dist(home, site) for school, site in sites.items()}
        utility = {
            s: -beta * distance[s]
            + (1 - beta) * (alpha * quality[s] + (1 - alpha) * rng.gauss(0, 1))
            for s in schools
        }
        lists[student] = sorted(schools, key=utility.__getitem__, reverse=True)
        nearby[min(schools, key=distance.__getitem__)].append(student)
    capacity = ceil(len(students) / len(schools))
    return {
        "students": lists,
        "schools": {s: {"capacity": capacity, "priority": [nearby[s]]} for s in schools},
    }


class Model(NamedTuple):
    title: str
    build: Callable[..., _Data]
    parameters: tuple[str, ...]


MODELS = {
    "uniform": Model("Uniformly random", _uniform, ("choices", "seats", "classes", "ties")),
    "city": Model(
        "A city",
        _city,
        ("choices", "seats", "popularity", "neighbourhoods", "siblings", "rule", "ties"),
    ),
    "spatial": Model("The spatial model of Erdil and Ergin", _spatial, ("alpha", "beta", "ties")),
}


def generate(
    model: str, students: int, schools: int, seed: int = 0, **parameters: float | str
) -> Market:
    """A ``"uniform"``, ``"city"`` or ``"spatial"`` market, the same for the same arguments.

    The time is linear in the length of all the students' lists.

    Parameters
    ----------
    model : str
    students, schools : int
        How many of each.
    seed : int
    **parameters
        The model's own, as docs/mechanisms.md lists them. Every model has ``ties``.

    Examples
    --------
    >>> generate("city", 100, 5, rule="edcr")
    <Market of 100 students and 5 schools>
    """
    if not isinstance(model, str) or model not in MODELS:
        raise MarketError(
            say(
                "generate.unknown",
                "There is no model {found}. There are {models:and}.",
                found=shown(model),
                models=list(MODELS),
            )
        )
    _, build, names = MODELS[model]
    for name in parameters.keys() - names:
        cause = say(
            "generate.no-parameter",
            "The {model} model has no parameter {name:quoted}.",
            model=model,
            name=name,
        )
        known = say("generate.parameters", "It has {names:and}.", names=list(names))
        raise MarketError(cause.then(did_you_mean(name, names) or known))
    values = {name: parameters.get(name, PARAMETERS[name].default) for name in names}
    values = {name: _checked(name, value, PARAMETERS[name]) for name, value in values.items()}
    students = _checked("students", students, Parameter(1, "", 1, MOST_STUDENTS))
    schools = _checked("schools", schools, Parameter(1, "", 1, 10_000))
    seed = _checked("seed", seed, Parameter(0, "", -(2**63), 2**63))
    if students * min(schools, int(values.get("choices", schools))) > MOST_DRAWS:
        raise MarketError(
            say(
                "generate.too-large",
                "The students' lists may hold {most} choices in all at most.",
                most=MOST_DRAWS,
            )
        )
    people = [f"i{k + 1}" for k in range(students)]
    places = [f"s{k + 1}" for k in range(schools)]
    rng, share = Random(str(seed)), float(values.pop("ties"))
    data = build(rng, people, places, **values)
    for entry in data["students"].values() if share else ():
        prefs = entry["prefs"] if isinstance(entry, dict) else entry
        prefs[:] = _tied(rng, prefs, share)
    return Market.from_dict(data)


def _tied(rng: Random, prefs: list[str], share: float) -> list[list[str]]:
    ties: list[list[str]] = []
    for school in prefs:
        if not ties or rng.random() >= share:
            ties.append([])
        ties[-1].append(school)
    return ties


def _checked(name: str, value: object, parameter: Parameter) -> Any:
    default, _, least, most = parameter
    if isinstance(default, str):
        if value not in RULES:
            raise MarketError(
                say(
                    "generate.rule",
                    "The rule is {rules:or}, not {found}.",
                    rules=list(RULES),
                    found=shown(value),
                )
            )
        return value
    is_whole = isinstance(default, int)
    number = whole(value) if is_whole else float(value) if isinstance(value, Real) else None
    if number is None or not least <= number <= most:
        raise MarketError(_out_of_range(name, shown(value), parameter))
    return number


def _out_of_range(name: str, found: str, parameter: Parameter) -> Message:
    default, _, least, most = parameter
    if isinstance(default, int):
        return say(
            "generate.whole-range",
            "{name:quoted} is a whole number from {least} to {most}, not {found}.",
            name=name,
            least=least,
            most=most,
            found=found,
        )
    return say(
        "generate.range",
        "{name:quoted} is a number from {least} to {most}, not {found}.",
        name=name,
        least=least,
        most=most,
        found=found,
    )
