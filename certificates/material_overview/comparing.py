"""A material's batches side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import fmean, stdev
from typing import Literal, NamedTuple

from batches.materials.definitions import Quantity
from batches.models import Batch
from certificates.models import Certificate
from metrology.rounding import statement
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import as_float
from uncertainty.procedures.registry import procedure_behind, values_of


@dataclass(frozen=True, kw_only=True)
class BatchValue:
    """One batch's value of one quantity, at a nominal temperature if the quantity has one."""

    batch: Batch
    quantity: Quantity
    temperature_c: float | None
    value: float
    expanded_u: float | None
    basis: Literal["certified", "measured", "label"]
    evaluation: Evaluation | None = None

    @property
    def measurand(self) -> str:
        if self.temperature_c is None:
            return self.quantity.short_name
        return f"{self.quantity.short_name} at {self.temperature_c:g} °C"

    @property
    def stated_u(self) -> str | Decimal | None:
        if self.evaluation and self.expanded_u:
            return statement(self.value, self.expanded_u)["expanded_u"]
        return self.batch.label_expanded_u

    @property
    def published(self) -> float | None:
        if self.quantity.published_value is None or self.temperature_c is None:
            return None
        return self.quantity.published_value(self.batch, self.temperature_c)

    @property
    def difference(self) -> float | None:
        """From the published value."""
        return None if self.published is None else self.value - self.published


def _on_label(batch: Batch) -> Iterator[BatchValue]:
    for quantity in batch.material_definition.quantities:
        if quantity.label:
            yield BatchValue(
                batch=batch,
                quantity=quantity,
                temperature_c=quantity.label.temperature_c,
                value=float(getattr(batch, quantity.label.column)),
                expanded_u=as_float(batch.label_expanded_u),
                basis="label",
            )


def _measured_here(batch: Batch, survey: Survey) -> Iterator[BatchValue]:
    issued = next((each for each in batch.certificates.all() if each.status == Certificate.Stage.ISSUED), None)
    evaluation = issued.evaluation if issued else survey.of_batch(batch).characterisation.current
    if evaluation is None:
        return
    characterisation = procedure_behind(evaluation).characterisation
    for place, value in enumerate(values_of(evaluation)):
        expanded_u = value.expanded_u
        if issued and issued.budget:
            expanded_u = issued.budget.result["quantities"][place]["expanded_u"]
        yield BatchValue(
            batch=batch,
            quantity=value.quantity,
            temperature_c=value.nominal_temperature_c,
            value=characterisation.comparable_value(value, evaluation),
            expanded_u=expanded_u,
            basis="certified" if issued else "measured",
            evaluation=evaluation,
        )


class Group(NamedTuple):
    """The batches of one nominal salinity, in one quantity, oldest first."""

    quantity: str
    nominal_salinity: float
    entries: list[BatchValue]

    @property
    def mean(self) -> float:
        return fmean(entry.value for entry in self.entries)

    @property
    def sd(self) -> float | None:
        if len(self.entries) < 2:
            return None
        return stdev(entry.value for entry in self.entries)


def compare(material: str) -> list[Group]:
    """The values of a material's batches, the saltiest and then the highest first."""
    survey = Survey()
    batches = Batch.objects.filter(material=material)
    groups: dict[tuple[float, str], Group] = {}
    for batch in batches.prefetch_related("certificates__evaluation", "certificates__budget"):
        salinity = float(batch.nominal_salinity)
        for entry in _measured_here(batch, survey) if batch.is_own else _on_label(batch):
            group = groups.setdefault((salinity, entry.measurand), Group(entry.measurand, salinity, []))
            group.entries.append(entry)
    for group in groups.values():
        group.entries.sort(key=lambda entry: (entry.batch.start_date or date.max, entry.batch.pk))
    return sorted(groups.values(), key=lambda group: (-group.nominal_salinity, -group.mean))
