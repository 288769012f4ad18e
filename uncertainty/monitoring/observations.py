"""Every measurement of a batch's value through its life, and what each is compared with."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from statistics import fmean
from typing import NamedTuple

from batches.models import Batch
from laboratory.models import Record
from measurements.models import HarnedRun, Run
from measurements.runs.documents import Document, without_empty
from metrology.budget import COVERAGE_FACTOR
from metrology.harned.document import FURTHEST_K
from metrology.rounding import round_value
from metrology.tris.literature import temperature_coefficient_per_k
from uncertainty.evaluations.subjects import LeftOut, Results, Subject
from uncertainty.models import Evaluation, Quantity
from uncertainty.studies.models import RUN_MODEL_OF


class Observation(NamedTuple):
    record: Record  # a run, or a typed check
    name: str
    quantity: str
    measured_date: date
    temperature_c: float | None
    value: float
    u: float | None
    age_weeks: Decimal | None = None
    warnings: tuple[str, ...] = ()  # of its run
    has_bottle_fault: bool = False  # set by `with_bottle_findings`, and in no document

    @property
    def measurand(self) -> str:
        return Quantity(self.quantity).label + (
            "" if self.temperature_c is None else f" at {self.temperature_c:.2f} °C"
        )

    @property
    def key(self) -> str:
        """What tells it from every other check, however its value is corrected."""
        at = "" if self.temperature_c is None else round(self.temperature_c)
        return f"{self.record._meta.model_name}-{self.record.pk}-{self.quantity}{at}"

    @property
    def measured(self) -> Document:
        return without_empty({"value": self.value, "u": self.u})


def name_of(record: Record, batch: Batch) -> str:
    return f"{'Run' if isinstance(record, Run) else 'Check'} {record.pk} of {batch}"


def is_near(temperature_c: float | None, other_c: float | Decimal | None) -> bool:
    if temperature_c is None or other_c is None:
        return temperature_c is other_c
    return abs(temperature_c - float(other_c)) <= FURTHEST_K


def slope_per_k(batch: Batch, temperature_c: float | None) -> float:
    """The published one. It is for the few millikelvin by which a bath misses its mark."""
    return 0 if temperature_c is None else temperature_coefficient_per_k(float(batch.nominal_salinity), temperature_c)


def runs_of(batch: Batch, quantity: str, *, characterising: bool) -> list[Run]:
    """The recorded runs that measure it: the later checks or, if `characterising`, the others."""
    found = (
        RUN_MODEL_OF[quantity].objects.filter(batches=batch, status=Run.Stage.RECORDED).order_by("measured_date", "pk")
    )
    return [run for run in found if run.characterises(batch) == characterising]


def of_runs(batch: Batch, quantity: str, results: Results, *, characterising: bool) -> Iterator[Observation]:
    key, u_key = {
        Quantity.ACIDITY_FUNCTION.value: ("acidity_function", "acidity_function_u"),
        Quantity.K15.value: ("k15", "u"),
    }.get(quantity, ("ph_t", "u"))
    for run in runs_of(batch, quantity, characterising=characterising):
        for topic in run.temperatures_c if isinstance(run, HarnedRun) else [""]:
            try:
                result = results(Subject(batch, run, topic)).result
            except LeftOut:
                continue
            if result[key] is not None:
                yield Observation(
                    run,
                    name_of(run, batch),
                    quantity,
                    run.measured_date,
                    result.get("temperature_c"),
                    result[key],
                    result.get(u_key),
                    warnings=tuple(result["warnings"]),
                )


def later(batch: Batch, quantity: str, results: Results) -> list[Observation]:
    """The checks, made here or typed in, oldest first."""
    typed = (
        Observation(
            check,
            name_of(check, batch),
            quantity,
            check.measured_date,
            None if check.temperature_c is None else float(check.temperature_c),
            float(check.value),
            check.u and float(check.u),
            check.age_weeks,
        )
        for check in batch.checks.all()
        if check.quantity == quantity and not check.void_reason
    )
    return sorted(
        [*of_runs(batch, quantity, results, characterising=False), *typed], key=lambda each: each.measured_date
    )


class Reference(NamedTuple):
    value: float
    temperature_c: float | None
    u: float | None  # of the certified value; None until there is one
    measured_u: float = 0  # where the reference is a measurement, as an acidity function is
    stated_expanded_u: float | None = None  # U as a certificate of this laboratory prints it

    @property
    def label(self) -> float:
        return self.value if self.temperature_c is not None else float(round_value(self.value, 5))


def values_of(characterisation: Evaluation) -> list[Document]:
    """A batch's values, whatever its material."""
    result = characterisation.result
    if "values" in result:
        return list(result["values"])
    if "k15" in result:
        return [
            {
                "name": "K₁₅",
                "value": result["k15"],
                "u": result["u"],
                "temperature_c": None,
                "nominal_temperature_c": None,
            }
        ]
    return [
        {"name": f"pH_T at {each['temperature_c']:.3f} °C", "value": each["ph_t"]}
        | {key: each[key] for key in ("u", "temperature_c", "nominal_temperature_c")}
        for each in result["temperatures"]
    ]


def reference_for(
    batch: Batch, quantity: str, temperature_c: float | None, results: Results, certified: Evaluation | None
) -> Reference | None:
    """What its label or its `certified` budget says; without either, its characterisation."""
    if not batch.is_own:
        at_c = None if quantity == Quantity.K15 else 25.0
        if quantity == Quantity.ACIDITY_FUNCTION or not is_near(temperature_c, at_c):
            return None
        u = float(batch.label_expanded_u) / COVERAGE_FACTOR if batch.label_expanded_u else None
        return Reference(float(getattr(batch, batch.material_definition.main_quantity.label.column)), at_c, u)

    characterisation = certified.sources()[0] if certified else results(Subject(batch))
    for place, each in enumerate(values_of(characterisation)):
        if not is_near(temperature_c, each["nominal_temperature_c"]):
            continue
        reference = Reference(each["value"], each["temperature_c"], u=None)
        if certified:
            stated = certified.result["quantities"][place]
            reference = reference._replace(u=stated["u"], stated_expanded_u=float(stated["statement"]["expanded_u"]))
        if quantity != Quantity.ACIDITY_FUNCTION:
            return reference
        cells = [
            s.result for s in characterisation.sources() if s.topic and float(s.topic) == each["nominal_temperature_c"]
        ]
        if not cells:
            return None
        value, u = (fmean(cell[key] for cell in cells) for key in ("acidity_function", "acidity_function_u"))
        return reference._replace(value=value, measured_u=u)
    return None
