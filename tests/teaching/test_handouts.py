"""Worksheets and LaTeX. That they compile is not tested here, as it needs TeX."""

import re

import picc_core as picc
from picc_core.report.scenes import scene
from picc_core.report.tex import escape
from picc_core.teaching.handouts import as_page, board_handout, worksheet
from picc_core.teaching.latex import as_latex
from tests.support.files import ROOT

NASTY = r"\input{x}$&#^_%~]<img src=x>^^5c中"
ONE_TIE = picc.load(ROOT / "examples/one-tie.txt")


def renamed(name):
    return picc.loads(picc.dumps(ONE_TIE, "text").replace("Ana", f'"{name}"'))


def test_the_key_is_apart_from_the_tasks():
    tasks, key = as_page(worksheet(ONE_TIE)).split("<h1>Key</h1>")
    assert (tasks.count("<svg"), tasks.count("your answer to 1"), key.count("<svg")) == (2, 2, 4)
    assert "Ben &gt; Ana = Cy" in tasks and "= is a tie" in tasks and "∼" not in tasks
    for answer in ["Ana loses a tie at South by lottery", "Ana takes Ben&#x27;s seat"]:
        assert answer in key and answer not in tasks


def test_exercises_that_do_not_suit_the_market_are_left_out():
    titles = [each.title for each in worksheet(picc.load(ROOT / "examples/no-tie.txt"))["Key"]]
    assert titles == ["1. Run deferred acceptance by hand", "2. Find who blocks"]


def test_names_stay_text():
    handout = worksheet(renamed(NASTY))
    assert "<img" not in as_page(handout)
    latex, plain = as_latex(handout), as_latex(worksheet(ONE_TIE))
    escapes = {"textbackslash", "textasciicircum", "textasciitilde", "textless", "dots"}
    assert (
        set(re.findall(r"\\([a-zA-Z]+)", latex))
        <= set(re.findall(r"\\([a-zA-Z]+)", plain)) | escapes
    )
    body = re.sub(r"\\[^a-zA-Z]|\$\\[a-z]+\$", "", latex.partition("\\begin{document}")[2])
    assert body.count("{") == body.count("}") and not set(body) & set("$#^_%~中")


def test_the_board_comes_with_the_market():
    latex = as_latex(board_handout(ONE_TIE, scene(picc.solve(ONE_TIE), 6)))
    assert r"South (1 seat) & Ben \textgreater{} Ana = Cy \\" in latex
    assert latex.count("\\begin{tikzpicture}") == 1 and latex.count("controls") == 2


def test_latin_letters_are_set_and_others_show_their_code_points():
    tones = ["", "\u0300", "\u0301", "\u0303", "\u0309", "\u0323"]
    vietnamese = "đ" + "".join(vowel + tone for vowel in "aăâeêioôơuưy" for tone in tones)
    assert "piccletter" not in escape(vietnamese + vietnamese.upper() + "Ṣọlá Lǐ Ąż")
    assert escape("Nguye\u0302\u0303n 中") == r"Nguy\piccviet{1EC5}{ễ}n \piccletter{4E2D}"
