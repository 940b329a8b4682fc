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
from page.views import ALLOCATE, LEARN, STUDY, VIEWS, steps
from picc_core.basics.version import VERSION
from picc_core.formats.loading import dumps, load
from picc_core.formats.raw import Source
from picc_core.market.model import is_timetable
from picc_core.report.markup import Html, join, tag
from picc_core.report.scenes import scene_count
from tooling.environment import ROOT, WEB

_ALWAYS = ("result", "steps", "exchanges", "own")
"""The views that are ready for every example."""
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
    return {
        "examples": list(map(_entry, _MENU)),
        "tour": list(map(_entry, examples.TOUR)),
        "views": [name for name, view in VIEWS.items() if view.tab],
        "prepared": _packed(json.dumps(answers, ensure_ascii=False)),
    }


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
    request = {
        "purpose": "run",
        "form": {},
        "choices": {},
        "seed": 0,
        "lottery": "single",
        "narrow": size == "narrow",
    }
    scenes = 0 if is_timetable(app.session.market) else scene_count(app.session.result)
    return {
        "views": {view: app.answer({**request, "view": view}) for view in sorted(views)},
        "frames": [steps.frame(app.session, k) for k in range(scenes)],
    }


def _tabs(current: str) -> Iterator[Html]:
    for purpose in (LEARN, ALLOCATE, STUDY):
        buttons = (
            tag("button", view.tab, data_view=name, aria_current=str(name == current).lower())
            for name, view in VIEWS.items()
            if view.tab and view.purpose == purpose
        )
        yield tag("div", tag("span", purpose), tag("div", buttons), class_="purpose")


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
    tabs = {name: VIEWS[name].tab for name in site["views"]}
    return Template((WEB / "index.html").read_text(encoding="utf-8")).substitute(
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
        text=join(first["text"]),
        status=join(answer["status"]),
        result=answer["html"],
        hosted="hidden" if site["standalone"] else "",
        version=VERSION,
    )
