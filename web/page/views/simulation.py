"""Was it just this lottery?"""

from __future__ import annotations

import picc_core as picc
from page.controls import (
    SAVED_AS,
    bar,
    button,
    download,
    entry,
    hidden,
    labelled,
    paged,
    saving,
    shown,
    whole,
)
from page.replies import Form, Reply
from page.session import Session
from picc_core.experiments.simulation import MOST_RUNS
from picc_core.report import experiments
from picc_core.report.document import Notes
from picc_core.report.markup import join, tag

_INTRODUCTION = (
    "Solve the market again under many lotteries, to see how much is won back on average, and each"
    " student's chance of each school."
)


def render(session: Session, form: Form) -> Reply:
    market = session.market
    wanted = form.get("runs", "200" if len(market.students) < 500 else "20")
    runs, trouble = whole(form, "drawn", 0, 0, MOST_RUNS), None
    if "draw" in form:
        runs = whole(form, "runs", 0, 0, MOST_RUNS)
        if not runs or str(runs) != wanted.lstrip("0"):
            runs = 0
            trouble = tag("p", f"Give a whole number from 1 to {MOST_RUNS:,}.", class_="problems")
    controls = bar(
        labelled(
            "How many",
            "runs",
            entry("runs", wanted, data_keep=True, type="number", min=1, max=MOST_RUNS),
        ),
        button("Draw lotteries", "draw", class_="primary", data_key="Enter"),
        hidden("drawn", runs),
    )
    if not runs:
        return join(
            tag("p", "Was it just this lottery?", class_="lead"),
            tag("p", _INTRODUCTION),
            controls,
            trouble,
        )
    simulation = session.keep(
        "simulation",
        runs,
        lambda: picc.simulate(
            market,
            runs,
            session.seed,
            lottery=session.lottery,
            goal=session.goal,
            progress=session.progress,
        ),
    )
    if "save" in form:
        return download(simulation, "chances", form["save"])
    lead, spread, chart = experiments.simulation_summary(simulation, session.width)
    students, search = paged(market.students, form)
    return join(
        tag("div", shown(lead, spread), data_announce="draw" in form),
        controls,
        shown(chart),
        search,
        shown(experiments.chances(simulation, students)),
        saving("save", SAVED_AS, "Save as"),
        shown(Notes("Notes", simulation.notes)),
    )
