"""A static host for dist/, and the page as a user sees it."""

import json
import re
import threading
import time
import zlib
from base64 import b64decode, urlsafe_b64encode
from contextlib import contextmanager
from html import unescape

from playwright.sync_api import expect

from page import app as python
from picc_core.formats.raw import Source
from tests.support.files import ROOT
from tooling.server import Handler, listen

DIST = ROOT / "dist"
SUB_PATH = "/courses/econ 101/picc/".replace(" ", "%20")
PATIENCE = 90
"""In seconds. It only ends a test that has failed, so it is generous."""
VERIFIED = "constrained efficient"
DOORS = {
    "Learn": ["Result", "Steps", "Exchanges", "Try your own", "Exercises"],
    "Study": ["Compare", "Lotteries", "Laboratory", "Counterexample", "Generate"],
}
TABS = [tab for tabs in DOORS.values() for tab in tabs]
STEPS = ["open", "input", "seats", "allocation", "send", "changes"]
DROP = """files => {
    const dataTransfer = new DataTransfer();
    for (const name in files)
        dataTransfer.items.add(new File([new Uint8Array(files[name])], name));
    document.dispatchEvent(new DragEvent("drop", { dataTransfer, cancelable: true }));
}"""
ACTIONS = {
    "Result": "Why?",
    "Steps": "Next →",
    "Exchanges": "List them",
    "Exercises": "Show a solution",
    "Lotteries": "Draw lotteries",
}
CLUBS = """Students
Ana [new]: Clay > Film
Ben: Clay
Cy: Clay > Robots
Schools
Clay (1): Ana = Ben > Cy
Film (1)
Robots (3)
  minimum: 2
Lottery
Ana > Ben > Cy
"""


class Host:
    """Serves a folder under a sub-path, as a careless host would: long caching, wrong wasm type."""

    def __init__(self, folder=DIST):
        host = self
        self.folder, self.requests, self.pages, self.missing = folder, [], {}, None
        self.gate = threading.Event()
        self.gate.set()

        class Careless(Handler):
            def guess_type(self, path):
                return "text/plain" if path.endswith(".wasm.zlib") else super().guess_type(path)

            def do_GET(self):
                host.requests.append(self.path)
                if self.path.endswith(".wasm.zlib"):
                    host.gate.wait()
                if self.path in host.pages:
                    self.send_response(200)
                    self.send_header("Content-Type", "text/html; charset=utf-8")
                    self.end_headers()
                    self.wfile.write(host.pages[self.path].encode())
                elif self.path.startswith(SUB_PATH) and not (
                    host.missing and host.missing in self.path
                ):
                    self.path, self.directory = self.path[len(SUB_PATH) - 1 :], str(host.folder)
                    del self.headers["If-Modified-Since"]
                    super().do_GET()
                else:
                    self.send_error(404)

            def send_response(self, code, message=None):
                super().send_response(code, message)
                if code == 200:
                    self.send_header("Cache-Control", "max-age=86400")

        self.server = listen(folder, 0, Careless)
        self.url = f"http://127.0.0.1:{self.server.server_port}{SUB_PATH}"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def elsewhere(self, html):
        """The address of a page on another site."""
        self.pages["/course"] = html
        return f"http://localhost:{self.server.server_port}/course"

    def stop(self):
        self.gate.set()
        self.server.shutdown()
        self.server.server_close()


