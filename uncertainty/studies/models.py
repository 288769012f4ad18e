"""Homogeneity and stability studies."""

import secrets
from collections.abc import Collection, Iterator
from typing import ClassVar

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models

from batches.materials.definitions import Quantity
from batches.materials.registry import material_with, quantity_choices, quantity_named
from batches.models import Batch
from laboratory.fields import NumberField, day_of, key_of, number_list
from laboratory.models import Datum, Entry, Family, Links
from laboratory.records.errors import as_validation_error
from measurements.models import Run
from measurements.runs.whereabouts import BottleUse, Whereabouts
from metrology.documents import DocumentError
from metrology.studies import drift, homogeneity
from metrology.studies.sampling import measuring_order, stratified_sample
from metrology.studies.trend import FEWEST_POINTS
from uncertainty.bottles.entries import absence_fault, first_entered_at
from uncertainty.monitoring.models import temperature_field
from uncertainty.procedures.registry import evaluator_of

MOST_BATCHES = 200
HOMOGENEITY_METHODS, DRIFT_METHODS = list(homogeneity.METHODS.items()), list(drift.METHODS.items())


class Study(Family, Entry):
    """Every study is one of its subclasses."""

    route, list_route = "study", "studies"
    unaudited = ("kind",)
    link_fields: ClassVar[tuple[str, ...]] = ("batches",)

    kind = models.CharField(max_length=30, editable=False, blank=True, help_text="Its subclass.")
    name = models.CharField(max_length=100, unique=True)
    batches = models.ManyToManyField(Batch, related_name="studies", blank=True)
    quantity = models.CharField(max_length=20, choices=quantity_choices)
    temperature_c = temperature_field()
    notes = models.TextField(max_length=5000, blank=True)

    class Meta:
        verbose_name_plural = "studies"
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def role(self) -> str:
        """The part of a budget that it can be."""
        raise NotImplementedError

    @property
    def material(self) -> str:
        return material_with(self.quantity).key

    @property
    def quantity_definition(self) -> Quantity:
        return quantity_named(self.quantity)

    @property
    def topic(self) -> str:
        """Its temperature, as the topic of a run's evaluation has it."""
        return "" if self.temperature_c is None else key_of(self.temperature_c)

    @property
    def measurand(self) -> str:
        return self.get_quantity_display() + (f" at {self.topic} °C" if self.topic else "")

    @property
    def takes_values(self) -> bool:
        """Whether results are typed into it, and not into its batches' checks."""
        return True

    def own_faults(self) -> Iterator[tuple[str, str]]:
        if fault := self.quantity_definition.temperature_fault(self.temperature_c):
            yield "temperature_c", fault

    def clean(self) -> None:
        if errors := dict(self.own_faults()):
            raise ValidationError(errors)

    def link_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        for batch in links["batches"]:
            if batch.material != self.material:
                yield (
                    "batches",
                    f"{batch} is a batch of {batch.get_material_display()}, "
                    f"which has no {self.get_quantity_display()}.",
                )
            elif batch.start_date is None:
                yield "batches", f"{batch} has not been filled yet."
        if self.pk and self.values.filter(void_reason="").exists() and set(links["batches"]) != set(self.batches.all()):
            yield "batches", "Its results are of the batch that it has now."


