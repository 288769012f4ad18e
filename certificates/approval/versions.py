"""The versions of a batch's certificate."""

from batches.models import Batch
from certificates.models import Certificate


def newest_certificate(batch: Batch) -> Certificate | None:
    """The last version that was issued, even if it is withdrawn or has expired; None if none was issued."""
    return batch.certificates.filter(issued_at__isnull=False).order_by("-version").first()


def certificate_in_force(batch: Batch) -> Certificate | None:
    """The version that is issued, even if it has expired. It needs no query if the certificates are prefetched."""
    for certificate in batch.certificates.all():
        if certificate.status == Certificate.Stage.ISSUED:
            return certificate
    return None
