"""The record of bottles that came back."""

from django.db import models
from django.urls import reverse

from batches.batches.ranges import brief, numbers_in
from batches.models import Batch
from certificates.shipping.models import Shipment
from laboratory.fields import not_in_future, today
from laboratory.models import Entry, Frozen, Person
from uncertainty.models import Comparison


class BottleReturn(Entry):
    """Bottles that came back from one shipment or one comparison, which itself stays as it was."""

    frozen = Frozen(except_columns=("void_reason", "lock_version"), unless="OLD.void_reason = ''")

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="returns")
    bottles = models.TextField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    returned_date = models.DateField(
        "returned", default=today, validators=[not_in_future], help_text="The day on which they arrived here."
    )
    reason = models.TextField(max_length=2000, help_text="Why they came back, and in what condition.")
    shipment = models.ForeignKey(
        Shipment, models.PROTECT, null=True, blank=True, editable=False, related_name="returns"
    )
    comparison = models.ForeignKey(Comparison, models.PROTECT, null=True, blank=True, editable=False, related_name="+")
    received_by = models.ForeignKey(Person, models.PROTECT, related_name="+", editable=False)

    class Meta:
        verbose_name = "return"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Return of {self.batch}, numbers {brief(self.numbers, 4)}"

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("batch-stock", args=[self.batch_id])

    @property
    def numbers(self) -> list[int]:
        return numbers_in(self.bottles)

    @property
    def source(self) -> Shipment | Comparison | None:
        """The shipment or the comparison in which the bottles had left."""
        return self.shipment or self.comparison
