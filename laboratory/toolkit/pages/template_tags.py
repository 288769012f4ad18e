"""Tags and filters that every template may use without loading them."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import date
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import template
from django.db.models import Model
from django.urls import resolve, reverse
from django.utils.html import conditional_escape, format_html
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.safestring import SafeString, mark_safe

from laboratory.audit_trail import history
from laboratory.models import Entry, Person, Role
from laboratory.toolkit import numbers
from laboratory.toolkit.pages import values
from laboratory.toolkit.pages.plots import Figure
from laboratory.toolkit.tables import PlainTable
from metrology import rounding
from metrology.coverage import in_words
from metrology.tris.solutes import CONVENTIONS, SOLUTES

register = template.Library()
register.filter("shown", values.shown)
register.filter("changes", history.changes)

_SUBSCRIPT = re.compile(r"\b(pH|Z|R|u|s)_(T|N,15|N,t|t|bb)\b")


@register.filter
def number(value: Any, decimals: int | None = None) -> str:
    return values.NOTHING if value in (None, "") else numbers.show(value, decimals)


@register.filter
def micro(value: float | None, decimals: int = 1) -> str:
    """In units of 10⁻⁶, for a column whose heading says so."""
    return values.NOTHING if value is None else numbers.show(value * 1e6, decimals)


@register.filter
def in_micro(value: float | Decimal | None, decimals: int = 1) -> str:
    return values.NOTHING if value is None else f"{micro(float(value), decimals)}\u00a0×\u00a010⁻⁶"


@register.filter
def signed(value: float | None, decimals: int) -> str:
    return values.NOTHING if value is None else rounding.signed(value, decimals)


@register.filter
def significant(value: float) -> str:
    return rounding.significant(value)


@register.filter
def milli(value: float | None, decimals: int = 2) -> str:
    """In units of 10⁻³."""
    return values.NOTHING if value is None else numbers.show(value * 1e3, decimals)


@register.filter
def in_scale(value: float | str | None, scale: Any) -> str:
    """In the unit of a `Scale`, for a column whose heading gives that."""
    return values.NOTHING if value in (None, "") else numbers.show(float(value or 0) * scale.factor, 2)


@register.filter
def coverage(probability: float) -> str:
    """A coverage probability as certificates print it, such as “about 95 %”."""
    return in_words(probability)


@register.filter
def method_name(key: str) -> str:
    return "Analysis of variance" if key == "anova" else key.replace("-", " ").capitalize()


@register.filter
def by_solute(amounts: Mapping[str, Any]) -> list[tuple[str, str, Any]]:
    """Key, formula and value, in the usual order: stored JSON has lost it."""
    return [(name, substance.formula, amounts[name]) for name, substance in SOLUTES.items() if name in amounts]


@register.simple_tag
def conventions() -> Mapping[Any, str]:
    return CONVENTIONS


@register.filter
def item(mapping: Mapping[Any, Any] | None, key: Any) -> Any:
    return mapping.get(key) if mapping else None


@register.filter
def decimals_of(tolerance: float) -> int:
    """Enough decimals to show a difference of this size."""
    return max(1 - math.floor(math.log10(tolerance)), 0)


@register.filter
def scaled(value: float | None, factor: float) -> float | None:
    return None if value is None else value * factor


@register.filter
def scientific(value: float | None, digits: int = 2) -> str:
    return values.NOTHING if value is None else numbers.show_scientific(value, digits)


@register.filter
def symbols(text: str) -> SafeString:
    """Turns Z_N,15 and the like into real subscripts."""
    return mark_safe(_SUBSCRIPT.sub(r"\1<sub>\2</sub>", conditional_escape(text)))


@register.filter
def can(person: Any, least_role: str) -> bool:
    return isinstance(person, Person) and person.has_role(Role(least_role))


@register.filter
def may_open(person: Person, url: str) -> bool:
    return person.has_role(resolve(url).func.access)  # type: ignore[attr-defined]


@register.filter
def came_from(request: Any) -> str:
    """The page of this site that led here, if one did."""
    address = request.headers.get("Referer", "") if request else ""
    return address if address and url_has_allowed_host_and_scheme(address, request.get_host()) else ""


def _shown_field(record: Model, name: str) -> str:
    text = values.shown(getattr(record, name), values.model_field(record, name))
    unit = getattr(record, f"{name}_unit", "")  # where the unit depends on the record
    if type(getattr(record, name)) is date:
        return format_html('<span class="nowrap">{}</span>', text)
    return f"{text} {unit}" if unit and text != values.NOTHING else text


@register.inclusion_tag("parts/facts.html")
def facts(record: Model, names: str) -> dict[str, Any]:
    """The named fields that are filled in, as a description list."""
    found = [(values.label_of(record, name), _shown_field(record, name)) for name in names.split()]
    return {"facts": [(label, text) for label, text in found if text != values.NOTHING]}


@register.inclusion_tag("parts/entries.html", takes_context=True)
def entries(
    context: template.Context, records: Iterable[Entry], names: str, route: str, *, empty: str, role: str = "operator"
) -> dict[str, Any]:
    """A log as a table, with a way to correct or void each line. A column that is empty throughout is left out."""
    found = list(records)
    used = [name for name in names.split() if any(getattr(record, name) not in (None, "", {}) for record in found)]
    numeric = [any(isinstance(getattr(record, name), Decimal) for record in found) for name in used]
    rows = [
        {
            "record": record,
            "cells": [(_shown_field(record, name), is_number) for name, is_number in zip(used, numeric, strict=True)],
            "edit": reverse(f"edit-{route}", args=[record.pk]),
            "void": reverse(f"void-{route}", args=[record.pk]),
        }
        for record in found
    ]
    headings = [(values.label_of(found[0], name), is_number) for name, is_number in zip(used, numeric, strict=True)]
    may_edit = can(context["user"], role) and not context.get("is_closed")
    return {"headings": headings, "rows": rows, "empty": empty, "may_edit": may_edit}


@register.inclusion_tag("parts/plain_table.html")
def plain_table(table: PlainTable) -> dict[str, Any]:
    numeric = table.numeric
    rows = [list(zip(map(str, row), numeric, strict=True)) for row in (table.headings, *table.rows)]
    return {"table": table, "headings": rows[0], "rows": rows[1:]}


@register.inclusion_tag("parts/plot.html")
def plot(figure: Figure, description: str) -> dict[str, Any]:
    return {"figure": figure, "description": description, "id": f"figure-{uuid4().hex[:8]}"}
