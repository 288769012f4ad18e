"""What a certificate prints. It is copied into the certificate, so later changes to the records cannot reach it."""

from datetime import datetime

from django.urls import reverse
from django.utils import timezone

from batches.models import Batch
from certificates.content.attachment import certified_values
from certificates.content.budget import COVERS, budget_table, coverage_notes
from certificates.content.other_sources import other_sources
from certificates.models import Certificate, Wording
from certificates.wording.models import PASSAGES
from laboratory.fields import today
from laboratory.models import Laboratory
from laboratory.printing import render_pdf
from laboratory.profile.addresses import site_url
from laboratory.toolkit.numbers import show
from laboratory.toolkit.qr import qr_codes
from uncertainty.models import Evaluation
from uncertainty.procedures.printing import Content
from uncertainty.procedures.registry import procedure_behind, usual_procedure


def batch_facts(batch: Batch) -> list[list[str]]:
    """What a certificate says of its batch, as labels and texts."""
    facts = usual_procedure(batch).printing.batch_facts(batch)
    if batch.material_definition.has_salinity:
        facts.append(["Nominal salinity", show(batch.nominal_salinity)])
    volume = f" of {show(batch.volume_ml)} mL" if batch.volume_ml else ""
    facts.append(["Filling", f"{show(batch.bottle_count or 0)} {batch.container}s{volume}, on {batch.filled_date}"])
    return facts


def submitted_content(certificate: Certificate, evaluation: Evaluation, budget: Evaluation) -> Content:
    laboratory, batch = Laboratory.current(), certificate.batch
    wording, replaced = Wording.of(batch.material), certificate.replaces
    printing = procedure_behind(evaluation).printing
    own = printing.content(evaluation, budget.result)
    on_coverage = [*coverage_notes(budget.result, certificate.valid_until_date), *printing.coverage_notes(evaluation)]
    return {
        "title": wording.title,
        "producer": laboratory.as_producer,
        "material": batch.get_material_display(),
        "code": batch.code,
        "batch": batch_facts(batch),
        **own,
        "tables": own.get("tables", {}) | {"budget": budget_table(budget.result)},
        "measuring": printing.measuring,
        "covers": COVERS.format(measuring=printing.measuring),
        "notes": [*on_coverage, *own.get("notes", [])],
        "passages": {name: getattr(wording, name) for name in PASSAGES} | own.get("passages", {}),
        "other_sources": other_sources(batch, evaluation, budget),
        "valid_until": certificate.valid_until_date.isoformat(),
        "version": certificate.version,
        "replaces": {"number": replaced.number, "version": replaced.version, "reason": certificate.revision_reason}
        if replaced
        else None,
        "evaluation": {"number": evaluation.pk, "sha256": evaluation.document_sha256},
        "budget": {"number": budget.pk, "sha256": budget.document_sha256},
        "watermark": "EXAMPLE" if laboratory.is_example else "",
        "is_example": laboratory.is_example,
        "issue": None,
    }


def verify_path(certificate: Certificate) -> str:
    return reverse("verify", args=[certificate.verify_code])


def issued_content(certificate: Certificate) -> Content:
    approver, key = certificate.issued_by, certificate.signing_key
    assert approver is not None and key is not None
    issue = {
        "number": certificate.number,
        "date": today().isoformat(),
        "approver": approver.full_name,
        "function": approver.function or approver.get_role_display(),
        "verify_url": site_url() + verify_path(certificate),
        "key": {"fingerprint": key.fingerprint, "is_self_signed": key.is_self_signed},
    }
    issued = dict(certificate.content) | {"issue": issue}
    if attachment := certified_values(certificate, issued):
        issued["attachment"] = attachment
    return issued


def render(batch: Batch, content: Content, made_at: datetime | None = None) -> bytes:
    """Content that has not been issued is marked as a draft on every page."""
    address = (content["issue"] or {}).get("verify_url")
    marked = usual_procedure(batch).printing.for_print(content) | ({} if content["issue"] else {"watermark": "DRAFT"})
    marked["qr"] = next(qr_codes([address])) if address else None
    return render_pdf("certificate.typ", marked, made_at=made_at or timezone.now(), spell_out=True)
