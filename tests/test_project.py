"""The ways of installing and serving."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
import urllib.request
import venv

import pytest

import picc_core as picc
from tests.support.files import INPUTS, ROOT


def test_the_version_is_stated_alike():
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert project["version"] == picc.__version__


def repository(folder):
    shutil.copytree(
        ROOT / "picc_core", folder / "picc_core", ignore=shutil.ignore_patterns("__pycache__")
    )
    for name in ("pyproject.toml", "README.md", "LICENSE", "build.py"):
        shutil.copy(ROOT / name, folder)
    identity = [
        "-c",
        "user.name=test",
        "-c",
        "user.email=test@example.org",
        "-c",
        "commit.gpgsign=false",
    ]
    for arguments in (["init"], ["add", "."], [*identity, "commit", "-m", "test"]):
        subprocess.run(["git", *arguments], cwd=folder, check=True, capture_output=True)
    return f"git+{folder.as_uri()}"


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_command_works_outside_the_checkout(source, tmp_path):
    wanted = (
        repository(tmp_path / "repository")
        if source == "git"
        else next(ROOT.glob("dist/app-*/*.whl"))
    )
    venv.create(tmp_path / "venv", symlinks=os.name != "nt")
    scripts = tmp_path / "venv" / ("Scripts" if os.name == "nt" else "bin")
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    install = [
        sys.executable,
        "-m",
        "pip",
        "--python",
        tmp_path / "venv",
        "install",
        "--quiet",
        wanted,
    ]
    subprocess.run(install, check=True, env=environment)
    command = [scripts / "picc", "solve", INPUTS / "town.txt", "--json", "-o", "report.html"]
    printed = subprocess.run(
        command, cwd=tmp_path, env=environment, check=True, capture_output=True
    )
    assert json.loads(printed.stdout)["constrained_efficient"] is True
    if source == "git":  # the page's wheel leaves the catalogues to be fetched
        letters = [*command[:3], "--letters", "letters.txt", "--language", "ja"]
        subprocess.run(letters, cwd=tmp_path, env=environment, check=True, capture_output=True)
        assert "様" in (tmp_path / "letters.txt").read_text(encoding="utf-8")
    assert len(list((tmp_path / "venv").rglob("picc_core/py.typed"))) >= 1


def test_the_server_serves_the_page_on_loopback():
    code = "from tooling import environment, server; server.serve(environment.DIST, 0, False)"
    with subprocess.Popen(
        [sys.executable, "-c", code], cwd=ROOT, stdout=subprocess.PIPE, text=True
    ) as server:
        try:
            address = server.stdout.readline().split()[3]
            assert address.startswith("http://127.0.0.1:")
            with urllib.request.build_opener(urllib.request.ProxyHandler({})).open(address) as page:
                assert b'<label for="market">Market</label>' in page.read()
        finally:
            server.terminate()
