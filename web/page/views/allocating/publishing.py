"""Publishing an allocation, and opening a saved one. From then on nobody loses a seat unawares."""

from __future__ import annotations

from page import choices, edits, rounds, timetables
from page.controls import bar, button, picked_file
from page.replies import Choose, Form
from page.session import Session
from page.views.allocating import kinds, people
from picc_core.basics.messages import Message, say, say_counted
from picc_core.formats.raw import Source
from picc_core.market.model import rank
from picc_core.mechanisms.publication import Publication, with_offers_taken
from picc_core.report.markup import Html, tag
from picc_core.saved import published, published_timetables, reruns
from picc_core.saved import timetables as saved_timetables
from picc_core.schedules.allocation import ScheduleSettings, schedule_settings_of

PICKER = "published-file"
_PUBLISHED = say(
    "publish.done",
    "This allocation is published. Nobody ends up worse off now, unless you move them or cancel"
    " their option.",
)
_FIRST_ROUND = say(
    "publish.first",
    "Once you have sent the allocation out, mark it as published. Until then, each change starts"
    " afresh and may move anyone. Afterwards the seats are kept.",
)
_LATER_ROUND = say(
    "publish.again",
    "Once you have sent the changes out, mark them as published. From then on the new seats are"
    " kept too.",
)
_OFFERS = say("page.publish-offers", "Offers count as seats, so withdraw whoever declines one.")


def has_published(session: Session) -> bool:
    return bool(session.choices.get(rounds.TIMETABLE if session.is_timetable else rounds.SEATS))


def published_schools(session: Session) -> list[str]:
    """Those at which anyone has a published seat, whether or not the input still has them."""
    if session.is_timetable:
        return [s for own in (timetables.terms(session).published or {}).values() for s in own]
    return list(filter(None, session.published.seats.values())) if session.published else []


def offer(session: Session) -> Html:
    """The button that publishes, with what it means."""
    allocation = kinds.of(session)
    if allocation.is_published():
        return tag("p", _PUBLISHED, class_="finding")
    is_first = allocation.published is None
    meaning = _FIRST_ROUND if is_first else _LATER_ROUND
    text = say("publish.mark", "Mark as published")
    return tag(
        "div",
        tag("p", meaning.then(_OFFERS if allocation.offers else None)),
        bar(button(text, "publish", class_="primary" if is_first else None, data_to_top=True)),
        class_="publish",
    )


def reply(session: Session, form: Form) -> Choose | None:
    """The answer to this module's buttons, and to a file that was picked as the published one."""
    source = picked_file(form, PICKER)
    if not (source or form.keys() & {"publish", "unpublish"}):
        return None
    if session.is_timetable:
        return timetables.choose(session, _timetable_asked_for(session, form, source), "changes")
    if "unpublish" in form:
        return Choose(rounds.choices_for(session.choices, None))
    sent = _publication_asked_for(session, form, source)
    changes = rounds.choices_for(session.choices, sent) | rounds.goal_choice(sent.goal)
    return Choose(changes, "changes", rounds.held_seed(sent.seed), sent.lottery)


def _publication_asked_for(session: Session, form: Form, source: Source | None) -> Publication:
    if source:
        return published.read(source, session.choices.get("encoding"))
    if form["publish"] == "saved" and session.saved:
        return session.saved.publication
    return session.result.publication()


def _timetable_asked_for(session: Session, form: Form, source: Source | None) -> ScheduleSettings:
    if source:
        if (sent := published_timetables.read(source, session.choices.get("encoding"))) is None:
            raise published_timetables.unreadable(source)
        return sent.next_terms()
    if "unpublish" in form:
        return ScheduleSettings(session.seed, session.goal)
    if form["publish"] == "saved" and (kept := timetables.saved(session)):
        return kept.next_terms()
    result = timetables.schedule(session)
    return schedule_settings_of(result)._replace(fill=False, published=result.with_offers())


def take_over(session: Session) -> Choose | None:
    """Put a newly opened file's settings into the page. Its market holds all earlier edits."""
    saved = session.has_market() and (session.saved or timetables.saved(session))
    if not (saved and (session.unopened or timetables.is_unopened(session))):
        return None
    changes: dict[str, str | None] = {
        edits.key(kind, name): None for kind, values in session.edits.items() for name in values
    }
    changes |= {f"send:{name}": value for name, value in saved.sending.items()}
    if not session.unopened:
        return timetables.take_over(session, changes)
    seed, lottery, goal, fill, sent, decisions = session.settings
    changes |= {"opened": session.unopened, "fill": "1" if fill else None}
    changes |= rounds.goal_choice(goal) | rounds.choices_for(session.choices, sent, decisions)
    return Choose(changes, None, rounds.held_seed(seed), lottery)


def against_saved(session: Session) -> Html | None:
    """How the allocation stands to the one in the saved file, if the input is such a file."""
    if session.is_timetable:
        return _against_saved_timetable(session)
    saved, result = session.saved, session.result
    if saved is None:
        return None
    names = people.names(session.market)
    if session.is_rerun:
        if fault := reruns.discrepancy(saved, result):
            return tag("p", people.sentence(fault, session.market), class_="problems")
        return tag("p", reruns.agreement(result), class_="finding")
    if session.published not in (None, saved.settings.published):
        return None  # she has published since, and that is what is kept
    market, now = result.stated_market, with_offers_taken(result.matching, result.offers)
    cancelled = result.cancelled
    losers = [
        names[i]
        for i, school in saved.publication.seats.items()
        if school and i in now and now[i] != school and i not in market.fixed
        if school not in cancelled
        if now[i] is None or rank(market, i, now[i]) > rank(market, i, school)
    ]
    if not losers:
        return None
    return _keeping_saved(
        say_counted(
            "page.worse-than-saved",
            "{count} student does worse here than in the saved file: {students:and 5}. If that"
            " result was sent out, keep its seats.",
            "{count} students do worse here than in the saved file: {students:and 5}. If that"
            " result was sent out, keep its seats.",
            len(losers),
            students=losers,
        )
    )


def _against_saved_timetable(session: Session) -> Html | None:
    kept, result = timetables.saved(session), timetables.schedule(session)
    if kept is None:
        return None
    fault = saved_timetables.discrepancy(kept, result)
    is_changed = session.update or session.edits or choices.options(session.choices, session.seed)
    is_rerun = schedule_settings_of(result) == kept.terms and not is_changed
    if is_rerun and fault is None:
        return tag("p", saved_timetables.AGREEMENT, class_="finding")
    if fault is None or (result.revision and result.revision.published != kept.terms.published):
        return None
    text = say(
        "page.not-the-saved-timetable",
        "This is not the timetable in the saved file. If that one was sent out, keep its seats.",
    )
    return _keeping_saved(text.then(fault if is_rerun else None))


def _keeping_saved(text: Message) -> Html:
    keep = button(say("publish.keep-saved", "Keep the saved seats"), "publish", "saved")
    return tag("div", text, bar(keep), class_="problems")
