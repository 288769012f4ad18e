"""How the kinds of result that belong to no procedure are shown."""

from typing import Any

from laboratory.toolkit.pages.plots import Figure, budget_bars
from metrology.documents import ResultData
from metrology.scale.conversion import SalinityResult
from uncertainty.comparisons.display import comparison_context, comparison_plots
from uncertainty.evaluations.displays import ResultDisplay
from uncertainty.models import Evaluation
from uncertainty.salinity.tables import salinity_context
from uncertainty.studies import plots as study_plots


def _budget_plots(result: ResultData) -> dict[str, Figure]:
    unit = f"({result['unit']})" if result["unit"] else ""
    return {"budget": budget_bars(result["components"], scale=1, unit=unit)}


def _salinity_context(evaluation: Evaluation) -> dict[str, Any]:
    return salinity_context(evaluation.result_as(SalinityResult))


# The report prints budgets as tables, so their bar charts have no captions.
GENERAL_DISPLAYS = {
    "homogeneity": ResultDisplay(
        templates="uncertainty/studies/homogeneity",
        plots=study_plots.homogeneity,
        captions={"order": "The bottles, along the filling order."},
    ),
    "stability": ResultDisplay(
        templates="uncertainty/studies/stability",
        plots=study_plots.stability,
        captions={"time": "The results against time, with the fitted line and its confidence band."},
    ),
    "certified-value": ResultDisplay(
        templates="uncertainty/budgets/certified_value",
        plots=study_plots.certified_value,
        captions={"life": "The combined standard uncertainty against the shelf life."},
    ),
    "monitoring": ResultDisplay(templates="uncertainty/monitoring/monitoring"),
    "comparison": ResultDisplay(
        templates="uncertainty/comparisons/comparison",
        plots=comparison_plots,
        context=comparison_context,
        captions={"results": "The participants' results, with the reference value."},
    ),
    "salinity": ResultDisplay(templates="uncertainty/salinity/salinity", context=_salinity_context),
    "budget": ResultDisplay(templates="uncertainty/evaluations/budget", plots=_budget_plots),
}
