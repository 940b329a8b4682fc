"""The three doors, the address, the language, and work that must never be lost."""

import json
import re
import subprocess
import sys
from base64 import b64decode

import pytest
from playwright.sync_api import expect

from page.shell_words import WORDS
from page.views import VIEWS
from picc_core.basics.languages import language
from tests.page.driving import CLUBS, DOORS, STEPS, VERIFIED, App, Page, link, store_draft, watched
from tests.support.files import ROOT

STORED = json.loads((ROOT / "tests/data/stored/page/doors-1.2.0.json").read_bytes())
WEEK = STORED["draft"]["market"]["text"]
FORM = "Name,Choice 1,Choice 2\nAna,Clay,Film\nBen,Clay,Film\nCy,Film,Clay\n"
SEATS = "Workshop,Seats\nClay,1\nFilm,2\n"


def tabs(app):
    return app.root.locator("#tabs").get_by_role("button")


def files(app):
    return app.root.locator("#file-list li")


def said(code, language_code):
    return next(each for each in WORDS if each.code == code).in_language(language(language_code))


def withdraw(app, student):
    if not app.root.get_by_label("Who withdraws").is_visible():
        app.view.get_by_text("A student withdraws").click()
    app.type("Who withdraws", student)


@pytest.fixture
def early(visitor, host):
    """A visitor for whom Python never starts."""
    host.gate.clear()
    return visitor


def test_each_door_shows_only_its_own_things(early, host):
    page = early.page
    page.goto(host.url)
    names = [re.compile(f"^{name}") for name in ("Learn", "Allocate", "Study")]
    expect(page.get_by_role("navigation").get_by_role("link")).to_have_text(names)
    expect(tabs(early)).to_have_text(DOORS["Learn"])
    early.door("Allocate")
    expect(tabs(early)).to_have_count(6)
    expect(early.button("Choose a file")).to_be_visible()
    for hidden in (early.market, early.status, early.button("Run"), early.button("Embed")):
        expect(hidden).to_be_hidden()
    # The first page's example is not her work.
    expect(early.button("Result")).to_be_disabled()
    assert not re.search("market|seed|school|efficient", page.inner_text("body"), re.IGNORECASE)
    expect(page.get_by_role("link", name="Help")).to_have_attribute("href", "manual/opening.html")
    page.get_by_role("link", name="Study").click()
    expect(tabs(early)).to_have_text(DOORS["Study"])


def test_every_view_has_its_page_in_the_manual():
    assert all((ROOT / f"docs/{view.manual}.md").exists() for view in VIEWS.values())


def test_a_view_is_imported_only_when_it_is_shown():
    code = "import sys, page.app; print([m for m in sys.modules if m.startswith('page.views.')])"
    run = subprocess.run(
        [sys.executable, "-c", f"import sys; sys.path[:0] = {sys.path!r}; {code}"],
        capture_output=True,
        text=True,
    )
    assert run.stdout.strip() == "[]", run.stderr


def test_back_forward_and_a_reload_keep_their_place(early, host):
    page = early.page
    page.goto(host.url)
    early.choose("Examples and drafts", "Hard quotas")
    text = early.market.input_value()
    early.press("Steps")
    early.door("Allocate")
    for move, view in [
        (page.reload, "open"),
        (page.go_back, "steps"),
        (page.reload, "steps"),
        (page.go_back, "result"),
        (page.go_forward, "steps"),
    ]:
        move()
        early.expect_view(view)
    expect(early.market).to_have_value(text)
    expect(early.view).to_contain_text("Nobody has a seat yet")


def test_back_does_not_open_a_link_again_over_her_work(app):
    app.follow(link(WEEK, "view=send&"))
    app.expect_view("send")
    app.step("changes")
    app.press("Mark as published")
    withdraw(app, "Ana")
    app.page.go_back()
    app.expect_view("send")
    app.page.go_forward()
    expect(app.view).to_contain_text("Ana has withdrawn")


@pytest.mark.parametrize(
    ("fragment", "view"), (STORED["links"] | STORED["released links"]).items(), ids=lambda x: x[:30]
)
def test_a_link_lands_behind_its_door(app, fragment, view):
    app.follow(fragment)
    app.expect_view(view)
    expect(app.page.locator("body")).to_have_attribute("data-door", VIEWS[view].door)
    expect(app.view).not_to_be_empty()
    expect(app.view.locator(".problems")).to_have_count(0)


def test_a_released_draft_of_hers_lands_on_her_result(visitor, host):
    store_draft(visitor, host, STORED["released draft"])
    visitor.expect_view("allocation")
    expect(visitor.view).to_contain_text("Ana has withdrawn")
    visitor.door("Learn")
    expect(visitor.market).to_have_value(re.compile("Hana"))


