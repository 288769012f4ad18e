"""The documents of a comparison, of its dispersion, and of a batch that takes its value from comparisons."""

from collections import defaultdict

from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from measurements.solutions.models import buffer_of
from uncertainty.comparisons.models.measurements import conductivity_of
from uncertainty.comparisons.models.outcomes import adoptions_of
from uncertainty.evaluations.subjects import DISPERSION, Results, Subject
from uncertainty.models import Comparison, Evaluation, OwnMeasurement


def dispersion_subject(comparison: Comparison) -> Subject:
    """Beside a dispersion that is entered, this is for information."""
    return Subject(study=comparison.study) if comparison.study else Subject(comparison=comparison, topic=DISPERSION)


def dispersion_document(comparison: Comparison, results: Results) -> Document:
    measured = comparison.own_measurements.filter(void_reason="")
    if comparison.dispersion_until_date:
        measured = measured.filter(measured_date__lte=comparison.dispersion_until_date)
    by_bottle: defaultdict[int, list[OwnMeasurement]] = defaultdict(list)
    for each in measured:
        by_bottle[each.number].append(each)
    if not by_bottle:
        raise NoDocumentYet(
            "The dispersion needs the coordinator's own measurements, under Samples. Or edit the comparison, and "
            "enter a dispersion."
        )
    bottles = [
        {"number": number, "values": [float(each.value) for each in own]}
        | {"time": sum(each.measured_date.toordinal() for each in own) / len(own)}
        for number, own in sorted(by_bottle.items())
    ]
    is_drifting = comparison.dispersion_basis == Comparison.Basis.ABOUT_LINE
    document = {
        "kind": Evaluation.Kind.HOMOGENEITY.value,
        "bottles": bottles,
        **without_empty({"unit": comparison.unit}),
    }
    return document | ({"method": "single-sample", "about_line_in_time": True} if is_drifting else {})


def comparison_document(comparison: Comparison, results: Results) -> Document:
    sent = list(comparison.bottles.filter(void_reason=""))
    measurements = defaultdict(list)
    for each in comparison.results.filter(void_reason=""):
        # A result that names no bottle may be of any that its participant had.
        had = (b for b in sent if b.participant_id == each.participant_id and each.number in (None, b.number))
        loss = without_empty(
            {"mass_loss_g": max((b.loss_g for b in had if b.loss_g is not None), key=abs, default=None)}
        )
        measurements[each.participant_id].append(each.as_measurement() | loss)
    entries = [
        without_empty({"lab": each.name, "revised_u": each.revised_u, "revision_reason": each.revision_reason.strip()})
        | without_empty({"excluded": each.exclusion_reason.strip(), "measurements": measurements[each.pk]})
        for each in comparison.participants.filter(void_reason="")
        if each.pk in measurements
    ]
    if not entries:
        raise NoDocumentYet("No results have been entered yet.")
    dispersion = {"dispersion": comparison.dispersion}
    if comparison.dispersion is None:
        source = results(dispersion_subject(comparison))
        dispersion = {"dispersion": source.result["u"], "dispersion_sha256": source.records_sha256}
    own = {name: getattr(comparison, name) for name in ("method", "measurand", "unit", "mass_loss_limit_g")}
    return without_empty(own | dispersion) | {
        "kind": Evaluation.Kind.COMPARISON.value,
        "title": comparison.name,
        "conductivity": conductivity_of(comparison),
        "results": entries,
    }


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
