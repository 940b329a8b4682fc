"""The step Send: letters, lists and files, for one seat each and for timetables.

What the user types here is kept among the choices, under ``send:``. It changes no result.
"""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace

import picc_core as picc
from page import timetables
from page.controls import bar, button, entry, hidden, identity, labelled, select, tick
from page.replies import Choose, Download, Form, Reply
from page.session import Session
from page.views.allocating import frame, kinds, publishing
from picc_core.basics.messages import Message, say, say_counted, spoken, worded
from picc_core.basics.names import fold
from picc_core.report import labels
from picc_core.report.document import Block, Page, Table, as_html
from picc_core.report.export import MEDIA_TYPES, exported
from picc_core.report.markup import Content, Html, join, tag
from picc_core.report.sending.fields import Field, Fields, Key, neutral
from picc_core.report.sending.form_letters import CASE_NAMES, FormLetters
from picc_core.report.sending.lists import Lists, list_fields
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.parts import part_named, parts_of
from picc_core.report.sending.rooms import stored_rooms
from picc_core.report.sending.settings import Sending

_KEPT, _SET = "send:", "set:send:"
_FIELD_NAMES = "send:field-names"
_FIELD = re.compile(r"\{\{|[{｛]([^{}｛｝\n]+)[}｝]")
_MOST_IN_A_MENU, _MOST_ROOMS, _MOST_ROWS, _MOST_PRINTED = 1000, 200, 8, 5000
_EXCEL, _CSV = say("send.excel", "Excel"), say("send.csv", "CSV")
_WEB_PAGE = say("send.web-page", "Web page")
_PRINT = say("send.print", "Print")
_PREVIEW = say("send.preview", "Preview")
_ALLOCATION = say("report.title", "Allocation")
_THEN_PUBLISH = say(
    "send.then-publish",
    "When all this has gone out, mark it as published in the next step, to keep these seats.",
)
_ONWARD = say("send.onward", "Next: publish and change")
_MEANINGS = {
    Field.NAME: say("send.means-name", "The student's name"),
    Field.OPTION: say("send.means-option", "The name of their option"),
    Field.ROOM: say("send.means-room", "Its room"),
    Field.RESULT: say("send.means-result", "What they got, in whole sentences"),
    Field.REASONS: say("send.means-reasons", "Why, and their places on waiting lists"),
}
_COLUMN_NAMES = {Field.OPTION: labels.SCHOOL, Field.CHOICE: labels.CHOICE, Field.ROOM: labels.ROOM}


@frame.framed
def render(session: Session, form: Form) -> Reply:
    result, heading = kinds.of(session).result, tag("h2", say("send.title", "Send"))
    if isinstance(result, picc.Result) and not result.has_matching:
        return join(heading, frame.lead(session))
    outcomes = _outcomes(session)
    sending = _chosen(session, outcomes)
    if "send" in form:
        part, _, kind = form["send"].partition(".")
        return _file(result, sending, part or None, kind)
    if "print" not in form and (changes := _for_this_language(session, outcomes)):
        return Choose(changes)
    return tag(
        "div",
        heading,
        frame.lead(session),
        frame.warnings(session),
        publishing.against_saved(session),
        _to_print(outcomes, sending, form["print"]) if "print" in form else None,
        _rooms(outcomes, sending),
        _letters(session, outcomes, sending, form),
        _lists(session, outcomes, sending),
        _files(result),
        None if kinds.of(session).is_published() else tag("p", _THEN_PUBLISH),
        # Not kept in sight, as on the steps before: the letters must go out first.
        bar(frame.onward(_ONWARD, "changes", "primary")),
        class_="outcome",
    )


def saved_file(session: Session) -> Download:
    """With the letters' texts and the rooms."""
    outcomes = _outcomes(session)
    return _file(outcomes.result, _chosen(session, outcomes), None, "picc")


def _outcomes(session: Session) -> Outcomes:
    allocation = kinds.of(session)
    return allocation.keep("outcomes", lambda: Outcomes(allocation.result))


# What she has chosen


def _kept(session: Session, outcomes: Outcomes) -> dict[str, str]:
    """Her choices here, over what a saved file or her table of options says."""
    choices = {**session.choices, **_for_this_language(session, outcomes)}
    own = {k.removeprefix(_KEPT): v for k, v in choices.items() if k.startswith(_KEPT)}
    return {**session.keep("sending", None, lambda: _stored(session)), **own}


