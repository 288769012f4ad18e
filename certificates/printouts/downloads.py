"""Certificates, printouts, packing lists and notices as responses, for the pages and the API alike."""

from datetime import datetime

from django.http import HttpResponse
from django.utils import timezone
from django.utils.text import slugify

from certificates.approval.review import Review
from certificates.content.content import render
from certificates.materials.base import Content
from certificates.models import Certificate, Printout, Shipment
from certificates.notices.holders import Holder
from certificates.shipping import letters
from laboratory.printing import render_pdf
from laboratory.records import files
from laboratory.records.errors import Conflict
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.qr import qr_codes


def issued_pdf(certificate: Certificate, *, inline: bool = False) -> HttpResponse:
    if not hasattr(certificate, "file"):
        raise Conflict(
            "The PDF is not ready yet." if certificate.issued_at else "This certificate has not been issued."
        )
    name = f"{certificate.number}-v{certificate.version}-{slugify(certificate.batch.code).upper()}.pdf"
    return download(files.read(certificate.file.sha256), name, "application/pdf", inline=inline)


def preview_pdf(certificate: Certificate) -> HttpResponse:
    """Marked as a draft, with no number, and not stored."""
    printed = Review.of(certificate).content if certificate.is_open else None
    if not printed:
        raise Conflict("Only a certificate in preparation, whose batch has a current budget, can be previewed.")
    return download(render(printed), "preview.pdf", "application/pdf", inline=True)


def printout_file(printout: Printout) -> HttpResponse:
    if not printout.sha256:
        raise Conflict("This file is not ready yet.")
    media_type = "application/zip" if printout.kind == Printout.Kind.EVIDENCE else "application/pdf"
    return download(files.read(printout.sha256), printout.file_name, media_type)


def _letter(template: str, name: str, content: Content, made_at: datetime) -> HttpResponse:
    pdf = render_pdf(template, content, made_at=made_at, spell_out=True)
    return download(pdf, f"{slugify(name)}.pdf", "application/pdf", inline=True)


def packing_list(shipment: Shipment) -> HttpResponse:
    """As the shipment was recorded. That of a void shipment is marked as void."""
    content = letters.issued_packing_list(shipment)
    for line in content["lines"]:
        line["qr"] = next(qr_codes([line["address"]]))
    if shipment.void_reason:
        content["watermark"] = "VOID"
    return _letter("packing_list.typ", f"packing list {shipment.pk}", content, letters.recorded_at(shipment))


def notice_letter(holder: Holder) -> HttpResponse:
    """As it stood when the holder was told or, until then, as it stands."""
    made_at = letters.recorded_at(holder.told) if holder.told else timezone.now()
    name = f"notice {holder.certificate.number} {holder.customer}"
    return _letter("notice.typ", name, letters.current_notice(holder), made_at)
