"""The other mechanisms by name, with what each guarantees and where it is defined."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from picc_core.audit.grounds import obstacle
from picc_core.audit.verification import Verification, judge
from picc_core.basics.bulk import paused_collector
from picc_core.basics.checking import Reader, shown
from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, did_you_mean, say
from picc_core.basics.version import VERSION
from picc_core.market.model import Market, Matching, declared
from picc_core.market.reduction import chooser_at, reduced, with_ties_broken
from picc_core.market.scope import out_of_scope
from picc_core.mechanisms.classic import boston, serial_dictatorship, top_trading_cycles
from picc_core.mechanisms.closing import closures, deferred_with_closures, with_closures
from picc_core.mechanisms.deferred import by_weights, schools_propose, students_propose
from picc_core.mechanisms.eadam import eadam
from picc_core.mechanisms.efficient import Run
from picc_core.mechanisms.lotteries import Lotteries
from picc_core.mechanisms.result import Sealed
from picc_core.mechanisms.steps import quietly
from picc_core.rules.arguments import Number, exact_weights
from picc_core.rules.base import Rule
from picc_core.rules.feasible import FeasibleQuotas
from picc_core.rules.quotas import Quotas
from picc_core.rules.responsive import Responsive
from picc_core.theory.tiebreak import Weights

START_UNUSED = say("run.start-unused", "The market's starting matching plays no part here.")
TIES_BROKEN = say(
    "run.ties-broken",
    "For a mechanism that needs strict lists, a lottery broke the ties in students' own lists."
    " Ranks and verdicts are for the lists as they stand.",
)

Consent = Iterable[str] | Mapping[str, bool]


class Guarantees(NamedTuple):
    """What holds in every market where the mechanism is defined."""

    stable: str
    efficient: str
    strategy_proof: str


class Mechanism(NamedTuple):
    title: str
    match: Callable[[Market, Lotteries], Matching]
    rules: tuple[type[Rule], ...] | None
    """The rules under which it has an accepted meaning; ``None`` for all PI rules."""
    guarantees: Guarantees


MECHANISMS = {
    "da": Mechanism(
        "Deferred acceptance",
        lambda market, lotteries: students_propose(market, lotteries).matching,
        None,
        Guarantees("yes", "no", "yes, under LAD"),
    ),
    "school-da": Mechanism(
        "School-proposing deferred acceptance", schools_propose, None, Guarantees("yes", "no", "no")
    ),
    "boston": Mechanism(
        "Boston", boston, (Responsive, Quotas), Guarantees("no", "for the stated lists", "no")
    ),
    "ttc": Mechanism(
        "Top trading cycles",
        top_trading_cycles,
        (Responsive, Quotas),
        Guarantees("no", "yes", "yes"),
    ),
    "eadam": Mechanism(
        "EADAM", eadam, (Responsive,), Guarantees("for those who refuse", "if all consent", "no")
    ),
    "serial-dictatorship": Mechanism(
        "Serial dictatorship",
        serial_dictatorship,
        (Responsive, Quotas, FeasibleQuotas),
        Guarantees("no", "yes", "yes"),
    ),
}


@dataclass(frozen=True)
class Outcome(Sealed, Displayable):
    """One mechanism's matching, with our verifier's verdict on it."""

    mechanism: str
    matching: Matching = field(repr=False)
    seed: int
    lottery: str
    consent: tuple[str, ...] | None = field(repr=False)
    verification: Verification = field(repr=False)
    notes: tuple[Message, ...] = field(repr=False)

    def to_dict(self) -> dict[str, Any]:
        self.require_unedited()
        consent = None if self.consent is None else list(self.consent)
        return {
            **self.verification.to_dict(),
            "format": "picc-outcome/1",
            "version": VERSION,
            "mechanism": self.mechanism,
            "matching": dict(self.matching),
            "seed": self.seed,
            "settings": {"lottery": self.lottery, "consent": consent},
            "notes": list(self.notes),
        }


def run(
    market: Market,
    mechanism: str,
    seed: int = 0,
    *,
    lottery: str = "single",
    consent: Consent | None = None,
    weights: Mapping[str, Mapping[str, Number]] | None = None,
) -> Outcome:
    """Run another mechanism, and verify its matching. The time is near-linear.

    They all need strict lists, so ties in students' own lists are broken by lottery. The verdicts
    are for the lists as they stand.

    Parameters
    ----------
    market : Market
    mechanism : str
        ``da``, ``school-da``, ``boston``, ``ttc``, ``eadam`` or ``serial-dictatorship``.
    seed, lottery
        As for ``solve``.
    consent : names, or a mapping from names to True and False, optional
        Who consents under EADAM; by default everyone does.
    weights : mapping, optional
        For ``da``: by school, a weight for each applicant, which breaks that school's ties instead
        of the lottery (``thm:stable_weight``). Weights differ and are not 0, but may be negative.

    Examples
    --------
    >>> from picc_core import loads
    >>> market = loads("Students\\nAna: North\\nBen: North\\nSchools\\nNorth (1)")
    >>> run(market, "da", weights={"North": {"Ana": -2, "Ben": -1}}).matching
    {'Ana': None, 'Ben': 'North'}
    """
    lotteries = Lotteries(market, seed, lottery)
    if not isinstance(mechanism, str) or mechanism not in MECHANISMS:
        cause = say("run.unknown", "There is no mechanism {found}.", found=shown(mechanism))
        known = say("run.known", "There are {mechanisms:and}.", mechanisms=list(MECHANISMS))
        raise MarketError(cause.then(did_you_mean(str(mechanism), MECHANISMS) or known))
    if consent is not None and mechanism != "eadam":
        raise MarketError(say("run.consent-unused", "Only eadam asks for consent."))
    if weights is not None and mechanism != "da":
        raise MarketError(say("run.weights-unused", "Only da takes weights."))
    if refusal := undefined(market, mechanism):
        raise MarketError(refusal)
    own = None if weights is None else checked_weights(market, weights)
    return run_with(market, mechanism, lotteries, consent, own)


@paused_collector()
def run_with(
    market: Market,
    mechanism: str,
    lotteries: Lotteries,
    consent: Consent | None,
    weights: Mapping[str, Weights] | None = None,
) -> Outcome:
    consenting = None if consent is None or mechanism != "eadam" else _consenting(market, consent)

    def attempt(reduction: Market) -> Run:
        strict = with_ties_broken(reduction, lotteries.seed)
        own = lotteries.within(strict)
        if consenting is not None:
            return Run(eadam(strict, own, frozenset(consenting)), mechanism)
        if weights:
            special = {school: by_weights(strict, school, each) for school, each in weights.items()}
            return Run(students_propose(strict, own, special).matching, mechanism)
        return Run(MECHANISMS[mechanism].match(strict, own), mechanism)

    if mechanism == "da" and not weights:
        found = deferred_with_closures(market, lotteries, attempt, quietly)
    else:
        found = with_closures(market, lotteries.seed, attempt, quietly)
    assert found is not None
    matching = found.matching
    verification = judge(market, matching)
    notes = [*verification.notes, *closures(market, matching).values(), *lotteries.notes()]
    if market.tied:
        notes.append(TIES_BROKEN)
    if weights:
        notes.append(
            say(
                "run.weights",
                "The given weights broke the ties at {schools:and}.",
                schools=sorted(weights),
            )
        )
    if market.matching is not None:
        notes.append(START_UNUSED)
    if mechanism == "serial-dictatorship":
        notes.append(
            say(
                "run.dictatorship",
                "Serial dictatorship follows one lottery, and ignores priorities by design.",
            )
        )
    settings = lotteries.seed, lotteries.kind, consenting
    return Outcome(market, mechanism, matching, *settings, verification, tuple(notes))


def _consenting(market: Market, consent: Consent) -> tuple[str, ...]:
    if hasattr(consent, "items"):  # a mapping, or a Series of pandas
        answers = {declared("student", market.students, i): yes for i, yes in consent.items()}
        for student, yes in answers.items():
            if str(yes) not in ("True", "False", "1", "0"):
                raise MarketError(
                    say(
                        "run.consent",
                        "The consent of {student} is {found}, not True or False.",
                        student=student,
                        found=shown(yes),
                    )
                )
        return tuple(sorted(student for student, yes in answers.items() if yes))
    names = consent if isinstance(consent, Iterable) and not isinstance(consent, str) else [consent]
    return tuple(sorted({declared("student", market.students, i) for i in names}))


def undefined(market: Market, mechanism: str) -> Message | None:
    """Why the mechanism cannot run on this market, if it cannot."""
    title, _, rules, _ = MECHANISMS[mechanism]
    if cause := out_of_scope(market, title) or _unmet_constraints(market, mechanism):
        return cause
    if rules is None:
        lack = obstacle(reduced(market), need_lad=False)
        cause = say("run.needs-pi", "{mechanism} needs PI rules.", mechanism=title)
        return cause.then(lack) if lack else None
    others = [school for school, rule in market.schools.items() if not isinstance(rule, rules)]
    if not others:
        return None
    school = min(others)
    return say(
        "run.other-rule",
        "{mechanism} has no accepted meaning under the rule of school {school:quoted} ({rule}). It"
        " is defined for {rules:and} schools.",
        mechanism=title,
        school=school,
        rule=market.schools[school].name,
        rules=[rule.name for rule in rules],
    )


def _unmet_constraints(market: Market, mechanism: str) -> Message | None:
    title, _, rules, _ = MECHANISMS[mechanism]
    kinds = []
    if market.shared and mechanism != "da":
        kinds.append(say("constraint.shared", "shared capacities"))
    if market.promised and rules is not None:
        kinds.append(say("constraint.promises", "guaranteed or fixed places"))
    if market.minimum and rules is not None:
        kinds.append(say("constraint.minimums", "minimum sizes"))
    cause = say(
        "run.constraints",
        "{mechanism} has no accepted meaning with {constraints:or}.",
        mechanism=title,
        constraints=kinds,
    )
    return cause if kinds else None


def checked_weights(
    market: Market, given: Mapping[str, Mapping[str, Number]]
) -> dict[str, Weights]:
    reader = Reader()
    entries = reader.mapping(given, ("weights",))
    reader.finish()
    found: dict[str, Weights] = {}
    for name, raw in entries.items():
        school = declared("school", market.schools, name)
        own = {declared("student", market.students, i): w for i, w in exact_weights(raw).items()}
        if chooser_at(market)[school].is_group:
            raise MarketError(
                say(
                    "weights.shared",
                    "The weights of {school:quoted} have no meaning, since it shares a capacity.",
                    school=school,
                )
            )
        if missing := set(reduced(market).applicants[school]) - own.keys():
            raise MarketError(
                say(
                    "weights.missing",
                    "The weights of {school:quoted} omit {student:quoted}, who lists it.",
                    school=school,
                    student=min(missing),
                )
            )
        if len({0, *own.values()}) <= len(own):
            raise MarketError(
                say(
                    "weights.equal",
                    "The weights of {school:quoted} must all differ, and none may be 0.",
                    school=school,
                )
            )
        found[school] = own
    return found
