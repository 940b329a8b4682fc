"""What the page says before Python has loaded: its HTML, with the examples already solved."""

from __future__ import annotations

import json
import re
import zlib
from base64 import b64encode
from collections.abc import Iterable, Iterator
from functools import cache
from string import Template
from typing import Any

from page import examples
from page.app import App
from page.shell_words import WORDS
from page.views import ALLOCATE, LEARN, STUDY, VIEWS, steps
from picc_core.basics.languages import LANGUAGES, language
from picc_core.basics.messages import Message
from picc_core.basics.version import VERSION
from picc_core.formats.loading import dumps, load
from picc_core.formats.raw import Source
from picc_core.market.model import is_timetable
from picc_core.report.markup import Html, join, tag
from picc_core.report.scenes import scene_count
from tooling.environment import ROOT, WEB

_ALWAYS = ("result", "steps", "exchanges", "own")
"""The views that are ready for every example."""
_PLAIN = {"form": {}, "choices": {}, "seed": 0, "lottery": "single", "narrow": False}
_SAID = re.compile(r'data-say="(.*?)"[^>]*>')
"""An element whose text is a message of the shell's."""
_MENU = examples.RULES + examples.PROJECTS + examples.PAPER


def prepared() -> dict[str, Any]:
    """What the shell is told of the examples. See ``Site`` in ``web/shell/types.js``."""
    every = _MENU + examples.TOUR
    views: dict[str, set[str]] = {}
    for example in every:
        views.setdefault(_text(example), set(_ALWAYS)).add(example.view)
    answers = [
        (text, {size: _answers(text, some, size) for size in ("wide", "narrow")})
        for text, some in views.items()
    ]
    opening = {
        code: App().answer({**_PLAIN, "purpose": "show", "view": "open", "language": code})
        for code in LANGUAGES
    }
    return {
        "examples": list(map(_entry, _MENU)),
        "tour": list(map(_entry, examples.TOUR)),
        "views": {name: {"door": v.door, "manual": v.manual} for name, v in VIEWS.items()},
        "words": {code: _words(code) for code in LANGUAGES},
        "prepared": _packed(json.dumps([answers, opening], ensure_ascii=False)),
    }


def _words(code: str) -> dict[str, str]:
    """The shell's own messages and the names of the steps, by their codes."""
    tabs = [view.tab for view in VIEWS.values() if isinstance(view.tab, Message)]
    return {each.code: each.in_language(language(code)) for each in (*WORDS, *tabs)}


def _packed(text: str) -> str:
    """Each distinct tag once, and then their order. They recur too far apart for zlib to notice."""
    pieces: dict[str, int] = {}
    order = [pieces.setdefault(piece, len(pieces)) for piece in re.split("(?=<[^/])", text)]
    both = json.dumps([list(pieces), order], ensure_ascii=False, separators=(",", ":"))
    return b64encode(zlib.compress(both.encode(), 9)).decode()


def _text(example: examples.Example) -> str:
    path = ROOT / "examples" / example.file
    return dumps(load(path), "text") if path.suffix == ".json" else path.read_text(encoding="utf-8")


def _entry(example: examples.Example) -> dict[str, str]:
    return {
        "title": example.title,
        "shows": example.shows,
        "view": example.view,
        "text": _text(example),
    }


@cache
def _opened(text: str) -> App:
    app = App()
    app.open([Source(None, text)])
    return app


def _answers(text: str, views: Iterable[str], size: str) -> dict[str, Any]:
    app = _opened(text)
    request = {**_PLAIN, "purpose": "run", "narrow": size == "narrow"}
    scenes = 0 if is_timetable(app.session.market) else scene_count(app.session.result)
    return {
        "views": {view: app.answer({**request, "view": view}) for view in sorted(views)},
        "frames": [steps.frame(app.session, k) for k in range(scenes)],
    }


def _tabs(current: str) -> Iterator[Html]:
    """A list for each door. Allocate's is numbered."""
    for door in (LEARN, ALLOCATE, STUDY):
        buttons = (
            tag(
                "button",
                view.tab,
                data_view=name,
                data_say=view.tab.code if isinstance(view.tab, Message) else None,
                aria_current=str(name == current).lower(),
            )
            for name, view in VIEWS.items()
            if view.door == door
        )
        items = (tag("li", button) for button in buttons)
        yield tag("ol" if door == ALLOCATE else "ul", items, data_behind=door)


def _in_english(element: re.Match[str]) -> str:
    return element[0] + join(next(each for each in WORDS if each.code == element[1]))


def json_script(name: str, value: object) -> Html:
    text = (
        json.dumps(value, ensure_ascii=False, separators=(",", ":"))
        .replace("</", "<\\/")
        .replace("<!", "\\u003c!")
    )
    return tag("script", Html(text), type="application/json", id=name)


def index_html(site: dict[str, Any], policy: str, style: Html, scripts: Html) -> str:
    first = site["examples"][0]
    answer = _answers(first["text"], [first["view"]], "wide")["views"][first["view"]]
    options = [
        tag("option", each["title"], value=f"example:{k}")
        for k, each in enumerate(site["examples"])
    ]
    rules, paper = len(examples.RULES), len(_MENU) - len(examples.PAPER)
    tabs = {name: v.tab for name, v in VIEWS.items() if v.door != ALLOCATE and name != "generate"}
    template = _SAID.sub(_in_english, (WEB / "index.html").read_text(encoding="utf-8"))
    return Template(template).substitute(
        policy=policy,
        style=style,
        scripts=join(json_script("site", site), scripts),
        examples=join(
            tag("optgroup", options[:rules], label="One for each rule"),
            tag("optgroup", options[rules:paper], label="Projects and timetables"),
            tag("optgroup", options[paper:], label="From the paper"),
        ),
        tabs=join(_tabs(first["view"])),
        views=join(tag("option", tab, value=name) for name, tab in tabs.items()),
        languages=join(
            tag("option", name, value=code, lang=code) for code, name in LANGUAGES.items()
        ),
        text=join(first["text"]),
        status=join(answer["status"]),
        result=answer["html"],
        hosted="hidden" if site["standalone"] else "",
        version=VERSION,
    )