def _for_this_language(session: Session, outcomes: Outcomes) -> dict[str, str]:
    """The changes that keep her texts' fields working after a change of language.

    Only one language is at hand, so the names that she has typed the fields by are kept too.
    """
    texts = {k: text for k, text in session.choices.items() if k.startswith(f"{_KEPT}text:")}
    fields = Fields(outcomes.contacts, list(_MEANINGS))
    names = "\t".join(map(fields.name, _MEANINGS))
    earlier = session.choices.get(_FIELD_NAMES, "")
    if names == earlier or (not earlier and spoken().code == "en"):  # those always work
        return {}
    ours = dict(zip(map(fold, earlier.split("\t")), map(neutral, _MEANINGS), strict=False))

    def respelt(found: re.Match[str]) -> str:
        return "{" + ours[name] + "}" if (name := fold(found[1] or "")) in ours else found[0]

    return {key: _FIELD.sub(respelt, text) for key, text in texts.items()} | {_FIELD_NAMES: names}


def _stored(session: Session) -> Mapping[str, str]:
    saved = session.saved or timetables.saved(session)
    return saved.sending if saved else stored_rooms(session.survey, session.market)


def _chosen(session: Session, outcomes: Outcomes) -> Sending:
    """A choice that names a column which has gone counts for nothing."""
    kept = _kept(session, outcomes)
    by, has_news = kept.get("by"), not kinds.of(session).is_published()
    is_own = isinstance(by and Fields(outcomes.contacts, [Field.OPTION]).find(by), str)
    sending = replace(
        Sending.from_stored(kept, outcomes.market),
        by=by if by and is_own else neutral(Field.OPTION),
        only_changed=bool(kept.get("only-changed", has_news) and outcomes.result.revision),
    )
    lists = Lists(outcomes, sending)
    usual = lists.chosen()
    ticked = [key for key in lists.choosable() if kept.get(_tick_for(key), key in usual)]
    return replace(sending, columns=list(map(neutral, ticked)))


def _tick_for(key: Key) -> str:
    return f"column:{neutral(key)}"


# Files, and printing


def _file(
    result: picc.Result | picc.Schedule, sending: Sending, part: str | None, kind: str
) -> Download:
    title = part_named(result, part).title if part else _ALLOCATION
    stem = "-".join(worded(title).lower().split())
    file = exported(result, kind, part, sending)
    note = worded(labels.in_turn(*file.notes()))
    return Download(f"{stem}.{kind}", MEDIA_TYPES[kind], file.content, note)


def _to_print(outcomes: Outcomes, sending: Sending, asked: str) -> Html:
    """``shell/sending.js`` prints this in place of the page. ``asked`` is a part, or one letter."""
    part, _, student = asked.partition(":")
    if student in outcomes.places or student in outcomes.withdrawn:
        blocks: list[Block] = [FormLetters(outcomes, sending).page(student)]
    else:
        blocks = part_named(outcomes.result, part).blocks(outcomes, sending)
    return tag("div", as_html(*blocks), data_print=True, class_="to-print")


def _print_button(text: Message, part: str, students: int, label: str | None = None) -> Html | None:
    """So many pages would stall the browser. They can still be saved as a web page."""
    style = None if label else "primary" if part == "letters" else "strong"
    is_short = students <= _MOST_PRINTED
    return button(text, "print", part, class_=style, aria_label=label) if is_short else None


def _saving(title: Message, part: str, formats: Mapping[str, Message]) -> list[Html]:
    return [
        button(text, "send", f"{part}.{kind}", aria_label=labels.headed(title, text))
        for kind, text in formats.items()
    ]


