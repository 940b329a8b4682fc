"""Links, drafts, embeds and offline use."""

import json
import re
import shutil
import zlib
from base64 import urlsafe_b64decode

import pytest
from playwright.sync_api import expect

from tests.page.driving import DIST, VERIFIED, App, link, store_draft, until, watched
from tests.support.docs import PAGES, snippets
from tests.support.files import INPUTS, ROOT
from tooling import browsers, site

TOWN = (INPUTS / "town.txt").read_text(encoding="utf-8")
STORED = json.loads((ROOT / "tests/data/stored/page/work.json").read_text(encoding="utf-8"))
MINE = "Students\nZoë: Mine\nSchools\nMine (1)"


def test_a_link_carries_the_market_and_settings_past_the_server(app, visitor, host):
    app.page.get_by_label("Seed").fill("42")
    app.solve(TOWN)
    app.press("Compare")
    fragment = app.shared("Share a link").input_value().partition("#")[2]
    visitor.page.goto(f"{host.url}#{fragment}")
    expect(visitor.view).to_contain_text("Under this lottery")
    expect(visitor.market).to_have_value(TOWN)
    expect(visitor.page.get_by_label("Seed")).to_have_value("42")
    assert not any("?" in path or fragment[-20:] in path for path in host.requests)


@pytest.mark.parametrize(
    ("fragment", "message"),
    [
        (link(TOWN)[:-9], "damaged"),
        ("#v=1&d=%%%", "damaged"),
        (link(TOWN, seed="<b>"), "damaged"),
        (link(TOWN, fields={"own": {"changes": 1}}), "damaged"),
        (link(TOWN).replace("v=1", "v=2"), "newer version"),
        ("#v=1&d=" + "A" * 600_000, "too large"),
        (link("x" * 50_000_000), "too large"),
    ],
    ids=["cut", "garbled", "wrong type", "wrong field", "future", "long", "bomb"],
)
def test_a_bad_link_gets_a_message(app, fragment, message):
    before = app.market.input_value()
    app.page.evaluate("fragment => { location.hash = fragment }", fragment)
    expect(app.alert).to_contain_text(message)
    expect(app.market).to_have_value(before)


def test_the_draft_survives_reloads_examples_and_links(visitor, host):
    page = visitor.page
    page.goto(host.url)
    drafts = page.locator("#drafts option")
    visitor.market.fill(MINE)
    expect(drafts).to_have_count(1)
    visitor.choose("Examples and drafts", "Hard quotas")
    page.goto(host.url + link(TOWN))
    expect(visitor.market).to_have_value(TOWN)
    page.goto("about:blank")
    page.goto(host.url)
    expect(visitor.market).to_have_value(MINE)
    page.goto(host.url + link(TOWN))
    expect(visitor.market).to_have_value(TOWN)
    visitor.market.press("Control+End")
    visitor.market.press("#")
    expect(drafts).to_have_count(2)
    visitor.reload()
    expect(visitor.market).to_have_value(TOWN + "#")
    page.get_by_label("Examples and drafts").select_option(drafts.last.get_attribute("value"))
    expect(visitor.market).to_have_value(MINE)
    expect(visitor.rows).to_have_count(1)
    page.once("dialog", lambda dialog: dialog.accept())
    visitor.press("Delete my drafts")
    expect(drafts).to_have_count(0)


def test_a_version_1_draft_opens(visitor, host):
    market = {"text": MINE, "files": [], "choices": {}, "seed": 5, "lottery": "per-school"}
    store_draft(visitor, host, market)
    expect(visitor.market).to_have_value(MINE)
    expect(visitor.page.get_by_label("Seed")).to_have_value("5")


def test_a_draft_keeps_work_in_views_and_its_private_part_stays_out_of_links(visitor, host):
    store_draft(visitor, host, STORED["draft"])
    expect(visitor.card("Cy")).to_have_attribute("data-school", "")
    visitor.choose("School of Ben", "no school")
    expect(visitor.page.locator("#drafts option")).to_contain_text(
        "Try your own: Ana, Ben, Cy at North"
    )
    visitor.reload()
    expect(visitor.card("Ben")).to_have_attribute("data-school", "")
    data = visitor.shared("Share a link").input_value().partition("&d=")[2]
    payload = zlib.decompress(urlsafe_b64decode(data + "==")).decode()
    assert "u({x}) = 1" in payload and "secret" not in payload


