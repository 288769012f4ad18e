"""The filters that sort a batch's checks into their tables."""

from django import template

from uncertainty.monitoring.judging import JudgedCheck
from uncertainty.monitoring.occasions import occasions_of

register = template.Library()
register.filter("occasions", occasions_of)


@register.filter
def of_built_in(checks: list[JudgedCheck]) -> list[JudgedCheck]:
    """Those of K₁₅, pH_T or the acidity function."""
    return [check for check in checks if not check.observation.quantity.is_defined]
