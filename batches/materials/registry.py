"""The materials that the laboratory can make, and how to find one, or one of its quantities, by its key."""

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.materials.definitions import Material, Quantity

MATERIALS: dict[str, Material] = {material.key: material for material in (STANDARD_SEAWATER, TRIS_BUFFER)}
DEFAULT_MATERIAL = STANDARD_SEAWATER  # of a batch that names none


def material_choices() -> list[tuple[str, str]]:
    return [(material.key, material.name) for material in MATERIALS.values()]


def quantity_choices() -> list[tuple[str, str]]:
    return [(quantity.key, quantity.short_name) for material in MATERIALS.values() for quantity in material.quantities]


def material_with(quantity_key: str) -> Material:
    """The material that has this quantity. No two materials share a quantity's key."""
    for material in MATERIALS.values():
        if any(quantity.key == quantity_key for quantity in material.quantities):
            return material
    raise KeyError(quantity_key)


def quantity_named(key: str) -> Quantity:
    return next(quantity for quantity in material_with(key).quantities if quantity.key == key)


def batch_fields() -> tuple[str, ...]:
    """Every column that is entered for a batch of any material and origin, each once."""
    names: dict[str, None] = {}
    for material in MATERIALS.values():
        for origin in ("own", "past", "bought"):
            names.update(dict.fromkeys(material.fields_for(origin)))
    return tuple(names)