def test_stored_links_bring_their_work(app):
    app.paste(STORED["own matching and table"])
    expect(app.card("Cy")).to_have_attribute("data-school", "")
    app.press("Laboratory")
    expect(app.page.get_by_label("Choice table")).to_have_value("u({x}) = 1")
    app.paste(STORED["answers"])
    expect(app.caption).to_contain_text("Right.")


def test_an_embed_keeps_to_its_theme_and_offers_a_link_where_it_may_not_open_tabs(visitor, host):
    fragment = STORED["dark embed with a poster"]
    frames = "".join(
        f'<iframe sandbox="allow-scripts allow-same-origin{flag}" width="700" height="900"'
        f' src="{host.url}{each}"></iframe>'
        for flag, each in [("", fragment), (" allow-popups", fragment.replace("theme=dark&", ""))]
    )
    page = visitor.page
    page.emulate_media(color_scheme="dark")
    page.goto(host.elsewhere(frames))
    dark, light = (App(page, frame) for frame in page.frames[1:])
    for each, colour in [(dark, "rgb(22, 25, 29)"), (light, "rgb(255, 255, 255)")]:
        expect(each.board).to_be_visible()
        expect(each.root.locator("body")).to_have_css("background-color", colour)
    dark.root.get_by_role("link", name="Open in picc").click()
    expect(dark.root.get_by_label("Text to copy")).to_have_value(re.compile("#v=1&view=steps&d="))
    assert not any("runtime-" in path for path in host.requests)
    with page.expect_popup() as opened:
        light.root.get_by_role("link", name="Open in picc").click()
    expect(App(opened.value).market).to_have_value(STORED["draft"]["text"])


def test_the_dialog_offers_the_script(app, visitor, host):
    text = MINE.replace("Zoë", '"</pre>Zoë &amp;"') + "\n"
    app.solve(text)
    snippet = app.shared("Embed")
    app.page.get_by_label("Made with").select_option("script")
    app.page.get_by_label("Colours").select_option("dark")
    expect(snippet).to_have_value(re.compile('embed.js.*data-theme="dark"', re.S))
    visitor.page.goto(
        host.elsewhere(re.sub('src="[^"]*/', f'src="{host.url}', snippet.input_value()))
    )
    embed = App(visitor.page, visitor.page.locator("iframe").content_frame)
    expect(embed.market).to_have_value(text)
    expect(embed.root.locator("body")).to_have_attribute("data-theme", "dark")


def test_five_embeds_stay_light_and_work_with_third_party_storage_blocked(
    app, playwright, host, tmp_path
):
    app.solve(TOWN)
    snippet = app.shared("Embed")
    app.page.get_by_label("Made with").select_option("frame")
    app.page.get_by_label("Opens on").select_option("steps")
    app.page.get_by_label("Readers can edit").uncheck()
    expect(snippet).to_have_value(re.compile("edit=0&amp;view=steps"))
    html = re.sub('src="[^#]*', f'src="{host.url}', snippet.input_value())
    (tmp_path / "Default").mkdir()
    (tmp_path / "Default/Preferences").write_text('{"profile": {"cookie_controls_mode": 1}}')
    options = (
        {"executable_path": browsers.chromium()} if browsers.chromium() else {"channel": "chromium"}
    )
    with playwright.chromium.launch_persistent_context(
        tmp_path, args=["--disable-features=ThirdPartyStoragePartitioning"], **options
    ) as context:
        page = context.new_page()
        page.goto(host.elsewhere(html.replace('loading="lazy"', "") * 5))
        embeds = [App(page, frame) for frame in page.frames[1:]]
        for each in embeds:
            expect(each.market).to_have_value(TOWN)
            expect(each.board).to_be_visible()
        assert embeds[0].board.evaluate("image => image.decode().then(() => image.naturalWidth)")
        assert len(embeds) == 5 and not any("runtime-" in path for path in host.requests)
        first = embeds[0]
        assert (
            first.root.evaluate(
                "() => { try { localStorage } catch (error) { return error.name } }"
            )
            == "SecurityError"
        )
        expect(first.market).not_to_be_editable()
        expect(first.root.get_by_role("banner")).to_be_hidden()
        first.press("Run")
        expect(first.view).to_contain_text("Nobody has a seat yet")
        expect(first.status).to_contain_text(VERIFIED)


