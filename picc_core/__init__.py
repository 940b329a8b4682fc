"""Verified, constrained efficient school choice with ties.

The names in ``__all__`` are the public interface. Modules below this one may change.
"""

from picc_core.audit.definitions import StableMatching, stable_matchings
from picc_core.audit.exchange import ExchangeGraph, exchange_graph
from picc_core.audit.explanation import Explanation, explain
from picc_core.audit.verification import Verification
from picc_core.basics.errors import MarketError
from picc_core.basics.version import VERSION as __version__
from picc_core.basics.witness import Witness
from picc_core.experiments.comparison import Comparison, compare
from picc_core.experiments.generators import generate
from picc_core.experiments.simulation import Simulation, simulate
from picc_core.formats.inspection import Inspection, inspect
from picc_core.formats.loading import dumps, load, loads
from picc_core.market.model import Market
from picc_core.mechanisms.catalogue import Outcome, run
from picc_core.mechanisms.editing import edit
from picc_core.mechanisms.remedies import Remedy, remedies
from picc_core.mechanisms.result import Result
from picc_core.mechanisms.solver import solve
from picc_core.report.export import save
from picc_core.rules.base import Rule
from picc_core.rules.custom import rule_from_oracle, rule_from_union, rule_from_utility
from picc_core.rules.matroids import (
    laminar_matroid,
    oracle_matroid,
    transversal_matroid,
    uniform_matroid,
)
from picc_core.saved.reruns import rerun
from picc_core.schedules.dispatch import revise, verify
from picc_core.schedules.result import Schedule
from picc_core.schedules.solver import schedule
from picc_core.theory.building import pi_rules
from picc_core.theory.concavify import concave_utility
from picc_core.theory.finding import RuleSearch, find_rule, search_rules
from picc_core.theory.properties import Properties, check, check_rule
from picc_core.theory.rationalization import closure, closure_utility, revealed_utility
from picc_core.theory.tiebreak import tie_break

__all__ = [
    "Comparison",
    "ExchangeGraph",
    "Explanation",
    "Inspection",
    "Market",
    "MarketError",
    "Outcome",
    "Properties",
    "Remedy",
    "Result",
    "Rule",
    "RuleSearch",
    "Schedule",
    "Simulation",
    "StableMatching",
    "Verification",
    "Witness",
    "__version__",
    "check",
    "check_rule",
    "closure",
    "closure_utility",
    "compare",
    "concave_utility",
    "dumps",
    "edit",
    "exchange_graph",
    "explain",
    "find_rule",
    "generate",
    "inspect",
    "laminar_matroid",
    "load",
    "loads",
    "oracle_matroid",
    "pi_rules",
    "remedies",
    "rerun",
    "revealed_utility",
    "revise",
    "rule_from_oracle",
    "rule_from_union",
    "rule_from_utility",
    "run",
    "save",
    "schedule",
    "search_rules",
    "simulate",
    "solve",
    "stable_matchings",
    "tie_break",
    "transversal_matroid",
    "uniform_matroid",
    "verify",
]
