"""A batch's later checks, and the document in which they are judged."""

from batches.models import Batch
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from uncertainty.evaluations.subjects import Results
from uncertainty.models import Evaluation, Quantity
from uncertainty.monitoring.models import material_of
from uncertainty.monitoring.observations import Observation, later, reference_for, slope_per_k


def checks_of(batch: Batch, results: Results) -> list[Observation]:
    """A Harned run that gives pH_T is not listed again for its acidity function."""
    found = [
        each
        for quantity in Quantity
        if material_of(quantity) == batch.material
        for each in later(batch, quantity, results)
    ]
    with_ph = {each.record for each in found if each.quantity == Quantity.PH_T}
    kept = (each for each in found if not (each.quantity == Quantity.ACIDITY_FUNCTION and each.record in with_ph))
    return sorted(kept, key=lambda each: each.measured_date)


def monitoring_document(batch: Batch, certified: Evaluation | None, results: Results) -> Document:
    """The checks against the `certified` budget or, for a past or bought batch, against its label."""
    if not (observations := checks_of(batch, results)):
        raise NoDocumentYet
    if batch.is_own and not certified:
        raise NoDocumentYet(f"{batch} has no certificate to compare its checks with.")
    checks = [_check(batch, each, certified, results) for each in observations]
    return {"kind": Evaluation.Kind.MONITORING.value, "batch": batch.code, "checks": checks}


def _check(batch: Batch, observation: Observation, certified: Evaluation | None, results: Results) -> Document:
    check: Document = {
        "name": observation.name,
        "quantity": observation.measurand,
        "measured_date": observation.measured_date.isoformat(),
        "measured": observation.measured,
    }
    reference = reference_for(batch, observation.quantity, observation.temperature_c, results, certified)
    if reference is None:
        return check
    check["reference_measured_u"] = reference.measured_u
    if observation.quantity == Quantity.SPECTRO_PH_T:
        # The dye's own uncertainty is not known, so spectrophotometry gives an offset and no verdict.
        check["reference"] = {"value": reference.value}
    else:
        check["reference"] = without_empty({"value": reference.value, "u": reference.u})
        check |= without_empty({"reference_expanded_u": reference.stated_expanded_u})
    if observation.temperature_c is not None and reference.temperature_c is not None:
        check["temperature_offset_k"] = observation.temperature_c - reference.temperature_c
        check["temperature_coefficient_per_k"] = slope_per_k(batch, reference.temperature_c)
    return check
