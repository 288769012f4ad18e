"""What recording a run's sheet stores: samples, their readings, and rejections. None of these is ever changed."""

from django.db import models

from batches.models import Bottle
from laboratory.fields import NumberField
from laboratory.models import Frozen, Person
from measurements.runs.models import Run


class Sample(models.Model):
    """What a run's readings are of."""

    frozen = Frozen()
    sealed_columns = ("run", "kind", "name", "stock", "nominal_c", "bottle", "bottle__batch", "bottle__number")

    class Kind(models.TextChoices):
        STOCK = "stock"
        SOLUTION = "solution"
        BOTTLE = "bottle"
        INGREDIENT = "ingredient"
        BATH = "bath"
        CELL = "cell"
        CUVETTE = "cuvette"
        WATER = "water", "Sample"

    run = models.ForeignKey(Run, models.PROTECT, related_name="samples")
    kind = models.CharField(max_length=20, choices=Kind)
    name = models.CharField(max_length=200, blank=True)
    stock = models.CharField(
        max_length=200,
        blank=True,
        help_text="The stock that a solution was diluted from, the solution in a cell, or when a sample was read.",
    )
    nominal_c = models.CharField(
        max_length=32, blank=True, help_text="The temperature that a bath or a cell was set to."
    )
    bottle = models.ForeignKey(Bottle, models.PROTECT, null=True, related_name="samples")

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        if self.kind == self.Kind.BOTTLE:
            return str(self.bottle)
        text = self.get_kind_display()
        if self.name:
            text += f" {self.name}"
        if self.nominal_c:
            text += f" at {self.nominal_c} °C"
        if self.bottle:
            text += f" ({self.bottle})"
        elif self.stock and self.kind in (self.Kind.CELL, self.Kind.WATER):
            text += f" ({self.stock})"
        return text


class Reading(models.Model):
    """A raw value, with the digits it came with. A correction is a new row that supersedes it."""

    frozen = Frozen()
    sealed_columns = (
        "run",
        "sample",
        "quantity",
        "replicate",
        "value",
        "unit",
        "supersedes",
        "reason",
        "recorded_by",
        "recorded_at",
        "acceptance",
        "first_line",
        "last_line",
    )

    run = models.ForeignKey(Run, models.PROTECT, related_name="readings")
    sample = models.ForeignKey(
        Sample, models.PROTECT, null=True, related_name="readings", help_text="None for the run's conditions."
    )
    quantity = models.CharField(max_length=60)
    replicate = models.PositiveSmallIntegerField(
        null=True, help_text="Its place, from 0, among a sample's repeated readings."
    )
    value = NumberField(null=True, help_text="None when a correction took the reading away.")
    unit = models.CharField(max_length=20, blank=True)
    supersedes = models.OneToOneField("self", models.PROTECT, null=True, related_name="superseded_by")
    reason = models.TextField(blank=True)
    recorded_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    recorded_at = models.DateTimeField()
    acceptance = models.ForeignKey(
        "Acceptance", models.PROTECT, null=True, related_name="readings", help_text="Null for a value that was typed."
    )
    first_line = models.PositiveIntegerField(null=True, help_text="In the accepted file.")
    last_line = models.PositiveIntegerField(null=True)

    class Meta:
        ordering = ["id"]

    @property
    def is_undone(self) -> bool:
        """Whether it came from a file whose acceptance has been undone."""
        return bool(self.acceptance and self.acceptance.void_reason)

    @property
    def key(self) -> str:
        """Its key within its row of the sheet."""
        if self.replicate is None:
            return self.quantity
        return f"{self.quantity}.{self.replicate}"


class Rejection(models.Model):
    """A mark on a sample or, with `reading`, on one of its readings. The newest mark decides."""

    frozen = Frozen()
    sealed_columns = ("sample", "reading", "rejected", "reason", "marked_by", "marked_at")

    sample = models.ForeignKey(Sample, models.PROTECT, related_name="rejections")
    reading = models.ForeignKey(Reading, models.PROTECT, null=True, related_name="rejections")
    rejected = models.BooleanField(help_text="False lifts an earlier rejection.")
    reason = models.TextField()
    marked_by = models.ForeignKey(Person, models.PROTECT, related_name="+")
    marked_at = models.DateTimeField()

    class Meta:
        ordering = ["id"]
