"""The figures for Chromium, against the native command on the same file."""

from __future__ import annotations

import json
import subprocess
import sys
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from playwright.sync_api import Page, sync_playwright

from benchmarks.make_market import make_market
from benchmarks.measure import Row, at_most, compared
from tooling import browsers, server
from tooling.environment import DIST, ROOT

_WATCH_STALLS = """() => {
    window.longest = 0;
    let last = performance.now();
    setInterval(() => {
        window.longest = Math.max(window.longest, performance.now() - last);
        last = performance.now();
    }, 10);
}"""
_CANCEL = """() => new Promise(done => {
    const start = performance.now();
    document.getElementById("cancel").click();
    requestAnimationFrame(() => done(performance.now() - start));
})"""


def browser() -> Iterator[Row]:
    host = server.listen(DIST)
    Thread(target=host.serve_forever, daemon=True).start()
    with sync_playwright() as playwright, TemporaryDirectory() as folder:
        page = playwright.chromium.launch(executable_path=browsers.chromium()).new_page()
        page.set_default_timeout(180_000)
        page.goto(f"http://127.0.0.1:{host.server_port}/")
        page.wait_for_selector("body[data-python=ready]")
        ready = page.evaluate("performance.now()")
        painted = page.evaluate(
            "performance.getEntriesByName('first-contentful-paint')[0].startTime"
        )
        figure = f"{painted / 1000:.2f} s; Python at {ready / 1000:.1f} s"
        yield Row("first example visible", figure, "before Python", painted < ready)
        page.evaluate(_WATCH_STALLS)
        path = Path(folder, "city.json")
        for rule in ("responsive", "overlapping-reserves"):
            path.write_text(json.dumps(make_market(rule, 80_000, 700)))
            command = [sys.executable, "-m", "picc_core", "solve", str(path)]
            native = partial(
                subprocess.run, command, cwd=ROOT, stdout=subprocess.DEVNULL, check=True
            )
            yield at_most(
                f"{rule}, 80,000 × 700, file to screen",
                compared(partial(_solve, page, path), native, 5),
                3,
            )
        longest = page.evaluate("window.longest")
        yield Row("longest main-thread stall", f"{longest:.0f} ms", "≤ 200 ms", longest <= 200)
        page.set_input_files("#picker", path)
        page.wait_for_selector("#activity:has-text('deferred acceptance')")
        delay = page.evaluate(_CANCEL)
        yield Row("Cancel, to the next frame", f"{delay:.0f} ms", "at once", delay <= 100)
    host.shutdown()
    host.server_close()


def _solve(page: Page, path: Path) -> None:
    page.set_input_files("#picker", path)
    page.wait_for_function("() => document.getElementById('status').dataset.state !== 'verified'")
    page.wait_for_function("() => document.getElementById('status').dataset.state === 'verified'")
