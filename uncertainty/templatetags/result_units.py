"""The units of a result's figures, for its pages."""

from django import template

from laboratory.toolkit.pages.values import NOTHING
from uncertainty.evaluations.key_figures import slope_unit

register = template.Library()
register.filter("slope_unit", slope_unit)


@register.filter
def in_unit(number: str, unit: str | None) -> str:
    """A number that is text already, followed by its unit if it has one."""
    if unit and number != NOTHING:
        return f"{number} {unit}"
    return number


@register.filter
def per_time(time_unit: str) -> str:
    """Such as "per day", from "days"."""
    return f"per {time_unit.removesuffix('s')}"
