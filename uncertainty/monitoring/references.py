"""What a later measurement of a batch is compared with."""

from dataclasses import dataclass, replace
from functools import cached_property
from statistics import fmean

from batches.batches.label_values import labelled_values_of
from batches.materials.definitions import Quantity
from batches.models import Batch, LabelledValue
from measurements.runs.documents import NoDocumentYet
from metrology.budget import COVERAGE_FACTOR
from metrology.joined import BatchValuesResult
from metrology.rounding import round_value
from metrology.studies.certified import CertifiedValueResult
from metrology.studies.certified.result import CertifiedQuantity
from uncertainty.evaluations.subjects import FURTHER, Results, Subject
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import as_float, is_near
from uncertainty.procedures.characterisation import CharacterisedValue
from uncertainty.procedures.registry import evaluator_of, values_of


@dataclass(frozen=True, kw_only=True)
class Reference:
    """A batch's value, in its quantity's unit, as its label, its certificate or its characterisation gives it."""

    quantity: Quantity  # the certified one
    value: float
    temperature_c: float | None
    u: float | None = None  # of the certified value; None until there is one
    measured_u: float = 0  # where the reference is itself a measurement, of a quantity that stands in for another
    stated_expanded_u: float | None = None  # U as its certificate prints it

    @property
    def value_on_label(self) -> float:
        label = self.quantity.label
        if label is None or label.decimals is None:
            return self.value
        return float(round_value(self.value, label.decimals))


def _on_label(batch: Batch, certified: Quantity, temperature_c: float | None) -> Reference | None:
    label = certified.label
    if label is None or not is_near(temperature_c, label.temperature_c):
        return None
    reference = Reference(
        quantity=certified, value=float(getattr(batch, label.column)), temperature_c=label.temperature_c
    )
    if batch.label_expanded_u:
        return replace(reference, u=float(batch.label_expanded_u) / COVERAGE_FACTOR)
    return reference


def _as_first_measured(
    reference: Reference, stand_in: Quantity, value: CharacterisedValue, characterisation: Evaluation
) -> Reference | None:
    """The reference for a quantity that stands in for another: its mean in the runs that gave the `value`."""
    measurements = []
    for source in characterisation.sources():
        if source.run and source.topic and float(source.topic) == value.nominal_temperature_c:
            measurement = evaluator_of(source.run).value(stand_in, source)
            if measurement is not None:
                measurements.append(measurement)
    if not measurements:
        return None
    return replace(
        reference,
        value=fmean(measurement.value for measurement in measurements),
        measured_u=fmean(measurement.u or 0 for measurement in measurements),
    )


def _as_certified(reference: Reference, certified: CertifiedQuantity) -> Reference:
    return replace(reference, u=certified.u, stated_expanded_u=float(certified.statement.expanded_u))


class References:
    """What a batch's label or its certified `budget` says; without either, what its characterisation says."""

    def __init__(self, batch: Batch, budget: Evaluation | None) -> None:
        self.batch = batch
        self.budget = budget
        self._joined_values: dict[str, dict[str, float]] = {}  # by the hash of their document, and then by key

    def of(self, quantity: Quantity, temperature_c: float | None, results: Results) -> Reference | None:
        """None if they say nothing of this quantity at this temperature."""
        if not quantity.is_defined:
            return self._of_built_in(quantity, temperature_c, results)
        if self.batch.is_own:
            return self._of_defined(quantity, results)
        return self._of_labelled(quantity)

    @cached_property
    def _budget_sources(self) -> list[Evaluation]:
        if self.budget is None:
            return []
        return self.budget.sources()

    @cached_property
    def _certified_values(self) -> list[CertifiedQuantity]:
        if self.budget is None:
            return []
        return self.budget.result_as(CertifiedValueResult).quantities

    def _of_built_in(self, quantity: Quantity, temperature_c: float | None, results: Results) -> Reference | None:
        certified = quantity
        if not quantity.is_certified:
            certified = self.batch.material_definition.main_quantity
        if not self.batch.is_own:
            if quantity.stands_in_for:
                return None
            return _on_label(self.batch, certified, temperature_c)

        if self.budget:
            characterisation = self._budget_sources[0]
        else:
            characterisation = results(Subject(self.batch))
        for place, value in enumerate(values_of(characterisation)):
            if value.quantity != certified or not is_near(temperature_c, value.nominal_temperature_c):
                continue
            reference = Reference(quantity=certified, value=value.value, temperature_c=value.temperature_c)
            if self.budget:
                reference = _as_certified(reference, self._certified_values[place])
            if quantity.stands_in_for:
                return _as_first_measured(reference, quantity, value, characterisation)
            return reference
        return None

    @cached_property
    def _labelled_values(self) -> dict[str, LabelledValue]:
        return labelled_values_of(self.batch)

    def _of_labelled(self, quantity: Quantity) -> Reference | None:
        labelled = self._labelled_values.get(quantity.key)
        if labelled is None:
            return None
        reference = Reference(quantity=quantity, value=float(labelled.value), temperature_c=None, u=labelled.u)
        if labelled.k == 1:  # the label states a standard uncertainty
            return reference
        return replace(reference, stated_expanded_u=as_float(labelled.expanded_u))

    @cached_property
    def _certified_by_key(self) -> dict[str | None, CertifiedQuantity]:
        return {certified.key: certified for certified in self._certified_values}

    def _value_in(self, joined: Evaluation, quantity: Quantity) -> Reference | None:
        if joined.records_sha256 not in self._joined_values:
            values = joined.result_as(BatchValuesResult).values
            self._joined_values[joined.records_sha256] = {value.key: value.value for value in values}
        value = self._joined_values[joined.records_sha256].get(quantity.key)
        if value is None:
            return None
        return Reference(quantity=quantity, value=value, temperature_c=None)

    def _of_defined(self, quantity: Quantity, results: Results) -> Reference | None:
        """Only a certified value has an uncertainty here. So a check of any other gets an offset and no verdict."""
        certified = self._certified_by_key.get(quantity.key)
        if certified is not None:
            return _as_certified(Reference(quantity=quantity, value=certified.value, temperature_c=None), certified)
        for source in self._budget_sources:
            if source.kind == "batch-values":
                for_information = self._value_in(source, quantity)
                if for_information is not None:
                    return for_information
        joined = Subject(self.batch, topic=FURTHER)
        if self.batch.material_definition.is_defined:
            joined = Subject(self.batch)
        try:
            return self._value_in(results(joined), quantity)
        except NoDocumentYet:
            return None
