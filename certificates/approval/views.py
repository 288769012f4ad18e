from collections.abc import Iterator
from datetime import datetime
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from batches.models import Batch
from certificates.approval import downloads, drafts, issuing
from certificates.approval.filters import CertificateFilter
from certificates.approval.forms import DraftForm, IssueForm
from certificates.approval.review import Review, batch_blockers, last_valid_day
from certificates.approval.versions import newest_certificate
from certificates.models import Certificate, Matter
from certificates.notices.holders import untold
from certificates.shipping.models import shipped_lines
from certificates.trace.basis import checks_behind, runs_results
from laboratory.audit_trail import audit
from laboratory.models import Role
from laboratory.profile.addresses import unreachable_warning
from laboratory.records.errors import Conflict, EditConflict
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, form_page, posted, reason_page, show_refusal
from laboratory.toolkit.pages.lists import ListTable, NumberColumn, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, crumbs_to, record_page, url
from measurements.runs.models import reachable_runs
from measurements.sheets.remarks import judgements
from metrology.studies.certified import CertifiedValueResult
from uncertainty.budgets.plots import budget_scale
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Evaluation
from uncertainty.procedures.registry import procedure_behind


class CertificateTable(ListTable):
    number = tables.Column(linkify=True, order_by="serial", empty_values=())
    version = NumberColumn()
    batch = tables.Column(linkify=True, order_by="batch__code")
    issued_at = WhenColumn()
    valid_until_date = WhenColumn()
    state = StateColumn(order_by="status")

    def render_number(self, value: str) -> str:
        return value or "No number yet"


def certificate_actions(request: Request, certificate: Certificate) -> Iterator[Action]:
    if certificate.is_open:
        yield Action("Preview PDF", url("preview-certificate", certificate), Role.VIEWER)
    if certificate.status == Certificate.Stage.DRAFT:
        yield Action("Edit", url("edit-certificate", certificate))
        yield Action("Discard", url("discard-certificate", certificate))
        yield Action("Submit for approval", url("submit-certificate", certificate), primary=True, post=True)
    elif certificate.status == Certificate.Stage.SUBMITTED:
        is_own = request.user == certificate.submitted_by
        yield Action(
            "Take back" if is_own else "Send back",
            url("send-back", certificate),
            Role.OPERATOR if is_own else Role.APPROVER,
        )
    elif certificate.status == Certificate.Stage.ISSUED:
        yield Action("Withdraw", url("withdraw-certificate", certificate), Role.APPROVER)
        yield Action("New version", url("prepare-certificate", certificate.batch))
    elif certificate.status == Certificate.Stage.WITHDRAWN and not certificate.replacement:
        yield Action("New version", url("prepare-certificate", certificate.batch))
    if hasattr(certificate, "file"):
        yield Action("Download PDF", url("certificate-pdf", certificate), Role.VIEWER, primary=True)


@allow(Role.VIEWER)
def certificates(request: Request) -> HttpResponse:
    empty = "Once a batch has been measured, its page offers to prepare the certificate."
    found = Certificate.objects.select_related("batch").prefetch_related("matters")
    return list_page(
        request,
        "Certificates",
        listing(request, found, CertificateTable, CertificateFilter, filters=["q", "status"], empty=empty),
    )


def _issue(request: Request, record: Certificate, form: IssueForm) -> bool:
    values = dict(form.cleaned_data)
    signed = {name: values.pop(name) for name in ("password", "lock_version", "code") if name in values}
    try:
        issuing.issue_certificate(actor=request.user, record=record, flag_reasons=values, **signed)
    except EditConflict as conflict:
        form.data["lock_version"] = conflict.lock_version  # type: ignore[index]
        form.add_error(None, f"{conflict} This page now shows the new submission: review it again.")
    except (ValidationError, Conflict, PermissionDenied) as error:
        show_refusal(form, error)
    record.refresh_from_db()
    return not form.errors


def _review_context(request: Request, review: Review) -> dict[str, Any]:
    record = review.certificate
    context: dict[str, Any] = {"evaluation": review.evaluation, "blockers": review.blockers(), "flags": review.flags}
    context |= {"content": review.content, "budget": review.budget}
    context |= {"standing": review.standing, "is_extension": review.is_extension}
    context["earlier_matters"] = Matter.objects.filter(certificate__batch=record.batch)
    context["sendings_back"] = audit.history(record).filter(action="sent back")
    if record.status == Certificate.Stage.SUBMITTED and request.user.has_role(Role.APPROVER):
        context |= {"why_not": review.why_not(request.user), "lifted_rules": review.lifted_rules(request.user)}
        context["address_warning"] = unreachable_warning()
        context["may_issue"] = not (context["why_not"] or context["blockers"])
    return context


def _runs_behind(results: list[Evaluation], until: datetime | None) -> list[dict[str, Any]]:
    """What an approver should know of each."""
    sources = list(dict.fromkeys(source for result in results for source in result.lineage() if source.run))
    found = []
    for run in reachable_runs([source.run.specific for source in sources if source.run], lambda each: each.relies_on()):
        own = [source for source in sources if source.run_id == run.pk]
        warnings = [f"{f'At {e.topic} °C: ' * bool(e.topic)}{text}" for e in own for text in e.result["warnings"]]
        defaults = {
            figure["name"]: None for source in own for figure in source.result["figures"] if figure["is_default"]
        }
        entry = {
            "evaluations": own,
            "warnings": warnings,
            "judgements": judgements(run, until=until),
            "defaults": defaults,
        }
        found.append(entry | {"run": run, "is_notable": bool(warnings or entry["judgements"] or run.batches.exists())})
    return found


