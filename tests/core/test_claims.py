"""Every sentence about a result is true, by the meanings in tests/claims."""

import random
from collections import Counter
from dataclasses import replace
from importlib import import_module

import picc_core as picc
from picc_core.basics.messages import Message
from picc_core.report import summary
from picc_core.report.demand import cut_off
from picc_core.report.draws import Draws
from picc_core.report.sending.lists import Lists
from picc_core.report.sending.outcomes import Outcomes
from picc_core.report.sending.settings import STANDARD
from picc_core.report.waiting import caveats
from picc_core.wording import summaries
from picc_core.wording.waiting import WAITING_RULE
from tests.claims.rounds import About, Round
from tests.support.sentences import sentences
from tests.support.stories import brought_along, story

TOPICS = ["changes", "letters", "reasons", "summaries", "waiting"]
OF_THE_INPUT = "faults"
STORIES = 400


def claims(topic):
    return import_module(f"tests.claims.{topic}")


CHECKS = {code: check for topic in TOPICS for code, check in claims(topic).CHECKS.items()}


def test_every_sentence_about_a_result_has_a_check():
    codes = {}
    for each in sentences():
        if each.file.parent.name == "wording" and each.file.stem != OF_THE_INPUT:
            codes.setdefault(each.file.stem, set()).add(each.code)
    assert set(TOPICS) <= codes.keys()
    for topic, said in codes.items():
        assert said == claims(topic).CHECKS.keys() ^ claims(topic).NO_CLAIM, topic


def check(message, about, reached):
    for sentence in message.sentences():
        if sentence.code in CHECKS:
            names = {key: getattr(about, key) for key in ("student", "school")}
            assert all(sentence.values.get(k, v) == v for k, v in names.items() if v), sentence
            assert CHECKS[sentence.code](sentence.values, about), (sentence.code, str(message))
            reached[sentence.code] += 1
        for value in sentence.values.values():
            for inner in value if isinstance(value, list | tuple) else [value]:
                if isinstance(inner, Message):
                    check(inner, about._replace(outer=(*about.outer, sentence)), reached)


def said_of_the_whole(result, told):
    about = About(told)
    yield summary.headline(result), about
    yield summary.finding(result.verification), about
    yield from ((each, about) for each in summary.goal_findings(result))
    yield from ((each, about) for each in result.notes if isinstance(each, Message))
    if result.placing:
        yield result.placing.summary(), about
    if result.fill and not result.offers:
        yield summaries.nothing_to_offer(), about
    for page in Lists(Outcomes(result), STANDARD).pages():
        if page.blocks[0].text.code.startswith("letter."):
            yield page.blocks[0].text, About(told, school=page.title)
    draws = Draws(result)
    for school in result.market.schools:
        yield cut_off(result, school, draws), About(told, school=school)


def said_to_students(result, told):
    outcomes = Outcomes(result)
    letters = outcomes.letters
    for student in [*result.matching, *outcomes.withdrawn]:
        merged = letters.to(student) if student in result.matching else []
        for sentence in {*outcomes.statement(student), *outcomes.reasons(student), *merged}:
            yield sentence, About(told, student, sentence.values.get("school"))
    for student in result.matching:
        explanation = result.explain(student)
        yield explanation.summary, About(told, student)
        for reason in explanation.reasons:
            about = About(told, student, reason.school)
            yield reason.text, about
            yield letters.explainer.reason(student, reason.school).text, about


def said_of_changes(result, told):
    seats = {i: None if s in told.cancelled else s for i, s in told.published.items()}
    seats |= dict.fromkeys(told.late)
    to_free_seats = []
    for change, step in zip(result.revision.changes, result.improvements, strict=True):
        yield change, About(told, before=seats, moves=step.moves)
        for student, source, target in step.moves:
            assert seats[student] == source
            seats = seats | {student: target}
        if step.kind == "chain" and not step.making_room:
            to_free_seats += step.moves
    assert {i: seats[i] for i in told.matching} == told.matching
    yield from ((each, About(told)) for each in result.revision.events)
    yield WAITING_RULE, About(told, moves=to_free_seats)


def check_story(seed, reached):
    for result, told in story(random.Random(seed)):
        told.warned = {school for school, each in caveats(result).items() if each}
        told.warned |= result.closures.keys()  # their lists are not sent out
        changes = said_of_changes(result, told) if told.previous else [(WAITING_RULE, About(told))]
        for message, about in (
            *said_of_the_whole(result, told),
            *said_to_students(result, told),
            *changes,
        ):
            check(message, about, reached)


def said_of_other_matchings(rng, result, told):
    """The verdicts on any matching, as they are and with less decided, and reasons if stable."""
    for matching in filter(None, [told.start, rng.choice(told.market.matchings())]):
        other, verdicts = replace(told, matching=matching), picc.verify(result.market, matching)
        yield summary.finding(verdicts), About(other)
        for name in ("constrained_efficient", "exchange_free"):
            verdicts = replace(verdicts, **{name: None})
            yield summary.finding(verdicts), About(other)
        for student in matching if verdicts.stable else ():
            for reason in picc.explain(result.market, matching, student).reasons:
                yield reason.text, About(other, student, reason.school)


def check_brought_along(seed, reached):
    result, told = brought_along(rng := random.Random(seed))
    said = [(summary.headline(result), About(told)), *said_of_other_matchings(rng, result, told)]
    if result.stable:
        told.warned = {school for school, each in caveats(result).items() if each}
        said += [*said_of_the_whole(result, told), *said_to_students(result, told)]
    for message, about in said:
        check(message, about, reached)


def check_without_a_stable_matching(reached):
    pair = {"rule": "utility", "values": [{"set": ["a", "b"], "value": 1}]}
    schools = {"pair": pair, "single": {"capacity": 1, "priority": ["a", "b"]}}
    data = {"students": {"a": ["pair", "single"], "b": ["single", "pair"]}, "schools": schools}
    result = picc.solve(picc.Market.from_dict(data))
    check(summary.headline(result), About(Round(data, 0, "single", {}, {}, {}, {})), reached)


def test_every_sentence_is_true():
    reached = Counter()
    for seed in range(STORIES):
        check_story(seed, reached)
    for seed in range(STORIES // 4):
        check_brought_along(seed, reached)
    check_without_a_stable_matching(reached)
    assert reached.keys() == CHECKS.keys() - claims("letters").WITH_TEAMS.keys()
