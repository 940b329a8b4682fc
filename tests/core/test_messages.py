"""Messages keep their facts, and every template is ready for translation."""

import copy
import json
import pickle
import re
from string import Formatter

import pytest

from picc_core.basics.location import Location
from picc_core.basics.messages import Language, say, say_counted
from tests.support.sentences import sentences

STYLE = re.compile(
    r"|digits|\.[012]f|ordinal|quoted|so|each|(and|or)( (quoted|ordinal|digits|all|\d+))*"
)


def test_every_field_has_a_value_and_a_known_style():
    for file, code, texts, values in sentences():
        assert re.fullmatch(r"[a-z0-9]+([.-][a-z0-9]+)*", code), (file, code)
        for _, name, style, _ in (field for text in texts for field in Formatter().parse(text)):
            assert name is None or (name in values and STYLE.fullmatch(style)), (file, code, name)


def test_a_code_has_one_text():
    texts = {}
    for each in sentences():
        assert texts.setdefault(each.code, each.texts) == each.texts, (each.file, each.code)


@pytest.mark.parametrize(
    ("field", "value", "written"),
    [
        ("{x}", 1200, "1,200"),
        ("{x}", "{y} {0.__class__}", "{y} {0.__class__}"),
        ("{x:digits}", 1200, "1200"),
        ("{x:ordinal}", 22, "22nd"),
        ("{x:and}", "abc", "a, b and c"),
        ("{x:and}", "abcdefghij", "a, b, c, d, e, f, g, h and 2 more"),
        ("{x:and all}", "abcdefghij", "a, b, c, d, e, f, g, h, i and j"),
        ("{x:or 2 quoted}", "abcd", '"a", "b" or 2 more'),
    ],
)
def test_values_are_written_in_their_style(field, value, written):
    assert say("test", field, x=value) == written


def nested():
    seats = say_counted("seats", "{count} seat", "{count} seats", 1)
    message = say("full", "{school} has {seats}.", school="North", seats=seats)
    return message.about(say("rule", "Rule")).then(None, say("sorry", "Sorry."))


def test_a_message_is_a_string_that_keeps_its_facts():
    message = nested().as_warning().at(Location("a.csv", 3))
    assert json.dumps(message) == '"Rule: North has 1 seat. Sorry."'
    for each in (message, pickle.loads(pickle.dumps(message)), copy.deepcopy(message)):
        assert (each, each.code, each.severity, each.place.line) == (message, "full", "warning", 3)
        assert each.values["school"] == "North"
    assert [each.code for each in message.sentences()] == ["full", "sorry"]


def test_another_language_writes_every_part_and_leaves_names_alone():
    class Shouted(Language):
        def template(self, code, text, plural, count):
            english = super().template(code, text, plural, count)
            return re.sub(r"\{.*?\}", lambda field: field[0].lower(), english.upper())

    assert nested().in_language(Shouted()) == "RULE: North HAS 1 SEAT. SORRY."
