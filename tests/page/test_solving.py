"""The main path."""

import json

import pytest
from playwright.sync_api import expect

import picc_core as picc
from page import examples
from tests.page.driving import DIST, SUB_PATH, VERIFIED, App
from tests.support.files import EXAMPLES, INPUTS, ROOT

TOWN = (INPUTS / "town.txt").read_text(encoding="utf-8")


def test_the_example_shows_before_python_and_run_is_queued(visitor, host):
    host.gate.clear()
    page = visitor.page
    page.goto(host.url)
    expect(page.get_by_role("status")).to_contain_text(VERIFIED)
    expect(visitor.view).to_contain_text("3 do better than under deferred acceptance")
    expect(page.get_by_text("not strategy-proof")).to_have_count(1)
    page.get_by_label("Market").fill(TOWN)
    page.get_by_role("button", name="Run").click()
    expect(page.get_by_text("Waiting for Python")).to_be_visible()
    expect(visitor.status).not_to_contain_text(VERIFIED)
    host.gate.set()
    expect(visitor.status).to_contain_text(VERIFIED)
    expect(visitor.rows).to_have_count(6)
    assert len([path for path in host.requests if path.endswith(".wasm.zlib")]) == 1


def test_the_browser_and_native_python_agree(app):
    market = picc.generate("city", 250, 12, rule="overlapping-reserves")
    app.page.get_by_label("Seed").fill("7")
    app.choose("Lottery", "One for each school")
    app.solve(picc.dumps(market))
    assert json.loads(app.download("JSON")) == picc.solve(market, 7, lottery="per-school").to_dict()
    expect(app.rows).to_have_count(100)
    app.press("Next page")
    app.press("Next page")
    expect(app.rows).to_have_count(50)
    app.page.get_by_label("Find").press_sequentially("I24")
    expect(app.rows).to_have_count(11)
    expect(app.page.get_by_label("Find")).to_be_focused()


@pytest.mark.parametrize("example", examples.RULES + examples.PAPER, ids=lambda each: each.file)
def test_each_example_is_what_python_computes(app, example):
    app.choose("Examples and drafts", example.title)
    expect(app.page.get_by_text(example.shows)).to_be_visible()
    built = app.view.inner_html()
    app.press("Run")
    assert app.view.inner_html() == built
    expect(app.status).to_contain_text(VERIFIED)


def test_the_menu_has_every_rule_and_every_market_of_the_paper():
    assert {each.file for each in examples.PAPER} == {f"paper/{p.name}" for p in EXAMPLES.iterdir()}
    markets = [picc.load(ROOT / "examples" / each.file) for each in examples.RULES]
    assert len({market.schools["North"].name for market in markets}) == 5
    assert all(picc.solve(market).improved for market in markets)


def test_an_edit_makes_the_result_stale(app):
    app.market.press("Control+End")
    app.market.press_sequentially("East (1)")
    expect(app.page.get_by_text("This is stale")).to_be_visible()
    expect(app.status).not_to_contain_text(VERIFIED)
    app.market.press("Control+Enter")
    expect(app.status).to_contain_text(VERIFIED)
    expect(app.page.get_by_text("This is stale")).to_be_hidden()
    app.page.get_by_label("Seed").fill("1")
    expect(app.status).not_to_contain_text(VERIFIED)


def test_an_answer_to_an_older_text_is_not_shown_as_current(app):
    app.market.fill(TOWN)
    app.page.evaluate("""() => {
        const box = document.getElementById("market");
        new MutationObserver((_, observer) => {
            observer.disconnect();
            box.value += "nonsense";
            box.dispatchEvent(new Event("input"));
        }).observe(document.getElementById("activity"), { childList: true });
        document.getElementById("run").click();
    }""")
    app.settle()
    expect(app.status).to_contain_text("Press Run")


