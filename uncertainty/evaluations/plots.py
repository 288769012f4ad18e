"""What the templates of a result need."""

from typing import Any

from uncertainty.models import Evaluation
from uncertainty.studies.plots import scale_of


def plot_context(evaluation: Evaluation) -> dict[str, Any]:
    """Its result, plots and scale, and whatever else its kind has; nothing until it is done."""
    result = evaluation.result
    if not result:
        return {}
    display = evaluation.display
    context = {"result": result, "figures": display.plots_of(result)}
    if display.context:
        return context | display.context(evaluation)
    return context | {"scale": scale_of(result)}
