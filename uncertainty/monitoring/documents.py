"""A batch's later checks, and the document in which they are judged."""

from batches.models import Batch
from measurements.runs.documents import Document, NoDocumentYet, without_empty
from uncertainty.evaluations.subjects import Results
from uncertainty.models import Evaluation
from uncertainty.monitoring.observations import BatchObservations, Observation, change_per_k
from uncertainty.monitoring.references import References


def checks_of(batch: Batch, results: Results) -> list[Observation]:
    """All checks, oldest first. A run that gives a quantity is not listed again for one that stands in for it."""
    observations = BatchObservations(batch)
    checks = []
    for quantity in batch.material_definition.quantities:
        checks += observations.later_checks(quantity, results)
    given = {(check.record, check.quantity.key) for check in checks}
    kept = [check for check in checks if (check.record, check.quantity.stands_in_for) not in given]
    return sorted(kept, key=lambda check: check.measured_date)


def monitoring_document(batch: Batch, certified: Evaluation | None, results: Results) -> Document:
    """The checks against the `certified` budget or, for a past or bought batch, against its label.

    Before there is a certificate, a check of a defined quantity gets its offset from the characterisation.
    """
    observations = checks_of(batch, results)
    if not observations:
        raise NoDocumentYet
    has_defined_quantities = any(observation.quantity.is_defined for observation in observations)
    if batch.is_own and not certified and not has_defined_quantities:
        raise NoDocumentYet(f"{batch} has no certificate to compare its checks with.")
    references = References(batch, certified)
    checks = [_check(observation, references, results) for observation in observations]
    return {"kind": "monitoring", "batch": batch.code, "checks": checks}


def _check(observation: Observation, references: References, results: Results) -> Document:
    check: Document = {
        "name": observation.name,
        "quantity": observation.measurand,
        "measured_date": observation.measured_date.isoformat(),
        "measured": observation.measured,
    }
    if observation.quantity.is_defined:
        check.update(without_empty({"key": observation.quantity.key, "unit": observation.quantity.unit}))
    reference = references.of(observation.quantity, observation.temperature_c, results)
    if reference is None:
        return check
    check["reference_measured_u"] = reference.measured_u
    check["reference"] = {"value": reference.value}
    # Without the reference's uncertainty, a check gets an offset but no verdict.
    if observation.quantity.has_verdict:
        if reference.u is not None:
            check["reference"]["u"] = reference.u
        if reference.stated_expanded_u is not None:
            check["reference_expanded_u"] = reference.stated_expanded_u
    if observation.temperature_c is not None and reference.temperature_c is not None:
        check["temperature_offset_k"] = observation.temperature_c - reference.temperature_c
        coefficient = change_per_k(observation.quantity, references.batch, reference.temperature_c)
        check["temperature_coefficient_per_k"] = coefficient
    return check
