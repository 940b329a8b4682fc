"""Builds, serves or tests the page. With only Python 3.11 or later, it sets up what it needs.

python build.py             build dist/
python build.py serve       build, then serve on this machine only
python build.py test        lint, types and all tests; further arguments go to pytest
python build.py bench       the figures of docs/performance.md; see bench --help
python build.py languages   bring the catalogues of translations up to date with the code
python build.py pictures    retake the pictures of the manual
"""

import argparse
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

if sys.version_info < (3, 11):  # noqa: UP036
    sys.exit("picc needs Python 3.11 or later.")

from tooling import browsers, environment, server
from tooling.environment import DIST, module, node


def install_build_tools() -> None:
    environment.install("build")
    environment.install_node_packages()


def write_site() -> None:
    module("tooling.manual")
    module("tooling.site")


def build() -> None:
    install_build_tools()
    write_site()


def lint() -> None:
    module("ruff", "check", ".")
    module("ruff", "format", "--check", ".")
    module("mypy")
    node("node_modules/prettier/bin/prettier.cjs", "--check", "shell", "{.,styles}/*.css")
    node("node_modules/typescript/bin/tsc")


def test(arguments: list[str]) -> None:
    environment.install("test")
    install_build_tools()
    with ThreadPoolExecutor() as pool:
        for step in [pool.submit(each) for each in (write_site, lint, browsers.install)]:
            step.result()
    module(
        "pytest", *(arguments or ["--numprocesses=auto", "--maxprocesses=4", "--dist=worksteal"])
    )


def build_for_a_browser() -> None:
    environment.install("test")
    build()
    browsers.install()


def bench(arguments: list[str]) -> None:
    build_for_a_browser()
    module("benchmarks", *arguments)


def pictures() -> None:
    build_for_a_browser()
    module("tooling.pictures")
    write_site()


def languages(arguments: list[str]) -> None:
    environment.install("build")
    module("tooling.languages", *arguments)


STEPS = {"test": test, "bench": bench, "languages": languages}
"""The steps that take further arguments."""


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__,
        formatter_class=argparse.RawTextHelpFormatter,
        add_help=sys.argv[1:2] != ["bench"],  # which has its own
    )
    parser.add_argument("step", nargs="?", choices=["serve", *STEPS, "pictures"])
    parser.add_argument("--port", type=int, help="for serve; by default 8000, or any that is free")
    parser.add_argument("--no-open", action="store_true", help="for serve: open no browser")
    given, rest = parser.parse_known_args()
    if given.step in STEPS:
        STEPS[given.step](rest)
    elif rest:
        parser.error(f"unknown arguments: {' '.join(rest)}")
    elif given.step == "pictures":
        pictures()
    else:
        build()
        if given.step == "serve":
            server.serve(DIST, given.port, not given.no_open)


if __name__ == "__main__":
    try:
        main()
    except subprocess.CalledProcessError as error:
        sys.exit(f"This step failed: {' '.join(map(str, error.cmd))}")
