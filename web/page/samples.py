"""Made-up answers to three forms, in the spoken language. They are the same on every visit."""

from __future__ import annotations

import csv
import io
from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from random import Random

from page import edits
from page.replies import OpenFiles
from picc_core.basics.messages import Message, say, worded
from picc_core.formats.raw import Source
from picc_core.formats.tables.base.roles import Role

Row = list[str]

_GIVEN = "Ada Amir Ben Carla Elif Emma Finn Hana Ines Jon Kenji Lea Luis Maya Nina Omar Sara Theo"
_FAMILY = "Adler Bauer Costa Dubois Garcia Ito Kaya Lopez Martin Novak Okafor Rossi Sato Weber"
_WORKSHOPS = [
    say("sample.cooking", "Cooking around the world"),
    say("sample.robots", "Robotics with building bricks"),
    say("sample.climbing", "Climbing"),
    say("sample.film", "Making a short film"),
    say("sample.street-art", "Street art"),
    say("sample.pottery", "Pottery"),
    say("sample.chemistry", "Chemistry lab"),
    say("sample.theatre", "Theatre"),
    say("sample.garden", "Planting a garden"),
]
"""The most popular come first, here and below."""
_PROJECTS = [
    (say("sample.birdsong", "Recognising birdsong"), "Dr Moreau"),
    (say("sample.solar", "A solar-powered boat"), "Dr Tanaka"),
    (say("sample.traffic", "Simulating city traffic"), "Dr Moreau"),
    (say("sample.plastics", "Microplastics in rivers"), "Dr Varga"),
    (say("sample.prosthesis", "A printed prosthetic hand"), "Dr Tanaka"),
    (say("sample.sleep", "Sleep and memory"), "Dr Osei"),
    (say("sample.maps", "Digitising old maps"), "Dr Moreau"),
    (say("sample.bees", "Counting wild bees"), "Dr Varga"),
    (say("sample.voting", "Comparing voting rules"), "Dr Osei"),
]
_ANSWERS = say("sample.answers-file", "sample answers")
_OFFER = say("sample.options-file", "sample options")
_SEATS = say("sample.seats", "Seats")
_WORKSHOP = say("sample.workshop", "Workshop")


def _project_week() -> OpenFiles:
    """With the slips of a real form: one student answers twice, and one shortens a name."""
    classes = [f"{year}{letter}" for year in range(7, 11) for letter in "ab"]
    rows = _answers(Random(3), 96, _WORKSHOPS, 3, classes)
    rows.append([rows[-1][0], *rows[4][1:4], *reversed(rows[4][4:])])
    robots = worded(_WORKSHOPS[1])
    if len(robots.split()) > 2:
        next(row for row in rows if row[-1] == robots)[-1] = robots.split()[0]
    return OpenFiles([_file(_ANSWERS, rows)], {edits.key("capacity", edits.EVERY): "12"})


def _projects() -> OpenFiles:
    rows = _answers(Random(1), 20, [title for title, _ in _PROJECTS], 4, [])
    supervisor = say("sample.supervisor", "Supervisor")
    limit = say("sample.limit", "Supervisor's limit")
    offer = [[say("sample.project", "Project"), _SEATS, supervisor, limit]]
    options = _file(_OFFER, [*offer, *([title, "3", name, "6"] for title, name in _PROJECTS)])
    roles = _roles(options, {supervisor: Role.SUPERVISOR, limit: Role.SHARED})
    return OpenFiles([_file(_ANSWERS, rows), options], roles)


def _timetable() -> OpenFiles:
    rows = _answers(Random(2), 48, _WORKSHOPS[:7], 4, ["5a", "5b", "6a", "6b"])
    early, late = map(
        worded, [say("sample.morning", "morning"), say("sample.afternoon", "afternoon")]
    )
    twice = f"{early}; {late}"
    times = [twice, twice, early, late, twice, twice, twice]
    header = say("sample.times", "Times")
    offer = ([title, "9", own] for title, own in zip(_WORKSHOPS, times, strict=False))
    options = _file(_OFFER, [[_WORKSHOP, _SEATS, header], *offer])
    answers = _roles(options, {header: Role.SESSIONS}) | {f"times:{options.name}": "each"}
    return OpenFiles([_file(_ANSWERS, rows), options], answers)


def _answers(
    rng: Random, students: int, options: Sequence[str], choices: int, classes: Sequence[str]
) -> list[Row]:
    """A header, and a row for each student."""
    header: Row = [
        say("sample.timestamp", "Timestamp"),
        say("sample.email", "Email"),
        say("sample.name", "Name"),
    ]
    header += [say("sample.class", "Class")] if classes else []
    header += (say("sample.choice", "Choice {number}", number=k + 1) for k in range(choices))
    names = [f"{given} {family}" for given in _GIVEN.split() for family in _FAMILY.split()]
    rows, sent = [header], datetime(2026, 5, 4, 8)
    for name in rng.sample(names, students):
        sent += timedelta(seconds=rng.randrange(60, 5000))
        order = sorted(range(len(options)), key=lambda k: rng.expovariate(1) * (k + 2))
        own = [rng.choice(classes)] if classes else []
        address = name.lower().replace(" ", ".") + "@example.org"
        rows.append(
            [str(sent), address, name, *own, *(worded(options[k]) for k in order[:choices])]
        )
    return rows


def _file(name: Message, rows: Iterable[Sequence[str]]) -> Source:
    text = io.StringIO()
    csv.writer(text).writerows(map(worded, row) for row in rows)
    return Source(f"{worded(name)}.csv", text.getvalue().encode())


def _roles(file: Source, roles: dict[Message, Role]) -> dict[str, str]:
    """The reader need not know these headers in every language."""
    return {f"columns:{file.name}:{worded(header)}": role.value for header, role in roles.items()}


SAMPLES: dict[str, Callable[[], OpenFiles]] = {
    "project-week": _project_week,
    "projects": _projects,
    "timetable": _timetable,
}
