"""The view of how tables were read."""

from tests.page.driving import Page

FORM = "Jina,Chaguo 1,Chaguo 2\nIra,Film,Clay\nTest,Film,\n<b>Jo</b>,Clay,Film\n"


def test_the_first_rows_stand_under_their_roles_with_guesses_marked():
    text = Page(FORM, capacity="1").text("input")
    assert 'Ira wants "Film" as 1st choice; "Clay" as 2nd' in text and "<b>Jo</b>" in text
    assert '"Jina": names the student. It tells the rows apart. This is a guess.' in text


def test_lines_can_be_left_out():
    page = Page(FORM, capacity="1")
    page.press(
        "input",
        "Read them so",
        **{"rows-sheet": "pasted table", "rows-lines": "3", "rows-role": "ignore"},
    )
    assert "2 students" in page.text("input")
