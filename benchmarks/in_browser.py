"""The figures for Chromium, against the native command on the same file."""

from __future__ import annotations

import gzip
import json
import os
import shutil
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache, partial
from pathlib import Path
from statistics import median
from tempfile import TemporaryDirectory
from threading import Lock, Thread
from typing import NamedTuple

from playwright.sync_api import Page, sync_playwright

from benchmarks.make_market import make_market
from benchmarks.measure import Row, at_most, compared
from benchmarks.three_tables import three_tables, workbook
from tooling import archives, browsers, server
from tooling.environment import CACHE, DIST, ROOT, WEB, javascript
from tooling.site import first_visit_bytes

_WATCH_STALLS = """() => {
    window.longest = 0;
    let last = performance.now();
    setInterval(() => {
        window.longest = Math.max(window.longest, performance.now() - last);
        last = performance.now();
    }, 10);
}"""
# wait_for_function looks at every frame, where a selector would look twice a second.
_STATE = "document.getElementById('status').dataset.state"
_IS_SHOWN = """view => document.querySelector(`#tabs [data-view=${view}][aria-current=true]`)
    && document.getElementById("view").getAttribute("aria-busy") !== "true\""""
_CANCEL = """() => new Promise(done => {
    const start = performance.now();
    document.getElementById("cancel").click();
    requestAnimationFrame(() => done(performance.now() - start));
})"""
_WATCH_READY = """new MutationObserver(() => {
    if (document.body.dataset.python === "ready") window.readyAt ??= performance.now();
}).observe(document, { subtree: true, attributeFilter: ["data-python"] });"""
_RUN = """() => new Promise(done => {
    const [market, status] = ["market", "status"].map(id => document.getElementById(id));
    const start = performance.now();
    market.value = "Students\\nAna: North\\nBen: North\\nSchools\\nNorth (1)";
    market.dispatchEvent(new Event("input", { bubbles: true }));
    document.getElementById("run").click();
    new MutationObserver(() => {
        if (status.dataset.state === "verified") done(window.readyAt + performance.now() - start);
    }).observe(status, { attributes: true });
})"""
_STOCK_START = """import { loadPyodide } from "pyodide";
const start = performance.now();
await loadPyodide();
console.log(performance.now() - start);"""
_RELEASE = "a24c32a"
"""The commit of 1.1.0. A first visit must be no slower than it was then."""
_PAIRS = 9


class _SlowCompressingHost(server.Handler):
    """Sends everything with gzip, as GitHub Pages does, through one line of 20 Mbit/s."""

    line = Lock()

    def do_GET(self) -> None:
        path = Path(self.translate_path(self.path))
        path = path / "index.html" if path.is_dir() else path
        content = _gzipped(path)
        self.send_response(200)
        self.send_header("Content-Type", self.guess_type(path))
        self.send_header("Content-Encoding", "gzip")
        self.send_header("Cache-Control", "max-age=600")
        self.end_headers()
        for offset in range(0, len(content), 50_000):
            piece = content[offset : offset + 50_000]
            with self.line:
                time.sleep(8 * len(piece) / 20e6)
            self.wfile.write(piece)


@cache
def _gzipped(path: Path) -> bytes:
    return gzip.compress(path.read_bytes(), 6)


class _Visit(NamedTuple):
    """In seconds from the navigation; the processor's time is that of all the browser's parts."""

    ready: float
    processor: float
    solved: float


def first_visit() -> Iterator[Row]:
    """First visits to this build and to the release, taking turns to go first."""
    released = _build_release()
    for site in (DIST, released):
        for path in filter(Path.is_file, site.rglob("*")):
            _gzipped(path)
    hosts = {"loopback": server.Handler, "20 Mbit/s with gzip": _SlowCompressingHost}
    for host, handler in hosts.items():
        visits: dict[Path, list[_Visit]] = {DIST: [], released: []}
        for pair in range(_PAIRS):
            for site in (DIST, released) if pair % 2 else (released, DIST):
                visits[site].append(_visit(site, handler))
        for k, what in enumerate(["Python ready", "processor time by then", "first Run done"]):
            pairs = list(zip(visits[DIST], visits[released], strict=True))
            ratio = median(now[k] / then[k] for now, then in pairs)
            seconds = median(now[k] for now, _ in pairs)
            yield at_most(f"{what}, {host}, to 1.1.0", (ratio, seconds), 1)
    sizes = f"{first_visit_bytes(DIST) / 1e6:.1f} MB, to {first_visit_bytes(released) / 1e6:.1f}"
    yield Row("downloaded before Python starts, without gzip, to 1.1.0", sizes)


def _build_release() -> Path:
    folder = CACHE / f"release-{_RELEASE}"
    if not (folder / "dist").exists():
        command = ["git", "archive", "--format=zip", _RELEASE]
        archives.write(folder, _without_folders(subprocess.check_output(command, cwd=ROOT)))
        shutil.copytree(WEB / "node_modules", folder / "web/node_modules", dirs_exist_ok=True)
        variables = os.environ | {"PYTHONPATH": "web"}
        build = [sys.executable, "-m", "tooling.site"]
        subprocess.run(build, cwd=folder, env=variables, stdout=subprocess.DEVNULL, check=True)
    return folder / "dist"


