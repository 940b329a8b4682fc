"""From the form to the second round."""

import csv
import json
import re
from base64 import b64decode, b64encode

import pytest
from playwright.sync_api import expect

import picc_core as picc
from picc_core.formats.raw import Source
from picc_core.report.export import export
from tests.page.driving import CLUBS, VERIFIED, Page, ask
from tests.support.files import EXAMPLES, ROOT
from tests.support.forms import FORM, PROJECTS


def test_stored_choices_give_the_market_that_they_gave():
    stored = json.loads((ROOT / "tests/data/stored/page/allocating-1.json").read_text("utf-8"))
    page = Page(stored["text"], **stored["choices"])
    assert VERIFIED in page.ask("result")["status"]
    assert page.app.session.market == picc.loads(stored["edited"])
    assert page.matching == stored["matching"]
    assert page.app.session.result.fill and page.app.session.result.placing
    linked = ask(page.app, "result", purpose="text", **page.settings)
    assert (picc.loads(linked["text"]), linked["choices"]) == (
        picc.loads(stored["text"]),
        stored["choices"],
    )


@pytest.mark.parametrize(
    ("choices", "message"),
    [
        ({"edit:capacity:Clay": "many"}, "many"),
        ({"edit:minimum:Clay": "5"}, "above the capacity"),
        ({"edit:reserves new:Clay": "1", "edit:quotas new:Clay": "1"}, "only one of the three"),
        ({"edit:fixed:Ana": "Clay", "edit:fixed:Ben": "Clay"}, "cannot keep a place"),
        ({"edit:student:Dee": "[[["}, "not valid JSON"),
        ({"edit:capacity:Clay": "0", "published": '{"Ana": "Clay"}'}, "lose a published seat"),
    ],
)
def test_an_impossible_edit_is_named_and_can_be_undone(choices, message):
    page = Page(**choices)
    for view in ("allocation", "send"):
        assert message in page.text(view) and "Undo" in page.text(view)
    assert "Undo" in page.text("seats")
    assert VERIFIED in page.ask("allocation", undo=next(iter(choices)))["status"]


@pytest.mark.parametrize("path", sorted(EXAMPLES.iterdir()), ids=lambda path: path.name)
def test_markets_under_any_rule_can_be_published_and_sent_out(path):
    page = Page(path.read_text(encoding="utf-8"))
    assert "Seats and demand" in page.text("seats")
    assert "Who is where" in page.text("allocation")
    before = page.matching
    assert "Nobody has moved" in page.text("changes", publish="1")
    for part in ("lists.html", "waiting.xlsx", "mail-merge.csv", ".picc"):
        assert "download" in page.ask("send", send=part)
    assert page.matching == before


def test_a_damaged_published_result_can_be_forgotten():
    page = Page(published="[1]")
    assert "is damaged" in page.text("changes")
    assert "Nothing is published" in page.text("changes", undo="published")


def test_the_table_sorts_and_filters():
    def students(**form):
        rows = (
            Page(goal="most-placed").ask("result", **form)["html"].split("<caption>Assignment")[1]
        )
        return re.findall(r'<th scope="row"><span[^>]*>(\w+)', rows)

    assert students(sort="rank") == students(sort="school") == ["Ben", "Ana", "Cy"]
    assert students(sort="-rank") == ["Cy", "Ana", "Ben"]
    assert (students(show="unplaced"), students(show="at Film")) == (["Cy"], ["Ana"])


def test_a_late_applicant_displaces_nobody():
    page = Page()
    page.ask("send", publish="1")
    assert "There is no student" in page.text("changes", leave="1", leaver="Anna Lee")
    text = page.text(
        "changes", apply="1", applicant="Dee", **{"choice-0": "Clay", "choice-1": "Film"}
    )
    assert "Film has a free seat, so Dee, who is new, gets Film" in text
    assert "Ana withdrew, so Ben gets Clay" in page.text("changes", leave="1", leaver=" ana")


def test_supervisors_come_from_their_column_and_get_limits_in_the_grid():
    page, projects = Page(), "Project,Seats,Teacher\nFilm,1,Ona\nClay,1,Ona\nRobots,2,-\n"
    page.app.open([Source("form.csv", FORM), Source("projects.csv", projects)])
    assert "Take supervisors from" in page.text("seats")
    assert "Ona Film and Clay" in page.text("seats", **{"take-supervisors": "1"})
    assert '"Teacher" is not honoured' in page.text("allocation")
    page.settings["choices"]["edit:limit:Ona"] = "1"
    assert "Teacher" not in page.text("allocation")
    assert "2 of 5 students are placed" in page.text("allocation")


def test_students_who_go_by_an_address_are_shown_and_found_by_name():
    page = Page(FORM.replace("Student", "Name").replace("Kit,", "Katherine,"), capacity="1")
    found = page.text("allocation", **{"student-search": "kath"}).partition("Who is where")[2]
    assert "Katherine kit@example.org" in found and "Ira" not in found
    page.ask("send", publish="1")
    assert "Katherine withdrew" in page.text("changes", leave="1", leaver="katherine")
    assert b"max@example.org,Max" in export(page.app.session.result, "csv", "lists")


