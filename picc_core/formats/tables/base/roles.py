"""What a table can hold, and what a column can be. Each value is the word that options use."""

from __future__ import annotations

from enum import StrEnum
from typing import Self

from picc_core.basics.messages import Message, say, verbatim


class _Described(StrEnum):
    """A member is declared as the word that options use, and what it means to a reader."""

    meaning: Message

    def __new__(cls, word: str, meaning: Message) -> Self:
        member = str.__new__(cls, word)
        member._value_ = word
        member.meaning = meaning
        return member


class Role(_Described):
    STUDENT = "student", say("tables.role.student", "names the student")
    SCHOOL = "school", say("tables.role.school", "names the school")
    CHOICE = "choice", say("tables.role.choice", "a choice of school")
    TIE = "tie", say("tables.role.tie", "schools that the student likes equally")
    RANK = "rank", say("tables.role.rank", "the student's rank of the school (1 is best)")
    PRIORITY = "priority", say("tables.role.priority", "priority (1 is best)")
    SCORE = "score", say("tables.role.score", "score (higher is better)")
    MATRIX = "matrix", say("tables.role.matrix", "a number for this student and school")
    TYPE = "type", say("tables.role.type", "the student's type")
    LOTTERY = "lottery", say("tables.role.lottery", "lottery number (lowest wins)")
    ASSIGNED = "assigned", say("tables.role.assigned", "the school already assigned")
    GUARANTEED = "guaranteed", say("tables.role.guaranteed", "a guaranteed place")
    FIXED = "fixed", say("tables.role.fixed", "a fixed place")
    NEVER = "never", say("tables.role.never", "schools that the student rules out")
    SEATS = "seats", say("tables.role.seats", "how many schools the student wants")
    TEAM = "team", say("tables.role.team", "the student's team")
    MEMBERS = (
        "members",
        say("tables.role.members", "the members of this row's team, or their number"),
    )
    FRIEND = "friend", say("tables.role.friend", "a friend to stay with, if the wish is mutual")
    CAPACITY = "capacity", say("tables.role.capacity", "seats")
    MINIMUM = "minimum", say("tables.role.minimum", "the fewest students, or it closes")
    KEEP_OPEN = "keep-open", say("tables.role.keep-open", "whether it runs even below its minimum")
    ONLY = "only", say("tables.role.only", "who may join")
    EXCEPT = "except", say("tables.role.except", "who may not join")
    LOWEST = "lowest", say("tables.role.lowest", "the lowest grade or age that may join")
    HIGHEST = "highest", say("tables.role.highest", "the highest grade or age that may join")
    SESSIONS = "sessions", say("tables.role.sessions", "the times at which it runs")
    DAYS = "days", say("tables.role.days", "the days on which it meets")
    COURSE = "course", say("tables.role.course", "the course that it belongs to")
    SUPERVISOR = "supervisor", say("tables.role.supervisor", "names the supervisor")
    SHARED = "shared", say("tables.role.shared", "the supervisor's seats in all")
    RESERVES = "reserves", say("tables.role.reserves", "seats reserved for a type")
    QUOTAS = "quotas", say("tables.role.quotas", "the most seats for a type")
    MIN = "min", say("tables.role.min", "soft minimum for a type")
    MAX = "max", say("tables.role.max", "soft maximum for a type")
    TIER = "tier", say("tables.role.tier", "a priority class of students")
    RANKING = "ranking", say("tables.role.ranking", "students in order of priority")
    RULE = "rule", say("tables.role.rule", "the school's rule")
    UNLISTED = (
        "unlisted",
        say("tables.role.unlisted", "what happens to students the school does not rank"),
    )
    IGNORE = "ignore", say("tables.role.ignore", "not used")


