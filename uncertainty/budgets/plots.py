"""The plots of a batch's certified-value budget."""

from itertools import cycle
from typing import Any

from laboratory.toolkit.pages.plots import Figure, budget_bars, figure, line, points
from metrology.results import as_data
from metrology.studies.certified import CertifiedValueResult
from uncertainty.evaluations.scales import DisplayScale

_DASHES = ("solid", "dot", "dashdot", "longdash", "longdashdot")


def budget_scale(result: CertifiedValueResult) -> DisplayScale:
    """The scale that suits the largest of its standard uncertainties."""
    return DisplayScale.for_size(max(quantity.u for quantity in result.quantities))


def _against_shelf_life(result: CertifiedValueResult, scale: DisplayScale) -> Figure:
    traces = []
    for quantity, dash in zip(result.quantities, cycle(_DASHES)):
        months = [step.months for step in quantity.curve]
        traces.append(line(quantity.name, months, [step.u * scale.factor for step in quantity.curve], dash=dash))
    if result.target_u:
        longest_months = max(quantity.curve[-1].months for quantity in result.quantities)
        target = result.target_u * scale.factor
        traces.append(line("Target", [0, longest_months], [target, target], dash="dash"))
    chosen_months = [result.shelf_life_months for _ in result.quantities]
    chosen_u = [quantity.u * scale.factor for quantity in result.quantities]
    traces.append(points("Chosen", "used", chosen_months, chosen_u))
    return figure(traces, "Shelf life (months)", scale.title("Combined standard uncertainty"), height=320)


def certified_value_plots(result: CertifiedValueResult) -> dict[str, Figure]:
    """The combined standard uncertainty against the shelf life."""
    return {"life": _against_shelf_life(result, budget_scale(result))}


def certified_value_context(result: CertifiedValueResult) -> dict[str, Any]:
    """The scale of its tables and, if it has only one quantity, a bar chart of that quantity's components."""
    scale = budget_scale(result)
    if len(result.quantities) > 1:
        return {"scale": scale}
    components = as_data(result.quantities[0].components)
    return {"scale": scale, "component_bars": budget_bars(components, scale=scale.factor, unit=scale.unit_in_brackets)}
