"""A small workbook for people to overwrite with their own market."""

from __future__ import annotations

from picc_core.basics.messages import say, worded
from picc_core.formats.spreadsheets import to_xlsx

_HELP = [
    say(
        "template.how",
        "Replace the examples with your own. Keep the English headers, and leave empty what you do"
        " not need.",
    ),
    say(
        "template.students",
        'On the sheet "Students", each student has a row, with the best choice first. Add as many'
        " choice columns as you need.",
    ),
    say(
        "template.ties",
        'Write "North = South" in one cell for options that a student likes equally.',
    ),
    say(
        "template.types",
        'Under "types", give a class or any other group. Separate several with a semicolon.',
    ),
    say(
        "template.lottery",
        'Leave "lottery" empty to have one drawn. Fill in "assigned" to check or improve an'
        " allocation.",
    ),
    say(
        "template.promises",
        'A student gets the option under "guaranteed" or one they prefer. They get the one under'
        ' "fixed" whatever they listed, and none of those under "never".',
    ),
    say("template.teams", 'Students with the same "team" get one option together, or none.'),
    say("template.columns", "Other columns, such as an address, are kept for lists and letters."),
    say(
        "template.options",
        'On the sheet "Options", "capacity" is the number of seats. An option below its "minimum"'
        ' closes, unless "keep open" is "yes".',
    ),
    say(
        "template.only", 'Under "only", name the groups that may join, or years such as "9 to 10".'
    ),
    say(
        "template.counts",
        'Add a column "reserve: GROUP" or "quota: GROUP" for each group that needs one.',
    ),
    say(
        "template.timetable",
        'For a timetable, give each student\'s "seats" and each option\'s "sessions", such as'
        ' "morning; afternoon". Write "morning + afternoon" for one that takes both. A student'
        ' gets at most one option of a "course".',
    ),
    say(
        "template.priorities",
        'On the sheet "Priorities", 1 is best, and equal numbers are ties. Students without a row'
        " come last.",
    ),
    say(
        "template.supervisors",
        'To limit several options together, name their "supervisor", and give the limit on the'
        ' sheet "Supervisors".',
    ),
]


def template() -> bytes:
    """Its help is in the spoken language. The reader knows its headers in English."""
    return to_xlsx(
        {
            "Students": [
                [
                    *("student", "choice 1", "choice 2", "choice 3", "types", "lottery"),
                    *("assigned", "guaranteed", "fixed", "never", "team", "seats"),
                ],
                ["Ana", "North", "South", "Lakeside"],
                ["Ben", "South", "North", None, "low income"],
                ["Chloé", "Lakeside", "North", "South"],
                ["Dev", "North", "Lakeside", None, "low income"],
                ["Eli", "South", "Lakeside", "North"],
            ],
            "Options": [
                [
                    *("option", "capacity", "reserve: low income", "minimum", "supervisor"),
                    *("keep open", "only", "sessions", "course"),
                ],
                ["North", 2, 1],
                ["South", 1],
                ["Lakeside", 2],
            ],
            "Priorities": [
                ["option", "student", "priority"],
                ["North", "Ben", 1],
                ["North", "Chloé", 1],
                ["North", "Ana", 2],
                ["South", "Ana", 1],
            ],
            "Supervisors": [["supervisor", "capacity"]],
            worded(say("template.help", "Help")): [[worded(line)] for line in _HELP],
        }
    )
