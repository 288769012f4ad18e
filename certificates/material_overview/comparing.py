"""A material's batches side by side."""

import math
from datetime import date
from statistics import fmean, stdev
from typing import NamedTuple

from batches.materials.definitions import Quantity
from batches.materials.registry import MATERIALS
from batches.models import Batch
from certificates.material_overview.batch_values import BatchValue, all_values
from uncertainty.evaluations.survey import Survey


def _age_order(entry: BatchValue) -> tuple[date, int]:
    """A batch that has no date yet comes last."""
    if entry.batch.start_date is None:
        return date.max, entry.batch.pk
    return entry.batch.start_date, entry.batch.pk


class ComparedGroup(NamedTuple):
    """The batches' values of one quantity, oldest first. A built-in material has a group for each nominal salinity."""

    quantity: str
    nominal_salinity: float | None
    entries: list[BatchValue]

    @property
    def definition(self) -> Quantity:
        return self.entries[0].quantity

    @property
    def mean(self) -> float:
        return fmean(entry.value for entry in self.entries)

    @property
    def sd(self) -> float | None:
        if len(self.entries) < 2:
            return None
        return stdev(entry.value for entry in self.entries)

    @property
    def decimals(self) -> int:
        """To which the mean and the standard deviation are shown. A defined quantity may be of any size."""
        if not self.definition.is_defined:
            return self.definition.decimals
        if self.sd:
            return max(1 - math.floor(math.log10(self.sd)), 0)
        return len(self.entries[0].stated_value.partition(".")[2])


def compare(material: str) -> list[ComparedGroup]:
    """The values of a material's batches.

    Built-in quantities come first, the saltiest and then the highest first. The others follow in their own order.
    """
    definition = MATERIALS[material]
    survey = Survey()
    batches = Batch.objects.filter(material=material)
    groups: dict[tuple[float | None, str, float | None], ComparedGroup] = {}
    for batch in batches.prefetch_related("certificates__evaluation", "certificates__budget", "labelled_values"):
        # Natural waters have another salinity in every batch, so grouping by it would leave nothing to compare.
        salinity = None
        if batch.needs_salinity:
            salinity = float(batch.nominal_salinity)
        for entry in all_values(batch, survey):
            key = (salinity, entry.quantity.key, entry.temperature_c)
            if key not in groups:
                groups[key] = ComparedGroup(entry.measurand, salinity, [])
            groups[key].entries.append(entry)
    for group in groups.values():
        group.entries.sort(key=_age_order)

    places = {quantity.key: place for place, quantity in enumerate(definition.defined_quantities)}

    def order(group: ComparedGroup) -> tuple[int, float, float]:
        return places.get(group.definition.key, -1), -(group.nominal_salinity or 0), -group.mean

    return sorted(groups.values(), key=order)
