"""What the sentences of ``wording/waiting.py`` mean. Nothing here imports picc_core."""


def waiting(r, school):
    return {
        student
        for student, own in r.matching.items()
        if school in r.market.prefs[student] and school not in r.cancelled
        if r.standing(student, school) < r.standing(student, own)
    }


def joined(r, student, school):
    """How many rounds ago the student joined the school's list, and whether as a late applicant."""
    if not (r.previous and student in r.previous.lists[school]):
        return 0, student in r.late
    rounds, was_late = joined(r.previous, student, school)
    return rounds + 1, was_late


def turn(r, student, school):
    """Less comes first."""
    rounds, was_late = joined(r, student, school)
    return r.tier(school, student), -rounds, was_late, r.ticket(student, school)


def are_in_order(_, a):
    r = a.round
    for school, listed in r.lists.items():
        able = [i for i in waiting(r, school) if r.is_eligible(i, school)]
        if set(listed) != waiting(r, school):
            return False
        if listed[: len(able)] != sorted(able, key=lambda i: turn(r, i, school)):
            return False
    return True


def seats_go_to_the_first(_, a):
    """``a.moves`` are those to free seats. The rule was published in the round before."""
    r = a.round
    return not any(
        turn(r, other, school) < turn(r, student, school)
        for student, _, school in a.moves
        if r.matching[student] == school and school not in r.previous.warned
        for other in waiting(r, school) & set(r.previous.lists[school])
        if r.is_eligible(other, school)
    )


def named_types(spec):
    bounds = [spec.get(key, {}) for key in ("quotas", "reserves", "min", "max")]
    return set().union(*bounds)


def compared(a):
    """The tiers of the unpromised holders, and the eligible who wait, of the types in question."""
    r, school = a.round, a.school
    heads = [each for each in a.outer if each.code in ("cut-off.types", "cut-off.others")]

    def counts(student):
        own = r.market.types[student] & named_types(r.spec(school))
        return all(own == set(head.values.get("types", ())) for head in heads)

    admitted = [i for i in r.holders(school) if counts(i) and not r.is_promised(i, school)]
    able = [i for i in waiting(r, school) if counts(i) and r.is_eligible(i, school)]
    return [r.tier(school, i) for i in admitted], able


def lowest_class(is_whole, by_lottery=False):
    def check(v, a):
        r = a.round
        tiers, able = compared(a)
        left_out = [i for i in able if r.tier(a.school, i) == max(tiers)]
        return (
            v.get("number", 1) == max(tiers) + 1
            and is_whole == (not left_out)
            and (not by_lottery or all(r.lost_the_draw(i, a.school) for i in left_out))
        )

    return check


def nobody_got_in(_, a):
    """Of a type, that is said though some have a promised place, as the key explains."""
    return not (compared(a)[0] if a.outer else a.round.holders(a.school))


def within_group(_, a):
    r = a.round
    return (
        r.group(a.school)[0] != a.school and len(r.holders(a.school)) < r.spec(a.school)["capacity"]
    )


CHECKS = {
    "waiting.order": are_in_order,
    "waiting.rule": seats_go_to_the_first,
    "cut-off.closed": lambda _, a: a.school in a.round.market.closed(a.round.matching),
    "cut-off.cancelled": lambda _, a: a.school in a.round.cancelled,
    "cut-off.nobody-waits": lambda _, a: not waiting(a.round, a.school),
    "cut-off.none": lambda _, a: not compared(a)[1],
    "cut-off.no-eligible-waits": lambda _, a: not compared(a)[1],
    "cut-off.nobody-got-in": nobody_got_in,
    "cut-off.only-promised": lambda _, a: a.round.holders(a.school) and not compared(a)[0],
    "cut-off.class": lowest_class(is_whole=True),
    "cut-off.part": lowest_class(is_whole=False),
    "cut-off.class-in-part": lowest_class(is_whole=False),
    "cut-off.lottery": lowest_class(is_whole=False, by_lottery=True),
    "cut-off.class-by-lottery": lowest_class(is_whole=False, by_lottery=True),
    "cut-off.shared": within_group,
}
NO_CLAIM = {
    # These say what may happen. That nothing else does is the check of "waiting.rule".
    "pass-over.rule",
    "pass-over.group",
    "pass-over.goal",
    "pass-over.minimum",
    "waiting.exchanges",
    # These frame others.
    "cut-off.key",
    "cut-off.rule",
    "cut-off.types",
    "cut-off.others",
    "cut-off.each",
}