def until(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline, f"Waited in vain for {what}"
        time.sleep(0.1)


def link(text, layout="", **fields):
    """A version 1 link, made without the page's own code."""
    payload = {"text": text, "seed": 0, "lottery": "single", "choices": {}} | fields
    data = urlsafe_b64encode(zlib.compress(json.dumps(payload).encode())).decode().rstrip("=")
    return f"#v=1&{layout}d={data}"


def ask(market, view, form=None, **request):
    """The page's answer without a browser. ``market`` is text, or a ``page.app.App``."""
    app = market
    if isinstance(market, str):
        app = python.App()
        app.open([Source(None, market)])
    usual = {"purpose": "run", "choices": {}, "seed": 0, "lottery": "single", "narrow": False}
    return app.answer({**usual, "view": view, "form": form or {}, **request})


def as_bytes(content):
    return content if isinstance(content, bytes) else content.encode()


class Page:
    """The shell's part, without a browser. ``content`` is text, or files by their names."""

    def __init__(self, content=CLUBS, language="en", **choices):
        self.app, self.settings = python.App(), {"choices": choices, "seed": 0, "lottery": "single"}
        self.language = language
        self.open(content)

    def open(self, content):
        """Other input under the same choices, as when a file is added or replaced."""
        files = content if isinstance(content, dict) else {None: content}
        self.app.open([])  # as the worker does
        self.app.open([Source(name, data) for name, data in files.items()])

    def ask(self, view, **form):
        """The answer once any choices are made. A field ``set:KEY`` makes one."""
        chosen = {k.removeprefix("set:"): v for k, v in form.items() if k.startswith("set:")}
        before = {"view": view, "form": {}, **self.settings} if form and view in STEPS else None
        self.settings["choices"] = self.settings["choices"] | chosen
        return self._answer(view, form, before)

    def _answer(self, view, form, before):
        is_changed = before and before["choices"] != self.settings["choices"]
        sent = before if is_changed or not before else {"view": before["view"], "form": {}}
        answer = ask(self.app, view, form, before=sent, language=self.language, **self.settings)
        if answer.get("isRefusal"):
            self.settings = {key: before[key] for key in self.settings}
        if sample := answer.get("sample"):
            self.open({each["name"]: b64decode(each["base64"]) for each in sample["files"]})
            self.settings["choices"] = sample["choices"]
            return self._answer(sample["view"], {}, None)
        if "choose" not in answer:
            return answer
        chosen = answer["choose"]
        merged = self.settings["choices"] | chosen["changes"]
        self.settings["choices"] = {k: v for k, v in merged.items() if v is not None}
        self.settings |= {k: chosen[k] for k in ("seed", "lottery") if chosen.get(k) is not None}
        return self._answer(chosen["view"], {}, before)

    def text(self, view, **form):
        words = re.sub("<[^>]+>", " ", self.ask(view, **form)["html"])
        return " ".join(unescape(words).split())

    def press(self, view, label, **form):
        """The text after pressing the button that has this text or label."""
        pattern = r'<button name="(.*?)" value="(.*?)"(?:[^>]*aria-label="(.*?)")?[^>]*>([^<]*)'
        buttons = re.findall(pattern, self.ask(view, **form)["html"])
        name, value = next(map(unescape, b[:2]) for b in buttons if label in map(unescape, b[2:]))
        return self.text(view, **form, **{name: value})

    @property
    def result(self):
        return self.app.session.result

    @property
    def matching(self):
        return self.result.matching


class App:
    def __init__(self, page, frame=None):
        self.page, self.root = page, frame or page
        self.market = self.root.get_by_label("Market", exact=True)
        self.status = self.root.get_by_role("status")
        self.alert = self.root.get_by_role("alert")
        self.view = self.root.locator("#view")
        self.board = self.root.get_by_role("img", name="Board", exact=True)
        self.caption = self.view.locator(".caption")
        self.rows = self.root.get_by_role("table", name="Assignment").locator("tbody tr")

    def ready(self):
        expect(self.root.locator("body")).to_have_attribute("data-python", "ready")
        return self

    def reload(self):
        """Once the draft is written, which a person is too slow to forestall."""
        self.page.evaluate(
            """() => new Promise((done) => {
                indexedDB.open("picc").onsuccess = ({ target: { result } }) => {
                    result.transaction("markets").objectStore("markets").count().onsuccess = done;
                    result.close();
                };
            })"""
        )
        self.page.reload()

    def resize(self, width, height):
        self.page.set_viewport_size({"width": width, "height": height})
        self.page.evaluate("() => new Promise(requestAnimationFrame)")  # "resize" comes before it
        self.settle()

    def settle(self):
        expect(self.view).not_to_have_attribute("aria-busy", "true")

    def button(self, name):
        return self.root.get_by_role("button", name=name, exact=True).first

    def press(self, name):
        """A tab of Learn or Study is reached through its door, from the other of the two."""
        door = self.root.locator("body:not(.embed)").evaluate_all("all => all[0]?.dataset.door")
        other = {"learn": "Study", "study": "Learn"}.get(door)
        if other and name in DOORS[other]:
            self.door(other)
        self.button(name).click()
        self.settle()

    def door(self, name):
        self.root.get_by_role("navigation").get_by_role("link", name=re.compile(f"^{name}")).click()
        expect(self.root.locator("body")).to_have_attribute("data-door", name.lower())
        self.settle()

    def step(self, view):
        """One of ``STEPS``, in any language."""
        self.root.locator(f'#tabs [data-view="{view}"]').click()
        self.settle()

    def expect_view(self, view):
        expect(self.root.locator('#tabs [aria-current="true"]')).to_have_attribute(
            "data-view", view
        )
        self.settle()

    def allocate(self, text, view="allocation"):
        """Type a market in Learn, take it to Allocate, and go to a step."""
        self.door("Learn")
        self.market.fill(text)
        self.press("Take it to Allocate")
        self.step(view)

    def follow(self, fragment):
        """Go to a link without loading the page again."""
        self.page.evaluate(
            """fragment => new Promise((done) => {
                addEventListener("hashchange", () => done(), { once: true });
                location.hash = fragment;
            })""",
            fragment,
        )

    def drop(self, files):
        self.page.evaluate(DROP, {name: list(as_bytes(data)) for name, data in files.items()})

    def choose(self, label, option):
        self.root.get_by_label(label, exact=True).select_option(label=option)
        self.settle()

    def type(self, label, text):
        field = self.root.get_by_label(label, exact=True)
        field.fill(text)
        field.press("Enter")
        self.settle()

    def card(self, student):
        return self.board.locator(f'[data-student="{student}"]')

    def drag(self, student, onto):
        self.card(student).drag_to(self.card(onto))
        self.settle()

    def paste(self, text):
        self.page.evaluate("text => navigator.clipboard.writeText(text)", text)
        self.market.press("Control+a")
        self.market.press("Control+v")

    def shared(self, button):
        """The box that holds a link or an embed, once this button has been pressed."""
        self.press(button)
        expect(self.root.get_by_role("dialog")).to_be_visible()
        return self.root.get_by_label("Text to copy")

    def solve(self, text):
        self.market.fill(text)
        self.press("Run")

    def open(self, files):
        payloads = [{"name": n, "mimeType": "", "buffer": as_bytes(d)} for n, d in files.items()]
        self.root.locator("#picker").set_input_files(payloads)

    def download(self, name):
        with self.page.expect_download() as saved:
            self.press(name)
        return saved.value.path().read_bytes()


def store_draft(visitor, host, market, entry=None):
    """Visit with this draft in the browser. Without an entry it is one that 1.0.0 could store."""
    visitor.page.goto(host.url + "embed.js")
    visitor.page.evaluate(
        """([market, entry]) => new Promise(done => {
            for (const file of market.files ?? [])
                file.bytes = new TextEncoder().encode(file.bytes).buffer;
            const request = indexedDB.open("picc", 1);
            request.onupgradeneeded = ({ target: { result } }) => {
                result.createObjectStore("drafts", { keyPath: "id" }).put(entry);
                result.createObjectStore("markets").put(market, entry.id);
            };
            request.onsuccess = () => done(request.result.close());
        })""",
        [market, entry or {"id": "a", "version": 1, "saved": 1, "title": "old"}],
    )
    visitor.page.goto(host.url)


@contextmanager
def watched(browser, **options):
    """A new visitor, whose page must raise no error, break no policy and call no other host."""
    context = browser.new_context(**{"viewport": {"width": 1280, "height": 900}} | options)
    context.set_default_timeout(PATIENCE * 1000)
    faults = []
    local = ("http://127.0.0.1:", "http://localhost:", "blob:", "data:", "file:")
    context.on("weberror", lambda error: faults.append(error.error))
    context.on(
        "request", lambda request: request.url.startswith(local) or faults.append(request.url)
    )
    context.on(
        "console", lambda line: "Content Security Policy" in line.text and faults.append(line.text)
    )
    try:
        yield context.new_page()
    finally:
        context.close()
    assert not faults, faults
