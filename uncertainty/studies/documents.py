from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean

from batches.models import Batch
from measurements.models import HarnedRun, Run
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from metrology.documents import ResultData
from metrology.studies.drift import DAYS
from uncertainty.evaluations.subjects import LeftOut, Results, Subject
from uncertainty.models import Budget, Evaluation, HomogeneityStudy, Quantity, StabilityStudy, Study
from uncertainty.monitoring.observations import is_near, later, of_runs, reference_for, slope_per_k

_HALF_A_YEAR_DAYS = DAYS["years"] / 2


def _exclusions(study: Study) -> dict[str, Document]:
    return {each.name: {"rejected": each.justification} for each in study.exclusions.filter(void_reason="")}


def _k15_of(rt: float, calibration: ResultData) -> float:
    """The K₁₅ of one reading of a bottle. Over the microunits between readings, the conversion to R₁₅ is straight."""
    if "r15_per_rt" not in calibration:  # stored by the first method, whose documents must stay as they were
        return float(calibration["k15"] * rt / calibration["rt"])
    r15 = calibration["r15"] + calibration["r15_per_rt"] * (rt - calibration["rt"])
    return float(r15 / calibration["z_n15"])


def _bottle_values(study: HomogeneityStudy, source: Evaluation) -> Iterator[tuple[int, float]]:
    """Each value that a run gives of a bottle, less those that the run has rejected."""
    result = source.result
    if study.quantity != Quantity.K15:
        key = "acidity_function" if study.quantity == Quantity.ACIDITY_FUNCTION else "ph_t"
        cells = result["samples" if study.quantity == Quantity.SPECTRO_PH_T else "buffer"]
        near = (
            cell
            for cell in cells
            if not cell["rejected"] and is_near(cell.get("temperature_c", result["temperature_c"]), study.temperature_c)
        )
        yield from ((cell["bottle"], cell[key]) for cell in near)
        return
    for given, bottle in zip(source.document["bottles"], result["bottles"], strict=True):
        ratios = [reading / 2 for reading in given["readings_2rt"] if not isinstance(reading, dict)]
        for ratio in () if bottle["rejected"] else ratios:
            # The bottle's mean is corrected for the salinometer, and its readings scatter about that.
            yield bottle["number"], _k15_of(bottle["ratio"] + ratio - fmean(ratios), result)


def homogeneity_document(study: HomogeneityStudy, results: Results) -> Document:
    batch = study.batch
    values: defaultdict[int, list[Document]] = defaultdict(list)
    for run in (run.specific for run in study.runs.exclude(status=Run.Stage.ABANDONED).order_by("pk")):
        try:
            source = results(Subject(batch, run, study.topic if isinstance(run, HarnedRun) else ""))
        except LeftOut:
            continue
        for number, value in _bottle_values(study, source):
            values[number].append({"value": value, "run": str(run)})
    for typed in study.values.filter(void_reason=""):
        values[typed.number or 0].append({"value": float(typed.value)})
    if not values:
        raise NoDocumentYet(f"“{study}” has no results yet.")
    left_out = _exclusions(study)
    return without_empty({"kind": Evaluation.Kind.HOMOGENEITY.value, "method": study.method}) | {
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
    first = () if is_pooled else of_runs(batch, study.quantity, results, characterising=True)
    study_c, began = None if study.temperature_c is None else float(study.temperature_c), batch.start_date
    assert began is not None
    for each in (*first, *later(batch, study.quantity, results)):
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
            reference = reference_for(batch, study.quantity, study_c, results, Budget.of(batch).certified)
            if reference is None:
                raise NoDocumentYet(
                    f"{batch} has no {study.measurand} on its label or certificate to take offsets from."
                )
            point["reference"], from_c = reference.label, reference.temperature_c
        if each.temperature_c is not None and from_c is not None:
            point["temperature_offset_k"] = each.temperature_c - from_c
        yield point


def stability_document(study: StabilityStudy, results: Results) -> Document:
    unit = study.slope_unit
    document = without_empty({"kind": Evaluation.Kind.STABILITY.value, "target_u": study.target_u}) | {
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
            document["temperature_coefficient_per_k"] = slope_per_k(batches[0], float(study.temperature_c))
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