def test_a_saved_file_brings_its_settings_and_guards_its_result():
    saved = export(
        picc.solve(picc.loads(CLUBS), 7, lottery="per-school", goal="most-placed"), "picc"
    )
    page = Page(saved, **{"edit:capacity:Clay": "9"})
    assert "exactly the saved result" in page.text("allocation")
    assert (page.settings["seed"], page.settings["lottery"]) == (7, "per-school")
    assert "1 student does worse here than in the saved file: Ben" in page.text(
        "allocation", goal="efficient"
    )
    assert "Nobody has moved" in page.text("allocation", publish="saved")
    assert page.matching == {"Ana": "Film", "Ben": "Clay", "Cy": None}
    altered = Page(saved.replace(b'"Ben": "Clay"', b'"Ben": null'))
    assert "The rerun differs from the saved result for 1 student: Ben" in altered.text(
        "allocation"
    )


def test_a_table_that_was_sent_out_can_be_given_as_published():
    table = b64encode(b"student,school\nOla,Film\nCy,Clay\nAna,\nBen,\n").decode()
    page, picked = Page(), {"published-file:name": "sent.csv", "published-file:bytes": table}
    assert "Ola withdrew, so Ana gets Film" in page.text("changes", **picked)
    saved = json.loads(b64decode(page.ask("send", send=".picc")["download"]["base64"]))
    assert (saved["result"]["Cy"], saved["published"]["Ola"], "guaranteed" in saved) == (
        "Clay",
        "Film",
        False,
    )


def test_the_whole_story(visitor, host):
    app, page = visitor, visitor.page

    def option(name):
        return app.view.get_by_role("group", name=name, exact=True)

    def click(student):
        app.view.get_by_role("button", name=re.compile(f"^{student}")).click()
        app.settle()

    def letters():
        lines = app.download("Mail merge: CSV").decode("utf-8-sig").splitlines()
        lines[0] = re.sub("assigned option[^,]*", "seat", lines[0])
        return {next(iter(each.values())): each for each in csv.DictReader(lines)}

    page.goto(host.url)
    app.ready().open(
        {"form.csv": FORM + "Ned,ned@example.org,70,Clay,\n", "projects.csv": PROJECTS}
    )
    app.expect_view("input")
    app.step("seats")
    app.type("Seats, Clay", "2")
    app.press("Next: see the result")
    expect(app.view).to_contain_text("4 of 6 students are placed")
    expect(app.view.locator(".checked summary")).to_contain_text("Checked")
    page.get_by_role("button", name=re.compile("^Do this: Add")).click()
    expect(app.view).to_contain_text("All 6 students are placed")
    app.press("Undo: " + app.view.locator(".news p").first.inner_text().removesuffix(" Undo"))
    expect(option("Clay")).to_contain_text("2 of 2")

    click("Ned")
    expect(app.button("Withdraw")).to_be_in_viewport()
    app.choose("Move to", "Film (full)")
    app.press("Move")
    expect(option("Film")).to_contain_text("Ned fixed")
    click("Kit")
    app.choose("Move to", "Film (full)")
    app.press("Move")
    expect(app.view).to_contain_text("That change was not made")
    expect(option("Film")).to_contain_text("Ned fixed")
    page.get_by_label("Find", exact=True).fill("max")
    expect(app.view.get_by_role("group", name="Max")).to_contain_text("You got a first choice")
    app.press("Withdraw")
    expect(app.view.locator(".lead")).to_contain_text("of 5 students")
    app.press("Undo: Max has withdrawn.")
    expect(app.view.locator(".lead")).to_contain_text("of 6 students")

    app.press("Next: send it out")
    before = letters()
    assert before["Lee"]["Email"] == "lee@example.org"
    app.step("changes")
    app.press("Mark as published")
    expect(app.view).to_contain_text("Nobody has moved")

    leaver = next(i for i, each in before.items() if each["seat"] == "Clay")
    heir = next(i for i, each in before.items() if "Clay: 1st" in each["waiting lists"])
    app.type("Who withdraws", leaver)
    change = f"{leaver} withdrew, so {heir} gets Clay."
    expect(app.view).to_contain_text(change)

    app.reload()
    expect(app.ready().view).to_contain_text(change)
    saved = app.download("Save the file")
    app.press("Send out the changes")
    after = letters()
    moved = [i for i in after if after[i]["seat"] != before[i]["seat"]]
    assert moved == [i for i in after if after[i]["changed"] == "yes"] == [heir]

    app.press("Start a new allocation")
    app.open({"allocation.picc": saved})
    expect(app.view).to_contain_text("exactly the saved result")
    app.step("changes")
    expect(app.view).to_contain_text(change)


def test_stored_fields_show_what_they_showed():
    stored = json.loads((ROOT / "tests/data/stored/page/allocating-fields-1.json").read_bytes())
    for view, fields in stored.items():
        shown = Page().ask(view, **fields)["html"]
        assert all(f'value="{value}" selected' in shown for value in fields.values())


@pytest.mark.parametrize("view", ["input", "allocation"])
def test_what_is_not_honoured_stands_at_the_top_and_only_there(view):
    page = Page("Name,Choice 1,Friend\nIra,Film,Max\nJo,Clay,Eva", capacity="1")
    top = page.text(view).partition("Notices" if view == "input" else "Choose the goal")[0]
    assert "Not taken into account" in top and '"Friend" is not honoured' in top
    assert page.text(view).count("is not honoured") == 1
