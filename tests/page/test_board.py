"""The Board in a browser: where it is, how it moves, and how the reader takes hold of it."""

import re

import pytest
from playwright.sync_api import expect

from page import examples
from tests.page.driving import App, ask, link, watched
from tests.page.test_hand_ins import GOOD
from tests.page.test_learning import NO_TIE, ONE_TIE
from tests.support.files import ROOT

OBJECTION = "Cy prefers South to Lakeside"


@pytest.mark.parametrize(("width", "height"), [(1366, 768), (390, 844)])
def test_the_board_and_the_tour_are_on_the_first_screen_and_play_without_python(
    browser, host, width, height
):
    host.gate.clear()
    with watched(browser, viewport={"width": width, "height": height}) as page:
        app = App(page)
        page.goto(host.url)
        expect(app.board).to_have_attribute("width", "780" if width > 400 else "358")
        expect(app.board).to_be_in_viewport(ratio=1)
        app.press("Play")
        expect(app.caption).to_contain_text("The start")
        expect(app.board).to_be_in_viewport(ratio=1)
        app.press("Next →")
        expect(app.caption).to_contain_text("Round 1")
        expect(app.button("Play")).to_be_visible()
        for k, stop in enumerate(examples.TOUR):
            app.press("Continue the tour" if k else "Take the two-minute tour")
            expect(page.get_by_role("heading", name=stop.title)).to_be_in_viewport()
            expect(app.board).to_be_in_viewport(ratio=0.999)
        expect(page.locator("#tour-ways button")).to_contain_text(["Learn", "Allocate", "Study"])
        expect(page.locator("body")).to_have_attribute("data-python", "loading")


@pytest.mark.parametrize(
    ("motion", "movers"), [("no-preference", ["Ana", "Dev", "Fay"]), ("reduce", [])]
)
def test_students_glide_unless_the_reader_prefers_not(app, motion, movers):
    app.page.emulate_media(reduced_motion="reduce")
    app.press("← Back")
    app.page.evaluate("document.getAnimations().forEach(each => each.finish())")
    app.page.emulate_media(reduced_motion=motion)
    gliding = app.button("Next →").evaluate(
        """button => {
            button.click();
            return document.getAnimations().map(each => each.effect.target.dataset.student);
        }"""
    )
    assert sorted(filter(None, gliding)) == movers


def test_dragging_shows_who_objects(app):
    app.solve(NO_TIE)
    app.drag("Ana", "Ben")
    expect(app.caption).to_contain_text(OBJECTION)
    expect(app.board.locator(".arrow")).to_have_count(1)
    expect(app.card("Ben")).to_have_attribute("data-school", "North")


def test_moving_by_keyboard(app):
    app.solve(NO_TIE)
    app.page.get_by_label("Step", exact=True).focus()
    for key in ["Tab", "Enter", "ArrowRight"]:
        app.page.keyboard.press(key)
    expect(app.page.locator("#announcer")).to_have_text("Ben, at South")
    app.page.keyboard.press("Enter")
    expect(app.page.locator("#announcer")).to_contain_text(OBJECTION)
    expect(app.page.get_by_label("Move a student")).to_be_focused()


def test_moving_by_touch(browser, host):
    with watched(browser, viewport={"width": 390, "height": 844}, has_touch=True) as page:
        app = App(page)
        page.goto(host.url + link(NO_TIE, "view=own&"))
        expect(app.market).to_have_value(NO_TIE)  # until then, the cards are the first example's
        app.card("Ana").tap()
        app.card("Ben").tap()
        expect(app.caption).to_contain_text(OBJECTION)
        app.card("Cy").tap()
        app.board.locator('.school[data-school=""]').tap()
        expect(app.card("Cy")).to_have_attribute("data-school", "")


def test_an_exercise_is_set_solved_and_handed_in(app):
    app.press("Exercises")
    app.choose("Exercise", "Find the improving cycle")
    app.drag("Ana", "Fay")
    app.press("Check")
    expect(app.caption).to_contain_text("Not yet. Fay would be worse off")
    app.drag("Fay", "Dev")
    app.press("Check")
    expect(app.caption).to_contain_text("Right.")
    app.type("Your name", "Thảo")
    expect(app.view).to_contain_text("Thảo: 1 of 4 right")
    handed_in = app.shared("Copy my answer as a link").input_value()
    app.press("Done")
    handed_out = app.shared("Share a link").input_value()
    app.press("Done")
    app.page.get_by_label("Links that were handed in").fill(f"{handed_in}\n{handed_out}")
    app.press("Mark them")
    rows = app.page.get_by_role("table", name="The class's marks").locator("tbody tr")
    expect(rows).to_contain_text([re.compile(r"Thảo.*1\sof\s4"), re.compile(r"no name.*0\sof\s4")])
    app.press("Draw a random market")
    expect(app.card("Cy")).to_be_visible()
    assert app.download("As LaTeX").count(b"\\begin{tikzpicture}") == 6
    app.paste(handed_in)
    expect(app.caption).to_contain_text("Right.")
    expect(app.view).to_contain_text("Thảo: 1 of 4 right")
    app.paste(handed_out)
    expect(app.caption).to_contain_text("Your task. This matching is stable, but wasteful")
    expect(app.button("Start again")).to_be_disabled()


