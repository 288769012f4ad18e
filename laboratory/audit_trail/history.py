"""Audit events, made readable."""

from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import DateTimeField, Field, Model

from laboratory.models import AuditEvent
from laboratory.records.number_fields import NumberField, to_number
from laboratory.toolkit.pages.values import NOTHING, label_of, model_field, shown


class Change(NamedTuple):
    """What one event did to one field, as text."""

    label: str
    before: str | None  # None when there was no value, as on creation
    after: str


def model_of(record_type: str) -> type[Model] | None:
    """The model that an event's `record_type` names; None if there is no such model."""
    with suppress(LookupError, ValueError):
        return apps.get_model(record_type)
    return None


def changes(event: AuditEvent) -> list[Change]:
    """What the event changed, field by field."""
    model = model_of(event.record_type)
    listed = []
    for name in _in_model_order({*event.before, *event.after}, model):
        field = model_field(model, name)
        before = None
        if event.before.get(name) not in (None, "", []):
            before = _readable(event.before[name], field)
        after = _readable(event.after.get(name), field)
        listed.append(Change(label_of(model, name), before, after))
    return listed


def _in_model_order(names: set[str], model: type[Model] | None) -> list[str]:
    """PostgreSQL does not keep the order of a JSON object's keys. Names that are no fields come last."""
    if model is None:
        return sorted(names)
    field_names = [field.name for field in model._meta.fields if field.name in names]
    return field_names + sorted(names.difference(field_names))


def _readable(value: Any, field: Field | None) -> str:
    if isinstance(value, list):
        return "; ".join(_readable(item, None) for item in value) or NOTHING
    if isinstance(value, dict):
        pairs = []
        for key, item in value.items():
            if item not in (None, ""):
                pairs.append(f"{key.replace('_', ' ')}: {_readable(item, None)}")
        return ", ".join(pairs) or NOTHING
    if value and isinstance(field, DateTimeField):
        return shown(datetime.fromisoformat(value))
    if isinstance(field, NumberField):
        return shown(to_number(value), field)
    return shown(value, field)
