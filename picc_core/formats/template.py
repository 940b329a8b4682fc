"""A small workbook for people to overwrite with their own market."""

from __future__ import annotations

from picc_core.formats.spreadsheets import to_xlsx


def template() -> bytes:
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
            "Schools": [
                [
                    *("school", "capacity", "reserve: low income", "minimum", "supervisor"),
                    *("keep open", "only", "sessions", "course"),
                ],
                ["North", 2, 1],
                ["South", 1],
                ["Lakeside", 2],
            ],
            "Priorities": [
                ["school", "student", "priority"],
                ["North", "Ben", 1],
                ["North", "Chloé", 1],
                ["North", "Ana", 2],
                ["South", "Ana", 1],
            ],
            "Supervisors": [["supervisor", "capacity"]],
            "Help": [
                ["How to fill this in"],
                [
                    "Students: one row each, best choice first. Add as many choice columns as"
                    " you need."
                ],
                ['Write "North = South" in one cell for schools that a student likes equally.'],
                ["Types are optional. Separate several with a semicolon."],
                [
                    "Leave lottery empty to have one drawn. Fill in assigned to audit or"
                    " improve an assignment."
                ],
                [
                    "A student with a guaranteed school gets it or one they prefer. A student with"
                    " a fixed school gets it, whatever they listed."
                ],
                ["Under never, name the schools that a student is not to get or be offered."],
                ["Students with the same team get one school together, or none."],
                ["Other columns, such as an address, are kept for the mail merge."],
                ['Schools: one below its minimum closes, unless keep open is "yes".'],
                ["Schools: under only, name the types that may join, or grades such as 9 to 10."],
                [
                    "For a timetable, give each student's seats, and each school's sessions, such"
                    ' as "morning; afternoon". Write "morning + afternoon" for one that takes both.'
                    " A student gets at most one school of a course."
                ],
                [
                    'Schools: add a column "reserve: TYPE" or "quota: TYPE" for each type'
                    " that needs one."
                ],
                [
                    "Priorities: 1 is best, and equal numbers are ties. Students without a"
                    " row come last."
                ],
                [
                    "Supervisors: to limit several schools together, name their supervisor under"
                    " Schools, and give the limit here."
                ],
            ],
        }
    )
