"""The filters with which templates show a budget's stored result."""

from typing import Any

from django import template

from metrology.documents import ResultData
from metrology.results import typed
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.budgets import plots, tables

register = template.Library()


@register.filter
def built_in_budgets(result: ResultData) -> list[dict[str, Any]]:
    """Each `quantity` that is not a defined one, with the `scale` that they share."""
    quantities = tables.built_in_quantities(typed(CertifiedValueResult, result))
    stored = [quantity for quantity in result["quantities"] if not quantity.get("key")]
    return [{"quantity": quantity, "scale": plots.scale_of(quantities)} for quantity in stored]


@register.filter
def defined_budgets(result: ResultData) -> list[dict[str, Any]]:
    """Each defined `quantity`, with its own `scale`."""
    quantities = tables.defined_quantities(typed(CertifiedValueResult, result))
    stored = [quantity for quantity in result["quantities"] if quantity.get("key")]
    return [
        {"quantity": as_stored, "scale": plots.scale_of([quantity])}
        for as_stored, quantity in zip(stored, quantities, strict=True)
    ]
