"""The budgets of many quantities in one table, for pages and for print. Each row is in its own unit."""

import math
from collections.abc import Sequence
from typing import NamedTuple

from metrology.studies.certified.evaluation import UNCORRECTED_DRIFT
from metrology.studies.certified.result import CertifiedComponent, CertifiedQuantity, CertifiedValueResult
from uncertainty.budgets.printed_units import PrintedUnit

_REQUIRED_HEADINGS = ("Characterisation", "Homogeneity", "Stability", "Transport")
_OTHER = "Other"
_COMBINED = "Combined"


def built_in_quantities(budget: CertifiedValueResult) -> list[CertifiedQuantity]:
    """The values of K₁₅ or pH_T, or of a document whose quantities have no keys. They share one unit."""
    return [quantity for quantity in budget.quantities if not quantity.key]


def defined_quantities(budget: CertifiedValueResult) -> list[CertifiedQuantity]:
    return [quantity for quantity in budget.quantities if quantity.key]


def _in_quadrature(components: Sequence[CertifiedComponent], unit: PrintedUnit) -> str:
    if all(component.negligible for component in components):
        return "negligible"
    return unit.standard_u(math.hypot(*(component.u for component in components)))


def _cells_by_heading(quantity: CertifiedQuantity) -> dict[str, str]:
    unit = PrintedUnit.of(quantity.statement, quantity.unit)
    components = list(quantity.components)
    cells = {heading: _in_quadrature([components.pop(0)], unit) for heading in _REQUIRED_HEADINGS}
    if quantity.uncorrected_drift_u:
        cells[UNCORRECTED_DRIFT] = _in_quadrature([components.pop()], unit)
    if components:
        cells[_OTHER] = _in_quadrature(components, unit)
    cells[_COMBINED] = unit.standard_u(quantity.u)
    return cells


class ComponentColumns(NamedTuple):
    """The standard uncertainties of some quantities, each in its `PrintedUnit`. An empty column is left out."""

    headings: list[str]
    cells_by_key: dict[str, list[str]]

    @classmethod
    def of(cls, quantities: Sequence[CertifiedQuantity]) -> "ComponentColumns":
        by_key = {str(quantity.key): _cells_by_heading(quantity) for quantity in quantities}
        headings = list(_REQUIRED_HEADINGS)
        for heading in (_OTHER, UNCORRECTED_DRIFT, _COMBINED):
            if any(heading in cells for cells in by_key.values()):
                headings.append(heading)
        return cls(headings, {key: [cells.get(heading, "—") for heading in headings] for key, cells in by_key.items()})
