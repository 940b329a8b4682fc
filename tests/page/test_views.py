from xml.etree import ElementTree

from playwright.sync_api import expect

import picc_core as picc
from tests.page.driving import ACTIONS, STEPS, TABS, VERIFIED


def test_the_tour_steps_through_the_real_run_by_keyboard(app):
    app.press("Take the two-minute tour")
    caption = app.caption
    for key, words in [
        ("ArrowRight", "Ana loses a tie at South by lottery"),
        ("ArrowRight", "North rejects Ben"),
        ("ArrowLeft", "Round 1 of 4"),
    ]:
        app.page.keyboard.press(key)
        expect(caption).to_contain_text(words)
    app.page.get_by_label("Step", exact=True).press("End")
    expect(caption).to_contain_text("2 students are better off")
    app.press("← Back")
    expect(caption).to_contain_text("Ana moves to South")
    expect(app.page.locator("#announcer")).to_contain_text("Cycle 1 of 1")
    picture = ElementTree.fromstring(app.download("Save as SVG"))
    assert picture.tag == "{http://www.w3.org/2000/svg}svg" and "↑ Ana" in "".join(
        picture.itertext()
    )


def test_the_cycle_with_a_shortcut_is_blocked(app):
    app.choose("Examples and drafts", "A cycle with a shortcut")
    app.choose("Cycle", "i1 → i2 → i3 → i4 → i1 (has a shortcut)")
    app.press("Apply")
    expect(app.view).to_contain_text("This matching is not stable.")
    expect(app.view).to_contain_text("i5 prefers s1 to having no school")
    app.press("Undo")
    app.choose("Cycle", "i1 → i2 → i1")
    app.press("Apply")
    expect(app.view).to_contain_text("no stable matching improves on it")
    app.press("List them")
    expect(app.view).to_contain_text("13 stable matchings")


def test_trying_your_own_matching(app):
    app.press("Try your own")
    expect(app.view).to_contain_text("stable, but it can be improved")
    app.choose("School of Ana", "Hill (1st)")
    expect(app.view).to_contain_text("Hill holds 3 students but has 2 seats")
    app.choose("School of Dev", "South (1st)")
    app.choose("School of Fay", "North (1st)")
    expect(app.view).to_contain_text("no stable matching improves on it")


def test_reasons(app):
    app.press("Why?")
    expect(app.view).to_contain_text("North would as gladly have Eli as Fay")
    expect(app.button("Why?")).to_be_focused()


def test_the_laboratory(app):
    app.choose("Examples and drafts", "Five choice rules")
    app.choose("Rule of", "school C3")
    expect(app.view).to_contain_text("This rule is LAD but not PI")
    app.page.get_by_text("The table of choices").click()
    expect(app.page.get_by_role("table", name="Choices").locator("tbody tr")).to_have_count(8)
    app.type("Break ties by the weights", "a = -1, b = 2, c = 4")
    expect(app.view).to_contain_text("{a}, {b} or {c}{c}")
    app.choose("Rule of", "a table that I type")
    app.page.get_by_label("Choice table").fill(
        "{a}: {a}\n{b}: {b}\n{c}: {c}\n{a,b}: {a}\n{a,c}: {a}\n{b,c}: {b,c}\n{a,b,c}: {a}"
    )
    app.press("Check")
    expect(
        app.page.get_by_role("img", name="This rule is substitutable and IRC and PI.")
    ).to_be_visible()
    app.page.get_by_label("Choice table").fill("u({a}) = 1\nu({a, b}) = x")
    app.press("Check")
    expect(app.view).to_contain_text("line 2")


def test_generating_comparing_and_repeating(app):
    app.press("Generate")
    app.choose("Model", "The spatial model of Erdil and Ergin")
    app.type("Students", "many")
    expect(app.view).to_contain_text('"students" is a whole number')
    app.type("Students", "120")
    expect(app.view).to_contain_text("120 students are placed")
    market = picc.generate("spatial", 120, 20)
    assert picc.loads(app.market.input_value()) == market
    app.press("Compare")
    eadam = app.page.get_by_role("table", name="Under this lottery").get_by_role(
        "row", name="EADAM"
    )
    expect(eadam.get_by_role("cell").nth(2)).to_have_text(
        str(picc.compare(market).entries["eadam"].winners)
    )
    app.choose("Under EADAM,", "only these consent:")
    expect(eadam.get_by_role("cell").nth(2)).to_have_text("0")
    app.press("Lotteries")
    app.type("How many", "12")
    expect(app.view).to_contain_text(
        f"{picc.simulate(market, 12).share_improved.mean:.1%} of students"
    )
    assert app.download("CSV").count(b"\n") == 1 + 120 * 20
    app.press("Steps")
    app.page.get_by_label("Step", exact=True).press("End")
    app.settle()
    app.press("← Back")
    expect(app.board).to_contain_text("1st choice")


def test_names_full_of_markup_stay_text_in_every_view(app):
    nasty = "</textarea></title><img src=x onerror=alert(1)>\"'&amp;"
    a, b, c, north, south = (f"{name}{nasty}" for name in "abcNS")
    students = {a: {"prefs": [south, north], "types": [nasty]}, b: [north, south], c: [south]}
    schools = {
        north: {"capacity": 1, "priority": [a, b]},
        south: {"rule": "quotas", "capacity": 1, "priority": [b], "quotas": {nasty: 1}},
    }
    text = picc.dumps(
        picc.Market.from_dict({"students": students, "schools": schools, "lottery": [c, a, b]})
    )
    app.solve(text)
    expect(app.status).to_contain_text(VERIFIED)
    for tab in TABS:
        app.press(tab)
        if tab in ACTIONS:
            app.press(ACTIONS[tab])
        assert tab in ("Counterexample", "Generate") or nasty in app.view.text_content()
        expect(app.page.locator("img")).to_have_count(0)
    app.press("Take it to Allocate")
    for step in STEPS:
        app.step(step)
        expect(app.page.locator("img")).to_have_count(0)
    app.door("Learn")
    app.press("Result")
    app.solve(text.replace('"lottery"', '"<img src=x>"'))
    expect(app.view).to_contain_text("<img src=x>")
    app.open(
        {"<img src=x>.csv": "student,choice 1,<img src=x>\n<img src=x>,<img src=x>,<img src=x>"}
    )
    expect(app.view).to_contain_text("<img src=x>.csv")
    expect(app.page.locator("img")).to_have_count(0)


def test_work_inside_a_view_is_kept(app):
    app.press("Laboratory")
    app.choose("Rule of", "a table that I type")
    table = app.page.get_by_label("Choice table")
    table.fill("u({x}) = 1")
    app.press("Result")
    app.press("Laboratory")
    app.page.get_by_label("Seed").fill("9")
    table.press("Control+Enter")
    expect(app.view).to_contain_text("Given utility")
    expect(table).to_have_value("u({x}) = 1")
    table.fill("C({a}) = {a}")
    app.press("Try your own")
    app.press("Nobody assigned")
    app.press("Run")
    expect(app.view).to_contain_text("This matching is not stable.")


def test_a_stale_view_still_acts(app):
    app.page.get_by_label("Seed").fill("9")
    assert b'"seed": 9' in app.download("JSON")