def test_an_error_is_marked_in_place_and_the_text_is_kept(app):
    text = TOWN.replace("Ben: South", "Ben: Suoth")
    app.solve(text)
    expect(app.status).to_contain_text('line 4: Student "Ben": there is no school "Suoth"')
    expect(app.page.locator("#gutter .marked")).to_have_text("✕ 4")
    expect(app.market).to_have_value(text)
    app.press("line 4:")
    assert app.market.evaluate("box => box.value.slice(box.selectionStart)").startswith(
        "Ben: Suoth"
    )


def test_an_unstable_start_can_be_audited_or_dropped(app):
    app.solve(TOWN + "Matching\nFay: North")
    expect(app.status).to_contain_text("not stable")
    app.press("Try your own")
    expect(app.view).to_contain_text("prefers Lakeside to having no school")
    app.press("Result")
    app.press("Set aside the allocation in the input")
    expect(app.view).to_contain_text("The given matching is ignored")
    expect(app.status).to_contain_text(VERIFIED)


def test_a_long_run_shows_progress_and_can_be_cancelled(app):
    app.press("Lotteries")
    app.page.get_by_label("How many").fill("1000000")
    app.button("Draw lotteries").click()
    expect(app.page.locator("#activity")).to_contain_text("of 1,000,000")
    app.press("Cancel")
    expect(app.status).to_have_text("Cancelled.")
    app.press("Run")
    expect(app.status).to_contain_text(VERIFIED)


def test_a_worker_that_dies_is_replaced(browser, host):
    with browser.new_context() as context:
        app = App(context.new_page())
        app.page.goto(host.url)
        app.ready().page.workers[-1].evaluate("self.close()")
        app.solve(TOWN)
        expect(app.status).to_contain_text(VERIFIED)
        # An exception that passes through WebAssembly is fatal to the interpreter.
        app.page.workers[-1].evaluate("() => { performance.now = () => { throw Error('gone') } }")
        app.solve(TOWN + "East (1)")
        expect(app.status).to_contain_text("Python stopped, and was restarted")
        app.press("Run")
        expect(app.status).to_contain_text(VERIFIED)


@pytest.mark.parametrize("missing", ["picc_core-", "pyodide.asm.wasm", "core.js", "worker.py"])
def test_a_failed_start_names_the_file_and_can_be_tried_again(browser, host, missing):
    host.missing = missing
    with browser.new_context() as context:
        app = App(context.new_page())
        app.page.goto(host.url)
        expect(app.alert).to_contain_text("Python could not start")
        expect(app.alert).to_contain_text(missing)
        if missing != "core.js":  # a browser never retries a failed import
            host.missing = None
            app.solve(TOWN)
            expect(app.status).to_contain_text(VERIFIED)


def test_a_file_that_comes_damaged_is_a_failed_start(visitor, host):
    (compiled,) = DIST.glob("app-*/bytecode.zlib")
    host.pages[SUB_PATH + compiled.relative_to(DIST).as_posix()] = "<p>Please sign in.</p>"
    visitor.page.goto(host.url)
    expect(visitor.alert).to_contain_text("Python could not start. zlib.error")


def test_a_text_of_megabytes_is_edited_in_parts(app):
    lines = [f"student number {k:06}: a school with a long name" for k in range(50_000)]
    lines[40_000] += "s"
    text = "\n".join(["Students", *lines, "Schools", "a school with a long name (5)"])
    app.open({"large.txt": text})
    expect(app.status).to_contain_text("line 40002")
    expect(app.page.locator("#gutter .marked")).to_have_text("✕ 40002")
    assert len(app.market.input_value()) < 100_000
    app.press("line 40002:")
    app.page.keyboard.press("End")
    app.page.keyboard.press("Backspace")
    app.press("Later")
    app.press("Run")
    expect(app.view).to_contain_text("of 50,000 students")
    app.market.press("Control+a")
    app.market.press("Control+c")
    assert app.page.evaluate("navigator.clipboard.readText()") == text.replace("names", "name")
    app.solve(TOWN)
    expect(app.rows).to_have_count(6)
