"""A teacher's whole project week, in German: from the form to the letters, and the changes after.

Controls are found by their German names, and what came of it is read from the files she downloads.
"""

import csv
import io
import re
from collections import Counter
from contextlib import contextmanager
from html import unescape

from playwright.sync_api import expect

from tests.page.driving import App, watched
from tests.support.files import ROOT

FORM = (ROOT / "tests/data/forms/project-week/antworten.csv").read_text(encoding="utf-8")
CHEMISTRY = "Chemie-Labor für Fortgeschrittene (nur Klasse 9-10)"
FIRST_AID = "Erste Hilfe und Schulsanitätsdienst"
GARDEN = "Schulgarten: Hochbeete und Insektenhotel bauen"
GRAFFITI = "Graffiti & Street Art an der Turnhallenwand"
LATIN = "Latein lebendig: Leben im alten Rom"
THEATRE = "Improvisationstheater – Bühne frei!"
SEATS = 14
LATE = f"11.05.2026 08:00:00,nele.spat@gym-nord.example,Nele Spät,8b,{FIRST_AID},{GARDEN},{LATIN}"
NOT_HERS = re.compile(
    r"\b(?:[Tt]he|and|of|is|are|has|with|not|for|to|from|[Ss]eats?|[Ss]tudents?|[Oo]ptions?"
    r"|[Cc]hoices?|[Ss]chools?|[Ss]eed|[Mm]atching|[Mm]arket|Markt\w*|Schulen?|Deferred|effizient)\b"
)
ON_SCREEN = """() => {
    const labels = [...document.querySelectorAll("#view *")].flatMap((each) =>
        ["aria-label", "placeholder", "title"].map((name) => each.getAttribute(name) ?? ""));
    const doors = document.querySelector("nav").innerText;  // Learn and Study stay English
    return [document.body.innerText.replace(doors, ""), ...labels].join("\\n");
}"""


def not_hers(text):
    """The lines that hold English, or the engine's words."""
    return [line for line in text.splitlines() if NOT_HERS.search(line)]


class Teacher(App):
    def look(self, heading):
        """This step is shown, in her words, and axe has nothing against it."""
        expect(self.view.get_by_role("heading", name=heading, level=2)).to_be_visible()
        self.settle()
        assert not_hers(self.page.evaluate(ON_SCREEN)) == [], heading
        violations = self.page.evaluate("axe.run({ preload: false })")["violations"]
        assert [(v["id"], v["nodes"][0]["html"]) for v in violations] == [], heading
        assert self.page.evaluate("document.documentElement.scrollWidth <= innerWidth"), heading

    def click(self, pattern):
        self.root.get_by_role("button", name=re.compile(pattern)).first.click()
        self.settle()

    def unfold(self, summary):
        self.view.get_by_text(summary, exact=True).click()

    def fill(self, label, text):
        self.view.get_by_label(label, exact=True).fill(text)

    def open_form(self):
        self.drop({"antworten.csv": FORM})
        self.look("Prüfen")
        self.click("^Ja: Gemeint war „Klettern")
        self.click("^Ja: Gemeint war „Robotik")
        expect(self.view).to_contain_text("150 Personen wurden gefunden. Es gibt 12 Angebote.")
        self.look("Prüfen")
        self.press("Weiter: Plätze und Regeln")
        self.type("Plätze, alle Angebote", str(SEATS))

    def publish(self):
        """The saved file."""
        self.press("Weiter: veröffentlichen und ändern")
        self.press("Als veröffentlicht markieren")
        self.look("Änderungen")
        return self.download("Datei speichern")

    def go_on_with(self, saved):
        """The saved file, and then a new export with a late answer, sorted by address."""
        self.drop({"zuteilung.picc": saved})
        self.look("Ergebnis")
        header, *rows = FORM.splitlines()
        rows = sorted([*rows, LATE], key=lambda row: row.split(",")[1])
        self.drop({"antworten (1).csv": "\n".join([header, *rows])})
        expect(self.view).to_contain_text("1 Person ist neu: Nele Spät.")
        self.look("Prüfen")
        self.click("Änderungen$")

    def withdraw(self, name):
        self.fill("Wer sich abmeldet", name)
        self.press("Abmelden")

    def table(self, button):
        text = self.download(button).decode("utf-8-sig")
        assert not_hers(text) == [], button
        return list(csv.DictReader(io.StringIO(text), delimiter=";"))

    def mail_merge(self):
        return {row["Person [@]"]: row for row in self.table("Serienbrief: CSV")}

    def pages(self, button):
        """The text of each letter or list, by its heading."""
        found = re.findall(r"(?s)<h1>(.*?)</h1>(.*?)</section>", self.download(button).decode())
        texts = [(unescape(h), unescape(re.sub("<[^>]+>", " ", body))) for h, body in found]
        assert not_hers("\n".join(map(" ".join, texts))) == [], button
        return dict(texts)