class Holds(_Described):
    UNKNOWN = "", verbatim("")
    STUDENTS = "students", say("tables.holds.students", "students, one in each row")
    SCHOOLS = "schools", say("tables.holds.schools", "schools, one in each row")
    APPLICATIONS = "applications", say("tables.holds.applications", "applications, one in each row")
    PRIORITIES = "priorities", say("tables.holds.priorities", "priorities, one in each row")
    PREFERENCE_MATRIX = (
        "preference-matrix",
        say("tables.holds.preference-matrix", "a matrix of the students' preferences"),
    )
    PRIORITY_MATRIX = (
        "priority-matrix",
        say("tables.holds.priority-matrix", "a matrix of the schools' priorities"),
    )
    STUDENT_LISTS = (
        "student-lists",
        say("tables.holds.student-lists", "students, one in each column"),
    )
    SCHOOL_LISTS = (
        "school-lists",
        say("tables.holds.school-lists", "schools' priorities, one in each column"),
    )
    SUPERVISORS = "supervisors", say("tables.holds.supervisors", "supervisors, one in each row")
    IGNORE = "ignore", say("tables.holds.ignore", "not used")

    @property
    def is_matrix(self) -> bool:
        return self in (Holds.PREFERENCE_MATRIX, Holds.PRIORITY_MATRIX)

    @property
    def is_lists(self) -> bool:
        return self in (Holds.STUDENT_LISTS, Holds.SCHOOL_LISTS)

    @property
    def is_student_side(self) -> bool:
        """Whether its columns can say things of a student, such as a type or a team."""
        return self in (Holds.STUDENTS, Holds.APPLICATIONS, Holds.PREFERENCE_MATRIX)

    @property
    def is_school_side(self) -> bool:
        return self in (Holds.SCHOOLS, Holds.SUPERVISORS)

    @property
    def column_roles(self) -> tuple[Role, ...]:
        """The roles that a column can have in this kind of table."""
        return (*_USED[self], Role.IGNORE) if self else tuple(Role)


ROLES = {role.value: role for role in Role}
TABLE_ROLES = {holds.value: holds for holds in Holds if holds}

PLACES = (Role.ASSIGNED, Role.GUARANTEED, Role.FIXED)
BOUNDS = (Role.RESERVES, Role.QUOTAS, Role.MIN, Role.MAX)
CONDITIONS = (Role.ONLY, Role.EXCEPT, Role.LOWEST, Role.HIGHEST)
SCHOOL_SIDE = (*BOUNDS, Role.TIER, Role.RULE, Role.UNLISTED, Role.MINIMUM)
"""The roles that headers give, and that mean nothing outside a table of schools."""
_OF_A_STUDENT = (
    *(Role.TYPE, Role.PRIORITY, Role.SCORE, Role.LOTTERY, *PLACES),
    *(Role.NEVER, Role.SEATS, Role.TEAM, Role.MEMBERS, Role.FRIEND),
)
_USED: dict[Holds, tuple[Role, ...]] = {
    Holds.STUDENTS: (Role.STUDENT, Role.CHOICE, Role.TIE, *_OF_A_STUDENT),
    Holds.SCHOOLS: (
        *(Role.SCHOOL, Role.CAPACITY, Role.SUPERVISOR, Role.SHARED, *SCHOOL_SIDE, Role.RANKING),
        *(Role.GUARANTEED, Role.FIXED, Role.KEEP_OPEN, *CONDITIONS),
        *(Role.SESSIONS, Role.DAYS, Role.COURSE),
    ),
    Holds.APPLICATIONS: (
        *(Role.STUDENT, Role.SCHOOL, Role.RANK, Role.MATRIX, Role.SESSIONS),
        *_OF_A_STUDENT,
    ),
    Holds.PRIORITIES: (Role.STUDENT, Role.SCHOOL, Role.SUPERVISOR, Role.PRIORITY, Role.SCORE),
    Holds.PREFERENCE_MATRIX: (Role.STUDENT, Role.SCHOOL, Role.MATRIX, *_OF_A_STUDENT),
    Holds.PRIORITY_MATRIX: (Role.STUDENT, Role.SCHOOL, Role.MATRIX),
    Holds.STUDENT_LISTS: (Role.CHOICE,),
    Holds.SCHOOL_LISTS: (Role.RANKING,),
    Holds.SUPERVISORS: (Role.SUPERVISOR, Role.CAPACITY, Role.TIER, Role.RANKING),
    Holds.IGNORE: (),
}
