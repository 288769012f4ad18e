"""What is measured in a comparison: the bottles' masses, the coordinator's values, and the participants' results."""

from collections.abc import Collection, Iterator
from decimal import Decimal
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator
from django.db import models
from django.urls import reverse

from batches.models import Batch, Bottle
from laboratory.fields import NumberField, not_in_future
from laboratory.models import Datum, Status
from laboratory.printing import printable
from laboratory.records.errors import as_validation_error
from laboratory.toolkit.numbers import plain
from measurements.runs.documents import Document, without_empty
from measurements.runs.whereabouts import Use, Whereabouts
from metrology.comparison.document import LARGEST, Conductivity, Measurement, measurement_problems
from metrology.documents import DocumentError, parse, refuse
from uncertainty.bottles.entries import absence_fault, first_entered_at, keeps_its_bottle
from uncertainty.comparisons.models.comparison import Comparison, Participant, uncertainty_field

_MOST_OF_ONE_PARTICIPANT = 50


def _bottle_field(**options: Any) -> Any:
    return models.PositiveIntegerField("bottle", validators=[MaxValueValidator(10**9)], **options)


def conductivity_of(comparison: Comparison) -> Document:
    names = ("temperature_c", "temperature_coefficient_per_k", "co2_conductivity")
    return without_empty({name: getattr(comparison, name) for name in names})


class ComparisonDatum(Datum):
    tab: ClassVar[str]
    comparison: Any
    number: Any

    class Meta:
        abstract = True

    @property
    def parent(self) -> Comparison:
        found: Comparison = self.comparison
        return found

    def get_absolute_url(self) -> str:
        return reverse(self.tab, args=[self.parent.pk])

    def faults(self) -> Iterator[tuple[str, str]]:
        batch, participant = self.parent.batch, getattr(self, "participant", None)
        if batch and self.number is not None and not 1 <= self.number <= (batch.bottle_count or 0):
            yield "number", f"The bottles of {batch} are numbered 1 to {batch.bottle_count}."
        if participant and (participant.comparison != self.parent or participant.void_reason):
            yield "participant", f"{participant} does not take part in {self.parent}."

    def clean(self) -> None:
        if errors := dict(self.faults()):
            raise ValidationError(errors)


class SentBottle(ComparisonDatum):
    tab = "comparison-samples"

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="bottles")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="bottles")
    number = _bottle_field()
    mass_before_g = NumberField("mass before shipping", unit="g", between=(1, 50_000))
    mass_after_g = NumberField("mass on arrival", unit="g", between=(1, 50_000), null=True, blank=True)

    class Meta:
        verbose_name = "bottle sent"
        verbose_name_plural = "bottles sent"
        ordering = ["participant_id", "number", "id"]

    def __str__(self) -> str:
        return f"Bottle {self.number}, sent to {self.participant}"

    @property
    def loss_g(self) -> Decimal | None:
        return None if self.mass_after_g is None else Decimal(self.mass_before_g - self.mass_after_g)

    @property
    def is_intact(self) -> bool | None:
        return None if self.loss_g is None else bool(abs(self.loss_g) <= self.comparison.mass_loss_limit_g)

    @property
    def state(self) -> Status:
        if self.loss_g is None:
            return Status("Not weighed on arrival")
        if not self.is_intact:
            return Status("Lost mass" if self.loss_g > 0 else "Gained mass", "warning")
        return Status("Intact", "good")

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from super().faults()
        if other := self.comparison.bottles.filter(number=self.number, void_reason="").exclude(pk=self.pk).first():
            yield "number", f"This bottle was sent to {other.participant} already."
        elif self.comparison.batch and not keeps_its_bottle(self):
            yield from self._stock_faults(self.comparison.batch)

    def _stock_faults(self, batch: Batch) -> Iterator[tuple[str, str]]:
        whereabouts = Whereabouts(batch, self.number)
        is_set_aside = batch.bottles.filter(number=self.number, placed=Bottle.State.OPENED).exists()
        if self.number in whereabouts.returned:
            yield "number", "This bottle was returned, and a returned bottle is never sent out again."
        elif is_set_aside or self.number in whereabouts.shipped or self.number in whereabouts.discarded:
            yield "number", "The stock has this bottle as opened, shipped or discarded."