def test_what_this_version_stores_opens(early, host):
    page = early.page
    store_draft(early, host, **STORED["draft"])
    expect(page.locator('[data-view="changes"]')).to_have_attribute("aria-current", "true")
    page.evaluate("stored => Object.assign(localStorage, stored)", STORED["local storage"])
    page.evaluate("place => history.replaceState(place, '', '#')", STORED["history"])
    page.reload()
    early.expect_view("steps")
    page.get_by_role("link", name="Allocate").click()
    expect(page.locator("html")).to_have_attribute("lang", "fr")
    expect(files(early)).to_contain_text("Clay, Film")


def test_a_stored_sample_keeps_its_rules_and_gives_way_to_her_own_file(early, host):
    draft = json.loads((ROOT / "tests/data/stored/page/sample-1.2.0.json").read_bytes())
    (sample,) = draft["market"]["files"]
    page = Page({sample["name"]: sample["bytes"]}, **draft["market"]["choices"])
    page.ask("allocation")
    assert page.matching == {"Ana": "Lab", "Ben": "Film"}
    store_draft(early, host, **draft)
    expect(files(early)).to_contain_text("sample.csv")
    early.drop({"seats.csv": SEATS})
    expect(files(early)).to_contain_text(["seats.csv"])
    expect(files(early)).to_have_count(1)


def test_the_language_is_the_links_then_hers_then_the_browsers(browser, host):
    host.gate.clear()
    with watched(browser, locale="es-MX") as page:
        app, html = App(page), page.locator("html")

        def visit(address, code):
            page.goto("about:blank")
            page.goto(host.url + address)
            app.expect_view("open")
            expect(html).to_have_attribute("lang", code)
            expect(page.locator("footer")).to_contain_text(said("shell.translated", code))
            shown = Page("", language=code).text("open").split()
            assert app.view.inner_text().split()[:3] == shown[:3]

        visit("#view=open", "es")
        page.locator("#language").select_option("ja")
        visit("#view=open&lang=xx", "ja")
        visit("?lang=fr#view=open", "fr")
        visit("#view=open&lang=de", "de")
        app.door("Learn")
        expect(html).to_have_attribute("lang", "en")
        page.reload()
        app.door("Allocate")
        expect(html).to_have_attribute("lang", "de")


def test_the_shell_says_only_what_it_has_words_for():
    paths = [ROOT / "web/index.html", *(ROOT / "web/shell").glob("*.js")]
    used = {code for p in paths for code in re.findall(r'"(shell\.[\w-]+)"', p.read_text("utf-8"))}
    assert used == {each.code for each in WORDS}


def test_trying_things_in_learn_leaves_her_allocation_alone(app):
    app.drop({"form.csv": FORM, "seats.csv": SEATS})
    app.expect_view("input")
    app.step("changes")
    app.press("Mark as published")
    withdraw(app, "Ana")
    app.door("Learn")
    app.choose("Examples and drafts", "Hard quotas")
    app.solve(CLUBS)
    app.press("Compare")
    app.choose("Examples and drafts", "A copy of what is open in Allocate")
    expect(app.market).to_have_value(re.compile(r"Students\s+Ben: Clay"))
    app.door("Allocate")
    app.expect_view("changes")
    expect(app.view).to_contain_text("Ana has withdrawn")
    expect(files(app)).to_have_text([re.compile("form.csv"), re.compile("seats.csv")])
    app.drop({"monday.csv": FORM + "Dev,Film,Clay\n"})
    app.expect_view("input")
    expect(app.alert).to_contain_text("monday.csv is a newer copy of form.csv")
    expect(files(app)).to_have_count(2)
    app.step("changes")
    expect(app.view).to_contain_text(re.compile("Dev.*Ana has withdrawn|Ana has withdrawn.*Dev"))


def test_a_typed_market_comes_along_and_pasted_cells_go_to_allocate(app):
    app.solve(WEEK)
    app.door("Allocate")
    expect(files(app)).to_have_text(["Typed text: Clay, Film"])
    app.step("allocation")
    expect(app.view).to_contain_text("2 of 3 students")
    app.door("Learn")
    expect(app.status).to_contain_text(VERIFIED)
    app.paste(FORM.replace(",", "\t"))
    app.expect_view("input")
    app.step("open")
    app.page.keyboard.press("Control+v")
    app.expect_view("input")
    expect(files(app)).to_contain_text("Pasted cells")
    app.door("Learn")
    expect(app.market).to_have_value(re.compile("Hana"))


