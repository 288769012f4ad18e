"""What is in stock, and each bottle's own page."""

from django import forms
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse

from batches.models import Batch, Bottle
from certificates.shipping.services import move_bottles
from certificates.stock import stock
from laboratory.audit_trail import audit
from laboratory.models import Role, Status
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import Form, form_page, posted, reason_field
from laboratory.toolkit.pages.records import Action, Link, crumbs_to, permitted, record_page, url
from uncertainty.models import SentBottle


class MoveForm(Form):
    bottles = forms.CharField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    state = forms.TypedChoiceField(
        label="They are now",
        choices=[("", ""), *(each for each in Bottle.State.choices if each[0] != Bottle.State.SHIPPED)],
        help_text="Only bottles in stock can be shipped. Putting one in stock frees it from being reserved.",
    )
    reason = reason_field()


@allow(Role.VIEWER)
def all_stock(request: Request) -> HttpResponse:
    in_force = stock.certified_batches()
    context = {
        "title": "Stock",
        "states": Bottle.State.labels,
        "rows": [(batch, stock.newest_certificate(batch), stock.holdings(batch)) for batch in in_force],
        "actions": permitted(request, [Action("Ship bottles", reverse("add-shipment"), primary=True)]),
    }
    return render(request, "certificates/stock/all_stock.html", context)


@allow(Role.VIEWER)
def batch_stock(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    context = {
        "holdings": stock.holdings(batch),
        "why_not": stock.why_not_shippable(batch),
        "lines": stock.shipped_lines().filter(batch=batch),
        "returns": batch.returns.all(),
    }
    return record_page(request, batch, "certificates/stock/stock.html", context)


@allow(Role.OPERATOR)
def move(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    return form_page(
        request,
        MoveForm(posted(request), initial={"bottles": request.GET.get("bottles")}),
        lambda values: redirect("batch-stock", move_bottles(actor=request.user, record=batch, **values).pk),
        title="Change the state of bottles",
        crumbs=[*crumbs_to(batch), Link("Stock", url("batch-stock", batch))],
    )


@allow(Role.VIEWER)
def bottle(request: Request, pk: int, number: int) -> HttpResponse:
    found = get_object_or_404(Bottle, batch=pk, number=min(number, 10**9))
    batch, state = found.batch, stock.states(found.batch, number)[number]
    if state == Bottle.State.SHIPPED:
        actions = [Action("Take it back", f"{url('add-return', batch)}?bottles={number}")]
    else:
        actions = [Action("Change its state", f"{url('move-bottles', batch)}?bottles={number}")]
    if not stock.why_not_certified(batch):
        actions.append(Action("Print its label", f"{url('add-labels', batch)}?bottles={number}"))
    moves = audit.history(batch).filter(action="bottles moved")
    context = {
        "title": str(found),
        "crumbs": [*crumbs_to(batch), Link("Stock", url("batch-stock", batch))],
        "state": Status(state.label, "good" if state == Bottle.State.IN_STOCK else "neutral"),
        "actions": permitted(request, actions),
        "bottle": found,
        "certificate": stock.newest_certificate(batch),
        "lines": [line for line in stock.shipped_lines().filter(batch=batch) if number in line.numbers],
        "returns": [each for each in batch.returns.filter(void_reason="") if number in each.numbers],
        "sent": SentBottle.objects.filter(comparison__batch=batch, number=number, void_reason=""),
        "runs": dict.fromkeys(sample.run.specific for sample in found.samples.select_related("run")),
        "moves": [(event, Bottle.State(to).label) for event in moves for to in stock.moved_to(event, number)],
    }
    return render(request, "certificates/stock/bottle.html", context)