@allow(Role.VIEWER)
def certificate(request: Request, pk: int) -> HttpResponse:
    """The one page on which a certificate is reviewed and issued, and read afterwards."""
    record = get_object_or_404(Certificate, pk=pk)
    review = Review.of(record)
    form = IssueForm(posted(request), record, review.flags if record.is_open else [])
    if form.is_valid() and _issue(request, record, form):
        messages.success(request, f"{record} is issued.")
        return redirect(record)
    context = {"form": form, "content": record.content, "evaluation": record.evaluation, "budget": record.budget}
    if record.is_open:
        context |= _review_context(request, review)
    elif record.evaluation:
        context |= {"pdf_failure": issuing.pdf_failure(record), "untold": untold(record)}
    if evaluation := context["evaluation"]:
        context["bottle_faults"] = [str(each) for each in review.bottle_findings if each.is_fault]
        context["bottle_warnings"] = [str(each) for each in review.bottle_findings if not each.is_fault]
        checks = checks_behind(record)
        context["checks"] = checks if record.issued_at else ()
        context["runs"] = _runs_behind([evaluation, *runs_results(checks)], record.issued_at)
        context["quiet_runs"] = [entry["run"] for entry in context["runs"] if not entry["is_notable"]]
        context["evidence"] = procedure_behind(evaluation).printing.review_template
        if budget := context["budget"]:
            context["studies"] = [source for source in budget.sources() if source.study]
            context["scale"] = budget_scale(budget.result_as(CertifiedValueResult))
        listed = {*review.standing.characterising, *(entry["run"] for entry in context["runs"])}
        context["uncounted"] = [run for run in review.standing.runs if run.is_recorded and run not in listed]
        context["abandoned"] = record.batch.runs.filter(status="abandoned")
    return record_page(
        request, record, "certificates/approval/certificate.html", context, status=400 if form.errors else 200
    )


@allow(Role.OPERATOR)
def prepare(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    standing = batch_standing(batch)
    proposal = Certificate(replaces=newest_certificate(batch), valid_until_date=last_valid_day(standing) or "")
    return form_page(
        request,
        DraftForm(posted(request), instance=proposal),
        lambda values: drafts.prepare_certificate(actor=request.user, batch=batch, **values),
        title="Prepare a new version" if proposal.replaces else "Prepare the certificate",
        crumbs=crumbs_to(batch),
        submit="Prepare the draft",
        caution=" ".join(batch_blockers(standing)),
        done="",
        lead="You see the draft before you submit it. It gets its number when it is issued.",
    )


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Certificate, pk=pk)
    return edit_page(
        request, DraftForm(posted(request), instance=record), record, drafts.update_draft, reason_required=False
    )


@allow(Role.OPERATOR)
@require_POST
def submit(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Certificate, pk=pk)
    try:
        drafts.submit_certificate(actor=request.user, record=record)
        messages.success(request, "Submitted. It is now on the approvers' list.")
    except Conflict as conflict:
        messages.error(request, f"Not submitted. {conflict}")
    return redirect(record)


@allow(Role.OPERATOR)
def send_back(request: Request, pk: int) -> HttpResponse:
    lead = "It becomes a draft again, and shows your reason."
    return reason_page(
        request,
        get_object_or_404(Certificate, pk=pk),
        drafts.send_back,
        title="Send back",
        lead=lead,
        done="It is a draft again.",
    )


@allow(Role.OPERATOR)
def discard(request: Request, pk: int) -> HttpResponse:
    lead = "The draft stays in the record, and uses up no number."
    return reason_page(
        request,
        get_object_or_404(Certificate, pk=pk),
        drafts.discard_draft,
        title="Discard draft",
        lead=lead,
        done="Discarded.",
    )


@allow(Role.APPROVER)
def withdraw(request: Request, pk: int) -> HttpResponse:
    lead = (
        "This cannot be undone, though a new version can be issued. "
        "Customers who check the certificate will read your reason."
    )
    record = get_object_or_404(Certificate, pk=pk)
    if names := dict.fromkeys(line.shipment.customer.name for line in shipped_lines().filter(batch=record.batch)):
        lead += f" These hold its bottles, and must then be told: {'; '.join(names)}."
    return reason_page(
        request, record, issuing.withdraw_certificate, title="Withdraw certificate", lead=lead, done="Withdrawn."
    )


@allow(Role.OPERATOR)
@require_POST
def retry_pdf(request: Request, pk: int) -> HttpResponse:
    return redirect(issuing.retry_pdf(actor=request.user, record=get_object_or_404(Certificate, pk=pk)))


@allow(Role.VIEWER)
def pdf(request: Request, pk: int) -> HttpResponse:
    return downloads.issued_pdf(get_object_or_404(Certificate, pk=pk))


@allow(Role.VIEWER)
def preview(request: Request, pk: int) -> HttpResponse:
    return downloads.preview_pdf(get_object_or_404(Certificate, pk=pk))