def _files(result: picc.Result | picc.Schedule) -> Html:
    tables = {"xlsx": _EXCEL, "csv": _CSV}
    meanings = {
        "mail-merge": say(
            "send.mail-merge", "A row for each student with all your columns, to send by e-mail."
        ),
        "waiting": say("send.waiting", "Who would rather have each option, in order."),
        "demand": say(
            "send.demand", "How much each option was wanted, and what it took to get in."
        ),
    }
    whole = say("send.whole", "Who got what, as one table.")
    items = [_item(_ALLOCATION, whole, _saving(_ALLOCATION, "", tables | {"html": _WEB_PAGE}))]
    for name, part in parts_of(result).items():
        if name in meanings:
            buttons: Content = _saving(part.title, name, tables)
            if name != "mail-merge":
                label, students = labels.headed(part.title, _PRINT), len(result.market.students)
                as_page = _saving(part.title, name, {"html": _WEB_PAGE})
                buttons = [buttons, _print_button(_PRINT, name, students, label) or as_page]
            items.append(_item(part.title, meanings[name], buttons))
    saved = say("send.saved-file", "Saved file")
    everything = say(
        "send.saved-meaning",
        "Everything, with your letters' texts. Open it here to go on, on any computer.",
    )
    items.append(_item(saved, everything, _saving(saved, "", {"picc": say("send.save", "Save")})))
    return _section(say("send.files", "Files"), tag("ul", items, class_="send-files"))


def _item(title: Message, meaning: Message, buttons: Content) -> Html:
    words = tag("div", tag("strong", title), tag("p", meaning, class_="aside"))
    return tag("li", words, bar(buttons))


def _section(title: Message, *content: Content) -> Html:
    heading = tag("h3", title, id=identity(title.code))
    return tag(
        "section", heading, content, class_="send-part", aria_labelledby=identity(title.code)
    )


def _paper(page: Page, name: Message, ending: Content = None) -> Html:
    address = tag("p", page.title, class_="address")
    kind = f"paper {page.style or 'list'}"
    content = address, as_html(*page.blocks), ending
    return tag("div", content, class_=kind, role="group", aria_label=name)


# Letters


def _letters(session: Session, outcomes: Outcomes, sending: Sending, form: Form) -> Html:
    letters, title = FormLetters(outcomes, sending), parts_of(outcomes.result)["letters"].title
    key = sending.by, sending.only_changed, id(outcomes)
    cases = session.keep("recipients", key, letters.by_case)
    news = None
    if outcomes.result.revision:
        only = say("send.only-changed", "Only to those for whom something has changed")
        news = bar(_ticked(only, f"{_SET}only-changed", sending.only_changed))
    if not cases:
        return _section(title, news, tag("p", say("letters.none", "There is nobody to write to.")))
    case = form["case"] if form.get("case") in cases else next(iter(cases))
    tabs = [
        button(
            labels.remarked(CASE_NAMES[each], len(students)),
            "case",
            each,
            aria_pressed=str(each == case).lower(),
        )
        for each, students in cases.items()
    ]
    each_own = say("send.each-own", "Each of these groups has a text of its own.")
    groups = tag("div", tabs, tag("span", each_own, class_="aside"), class_="bar cases")
    count = sum(map(len, cases.values()))
    print_all = say_counted(
        "send.print-letters", "Print {count} letter", "Print {count} letters", count
    )
    editor = _editor(letters, case)
    if faults := _faults(letters, cases):
        preview = tag("div", (tag("p", each) for each in faults), class_="problems", role="alert")
    else:
        preview = _letter_preview(letters, case, cases[case], form)
    buttons = [
        _print_button(print_all, "letters", count),
        _saving(title, "letters", {"html": _WEB_PAGE, "xlsx": _EXCEL}),
    ]
    return _section(
        title,
        news,
        None if faults else bar(buttons),
        hidden("case", case, keep=True),
        groups if len(tabs) > 1 else None,
        tag("div", editor, preview, class_="send-columns"),
    )


def _faults(letters: FormLetters, cases: Iterable[str]) -> list[Message]:
    found = []
    for case in cases:
        try:
            letters.paragraphs(case)
        except picc.MarketError as error:
            found += error.in_words()
    return found


