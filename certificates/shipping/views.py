"""Customers and shipments."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django import forms
from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from batches.batches.ranges import brief
from batches.models import Batch
from certificates.approval.filters import CustomerFilter, ShipmentFilter
from certificates.models import Customer, Shipment
from certificates.printouts import downloads
from certificates.shipping.services import MOST_LINES, SHIPMENT_FIELDS, create_shipment, void_shipment
from certificates.stock import stock
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.forms import RecordForm, form_page, posted, reason_page
from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, Link, list_link, record_page, url


class CustomerTable(ListTable):
    name = tables.Column(linkify=True)
    contact_name = tables.Column()
    email = tables.Column()
    phone = tables.Column()


class ShipmentTable(ListTable):
    id = tables.Column("Shipment", linkify=True)
    shipped_date = WhenColumn()
    customer = tables.Column(linkify=True, order_by="customer__name")
    reference = tables.Column()
    lines = tables.ManyToManyColumn(verbose_name="Bottles", transform=lambda line: f"{line.count} × {line.batch}")
    state = StateColumn()


class ShipmentForm(RecordForm):
    """A field for each batch that can be shipped, which says what is in stock."""

    class Meta:
        model = Shipment
        fields = SHIPMENT_FIELDS

    def __init__(self, data: Any, first: str, **options: Any) -> None:
        super().__init__(data, **options)
        # One that was withdrawn while the form was open keeps its field, so that the refusal is seen.
        typed = [
            name.removeprefix("batch-") for name, text in (data or {}).items() if name.startswith("batch-") and text
        ]
        in_force = stock.certified_batches()
        named = Batch.objects.filter(pk__in=filter(whole_number, typed))
        found = sorted({*in_force[:MOST_LINES], *named}, key=lambda batch: (str(batch.pk) != first, -batch.pk))
        self.batches = {f"batch-{batch.pk}": batch for batch in found}
        for name, batch in self.batches.items():
            free = stock.by_state(stock.states(batch))[stock.State.IN_STOCK]
            why_not = None if self.is_bound and batch in named else stock.why_not_shippable(batch)  # or said twice
            self.fields[name] = forms.CharField(
                label=f"Bottles of {batch}, {batch.get_material_display()}",
                required=False,
                max_length=20_000,
                help_text=why_not or f"In stock: {brief(free, 6) or 'none'}",
            )
        self.order_fields(["customer", *self.batches])


def shipment_actions(request: Request, shipment: Shipment) -> Iterator[Action]:
    if not shipment.void_reason:
        yield Action("Void", url("void-shipment", shipment))
    yield Action("Packing list", url("packing-list", shipment), Role.VIEWER, primary=True)


def customer_actions(request: Request, customer: Customer) -> list[Action]:
    """The buttons on the page of a customer."""
    return [
        Action("Edit", url("edit-customer", customer)),
        Action("Ship bottles", f"{reverse('add-shipment')}?customer={customer.pk}", primary=True),
    ]


@allow(Role.VIEWER)
def customers(request: Request) -> HttpResponse:
    empty = "Add whoever is to be sent bottles."
    context = listing(request, Customer.objects.all(), CustomerTable, CustomerFilter, filters=["q"], empty=empty)
    return list_page(request, "Customers", context, [Action("Add customer", reverse("add-customer"), primary=True)])


@allow(Role.VIEWER)
def customer(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Customer, pk=pk)
    context = {"lines": stock.shipped_lines().filter(shipment__customer=found).order_by("-id")}
    return record_page(request, found, "certificates/shipping/customer.html", context)


@allow(Role.VIEWER)
def shipments(request: Request) -> HttpResponse:
    found = Shipment.objects.select_related("customer").prefetch_related("lines__batch")
    empty = "Bottles can be shipped once their batch is certified."
    context = listing(request, found, ShipmentTable, ShipmentFilter, filters=["q"], empty=empty)
    return list_page(request, "Shipments", context, [Action("Ship bottles", reverse("add-shipment"), primary=True)])


@allow(Role.VIEWER)
def shipment(request: Request, pk: int) -> HttpResponse:
    found = get_object_or_404(Shipment, pk=pk)
    context = {"lines": found.lines.all(), "returns": found.returns.all()}
    return record_page(request, found, "certificates/shipping/shipment.html", context)


@allow(Role.OPERATOR)
def add_shipment(request: Request) -> HttpResponse:
    customers = list(Customer.objects.all()[:2])
    customer = request.GET.get("customer", customers[0] if len(customers) == 1 else None)
    form = ShipmentForm(posted(request), request.GET.get("batch", ""), initial={"customer": customer})

    def save(values: dict[str, Any]) -> Shipment:
        typed = {name: text for name in form.batches if (text := values.pop(name))}
        if not typed:
            raise ValidationError("Name the bottles of at least one batch, as in 1-120, 135.")
        lines = [{"batch": form.batches[name], "bottles": text} for name, text in typed.items()]
        try:
            return create_shipment(actor=request.user, values=values, lines=lines)
        except ValidationError as error:
            names = {f"lines.{place}": name for place, name in enumerate(typed)}
            found = error.message_dict.items()
            raise ValidationError({names.get(key.rpartition(".")[0], key): texts for key, texts in found}) from None

    return form_page(
        request,
        form,
        save,
        title="Ship bottles",
        crumbs=[list_link(Shipment)],
        submit="Record the shipment",
        lead="Name the bottles by numbers and ranges, as in 1-120, 135.",
        caution="" if form.batches else "No batch has a valid certificate, so nothing can be shipped.",
        needed_first=[] if customers else [Link("A customer", reverse("add-customer"))],
        done="The shipment is recorded. Its packing list is ready.",
    )


@allow(Role.OPERATOR)
def void(request: Request, pk: int) -> HttpResponse:
    lead = "Only for bottles that never left: they go back in stock, and the customer gets no notice about them."
    found = get_object_or_404(Shipment, pk=pk)
    return reason_page(request, found, void_shipment, title="Void shipment", lead=lead, done="Voided.")


@allow(Role.VIEWER)
def packing_list(request: Request, pk: int) -> HttpResponse:
    return downloads.packing_list(get_object_or_404(Shipment, pk=pk))
