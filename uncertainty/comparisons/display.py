"""What the templates of a comparison's result show."""

from typing import Any

from metrology.comparison.result import ComparisonResult
from uncertainty.comparisons.plots import comparison_figures
from uncertainty.comparisons.tables.results import drift_sentence, result_tables
from uncertainty.models import Evaluation


def comparison_context(evaluation: Evaluation) -> dict[str, Any]:
    """The figures, tables and sentence about drift of a finished evaluation of a `comparison` document."""
    result = evaluation.result_as(ComparisonResult)
    categories = []
    if evaluation.comparison:  # a document that was handed in has no record
        categories = evaluation.comparison.categories
    return {
        "figures": comparison_figures(result),
        "tables": result_tables(result, categories),
        "drift": drift_sentence(result),
    }
