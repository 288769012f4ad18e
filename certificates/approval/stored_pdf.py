"""The PDF of an issued certificate, which a worker makes, signs and stores once."""

from certificates.content.content import render
from certificates.models import Certificate, CertificateFile, SigningKey
from laboratory.background import jobs
from laboratory.models import Person, Role
from laboratory.records import files, writing
from laboratory.records.errors import Conflict

JOB = "render-certificate"


def _signed(pdf: bytes, certificate: Certificate, key: SigningKey) -> bytes:
    # It is imported here because that takes a second, which only a worker need spend.
    from certificates.signing import pades

    issue = certificate.content["issue"]
    reason = f"Approved by {issue['approver']}, {issue['function']}, on {issue['date']}"
    return pades.sign(pdf, key.path, key.chain, reason=reason)


def store_pdf(certificate: Certificate) -> None:
    """Render, sign and keep the PDF, unless another worker already has."""
    stored = CertificateFile.objects.filter(certificate=certificate)
    if stored.exists():
        return
    pdf = render(certificate.batch, certificate.content, certificate.issued_at)
    if certificate.signing_key:  # one that was issued before certificates were signed has none
        pdf = _signed(pdf, certificate, certificate.signing_key)
    sha256 = files.store(pdf)
    with writing.system_write():
        if not stored.exists():
            writing.create(None, CertificateFile(certificate=certificate, sha256=sha256), action="stored")


def pdf_failure(certificate: Certificate) -> str:
    """Why the worker gave up on the PDF; empty if it has not."""
    return jobs.failure(JOB, certificate.pk)


def retry_pdf(*, actor: Person, record: Certificate) -> Certificate:
    """Ask for the PDF again, after the worker has given up on it."""
    with writing.write(actor, Role.OPERATOR, record):
        if not pdf_failure(record):
            raise Conflict("The PDF of this certificate has not failed.")
        jobs.enqueue(JOB, record.pk)
        return record
