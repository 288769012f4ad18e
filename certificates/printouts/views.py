from typing import Any

from django import forms
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from batches.models import Batch
from certificates.models import Printout
from certificates.printouts import downloads, services
from certificates.printouts.labels import STATIONERY
from certificates.stock.shippable import why_not_certified
from laboratory.models import Role
from laboratory.profile.addresses import unreachable_warning
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import Form, form_page, posted
from laboratory.toolkit.pages.records import crumbs_to, record_page


class LabelsForm(Form):
    bottles = forms.CharField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    stationery = forms.ChoiceField(choices=[(key, each.name) for key, each in STATIONERY.items()])
    skip = forms.IntegerField(
        label="Labels already used on the first sheet", min_value=0, required=False, help_text="They are left blank."
    )
    with_value = forms.BooleanField(label="Print the certified value", required=False)


def _described(printout: Printout) -> str:
    if printout.kind != Printout.Kind.LABELS:
        return "" if printout.certificate else "Before certification"
    return f"{printout.options['bottles']}; {STATIONERY[printout.options['stationery']].name}"


@allow(Role.VIEWER)
def printouts(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    found = batch.printouts.select_related("requested_by", "certificate")
    rows = [(each, _described(each), services.failure(each)) for each in found]
    context = {
        "rows": rows,
        "waiting": next((each for each, _, failure in reversed(rows) if not (each.sha256 or failure)), None),
        "why_no_labels": why_not_certified(batch),
    }
    return record_page(request, batch, "certificates/printouts/printouts.html", context)


@allow(Role.OPERATOR)
def add_labels(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    last = Printout.objects.filter(kind=Printout.Kind.LABELS).first()
    initial: dict[str, Any] = {
        "bottles": request.GET.get("bottles", f"1-{batch.bottle_count or 1}"),
        "with_value": batch.material_definition.prints_value_on_labels,
        "stationery": last and last.options["stationery"],
    }
    return form_page(
        request,
        LabelsForm(posted(request), initial=initial),
        lambda values: services.request_labels(actor=request.user, batch=batch, **values),
        title="Make labels",
        crumbs=crumbs_to(batch),
        submit="Make the PDF",
        lead="Print it at its actual size, not fitted to the page.",
        caution=why_not_certified(batch) or unreachable_warning(),
        done="",
    )


@allow(Role.OPERATOR)
@require_POST
def add_file(request: Request, pk: int, kind: str) -> HttpResponse:
    if kind not in (Printout.Kind.REPORT, Printout.Kind.EVIDENCE):
        raise Http404
    return redirect(services.request_file(actor=request.user, batch=get_object_or_404(Batch, pk=pk), kind=kind))


@allow(Role.VIEWER)
def file(request: Request, pk: int) -> HttpResponse:
    return downloads.printout_file(get_object_or_404(Printout, pk=pk))
