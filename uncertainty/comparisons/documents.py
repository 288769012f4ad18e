"""The documents of a comparison, of its dispersion, and of a batch that takes its value from comparisons."""

from collections import defaultdict
from decimal import Decimal

from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.solutions.models import buffer_of
from uncertainty.comparisons.models.measurements import conductivity_of
from uncertainty.comparisons.models.outcomes import adoptions_of
from uncertainty.evaluations.subjects import DISPERSION, Results, Subject
from uncertainty.models import Comparison, Evaluation, OwnMeasurement, ReportedResult, SentBottle


def dispersion_subject(comparison: Comparison) -> Subject:
    """What is evaluated to give the dispersion: the chosen study, or else the coordinator's measurements.

    If a dispersion is entered, that one is used, and this evaluation is only for information.
    """
    if comparison.study:
        return Subject(study=comparison.study)
    return Subject(comparison=comparison, topic=DISPERSION)


def dispersion_document(comparison: Comparison, results: Results) -> Document:
    """The `homogeneity` document of the coordinator's measurements. Raises `NoDocumentYet` if there are none."""
    measurements = comparison.own_measurements.filter(void_reason="")
    if comparison.dispersion_until_date:
        measurements = measurements.filter(measured_date__lte=comparison.dispersion_until_date)
    by_bottle: defaultdict[int, list[OwnMeasurement]] = defaultdict(list)
    for measurement in measurements:
        by_bottle[measurement.number].append(measurement)
    if not by_bottle:
        raise NoDocumentYet(
            "The dispersion needs the coordinator's own measurements, under Samples. Or edit the comparison, and "
            "enter a dispersion."
        )
    document: Document = {
        "kind": Evaluation.Kind.HOMOGENEITY.value,
        "bottles": [_measured_bottle(number, by_bottle[number]) for number in sorted(by_bottle)],
    }
    if comparison.unit:
        document["unit"] = comparison.unit
    if comparison.dispersion_basis == Comparison.Basis.ABOUT_LINE:
        document["method"] = "single-sample"
        document["about_line_in_time"] = True
    return document


def _measured_bottle(number: int, measurements: list[OwnMeasurement]) -> Document:
    """One bottle's values, with the mean of their dates as a count of days."""
    days = [measurement.measured_date.toordinal() for measurement in measurements]
    return {
        "number": number,
        "values": [float(measurement.value) for measurement in measurements],
        "time": sum(days) / len(days),
    }


def comparison_document(comparison: Comparison, results: Results) -> Document:
    """The `comparison` document. Raises `NoDocumentYet` while it has no results, or no dispersion."""
    entries = _participants_with_results(comparison)
    if not entries:
        raise NoDocumentYet("No results have been entered yet.")
    document = {
        "kind": Evaluation.Kind.COMPARISON.value,
        "title": comparison.name,
        "method": comparison.method,
        "measurand": comparison.measurand,
        "unit": comparison.unit,
        "mass_loss_limit_g": comparison.mass_loss_limit_g,
        "dispersion": comparison.dispersion,
        "conductivity": conductivity_of(comparison),
        "results": entries,
    }
    if comparison.dispersion is None:
        source = results(dispersion_subject(comparison))
        document["dispersion"] = source.result["u"]
        document["dispersion_sha256"] = source.records_sha256
    return without_empty(document)


def _participants_with_results(comparison: Comparison) -> list[Document]:
    """The document's `results`: one for each participant that has reported."""
    sent_bottles = list(comparison.bottles.filter(void_reason=""))
    measurements = defaultdict(list)
    for result in comparison.results.filter(void_reason=""):
        measurement = result.as_measurement()
        loss_g = _mass_loss_g(result, sent_bottles)
        if loss_g is not None:
            measurement["mass_loss_g"] = float(loss_g)
        measurements[result.participant_id].append(measurement)

    entries = []
    for participant in comparison.participants.filter(void_reason="", pk__in=measurements):
        entry = {
            "lab": participant.name,
            "revised_u": participant.revised_u,
            "revision_reason": participant.revision_reason.strip(),
            "excluded": participant.exclusion_reason.strip(),
            "measurements": measurements[participant.pk],
        }
        entries.append(without_empty(entry))
    return entries


def _mass_loss_g(result: ReportedResult, sent_bottles: list[SentBottle]) -> Decimal | None:
    """The mass that the result's bottle lost in shipping; None if it was not weighed on arrival.

    A result that names no bottle may be of any that its participant had, so it takes the largest change among those.
    """
    losses_g = []
    for bottle in sent_bottles:
        if bottle.participant_id != result.participant_id or bottle.loss_g is None:
            continue
        if result.number is None or result.number == bottle.number:
            losses_g.append(bottle.loss_g)
    return max(losses_g, key=abs, default=None)


def assigned_document(batch: Batch, results: Results) -> Document:
    determinations = []
    for adoption in adoptions_of(batch):
        if fault := next(adoption.faults(), None):
            raise NoDocumentYet(fault)
        source, final = results(Subject(comparison=adoption.comparison)), adoption.comparison.reports.first()
        if final is None or final.evaluation.records_sha256 != source.records_sha256:
            raise NoDocumentYet(f"The records of {adoption.comparison} no longer give its final report. Reopen it.")
        determinations.append(
            {key: source.result[key] for key in ("value", "u", "method", "count", "measurand")}
            | without_empty({"dof": source.result.get("u_dof")})
            | {"name": adoption.comparison.name, "reason": adoption.justification}
            | {"measured_date": min(each["date"] for each in source.result["results"] if each["in_set"])}
            | {"source_sha256": source.records_sha256}
            | ({"nominal_temperature_c": float(adoption.topic)} if adoption.topic else {})
        )
    document: Document = {"kind": Evaluation.Kind.ASSIGNED_VALUE.value, "batch": batch.code, "material": batch.material}
    if batch.material == TRIS_BUFFER.key:
        if (buffer := buffer_of(batch)) is None:
            raise NoDocumentYet("The buffer has not been weighed.")
        document["preparation_sha256"] = results(Subject(batch, buffer)).records_sha256
    return document | {"determinations": determinations, "nominal_salinity": float(batch.nominal_salinity)}
