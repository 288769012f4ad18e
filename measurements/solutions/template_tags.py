"""The tags and filters with which templates show the composition of a solution."""

from collections.abc import Mapping
from typing import Any

from django import template

from metrology.tris.solutes import CONVENTIONS, SOLUTES

register = template.Library()


@register.filter
def by_solute(amounts: Mapping[str, Any]) -> list[tuple[str, str, Any]]:
    """The key, formula and value of each solute, in the usual order, which stored JSON has lost."""
    return [(name, substance.formula, amounts[name]) for name, substance in SOLUTES.items() if name in amounts]


@register.simple_tag
def conventions() -> Mapping[Any, str]:
    return CONVENTIONS
