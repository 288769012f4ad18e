"""The certified values as the JSON that a certificate's PDF carries."""

from decimal import Decimal

from batches.materials.built_in.attachment import MATERIALS_OF_FORMAT_1, CertifiedValues, keys_of_one_material
from certificates.models import Certificate
from laboratory.toolkit.numbers import plain
from uncertainty.procedures.printing import AttachedValue, Content
from uncertainty.procedures.registry import usual_procedure, values_of


def _entry(attached: AttachedValue) -> Content:
    return {
        "quantity": attached.quantity_key,
        "name": attached.name,
        "temperature_c": attached.temperature_c,
        "value": attached.statement["value"],
        "expanded_u": attached.statement["expanded_u"],
        "expanded_u_at_calibration": attached.statement["expanded_u_at_calibration"],
        "k": plain(Decimal(repr(attached.k)).normalize()),
    }


def certified_values(certificate: Certificate, content: Content) -> str | None:
    """The JSON text, with the digits that the budget has rounded; None for a material that its format cannot hold."""
    batch = certificate.batch
    if batch.material not in MATERIALS_OF_FORMAT_1:
        return None
    assert certificate.evaluation is not None
    assert certificate.budget is not None
    values = values_of(certificate.evaluation)
    attached = usual_procedure(batch).printing.attached_values(values, certificate.budget.result)
    issue = content["issue"]
    attachment = {
        "format": "seawater-rm-certified-values-1",
        "number": issue["number"],
        "version": content["version"],
        "producer": content["producer"]["name"],
        "material": batch.material,
        "batch": content["code"],
        "issue_date": issue["date"],
        "valid_until_date": content["valid_until"],
        "approver": issue["approver"],
        "values": [_entry(value) for value in attached],
        **keys_of_one_material(certificate.evaluation.result, content),
        "document_sha256": content["evaluation"]["sha256"],
        "budget_document_sha256": content["budget"]["sha256"],
        "verify_url": issue["verify_url"],
        "is_example": content["is_example"],
    }
    return CertifiedValues.model_validate(attachment).model_dump_json(indent=2)
