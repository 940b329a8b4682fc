"""The step Send: the letters' editor and preview, the lists, the files, and printing."""

import json
import re
from base64 import b64decode

import pytest
from playwright.sync_api import expect

from page import edits
from picc_core.formats import json_format
from tests.formats.test_letters import DAY, FORM, PROJECTS
from tests.page.driving import Page, ask
from tests.support.files import ROOT
from tests.support.forms import WEEK

TEXT = "set:send:text:placed"
FILES = {"form.csv": FORM.replace(",Note,", ",Bemerkung,"), "projects.csv": PROJECTS}


def saved(page, what):
    return b64decode(page.ask("send", send=what)["download"]["base64"])


def printed(page, what):
    html = page.ask("send", print=what)["html"]
    return re.findall(r'<section class="page[^>]*><h1>(.*?)</h1>', html)


def test_the_preview_follows_the_text_and_each_case_has_its_own():
    page = Page(FILES, fill="1")
    text = page.text("send", shown="zoe@example.org", **{TEXT: "Hi {name}: <b>{option}, {room}"})
    assert "Zoe Arlt · 10a Hi Zoe Arlt: <b>Film, A 1" in text
    offered = page.press("send", "With an offer (1)")
    assert "You are offered an empty seat at Chor" in offered and "Hi " not in offered
    assert "Dear Zoe Arlt" in page.text("send", shown="zoe@example.org", **{TEXT: ""})


def test_a_fault_in_a_text_stays_beside_it_and_nothing_can_be_printed():
    page = Page(FILES)
    text = page.text("send", **{TEXT: "Hi {Klase}"})
    assert "Hi {Klase}" in text and 'Did you mean "Klasse"?' in text
    assert "Print 4 letters" not in text + page.text("send", case="unplaced")
    assert json.loads(saved(page, ".picc"))["sending"]["text:placed"] == "Hi {Klase}"
    assert "{room} stays empty in 1 letter" in page.text(
        "send", **{TEXT: "{room}", "set:send:room:Ton": ""}
    )


def test_lists_follow_the_menu_and_the_ticks():
    page = Page(FILES)
    assert printed(page, "lists") == ["Film", "Ton", "Chor"]
    page.ask("send", **{"set:send:by": "Klasse", "set:send:column:E-Mail": "1"})
    page.ask("send", **{"set:send:column:room*": ""})
    assert printed(page, "lists") == ["Klasse: 9b", "Klasse: 10a"]
    assert (
        saved(page, "lists.csv")
        .decode("utf-8-sig")
        .endswith("Zoe Arlt,10a,Film,zoe@example.org\r\n")
    )
    assert printed(page, "letters:ben@example.org") == ["Ben Dorn · 10a"]
    page.open({**FILES, "form.csv": FILES["form.csv"].replace("Klasse", "Gruppe")})
    assert printed(page, "lists") == ["Film", "Ton", "Chor"]


@pytest.mark.parametrize("content", [FILES, json_format.write(DAY.to_dict())])
def test_every_button_gives_its_file_or_its_pages(content):
    page = Page(content, language="de")
    buttons = re.findall(r'<button name="(send|print)" value="(.*?)"', page.ask("send")["html"])
    assert len(buttons) >= 14
    for name, value in buttons:
        answer = page.ask("send", **{name: value})
        assert answer["download"]["base64"] if name == "send" else "data-print" in answer["html"]
    assert b'<html lang="de">' in saved(page, "letters.html")


def test_her_text_goes_with_the_saved_file_into_another_language():
    first = Page(FILES, language="fr")
    (field,) = re.findall(r'data-insert="(.*?)"', first.ask("send")["html"])[:1]
    first.ask("send", **{TEXT: f"Salut {field} !", "set:send:room:Film": "B 7"})
    second = Page({"a.picc": saved(first, ".picc")}, language="ja")
    second.ask("send")  # which takes over the saved settings
    text = second.text("send", shown="zoe@example.org")
    assert "Salut Zoe Arlt !" in text and "B 7" in text


def test_her_text_outlasts_a_change_of_language():
    page = Page(FILES, language="de")
    page.ask("send")
    page.ask("send", **{TEXT: "{{Angebot}} für {Name}: {angebot}"})
    for page.language in ("ja", "fr", "de"):
        page.ask("send")
        assert "{Angebot} für Zoe Arlt: Film" in page.text("send", shown="zoe@example.org")


def test_a_draft_opens_at_the_letter_that_she_was_writing():
    stored = json.loads((ROOT / "tests/data/stored/1.2.0/letter-editor.json").read_bytes())
    page = Page(FILES, **stored["choices"])
    page.ask("send")
    html = ask(page.app, "send", stored=stored["fields"], **page.settings)["html"]
    assert "Leider nichts, Ben Dorn." in html


def test_after_a_change_only_those_with_news_get_a_letter_unless_she_says_otherwise():
    page = Page(WEEK)
    page.press("changes", "Mark as published")
    assert len(printed(page, "letters")) == 5
    page.settings["choices"] |= {edits.key("withdrawn", "Ana"): "1"}
    assert printed(page, "letters") == ["Ana", "Ben"]
    page.ask("send", **{"set:send:only-changed": ""})
    assert len(printed(page, "letters")) == 5


def test_the_stored_choices_of_version_1():
    choices = json.loads((ROOT / "tests/data/stored/1.2.0/sending-choices.json").read_bytes())
    page = Page(FILES, **choices)
    assert "Für Zoe Arlt: B 7" in page.text("send", shown="zoe@example.org")
    assert saved(page, "lists.csv").decode("utf-8-sig").startswith("Name,Klasse,Choice,Room\r\n")
    page.press("changes", "Mark as published")
    assert "There is nobody to write to." in page.text("send")


def test_typing_inserting_and_printing(app):
    app.allocate(WEEK, "send")
    box = app.page.get_by_label("Text of the letter")
    box.fill("Hello , you are in {option}.")
    box.evaluate("box => box.setSelectionRange(6, 6)")
    app.press("{name}")
    box.press_sequentially("!!")
    expect(app.page.get_by_label("Preview of the letter")).to_contain_text(
        "Hello Ana!!, you are in Clay."
    )
    app.page.evaluate("() => { window.print = () => document.body.dataset.printed = 'yes' }")
    app.press("Print 5 letters")
    expect(app.page.locator("body")).to_have_attribute("data-printed", "yes")
    assert len(re.findall(rb"/Type\s*/Page\b", app.page.pdf())) == 5
    app.step("changes")
    expect(app.page.locator(".to-print")).to_have_count(0)
    app.step("send")
    expect(box).to_have_value("Hello {name}!!, you are in {option}.")
