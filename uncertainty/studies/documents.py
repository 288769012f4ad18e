from collections import defaultdict
from collections.abc import Iterator

from batches.models import Batch
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.studies.drift import DAYS
from uncertainty.evaluations.subjects import LeftOut, Results, Subject
from uncertainty.models import Budget, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.observations import as_float, change_per_k, is_near, later_checks, observed_in_runs
from uncertainty.monitoring.references import reference_for
from uncertainty.procedures.registry import evaluator_of

_HALF_A_YEAR_DAYS = DAYS["years"] / 2


def _exclusions(study: Study) -> dict[str, Document]:
    return {each.name: {"rejected": each.justification} for each in study.exclusions.filter(void_reason="")}


def homogeneity_document(study: HomogeneityStudy, results: Results) -> Document:
    batch = study.batch
    values: defaultdict[int, list[Document]] = defaultdict(list)
    for run in (run.specific for run in study.runs.exclude(status=Run.Stage.ABANDONED).order_by("pk")):
        evaluator = evaluator_of(run)
        try:
            source = results(Subject(batch, run, evaluator.topic_for(study.topic)))
        except LeftOut:
            continue
        for number, value in evaluator.bottle_values(study.quantity_definition, as_float(study.temperature_c), source):
            values[number].append({"value": value, "run": str(run)})
    for typed in study.values.filter(void_reason=""):
        values[typed.number or 0].append({"value": float(typed.value)})
    if not values:
        raise NoDocumentYet(f"“{study}” has no results yet.")
    left_out = _exclusions(study)
    return without_empty({"kind": "homogeneity", "method": study.method}) | {
        "batch": batch.code,
        "quantity": study.measurand,
        "planned": study.plan.get("bottles", []),
        "bottles": [
            {"number": number, "values": values[number]} | left_out.get(str(number), {}) for number in sorted(values)
        ],
    }


def _storage_points(study: StabilityStudy, batch: Batch, results: Results, *, is_pooled: bool) -> Iterator[Document]:
    """One for each run, because the bottles of a run share most of their errors."""
    # A batch's own characterisation is its first point; among offsets from labels it would be zero by construction.
    first = () if is_pooled else observed_in_runs(batch, study.quantity_definition, results, characterising=True)
    study_c, began = None if study.temperature_c is None else float(study.temperature_c), batch.start_date
    assert began is not None
    for each in (*first, *later_checks(batch, study.quantity_definition, results)):
        if not is_near(each.temperature_c, study_c):
            continue
        days = (each.measured_date - began).days if each.age_weeks is None else float(each.age_weeks) * 7
        point = {"name": each.name, "batch": batch.code, "group": batch.container, "value": each.measured}
        point |= {
            "time": days / DAYS[study.slope_unit],
            "start_date": began.isoformat(),
            "measured_date": each.measured_date.isoformat(),
        }
        from_c = study_c
        if is_pooled:
            reference = reference_for(batch, study.quantity_definition, study_c, results, Budget.of(batch).certified)
            if reference is None:
                raise NoDocumentYet(
                    f"{batch} has no {study.measurand} on its label or certificate to take offsets from."
                )
            point["reference"], from_c = reference.value_on_label, reference.temperature_c
        if each.temperature_c is not None and from_c is not None:
            point["temperature_offset_k"] = each.temperature_c - from_c
        yield point


def stability_document(study: StabilityStudy, results: Results) -> Document:
    unit = study.slope_unit
    document = without_empty({"kind": "stability", "target_u": study.target_u}) | {
        "method": study.method,
        "quantity": study.measurand,
        "time_unit": unit,
        "shelf_life": round(float(study.period) * DAYS[study.period_unit] / DAYS[unit], 12),
    }
    if study.is_entered:
        trend = {
            "slope": study.slope,
            "u_slope": study.u_slope,
            "points": study.point_count,
            "duration": study.duration,
        }
        return document | {"trend": without_empty(trend)}
    batches = list(study.batches.order_by("code").prefetch_related("checks"))
    if study.takes_values:
        points = [
            {"name": f"Result {each.pk}", "time": float(each.exposure_days), "value": float(each.value)}
            for each in study.values.filter(void_reason="")
        ]
    else:
        points = [
            point for batch in batches for point in _storage_points(study, batch, results, is_pooled=len(batches) > 1)
        ]
        document |= {"bin_width": _HALF_A_YEAR_DAYS / DAYS[unit]} if len(batches) > 1 else {}
        if study.temperature_c is not None:
            document["temperature_coefficient_per_k"] = change_per_k(
                study.quantity_definition, batches[0], float(study.temperature_c)
            )
    if not points:
        raise NoDocumentYet(f"“{study}” has no results yet.")
    left_out = _exclusions(study)
    return document | {"points": [point | left_out.get(str(point["name"]), {}) for point in points]}


def study_document(study: Study, results: Results) -> Document:
    if study.void_reason:
        raise NoDocumentYet(f"“{study}” is void.")
    if isinstance(study, HomogeneityStudy):
        return homogeneity_document(study, results)
    assert isinstance(study, StabilityStudy)
    return stability_document(study, results)
