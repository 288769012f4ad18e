"""The later checks of a batch that are typed in."""

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from batches.materials.registry import material_with, quantity_choices, quantity_named
from batches.models import Batch
from laboratory.fields import NumberField, not_in_future
from laboratory.models import Datum
from metrology.tris.literature import TEMPERATURE_RANGE
from metrology.weighing import kelvin_slip


def temperature_field(help_text: str = "For a buffer only.") -> NumberField:
    return NumberField(
        "temperature",
        unit="°C",
        between=TEMPERATURE_RANGE,
        slip=kelvin_slip,
        null=True,
        blank=True,
        help_text=help_text,
    )


class Check(Datum):
    """A later measurement of a batch that was made elsewhere, or before these records."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="checks")
    quantity = models.CharField(max_length=20, choices=quantity_choices)
    measured_date = models.DateField("measured", validators=[not_in_future])
    temperature_c = temperature_field()
    value = NumberField()
    u = NumberField("standard uncertainty", between=(1e-9, 0.1), null=True, blank=True)
    age_weeks = NumberField(
        "age as stated",
        unit="weeks",
        between=(0, 5000),
        null=True,
        blank=True,
        help_text="Only if its source states one. It is then used, and flagged if the dates contradict it.",
    )
    notes = models.CharField(max_length=200, blank=True)

    class Meta:
        ordering = ["measured_date", "id"]

    def __str__(self) -> str:
        return f"Check of {self.batch} on {self.measured_date}"

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("checks", args=[self.batch_id])

    def clean(self) -> None:
        if material_with(self.quantity).key != self.batch.material:
            raise ValidationError({"quantity": f"{self.batch} is a batch of {self.batch.get_material_display()}."})
        quantity = quantity_named(self.quantity)
        errors = {
            "temperature_c": quantity.temperature_fault(self.temperature_c),
            "value": quantity.value_fault(self.value, self.batch),
        }
        if (began := self.batch.start_date) is None:
            errors["batch"] = f"{self.batch} has not been filled yet."
        elif self.measured_date < began and self.age_weeks is None:
            errors["measured_date"] = f"{self.batch} dates only from {began}."
        if errors := {name: fault for name, fault in errors.items() if fault}:
            raise ValidationError(errors)
