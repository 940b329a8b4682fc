"""Every catalogue is whole, keeps the source's fields, and reads as gettext would read it."""

import gettext
import io
from functools import cache
from string import Formatter

import pytest
from babel.messages.mofile import write_mo
from babel.messages.pofile import read_po

import picc_core as picc
from picc_core.basics.errors import Problem
from picc_core.basics.languages import LANGUAGES, language, read_catalogue
from picc_core.basics.location import Location
from picc_core.basics.messages import say, say_counted, speaking, worded
from picc_core.report.markup import tag
from tests.support.sentences import sentences
from tooling import languages as tool
from tooling.languages import forms

template = cache(tool.template)
every_language = pytest.mark.parametrize("code", LANGUAGES)


@cache
def entries(code):
    with tool.path_of(code).open("rb") as file:
        return read_po(file)


def fields(text):
    """Each field's name, and whether it takes a list."""
    return {
        (name, style.partition(" ")[0] in ("and", "or", "so", "each"))
        for _, name, style, _ in Formatter().parse(text)
        if name is not None
    }


def test_babel_finds_each_message_as_python_reads_it():
    found = {each.context: tuple(forms(each.id)) for each in template() if each.id}
    assert len(found) > 1000
    assert found.items() <= {each.code: each.texts for each in sentences()}.items()
    missed = {each.code for each in sentences() if tool.is_translated(each.file, each.code)}
    assert not missed - found.keys()


@every_language
def test_no_message_is_missing_or_left_over(code):
    """If this fails, run ``python build.py languages``, and fill in what it counts."""
    present = {each.context: each for each in entries(code) if each.id}
    wanted = {each.context: each for each in tool.updated(code, template()) if each.id}
    assert [key for key, each in wanted.items() if tool.is_waiting(each)] == []
    assert sorted(present.keys() - wanted.keys()) == []


@every_language
def test_a_translation_has_the_fields_of_its_source(code):
    for each in filter(lambda entry: entry.id, entries(code)):
        sources = [fields(text) for text in forms(each.id)]
        for number, text in enumerate(forms(each.string)):
            # A singular may do without its count, but French uses it for zero too.
            is_one = each.pluralizable and number == 0 and code not in ("fr", "ja")
            needed = sources[0] & sources[-1] if is_one else sources[-1]
            assert needed <= fields(text) <= sources[0] | sources[-1], (each.context, text)


@every_language
def test_every_translation_can_be_written(code):
    for each in filter(lambda entry: entry.id, entries(code)):
        one, *many = forms(each.id)
        named = fields(one) | fields(forms(each.id)[-1])
        values = {name: [1, 2] if is_list else 2 for name, is_list in named}
        for text in (one, *many):
            for _, name, style, _ in Formatter().parse(text):
                if "quoted" in (style or ""):
                    values[name] = ["a", "b"] if isinstance(values[name], list) else "a"
        values.pop("count", None)
        for count in (0, 1, 2, 1_000_000):
            message = (
                say_counted(each.context, one, *many, count, **values)
                if many
                else say(each.context, one, count=count, **values)
            )
            assert message.in_language(language(code))


@every_language
def test_a_catalogue_is_read_as_gettext_reads_it(code):
    compiled = io.BytesIO()
    write_mo(compiled, entries(code))
    compiled.seek(0)
    theirs, ours = gettext.GNUTranslations(compiled), language(code)
    for each in filter(lambda entry: entry.id, template()):
        if each.pluralizable:
            for count in (0, 1, 2, 21):
                expected = theirs.npgettext(each.context, *each.id, count)
                assert ours.template(each.context, *each.id, count) == expected
        else:
            expected = theirs.pgettext(each.context, each.id)
            assert ours.template(each.context, each.id, None, 0) == expected


def test_a_catalogue_may_be_saved_as_editors_save_it():
    text = (
        '# a comment\nmsgctxt "wrapped"\nmsgid "a"\nmsgstr ""\n"one \\"two\\" "\n"three\\n"\n\n'
        '#, fuzzy, python-brace-format\nmsgctxt "unsure"\nmsgid "b"\nmsgstr "B"\n\n'
        'msgctxt "empty"\nmsgid "c"\nmsgstr ""\n\n'
        '#~ msgctxt "gone"\n#~ msgid "d"\n#~ msgstr "D"\n'
    )
    assert read_catalogue(text) == {"wrapped": ['one "two" three\n']}


def test_the_english_catalogue_leaves_no_jargon():
    english = language("en")
    for each in filter(lambda entry: entry.id, template()):
        one, *many = forms(each.id)
        for count in (1, 2):
            text = english.template(each.context, one, many[0] if many else None, count)
            assert not tool.has_jargon(text), text


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("en", '12,345 1.5 1st 2nd; "3", Clay and "7.5"; a.csv, line 1200, cell B7'),
        ("de", "12.345 1,5 1. 2.; „3“, Clay und „7.5“; a.csv, Zeile 1200, Zelle B7"),
        ("es", "12.345 1,5 1.º 2.º; «3», Clay y «7.5»; a.csv, línea 1200, celda B7"),
        (
            "fr",
            "12\u202f345 1,5 1er 2e; «\xa03\xa0», Clay et «\xa07.5\xa0»; a.csv, ligne 1200,"
            " cellule B7",
        ),
        ("ja", "12,345 1.5 1 2; 「3」、Clay、「7.5」; a.csv、1200行目、セルB7"),
    ],
)
def test_numbers_ordinals_names_and_places_are_the_languages_own(code, written):
    message = say(
        "test",
        "{many} {share:.1f} {one:ordinal} {two:ordinal}; {names:and}; {place}",
        many=12345,
        share=1.5,
        one=1,
        two=2,
        names=["3", "Clay", "7.5"],
        place=Location("a.csv", 1200, "B7"),
    )
    assert message.in_language(language(code)) == written


@pytest.mark.parametrize(
    ("code", "written"),
    [
        ("de", ["0 Plätze", "1 Platz", "2 Plätze"]),
        ("fr", ["0 place", "1 place", "2 places"]),
        ("ja", ["定員0", "定員1", "定員2"]),
    ],
)
def test_plurals_follow_the_languages_rule(code, written):
    seats = [say_counted("letter.seats", "{count} seat", "{count} seats", n) for n in range(3)]
    assert [each.in_language(language(code)) for each in seats] == written


def test_markup_speaks_the_language_and_leaves_users_text_alone():
    seats = say("label.seats", "Seats")
    problem = Problem(say("file.empty", "There is nothing here to read."), Location("<a>", 2))
    with speaking(language("de-AT")):
        assert tag("p", seats, " Seats ", 1200, title=seats) == (
            '<p title="Plätze">Plätze Seats 1.200</p>'
        )
        assert worded(problem.in_words()) == "<a>, Zeile 2: Hier gibt es nichts zu lesen."
    assert tag("p", seats) == "<p>Seats</p>"


def test_an_unknown_language_is_refused_with_those_there_are():
    with pytest.raises(picc.MarketError, match="Choose en, de, es, fr or ja"):
        language("../de")
