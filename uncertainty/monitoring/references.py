"""What a later measurement of a batch is compared with."""

from dataclasses import dataclass, replace
from statistics import fmean

from batches.materials.definitions import Quantity
from batches.models import Batch
from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import round_value
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import is_near
from uncertainty.procedures.characterisation import CharacterisedValue
from uncertainty.procedures.registry import evaluator_of, values_of


@dataclass(frozen=True, kw_only=True)
class Reference:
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
    """The same reference, with what the runs behind its value gave of a quantity that stands in for it."""
    measured = []
    for source in characterisation.sources():
        if source.run and source.topic and float(source.topic) == value.nominal_temperature_c:
            measured.append(evaluator_of(source.run).value(stand_in, source))
    if not measured:
        return None
    return replace(
        reference,
        value=fmean(each.value for each in measured if each),
        measured_u=fmean(each.u or 0 for each in measured if each),
    )


def reference_for(
    batch: Batch, quantity: Quantity, temperature_c: float | None, results: Results, budget: Evaluation | None
) -> Reference | None:
    """What the batch's label or its certified `budget` says; without either, its characterisation."""
    certified = quantity if quantity.is_certified else batch.material_definition.main_quantity
    if not batch.is_own:
        return None if quantity.stands_in_for else _on_label(batch, certified, temperature_c)
    characterisation = budget.sources()[0] if budget else results(Subject(batch))
    for place, value in enumerate(values_of(characterisation)):
        if value.quantity != certified or not is_near(temperature_c, value.nominal_temperature_c):
            continue
        reference = Reference(quantity=certified, value=value.value, temperature_c=value.temperature_c)
        if budget:
            entry = budget.result["quantities"][place]
            reference = replace(reference, u=entry["u"], stated_expanded_u=float(entry["statement"]["expanded_u"]))
        if quantity.stands_in_for:
            return _as_first_measured(reference, quantity, value, characterisation)
        return reference
    return None
