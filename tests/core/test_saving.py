"""The command loses no file, and says in one line when the machine has no more room."""

import os
import re
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest

import picc_core as picc
from picc_core.basics.files import write_file
from picc_core.cli import main
from tests.support.files import INPUTS, ROOT

resource = pytest.importorskip("resource", reason="Windows has no pipes or limits of this kind")
TOWN = INPUTS / "town.txt"


def process(*arguments, limit=None, **streams):
    done = subprocess.run(
        [sys.executable, "-m", "picc_core", *map(str, arguments)],
        cwd=ROOT,
        preexec_fn=limit and (lambda: resource.setrlimit(limit[0], (limit[1], limit[1]))),
        check=False,
        **{"stdout": subprocess.DEVNULL, "stderr": subprocess.PIPE} | streams,
    )
    return done.returncode, (done.stderr or b"").decode().splitlines()


def test_a_failed_write_leaves_the_earlier_result(tmp_path):
    (path := tmp_path / "result.html").write_text("earlier")
    said = process("solve", TOWN, "-o", path, limit=(resource.RLIMIT_FSIZE, 100))
    assert said == (2, [f"{path}: This cannot be written: File too large."])
    assert path.read_text() == "earlier" and list(tmp_path.iterdir()) == [path]


def test_saving_keeps_links_and_permissions(tmp_path):
    real, link, new = tmp_path / "real.csv", tmp_path / "link.csv", tmp_path / "new.csv"
    link.symlink_to(real)
    write_file(link, b"first")
    new.write_bytes(b"")
    assert real.stat().st_mode == new.stat().st_mode
    real.chmod(0o600)
    write_file(link, b"second")
    assert link.is_symlink() and real.read_bytes() == b"second"
    assert real.stat().st_mode & 0o777 == 0o600
    assert set(tmp_path.iterdir()) == {real, link, new}


def test_a_pipe_and_standard_output_are_written_directly(tmp_path, capfd):
    os.mkfifo(pipe := tmp_path / "pipe.csv")
    with ThreadPoolExecutor() as pool:
        received = pool.submit(pipe.read_bytes)
        write_file(pipe, b"rows")
    assert received.result() == b"rows" and pipe.is_fifo()
    os.write(1, b"before ")
    write_file("/dev/stdout", b"rows")
    os.write(1, b" after")
    assert capfd.readouterr().out == "before rows after"


def test_what_cannot_be_written_is_named(tmp_path):
    for path in (tmp_path, tmp_path / "missing" / "result.csv"):
        with pytest.raises(picc.MarketError, match=f"{path.name}: This cannot be written"):
            write_file(path, b"")


@pytest.mark.parametrize("link", [os.link, os.symlink])
def test_an_input_is_not_overwritten_under_another_name(link, tmp_path, capsys):
    market, alias = shutil.copy(TOWN, tmp_path), tmp_path / "result.txt"
    link(market, alias)
    first = tmp_path / "first.csv"
    assert main(["solve", market, "-o", str(first), "-o", str(alias)]) == 2
    assert "result.txt is one of" in capsys.readouterr().err
    assert alias.read_bytes() == TOWN.read_bytes() and not first.exists()


def test_no_flag_of_any_command_saves_over_an_input(tmp_path, capsys):
    def usage(*command):
        with pytest.raises(SystemExit):
            main([*command, "--help"])
        return capsys.readouterr().out

    market = shutil.copy(TOWN, tmp_path)
    needs = {"explain": ["--student", "Ana"], "run": ["--mechanism", "da"]}
    needs["revise"] = ["--published", market]
    tried = set()
    for command in re.findall(r"^    (\w+)", usage(), re.MULTILINE):
        text = usage(command)
        # What revise reads as published is an input too.
        file = str(TOWN) if command == "revise" else market
        flags = re.findall(r"\[(-[\w-]+) FILE\]", text) if "[FILE ...]" in text else ()
        for flag in set(flags) - {"--published", "--timetable"}:
            assert main([command, file, *needs.get(command, ()), flag, market]) == 2
            assert "Save under another name" in capsys.readouterr().err
            tried.add((command, flag))
    assert {("solve", "-o"), ("check", "--bridging-market")} <= tried


def test_standard_input_is_not_overwritten(tmp_path):
    market = shutil.copy(TOWN, tmp_path / "town.txt")
    with market.open() as source:
        assert process("solve", "-", "-o", market, stdin=source)[0] == 2
    assert market.read_bytes() == TOWN.read_bytes()


@pytest.mark.parametrize("arguments", [["solve", TOWN], ["--help"]], ids=["solve", "help"])
def test_no_room_for_standard_output(arguments, tmp_path):
    full = {"limit": (resource.RLIMIT_FSIZE, 10), "env": os.environ | {"PYTHONUNBUFFERED": ""}}
    with (tmp_path / "out").open("w") as out:
        said = process(*arguments, stdout=out, **full)
        assert said == (2, ["picc could not finish: File too large."])
        assert process(*arguments, stdout=out, stderr=out, **full)[0] == 2


def test_no_memory(monkeypatch, capsys):
    monkeypatch.setattr("picc_core.cli.markets.dumps", lambda *_: bytes(2**60))
    assert main(["convert", str(TOWN)]) == 2
    assert capsys.readouterr() == ("", "picc could not finish: there is not enough memory.\n")


def test_a_timetable_that_is_judged_is_not_overwritten(tmp_path, capsys):
    market, seats = str(ROOT / "examples/project-day.txt"), str(tmp_path / "seats.json")
    assert main(["schedule", market, "-o", seats]) == 0
    assert main(["verify", market, "--timetable", seats, "-o", seats]) == 2
    assert "Save under another name" in capsys.readouterr().err
