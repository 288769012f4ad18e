"""A record's fields as a person reads them."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from django.db.models import Field, Manager, Model
from django.utils import timezone
from django.utils.html import format_html, format_html_join
from django.utils.text import capfirst

from laboratory.models import Person, Record, Status
from laboratory.toolkit.numbers import show

NOTHING = "—"


def model_field(model: type[Model] | Model | None, name: str) -> Field | None:
    """The model's own field of this name; None if it has none."""
    if model is None:
        return None
    try:
        field = model._meta.get_field(name)
    except FieldDoesNotExist:
        return None
    if isinstance(field, Field):
        return field
    return None


def as_label(name: str) -> str:
    """The name with a capital letter, unless it starts with a symbol: U is not u."""
    if re.match(r"(u|k)\b|pH", name):
        return name
    return str(capfirst(name))


def label_of(model: type[Model] | Model | None, name: str) -> str:
    """The label of a field, or of another attribute, of a model."""
    field = model_field(model, name)
    if field is None:
        return as_label(name.replace("_", " "))
    return as_label(str(field.verbose_name))


def badge(state: Status) -> str:
    """The state as safe HTML, in its colour."""
    return format_html('<span class="badge {}">{}</span>', state.tone, state.label)


def shown(value: Any, field: Field | None = None) -> str:
    """A value as text, or as safe HTML for a link or a badge. The `field` gives its unit or its choices."""
    match value:
        case None | "":
            return NOTHING
        case Status():
            return badge(value)
        case bool():
            return "Yes" if value else "No"
        case datetime():
            return f"{timezone.localtime(value):%Y-%m-%d %H:%M %Z}"
        case date() | Person():
            return str(value)
        case Record():
            return format_html('<a href="{}">{}</a>', value.get_absolute_url(), value)
        case Decimal() | int():
            return f"{show(value)}\u00a0{getattr(field, 'unit', '')}".strip()
        case list():
            return format_html_join(", ", "{}", ((shown(item),) for item in value)) or NOTHING
        case dict():
            return "; ".join(f"{key} {item}" for key, item in value.items()) or NOTHING
        case Manager():
            return shown(list(value.all()))
        case str() if field and field.choices:
            return str(dict(field.flatchoices).get(value, value))
    return str(value)
