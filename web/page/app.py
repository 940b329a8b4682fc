"""Answers the shell's requests. See ``Request`` and ``Answer`` in ``web/shell/types.js``.

What only some users need is imported where it is used, so that the page starts without it.
"""

from __future__ import annotations

import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import picc_core as picc
from page import choices, edits, merging, problems
from page.controls import bar, button
from page.replies import Choose, Download, Form, OpenFiles, OpenMarket, Reply
from page.session import Session
from page.status import status
from page.stored import restored
from page.views import ALLOCATE, VIEWS, Render
from picc_core.basics.languages import language
from picc_core.basics.messages import ENGLISH, say, speaking, worded
from picc_core.formats.raw import Source
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.report.charts import NARROW, WIDE
from picc_core.report.markup import Content, Html, join, tag

Answer = dict[str, Any]

_BOARD = re.compile(r'<svg [^>]*aria-label="Board".*?</svg>', re.DOTALL)
_TRYING = "The board shows a matching to work on. picc's own answer is under Result."
_SOLVED = "picc's own answer, under Result, is constrained efficient."


class App:
    def __init__(self) -> None:
        self.session = Session([])
        self.last_files: list[Source] = []
        self.request: dict[str, Any] = {}

    def open(self, sources: list[Source]) -> None:
        older, self.last_files = self.last_files, sources or self.last_files
        names, old_names = ({each.name for each in files} for files in (sources, older))
        is_newer_copy = names == old_names and all(names) and set(sources) != set(older)
        self.session = Session(sources, older if is_newer_copy else ())

    def answer(self, request: dict[str, Any], progress: Progress = quietly) -> Answer:
        session, self.request = self.session, request
        session.choices, session.lottery = request["choices"], request["lottery"]
        session.seed, session.progress = request["seed"], progress
        session.width = NARROW if request["narrow"] else WIDE
        handlers = {
            "show": self._show,
            "run": self._run,
            "open": self._open,
            "review": self._review,
            "text": self._text,
            "copy": self._copy,
            "poster": self._poster,
            "template": self._template,
        }
        view, form = request["view"], request["form"]
        spoken, alert = ENGLISH, {}
        if VIEWS[view].door == ALLOCATE:
            try:
                spoken = language(request.get("language", "en"))
            except picc.MarketError as error:  # offline, and its catalogue was never fetched
                spoken, alert = language("en"), {"alert": str(error)}
        with speaking(spoken):
            return alert | (self._refused_change(view) or handlers[request["purpose"]](view, form))

    def _show(self, view: str, form: Form) -> Answer:
        answer = self._render(view, form)
        if not VIEWS[view].needs_market or "download" in answer:
            return answer
        return self._with_status(answer, is_run=False)

    def _run(self, view: str, form: Form) -> Answer:
        # The steps before her Result never wait for it.
        if VIEWS[view].door != ALLOCATE or VIEWS[view].shows_result:
            _why_unsolved(self.session)
        return self._with_status(self._render(view, form), is_run=True)

    def _open(self, view: str, form: Form) -> Answer:
        return self._review(view, form) or self._run(view, form)

    def _review(self, view: str, form: Form) -> Answer:
        """Tables are shown for checking before they are solved; other markets need no check."""
        if not self.session.has_tables():
            return {}
        return self._show("input", form) if VIEWS[view].door == ALLOCATE else {"move": "input"}

    def _text(self, view: str, form: Form) -> Answer:
        try:
            market = edits.as_read(self.session.original, self.session.edits)
            return {"text": picc.dumps(market, "text"), "choices": self._settings()}
        except picc.MarketError as error:
            return {"alert": worded(error.in_words()[0])}

    def _copy(self, view: str, form: Form) -> Answer:
        """An allocation for Learn and Study, which show no edits: as text that has them in it."""
        try:
            return self._packed(view, OpenMarket(picc.dumps(self.session.market, "text"), view))
        except picc.MarketError:
            return self._show(view, form)

    def _settings(self) -> dict[str, str]:
        """The choices that are not about reading files, and so still apply once those are text."""
        return {k: v for k, v in self.session.choices.items() if not choices.is_for_reader(k)}

    def _poster(self, view: str, form: Form) -> Answer:
        """The view's Board at both widths, for an embed to show without Python."""
        poster = {}
        for size, self.session.width in [("wide", WIDE), ("narrow", NARROW)]:
            if found := _BOARD.search(self._render(view, form).get("html", "")):
                poster[size] = found[0]
        return {"poster": poster}

    def _template(self, view: str, form: Form) -> Answer:
        from picc_core.formats.spreadsheets import XLSX_TYPE
        from picc_core.formats.template import template

        return self._packed(view, Download("picc-template.xlsx", XLSX_TYPE, template()))

    def _refused_change(self, view: str) -> Answer | None:
        """Goes back to the choices before the last change, if only those give a result."""
        before = self.request.get("before")
        if not before or "choices" not in before:
            return None
        if not (VIEWS[view].shows_result and VIEWS[before["view"]].shows_result):
            return None
        earlier = self.session.under(before["choices"])
        earlier.seed, earlier.lottery = before["seed"], before["lottery"]
        error = _why_unsolved(self.session)
        if error is None or _why_unsolved(earlier):
            return None
        self.session = earlier
        reply = self._reply(before["view"], before["form"])
        return self._refusal(before["view"], reply, error)

    def _refusal(self, view: str, reply: Reply, error: picc.MarketError) -> Answer:
        from page.views.allocating.people import sentence

        heading = tag("strong", say("page.refused", "That change was not made."))
        reasons: Sequence[Content] = error.in_words()
        if self.session.has_market():
            reasons = [sentence(each, self.session.original) for each in error.in_words()]
        items = tag("ul", (tag("li", reason) for reason in reasons))
        notice = tag("div", heading, items, class_="refused problems", role="alert")
        html = join(notice, reply if isinstance(reply, Html) else None)
        return {"view": view, "html": html, "isRefusal": True}

    def _render(self, view: str, form: Form) -> Answer:
        if (earlier := self._fallback(view)) != view:
            view, form = earlier, {}
        try:
            return self._packed(view, self._reply(view, form))
        except picc.MarketError as error:
            return self._refused_press(view, error) or self._packed(view, self._fault(view, error))

    def _fallback(self, view: str) -> str:
        """The step that has to be done before this one can be shown, or else this one."""
        if VIEWS[view].door != ALLOCATE or view in ("open", "input"):
            return view
        if not self.session.has_market():
            return "input"
        return "seats" if edits.lacks_seats(self.session.original, self.session.edits) else view

    def _refused_press(self, view: str, error: picc.MarketError) -> Answer | None:
        """The step as it was, if the fault lies only in what a button asked of it."""
        before = self.request.get("before")
        if not before or before["view"] != view or "choices" in before:
            return None
        try:
            return self._refusal(view, self._reply(view, before["form"]), error)
        except picc.MarketError:
            return None

    def _fault(self, view: str, error: picc.MarketError) -> Html:
        shown = problems.show(error.problems, self.session.choices)
        if VIEWS[view].door == ALLOCATE or not self.session.has_tables():
            return shown
        return join(shown, bar(button("Go on with these tables in Allocate", "to-allocate")))

    def _reply(self, view: str, form: Form) -> Reply:
        if "to-allocate" in form:
            return Choose({}, "input")
        render = partial(self._renderer(view), self.session)
        reply = restored(render, form, self.request.get("stored", {}).get(view, {}))
        if isinstance(reply, Download) and reply.name.endswith(".picc"):
            return replace(reply, content=self._with_answers(reply.content))
        if isinstance(reply, Html) and view in ("input", "changes"):
            return self._with_update(reply, is_folded=view == "changes")
        return reply

    def _with_answers(self, saved: bytes) -> bytes:
        session = self.session
        tables = session.survey.tables if session.survey else ()
        form = max(tables, key=lambda table: len(table.lines)).origin.file if tables else None
        return merging.with_answers(saved, session.saved_file, session.choices, form)

    def _with_update(self, step: Html, is_folded: bool) -> Html:
        """What an updated form has changed stands under the step's heading."""
        update = self.session.has_market() and (self.session.update or self.session.replacement)
        if not update:
            return step
        from page.views.allocating.update import notice

        heading = step[: step.find("</h2>") + len("</h2>")] if "</h2>" in step else ""
        rest = step.removeprefix(heading)
        return join(Html(heading), notice(update, is_folded), Html(rest))

    def _renderer(self, view: str) -> Render:
        if VIEWS[view].needs_market and self.session.is_timetable:
            from page.views.timetable import VIEWS as own

            if view in own:
                return own[view]
        return VIEWS[view].render

    def _packed(self, view: str, reply: Reply) -> Answer:
        match reply:
            case OpenMarket():
                return {"open": asdict(reply)}
            case OpenFiles(sources, chosen, target):
                files = [_file(each.name or "", each.content) for each in sources]
                return {"sample": {"files": files, "choices": dict(chosen), "view": target}}
            case Choose():
                return {"choose": asdict(reply) | {"view": reply.view or view}}
            case Download(name, media_type, content, note):
                file = _file(name, content)
                return {"download": file | {"type": media_type, "note": worded(note)}}
        return {"view": view, "html": reply}

    def _with_status(self, answer: Answer, is_run: bool) -> Answer:
        if answer.keys() & {"open", "sample", "choose"}:
            return answer
        session = self.session
        if session.is_timetable:
            from page import timetables

            return answer | (timetables.status(session) or status(session))
        answer |= status(session)
        # Beside a matching that may be unstable, the status has to say which one it means.
        is_trial = "view" in answer and VIEWS[answer["view"]].is_trial
        if not is_trial or answer["state"] not in ("verified", "read"):
            return answer
        if is_run and answer["state"] == "verified":
            return answer | {"status": _SOLVED}
        return answer | {"status": _TRYING, "state": "idle"}


def _file(name: str, content: str | bytes) -> dict[str, str]:
    data = content.encode() if isinstance(content, str) else content
    return {"name": worded(name), "base64": b64encode(data).decode()}


def _why_unsolved(session: Session) -> picc.MarketError | None:
    """This solves the market, if that has not been tried."""
    try:
        if session.is_timetable:
            from page import timetables

            timetables.schedule(session)
        else:
            _ = session.result
    except picc.MarketError as error:
        return error
    return None
