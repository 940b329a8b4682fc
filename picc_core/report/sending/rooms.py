"""The rooms that a table of schools gives. The market has no use for them, and leaves them out."""

from __future__ import annotations

import re

from picc_core.basics.checking import Directory
from picc_core.basics.names import fold
from picc_core.formats.tables.base.cells import as_shown
from picc_core.formats.tables.base.roles import Holds
from picc_core.formats.tables.pipeline import Survey
from picc_core.market.model import Market

_ROOM = re.compile(
    r"\b(?:(?:class)?room|location|venue|\w*raum|ort|treffpunkt|salle|lieu|aula|sala|lugar)\b"
    r"|教室|会場|場所"
)


def stored_rooms(survey: Survey | None, market: Market) -> dict[str, str]:
    """In the form of ``Sending.stored``."""
    schools = Directory("school", market.schools)
    rooms: dict[str, set[str]] = {}
    for table in survey.tables if survey else ():
        columns = [column for column in table.unused() if _ROOM.search(fold(column.header))]
        if table.role == Holds.SCHOOLS and columns:
            for name, text in zip(table.names, columns[0].cells.texts, strict=False):
                if (school := schools.find(name)) and (room := as_shown(text).strip()):
                    rooms.setdefault(school, set()).add(room)
    # A row for each session may give each a room, and a letter must not name the wrong one.
    return {f"room:{school}": own.pop() for school, own in rooms.items() if len(own) == 1}
