"""Issuing a certificate, and withdrawing it."""

import secrets
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Max
from django.utils import timezone

from certificates.approval import stored_pdf
from certificates.approval.drafts import refuse_if, require_stage
from certificates.approval.flags import Flag
from certificates.approval.review import Review
from certificates.content import content
from certificates.copies.services import keep_copy
from certificates.matters.services import end_with_certificate
from certificates.models import Certificate, Decision, Withdrawal
from certificates.printouts.report_records import records_of_certificate
from certificates.signing.services import current_key
from laboratory.background import jobs
from laboratory.fields import today
from laboratory.models import Laboratory, Person, Role
from laboratory.people.authenticators import confirm_code
from laboratory.people.services import confirm_password
from laboratory.records import writing
from uncertainty.budgets.services import set_certified


def issue_certificate(
    *,
    actor: Person,
    record: Certificate,
    password: str,
    lock_version: int,
    flag_reasons: Mapping[str, str] | None = None,
    code: str = "",
) -> Certificate:
    """Approve a submitted certificate, number it, and ask a worker for its PDF.

    `lock_version` is that of the certificate as it was reviewed. `flag_reasons` are by each flag's key.
    `code` is that of the approver's authenticator, if the laboratory requires one.
    """
    writing.require_role(actor, Role.APPROVER)
    confirm_password(actor=actor, password=password)
    confirm_code(actor=actor, code=code)
    with writing.write(actor, Role.APPROVER, record):
        require_stage(record, Certificate.Stage.SUBMITTED)
        writing.check_unchanged(record, lock_version)
        review = Review.of(record)
        refusal = review.why_not(actor)
        if refusal:
            raise PermissionDenied(refusal)
        refuse_if(review.blockers())
        accepted_flags = _accepted_flags(review.flags, flag_reasons or {})
        _supersede_earlier_version(actor, record)
        with writing.changing(actor, record, "issued"):
            record.status = Certificate.Stage.ISSUED
            record.issued_by = actor
            record.issued_at = timezone.now()
            _give_number(record)
            record.verify_code = secrets.token_hex(10)
            record.signing_key = current_key()
            record.accepted_flags = accepted_flags
            record.lifted_rules = review.lifted_rules(actor)
            record.content = content.issued_content(record)
        keep_copy(record, records_of_certificate(record))
        jobs.enqueue(stored_pdf.JOB, record.pk)
        set_certified(actor, record.batch, record.budget)
        return record


def _accepted_flags(flags: list[Flag], reasons: Mapping[str, str]) -> list[dict[str, Any]]:
    """Each flag with its reason, as the certificate keeps it. Raises `ValidationError` unless each has one."""
    errors = {}
    flag_keys = {flag.key for flag in flags}
    for key in reasons:
        if key not in flag_keys:
            errors[f"flag_reasons.{key}"] = "There is no such flag."
    accepted = []
    for flag in flags:
        reason = reasons.get(flag.key, "").strip()
        if not reason or len(reason) > writing.LONGEST_REASON:
            message = f"Give a reason for accepting this, or send the certificate back. {flag.message}"
            errors[f"flag_reasons.{flag.key}"] = message
        accepted.append({"key": flag.key, "flag": flag.message, "reason": reason, **flag.facts})
    if errors:
        raise ValidationError(errors)
    return accepted


def _supersede_earlier_version(actor: Person, certificate: Certificate) -> None:
    """An earlier version that is withdrawn stays withdrawn."""
    replaced = certificate.replaces
    if replaced is None or replaced.status != Certificate.Stage.ISSUED:
        return
    with writing.changing(actor, replaced, "superseded", certificate.revision_reason):
        replaced.status = Certificate.Stage.SUPERSEDED
    end_with_certificate(actor, replaced, Decision.Outcome.REVISED, certificate.revision_reason)


def _give_number(certificate: Certificate) -> None:
    """A new version keeps its number. A new number is taken under the write lock, so none is skipped or repeated."""
    if certificate.replaces:
        certificate.serial = certificate.replaces.serial
        certificate.number = certificate.replaces.number
        return
    last_serial = Certificate.objects.aggregate(last=Max("serial", default=0))["last"]
    certificate.serial = last_serial + 1
    certificate.number = f"{Laboratory.current().certificate_prefix}-{certificate.serial:04d}"


def withdraw_certificate(*, actor: Person, record: Certificate, reason: str) -> Certificate:
    """Withdraw a certificate that is in force, for good. Its public page then gives the reason."""
    with writing.write(actor, Role.APPROVER, record):
        require_stage(record, Certificate.Stage.ISSUED)
        refusal = writing.unauthorised(actor, record.batch.material_definition.approval_method, today())
        if refusal:
            raise PermissionDenied(refusal)
        reason = writing.require_reason(reason)
        with writing.changing(actor, record, "withdrawn", reason):
            record.status = Certificate.Stage.WITHDRAWN
        withdrawal = Withdrawal(certificate=record, reason=reason, withdrawn_by=actor, withdrawn_at=timezone.now())
        writing.create(actor, withdrawal)
        end_with_certificate(actor, record, Decision.Outcome.WITHDRAWN, reason)
        set_certified(actor, record.batch, None)
        return record
