from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models.functions import Lower
from django.urls import reverse
from django.utils import timezone

from batches.batches.ranges import numbers_in
from batches.models import Batch
from certificates.approval.models import Certificate
from laboratory.fields import not_in_future, today
from laboratory.models import Editable, Entry, Frozen, Laboratory, Person, Record, Status


class Customer(Editable):
    route, list_route = "customer", "customers"

    name = models.CharField(max_length=200, unique=True)
    contact_name = models.CharField("contact", max_length=200, blank=True, help_text="Whom notices are addressed to.")
    email = models.EmailField("e-mail", blank=True)
    phone = models.CharField(max_length=50, blank=True)
    address = models.TextField(max_length=400, blank=True)
    notes = models.TextField(max_length=5000, blank=True)

    class Meta:
        ordering = [Lower("name")]

    def __str__(self) -> str:
        return self.name

    def clean(self) -> None:
        if Customer.objects.filter(name__iexact=self.name).exclude(pk=self.pk).exists():
            raise ValidationError({"name": "Another customer has this name."})
        if not (self.email or self.phone or self.address):
            raise ValidationError("Give an e-mail address, a phone or an address: a withdrawal must reach them.")


class Shipment(Entry):
    """It is never edited. One made by mistake is voided, which puts its bottles back in stock."""

    route, list_route = "shipment", "shipments"
    frozen = Frozen(except_columns=("void_reason", "lock_version"), unless="OLD.void_reason = ''")

    customer = models.ForeignKey(Customer, models.PROTECT, related_name="shipments")
    shipped_date = models.DateField("shipped", default=today, validators=[not_in_future])
    reference = models.CharField("order reference", max_length=100, blank=True)
    address = models.TextField(
        "deliver to",
        max_length=400,
        blank=True,
        help_text="If not to the customer's own address, such as a ship's agent.",
    )
    notes = models.TextField(max_length=2000, blank=True, help_text="The packing list prints these.")
    shipped_by = models.ForeignKey(Person, models.PROTECT, related_name="+", editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return f"Shipment {self.pk}"

    @property
    def state(self) -> Status:
        return Status("Void") if self.void_reason else Status("Shipped", "good")


class ShipmentLine(Record):
    frozen = Frozen()

    shipment = models.ForeignKey(Shipment, models.PROTECT, related_name="lines")
    batch = models.ForeignKey(Batch, models.PROTECT, related_name="shipment_lines")
    certificate = models.ForeignKey(
        Certificate, models.PROTECT, related_name="shipment_lines", help_text="The one in force when it was shipped."
    )
    bottles = models.TextField(help_text="Numbers and ranges, as in 1-120, 135.")
    count = models.PositiveIntegerField()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.count} of {self.batch} to {self.shipment.customer}"

    @property
    def parent(self) -> Shipment:
        return self.shipment

    @property
    def numbers(self) -> list[int]:
        return numbers_in(self.bottles)


class Notification(Entry):
    """That a customer was told of a certificate's withdrawal, or of its being a new version."""

    class Event(models.TextChoices):
        REVISED = "revised", "New version"
        WITHDRAWN = "withdrawn", "Withdrawal"

    class Means(models.TextChoices):
        EMAIL = "email", "E-mail"
        LETTER = "letter"
        PHONE = "phone"
        OTHER = "other"

    certificate = models.ForeignKey(Certificate, models.PROTECT, related_name="notifications")
    customer = models.ForeignKey(Customer, models.PROTECT, related_name="notifications")
    told_date = models.DateField("date", default=today, validators=[not_in_future])
    means = models.CharField("how", max_length=10, choices=Means, default=Means.EMAIL)
    person_told = models.CharField("who was told", max_length=200)
    notes = models.TextField(max_length=2000, blank=True)
    event = models.CharField("about", max_length=10, choices=Event, editable=False)
    notice = models.TextField(editable=False, help_text="As it stood when they were told.")
    told_by = models.ForeignKey(Person, models.PROTECT, related_name="+", editable=False)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Notice to {self.customer}"

    @property
    def parent(self) -> Certificate:
        return self.certificate

    def get_absolute_url(self) -> str:
        return reverse("holders", args=[self.certificate_id])

    def clean(self) -> None:
        is_withdrawal = self.event == self.Event.WITHDRAWN
        instant: Any = self.certificate.withdrawal.withdrawn_at if is_withdrawal else self.certificate.issued_at
        if self.told_date < (day := timezone.localdate(instant, Laboratory.current().zone)):
            raise ValidationError({"told_date": f"There was nothing to tell until {day}."})
