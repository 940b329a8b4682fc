"""The build: what a visitor downloads, what is kept between builds, and waiting for apt."""

import lzma
import marshal
import subprocess
import zlib

from tooling import apt, archives, cache
from tooling.environment import DIST, WEB
from tooling.site import first_visit_bytes


def built(pattern):
    (content,) = archives.read(DIST, pattern).values()
    return content


def test_a_first_visit_downloads_less_than_10_megabytes():
    assert 5e6 < first_visit_bytes(DIST) < 10e6


def test_what_the_start_imports_is_compiled_and_the_wheel_stays_ordinary():
    library = archives.from_zip(zlib.decompress(built("runtime-*/python_stdlib.zip.zlib")))
    assert {"asyncio/__init__.pyc", "fractions.pyc", "pprint.py"} <= library.keys()
    assert "pdb.py" not in library
    assert "micropip/__init__.pyc" in archives.from_zip(built("runtime-*/micropip-*.whl"))
    wheel = archives.from_zip(built("app-*/*.whl"))
    assert not any(name.endswith(".pyc") for name in wheel)
    compiled = marshal.loads(lzma.decompress(built("app-*/bytecode.xz")))
    assert "picc_core/market/model.py" in wheel.keys() & compiled.keys()
    assert sum(name.startswith("generated/") for name in compiled) > 20
    # The page's package has no sources in the browser, so only the build may import more.
    assert archives.read(WEB, "page/**/*.py").keys() - compiled.keys() == {"page/examples.py"}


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
