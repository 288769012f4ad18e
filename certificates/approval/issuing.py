"""Issuing a certificate, storing its PDF, and withdrawing it."""

import secrets
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Max
from django.utils import timezone

from certificates.approval.drafts import refuse_if, require_stage
from certificates.approval.flags import Flag
from certificates.approval.review import Review
from certificates.content import content
from certificates.copies.services import keep_copy
from certificates.matters.services import end_with_certificate
from certificates.models import Certificate, CertificateFile, Decision, Withdrawal
from certificates.printouts.report_records import records_of_certificate
from certificates.signing.services import current_key
from laboratory.background import jobs
from laboratory.fields import today
from laboratory.models import Laboratory, Person, Role
from laboratory.people.authenticators import confirm_code
from laboratory.people.services import confirm_password
from laboratory.records import files, writing
from laboratory.records.errors import Conflict
from uncertainty.budgets.services import set_certified

JOB = "render-certificate"


def issue_certificate(
    *,
    actor: Person,
    record: Certificate,
    password: str,
    lock_version: int,
    flag_reasons: Mapping[str, str] | None = None,
    code: str = "",
) -> Certificate:
    """`lock_version` is that of the certificate as reviewed; `flag_reasons` are by each flag's key."""
    writing.require_role(actor, Role.APPROVER)
    confirm_password(actor=actor, password=password)
    confirm_code(actor=actor, code=code)
    with writing.write(actor, Role.APPROVER, record):
        require_stage(record, Certificate.Stage.SUBMITTED)
        writing.check_unchanged(record, lock_version)
        review = Review.of(record)
        if why := review.why_not(actor):
            raise PermissionDenied(why)
        refuse_if(review.blockers())
        accepted = _accepted(review.flags, flag_reasons or {})
        if (replaced := record.replaces) and replaced.status == Certificate.Stage.ISSUED:
            with writing.changing(actor, replaced, "superseded", record.revision_reason):
                replaced.status = Certificate.Stage.SUPERSEDED
            end_with_certificate(actor, replaced, Decision.Outcome.REVISED, record.revision_reason)
        with writing.changing(actor, record, "issued"):
            record.status, record.issued_by, record.issued_at = Certificate.Stage.ISSUED, actor, timezone.now()
            record.serial, record.number = (replaced.serial, replaced.number) if replaced else _next_number()
            record.verify_code, record.signing_key = secrets.token_hex(10), current_key()
            record.accepted_flags, record.lifted_rules = accepted, review.lifted_rules(actor)
            record.content = content.issued_content(record)
        keep_copy(record, records_of_certificate(record))
        jobs.enqueue(JOB, record.pk)
        set_certified(actor, record.batch, record.budget)
        return record


def _accepted(flags: list[Flag], reasons: Mapping[str, str]) -> list[dict[str, Any]]:
    errors = {
        f"flag_reasons.{key}": "There is no such flag." for key in reasons if key not in {flag.key for flag in flags}
    }
    for flag in flags:
        if not 0 < len(reasons.get(flag.key, "").strip()) <= writing.LONGEST_REASON:
            errors[f"flag_reasons.{flag.key}"] = (
                f"Give a reason for accepting this, or send the certificate back. {flag.message}"
            )
    if errors:
        raise ValidationError(errors)
    return [
        {"key": flag.key, "flag": flag.message, "reason": reasons[flag.key].strip(), **flag.facts} for flag in flags
    ]


def _next_number() -> tuple[int, str]:
    """Taken under the write lock and in the issuing transaction, so numbers have no gap and no repeat."""
    serial = (Certificate.objects.aggregate(last=Max("serial"))["last"] or 0) + 1
    return serial, f"{Laboratory.current().certificate_prefix}-{serial:04d}"


def store_pdf(certificate: Certificate) -> None:
    """Render, sign and keep the PDF, unless another worker already has."""
    stored = CertificateFile.objects.filter(certificate=certificate)
    if stored.exists():
        return
    pdf = content.render(certificate.batch, certificate.content, certificate.issued_at)
    if key := certificate.signing_key:  # none, for one that was issued before certificates were signed
        from certificates.signing import (
            pades,  # here, because importing it takes a second that only a worker need spend
        )

        issue = certificate.content["issue"]
        reason = f"Approved by {issue['approver']}, {issue['function']}, on {issue['date']}"
        pdf = pades.sign(pdf, key.path, key.chain, reason=reason)
    sha256 = files.store(pdf)
    with writing.system_write():
        if not stored.exists():
            writing.create(None, CertificateFile(certificate=certificate, sha256=sha256), action="stored")


def pdf_failure(certificate: Certificate) -> str:
    return jobs.failure(JOB, certificate.pk)


def retry_pdf(*, actor: Person, record: Certificate) -> Certificate:
    with writing.write(actor, Role.OPERATOR, record):
        if not pdf_failure(record):
            raise Conflict("The PDF of this certificate has not failed.")
        jobs.enqueue(JOB, record.pk)
        return record


def withdraw_certificate(*, actor: Person, record: Certificate, reason: str) -> Certificate:
    with writing.write(actor, Role.APPROVER, record):
        require_stage(record, Certificate.Stage.ISSUED)
        if why := writing.unauthorised(actor, record.batch.material_definition.approval_method, today()):
            raise PermissionDenied(why)
        reason = writing.require_reason(reason)
        with writing.changing(actor, record, "withdrawn", reason):
            record.status = Certificate.Stage.WITHDRAWN
        withdrawal = Withdrawal(certificate=record, reason=reason, withdrawn_by=actor, withdrawn_at=timezone.now())
        writing.create(actor, withdrawal)
        end_with_certificate(actor, record, Decision.Outcome.WITHDRAWN, reason)
        set_certified(actor, record.batch, None)
        return record
