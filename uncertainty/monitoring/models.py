"""What is followed through a batch's life, and the checks of it that are typed in."""

from decimal import Decimal

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.built_in.tris_buffer import TRIS_BUFFER
from batches.models import Batch
from laboratory.fields import NumberField, not_in_future
from laboratory.models import Datum
from metrology.salinity import salinity_from_k15
from metrology.ssw.batch import RATIO_RANGE, halving_slip
from metrology.tris.literature import TEMPERATURE_RANGE
from metrology.weighing import kelvin_slip

_PH_RANGE = (6, 10)


class Quantity(models.TextChoices):
    K15 = "k15", "K₁₅"
    PH_T = "ph_t", "pH_T"
    ACIDITY_FUNCTION = "acidity_function", "Acidity function"
    SPECTRO_PH_T = "spectro_ph_t", "Spectrophotometric pH_T"


def material_of(quantity: str) -> str:
    return STANDARD_SEAWATER.key if quantity == Quantity.K15 else TRIS_BUFFER.key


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


def temperature_fault(quantity: str, temperature_c: Decimal | None) -> str | None:
    if (quantity == Quantity.K15) == (temperature_c is None):
        return None
    return (
        "K₁₅ has none: it is always at 15 °C." if quantity == Quantity.K15 else "A buffer's pH needs its temperature."
    )


def value_fault(quantity: str, value: Decimal, batch: Batch) -> str | None:
    """Why a number cannot be that quantity of that batch: most often, it is another quantity."""
    number = float(value)
    if quantity != Quantity.K15:
        return (
            None
            if _PH_RANGE[0] <= number <= _PH_RANGE[1]
            else f"{value:f} is no pH of this buffer. Give the value itself, not an offset or a potential."
        )
    if not RATIO_RANGE[0] <= number <= RATIO_RANGE[1]:
        other = "That looks like a salinity: enter K₁₅." if 2.4 <= number <= 42 else "Give K₁₅ itself, not an offset."
        return f"{value:f} is no K₁₅. {halving_slip(number) or other}"
    if abs((salinity := salinity_from_k15(number)) - float(batch.nominal_salinity)) > 1:
        return (
            f"That is a salinity of {salinity:.2f}, and {batch} has {batch.nominal_salinity}. "
            "Is it a bottle of another batch?"
        )
    return None


class Check(Datum):
    """A later measurement of a batch that was made elsewhere, or before these records."""

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="checks")
    quantity = models.CharField(max_length=20, choices=Quantity)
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
        if material_of(self.quantity) != self.batch.material:
            raise ValidationError({"quantity": f"{self.batch} is a batch of {self.batch.get_material_display()}."})
        errors = {
            "temperature_c": temperature_fault(self.quantity, self.temperature_c),
            "value": value_fault(self.quantity, self.value, self.batch),
        }
        if (began := self.batch.start_date) is None:
            errors["batch"] = f"{self.batch} has not been filled yet."
        elif self.measured_date < began and self.age_weeks is None:
            errors["measured_date"] = f"{self.batch} dates only from {began}."
        if errors := {name: fault for name, fault in errors.items() if fault}:
            raise ValidationError(errors)