class OwnMeasurement(ComparisonDatum):
    tab = "comparison-samples"

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="own_measurements")
    measured_date = models.DateField("measured", validators=[not_in_future])
    number = _bottle_field()
    value = NumberField(between=(-LARGEST, LARGEST))

    class Meta:
        verbose_name = "coordinator's measurement"
        ordering = ["measured_date", "number", "id"]

    def __str__(self) -> str:
        return f"The coordinator's measurement of bottle {self.number}"

    def as_use(self) -> Use:
        return Use(self.number, self.comparison, first_entered_at(self), self.measured_date)

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from super().faults()
        if self.comparison.batch and (fault := absence_fault(self, self.comparison.batch)):
            yield "number", fault


class ReportedResult(ComparisonDatum):
    tab = "comparison-results"

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="results")
    participant = models.ForeignKey(Participant, models.PROTECT, related_name="results")
    measured_date = models.DateField("measured", validators=[not_in_future])
    value = NumberField(between=(-LARGEST, LARGEST))
    u = uncertainty_field("u", help_text="The standard uncertainty; or give U and k.")
    expanded_u = uncertainty_field("expanded U")
    k = NumberField("k", between=(1, 20), null=True, blank=True)
    number = _bottle_field(null=True, blank=True)
    traceability = models.CharField(max_length=200, blank=True, validators=[printable])
    temperature_c = NumberField("temperature", unit="°C", null=True, blank=True)
    pressure_pa = NumberField("air pressure", unit="Pa", null=True, blank=True)
    co2_umol_mol = NumberField("CO₂ in the air", unit="µmol/mol", null=True, blank=True)
    budget_percent = models.JSONField(
        "budget", default=dict, blank=True, help_text="Standard uncertainties by category, in per cent of the value."
    )

    class Meta:
        verbose_name = "result"
        ordering = ["participant_id", "id"]

    def __str__(self) -> str:
        return f"Result of {self.participant}"

    def as_measurement(self) -> Document:
        names = ("value", "u", "expanded_u", "k", "traceability", "temperature_c", "pressure_pa", "co2_umol_mol")
        found = {name: getattr(self, name) for name in names}
        found |= {"date": self.measured_date.isoformat(), "bottle": self.number}
        return without_empty(found) | {
            "budget_percent": {key: float(each) for key, each in self.budget_percent.items()}
        }

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        percent, budget = NumberField(between=(0, 1000), unit="%"), {}
        for name, typed in self.budget_percent.items():
            if name not in self.comparison.categories and not self.void_reason:
                raise ValidationError({"budget_percent": f"{name} is not one of the comparison's budget categories."})
            try:
                budget[name] = plain(percent.clean(str(typed).removesuffix("%"), None))
            except ValidationError as error:
                raise ValidationError({f"budget_percent.{name}": error}) from None
        self.budget_percent = budget
        super().clean_fields(exclude)

    def faults(self) -> Iterator[tuple[str, str]]:
        yield from super().faults()
        others = self.participant.results.filter(void_reason="").exclude(pk=self.pk)
        if others.filter(number=self.number, measured_date=self.measured_date).exists():
            cause = f"{self.participant} is repeated, with the same date and bottle."
            yield "participant", f"{cause} A second result, to be averaged with the first, needs another of either."
        elif others.count() >= _MOST_OF_ONE_PARTICIPANT:
            yield "participant", f"A participant has at most {_MOST_OF_ONE_PARTICIPANT} results."
        sent = self.comparison.bottles.filter(number=self.number, void_reason="").first()
        if sent and sent.participant != self.participant:
            yield "number", f"This bottle was sent to {sent.participant}."

    def clean(self) -> None:
        super().clean()
        try:
            reference = parse(Conductivity, conductivity_of(self.comparison))
            refuse(measurement_problems(parse(Measurement, self.as_measurement()), reference))
        except DocumentError as error:
            raise as_validation_error(error) from None
