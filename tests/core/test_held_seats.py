"""A second round says that seats are guaranteed exactly where its verdicts need that."""

import pytest

import picc_core as picc


@pytest.mark.parametrize(("first", "is_held"), [("Late", True), ("Ana", False)])
def test_the_note_appears_only_if_a_holder_is_outranked(first, is_held):
    market = picc.loads(f"Students\nAna: North\nLate: North\nSchools\nNorth (1): {first}")
    result = picc.revise(market, {"Ana": "North"})
    assert result.matching == {"Ana": "North", "Late": None}
    assert any(note.code == "revision.held" for note in result.notes) is is_held
    assert bool(result.market.guaranteed) is is_held