def test_the_script_makes_self_sizing_embeds(visitor, host):
    html = (
        (DIST / "course.html")
        .read_text(encoding="utf-8")
        .replace('"embed.js"', f'"{host.url}embed.js"')
    )
    page = visitor.page
    page.set_viewport_size({"width": 1280, "height": 720})  # the second is well out of sight
    page.goto(host.elsewhere(html))
    frames = page.locator("iframe")
    expect(frames).to_have_count(2)
    expect(App(page, frames.first.content_frame).view).to_contain_text("Nobody has a seat yet")
    assert not any("runtime-" in path for path in host.requests)
    frames.last.scroll_into_view_if_needed()
    second = App(page, frames.last.content_frame)
    expect(second.board).to_be_visible()
    expect(second.caption).to_contain_text("This matching is not stable. Find a student")
    for hidden in (second.button("Result"), second.button("Run"), second.market):
        expect(hidden).to_be_hidden()
    body, gap = second.root.locator("body"), "body => body.offsetHeight - innerHeight"
    until(lambda: abs(body.evaluate(gap)) < 2, "the frame to fit")


def test_after_one_visit_it_works_with_the_server_stopped(visitor, host):
    visitor.page.goto(host.url)
    visitor.ready()
    host.stop()
    visitor.page.context.new_cdp_session(visitor.page).send("Network.clearBrowserCache")
    visitor.page.goto("about:blank")
    visitor.page.goto(host.url)
    visitor.solve(TOWN)
    expect(visitor.rows).to_have_count(6)


def files_in(pattern):
    (folder,) = DIST.glob(pattern)
    return {
        p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()
    }


def test_a_redeploy_is_picked_up_whole(visitor, host, tmp_path):
    app_files = files_in("app-*")
    app_files["main.js"] += b';document.title = "second";'
    app_files["worker.py"] = app_files["worker.py"].replace(
        b"json.dumps(message)", b'json.dumps(message).replace("The result is", "Second:")'
    )
    site.write(tmp_path / "second", app_files, files_in("runtime-*"))
    page = visitor.page
    page.goto(host.url)
    visitor.ready()
    host.folder = tmp_path / "second"
    for _ in ("from the server", "offline"):
        page.goto("about:blank")
        page.goto(host.url)
        expect(page).to_have_title("second")
        visitor.solve(TOWN)
        expect(visitor.status).to_contain_text("Second: verified")
        host.stop()


def test_the_single_file_works_alone_from_disk(browser, tmp_path):
    path = shutil.copy(DIST / "picc.html", tmp_path / "handout.html")
    with watched(browser, offline=True) as page:
        page.goto(path.as_uri())
        app = App(page)
        app.solve(TOWN)
        expect(app.status).to_contain_text(VERIFIED)
        assert app.download("CSV").count(b"\n") == 7
        assert app.shared("Share a link").input_value().startswith("picc.html#v=1&")


def test_the_single_file_works_in_a_sandbox(visitor, host):
    visitor.page.goto(
        host.elsewhere(
            '<iframe sandbox="allow-scripts" width="1200" height="800"'
            f' src="{host.url}picc.html"></iframe>'
        )
    )
    app = App(visitor.page, visitor.page.locator("iframe").content_frame)
    app.press("Why?")
    expect(app.view).to_contain_text("Eli gets Lakeside")


def test_the_manuals_embed(visitor, host):
    (html,) = [text for page in PAGES for language, _, text in snippets(page) if language == "html"]
    visitor.page.goto(host.elsewhere(html.replace("https://example.edu/picc/", host.url)))
    embed = App(visitor.page, visitor.page.locator("iframe").content_frame)
    expect(embed.market).to_have_value("Students\nAna: North\nBen: North\n\nSchools\nNorth (1)\n")
    expect(embed.market).not_to_be_editable()
    expect(embed.root.get_by_label("Seed")).to_have_value("4")


def test_a_second_tab_goes_on_with_the_same_draft(visitor, host):
    host.gate.clear()
    visitor.page.goto(host.url)
    visitor.market.fill(MINE)
    expect(visitor.page.locator("#drafts option")).to_have_count(1)
    other = App(visitor.page.context.new_page())
    other.page.goto(host.url)
    for app, text in [(other, MINE), (visitor, MINE + "#")]:
        expect(app.market).to_have_value(text)
        app.market.press("Control+End")
        app.market.press("#")
    expect(other.market).to_have_value(MINE + "##")
    expect(visitor.page.locator("#drafts option")).to_have_count(1)
    other.page.goto("about:blank")
    other.page.goto(host.url + link(TOWN)[:-9])
    expect(other.page.locator("#drafts option")).to_have_count(1)
    expect(other.alert).to_contain_text("damaged")
    expect(other.market).not_to_have_value(MINE + "##")
