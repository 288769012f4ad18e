"""The certified values of a built-in material, as format 1 of the JSON that a certificate's PDF carries."""

from decimal import Decimal

from batches.materials.built_in.attachment import MATERIALS_OF_FORMAT_1, CertifiedValues, keys_of_one_material
from certificates.models import Certificate
from laboratory.toolkit.numbers import plain
from uncertainty.procedures.printing import AttachedValue, Content, built_in_part
from uncertainty.procedures.registry import usual_procedure, values_of


def digits_of(k: float) -> str:
    return plain(Decimal(repr(k)).normalize())


def built_in_values(certificate: Certificate) -> list[AttachedValue]:
    """The certified values that a built-in material's own procedure prints; none for a defined material."""
    assert certificate.evaluation is not None
    assert certificate.budget is not None
    if certificate.batch.material_definition.is_defined:
        return []
    printing = usual_procedure(certificate.batch).printing
    return printing.attached_values(values_of(certificate.evaluation), built_in_part(certificate.budget.result))


def shared_keys(certificate: Certificate, content: Content) -> Content:
    """What both formats say of the certificate itself."""
    issue = content["issue"]
    return {
        "number": issue["number"],
        "version": content["version"],
        "producer": content["producer"]["name"],
        "material": certificate.batch.material,
        "batch": content["code"],
        "issue_date": issue["date"],
        "valid_until_date": content["valid_until"],
        "approver": issue["approver"],
        "document_sha256": content["evaluation"]["sha256"],
        "budget_document_sha256": content["budget"]["sha256"],
        "verify_url": issue["verify_url"],
        "is_example": content["is_example"],
    }


def _entry(attached: AttachedValue) -> Content:
    return {
        "quantity": attached.quantity_key,
        "name": attached.name,
        "temperature_c": attached.temperature_c,
        "value": attached.statement["value"],
        "expanded_u": attached.statement["expanded_u"],
        "expanded_u_at_calibration": attached.statement["expanded_u_at_calibration"],
        "k": digits_of(attached.k),
    }


def certified_values(certificate: Certificate, content: Content) -> str | None:
    """The JSON text, with the digits that the budget has rounded; None for a material that its format cannot hold."""
    batch = certificate.batch
    if batch.material not in MATERIALS_OF_FORMAT_1:
        return None
    assert certificate.evaluation is not None
    attachment = {
        "format": "seawater-rm-certified-values-1",
        **shared_keys(certificate, content),
        "values": [_entry(value) for value in built_in_values(certificate)],
        **keys_of_one_material(certificate.evaluation.result, content),
    }
    return CertifiedValues.model_validate(attachment).model_dump_json(indent=2)
