"""A study's records as the frozen document that is evaluated."""

from collections import defaultdict
from datetime import date

from batches.models import Batch
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.studies.drift import DAYS
from uncertainty.evaluations.subjects import LeftOut, Results, Subject
from uncertainty.models import Budget, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.observations import (
    Observation,
    as_float,
    change_per_k,
    is_near,
    later_checks,
    observed_in_runs,
)
from uncertainty.monitoring.references import Reference, reference_for
from uncertainty.procedures.registry import evaluator_of

_HALF_A_YEAR_DAYS = DAYS["years"] / 2
_DAYS_IN_A_WEEK = 7


def _reasons_for_leaving_out(study: Study) -> dict[str, str]:
    """By the name of the bottle or result."""
    return {exclusion.name: exclusion.justification for exclusion in study.exclusions.filter(void_reason="")}


def _values_by_bottle(study: HomogeneityStudy, batch: Batch, results: Results) -> dict[int, list[Document]]:
    """Those of its runs, and then those that were typed in."""
    values: defaultdict[int, list[Document]] = defaultdict(list)
    temperature_c = as_float(study.temperature_c)
    for linked_run in study.runs.exclude(status=Run.Stage.ABANDONED).order_by("pk"):
        run = linked_run.specific
        evaluator = evaluator_of(run)
        try:
            evaluation = results(Subject(batch, run, evaluator.topic_for(study.quantity_definition, study.topic)))
        except LeftOut:
            continue
        for number, value in evaluator.bottle_values(study.quantity_definition, temperature_c, evaluation):
            values[number].append({"value": value, "run": str(run)})
    for typed in study.values.filter(void_reason=""):
        assert typed.number is not None
        values[typed.number].append({"value": float(typed.value)})
    return values


def homogeneity_document(study: HomogeneityStudy, results: Results) -> Document:
    """The `homogeneity` document of a study. Raises `NoDocumentYet` if it has no results."""
    batch = study.batch
    values = _values_by_bottle(study, batch, results)
    if not values:
        raise NoDocumentYet(f"“{study}” has no results yet.")
    reasons = _reasons_for_leaving_out(study)
    bottles = []
    for number in sorted(values):
        bottles.append(
            without_empty({"number": number, "values": values[number], "rejected": reasons.get(str(number))})
        )
    return without_empty(
        {
            "kind": "homogeneity",
            "method": study.method,
            "batch": batch.code,
            "quantity": study.measurand,
            "planned": study.plan.get("bottles", []),
            "bottles": bottles,
        }
    )


def _age_days(observation: Observation, start_date: date) -> float:
    """The age that its source states, or else that which the dates give."""
    if observation.age_weeks is not None:
        return float(observation.age_weeks) * _DAYS_IN_A_WEEK
    return (observation.measured_date - start_date).days


def _observations(study: StabilityStudy, batch: Batch, results: Results, *, is_pooled: bool) -> list[Observation]:
    """One for each run or typed check at the study's temperature. The bottles of a run share most of their errors."""
    observations: list[Observation] = []
    # A batch's own characterisation is its first point. Among offsets from labels it would be zero by construction.
    if not is_pooled:
        observations += observed_in_runs(batch, study.quantity_definition, results, characterising=True)
    observations += later_checks(batch, study.quantity_definition, results)
    return [observation for observation in observations if is_near(observation.temperature_c, study.temperature_c)]


def _reference(study: StabilityStudy, batch: Batch, results: Results) -> Reference:
    """What a pooled study takes this batch's offsets from."""
    temperature_c = as_float(study.temperature_c)
    reference = reference_for(batch, study.quantity_definition, temperature_c, results, Budget.of(batch).certified)
    if reference is None:
        raise NoDocumentYet(f"{batch} has no {study.measurand} on its label or certificate to take offsets from.")
    return reference


def _storage_points(study: StabilityStudy, batch: Batch, results: Results, *, is_pooled: bool) -> list[Document]:
    observations = _observations(study, batch, results, is_pooled=is_pooled)
    reference = None
    correct_to_c = as_float(study.temperature_c)
    if is_pooled and observations:
        reference = _reference(study, batch, results)
        correct_to_c = reference.temperature_c

    assert batch.start_date is not None
    points = []
    for observation in observations:
        point: Document = {
            "name": observation.name,
            "batch": batch.code,
            "group": batch.container,
            "value": observation.measured,
            "time": _age_days(observation, batch.start_date) / DAYS[study.slope_unit],
            "start_date": batch.start_date.isoformat(),
            "measured_date": observation.measured_date.isoformat(),
        }
        if reference is not None:
            point["reference"] = reference.value_on_label
        if observation.temperature_c is not None and correct_to_c is not None:
            point["temperature_offset_k"] = observation.temperature_c - correct_to_c
        points.append(point)
    return points


def _transport_points(study: StabilityStudy) -> list[Document]:
    return [
        {"name": f"Result {typed.pk}", "time": float(typed.exposure_days), "value": float(typed.value)}
        for typed in study.values.filter(void_reason="")
    ]


def _entered_trend(study: StabilityStudy) -> Document:
    return without_empty(
        {"slope": study.slope, "u_slope": study.u_slope, "points": study.point_count, "duration": study.duration}
    )


def stability_document(study: StabilityStudy, results: Results) -> Document:
    """The `stability` document of a study. Raises `NoDocumentYet` if it has no results."""
    unit = study.slope_unit
    period_days = float(study.period) * DAYS[study.period_unit]
    document = without_empty(
        {
            "kind": "stability",
            "target_u": study.target_u,
            "method": study.method,
            "quantity": study.measurand,
            "time_unit": unit,
            "shelf_life": round(period_days / DAYS[unit], 12),
        }
    )
    if study.is_entered:
        document["trend"] = _entered_trend(study)
        return document

    if study.takes_values:
        points = _transport_points(study)
    else:
        batches = list(study.batches.order_by("code").prefetch_related("checks"))
        is_pooled = len(batches) > 1
        points = []
        for batch in batches:
            points += _storage_points(study, batch, results, is_pooled=is_pooled)
        if is_pooled:
            document["bin_width"] = _HALF_A_YEAR_DAYS / DAYS[unit]
        if study.temperature_c is not None:
            coefficient = change_per_k(study.quantity_definition, batches[0], float(study.temperature_c))
            document["temperature_coefficient_per_k"] = coefficient
    if not points:
        raise NoDocumentYet(f"“{study}” has no results yet.")

    reasons = _reasons_for_leaving_out(study)
    for point in points:
        if point["name"] in reasons:
            point["rejected"] = reasons[point["name"]]
    document["points"] = points
    return document


def study_document(study: Study, results: Results) -> Document:
    """The document of a study of either kind. A void study has none."""
    if study.void_reason:
        raise NoDocumentYet(f"“{study}” is void.")
    if isinstance(study, HomogeneityStudy):
        return homogeneity_document(study, results)
    assert isinstance(study, StabilityStudy)
    return stability_document(study, results)
