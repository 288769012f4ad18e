"""Numbers in mol/kg by solute, as they are stored: text, with the digits that they came with."""

from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError

from laboratory.fields import to_number
from laboratory.toolkit.numbers import plain
from metrology.tris.document import MOLALITY_RANGE
from metrology.tris.solutes import SOLUTES


def formula_of(solute: str) -> str:
    return next((substance.formula for name, substance in SOLUTES.items() if name == solute), solute)


def clean_amounts(given: Mapping[str, Any], field: str) -> dict[str, str]:
    """Each solute that has a number, in the usual order."""
    errors = [f"“{name}” is not one of {', '.join(SOLUTES)}." for name in given if name not in SOLUTES]
    cleaned: dict[str, str] = {}
    for solute, substance in SOLUTES.items():
        try:
            number = to_number(given.get(solute))
        except ValidationError as error:
            errors.append(f"{substance.formula}: {error.message}")
            continue
        if number and not 0 < number <= MOLALITY_RANGE[1]:
            errors.append(f"{substance.formula}: {plain(number)} is outside 0 to {MOLALITY_RANGE[1]} mol/kg.")
        elif number:
            cleaned[solute] = plain(number)
    if errors:
        raise ValidationError({field: errors})
    return cleaned


def clean_contents(given: Mapping[str, Mapping[str, Any]], field: str) -> dict[str, dict[str, str]]:
    """The same, each with its standard uncertainty."""
    values, us = (clean_amounts({name: row.get(key) for name, row in given.items()}, field) for key in ("value", "u"))
    errors = [f"{formula_of(name)}: give both the value and its uncertainty." for name in values.keys() ^ us.keys()]
    errors += [
        f"{formula_of(name)}: the uncertainty is over a tenth of the value. Give it in mol/kg, not in per cent."
        for name in values.keys() & us.keys()
        if float(us[name]) > float(values[name]) / 10
    ]
    if errors:
        raise ValidationError({field: sorted(errors)})
    return {name: {"value": value, "u": us[name]} for name, value in values.items()}