@contextmanager
def computer(browser, host, **options):
    """A German browser that has never seen the page."""
    with watched(browser, locale="de-DE", reduced_motion="reduce", **options) as page:
        page.goto(host.url)
        page.evaluate((ROOT / "web/node_modules/axe-core/axe.min.js").read_text(encoding="utf-8"))
        teacher = Teacher(page).ready()
        page.get_by_role("link", name="Plätze vergeben").click()
        teacher.look("Öffnen")
        yield teacher


def address(name):
    return name.lower().replace(" ", ".") + "@gym-nord.example"


def seat(row):
    return row["zugeteiltes Angebot [=]"] or row["Ersatzangebot [+]"]


def rank(row):
    """Any wish is better than an offer, and an offer than nothing."""
    return int(row["erfüllter Wunsch [#]"] or (4 if seat(row) else 5))


def heading_of(row):
    return f"{row['Vor- und Nachname']} · {row['Klasse']}"


def assert_her_rules(rows):
    taken = Counter(filter(None, map(seat, rows.values())))
    assert max(taken.values()) == SEATS and LATIN not in taken
    years = {
        re.match("[0-9]+", row["Klasse"])[0] for row in rows.values() if seat(row) == CHEMISTRY
    }
    assert years == {"9", "10"}
    assert seat(rows[address("Tim Nowak")]) == GRAFFITI
    assert seat(rows[address("Mia Becker")]) == GARDEN


def allocate_the_week(she):
    she.open_form()
    she.click(f"^Wer bei {re.escape(CHEMISTRY)}")
    she.click("„Klasse“")
    she.press("Jahrgang 9")
    she.press("Jahrgang 10")
    she.type(f"Mindestzahl, {LATIN}", "8")
    expect(she.view).to_contain_text("Es gibt 168 Plätze.")
    she.look("Plätze und Regeln")
    she.press("Weiter: Ergebnis ansehen")

    she.press("Tim Nowak")
    expect(she.view.get_by_role("heading", name="Tim Nowak")).to_be_in_viewport()
    she.look("Ergebnis")
    she.choose("Verschieben nach", f"{GRAFFITI} (voll)")
    she.press("Verschieben")
    she.press("Mia Becker")
    she.press("Diesen Platz festlegen")
    she.press("Möglichst viele unterbringen")
    expect(she.view.locator(".lead")).to_contain_text("148 von 150")
    she.click("^Übernehmen: .*Ersatzplatz")
    she.look("Ergebnis")
    she.press("Weiter: versenden")


def send_the_week(she):
    """Her mail merge."""
    she.fill("Text des Briefs", "Hallo {Name} aus der {Klasse},\n\ndu bist bei {Angebot} dabei!")
    expect(she.view.get_by_label("Vorschau des Briefs")).to_contain_text("Hallo Anna Becker aus")
    she.press("Mit Ersatzplatz (2)")
    she.choose("Vorschau", "Olivia Yılmaz")
    preview = she.view.get_by_label("Vorschau des Briefs")
    she.view.get_by_label("Text des Briefs").press("Control+End")
    for words in (", Frau", " Roth"):  # neither the text nor the student may change under her hands
        she.page.keyboard.type(words)
        expect(preview).to_contain_text(re.compile(f"Olivia Yılmaz.*{words}$", re.DOTALL))
    she.choose("Eine Liste je", "Klasse")
    she.look("Versenden")
    rows = she.mail_merge()
    assert len(rows) == 150 and all(map(seat, rows.values()))
    assert_her_rules(rows)

    lists = she.pages("Teilnehmerlisten: Webseite")
    assert list(lists) == [f"Klasse: {year}{half}" for year in (7, 8, 9, 10) for half in "ab"]
    assert re.search(rf"Tim Nowak\s+{GRAFFITI}", lists["Klasse: 10b"])

    letters = she.pages("Briefe: Webseite")
    assert f"du bist bei {GARDEN} dabei!" in letters["Mia Becker · 7b"]
    offered = [row for row in rows.values() if row["Ersatzangebot [+]"]]
    assert len(letters) == 150 and len(offered) == 2
    for row in offered:
        letter = letters[heading_of(row)]
        assert "Als Ersatz" in letter and seat(row) in letter and "Grüßen, Frau Roth" in letter
        assert "dabei!" not in letter and "@" not in letter
    return rows