class HomogeneityStudy(Study):
    link_fields = ("batches", "runs")

    method = models.CharField(
        max_length=20,
        choices=HOMOGENEITY_METHODS,
        blank=True,
        help_text="If none is chosen: the analysis of variance or, with one value a bottle, the single sample. "
        "The standard error describes the mean, not one bottle: with it, U can cover far less than 95 %.",
    )
    sample_size = models.PositiveSmallIntegerField(
        "bottles to draw",
        null=True,
        blank=True,
        validators=[MinValueValidator(2), MaxValueValidator(100)],
        help_text="Leave it empty to draw none, and use the bottles that runs have already measured.",
    )
    replicates = models.PositiveSmallIntegerField(
        "measurements of each", default=3, validators=[MinValueValidator(1), MaxValueValidator(10)]
    )
    seed = models.PositiveIntegerField(
        null=True, blank=True, help_text="Drawn at random if empty. The same seed gives the same draw."
    )
    plan = models.JSONField(default=dict, blank=True, editable=False, help_text="The draw, and what it was drawn from.")
    runs = models.ManyToManyField(Run, related_name="studies", blank=True)

    class Meta:
        verbose_name_plural = "homogeneity studies"

    @property
    def role(self) -> str:
        return "homogeneity"

    @property
    def batch(self) -> Batch:
        return self.batches.get()

    def link_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        yield from super().link_faults(links)
        if len(links["batches"]) != 1 or not links["batches"][0].is_own:
            yield "batches", "Choose one batch that was filled here."
            return
        [batch] = links["batches"]
        if self.plan and batch != self.batch:
            yield "batches", f"Its bottles were drawn from {self.batch}."
        for run in (run.specific for run in links["runs"]):
            if not run.batches.contains(batch):
                yield "runs", f"{run} measured bottles of another batch, not of {batch}."
            elif self.quantity_definition not in evaluator_of(run).quantities:
                yield "runs", f"{run} does not measure {self.get_quantity_display()}."
            elif why := evaluator_of(run).why_not_measured(run, self.quantity_definition, self.topic):
                yield "runs", why

    def before_adding(self, links: Links) -> None:
        if not self.sample_size:
            self.seed = None
            return
        [batch] = links["batches"]
        measured = batch.bottles.filter(samples__isnull=False).values_list("number", flat=True)
        opened = sorted({*measured, *Whereabouts(batch).not_fresh()})
        self.seed = secrets.randbelow(10**9) if self.seed is None else self.seed
        try:
            numbers = stratified_sample(batch.bottle_count, self.sample_size, self.seed, set(opened))
        except DocumentError as error:
            raise as_validation_error(error) from None
        order = measuring_order(numbers, self.replicates, self.seed)
        self.plan = {"bottle_count": batch.bottle_count, "opened": opened, "bottles": numbers, "order": order}


def _time(label: str, help_text: str = "") -> NumberField:
    return NumberField(label, between=(1e-3, 1e5), null=True, blank=True, help_text=help_text)


class StabilityStudy(Study):
    """From results, or (`is_entered`) as the slope that a study elsewhere found."""

    ENTERED = ("slope", "u_slope", "time_unit", "point_count", "duration", "source")

    class Purpose(models.TextChoices):
        STORAGE = "storage"
        TRANSPORT = "transport"

    purpose = models.CharField(max_length=10, choices=Purpose, default=Purpose.STORAGE)
    conditions = models.CharField(
        max_length=200, blank=True, help_text="How the bottles are kept, such as 40 °C in the dark."
    )
    method = models.CharField(
        "a significant trend counts as",
        max_length=20,
        choices=DRIFT_METHODS,
        default=drift.DEFAULT_METHOD,
        help_text="Half the drift understates u for a value measured at the start. The budget makes up for that, "
        "unless its k is fixed: U can then cover far less than 95 %.",
    )
    period = NumberField(
        "time to allow for", between=(0.1, 360), help_text="In months for storage, and in days for transport."
    )
    target_u = NumberField("target for its standard uncertainty", between=(1e-9, 1), null=True, blank=True)
    schedule = models.JSONField(default=list, blank=True, help_text="The ages at which to check, in the same unit.")
    is_closed = models.BooleanField("closed", default=False, help_text="No more checks are due.")
    is_entered = models.BooleanField("done elsewhere", default=False)
    slope = NumberField(between=(-1, 1), null=True, blank=True, help_text="In one unit of time.")
    u_slope = NumberField("its standard uncertainty", between=(1e-12, 1), null=True, blank=True)
    time_unit = models.CharField(
        "unit of time", max_length=10, blank=True, choices=[(each, each.capitalize()) for each in drift.DAYS]
    )
    point_count = models.PositiveIntegerField(
        "results that the line was fitted to",
        null=True,
        blank=True,
        validators=[MinValueValidator(FEWEST_POINTS), MaxValueValidator(10**6)],
    )
    duration = _time("duration of the study", "In that unit of time.")
    source = models.CharField(max_length=300, blank=True, help_text="Who did it, and where it is reported.")

    class Meta:
        verbose_name_plural = "stability studies"

    @property
    def role(self) -> str:
        return "stability" if self.purpose == self.Purpose.STORAGE else "transport"

    @property
    def takes_values(self) -> bool:
        return self.purpose == self.Purpose.TRANSPORT and not self.is_entered

    @property
    def follows_checks(self) -> bool:
        return self.purpose == self.Purpose.STORAGE and not self.is_entered

    @property
    def period_unit(self) -> drift.TimeUnit:
        return "months" if self.purpose == self.Purpose.STORAGE else "days"

    @property
    def slope_unit(self) -> drift.TimeUnit:
        """The unit of time in its document."""
        usual = self.quantity_definition.slope_time_unit if self.follows_checks else self.period_unit
        return next((unit for unit in drift.DAYS if unit == self.time_unit), usual)

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        self.schedule = number_list(self.schedule, "schedule", (0, 1200), most=50)
        super().clean_fields(exclude)

    def own_faults(self) -> Iterator[tuple[str, str]]:
        yield from super().own_faults()
        for name in self.ENTERED:
            if (getattr(self, name) in (None, "")) == self.is_entered:
                yield (
                    name,
                    "This field is required." if self.is_entered else "Only a study that was done elsewhere has this.",
                )
        if self.is_entered and self.schedule:
            yield "schedule", "A study that was done elsewhere has none."

    def link_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        yield from super().link_faults(links)
        if self.takes_values and len(links["batches"]) != 1:
            yield "batches", "A transport study is of one batch."
        elif not (self.is_entered or links["batches"]) or len(links["batches"]) > MOST_BATCHES:
            yield "batches", f"Choose from 1 to {MOST_BATCHES} batches."


