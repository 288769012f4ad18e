"""The column in which a record names a quantity."""

from typing import TYPE_CHECKING, Any

from django.apps import apps
from django.db import models

from batches.materials.models import LONGEST_QUANTITY_KEY, DefinedQuantity
from batches.materials.registry import quantity_choices

if TYPE_CHECKING:
    _CharField = models.CharField[str, str]
else:
    _CharField = models.CharField


class QuantityField(_CharField):
    """The key of a quantity. A quantity that such a column names keeps its unit."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        options.update(max_length=LONGEST_QUANTITY_KEY, choices=quantity_choices)
        super().__init__(*arguments, **options)


def has_values(quantity: DefinedQuantity) -> bool:
    """Whether any record, even a void one, names the quantity by its key or links to it."""
    if quantity.is_used_elsewhere():
        return True
    for model in apps.get_models():
        for field in model._meta.local_fields:
            if isinstance(field, QuantityField) and model._base_manager.filter(**{field.name: quantity.key}).exists():
                return True
    return False
