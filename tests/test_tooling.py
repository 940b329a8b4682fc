"""The build: what a visitor downloads, what is kept between builds, and waiting for apt."""

import ast
import marshal
import subprocess
import sys
import zlib

import picc_core as picc
from picc_core.basics.languages import LANGUAGES
from tooling import apt, archives, cache
from tooling.environment import DIST, ROOT, WEB
from tooling.site import first_visit_bytes


def built(pattern):
    (content,) = archives.read(DIST, pattern).values()
    return content


def bytecode(folder):
    listed = marshal.loads(zlib.decompress(built(f"{folder}/bytecode.zlib")))
    return {name: code for name, code in listed.items() if code}


def test_a_first_visit_downloads_less_than_10_megabytes():
    assert 5e6 < first_visit_bytes(DIST) < 10e6


def test_what_the_start_imports_is_compiled_and_the_wheel_stays_ordinary():
    library = archives.from_zip(zlib.decompress(built("runtime-*/python_stdlib.zip.zlib")))
    assert {"asyncio/__init__.pyc", "fractions.pyc", "pprint.py"} <= library.keys()
    assert "pdb.py" not in library
    assert "micropip/__init__.pyc" in archives.from_zip(built("runtime-*/micropip-*.whl"))
    wheel = archives.from_zip(built("app-*/*.whl"))
    assert not any(name.endswith(".pyc") for name in wheel)
    first, rest = bytecode("app-*"), bytecode("app-*/later")
    assert "picc_core/mechanisms/solver.py" in wheel.keys() & first.keys()
    assert sum(name.startswith("generated/") for name in first) > 20
    # The page's package has no sources in the browser.
    assert archives.read(WEB, "page/**/*.py").keys() <= first.keys() ^ rest.keys()


def test_the_first_page_waits_for_no_other_door():
    others = ("tables/pipeline", "report/export", "views/allocating/", "views/laboratory/")
    first, rest = bytecode("app-*"), bytecode("app-*/later")
    for part in others:
        assert [name for name in first if part in name] == []
        assert any(part in name for name in rest)


def test_each_translation_is_a_file_of_its_own():
    wheel = archives.from_zip(built("app-*/*.whl"))
    assert [name for name in wheel if name.endswith(".po")] == ["picc_core/locale/en.po"]
    for code in LANGUAGES.keys() - {"en"}:
        source = (ROOT / f"picc_core/locale/{code}.po").read_bytes()
        assert zlib.decompress(built(f"app-*/later/{code}.po.zlib")) == source


def test_importing_the_package_imports_no_solver():
    code = "import sys, picc_core; print(*(m for m in sys.modules if m.startswith('picc_core.')))"
    printed = subprocess.check_output([sys.executable, "-c", code], cwd=ROOT, text=True)
    assert printed.split() == ["picc_core.basics", "picc_core.basics.version"]


def test_a_result_shows_in_a_notebook_that_has_imported_nothing_else():
    code = "import picc_core as p; print(p.solve(p.load('examples/one-tie.txt'))._repr_html_())"
    assert b"<table" in subprocess.check_output([sys.executable, "-c", code], cwd=ROOT)


def test_type_checkers_see_the_same_public_names_as_python():
    source = ast.parse((ROOT / "picc_core/__init__.py").read_bytes())
    (for_checkers,) = (each.body for each in source.body if isinstance(each, ast.If))
    seen = {alias.asname: line.module for line in for_checkers for alias in line.names}
    assert sorted([*seen, "__version__"]) == picc.__all__
    assert set(picc.__all__) <= set(dir(picc))
    assert not hasattr(picc, "nonesuch")
    for name, module in seen.items():
        assert getattr(picc, name) is getattr(sys.modules[module], name)


def test_a_step_is_repeated_only_for_other_inputs(monkeypatch, tmp_path):
    monkeypatch.setattr(cache, "CACHE", tmp_path)
    results = iter([b"first", b"second"])
    found = [cache.cached("step", {"a": each}, results.__next__) for each in (b"1", b"1", b"2")]
    assert found == [b"first", b"first", b"second"]


def test_apt_is_asked_again_only_while_it_is_locked(monkeypatch):
    locked = (100, b"E: Could not get lock /var/lib/apt/lists/lock. It is held by process 7")
    answers = [locked, locked, (0, b""), (100, b"E: Unable to locate package nonesuch")]

    def run(command, **_):
        code, message = answers.pop(0)
        return subprocess.CompletedProcess(command, code, stderr=message)

    monkeypatch.setattr(apt.subprocess, "run", run)
    monkeypatch.setattr(apt.time, "sleep", lambda _: None)
    assert [apt.get("update"), apt.get("install", "nonesuch"), answers] == [True, False, []]
