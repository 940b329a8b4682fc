"""Writing, searching and sharing rules on the page."""

import json
import re
import zlib
from base64 import b64decode, urlsafe_b64decode
from html import unescape

import pytest
from playwright.sync_api import expect

import picc_core as picc
from tests.page.driving import VERIFIED, App, ask, link
from tests.support.files import INPUTS

MARKET = "Students\na: N\nb: N\nc: N\nSchools\nN (1)"
RULE = "students = 'xy'\nrule = picc.uniform_matroid({'x': 1, 'y': 1}, 1)\n"


def laboratory(market=MARKET, **form):
    return ask(market, "laboratory", {key.replace("_", "-"): form[key] for key in form})


def shown(**form):
    return unescape(laboratory(**form)["html"])


def field(html, name):
    return re.search(rf'name="{name}"(?: value="([^"]*)"|[^>]*>\n(.*?)</textarea>)', html, re.S)


def run(code):
    return shown(source="python", code=code, run_code="1")


@pytest.mark.parametrize(
    ("sample", "verdict"),
    [("a utility", "PI and LAD"), ("an oracle", "neither PI nor LAD"), ("a matroid", "PI and LAD")],
)
def test_each_starting_example_runs_and_makes_a_market(sample, verdict):
    code = field(shown(source="python", code_sample=sample), "code")[2]
    html = run(code)
    assert f"This rule is {verdict}" in html
    names = {}
    exec(code, names)
    text = laboratory(source="python", tabulated=field(html, "tabulated")[1], use="1")["open"][
        "text"
    ]
    rule = picc.loads(text).schools["Lab"]
    assert "import" not in text
    assert picc.closure(rule, names["students"]) == picc.closure(names["rule"], names["students"])
    assert rule.choices(names["students"]) == names["rule"].choices(names["students"])


@pytest.mark.parametrize(
    ("code", "message"),
    [
        ("x = 1\ndef f(:\n", "line 2: SyntaxError"),
        ("\n\nexit(3)", "line 3: "),
        ("import json\njson.loads('{')", "line 2: JSONDecodeError"),
        (
            "students = 'ab'\ndef u(s):\n    return s and 1 / 0 or 0\n"
            "rule = picc.rule_from_utility(u)",
            "line 3: ZeroDivisionError: division by zero. The line is: return s and 1 / 0 or 0",
        ),
        ("rule = picc.rule_from_utility(lambda s: 1)", "line 1: The utility of the empty set"),
        ("students = 'ab'", 'Set "rule"'),
        (RULE + "students = 3", 'Set "students"'),
        (RULE + "students = range(40)", "9 students at most, not 40"),
        (RULE + "students = ['a, b']", "without punctuation"),
        ("print('<b>' * 9999)\n1 / 0", "<b>" * 3333 + "<</pre>"),
    ],
    ids=lambda text: text[:20],
)
def test_faults_in_code(code, message):
    assert message in run(code)


def test_code_runs_for_its_own_button_only(tmp_path):
    code = f"open({str(tmp_path / 'ran')!r}, 'w').close()"
    for name in ("check", "search", "latex", "use", "open", "copy", "code-sample"):
        ask(MARKET, "laboratory", {"source": "python", "code": code, name: "python"})
    stored = {"laboratory": {"source": "python", "code": code, "run-code": "1"}}
    assert "tmp" not in ask(MARKET, "laboratory", stored=stored)["html"]
    laboratory(f"# {code}\n{MARKET}", source="python", run_code="1")
    assert not (tmp_path / "ran").exists()
    run(code)
    assert (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("source", "box", "starter", "samples"),
    [
        ("typed", "table", "sample", ["choices", "utilities"]),
        ("typed", "table", "copy", ["C({a}) = {a}\n", "{b} > {}\n"]),
        ("python", "code", "code-sample", ["an oracle", "a matroid"]),
    ],
)
def test_a_sample_or_a_copy_loses_nothing_that_was_typed(source, box, starter, samples):
    mine = "\n# mine\nif x:\n    <y> &amp;\n"
    form = {"source": source, box: mine}

    def press(name, value):
        html = ask(MARKET, "laboratory", form | {name: value})["html"]
        form[box] = unescape(field(html, box)[2])
        form[f"{box}-aside"] = unescape(field(html, f"{box}-aside")[1])
        return [unescape(each) for each in re.findall(f'name="{box}-back" value="([^"]*)"', html)]

    for sample in samples:
        assert press(starter, sample)[-1] == mine != form[box]
    form[box] = later = form[box] + "# and more"
    offered = press(f"{box}-back", mine)
    assert form[box] == mine and offered[0] == later and mine not in offered


def test_the_verdicts_come_first_and_the_choices_are_folded():
    html = shown(source="typed")
    assert html.index("This rule is") < html.index('class="verdicts"') < html.index("<details")
    assert '<details class="folded">' in html and html.index("<details") < html.index("<table")
    assert '<details class="folded" open' in shown(source="typed", weights="a = 1, b = 2, c = 4")


