"""Every material with its quantities as records, for the pages and API routes that show whole definitions."""

from decimal import Decimal
from typing import NamedTuple

from batches.materials.definitions import Material, Quantity
from batches.materials.models import DefinedMaterial, DefinedQuantity
from batches.materials.registry import BUILT_IN


class ListedMaterial(NamedTuple):
    """What is built in has no row, so an unsaved record stands for it. Retired quantities are included."""

    record: DefinedMaterial
    quantities: list[DefinedQuantity]

    @property
    def quantities_in_use(self) -> list[DefinedQuantity]:
        return [quantity for quantity in self.quantities if not quantity.retired_reason]


def _built_in_quantity(material: Material, quantity: Quantity) -> DefinedQuantity:
    lowest, highest = quantity.bounds
    return DefinedQuantity(
        material=material.key,
        key=quantity.key,
        name=quantity.name,
        symbol=quantity.symbol,
        unit=quantity.unit,
        lowest=Decimal(str(lowest)),
        highest=Decimal(str(highest)),
        target_u=quantity.target_u,
        procedure=quantity.procedure,
        is_certified=quantity.is_certified,
    )


def _built_in(material: Material) -> ListedMaterial:
    record = DefinedMaterial(
        key=material.key,
        name=material.name,
        has_salinity=material.has_salinity,
        prints_value_on_labels=material.prints_value_on_labels,
        reserve_every=material.reserve_every,
        homogeneity_bottles=material.homogeneity_bottles,
        homogeneity_replicates=material.homogeneity_replicates,
        shelf_life_months=material.shelf_life_months,
        check_ages_months=[str(age) for age in material.check_ages_months],
    )
    return ListedMaterial(record, [_built_in_quantity(material, quantity) for quantity in material.quantities])


def listed_materials() -> dict[str, ListedMaterial]:
    """By key: the built-in materials, and then the defined ones, oldest first. It takes two queries."""
    materials = {key: _built_in(material) for key, material in BUILT_IN.items()}
    # Quantities are read first, so that the material of each is there even if another process has just defined it.
    quantities = list(DefinedQuantity.objects.all())
    for record in DefinedMaterial.objects.all():
        materials[record.key] = ListedMaterial(record, [])
    for quantity in quantities:
        materials[quantity.material].quantities.append(quantity)
    return materials
