"""The figures of each kind of result. They only draw what the result holds."""

from collections.abc import Callable
from typing import Any

from laboratory.toolkit.pages.plots import Figure, budget_bars
from metrology.documents import ResultData
from uncertainty.comparisons.display import comparison_context
from uncertainty.harned_results import plots as tris
from uncertainty.kcl_results import plots as ssw
from uncertainty.kcl_results import salinometer_plots as salinometer
from uncertainty.models import Evaluation
from uncertainty.salinity.tables import salinity_context
from uncertainty.studies import plots as studies


def _budget(result: ResultData) -> dict[str, Figure]:
    return {"budget": budget_bars(result["components"], scale=1, unit=f"({result['unit']})" if result["unit"] else "")}


FIGURES: dict[str, Callable[[ResultData], dict[str, Figure]]] = {
    "ssw-calibration": ssw.calibration,
    "ssw-batch": ssw.batch,
    "tris-preparation": tris.preparation,
    "harned-cell": tris.harned,
    "tris-batch": tris.batch,
    "homogeneity": studies.homogeneity,
    "stability": studies.stability,
    "certified-value": studies.certified_value,
    "calibration-effects": studies.effects,
    "salinometer-run": salinometer.run,
    "budget": _budget,
}


def figures_of(evaluation: Evaluation) -> dict[str, Any]:
    """What the templates of its result need."""
    if not (result := evaluation.result):
        return {}
    figures = FIGURES[evaluation.kind](result) if evaluation.kind in FIGURES else {}
    if evaluation.kind == Evaluation.Kind.COMPARISON:
        return {"result": result, **comparison_context(evaluation)}
    if evaluation.kind == Evaluation.Kind.SALINITY:
        return {"result": result, **salinity_context(result)}
    return {"result": result, "figures": figures, "scale": studies.scale_of(result)}
