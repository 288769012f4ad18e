"""What a certificate prints. It is copied into the certificate, so later changes to the records cannot reach it."""

from datetime import datetime

from django.urls import reverse
from django.utils import timezone

from batches.models import Batch
from certificates.content.attachment import certified_values
from certificates.content.attachment_2 import all_values
from certificates.content.budget import COVERS, budget_table, coverage_notes
from certificates.content.other_sources import other_sources
from certificates.content.printed_records import printed_records
from certificates.content.quantities import QuantitiesContent, printed_quantities
from certificates.models import Certificate, Wording
from certificates.wording.models import PASSAGES
from laboratory.fields import today
from laboratory.models import Laboratory
from laboratory.printing import render_pdf
from laboratory.profile.addresses import site_url
from laboratory.toolkit.numbers import show
from laboratory.toolkit.qr import qr_codes
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.models import Evaluation
from uncertainty.procedures.printing import Content, Printing, built_in_part
from uncertainty.procedures.registry import procedure_behind, usual_procedure


def batch_facts(batch: Batch) -> list[list[str]]:
    """What a certificate says of its batch, as labels and texts."""
    facts = usual_procedure(batch).printing.batch_facts(batch)
    if batch.nominal_salinity is not None:
        facts.append(["Nominal salinity", show(batch.nominal_salinity)])
    containers = f"{show(batch.bottle_count or 0)} {batch.container}s"
    if batch.volume_ml:
        containers += f" of {show(batch.volume_ml)} mL"
    elif batch.mass_g:
        containers += f" of {show(batch.mass_g)} g"
    facts.append(["Filling", f"{containers}, on {batch.filled_date}"])
    return facts


def _replaced_version(certificate: Certificate) -> Content | None:
    replaced = certificate.replaces
    if replaced is None:
        return None
    return {"number": replaced.number, "version": replaced.version, "reason": certificate.revision_reason}


def submitted_content(certificate: Certificate, evaluation: Evaluation, budget: Evaluation) -> Content:
    """All that a certificate prints before it is issued, from its batch's characterisation and budget."""
    laboratory = Laboratory.current()
    batch = certificate.batch
    wording = Wording.of(batch.material)
    budget_result = budget.result_as(CertifiedValueResult)
    printing = procedure_behind(evaluation).printing
    from_procedure = printing.content(evaluation, built_in_part(budget.result))

    tables = dict(from_procedure.get("tables", {}))
    if from_procedure["values"]:
        tables["budget"] = budget_table(budget_result)
    notes = coverage_notes(budget_result, certificate.valid_until_date)
    notes.extend(printing.coverage_notes(evaluation))
    notes.extend(from_procedure.get("notes", []))
    passages = {name: getattr(wording, name) for name in PASSAGES}
    passages.update(from_procedure.get("passages", {}))
    content = {
        "title": wording.title,
        "producer": laboratory.as_producer,
        "material": batch.get_material_display(),
        "code": batch.code,
        "batch": batch_facts(batch),
        **from_procedure,
        "tables": tables,
        "measuring": printing.measuring,
        "covers": COVERS.format(measuring=printing.measuring),
        "notes": notes,
        "passages": passages,
        "other_sources": other_sources(batch, evaluation, budget),
        "valid_until": certificate.valid_until_date.isoformat(),
        "version": certificate.version,
        "replaces": _replaced_version(certificate),
        "evaluation": {"number": evaluation.pk, "sha256": evaluation.document_sha256},
        "budget": {"number": budget.pk, "sha256": budget.document_sha256},
        "watermark": "EXAMPLE" if laboratory.is_example else "",
        "is_example": laboratory.is_example,
        "issue": None,
    }
    defined = QuantitiesContent(batch, printed_quantities(evaluation, budget))
    content.update(defined.information())
    records = printed_records(batch, defined.quantities)
    if records:
        content["printed_records"] = records
    if batch.material_definition.is_defined:
        return _with_defined_quantities(content, defined, budget_result)
    if defined.quantities:
        return _with_further_quantities(content, defined, budget_result)
    return content


def _with_values(content: Content, defined: QuantitiesContent) -> Content:
    return {
        **content,
        "values": [*content["values"], *defined.value_rows()],
        "notes": [*content["notes"], *defined.coverage_notes()],
    }


def _with_defined_quantities(content: Content, defined: QuantitiesContent, budget: CertifiedValueResult) -> Content:
    """The laboratory's own passages come first, and then what the records show."""
    passages = dict(content["passages"])
    passages["method"] = f"{passages['method']}\n{defined.method_passage()}".strip()
    passages["traceability"] = f"{passages['traceability']}\n{defined.traceability_passage()}".strip()
    tables = {"method": defined.method_table(), "budget": defined.budget_table(budget)}
    return {**_with_values(content, defined), "passages": passages, "tables": tables}


def _with_further_quantities(content: Content, defined: QuantitiesContent, budget: CertifiedValueResult) -> Content:
    """The wording of a built-in material speaks of its own quantity, so the others get a section to themselves."""
    main_name = defined.batch.material_definition.main_quantity.short_name
    sentences = [
        f"The passages on the method and on traceability apply to {main_name} and to what follows from it.",
        defined.method_passage(),
        defined.traceability_passage(),
    ]
    tables = {**content["tables"], "further_method": defined.method_table()}
    if defined.certified:
        tables["further_budget"] = {**defined.budget_table(budget), "title": "Their uncertainty budget"}
    measuring = Printing.measuring if defined.certified else content["measuring"]
    return {
        **_with_values(content, defined),
        "further": "\n".join(sentences).strip(),
        "tables": tables,
        "measuring": measuring,
        "covers": COVERS.format(measuring=measuring),
    }


def verify_path(certificate: Certificate) -> str:
    """The path of an issued certificate's public page."""
    return reverse("verify", args=[certificate.verify_code])


def issued_content(certificate: Certificate) -> Content:
    """The submitted content with the number, the approval and the attachments that its issue adds today."""
    approver = certificate.issued_by
    key = certificate.signing_key
    assert approver is not None
    assert key is not None
    function = approver.function
    if not function:
        function = approver.get_role_display()
    issue = {
        "number": certificate.number,
        "date": today().isoformat(),
        "approver": approver.full_name,
        "function": function,
        "verify_url": site_url() + verify_path(certificate),
        "key": {"fingerprint": key.fingerprint, "is_self_signed": key.is_self_signed},
    }
    issued = {**certificate.content, "issue": issue}
    attachment = certified_values(certificate, issued)
    if attachment:
        issued["attachment"] = attachment
    issued["attachment_2"] = all_values(certificate, issued)
    return issued


def render(batch: Batch, content: Content, made_at: datetime | None = None) -> bytes:
    """The unsigned PDF of a content. One that has not been issued is marked as a draft on every page."""
    printed = {**usual_procedure(batch).printing.for_print(content), "qr": None}
    issue = content["issue"]
    if not issue:
        printed["watermark"] = "DRAFT"
    elif issue.get("verify_url"):
        printed["qr"] = next(qr_codes([issue["verify_url"]]))
    if made_at is None:
        made_at = timezone.now()
    return render_pdf("certificate.typ", printed, made_at=made_at, spell_out=True)
