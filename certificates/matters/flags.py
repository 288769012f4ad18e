"""What the approver of a certificate must accept of the batch's later checks."""

from collections.abc import Iterator

from certificates.approval.flags import Flag
from certificates.matters.failed_checks import identity_of
from certificates.models import Certificate, Decision, Matter
from metrology.studies.monitoring import failure_message
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.models import Evaluation


def _failed(standing: BatchStanding, proposed: Evaluation | None) -> dict[str, Flag]:
    """By check, those that fail against the batch's last certificate or against the one proposed."""
    found: dict[str, Flag] = {}
    for checks in (standing.checks, standing.checks_against(proposed)):
        for place, check in enumerate(reversed(checks)):
            if check.verdict and check.has_failed:
                message = f"{standing.batch}: {failure_message(check.observation.name, check.verdict)}"
                flag = Flag(f"batch-monitoring-check-{place}", message, identity_of(check))
                found.setdefault(check.observation.key, flag)
    return found


def check_flags(certificate: Certificate, standing: BatchStanding, proposed: Evaluation | None) -> Iterator[Flag]:
    """A failure is not forgotten because its check was since voided, corrected or rejected, or its batch withdrawn."""
    failed = _failed(standing, proposed)
    yield from failed.values()
    if certificate.replaces:
        earlier = certificate.replaces.matters.filter(cause=Matter.Cause.FAILED_CHECK)
        for matter in earlier.exclude(decision__outcome=Decision.Outcome.VALUES_STAND).order_by("pk"):
            if matter.examined["check"] not in failed:
                message = f"{matter.description} That check has since been changed or taken out."
                yield Flag(f"matter-{matter.pk}", f"{standing.batch}: {message}")
    for run in standing.checks_without_result:
        yield Flag(f"run-{run.pk}-no-result", f"{run} is a later check that gives no result, so it has no verdict.")