def _without_folders(archive: bytes) -> archives.Files:
    return {name: each for name, each in archives.from_zip(archive).items() if name[-1] != "/"}


def _visit(site: Path, handler: type[server.Handler]) -> _Visit:
    with _new_visitor(site, handler) as (page, address):
        assert page.context.browser
        tools = page.context.browser.new_browser_cdp_session()

        def processor() -> float:
            parts = tools.send("SystemInfo.getProcessInfo")["processInfo"]
            return float(sum(part["cpuTime"] for part in parts))

        before = processor()
        _load(page, address)
        used = processor() - before
        return _Visit(page.evaluate("window.readyAt") / 1000, used, page.evaluate(_RUN) / 1000)


def start() -> Iterator[Row]:
    """First visits, each in a new browser and each after a stock ``loadPyodide()`` under Node."""
    pairs = []
    for _ in range(9):
        stock = float(javascript(_STOCK_START))
        with _ready_page() as page:
            ready = page.evaluate("window.readyAt")
            painted = page.evaluate(
                "performance.getEntriesByName('first-contentful-paint')[0].startTime"
            )
        pairs.append((ready / stock, ready / 1000, painted / 1000))
    ratio, ready, painted = map(median, zip(*pairs, strict=True))
    yield Row("first example visible", f"{painted:.2f} s", "before Python", painted < ready)
    yield at_most("Python ready, to a stock `loadPyodide()` under Node", (ratio, ready), 0.9)
    size = first_visit_bytes(DIST)
    yield Row("downloaded, without compression", f"{size / 1e6:.1f} MB")


@contextmanager
def _new_visitor(site: Path, handler: type[server.Handler]) -> Iterator[tuple[Page, str]]:
    with server.listen(site, 0, handler) as host, sync_playwright() as playwright:
        Thread(target=host.serve_forever, daemon=True).start()
        with playwright.chromium.launch(executable_path=browsers.chromium()) as chromium:
            page = chromium.new_page()
            page.set_default_timeout(180_000)
            page.wait_for_timeout(1000)  # a visitor's browser has finished its own start
            page.add_init_script(_WATCH_READY)
            yield page, f"http://127.0.0.1:{host.server_port}/"
        host.shutdown()


def _load(page: Page, address: str) -> None:
    page.goto(address)
    page.wait_for_function("() => window.readyAt")


@contextmanager
def _ready_page() -> Iterator[Page]:
    with _new_visitor(DIST, server.Handler) as (page, address):
        _load(page, address)
        yield page


def browser() -> Iterator[Row]:
    yield from start()
    with TemporaryDirectory() as folder:
        yield from _json_files(Path(folder, "city.json"))
        yield workbook_to_screen(Path(folder, "city.xlsx"), 80_000, 700)


def _json_files(path: Path) -> Iterator[Row]:
    with _ready_page() as page:
        page.evaluate(_WATCH_STALLS)
        for rule in ("responsive", "overlapping-reserves"):
            path.write_text(json.dumps(make_market(rule, 80_000, 700)))
            measured = compared(partial(_solve, page, path), partial(_command, path), 5)
            yield at_most(f"{rule}, 80,000 × 700, file to screen", measured, 3)
        longest = page.evaluate("window.longest")
        yield Row("longest main-thread stall", f"{longest:.0f} ms", "≤ 200 ms", longest <= 200)
        page.set_input_files("#picker", path)
        page.wait_for_selector("#activity:has-text('deferred acceptance')")
        delay = page.evaluate(_CANCEL)
        yield Row("Cancel, to the next frame", f"{delay:.0f} ms", "at once", delay <= 100)


def workbook_to_screen(path: Path, students: int, schools: int) -> Row:
    path.write_bytes(workbook(three_tables(make_market("responsive", students, schools))))
    pairs = []
    for _ in range(3):
        with _ready_page() as page:  # a second copy of a form would be merged into the first
            pairs.append(compared(partial(_solve, page, path), partial(_command, path), 1))
    measured = median(ratio for ratio, _ in pairs), median(seconds for _, seconds in pairs)
    return at_most(f"responsive, {students:,} × {schools}, workbook to screen", measured, 3)


def _command(path: Path) -> None:
    command = [sys.executable, "-m", "picc_core", "solve", str(path)]
    subprocess.run(command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True)


def _solve(page: Page, path: Path) -> None:
    page.set_input_files("#picker", path)
    if path.suffix == ".xlsx":  # a table goes to Allocate, which shows it for checking first
        page.wait_for_function(_IS_SHOWN, arg="input")
        page.click("#tabs [data-view=allocation]")
        page.wait_for_function(_IS_SHOWN, arg="allocation")
    else:
        page.wait_for_function(f"() => {_STATE} !== 'verified'")
        page.wait_for_function(f"() => {_STATE} === 'verified'")
