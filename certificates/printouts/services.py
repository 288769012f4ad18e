"""Asking for labels, a report or an evidence ZIP, and making them."""

from functools import partial
from typing import Any

from django.core.exceptions import ValidationError

from batches.batches.ranges import numbers_in, written
from batches.models import Batch
from certificates.approval.versions import newest_certificate
from certificates.copies.services import keep_copy
from certificates.models import Certificate, Printout
from certificates.printouts.evidence import make_evidence
from certificates.printouts.labels import STATIONERY, make_labels
from certificates.printouts.report import make_report
from certificates.printouts.report_records import records_before_certification
from certificates.stock.shippable import why_not_certified
from laboratory.background import jobs
from laboratory.fields import in_zone
from laboratory.models import Laboratory, Person, Role
from laboratory.profile.addresses import site_url
from laboratory.records import files, writing
from laboratory.records.errors import Conflict
from uncertainty.evaluations.survey import batch_standing

JOB = "make-printout"
_MAKERS = {"labels": make_labels, "report": make_report, "evidence": make_evidence}


def _request(actor: Person, batch: Batch, kind: str, options: dict[str, Any]) -> Printout:
    certificate = newest_certificate(batch)
    printout = Printout(batch=batch, kind=kind, certificate=certificate, options=options, requested_by=actor)
    jobs.enqueue(JOB, writing.create(actor, printout, action="requested").pk)
    return printout


def request_labels(
    *,
    actor: Person,
    batch: Batch,
    stationery: str = "a4-21",
    bottles: str = "",
    with_value: bool | None = None,
    skip: int | None = None,
) -> Printout:
    """By default for every bottle, and with the value if that is usual. `skip` labels of the sheet are used up."""
    with writing.write(actor, Role.OPERATOR, batch):
        if why := why_not_certified(batch):
            raise Conflict(f"{why} A label bears a valid certificate's expiry and QR code.")
        if stationery not in STATIONERY:
            raise ValidationError({"stationery": f"Choose one of {', '.join(STATIONERY)}."})
        if not 0 <= (skip or 0) < (on_a_page := STATIONERY[stationery].on_a_page):
            raise ValidationError({"skip": f"A sheet has {on_a_page}." if on_a_page > 1 else "A roll needs none."})
        options = {
            "stationery": stationery,
            "bottles": written(numbers_in(bottles or f"1-{batch.bottle_count}", batch.bottle_count or 0)),
            "with_value": batch.material_definition.prints_value_on_labels if with_value is None else with_value,
            "skip": skip or 0,
            "site_url": site_url(),
        }
        return _request(actor, batch, Printout.Kind.LABELS, options)


def request_file(*, actor: Person, batch: Batch, kind: str) -> Printout:
    """A report or an evidence ZIP: of the newest certificate or, before there is one, of the current budget."""
    with writing.write(actor, Role.OPERATOR, batch):
        if kind not in (Printout.Kind.REPORT, Printout.Kind.EVIDENCE):
            raise ValidationError({"kind": "Choose report or evidence."})
        issued = Certificate.objects.filter(batch=batch, issued_at__isnull=False)
        if kind == Printout.Kind.EVIDENCE and issued.filter(file__isnull=True).exists():
            raise Conflict("A certificate's PDF is not ready yet.")
        if issued.exists():
            return _request(actor, batch, kind, {})
        standing = batch_standing(batch)
        if not (batch.is_own and standing.characterisation.current and standing.budget.current):
            raise Conflict("There is nothing to report until the batch has been measured and has its budget.")
        printout = _request(
            actor, batch, kind, {"evaluations": [standing.characterisation.current.pk, standing.budget.current.pk]}
        )
        keep_copy(printout, records_before_certification(printout))
        return printout


def make_printout(printout: Printout) -> None:
    if printout.sha256:
        return
    with in_zone(Laboratory.current().zone):
        content = _MAKERS[printout.kind](printout, partial(jobs.report_progress, JOB, printout.pk))
    sha256 = files.store(content)
    with writing.system_write(printout):
        if not printout.sha256:
            with writing.changing(None, printout, "stored"):
                printout.sha256, printout.size = sha256, len(content)


def failure(printout: Printout) -> str:
    return "" if printout.sha256 else jobs.failure(JOB, printout.pk)
