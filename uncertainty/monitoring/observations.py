"""Every measurement of a batch's value through its life."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from batches.materials.definitions import Quantity
from batches.models import Batch
from laboratory.models import Record
from measurements.models import Run
from measurements.runs.documents import Document, without_empty
from metrology.harned.document import FURTHEST_K
from uncertainty.evaluations.subjects import LeftOut, Results, Subject
from uncertainty.models import Check
from uncertainty.procedures.registry import evaluator_measuring, evaluator_of


class Observation(NamedTuple):
    """One result for a batch, from a run or from a check that was typed in."""

    record: Record
    name: str
    quantity: Quantity
    measured_date: date
    temperature_c: float | None
    value: float
    u: float | None
    age_weeks: Decimal | None = None  # as its source states it
    warnings: tuple[str, ...] = ()  # of its run
    has_bottle_fault: bool = False  # by the records, its bottles were not here to be measured

    @property
    def measurand(self) -> str:
        if self.temperature_c is None:
            return self.quantity.short_name
        return f"{self.quantity.short_name} at {self.temperature_c:.2f} °C"

    @property
    def key(self) -> str:
        """What tells it from every other check, however its value is corrected."""
        key = f"{self.record._meta.model_name}-{self.record.pk}-{self.quantity.key}"
        if self.temperature_c is None:
            return key
        return f"{key}{round(self.temperature_c)}"

    @property
    def measured(self) -> Document:
        return without_empty({"value": self.value, "u": self.u})


def name_of(record: Record, batch: Batch) -> str:
    """What documents call the result of a run or of a typed check."""
    if isinstance(record, Run):
        return f"Run {record.pk} of {batch}"
    return f"Check {record.pk} of {batch}"


def as_float(number: Decimal | None) -> float | None:
    """An entered number as a float; None stays None."""
    if number is None:
        return None
    return float(number)


def is_near(temperature_c: float | None, other_c: float | Decimal | None) -> bool:
    """Whether two temperatures are the same but for how well a bath was set, or neither is given."""
    if temperature_c is None or other_c is None:
        return temperature_c is other_c
    return abs(temperature_c - float(other_c)) <= FURTHEST_K


def change_per_k(quantity: Quantity, batch: Batch, temperature_c: float) -> float:
    """How much the quantity changes in a kelvin. It is for the few millikelvin by which a bath misses its mark."""
    if quantity.change_per_k is None:
        return 0
    return quantity.change_per_k(batch, temperature_c)


def runs_of(batch: Batch, quantity: Quantity, *, characterising: bool) -> list[Run]:
    """The recorded runs that measure a quantity, oldest first: the later checks or, if `characterising`, the others."""
    evaluator = evaluator_measuring(quantity)
    if evaluator is None:
        return []
    recorded = evaluator.model.objects.filter(batches=batch, status=Run.Stage.RECORDED).order_by("measured_date", "pk")
    return [run for run in recorded if run.characterises(batch) == characterising]


def observed_in_runs(
    batch: Batch, quantity: Quantity, results: Results, *, characterising: bool
) -> Iterator[Observation]:
    """The results of the runs that `runs_of` gives."""
    for run in runs_of(batch, quantity, characterising=characterising):
        evaluator = evaluator_of(run)
        for topic in evaluator.topics_with(quantity, evaluator.topics(run)):
            try:
                evaluation = results(Subject(batch, run, topic))
            except LeftOut:
                continue
            measured = evaluator.value(quantity, evaluation)
            if measured:
                yield Observation(
                    record=run,
                    name=name_of(run, batch),
                    quantity=quantity,
                    measured_date=run.measured_date,
                    temperature_c=measured.temperature_c,
                    value=measured.value,
                    u=measured.u,
                    warnings=tuple(evaluation.result["warnings"]),
                )


def _typed_in(check: Check, batch: Batch, quantity: Quantity) -> Observation:
    return Observation(
        record=check,
        name=name_of(check, batch),
        quantity=quantity,
        measured_date=check.measured_date,
        temperature_c=as_float(check.temperature_c),
        value=float(check.value),
        u=as_float(check.u),
        age_weeks=check.age_weeks,
    )


def later_checks(batch: Batch, quantity: Quantity, results: Results) -> list[Observation]:
    """The checks that were made in runs here, and those typed in, oldest first."""
    observations = list(observed_in_runs(batch, quantity, results, characterising=False))
    for check in batch.checks.all():
        if check.quantity == quantity.key and not check.void_reason:
            observations.append(_typed_in(check, batch, quantity))
    return sorted(observations, key=lambda observation: observation.measured_date)
