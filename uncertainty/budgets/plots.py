"""The plots of a batch's certified-value budget."""

from itertools import cycle
from typing import Any

from laboratory.toolkit.pages.plots import Figure, budget_bars, figure, line, points
from metrology.results import as_data
from metrology.studies.certified import CertifiedValueResult
from metrology.studies.certified.result import CertifiedQuantity
from uncertainty.budgets.tables import built_in_quantities
from uncertainty.evaluations.scales import DisplayScale

_DASHES = ("solid", "dot", "dashdot", "longdash", "longdashdot")


def scale_of(quantities: list[CertifiedQuantity]) -> DisplayScale:
    """The scale that suits the largest standard uncertainty of some quantities that share a unit."""
    largest_u = max(quantity.u for quantity in quantities)
    if quantities[0].key:
        return DisplayScale.for_quantity(largest_u, quantities[0].unit)
    return DisplayScale.for_size(largest_u)


def _against_shelf_life(result: CertifiedValueResult, quantities: list[CertifiedQuantity]) -> Figure:
    scale = scale_of(quantities)
    traces = []
    for quantity, dash in zip(quantities, cycle(_DASHES)):
        months = [step.months for step in quantity.curve]
        traces.append(line(quantity.name, months, [step.u * scale.factor for step in quantity.curve], dash=dash))
    target_u = quantities[0].target_u if quantities[0].key else result.target_u
    if target_u:
        longest_months = max(quantity.curve[-1].months for quantity in quantities)
        target = target_u * scale.factor
        traces.append(line("Target", [0, longest_months], [target, target], dash="dash"))
    chosen_months = [result.shelf_life_months for _ in quantities]
    chosen_u = [quantity.u * scale.factor for quantity in quantities]
    traces.append(points("Chosen", "used", chosen_months, chosen_u))
    return figure(traces, "Shelf life (months)", scale.title("Combined standard uncertainty"), height=320)


def _component_bars(quantity: CertifiedQuantity) -> Figure:
    scale = scale_of([quantity])
    return budget_bars(as_data(quantity.components), scale=scale.factor, unit=scale.unit_in_brackets)


def certified_value_plots(result: CertifiedValueResult) -> dict[str, Figure]:
    """The combined standard uncertainty against the shelf life, for the quantities that share a unit."""
    quantities = built_in_quantities(result)
    if not quantities:
        return {}
    return {"life": _against_shelf_life(result, quantities)}


def quantity_plots(result: CertifiedValueResult, quantity: CertifiedQuantity) -> dict[str, Figure]:
    """The plots of one defined quantity."""
    return {"life": _against_shelf_life(result, [quantity]), "components": _component_bars(quantity)}


def certified_value_context(result: CertifiedValueResult) -> dict[str, Any]:
    """If it has just one built-in quantity, a bar chart of that quantity's components."""
    quantities = built_in_quantities(result)
    if len(quantities) != 1:
        return {}
    return {"component_bars": _component_bars(quantities[0])}
