"""A material's batches side by side."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from statistics import fmean, stdev
from typing import Literal, NamedTuple

from batches.materials.definitions import Quantity
from batches.models import Batch
from certificates.approval.versions import certificate_in_force
from metrology.rounding import round_statement
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import as_float
from uncertainty.procedures.registry import procedure_behind, values_of

Basis = Literal["certified", "measured", "label"]


@dataclass(frozen=True, kw_only=True)
class BatchValue:
    """One batch's value of one quantity, at a nominal temperature if the quantity has one."""

    batch: Batch
    quantity: Quantity
    temperature_c: float | None
    value: float
    expanded_u: float | None
    basis: Basis
    evaluation: Evaluation | None = None

    @property
    def measurand(self) -> str:
        """The quantity with its temperature, as a heading names it."""
        if self.temperature_c is None:
            return self.quantity.short_name
        return f"{self.quantity.short_name} at {self.temperature_c:g} °C"

    @property
    def stated_u(self) -> str | Decimal | None:
        """U as it is printed: rounded if it was computed here, or else with the digits of the label."""
        if self.evaluation and self.expanded_u:
            return round_statement(self.value, self.expanded_u).expanded_u
        on_label: Decimal | None = self.batch.label_expanded_u
        return on_label

    @property
    def published(self) -> float | None:
        """The value that the literature gives for such a batch; None if it gives none."""
        if self.quantity.published_value is None or self.temperature_c is None:
            return None
        return self.quantity.published_value(self.batch, self.temperature_c)

    @property
    def difference(self) -> float | None:
        """The value less the published one; None if there is no published one."""
        if self.published is None:
            return None
        return self.value - self.published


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
    """The values of its certificate in force or, without one, those of its current characterisation."""
    certificate = certificate_in_force(batch)
    basis: Basis
    if certificate:
        basis = "certified"
        evaluation = certificate.evaluation
    else:
        basis = "measured"
        evaluation = survey.of_batch(batch).characterisation.current
    if evaluation is None:
        return

    values = values_of(evaluation)
    expanded_us = [value.expanded_u for value in values]
    if certificate and certificate.budget:
        quantities = certificate.budget.result_as(CertifiedValueResult).quantities
        expanded_us = [quantity.expanded_u for quantity in quantities]
    characterisation = procedure_behind(evaluation).characterisation
    for value, expanded_u in zip(values, expanded_us, strict=True):
        yield BatchValue(
            batch=batch,
            quantity=value.quantity,
            temperature_c=value.nominal_temperature_c,
            value=characterisation.comparable_value(value, evaluation),
            expanded_u=expanded_u,
            basis=basis,
            evaluation=evaluation,
        )


def _values_of_batch(batch: Batch, survey: Survey) -> Iterator[BatchValue]:
    if batch.is_own:
        return _measured_here(batch, survey)
    return _on_label(batch)


def _age_order(entry: BatchValue) -> tuple[date, int]:
    """A batch that has no date yet comes last."""
    if entry.batch.start_date is None:
        return date.max, entry.batch.pk
    return entry.batch.start_date, entry.batch.pk


class ComparedGroup(NamedTuple):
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


def compare(material: str) -> list[ComparedGroup]:
    """The values of a material's batches, the saltiest and then the highest first."""
    survey = Survey()
    batches = Batch.objects.filter(material=material)
    groups: dict[tuple[float, str, float | None], ComparedGroup] = {}
    for batch in batches.prefetch_related("certificates__evaluation", "certificates__budget"):
        salinity = float(batch.nominal_salinity)
        for entry in _values_of_batch(batch, survey):
            key = (salinity, entry.quantity.key, entry.temperature_c)
            if key not in groups:
                groups[key] = ComparedGroup(entry.measurand, salinity, [])
            groups[key].entries.append(entry)
    for group in groups.values():
        group.entries.sort(key=_age_order)
    return sorted(groups.values(), key=lambda group: (-group.nominal_salinity, -group.mean))
