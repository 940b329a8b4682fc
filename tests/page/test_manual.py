"""The manual on the site: its links, its search, offline use, and axe-core."""

import json
import re
from html.parser import HTMLParser
from urllib.parse import unquote, urljoin, urlsplit

import pytest
from playwright.sync_api import expect

from page.views import VIEWS
from tests.page.driving import CLUBS, DIST, ask, until
from tests.support.files import ROOT

MANUAL = DIST / "manual"


class Addresses(HTMLParser):
    """What a page links to, what it loads, and the places in it that can be linked to."""

    def __init__(self, html):
        super().__init__()
        self.links, self.loads, self.anchors = [], [], {""}
        self.feed(html)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        self.anchors.add(given.get("id"))
        if address := given.get("href") or given.get("src"):
            (self.links if tag == "a" else self.loads).append(address)


@pytest.fixture(scope="module")
def pages():
    found = {f"manual/{path.name}": path for path in MANUAL.glob("*.html")}
    assert found, "Run: python build.py"
    found["index.html"] = DIST / "index.html"
    return {name: Addresses(path.read_text(encoding="utf-8")) for name, path in found.items()}


def broken(addresses, source, pages):
    """Those that lead nowhere, or that would under another path prefix."""
    for address in addresses:
        _, _, target, _, anchor = urlsplit(urljoin(f"/prefix/{source}", address))
        file = unquote(re.sub("/$", "/index.html", target).removeprefix("/prefix/"))
        is_there = target.startswith("/prefix/") and (DIST / file).is_file()
        if not is_there or (file in pages and anchor not in pages[file].anchors):
            yield address


def test_every_page_of_the_docs_is_in_the_manual_and_on_its_front_page(pages):
    names = {f"{path.stem}.html" for path in ROOT.glob("docs/*.md")} - {"index.html"}
    assert names <= set(pages["manual/index.html"].links)


def test_its_links_lead_somewhere_and_it_loads_only_its_own_files(pages):
    for name in pages.keys() - {"index.html"}:
        links = [each for each in pages[name].links if not each.startswith("https:")]
        loads = [each for each in pages[name].loads if not each.startswith("data:")]
        assert list(broken(links + loads, name, pages)) == [], name


def test_the_links_from_the_page_lead_somewhere(pages):
    shown = [json.dumps(ask(CLUBS, view)) for view in VIEWS]
    # A link may show only in some state of a view, so the sources are searched too.
    files = [ROOT / "web/index.html", *ROOT.glob("web/page/**/*.py"), *ROOT.glob("web/shell/*.js")]
    written = [path.read_text(encoding="utf-8") for path in files]
    links = set(re.findall(r"manual/[\w-]+\.html[#\w-]*", " ".join(shown + written)))
    links |= {f"manual/{view.manual}.html" for view in VIEWS.values()}
    assert list(broken(sorted(links), "index.html", pages)) == []


def test_after_one_visit_it_can_be_searched_offline(visitor, host):
    page = visitor.page
    page.goto(host.url)
    visitor.ready()
    until(lambda: page.evaluate("caches.match('stored/manual').then(Boolean)"), "the manual")
    host.stop()
    page.context.new_cdp_session(page).send("Network.clearBrowserCache")
    page.goto(host.url + "manual/")
    page.get_by_role("textbox", name="Search").fill("snake draft")
    page.keyboard.press("Enter")
    page.locator("#search-results").get_by_role("link", name="Timetables").first.click()
    expect(page.get_by_role("heading", level=1)).to_contain_text("Timetables")
    page.get_by_role("link", name="Open picc").click()
    expect(visitor.board).to_be_visible()


@pytest.mark.parametrize(
    ("name", "width", "scheme"),
    [
        ("index.html", 390, "dark"),
        ("allocating.html", 390, "light"),
        ("ties.html", 1366, "dark"),
        ("search.html?q=lottery", 1366, "light"),
    ],
)
def test_axe_finds_nothing(visitor, host, name, width, scheme):
    page = visitor.page
    page.set_viewport_size({"width": width, "height": 800})
    page.emulate_media(color_scheme=scheme)
    page.goto(f"{host.url}manual/{name}")
    page.evaluate((ROOT / "web/node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
    assert [each["id"] for each in page.evaluate("axe.run()")["violations"]] == []
    assert page.evaluate("document.documentElement.scrollWidth") <= width
