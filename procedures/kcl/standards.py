"""A batch that was certified here, as the standard of a salinometer run."""

from batches.models import Batch
from certificates.models import Certificate
from measurements.salinometer_runs.standards import Standard
from metrology.studies.certified.result import CertifiedValueResult
from procedures.kcl.label_value import label_k15
from uncertainty.procedures.registry import values_of


def certified_standard(*, batch: Batch, **_: object) -> Standard | None:
    """Answers `standard_wanted` with what the certificate in force says; None if there is none."""
    certificate = batch.certificates.filter(status=Certificate.Stage.ISSUED).first()
    if certificate is None or certificate.evaluation is None:
        return None
    [k15] = values_of(certificate.evaluation)
    u = k15.u
    if certificate.budget:
        u = certificate.budget.result_as(CertifiedValueResult).quantities[0].u
    return Standard(k15.value, u, label_k15(certificate.evaluation), certificate.valid_until_date)
