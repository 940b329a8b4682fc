"""Verified, constrained efficient school choice with ties.

The names in ``__all__`` are the public interface. Modules below this one may change. Each is
imported when one of its names is first used, so that the page and the command start quickly.
"""

from importlib import import_module
from typing import TYPE_CHECKING

from picc_core.basics.version import VERSION

__version__ = VERSION

_NAMES_BY_MODULE = {
    "audit.definitions": ["StableMatching", "stable_matchings"],
    "audit.exchange": ["ExchangeGraph", "exchange_graph"],
    "audit.explanation": ["Explanation", "explain"],
    "audit.verification": ["Verification"],
    "basics.errors": ["MarketError"],
    "basics.witness": ["Witness"],
    "experiments.comparison": ["Comparison", "compare"],
    "experiments.generators": ["generate"],
    "experiments.simulation": ["Simulation", "simulate"],
    "formats.inspection": ["Inspection", "inspect"],
    "formats.loading": ["dumps", "load", "loads"],
    "saved.reruns": ["rerun"],
    "market.model": ["Market"],
    "mechanisms.catalogue": ["Outcome", "run"],
    "mechanisms.editing": ["edit"],
    "mechanisms.remedies": ["Remedy", "remedies"],
    "mechanisms.result": ["Result"],
    "mechanisms.solver": ["solve"],
    "report.export": ["save"],
    "rules.base": ["Rule"],
    "rules.custom": ["rule_from_oracle", "rule_from_union", "rule_from_utility"],
    "rules.matroids": [
        "laminar_matroid",
        "oracle_matroid",
        "transversal_matroid",
        "uniform_matroid",
    ],
    "schedules.dispatch": ["revise", "verify"],
    "schedules.result": ["Schedule"],
    "schedules.solver": ["schedule"],
    "theory.building": ["pi_rules"],
    "theory.concavify": ["concave_utility"],
    "theory.finding": ["RuleSearch", "find_rule", "search_rules"],
    "theory.properties": ["Properties", "check", "check_rule"],
    "theory.rationalization": ["closure", "closure_utility", "revealed_utility"],
    "theory.tiebreak": ["tie_break"],
}
_MODULE_OF = {name: module for module, names in _NAMES_BY_MODULE.items() for name in names}

if TYPE_CHECKING:  # the same names again, for editors and type checkers
    from picc_core.audit.definitions import StableMatching as StableMatching
    from picc_core.audit.definitions import stable_matchings as stable_matchings
    from picc_core.audit.exchange import ExchangeGraph as ExchangeGraph
    from picc_core.audit.exchange import exchange_graph as exchange_graph
    from picc_core.audit.explanation import Explanation as Explanation
    from picc_core.audit.explanation import explain as explain
    from picc_core.audit.verification import Verification as Verification
    from picc_core.basics.errors import MarketError as MarketError
    from picc_core.basics.witness import Witness as Witness
    from picc_core.experiments.comparison import Comparison as Comparison
    from picc_core.experiments.comparison import compare as compare
    from picc_core.experiments.generators import generate as generate
    from picc_core.experiments.simulation import Simulation as Simulation
    from picc_core.experiments.simulation import simulate as simulate
    from picc_core.formats.inspection import Inspection as Inspection
    from picc_core.formats.inspection import inspect as inspect
    from picc_core.formats.loading import dumps as dumps
    from picc_core.formats.loading import load as load
    from picc_core.formats.loading import loads as loads
    from picc_core.market.model import Market as Market
    from picc_core.mechanisms.catalogue import Outcome as Outcome
    from picc_core.mechanisms.catalogue import run as run
    from picc_core.mechanisms.editing import edit as edit
    from picc_core.mechanisms.remedies import Remedy as Remedy
    from picc_core.mechanisms.remedies import remedies as remedies
    from picc_core.mechanisms.result import Result as Result
    from picc_core.mechanisms.solver import solve as solve
    from picc_core.report.export import save as save
    from picc_core.rules.base import Rule as Rule
    from picc_core.rules.custom import rule_from_oracle as rule_from_oracle
    from picc_core.rules.custom import rule_from_union as rule_from_union
    from picc_core.rules.custom import rule_from_utility as rule_from_utility
    from picc_core.rules.matroids import laminar_matroid as laminar_matroid
    from picc_core.rules.matroids import oracle_matroid as oracle_matroid
    from picc_core.rules.matroids import transversal_matroid as transversal_matroid
    from picc_core.rules.matroids import uniform_matroid as uniform_matroid
    from picc_core.saved.reruns import rerun as rerun
    from picc_core.schedules.dispatch import revise as revise
    from picc_core.schedules.dispatch import verify as verify
    from picc_core.schedules.result import Schedule as Schedule
    from picc_core.schedules.solver import schedule as schedule
    from picc_core.theory.building import pi_rules as pi_rules
    from picc_core.theory.concavify import concave_utility as concave_utility
    from picc_core.theory.finding import RuleSearch as RuleSearch
    from picc_core.theory.finding import find_rule as find_rule
    from picc_core.theory.finding import search_rules as search_rules
    from picc_core.theory.properties import Properties as Properties
    from picc_core.theory.properties import check as check
    from picc_core.theory.properties import check_rule as check_rule
    from picc_core.theory.rationalization import closure as closure
    from picc_core.theory.rationalization import closure_utility as closure_utility
    from picc_core.theory.rationalization import revealed_utility as revealed_utility
    from picc_core.theory.tiebreak import tie_break as tie_break
else:
    __all__ = sorted([*_MODULE_OF, "__version__"])

    def __getattr__(name: str) -> object:
        if name not in _MODULE_OF:
            raise AttributeError(f"module 'picc_core' has no attribute {name!r}")
        globals()[name] = getattr(import_module(f"picc_core.{_MODULE_OF[name]}"), name)
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
