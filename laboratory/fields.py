"""The fields, validators and defaults that the other apps build their models from.

Released migrations import some of these names from here. The models of `laboratory` itself never import this module.
"""

from django.core.exceptions import ValidationError

from laboratory.profile.days import day_of, in_zone, not_in_future, today
from laboratory.records.number_fields import NumberField, NumberFormField, key_of, number_list, range_fault, to_number

__all__ = [
    "NumberField",
    "NumberFormField",
    "bench_name",
    "day_of",
    "in_zone",
    "key_of",
    "not_in_future",
    "number_list",
    "range_fault",
    "to_number",
    "today",
]


def bench_name(name: str) -> None:
    """Refuse a name that a cell of a bench sheet could not hold unchanged."""
    if name != " ".join(name.split()):
        raise ValidationError("Use single spaces, and only between words.")