def test_a_rule_goes_into_the_market_at_hand():
    text = laboratory(source="typed", table="{b, c} > {a}", use="1", place="N")["open"]["text"]
    assert "N (): {b, c} > {a} > {}" in text and list(picc.loads(text).students) == list("abc")


def test_a_search_leads_to_the_market_where_bridging_fails():
    wishes = {"wish_pi": "any", "wish_lad": "any", "wish_irc": "has", "wish_bridging": "lacks"}
    assert "proof for that size" in shown(source="search", search="1", size="3", **wishes)
    assert "Open the market where bridging fails" in shown(source="search", search="1", **wishes)
    opened = laboratory(source="search", search="1", bridging="1", **wishes)["open"]
    market = picc.loads(opened["text"])
    assert picc.verify(market).constrained_efficient is False and opened["view"] == "exchanges"


def test_latex_is_saved_with_every_best_set():
    table = " = ".join(f"{{{x}, {y}}}" for x in "abc" for y in "vwxyz")
    latex = b64decode(laboratory(source="typed", table=table, latex="1")["download"]["base64"])
    assert b"more &" not in latex and rb"\{b, z\} or \{c, z\} &" in latex


def test_stored_fields_open():
    stored = json.loads((INPUTS.parent / "stored/laboratory-fields-1.json").read_text("utf-8"))

    def opened(source, **form):
        fields = {"laboratory": stored | {"source": source}}
        return ask(MARKET, "laboratory", form, stored=fields)["html"]

    assert "<td>{x} or {y}</td><td>{y}</td>" in opened(stored["source"])
    assert "M♮-concave and acceptant" in opened("example")
    assert "This rule is LAD but not PI" in opened("search", search="1")


def test_in_the_browser_code_shows_its_line_and_can_be_cancelled(app):
    app.press("Laboratory")
    app.press("Write Python")
    code = app.page.get_by_label("Python code")
    code.fill("x = 1\nprint('so far')\nnothing")
    app.press("Check this code")
    expect(app.view).to_contain_text("so far line 3: NameError")
    code.fill("while True:\n    print('again')")
    app.button("Check this code").click()
    expect(app.page.locator("#working")).to_contain_text("Running your code")
    app.press("Cancel")
    expect(app.status).to_have_text("Cancelled.")
    app.ready().press("Run")  # which would never end if the code ran again
    expect(app.status).to_contain_text(VERIFIED)
    expect(code).to_have_value(re.compile("while True"))
    code.fill(RULE)
    app.press("an oracle")
    expect(code).to_have_value(re.compile("def is_best"))
    app.choose("Examples and drafts", "Five choice rules")
    app.press("Write Python")
    expect(code).to_have_value(re.compile("def is_best"))
    app.press("Bring this back")
    expect(code).to_have_value(RULE)
    app.press("Check this code")
    assert b"\\begin{longtable}" in app.download("Save as LaTeX")
    app.press("Use this rule in a market")
    expect(app.market).to_have_value(re.compile(r"Lab \(\): \{x\} = \{y\} > \{\}"))
    expect(app.rows).to_have_count(2)
    app.press("Laboratory")
    app.press("Check this code")
    app.press("Example: PI but not M♮-concave; LAD but not acceptant")
    expect(app.view).to_contain_text("Concavifiable: no.")


def test_in_the_browser_a_table_is_shared_and_code_is_not(visitor, host):
    page, code = visitor.page, visitor.page.get_by_label("Python code")
    table, mine = page.get_by_label("Choice table"), "print('secret', 6 * 7)"
    hostile = {"source": "python", "code": "print('sent', 6 * 7)", "run-code": "1"}
    sent = link(
        MARKET, "view=laboratory&", fields={"laboratory": hostile}, private={"laboratory": hostile}
    )
    page.goto(host.url + sent)
    expect(code).to_have_value(re.compile("def utility"))
    expect(visitor.view).not_to_contain_text(re.compile("sent|This rule is"))
    code.fill(mine)
    visitor.press("Type a ranking")
    table.fill("{p} = {q} > {}")
    visitor.press("Check")
    for button, form in [("Share a link", "^http"), ("Embed", "^<iframe")]:
        visitor.press(button)
        expect(page.get_by_label("Text to copy")).to_have_value(re.compile(form))
        data = re.search(r"[&;]d=([\w-]+)", page.get_by_label("Text to copy").input_value())[1]
        page.keyboard.press("Escape")
        carried = zlib.decompress(urlsafe_b64decode(data + "==")).decode()
        assert "{p} = {q}" in carried and "secret" not in carried
    visitor.reload()
    visitor.ready().settle()  # a reload stays in the Laboratory
    expect(table).to_have_value("{p} = {q} > {}")
    visitor.press("Write Python")
    expect(code).to_have_value(mine)
    expect(visitor.view).not_to_contain_text("secret 42")
    page.goto(host.elsewhere(f'<iframe height="900" src="{host.url}{sent}&embed=1"></iframe>'))
    embed = App(page, page.locator("iframe").content_frame)
    embed.press("Run")
    expect(embed.root.get_by_label("Python code")).to_have_value(re.compile("def utility"))
    expect(embed.view).not_to_contain_text("sent 42")
