"""What ``solve`` and ``revise`` return."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import asdict, dataclass, field
from functools import cached_property
from typing import Any

from picc_core.audit.explanation import Explainer, Explanation
from picc_core.audit.verification import Verification
from picc_core.basics.display import Displayable
from picc_core.basics.errors import MarketError
from picc_core.basics.messages import Message, say
from picc_core.basics.version import VERSION
from picc_core.basics.witness import Witness
from picc_core.market.model import Market, Matching, better_off
from picc_core.mechanisms.lotteries import Lotteries, Turns
from picc_core.mechanisms.offers import waiting_lists
from picc_core.mechanisms.publication import Decisions, Publication, Standing, with_offers_taken
from picc_core.mechanisms.steps import Improvement, Round
from picc_core.wording import summaries as wording

EFFICIENT, MOST_PLACED = GOALS = ("efficient", "most-placed")


@dataclass(frozen=True)
class Placing:
    """How far the search for the most students placed has got."""

    placed: int
    bound: int
    """No stable matching places more."""
    exact: bool
    """Whether the sum of ranks, too, is known to be the least for so many placed."""
    by_default: int
    """How many the default goal places."""
    worse_off: int
    """How many students like their result less than under the default goal."""
    below_start: int
    """How many like it less than deferred acceptance, or the matching that was given."""

    def summary(self) -> Message:
        return wording.most_placed(self.placed).then(
            wording.against_default(self.placed - self.by_default),
            wording.cost_of_placing(self.worse_off) if self.worse_off else None,
            wording.distance_to_best(self.placed, self.bound, self.exact),
        )


@dataclass(frozen=True)
class Revision:
    """What a second round found changed, and what it did."""

    withdrawn: Matching
    """The published students who have left, with the seats they had."""
    late: tuple[str, ...]
    """The students whom the published result does not name."""
    changes: tuple[Message, ...]
    """A message for each of the result's ``improvements``, with its cause."""
    displaced: Mapping[str, str]
    """The students whose school was cancelled, with that school. ``initial`` gives them none."""
    events: tuple[Message, ...]
    """The cancellations, and the comings and goings that moved nobody."""
    published: Publication = field(repr=False, compare=False)
    decisions: Decisions = field(repr=False, compare=False)
    standing: Standing = field(repr=False)
    market: Market = field(repr=False, compare=False)
    """With the organisers' decisions, and without what was added only to keep seats."""
    turns: Turns = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        return {
            "withdrawn": dict(self.withdrawn),
            "late": list(self.late),
            "changes": list(map(str, self.changes)),
            "displaced": dict(self.displaced),
            "standing": self.standing.to_dict(),
        }


@dataclass(frozen=True)
class Sealed:
    """A result that notices when its ``matching``, a plain dict, is edited after verification."""

    market: Market
    _verified: Matching | None = field(default=None, kw_only=True, repr=False, compare=False)

    def __post_init__(self) -> None:
        if self._verified is None:
            object.__setattr__(self, "_verified", dict(vars(self)["matching"]))

    def require_unedited(self) -> None:
        """Whatever reports the verdicts beside the matching calls this first."""
        if vars(self)["matching"] != self._verified:
            raise MarketError(
                say(
                    "result.edited",
                    "This matching was edited after it was verified, so its verdicts no longer"
                    " hold. Judge it with verify(market, matching), or give those students"
                    ' "fixed" places and solve again.',
                )
            )