def _editor(letters: FormLetters, case: str) -> Html:
    name, text = f"{_SET}text:{case}", letters.for_this_language(letters.text(case))
    chips = [
        tag(
            "button",
            letters.braced(key),
            type="button",
            data_insert=letters.braced(key),
            title=_MEANINGS[key] if isinstance(key, Field) else None,
        )
        for key in letters.keys_for(case)
    ]
    hint = say(
        "send.fields-hint",
        "Click a field to insert it. {result} tells each student what they got. Where it is needed"
        " and you leave it out, it is added at the end.",
        result=letters.braced(Field.RESULT),
    )
    reset = button(say("send.standard-text", "Back to the standard text"), name, "", class_="quiet")
    return tag(
        "div",
        bar(
            tag("label", say("send.text", "Text of the letter"), for_=identity(name)),
            reset if case in letters.sending.texts else None,
        ),
        # A browser drops the line break that opens a text area.
        tag("textarea", "\n", text, name=name, id=identity(name), rows=12, data_live=True),
        tag("div", chips, class_="bar chips"),
        tag("p", hint, class_="aside"),
        class_="letter-editor",
    )


def _letter_preview(letters: FormLetters, case: str, students: list[str], form: Form) -> Html:
    names = {i: letters.contacts.label(i) for i in students[:_MOST_IN_A_MENU]}
    student = form["shown"] if form.get("shown") in names else students[0]
    paper = _paper(letters.page(student), say("send.letter-preview", "Preview of the letter"))
    blanks = [tag("p", each, class_="problems") for each in letters.blanks(case, students)]
    only_this = say("send.print-one", "Print only this one")
    return tag(
        "div",
        bar(
            labelled(_PREVIEW, "shown", select("shown", names, student, data_keep=True)),
            button(only_this, "print", f"letters:{student}", key="one", class_="quiet"),
        ),
        paper,
        blanks,
    )


# Lists


def _lists(session: Session, outcomes: Outcomes, sending: Sending) -> Html:
    lists, title = Lists(outcomes, sending), parts_of(outcomes.result)["lists"].title
    fields, chosen = list_fields(outcomes), lists.chosen()
    own = [key for key in fields.keys if isinstance(key, str)]
    ways = {neutral(Field.OPTION): labels.SCHOOL} | {neutral(key): key for key in own}
    menu = select(f"{_SET}by", ways, sending.by)
    ticks = [
        _ticked(
            _COLUMN_NAMES[key] if isinstance(key, Field) else key,
            _SET + _tick_for(key),
            key in chosen,
        )
        for key in lists.choosable()
    ]
    key = repr(replace(sending, texts={})), spoken(), id(outcomes)
    count, preview = session.keep("list-preview", key, lambda: _list_preview(lists))
    print_all = say_counted("send.print-lists", "Print {count} list", "Print {count} lists", count)
    controls = tag(
        "div",
        bar(labelled(say("send.list-by", "One list for each"), f"{_SET}by", menu)),
        tag("fieldset", tag("legend", say("send.columns", "Columns after the name")), ticks),
        bar(
            _print_button(print_all, "lists", len(outcomes.places)),
            _saving(title, "lists", {"html": _WEB_PAGE, "xlsx": _EXCEL, "csv": _CSV}),
        ),
    )
    content = tag("div", controls, preview, class_="send-columns")
    return _section(say("send.lists", "Lists"), content)


def _list_preview(lists: Lists) -> tuple[int, Html | None]:
    """How many lists there are, and the top of the first that has anyone on it."""
    groups = lists.groups()
    first = [group for group in groups if group.places][:1]
    for page in lists.pages(first):
        opening, table, *_ = page.blocks
        assert isinstance(table, Table)
        more = tag("p", "…", aria_hidden="true") if len(first[0].places) > _MOST_ROWS else None
        top = replace(page, blocks=[opening, replace(table, rows=table.rows[:_MOST_ROWS])])
        return len(groups), _paper(top, say("send.list-preview", "Preview of the first list"), more)
    return len(groups), None


def _ticked(text: str, name: str, is_ticked: bool) -> Html:
    return tag("label", tick(name, is_ticked), text, class_="ticked")


def _rooms(outcomes: Outcomes, sending: Sending) -> Html | None:
    if len(outcomes.market.schools) > _MOST_ROOMS:
        return None
    boxes = []
    for school in outcomes.market.schools:
        name = f"{_SET}room:{school}"
        box = entry(name, sending.rooms.get(school, ""), data_live=True)
        boxes.append(labelled(school, name, box))
    summary = tag("summary", say("send.rooms", "Add a room or meeting place for each option"))
    fields = tag("div", boxes, class_="fields")
    return tag("details", summary, fields, class_="send-rooms")
