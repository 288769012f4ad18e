"""What every run at the bench has, whatever it measures."""

from collections.abc import Callable, Iterable, Iterator
from typing import Any, ClassVar

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse
from django.utils.http import urlencode

from batches.models import Batch, Bottle
from laboratory.fields import NumberField, not_in_future
from laboratory.models import Editable, Family, Frozen, Links, Person, Record, Status
from measurements.instruments.models import Instrument


def kind_for(role: str) -> str:
    return role.rpartition("_")[2]


def instrument_field(role: str, label: str | None = None, *, required: bool = False, prefix: str = "%(class)ss") -> Any:
    optional: dict[str, Any] = {} if required else {"null": True, "blank": True}
    return models.ForeignKey(
        Instrument, models.PROTECT, related_name=f"{prefix}_as_{role}", verbose_name=label, **optional
    )


class Run(Family, Editable):
    """Typed into a freely editable `draft`, then recorded as readings. A correction is drafted the same way.

    Every run is one of its subclasses, which says what its set-up is.
    """

    unaudited = ("kind", "draft", "draft_saved_by", "draft_saved_at", "sheet_version")
    method: ClassVar[str]  # what its operators are authorised for
    material: ClassVar[str]
    instrument_roles: ClassVar[tuple[str, ...]]
    set_up_fields: ClassVar[tuple[str, ...]]
    fixed_fields: ClassVar[tuple[str, ...]] = ()  # set when it is started, and not changed
    link_fields: ClassVar[tuple[str, ...]] = ("batches",)

    class Stage(models.TextChoices):
        DRAFT = "draft"
        RECORDED = "recorded"
        ABANDONED = "abandoned"

    kind = models.CharField(max_length=30, default="calibrationrun", editable=False, help_text="Its subclass.")
    measured_date = models.DateField("measured", validators=[not_in_future])
    operator = models.ForeignKey(Person, models.PROTECT, related_name="runs", editable=False)
    contributors = models.ManyToManyField(
        Person, related_name="+", editable=False, help_text="All who entered or judged its readings."
    )
    batches = models.ManyToManyField(Batch, related_name="runs", blank=True)
    notes = models.TextField(max_length=5000, blank=True)
    status = models.CharField(max_length=10, choices=Stage, default=Stage.DRAFT, editable=False)
    recorded_at = models.DateTimeField("recorded", null=True, blank=True, editable=False)
    abandon_reason = models.TextField("abandoned because", blank=True, editable=False)

    draft = models.JSONField(null=True, blank=True, editable=False)
    draft_saved_by = models.ForeignKey(Person, models.PROTECT, null=True, blank=True, related_name="+", editable=False)
    draft_saved_at = models.DateTimeField(null=True, blank=True, editable=False)
    sheet_version = models.PositiveIntegerField(default=1, editable=False)

    def __str__(self) -> str:
        return self.specific.title

    @property
    def title(self) -> str:
        return f"Run {self.pk}"

    @property
    def in_a_sentence(self) -> str:
        return self.title[0].lower() + self.title[1:]

    @property
    def description(self) -> str:
        raise NotImplementedError

    def get_absolute_url(self) -> str:
        return reverse(self.specific.route, args=[self.pk])

    def url_of(self, page: str) -> str:
        return reverse(f"{page}-{self.specific.route}", args=[self.pk])

    @classmethod
    def start_url(cls, variant: str = "", batch: Batch | None = None, *, is_check: bool = False) -> str:
        """`variant` is the value of its fixed field, if it has one."""
        address = reverse("-".join(filter(None, ["start", variant.replace("_", "-"), cls.route])))
        return f"{address}?{urlencode({'batch': batch.code})}{'&check' * is_check}" if batch else address

    @property
    def sheet_url(self) -> str:
        return self.url_of("sheet-of")

    @property
    def readings_url(self) -> str:
        return self.url_of("readings-of")

    def instruments(self) -> dict[str, Instrument]:
        return {role: getattr(self, role) for role in self.instrument_roles if getattr(self, f"{role}_id")}

    def relies_on(self) -> list["Run"]:
        """The runs whose readings go straight into its result."""
        return []

    def dependents(self) -> list["Run"]:
        """The runs that rely on it."""
        return []

    def used_records(self) -> list[Record]:
        """The lots and the like that it names, besides its instruments."""
        return []

    def characterises(self, batch: Batch) -> bool:
        """Whether it goes into the certified value of one of its batches."""
        return True

    def own_faults(self) -> Iterator[tuple[str, str]]:
        """By field, what is wrong with its own columns."""
        yield from ()

    def link_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        for batch in links["batches"]:
            if batch.filled_date is None and batch not in links.get("monitored_batches", ()):
                yield "batches", f"{batch} has no bottles that were filled here."

    def order_faults(self, links: Links) -> Iterator[tuple[str, str]]:
        """By field, what it relies on that had not happened yet. Correcting another record can bring these about."""
        for batch in links["batches"]:
            if batch.start_date and self.measured_date < batch.start_date:
                yield "measured_date", f"{batch} was not filled until {batch.start_date}."

    def clean(self) -> None:
        errors = {
            role: f"{instrument} is a {instrument.kind}, not a {kind_for(role)}."
            for role, instrument in self.instruments().items()
            if instrument.kind != kind_for(role)
        }
        if errors := errors | dict(self.own_faults()):
            raise ValidationError(errors)

    @property
    def is_recorded(self) -> bool:
        return self.status == self.Stage.RECORDED

    @property
    def is_unfinished(self) -> bool:
        """A draft, or a recorded run with a correction that is typed but not recorded."""
        return self.status == self.Stage.DRAFT or (self.is_recorded and self.draft is not None)

    @property
    def state(self) -> Status:
        if self.status == self.Stage.RECORDED:
            return Status("Recorded", "good") if self.draft is None else Status("Being corrected", "active")
        return Status("Draft", "active") if self.status == self.Stage.DRAFT else Status("Abandoned")


def reachable_runs(runs: Iterable[Run], by: Callable[[Run], list[Run]]) -> list[Run]:
    """The runs, then all that they lead to, each once."""
    found = {run.pk: run for run in runs}
    waiting = list(found.values())
    while waiting:
        new = {run.pk: run for run in by(waiting.pop(0)) if run.pk not in found}
        found |= new
        waiting += new.values()
    return list(found.values())


def with_dependents(run: Run) -> list[Run]:
    return reachable_runs([run], lambda each: each.dependents())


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
        words = (self.get_kind_display(), self.name, self.nominal_c and f"at {self.nominal_c} °C")
        held = self.bottle or (self.stock if self.kind in (self.Kind.CELL, self.Kind.WATER) else "")
        return " ".join(filter(None, words)) + (f" ({held})" if held else "")


class Reading(models.Model):
    """A raw value, with the digits it came with. A correction is a new row that supersedes it."""

    frozen = Frozen()
    sealed_columns = (
        *("run", "sample", "quantity", "replicate", "value", "unit", "supersedes", "reason"),
        *("recorded_by", "recorded_at", "acceptance", "first_line", "last_line"),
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
        return bool(self.acceptance and self.acceptance.void_reason)

    @property
    def key(self) -> str:
        """Its key within its row of the sheet."""
        return self.quantity if self.replicate is None else f"{self.quantity}.{self.replicate}"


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
