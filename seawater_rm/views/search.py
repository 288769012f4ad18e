"""The one search box. A label's code, typed or scanned, opens its bottle."""

import re
from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import redirect, render
from django.utils.text import capfirst

from batches.batches.filters import BatchFilter
from batches.kcl_lots.filters import KclLotFilter
from batches.models import Batch, Bottle
from batches.reagent_lots.filters import ReagentLotFilter
from certificates.models import Certificate, Shipment
from certificates.shipping.filters import CustomerFilter, ShipmentFilter
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.filters import SearchFilter
from measurements.models import ElectrodeSet, Instrument, Run, Series, Upload
from seawater_rm.navigation import navigation
from uncertainty.models import Comparison, Evaluation, Study

_MOST_OF_A_KIND, _LONGEST = 10, 200
_NUMBER = "([0-9]{1,9})"
_SCANNED = re.compile(rf"(?:.*/verify/)?([0-9a-f]{{20}})/?(?:\?b={_NUMBER})?", re.IGNORECASE)
_BOTTLE = re.compile(rf"(.+?)\s*(?:/|\sbottle\s|\s)\s*{_NUMBER}", re.IGNORECASE)
_NUMBERED = re.compile(rf"(?:.*\s)?(run|solution|series|shipment|evaluation)\s*{_NUMBER}", re.IGNORECASE)
_BY_NUMBER: dict[str, Any] = {
    "run": Run,
    "solution": Run,
    "series": Series,
    "shipment": Shipment,
    "evaluation": Evaluation,
}
_LISTED = (BatchFilter, KclLotFilter, ReagentLotFilter, CustomerFilter, ShipmentFilter)
_SEARCHES: dict[Any, Any] = {each.Meta.model: each.base_filters["q"] for each in _LISTED} | {
    Certificate: SearchFilter("number", "batch__code", "file__sha256"),
    Run: SearchFilter(
        "batches__code", "notes", "operator__full_name", "solution__name", "measured_date", "samples__name"
    ),
    Instrument: SearchFilter("name", "maker", "serial_number", "kind", "calibrations__certificate_number"),
    ElectrodeSet: SearchFilter("name"),
    Study: SearchFilter("name", "batches__code"),
    Comparison: SearchFilter("name", "measurand", "participants__name", "participants__code"),
    Upload: SearchFilter("name"),
}


def _named_by(text: str) -> Any:
    """The one record that has this code."""
    if scanned := _SCANNED.fullmatch(text):
        certificate = Certificate.objects.filter(verify_code=scanned[1].lower()).first()
        labelled = certificate.batch.bottles.filter(number=scanned[2]) if certificate and scanned[2] else ()
        return next(iter(labelled), certificate)
    found: list[QuerySet] = [Batch.objects.filter(code__iexact=text), Certificate.objects.filter(number__iexact=text)]
    if re.fullmatch("[0-9a-f]{64}", text):
        found += [Evaluation.objects.filter(document_sha256=text), Upload.objects.filter(sha256=text)]
    if bottle := _BOTTLE.fullmatch(text):
        found.append(Bottle.objects.filter(batch__code__iexact=bottle[1], number=bottle[2]))
    if numbered := _NUMBERED.fullmatch(text):
        found.append(_BY_NUMBER[numbered[1].lower()].objects.filter(pk=numbered[2]))
    return next(filter(None, (each.first() for each in found)), None)


@allow(Role.VIEWER)
def search(request: Request) -> HttpResponse:
    text = " ".join(request.GET.get("q", "").replace("\0", "").split())[:_LONGEST]
    if text and (record := _named_by(text)):
        return redirect(record)
    groups = []
    for model, by in _SEARCHES.items() if text else ():
        newest_first = model.objects.order_by("-pk")
        if model is Certificate:  # its status depends on its batch and its matters
            newest_first = newest_first.select_related("batch").prefetch_related("matters")
        if found := list(by.filter(newest_first, text)[: _MOST_OF_A_KIND + 1]):
            records = [getattr(each, "specific", each) for each in found[:_MOST_OF_A_KIND]]
            groups.append((capfirst(model._meta.verbose_name_plural), records, len(found) > _MOST_OF_A_KIND))
    menu = (item for items in navigation(request)["menu"].values() for item in items)
    pages = [(label, address) for label, address in menu if text and text.casefold() in label.casefold()]
    return render(request, "site/search.html", {"title": "Search", "sought": text, "groups": groups, "pages": pages})
