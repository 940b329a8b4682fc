"""Answers the shell's requests. See ``Request`` and ``Answer`` in ``web/shell/types.js``."""

from __future__ import annotations

import re
from base64 import b64encode
from dataclasses import asdict
from functools import partial
from typing import Any

import picc_core as picc
from page import choices, problems
from page.replies import Choose, Download, Form, OpenMarket
from page.session import Session
from page.status import status
from page.stored import restored
from page.views import VIEWS, timetable
from picc_core.formats.raw import Source
from picc_core.mechanisms.steps import Progress, quietly
from picc_core.report.charts import NARROW, WIDE

Answer = dict[str, Any]

_BOARD = re.compile(r'<svg [^>]*aria-label="Board".*?</svg>', re.DOTALL)
_TRYING = "The board shows a matching to work on. picc's own answer is under Result."
_SOLVED = "picc's own answer, under Result, is constrained efficient."


class App:
    def __init__(self) -> None:
        self.session = Session([])
        self.stored: dict[str, Form] = {}

    def open(self, sources: list[Source]) -> None:
        self.session = Session(sources)

    def answer(self, request: dict[str, Any], progress: Progress = quietly) -> Answer:
        session = self.session
        session.choices, session.lottery = request["choices"], request["lottery"]
        session.seed, session.progress = request["seed"], progress
        session.width = NARROW if request["narrow"] else WIDE
        self.stored = request.get("stored", {})
        handlers = {
            "show": self._show,
            "run": self._run,
            "open": self._open,
            "review": self._review,
            "text": self._text,
            "poster": self._poster,
        }
        return handlers[request["purpose"]](request["view"], request["form"])

    def _show(self, view: str, form: Form) -> Answer:
        answer = self._render(view, form)
        # Neither the generator nor the template is about the market, so they do not read it.
        if view == "generate" or "download" in answer:
            return answer
        return self._beside_trial(self._with_status(answer), is_run=False)

    def _run(self, view: str, form: Form) -> Answer:
        if timetable.applies(self.session):
            timetable.attempt(self.session)
        else:
            self.session.has_result()
        return self._beside_trial(self._with_status(self._render(view, form)), is_run=True)

    def _open(self, view: str, form: Form) -> Answer:
        return self._review(view, form) or self._run(view, form)

    def _review(self, view: str, form: Form) -> Answer:
        """Tables are shown for checking before they are solved; other markets need no check."""
        return self._show("input", form) if self.session.has_tables() else {}

    def _text(self, view: str, form: Form) -> Answer:
        try:
            return {"text": picc.dumps(self.session.original, "text"), "choices": self._settings()}
        except picc.MarketError as error:
            return self._with_status({"view": "result", "html": problems.show(error.problems)})

    def _settings(self) -> dict[str, str]:
        """The choices that are not about reading files, and so still apply once those are text."""
        return {k: v for k, v in self.session.choices.items() if not choices.options({k: v}, 0)}

    def _poster(self, view: str, form: Form) -> Answer:
        """The view's Board at both widths, for an embed to show without Python."""
        poster = {}
        for size, self.session.width in [("wide", WIDE), ("narrow", NARROW)]:
            if found := _BOARD.search(self._render(view, form).get("html", "")):
                poster[size] = found[0]
        return {"poster": poster}

    def _render(self, view: str, form: Form) -> Answer:
        session = self.session
        if view not in ("generate", "input") and session.has_tables() and not session.has_market():
            view, form = "input", {}
        render = VIEWS[view].render
        if view in timetable.VIEWS and timetable.applies(session):
            render = timetable.VIEWS[view]
        try:
            reply = restored(partial(render, session), form, self.stored.get(view, {}))
        except picc.MarketError as error:
            reply = problems.show(error.problems)
        if isinstance(reply, OpenMarket):
            return {
                "open": asdict(reply) | {"choices": self._settings() if view == "input" else {}}
            }
        if isinstance(reply, Choose):
            return {"choose": asdict(reply) | {"view": reply.view or view}}
        if isinstance(reply, Download):
            content = b64encode(reply.content).decode()
            file = {"name": reply.name, "type": reply.media_type, "base64": content}
            return {"download": file | {"note": reply.note}}
        return {"view": view, "html": reply}

    def _with_status(self, answer: Answer) -> Answer:
        if answer.keys() & {"open", "choose"}:
            return answer
        return answer | (timetable.status(self.session) or status(self.session))

    def _beside_trial(self, answer: Answer, is_run: bool) -> Answer:
        """Beside a matching that may be unstable, the status has to say which one it means."""
        is_trial = "view" in answer and VIEWS[answer["view"]].is_trial
        if (
            not is_trial
            or timetable.applies(self.session)
            or answer.get("state") not in ("verified", "read")
        ):
            return answer
        if is_run and answer["state"] == "verified":
            return answer | {"status": _SOLVED}
        return answer | {"status": _TRYING, "state": "idle"}
