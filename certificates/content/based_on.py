"""Which certificate has frozen a quantity's definition."""

from typing import Any

from batches.models import DefinedQuantity
from certificates.models import Certificate


def certificate_based_on(*, quantity: DefinedQuantity, **_: Any) -> Certificate | None:
    """Answers `certificate_wanted`: one that is in force and states the quantity, certified or for information."""
    in_force = Certificate.objects.filter(status=Certificate.Stage.ISSUED, batch__material=quantity.material)
    for certificate in in_force.iterator():
        content = certificate.content
        rows = [*content["values"], *content.get("information_values", {}).get("rows", [])]
        if any(row.get("key") == quantity.key for row in rows):
            return certificate
    return None