def test_her_own_form_is_not_added_to_a_sample(app):
    app.door("Allocate")
    app.press("A project week")
    app.expect_view("input")
    sample = files(app).all_inner_texts()
    app.drop({"form.csv": FORM})
    expect(files(app)).to_have_text([re.compile("form.csv")])
    app.settle()
    app.page.get_by_label("Your drafts").last.select_option(index=1)
    expect(files(app)).to_have_count(len(sample))
    expect(files(app).first).not_to_contain_text("form.csv")


def test_a_saved_allocation_takes_an_updated_form(app):
    first = Page({"form.csv": FORM, "seats.csv": SEATS})
    first.ask("send", publish="1")
    app.drop({"week.picc": b64decode(first.ask("changes", save="1")["download"]["base64"])})
    app.expect_view("allocation")
    expect(app.view).to_contain_text("Clay")
    app.drop({"answers.csv": FORM.replace("Cy,", "Dev,")})
    expect(app.view).to_contain_text("1 student is new: Dev.")
    app.step("changes")
    expect(app.view).to_contain_text("is withdrawn: Cy.")
    expect(app.view).to_contain_text("Who moves")
    expect(app.alert).to_be_hidden()


def test_two_tabs_follow_each_other_and_a_reload_undoes_nothing(visitor, host):
    store_draft(visitor, host, **STORED["draft"])
    other = App(visitor.page.context.new_page())
    other.page.goto(host.url)
    for each in (visitor, other):
        expect(each.view).to_contain_text("Ana has withdrawn")
    withdraw(visitor, "Ben")
    expect(other.alert).to_contain_text("changed in another tab")
    expect(other.view).to_contain_text("Ben has withdrawn")
    other.press("Undo: Ana has withdrawn.")
    expect(visitor.view).not_to_contain_text("Ana has withdrawn")
    other.page.close()
    visitor.reload()
    expect(visitor.view).to_contain_text("Ben has withdrawn")
    expect(visitor.page.locator("#her-drafts option")).to_have_count(1)


def test_a_refused_change_leaves_the_step_and_the_choices_as_they_were():
    page = Page(WEEK, **{"edit:fixed:Ana": "Clay"})
    for view in ("allocation", "send"):
        before = page.ask(view)["html"]
        answer = page.ask(view, **{"set:edit:fixed:Ben": "Clay"})
        assert answer["isRefusal"] and answer["html"].endswith(before)
        assert page.settings["choices"] == {"edit:fixed:Ana": "Clay"}


def test_a_refusal_stands_above_the_last_good_result(app):
    app.follow(link(WEEK, "view=allocation&", choices={"edit:fixed:Ana": "Clay"}))
    app.expect_view("allocation")
    app.press("Ben")
    app.page.get_by_label("Move to").select_option("Clay")
    app.press("Move")
    expect(app.alert).to_contain_text("That change was not made.")
    expect(app.alert).to_be_in_viewport()
    expect(app.view).to_contain_text("2 of 3 students")
    app.step("send")
    app.step("allocation")
    expect(app.alert).to_be_hidden()
    expect(app.view).to_contain_text("2 of 3 students")


def test_waiting_can_be_cancelled_and_tried_again(early, host):
    early.page.goto(host.url + link(WEEK, "view=allocation&"))
    expect(early.page.locator("#activity")).to_have_text("Getting ready…")
    early.press("Cancel")
    expect(early.alert).to_have_text("Cancelled.")
    host.gate.set()
    early.button("Try again").click()
    expect(early.view).to_contain_text("2 of 3 students")
    expect(early.alert).to_be_hidden()


@pytest.mark.parametrize(
    "after",
    [
        '<h2>New</h2><p><input id="x" value="old"></p>',
        '<h2>New</h2><div class="new"><p><input id="x" value="old"></p></div>',
        '<h2>New</h2><section><div><p><input id="x" value="old"></p></div></section>',
    ],
    ids=["shallower", "as deep", "deeper"],
)
def test_a_view_is_drawn_afresh_around_the_field_in_use(early, host, after):
    early.page.goto(host.elsewhere("<form></form>"))
    source = (ROOT / "web/shell/redraw.js").read_text("utf-8").replace("export ", "")
    drawn = early.page.evaluate(
        """(after) => {"""
        + source
        + """
        const [form, fresh] = [document.forms[0], document.createElement("template")];
        form.innerHTML = '<div class="question">Old?<p><input id="x"></p></div><p>Stale</p>';
        form.x.focus();
        form.x.value = "typed";
        fresh.innerHTML = after;
        redraw(form, fresh.content, true);
        return [form.innerHTML, document.activeElement.value];
        }""",
        after,
    )
    assert drawn == [after, "typed"]


def test_every_step_can_be_asked_for_in_every_language():
    for code in ("de", "es", "fr", "ja"):
        page = Page(language=code)
        assert [page.ask(step)["view"] for step in STEPS] == STEPS
        assert page.ask("result") == Page().ask("result")
