"""A batch's state in a word or two, for lists and for the head of its pages."""

from batches.models import Batch
from certificates.models import Certificate
from laboratory.models import Status
from measurements.models import Run
from uncertainty.procedures.registry import evaluator_of, usual_procedure


def _is_being_measured(batch: Batch) -> bool:
    return any(run.status != Run.Stage.ABANDONED and not evaluator_of(run).is_preparation for run in batch.runs.all())


def batch_state(batch: Batch) -> Status:
    """How far a batch has come. It is quickest when its certificates, their matters and its runs are prefetched."""
    if not batch.is_own:
        return Status(batch.get_origin_display())
    if batch.quarantine_reason:
        return Status("In quarantine", "bad")
    certificates = {certificate.status: certificate for certificate in batch.certificates.all()}
    issued = certificates.get(Certificate.Stage.ISSUED)
    if issued and issued.is_valid and not issued.is_under_review:
        return Status("Certified", "good")
    for status in (Certificate.Stage.ISSUED, Certificate.Stage.SUBMITTED, Certificate.Stage.WITHDRAWN):
        if status in certificates:
            return certificates[status].state
    if _is_being_measured(batch):
        return Status("Not yet certified", "active")
    if batch.bottle_count:
        return Status("Bottled", "active")
    return Status(usual_procedure(batch).guide.unbottled_state, "active")