def test_a_project_week_from_the_form_to_the_changes(browser, host):
    with computer(browser, host, viewport={"width": 1366, "height": 768}) as she:
        allocate_the_week(she)
        published = send_the_week(she)
        saved = she.publish()

    leavers, swappers = ["Hannes Hoffmann", "Yusuf Meyer"], ["Anna Wagner", "Hannes Becker"]
    phone = {"viewport": {"width": 390, "height": 844}, "color_scheme": "dark"}
    with computer(browser, host, **phone) as she:
        she.go_on_with(saved)
        for name in leavers:
            she.withdraw(name)
        she.unfold("Ein Angebot wird abgesagt")
        she.choose("Welches Angebot", THEATRE)
        she.press("Dieses Angebot absagen")
        she.unfold("Zwei Personen tauschen")
        she.fill("Wer tauscht", swappers[0])
        she.fill("Tauschen mit", swappers[1])
        she.press("Tauschen")
        she.look("Änderungen")
        she.reload()
        she.press("Die Änderungen versenden")
        rows, letters = she.mail_merge(), she.pages("Briefe: Webseite")

    assert_her_rules(rows)
    late, (one, other) = address("Nele Spat"), map(address, swappers)
    assert rows.keys() == published.keys() - set(map(address, leavers)) | {late}
    assert (rows[late]["Klasse"], seat(rows[late])) == ("8b", FIRST_AID)
    assert (seat(rows[one]), seat(rows[other])) == (seat(published[other]), seat(published[one]))
    assert THEATRE not in map(seat, rows.values())
    stayers = [i for i in rows if i in published and seat(published[i]) != THEATRE]
    assert {i for i in stayers if rank(rows[i]) > rank(published[i])} <= {one, other}

    moved = [row for i, row in rows.items() if i == late or seat(row) != seat(published[i])]
    gone = [published[address(name)] for name in leavers]
    assert letters.keys() == set(map(heading_of, moved + gone))
    assert "Hallo Nele Spät aus der 8b," in letters["Nele Spät · 8b"]


def timetables(rows):
    """Each student's workshops, which never overfill a session and never repeat."""
    found = {i: (row["Vormittag"], row["Nachmittag"]) for i, row in rows.items()}
    assert all(morning != afternoon or not morning for morning, afternoon in found.values())
    for session in zip(*found.values(), strict=True):
        assert max(Counter(filter(None, session)).values()) == SEATS
    return found


def test_a_timetable_from_the_form_to_the_changes(browser, host):
    with computer(browser, host) as she:
        she.open_form()
        she.type("Zeiten, alle Angebote", "Vormittag, Nachmittag")
        she.type("Angebote pro Person", "2")
        she.look("Plätze und Regeln")
        she.press("Weiter: Ergebnis ansehen")
        she.click("^Übernehmen: Lücken")
        she.look("Ergebnis")
        she.press("Weiter: versenden")
        she.look("Versenden")
        published, letters = she.mail_merge(), she.pages("Briefe: Webseite")
        saved = she.publish()
    before = timetables(published)
    assert all(map(all, before.values())) and any(r["Ersatzplätze"] for r in published.values())
    for student, row in published.items():
        if row["Vor- und Nachname"] != "Tim Richter":  # there are two
            letter = letters[heading_of(row)]
            assert all(workshop in letter for workshop in before[student])
            assert ("Ersatz" in letter) == bool(row["Ersatzplätze"])

    with computer(browser, host) as she:
        she.go_on_with(saved)
        she.withdraw("Hannes Hoffmann")
        she.unfold("Ein Angebot wird abgesagt")
        she.choose("Welches Angebot", THEATRE)
        she.press("Dieses Angebot absagen")
        she.look("Änderungen")
        she.press("Die Änderungen versenden")
        rows = she.mail_merge()
    after, late = timetables(rows), address("Nele Spat")
    assert after.keys() == before.keys() - {address("Hannes Hoffmann")} | {late}
    assert rows[late]["Klasse"] == "8b" and FIRST_AID in after[late]
    assert not any(THEATRE in workshops for workshops in after.values())
    assert all(all(after[i]) for i in after if i != late and THEATRE not in before[i])
