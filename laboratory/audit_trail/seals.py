"""Seals: hashes, kept in audit events, of the rows that have no event of their own, such as readings.

A model lists its `sealed_columns`. That list can never change, or old seals would no longer match.
"""

import hashlib
import json
from collections.abc import Iterator
from datetime import UTC, datetime
from decimal import Decimal
from typing import Any, TypeAlias

from django.apps import apps
from django.db.models import Max, Model

from laboratory.toolkit.numbers import plain

Marks: TypeAlias = dict[type[Model], int]
Seals: TypeAlias = dict[str, list[Any]]  # by model: the first id, the last id, and the hash of the rows between


def sealed_models() -> list[type[Model]]:
    return [model for model in apps.get_models() if hasattr(model, "sealed_columns")]


def _as_text(value: Decimal | datetime) -> str:
    return plain(value) if isinstance(value, Decimal) else value.astimezone(UTC).isoformat(timespec="microseconds")


def digest(model: Any, first: int, last: int) -> str:
    rows = model._base_manager.filter(pk__range=(first, last)).order_by("pk").values_list("pk", *model.sealed_columns)
    return hashlib.sha256(json.dumps(list(rows), default=_as_text).encode()).hexdigest()


def marks(*models: type[Model]) -> Marks:
    """Where each table ends. Take them inside the write, before it adds its rows."""
    return {model: model._base_manager.aggregate(last=Max("pk"))["last"] or 0 for model in models}


def since(before: Marks) -> Seals:
    grown = ((model, before[model] + 1, last) for model, last in marks(*before).items() if last > before[model])
    return {model._meta.label_lower: [first, last, digest(model, first, last)] for model, first, last in grown}


def broken(seals: Seals) -> Iterator[tuple[type[Model], int, int]]:
    for label, (first, last, sha256) in seals.items():
        model = apps.get_model(label)
        try:
            is_whole = digest(model, first, last) == sha256
        except (ArithmeticError, ValueError):  # what is there now is not even a number, or a time
            is_whole = False
        if not is_whole:
            yield model, first, last
