"""What is said of teams, and of results in markets that have them."""

from __future__ import annotations

from collections.abc import Sequence

from picc_core.basics.messages import Message, say, say_counted


def method() -> Message:
    return say(
        "teams.method",
        "A team gets one school or none. It has the priority of its worst-placed member, and one"
        " list: the schools that all of its members list and may have, by the sum of their ranks."
        " The verdicts go by that list, and come from the definitions, since the paper's theorem"
        " does not cover teams.",
    )


def no_common_school(teams: Sequence[str]) -> Message:
    return say_counted(
        "teams.no-common-school",
        "Team {teams:and} cannot be placed: no school is listed by, and open to, all its members.",
        "Teams {teams:and} cannot be placed: for each, no school is listed by, and open to, all"
        " its members.",
        len(teams),
        teams=teams,
    ).as_warning()


def split(team: str) -> Message:
    return say(
        "teams.split",
        "Team {team} is split: its members must get one school together, or none.",
        team=team,
    )


def stray(team: str, school: str) -> Message:
    return say(
        "teams.stray",
        "Team {team} is assigned to {school}, which is not on the team's list.",
        team=team,
        school=school,
    )


def team_objects(team: str, school: str) -> Message:
    return say(
        "teams.team-objects",
        "Team {team} would rather be at {school}, which would choose all its members if they"
        " applied beside the students that it has.",
        team=team,
        school=school,
    )


def student_objects(student: str, school: str) -> Message:
    return say(
        "teams.student-objects",
        "{student} would rather be at {school}, which would change its choice if they applied"
        " beside the students that it has.",
        student=student,
        school=school,
    )


def dominated(students: Sequence[str]) -> Message:
    return say(
        "teams.dominated",
        "Another stable matching is better for some and worse for none, where a team goes by its"
        " one list. It moves {students:and}.",
        students=students,
    )


def undecided() -> Message:
    return say(
        "teams.undecided",
        "With teams, several moves made together can help although none helps alone. The search"
        " found no such moves, but could not rule them all out.",
    )


def none_stable(is_proved: bool) -> Message:
    if is_proved:
        return say(
            "teams.none-stable",
            "No stable matching keeps the teams together. This is the best matching found.",
        ).as_warning()
    return say(
        "teams.none-found",
        "No stable matching was found, and with teams there may be none. This is the best matching"
        " found.",
    ).as_warning()


def could_object(students: Sequence[str]) -> Message:
    return say(
        "teams.could-object", "{students:and} could object to it.", students=students
    ).as_warning()


def not_on_list(team: str, school: str) -> Message:
    return say(
        "teams.not-on-list",
        "{school} is not on the list of team {team}: not every member lists it and may have it.",
        team=team,
        school=school,
    )


def fixed(team: str) -> Message:
    return say("teams.fixed", "The place of team {team} was fixed by the organisers.", team=team)


def not_preferred(team: str, school: str) -> Message:
    return say(
        "teams.not-preferred",
        "Team {team} as a whole does not rank {school} above the school that it gets.",
        team=team,
        school=school,
    )


def no_room(team: str, school: str, size: int) -> Message:
    return say(
        "teams.no-room",
        "{school} has no room for all {size} members of team {team} beside the students that it"
        " has.",
        team=team,
        school=school,
        size=size,
    )


def by_rule(team: str, school: str) -> Message:
    return say(
        "teams.by-rule",
        "Under its rule, {school} need not take the whole of team {team}.",
        team=team,
        school=school,
    )


def kept_out(team: str, school: str) -> Message:
    return say(
        "teams.kept-out",
        "Team {team} is not moved to {school}: nobody may end worse off than was published, and no"
        " school may fall below its minimum.",
        team=team,
        school=school,
    )


def may_pass_over(schools: Sequence[str]) -> Message:
    return say(
        "teams.pass-over",
        "On the waiting list of {schools:and all}, a team waits as one, with the priority of its"
        " worst-placed member. It is passed over unless the school can take all its members.",
        schools=schools,
    )
