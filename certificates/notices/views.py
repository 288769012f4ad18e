"""Whom to tell of a withdrawal or a new version, and who has been told."""

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from certificates.models import Certificate, Notification
from certificates.notices.holders import Holder, event_of, holders_of
from certificates.notices.services import notifications, record_told
from certificates.printouts import downloads
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import RecordForm, form_page, posted
from laboratory.toolkit.pages.records import Link, crumbs_to, record_page, url

ToldForm = forms.modelform_factory(Notification, RecordForm, fields=notifications.fields)


def holder_or_404(certificate: Certificate, customer: int) -> Holder:
    for holder in holders_of(certificate):
        if holder.event and holder.customer.pk == customer:
            return holder
    raise Http404


@allow(Role.VIEWER)
def holders(request: Request, pk: int) -> HttpResponse:
    certificate = get_object_or_404(Certificate, pk=pk, issued_at__isnull=False)
    context = {"holders": holders_of(certificate), "event": event_of(certificate)}
    return record_page(request, certificate, "certificates/notices/holders.html", context)


@allow(Role.VIEWER)
def notice(request: Request, pk: int, customer: int) -> HttpResponse:
    return downloads.notice_letter(holder_or_404(get_object_or_404(Certificate, pk=pk), customer))


@allow(Role.OPERATOR)
def add_notification(request: Request, pk: int, customer: int) -> HttpResponse:
    holder = holder_or_404(certificate := get_object_or_404(Certificate, pk=pk), customer)
    about = {"certificate": certificate, "customer": holder.customer}
    return form_page(
        request,
        ToldForm(posted(request), initial={"person_told": holder.customer.contact_name}),
        lambda values: record_told(actor=request.user, values=values | about),
        title=f"Record that {holder.customer} was told",
        crumbs=[*crumbs_to(certificate), Link("Customers", url("holders", certificate))],
        lead="The notice is kept with this, as it stands now.",
    )
