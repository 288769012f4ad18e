"""What the templates of a result need."""

from typing import Any

from uncertainty.models import Evaluation


def plot_context(evaluation: Evaluation) -> dict[str, Any]:
    """Its result, its plots, and whatever else its kind needs; nothing until it is done."""
    if not evaluation.result:
        return {}
    display = evaluation.display
    context = {"result": evaluation.result, "figures": display.plots_of(evaluation.result)}
    if display.context:
        context.update(display.context(evaluation))
    return context
