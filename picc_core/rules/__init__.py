"""Choice rules: which sets of applicants a school likes best."""

from collections.abc import Callable, Container

from picc_core.rules import feasible
from picc_core.rules.assignment import Assignment
from picc_core.rules.base import Rule
from picc_core.rules.committee import Committee
from picc_core.rules.edcr import Edcr
from picc_core.rules.laminar import LaminarConcave
from picc_core.rules.overlapping import OverlappingReserves
from picc_core.rules.quotas import Quotas
from picc_core.rules.responsive import Responsive
from picc_core.rules.soft_bounds import SoftBounds
from picc_core.rules.spec import Spec
from picc_core.rules.table import Table
from picc_core.rules.utility import Utility

READERS: dict[str, Callable[[Spec], Rule]] = {
    "responsive": Responsive.read,
    "quotas": Quotas.read,
    "soft-bounds": SoftBounds.read,
    "edcr": Edcr.read,
    "overlapping-reserves": OverlappingReserves.read,
    "feasible": feasible.read,
    "laminar-concave": LaminarConcave.read,
    "assignment": Assignment.read,
    "utility": Utility.read,
    "table": Table.read,
    "committee": Committee.read,
}
COUNT_KEYS = ("quotas", "reserves", "min", "max")
"""The keys under which a school gives counts by type."""


def implied_rule(keys: Container[str]) -> str:
    """The rule of a school that names none, from the counts by type that it gives."""
    rules = {
        "quotas": "quotas",
        "min": "soft-bounds",
        "max": "soft-bounds",
        "reserves": "overlapping-reserves",
    }
    return next((rule for key, rule in rules.items() if key in keys), "responsive")
