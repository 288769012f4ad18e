"""Audit events, made readable."""

from contextlib import suppress
from datetime import datetime
from typing import Any, NamedTuple

from django.apps import apps
from django.db.models import DateTimeField, Field, Model

from laboratory.fields import NumberField, to_number
from laboratory.models import AuditEvent
from laboratory.toolkit.pages.values import NOTHING, label_of, model_field, shown


class Change(NamedTuple):
    label: str
    before: str | None  # None when there was no value, as on creation
    after: str


def model_of(record_type: str) -> type[Model] | None:
    with suppress(LookupError, ValueError):
        return apps.get_model(record_type)
    return None


def changes(event: AuditEvent) -> list[Change]:
    model = model_of(event.record_type)
    # PostgreSQL does not keep the order of a JSON object's keys, so take the model's.
    order = [field.name for field in model._meta.fields] if model else []
    names = sorted(
        {*event.before, *event.after}, key=lambda name: (order.index(name) if name in order else len(order), name)
    )
    return [
        Change(
            label_of(model, name),
            _readable(event.before[name], model_field(model, name))
            if event.before.get(name) not in (None, "", [])
            else None,
            _readable(event.after.get(name), model_field(model, name)),
        )
        for name in names
    ]


def _readable(value: Any, field: Field | None) -> str:
    if isinstance(value, list):
        return "; ".join(_readable(item, None) for item in value) or NOTHING
    if isinstance(value, dict):
        pairs = (
            f"{key.replace('_', ' ')}: {_readable(item, None)}" for key, item in value.items() if item not in (None, "")
        )
        return ", ".join(pairs) or NOTHING
    if value and isinstance(field, DateTimeField):
        return shown(datetime.fromisoformat(value))
    return shown(to_number(value) if isinstance(field, NumberField) else value, field)