class StudyValue(Datum):
    """One typed result of a homogeneity or a transport study."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="values")
    number = models.PositiveIntegerField("bottle", null=True, blank=True, validators=[MinValueValidator(1)])
    exposure_days = NumberField("exposed for", unit="days", between=(0, 3650), null=True, blank=True)
    value = NumberField()

    class Meta:
        verbose_name = "result"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Result of bottle {self.number}" if self.number else f"Result after {self.exposure_days} days"

    @property
    def parent(self) -> Study:
        return self.study.specific

    def as_use(self) -> BottleUse:
        """For a result that names its bottle. It has no date of its own."""
        assert self.number is not None
        entered_at = first_entered_at(self)
        return BottleUse(self.number, self.study, entered_at, day_of(entered_at), is_day_known=False)

    def clean(self) -> None:
        study = self.study.specific
        if study.void_reason or not study.takes_values:
            raise ValidationError(
                {"study": "This study is void." if study.void_reason else "This study takes no typed results."}
            )
        batch, is_transport = study.batches.get(), study.role == "transport"
        errors = {"value": study.quantity_definition.value_fault(self.value, batch)}
        if is_transport == (self.exposure_days is None):
            errors["exposure_days"] = "This field is required." if is_transport else "Only a transport study has it."
        if self.number is None and not is_transport:
            errors["number"] = "This field is required."
        elif self.number and batch.bottle_count and self.number > batch.bottle_count:
            errors["number"] = f"{batch} has bottles 1 to {batch.bottle_count}. Is it a bottle of another batch?"
        else:
            errors["number"] = absence_fault(self, batch)
        if errors := {name: fault for name, fault in errors.items() if fault}:
            raise ValidationError(errors)


class Exclusion(Entry):
    """A person's decision to leave a bottle or a result out of one study. Voiding it lets that count again."""

    study = models.ForeignKey(Study, models.PROTECT, related_name="exclusions")
    name = models.CharField(
        "what", max_length=200, help_text="A bottle's number, or a result's name, as the study's result has it."
    )
    justification = models.TextField("why", max_length=2000)

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Leaving out {f'bottle {self.name}' if self.name.isdecimal() else self.name}"

    @property
    def parent(self) -> Study:
        return self.study.specific

    def clean(self) -> None:
        if not self.justification.strip():
            raise ValidationError({"justification": "Give a reason; it is kept in the record."})
        if self.study.exclusions.filter(name=self.name, void_reason="").exclude(pk=self.pk).exists():
            raise ValidationError({"name": "This is already left out."})
        last = self.study.evaluations.first()
        entries = [*last.document.get("bottles", ()), *last.document.get("points", ())] if last else []
        if self.name not in [str(entry.get("number") or entry["name"]) for entry in entries]:
            raise ValidationError({"name": "The study has no such bottle or result."})
