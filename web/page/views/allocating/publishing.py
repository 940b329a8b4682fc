"""Publishing a result, and opening a saved one. From then on nobody loses a seat unannounced."""

from __future__ import annotations

from page import edits, rounds
from page.controls import bar, button, picked_file
from page.replies import Choose, Form
from page.session import Session
from picc_core.basics.messages import say, say_counted
from picc_core.market.model import rank
from picc_core.mechanisms.publication import Publication, with_offers_taken
from picc_core.mechanisms.result import EFFICIENT
from picc_core.report.markup import Html, tag
from picc_core.saved import published, reruns

PICKER = "published-file"
_LARGEST_SEED = 2**53 - 1
"""The largest whole number that the page's field holds exactly."""
_PUBLISHED = say(
    "page.published",
    "This result is published. Nobody loses their seat now, unless you move them or cancel their"
    " school.",
)
_PUBLISH = say("page.publish", "When you send this result out, mark it as published.")
_FIRST_ROUND = say(
    "page.publish-first",
    "Until then, each change starts afresh and may move anyone. Afterwards the seats are kept.",
)
_LATER_ROUND = say(
    "page.publish-again", "From then on, the seats that have just changed hands are kept too."
)
_OFFERS = say("page.publish-offers", "Offers count as seats, so withdraw whoever declines one.")


def reply(session: Session, form: Form) -> Choose | None:
    """The answer to this module's buttons, and to a file that was picked as the published one."""
    if source := picked_file(form, PICKER):
        return _publish(session, published.read(source, session.choices.get("encoding")))
    if form.get("publish") == "saved" and session.saved:
        return _publish(session, session.saved.publication)
    if "publish" in form:
        return _publish(session, session.result.publication())
    if "unpublish" in form:
        return Choose(rounds.choices_for(session.choices, None))
    return None


def _publish(session: Session, sent: Publication) -> Choose:
    changes = rounds.choices_for(session.choices, sent) | _goal(sent.goal)
    return Choose(changes, "changes", _held(sent.seed), sent.lottery)


def take_over(session: Session) -> Choose:
    """Put a saved file's settings into the page's controls. Its market holds all earlier edits."""
    seed, lottery, goal, fill, sent, decisions = session.settings
    changes: dict[str, str | None] = {
        edits.key(kind, name): None for kind, values in session.edits.items() for name in values
    }
    changes |= {"opened": session.unopened, "fill": "1" if fill else None} | _goal(goal)
    changes |= rounds.choices_for(session.choices, sent, decisions)
    return Choose(changes, None, _held(seed), lottery)


def _goal(goal: str | None) -> dict[str, str | None]:
    return {"goal": None if goal == EFFICIENT else goal}


def _held(seed: int | None) -> int | None:
    return seed if seed is not None and abs(seed) <= _LARGEST_SEED else None


def against_saved(session: Session) -> Html | None:
    """How the result stands to the one in the saved file, if the input is such a file."""
    saved, result = session.saved, session.result
    if saved is None:
        return None
    if session.is_rerun:
        fault = reruns.discrepancy(saved, result)
        return tag(
            "p", fault or reruns.agreement(result), class_="problems" if fault else "finding"
        )
    market, now = result.stated_market, with_offers_taken(result.matching, result.offers)
    losers = [
        i
        for i, school in saved.publication.seats.items()
        if school and i in now and now[i] != school and i not in market.fixed
        if school not in result.cancelled
        if now[i] is None or rank(market, i, now[i]) > rank(market, i, school)
    ]
    if not losers:
        return None
    text = say_counted(
        "page.worse-than-saved",
        "{count} student does worse here than in the saved file: {students:and 5}. If that result"
        " was sent out, keep its seats.",
        "{count} students do worse here than in the saved file: {students:and 5}. If that result"
        " was sent out, keep its seats.",
        len(losers),
        students=losers,
    )
    keep = bar(button("Keep the saved seats", "publish", "saved"))
    return tag("div", text, keep, class_="problems")


def _is_published(session: Session) -> bool:
    result, sent = session.result, session.published
    if sent is None or result.revision is None or result.revision.standing != sent.standing:
        return False
    return sent.seats == with_offers_taken(result.matching, result.offers)


def offer(session: Session) -> Html:
    """The button that publishes, with what it means."""
    if _is_published(session):
        return tag("p", _PUBLISHED, class_="finding")
    meaning = _FIRST_ROUND if session.published is None else _LATER_ROUND
    return tag(
        "div",
        tag("p", _PUBLISH.then(meaning, _OFFERS if session.result.offers else None)),
        bar(button("Mark as published", "publish", class_="primary")),
    )
