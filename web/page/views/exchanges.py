"""The exchange graph: pick a cycle, apply it, and see what the verifier says."""

from __future__ import annotations

import json
from itertools import islice
from typing import NamedTuple

import picc_core as picc
from page import board
from page.controls import bar, button, hidden, labelled, select, shown
from page.replies import Form, Reply
from page.session import Session
from picc_core.audit.exchange import cycles
from picc_core.market.model import Matching
from picc_core.market.reduction import closed_in
from picc_core.report import graphs, summary
from picc_core.report.board.scene import Arrow, Scene, is_small, seated, show_moves
from picc_core.report.board.verdicts import show_objections, suggested_moves
from picc_core.report.document import Notes, Paragraph
from picc_core.report.markup import Html, join, tag

_MOST_OFFERED = 40
_MOST_LISTED = 50
_ADVICE = "Point at or tap a student to see their arrows."
_TERMS = Notes(
    "The exchange graph",
    [
        "An arrow leads from a student to a seat that they prefer, and could take if"
        " its holder left: nobody else who wants it has a better claim.",
        "A cycle of arrows is a PSIC, a potentially stable improvement cycle. All in it gain.",
        "A shortcut is an arrow that skips part of a cycle. Under the usual rules, a cycle without"
        " one keeps the matching stable.",
    ],
)


class _Offer(NamedTuple):
    name: str
    comment: str
    moves: Matching
    seats_of: dict[str, str]


def render(session: Session, form: Form) -> Reply:
    market = session.market
    matching = market.matching or session.result.initial
    if market.students and not matching:
        return tag("p", "There is no stable matching to start from.", class_="lead")
    applied: list[Matching] = [] if "reset" in form else json.loads(form.get("applied", "[]"))
    if "undo" in form:
        applied = applied[:-1]
    elif "apply" in form and "cycle" in form:
        applied.append(json.loads(form["cycle"])[0])
    for moves in applied:
        matching = {**matching, **moves}
    verification = session.keep(
        "exchanges", json.dumps(applied), lambda: picc.verify(market, matching)
    )
    graph = (
        picc.exchange_graph(market, matching)
        if verification.stable and _has_graph(market)
        else None
    )
    offers = {json.dumps([o.moves, o.seats_of]): o for o in _offers(graph, verification, matching)}
    picked = form.get("cycle") if form.get("cycle") in offers else next(iter(offers), None)
    scene = Scene(
        summary.finding(verification),
        str(verification.witness or verification.reason or "No exchange is left."),
        seated(market, matching, board.seats_shown(market, form)),
        closed=closed_in(market, matching),
    )
    show_objections(market, scene, verification)
    taken = offers[picked].seats_of if picked else {}
    if picked:
        scene.caption = offers[picked].comment
        show_moves(market, scene, offers[picked].moves, taken)
    for student, holders in graph.edges.items() if graph else ():
        scene.arrows += (
            Arrow(student, matching[j], j, "muted") for j in holders if j != taken.get(student)
        )
    if "latex" in form:
        return board.latex(market, scene)
    names = {key: offer.name for key, offer in offers.items()}
    controls = bar(
        labelled("Cycle", "cycle", select("cycle", names, picked)) if offers else None,
        button("Apply", "apply", class_="primary", disabled=not offers),
        button("Undo", "undo", disabled=not applied),
        button("Start again", "reset", disabled=not applied),
    )
    listing = _listing(market) if "list" in form else button("List them", "list")
    return join(
        hidden("applied", json.dumps(applied)),
        board.stage(session, scene, controls, advice=_ADVICE),
        shown(_TERMS) if _has_graph(market) else None,
        [tag("h3", "Every stable matching"), listing] if is_small(market) else None,
    )


def _has_graph(market: picc.Market) -> bool:
    """The paper's graph is for its own model. Beyond that, the verifier names each exchange."""
    return is_small(market) and not (
        market.tied or market.promised or market.shared or market.minimum
    )


def _offers(
    graph: picc.ExchangeGraph | None, verification: picc.Verification, matching: Matching
) -> list[_Offer]:
    if graph and (found := list(islice(cycles(graph), 20 * _MOST_OFFERED))):
        found.sort(key=lambda cycle: (len(cycle), cycle))
        return [_cycle(graph, cycle) for cycle in found[:_MOST_OFFERED]]
    if moves := suggested_moves(verification, matching):
        return [_Offer(" → ".join(islice(moves, 5)), str(verification.witness), moves, {})]
    return []


def _cycle(graph: picc.ExchangeGraph, cycle: tuple[str, ...]) -> _Offer:
    name, shortcut = graphs.cycle_words(graph, cycle)
    comment = "In a cycle (a PSIC), each student takes the next one's seat, and all of them gain."
    if shortcut:
        name += " (has a shortcut)"
        comment = (
            f"The arrow {shortcut} skips part of this cycle. It is a shortcut, so applying the"
            " cycle may break stability."
        )
    seats_of = dict(zip(cycle, [*cycle[1:], cycle[0]], strict=True))
    return _Offer(name, comment, {i: graph.matching[j] for i, j in seats_of.items()}, seats_of)


def _listing(market: picc.Market) -> Html:
    try:
        blocks = graphs.listing_blocks(picc.stable_matchings(market), _MOST_LISTED)
    except picc.MarketError as error:
        blocks = [Paragraph(str(error), "finding")]
    return shown(*blocks)