def test_twenty_students_fit_and_one_students_arrows_come_forward(app):
    app.resize(1366, 768)
    app.choose("Examples and drafts", "A class of twenty")
    app.press("Exchanges")
    assert app.board.bounding_box()["height"] <= 600
    arrows, faded = app.board.locator(".arrow"), app.board.locator(".arrow.faded")
    student = arrows.first.get_attribute("data-of")
    own = app.board.locator(f'.arrow[data-of="{student}"]').count()
    app.card(student).hover()
    expect(faded).to_have_count(arrows.count() - own)
    app.page.mouse.move(0, 0)
    expect(faded).to_have_count(0)
    app.button("Apply").focus()
    app.page.keyboard.press("Tab")
    seen = set()
    for key in ["ArrowUp"] * 6 + ["ArrowDown"] * 12:
        app.page.keyboard.press(key)
        aimed = app.board.locator(".aim").get_attribute("data-student")
        forward = app.board.locator(".forward").evaluate_all("all => all.map(a => a.dataset.of)")
        assert forward == [aimed] * app.board.locator(f'.arrow[data-of="{aimed}"]').count()
        seen.update(forward)
    assert len(seen) > 1
    app.button("Apply").focus()
    expect(faded).to_have_count(0)


def test_the_board_fills_the_window_from_scene_to_scene(app):
    app.resize(1366, 768)
    app.press("Fill the window")
    app.press("← Back")
    expect(app.board).to_be_in_viewport(ratio=1)
    assert app.board.bounding_box()["width"] > 900
    expect(app.market).to_be_hidden()
    expect(app.button("Back to the page")).to_be_visible()
    app.page.keyboard.press("Escape")
    expect(app.market).to_be_visible()


def test_an_embedded_exercise_shows_its_task_unasked_and_no_code(visitor, host):
    page, poster = visitor.page, ask(NO_TIE, "exercises", purpose="poster")["poster"]
    source = host.url + link(NO_TIE, "embed=1&edit=1&view=exercises&", poster=poster)
    page.goto(host.elsewhere(f'<iframe width="900" height="800" src="{source}"></iframe>'))
    embed = App(page, page.locator("iframe").content_frame)
    expect(embed.caption).to_contain_text("Your task. Students apply down their lists.")
    expect(embed.market).to_be_hidden()
    expect(embed.root.get_by_text("Mark a class")).to_be_hidden()
    embed.type("Your name", "Bo")
    expect(embed.shared("Copy my answer as a link")).to_have_value(re.compile("view=exercises"))


@pytest.mark.parametrize(("width", "theme"), [(1366, "light"), (390, "dark")])
def test_hints_marks_and_the_proof_are_accessible(app, width, theme):
    def states():
        app.solve(ONE_TIE)
        app.press("Exercises")
        app.press("Hint")
        app.type("Your name", "Bo")
        page.get_by_label("Links that were handed in").fill(f"{GOOD}\n{GOOD[:-9]}")
        app.press("Mark them")
        yield "marks"
        app.press("Fill the window")
        yield "lecture"
        page.keyboard.press("Escape")
        app.door("Study")
        app.press("Counterexample")
        page.get_by_label("Ranking of sets").fill("{mine} > {}")
        app.press("without d")
        expect(app.view).to_contain_text("This is no counterexample")
        expect(app.button("Bring this back")).to_be_visible()
        page.get_by_text("The table of choices").click()
        yield "counterexample"

    page = app.page
    app.resize(width, 800)
    page.emulate_media(color_scheme=theme, reduced_motion="reduce")
    page.evaluate((ROOT / "web/node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
    for state in states():
        found = page.evaluate("axe.run({ preload: false })")["violations"]
        serious = [each for each in found if each["impact"] in ("serious", "critical")]
        assert [(each["id"], each["nodes"][0]["html"]) for each in serious] == [], state
        assert page.evaluate("document.documentElement.scrollWidth") <= width, state
