"""What a view may be given by a link, a draft or the user. No browser is needed."""

import sys
from base64 import b64encode
from types import SimpleNamespace

import pytest

from page.app import App
from page.controls import button, entry, picked_file
from page.replies import Choose
from page.views import LEARN, VIEWS, View
from picc_core.formats.raw import Source
from picc_core.report.markup import join
from tests.page.driving import ask

MARKET = "Students\nAna: N\nSchools\nN (1)"


@pytest.fixture
def forms(monkeypatch):
    """The forms that a view with every kind of control was given."""
    seen = []

    def render(session, form):
        seen.append(dict(form))
        if file := picked_file(form, "published"):
            return Choose({"published": f"{file.name}: {file.content.decode()}", "goal": None})
        return join(
            entry("kind", "", data_keep=True),
            entry("table", "", data_keep=True) if "kind" in form else None,
            entry("code", "", data_keep=True, data_private=True),
            entry("search", '"><input name="run" data-keep>'),
            button("Run it", "run", data_keep=True),
        )

    monkeypatch.setitem(sys.modules, "page.views.test", SimpleNamespace(render=render))
    monkeypatch.setitem(VIEWS, "test", View(LEARN, "Test", "test", "teaching"))
    return seen


def test_a_link_fills_kept_controls_and_nothing_else(forms):
    stored = dict.fromkeys(["kind", "table", "code", "search", "run", "published:bytes"], "1")
    ask(MARKET, "test", stored={"test": stored})
    assert forms[-1] == {"kind": "1", "table": "1"}


def test_what_the_user_typed_beats_what_was_stored(forms):
    ask(MARKET, "test", {"kind": "typed"}, stored={"test": {"kind": "stored"}})
    assert forms == [{"kind": "typed"}]


def test_a_picked_file_can_become_choices(forms):
    form = {"published:name": "a.csv", "published:bytes": b64encode(b"Ana,N").decode()}
    changes = {"published": "a.csv: Ana,N", "goal": None}
    assert ask(MARKET, "test", form) == {
        "choose": {"changes": changes, "view": "test", "seed": None, "lottery": None}
    }


def test_files_become_text_with_the_choices_that_still_apply():
    app = App()
    app.open([Source("students.csv", b"student,choice 1\nAna,N")])
    answer = ask(app, "result", purpose="text", choices={"capacity": "7", "other": "kept"})
    assert "N (7)" in answer["text"] and answer["choices"] == {"other": "kept"}
