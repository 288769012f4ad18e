"""What a later measurement of a batch is compared with."""

from dataclasses import dataclass, replace
from statistics import fmean

from batches.materials.definitions import Quantity
from batches.models import Batch
from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import round_value
from metrology.studies.certified import CertifiedValueResult
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import is_near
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
    stated_expanded_u: float | None = None  # U as a certificate of this laboratory prints it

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


def reference_for(
    batch: Batch, quantity: Quantity, temperature_c: float | None, results: Results, budget: Evaluation | None
) -> Reference | None:
    """What the batch's label or its certified `budget` says; without either, what its characterisation says.

    It is None if they say nothing of this quantity at this temperature.
    """
    certified = quantity
    if not quantity.is_certified:
        certified = batch.material_definition.main_quantity
    if not batch.is_own:
        if quantity.stands_in_for:
            return None
        return _on_label(batch, certified, temperature_c)

    if budget:
        characterisation = budget.sources()[0]
    else:
        characterisation = results(Subject(batch))
    for place, value in enumerate(values_of(characterisation)):
        if value.quantity != certified or not is_near(temperature_c, value.nominal_temperature_c):
            continue
        reference = Reference(quantity=certified, value=value.value, temperature_c=value.temperature_c)
        if budget:
            stated = budget.result_as(CertifiedValueResult).quantities[place]
            reference = replace(reference, u=stated.u, stated_expanded_u=float(stated.statement.expanded_u))
        if quantity.stands_in_for:
            return _as_first_measured(reference, quantity, value, characterisation)
        return reference
    return None
