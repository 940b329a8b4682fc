"""The benchmark's record, and what counts as worse."""

import re

import pytest

from benchmarks.__main__ import DOCUMENT, SECTIONS, WITH_DATA
from benchmarks.measure import Row, at_most
from benchmarks.record import is_regression, recorded, with_table


@pytest.mark.parametrize(
    ("row", "before", "is_worse"),
    [
        (at_most("an aim that was never met", (3.0, 1), 2.5), "2.8 × (4.96 s)", False),
        (at_most("slower, though within its aim", (6.0, 1), 10), "2.8 × (4.96 s)", True),
        (Row("a busy machine", "40 ms", "at once", True), "15 ms", False),
        (Row("a stall", "500 ms", "≤ 200 ms", False), "252 ms", True),
        (Row("faster still", "400 × faster", "≥ 50 ×", True), "210 × faster", False),
        (Row("fewer placed", "148", "149", False), "149", True),
        (Row("as few as ever", "148", "149", False), "148", False),
    ],
)
def test_only_a_figure_that_has_got_worse_is_a_regression(row, before, is_worse):
    assert is_regression(row, before) is is_worse


def test_a_table_is_replaced_in_place_and_read_back():
    text = with_table(
        with_table("Title\n", "a", [Row("x", "1")]) + "\nText\n", "b", [Row("y", "2")]
    )
    text = with_table(text, "a", [Row("z", "3", "4", False)])
    assert (recorded(text, "a"), recorded(text, "b")) == ({"z": "3"}, {"y": "2"})
    assert text.index("| z | 3 | 4, not met |") < text.index("Text")


def test_the_document_has_a_table_for_each_section():
    named = re.findall(r"<!-- bench (\w+) -->", DOCUMENT.read_text(encoding="utf-8"))
    assert sorted(named) == sorted([*SECTIONS, *WITH_DATA])
