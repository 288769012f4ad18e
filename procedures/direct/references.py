"""A batch that was certified here, as the reference of a direct run."""

from batches.materials.registry import quantity_named
from batches.models import Batch
from certificates.models import Certificate
from measurements.direct_runs.references import StatedValue, StatedValues
from metrology.studies.certified.result import CertifiedValueResult


def certified_values(*, batch: Batch, **_: object) -> StatedValues | None:
    """Answers `reference_wanted` with the unrounded values that the certificate in force certifies, or with None."""
    certificate = batch.certificates.filter(status=Certificate.Stage.ISSUED).first()
    if certificate is None or certificate.budget is None:
        return None
    values = []
    for certified in certificate.budget.result_as(CertifiedValueResult).quantities:
        if certified.key and quantity_named(certified.key).is_defined:
            quantity = quantity_named(certified.key)
            values.append(StatedValue(quantity, certified.value, certified.u, certified.effective_dof))
    if not values:
        return None
    return StatedValues(batch, values, certificate.valid_until_date)
