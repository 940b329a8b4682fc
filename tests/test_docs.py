"""Every snippet in the docs runs, in order, in a folder that holds the examples."""

import doctest
import inspect
import os
import re
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import picc_core as picc
from picc_core.cli import main
from tests.support.docs import PAGES, snippets
from tests.support.files import ROOT

by_page = pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)


@by_page
def test_snippets(page, tmp_path, monkeypatch, capsys):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, file, text in snippets(page):
        if language == "sh":
            for line in text.splitlines():
                command, _, target = line.partition(" > ")
                program, *arguments = shlex.split(command)
                capsys.readouterr()
                assert (program, main(arguments)) == ("picc", 0), line
                if target:
                    Path(target).write_text(capsys.readouterr().out, encoding="utf-8")
        elif language == "pycon":
            session = doctest.DocTestParser().get_doctest(text, names, page.name, None, 0)
            assert not doctest.DocTestRunner().run(session, clear_globs=False).failed
            names = session.globs
        elif language == "python":
            Path("script.py").write_text(text, encoding="utf-8")
            environment = os.environ | {"PYTHONPATH": str(ROOT)}
            subprocess.run([sys.executable, "script.py"], env=environment, check=True)
        elif file == "commands":  # one is running now, and test_project.py starts the other
            assert re.findall(r"python build.py (\w+)", text) == ["serve", "test"]
        elif language == "po":
            assert text in (ROOT / "picc_core/locale/de.po").read_text(encoding="utf-8")
        elif language != "html":  # tests/page runs that one
            Path(file).write_text(text, encoding="utf-8")
            assert (
                language in ("csv", "letter") or picc.solve(picc.load(file)).constrained_efficient
            )


@by_page
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(
        r"\]\((?!https:)([^)#]+)#?([^)]*)\)", page.read_text(encoding="utf-8")
    ):
        content = (page.parent / target).read_bytes().decode(errors="replace")
        headings = [h.lower().replace(" ", "-") for h in re.findall(r"^#+ (.*)", content, re.M)]
        assert not anchor or anchor in headings, (target, anchor)


def test_every_picture_is_shown():
    text = "".join(page.read_text(encoding="utf-8") for page in PAGES)
    assert [p.name for p in ROOT.glob("docs/pictures/*") if f"pictures/{p.name})" not in text] == []


def test_every_public_name_is_documented():
    manual = (ROOT / "docs/api.md").read_text(encoding="utf-8")
    assert [name for name in picc.__all__ if f"`{name}" not in manual] == []


def test_every_public_function_has_its_parameters_and_an_example():
    functions = [each for name in picc.__all__ if inspect.isfunction(each := getattr(picc, name))]
    short = [
        f.__name__ for f in functions if not all(s in f.__doc__ for s in ("Parameters", ">>>"))
    ]
    assert short == []