@dataclass(frozen=True)
class Result(Sealed, Displayable):
    """A verified matching, and how it was reached.

    If no stable matching exists, ``stable`` is false and both matchings are empty. With teams,
    ``matching`` is then the best that was found, and ``objections`` say who could object to it.
    """

    matching: Matching = field(repr=False)
    initial: Matching = field(repr=False)
    origin: str
    """Where ``initial`` came from: ``deferred acceptance``, ``given``, ``search``, ``published``,
    ``most placed`` for the search of that goal, ``teams`` for the search that keeps those together,
    or ``saved`` for an earlier release's file."""
    seed: int
    lottery: str
    verification: Verification = field(repr=False)
    rounds: tuple[Round, ...] = field(repr=False, compare=False)
    improvements: tuple[Improvement, ...] = field(repr=False)
    notes: tuple[Message, ...] = field(repr=False)
    closures: Mapping[str, Message] = field(default_factory=dict, repr=False)
    """For each school that closed for want of students, a sentence on why."""
    offers: Mapping[str, str] = field(default_factory=dict, repr=False)
    """For unplaced students, an empty seat that they did not list. No verdict covers these."""
    fill: bool = field(default=False, repr=False)
    placing: Placing | None = field(default=None, repr=False)
    revision: Revision | None = field(default=None, repr=False)
    given: Market | None = field(default=None, repr=False, compare=False)
    """The market as it was given, with any ``start`` as its matching, if that differs."""
    saved_as: tuple[str, str] | None = field(default=None, repr=False)
    """The version and the goal, if the matching is an earlier release's and was only verified."""
    objections: tuple[Witness, ...] = field(default=(), repr=False)

    @property
    def stable(self) -> bool | None:
        return self.verification.stable

    @property
    def has_matching(self) -> bool:
        """It is stable, or with teams the best that was found."""
        return bool(self.stable or self.objections)

    @property
    def constrained_efficient(self) -> bool | None:
        return self.verification.constrained_efficient

    @property
    def goal(self) -> str:
        if self.saved_as:
            return self.saved_as[1]
        return EFFICIENT if self.placing is None else MOST_PLACED

    @property
    def stated_market(self) -> Market:
        """``market`` without what a second round adds to keep seats. Reasons speak of this one."""
        return self.revision.market if self.revision else self.market

    @property
    def closed(self) -> list[str]:
        """The schools that closed for want of students."""
        return list(self.closures)

    @property
    def cancelled(self) -> list[str]:
        """The schools that were called off, in the market or in any round."""
        decided = self.revision.standing.cancelled if self.revision else ()
        return sorted(self.stated_market.cancelled.union(decided))

    @property
    def before(self) -> Matching:
        """``initial``, with the published seats at schools that have just been cancelled."""
        return {**self.initial, **self.revision.displaced} if self.revision else self.initial

    @property
    def improved(self) -> list[str]:
        """The students who get a school that they prefer to their initial one."""
        displaced = self.revision.displaced if self.revision else {}
        gainers = better_off(self.stated_market, self.initial, self.matching)
        return [student for student in gainers if student not in displaced]

    @property
    def lotteries(self) -> Lotteries:
        """As this round used them."""
        drawn = Lotteries(self.market, self.seed, self.lottery)
        return drawn.in_turns(self.revision.turns, self.revision.late) if self.revision else drawn

    @cached_property
    def waiting_lists(self) -> dict[str, list[str]]:
        """For each school, the students who would rather have it: by priority, then by lottery."""
        if not self._verified:
            return {school: [] for school in self.market.schools}
        lists = waiting_lists(self.stated_market, self._verified, self.lotteries)
        return lists | {school: [] for school in self.cancelled if school in lists}

    def publication(self) -> Publication:
        """All that the next round needs to know of this one."""
        self.require_unedited()
        return Publication(
            with_offers_taken(self.matching, self.offers),
            self.seed,
            self.lottery,
            self.goal,
            {school: each for school, each in self.waiting_lists.items() if each},
            self.revision.standing if self.revision else Standing(),
        )

    def explain(self, student: str) -> Explanation:
        """Why the student did not get each school that they preferred."""
        return self.explainer().explain(student)

    def explainer(self) -> Explainer:
        """For explaining many students, each in time linear in their list."""
        self.require_unedited()
        return Explainer(
            self.stated_market,
            self.matching,
            self.verification,
            self.market,
            set(self.cancelled),
            is_best_found=bool(self.objections),
        )

    def to_dict(self) -> dict[str, Any]:
        self.require_unedited()
        return {
            "format": "picc-result/1",
            "version": VERSION,
            "matching": dict(self.matching) if self.has_matching else None,
            "initial": dict(self.initial) if self.has_matching else None,
            "stable": self.stable,
            "maximal": self.verification.maximal,
            "exchange_free": self.verification.exchange_free,
            "constrained_efficient": self.constrained_efficient,
            "method": self.verification.method,
            "grounds": dict(self.verification.grounds),
            "seed": self.seed,
            "settings": {
                "lottery": self.lottery,
                "origin": self.origin,
                "tie_seed": self.market.tie_seed,
                "goal": self.goal,
                "fill": self.fill,
            },
            "improvements": [step.to_dict() for step in self.improvements],
            "waiting_lists": {school: list(each) for school, each in self.waiting_lists.items()},
            "offers": dict(self.offers),
            "closed": self.closed,
            "placing": self.placing and asdict(self.placing),
            "revision": self.revision and self.revision.to_dict(),
            **({"objections": [w.to_dict() for w in self.objections]} if self.objections else {}),
            "notes": list(map(str, self.notes)),
        }
