"""A comparison that this laboratory coordinates, and who takes part in it."""

import secrets
from collections.abc import Collection, Iterator
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from batches.models import Batch
from laboratory.fields import NumberField
from laboratory.models import Editable, Entry, Links, Status
from laboratory.printing import printable
from metrology.comparison import document
from metrology.comparison.document import LARGEST, METHODS, MOST_PARTICIPANTS, NO_UNCERTAINTY
from metrology.weighing import kelvin_slip
from uncertainty.studies.models import HomogeneityStudy

MOST_CATEGORIES = 8
WEIGHED_ON_ARRIVAL = "Weighed on arrival"


def uncertainty_field(name: str, **options: Any) -> NumberField:
    return NumberField(name, between=(-LARGEST, LARGEST), null=True, blank=True, validators=[positive], **options)


def positive(u: Any) -> None:
    if u < 1 / LARGEST:
        raise ValidationError(NO_UNCERTAINTY)


def same_name(one: str, other: str) -> bool:
    return one.casefold().split() == other.casefold().split()


class Comparison(Editable):
    route, list_route = "comparison", "comparisons"

    class Basis(models.TextChoices):
        MEASURED = "measured", "The coordinator's measurements"
        ABOUT_LINE = "about-line", "The coordinator's measurements, about a line in time"
        STUDY = "study", "A homogeneity study of the batch"
        ENTERED = "entered", "A value that is entered"

    name = models.CharField(max_length=100, unique=True, validators=[printable])
    measurand = models.CharField(max_length=120, validators=[printable], help_text="Such as Conductivity at 25 °C.")
    unit = models.CharField(max_length=20, blank=True, validators=[printable], help_text="None for K₁₅ or pH.")
    batch = models.ForeignKey(
        Batch, models.PROTECT, null=True, blank=True, related_name="comparisons", verbose_name="batch made here"
    )
    material = models.CharField("other material", max_length=200, blank=True, validators=[printable])
    description = models.TextField(max_length=5000, blank=True, validators=[printable], help_text="Reports print it.")
    method = models.CharField("reference value by", max_length=30, choices=METHODS, default="consistent-set")
    dispersion_basis = models.CharField("dispersion from", max_length=12, choices=Basis, default=Basis.MEASURED)
    dispersion = NumberField(
        "entered dispersion", between=(0, LARGEST), null=True, blank=True, help_text="A standard deviation; 0 for none."
    )
    study = models.ForeignKey(HomogeneityStudy, models.PROTECT, null=True, blank=True, related_name="+")
    dispersion_until_date = models.DateField(
        "use the measurements up to",
        null=True,
        blank=True,
        help_text="Later ones then only show the samples' stability.",
    )
    mass_loss_limit_g = NumberField("flag a bottle that loses over", unit="g", between=(1e-4, 1000), default="0.2")
    temperature_c = NumberField(
        "reference temperature", unit="°C", between=document.TEMPERATURE_RANGE, slip=kelvin_slip, null=True, blank=True
    )
    temperature_coefficient_per_k = NumberField(
        "temperature coefficient of conductivity",
        unit="/K",
        between=document.COEFFICIENT_RANGE,
        slip=document.coefficient_slip,
        null=True,
        blank=True,
        help_text="About 0.02. With it, a result may be given at another temperature.",
    )
    co2_conductivity = NumberField(
        "conductivity that CO₂ adds",
        between=(0, LARGEST),
        null=True,
        blank=True,
        help_text="At 101 300 Pa and 380 µmol/mol, in the comparison's unit. With it, a result may give its own air.",
    )
    categories = models.JSONField(
        "budget categories", default=list, blank=True, help_text="Such as Cell, Temperature, Repeatability."
    )
    is_finished = models.BooleanField("finished", default=False, editable=False)

    class Meta:
        ordering = ["-id"]

    def __str__(self) -> str:
        return self.name

    @property
    def samples(self) -> str:
        return f"{self.batch.get_material_display()}, batch {self.batch}" if self.batch else self.material

    @property
    def state(self) -> Status:
        if self.is_finished:
            return Status("Finished", "good")
        last = self.reports.first()
        return Status("Open" if last is None else "Reopened" if last.is_final else last.get_stage_display(), "active")

    @property
    def silent_participants(self) -> list["Participant"]:
        """Those that have not reported."""
        reported = self.results.filter(void_reason="").values("participant")
        return list(self.participants.filter(void_reason="").exclude(pk__in=reported))

    @property
    def bottles_shown(self) -> models.QuerySet:
        """A bottle's weighing on arrival completes its row; it corrects no mistake."""
        return self.bottles.exclude(void_reason=WEIGHED_ON_ARRIVAL)

    @property
    def dispersion_unit(self) -> str:
        return self.unit

    co2_conductivity_unit = dispersion_unit

    def clean_fields(self, exclude: Collection[str] | None = None) -> None:
        names = self.categories
        if not (isinstance(names, list) and all(isinstance(name, str) and 0 < len(name) <= 30 for name in names)):
            raise ValidationError({"categories": "Give names of up to 30 characters."})
        if len(set(names)) != len(names) or len(names) > MOST_CATEGORIES:
            raise ValidationError({"categories": f"Give at most {MOST_CATEGORIES}, each once."})
        try:
            printable("".join(names))
        except ValidationError as error:
            raise ValidationError({"categories": error}) from None
        super().clean_fields(exclude)

    def _faults(self) -> Iterator[tuple[str, str]]:
        if bool(self.batch) == bool(self.material):
            yield "material", "The samples are either a batch made here, or another material. Give one of the two."
        elif self.batch and not self.batch.bottle_count:
            yield "batch", f"{self.batch} was not filled here."
        for name, basis in (("dispersion", self.Basis.ENTERED), ("study", self.Basis.STUDY)):
            if (getattr(self, name) is not None) != (self.dispersion_basis == basis):
                chosen = f"the dispersion comes from {basis.label[0].lower()}{basis.label[1:]}"
                yield name, f"Give this if {chosen}, and only then."
        if self.study and (self.study.void_reason or self.study.batch != self.batch):
            yield "study", "Choose a study of the batch whose bottles were sent, that is not void."
        if self.temperature_coefficient_per_k is not None and self.temperature_c is None:
            yield "temperature_c", "A temperature coefficient needs it."
        results = self.results.filter(void_reason="") if self.pk else ()
        if lost := {name for result in results for name in result.budget_percent} - set(self.categories):
            yield "categories", f"Results give {sorted(lost)[0]}, so it must stay."
        if self.pk and Comparison.objects.get(pk=self.pk).batch != self.batch and self.bottles.exists():
            yield "batch", "Its bottles have been sent already."

    def clean(self) -> None:
        if errors := dict(self._faults()):
            raise ValidationError(errors)


class Participant(Entry):
    known_by = "name"

    comparison = models.ForeignKey(Comparison, models.PROTECT, related_name="participants")
    name = models.CharField(max_length=40, validators=[printable], help_text="Short, as tables and plots show it.")
    institute = models.CharField("institute and country", max_length=200, blank=True, validators=[printable])
    code = models.CharField("code in Draft A", max_length=8, blank=True, editable=False)
    revised_u = uncertainty_field(
        "revised u", help_text="It counts in the reference value. Degrees of equivalence keep the u first reported."
    )
    revision_reason = models.TextField("why it was revised", max_length=1000, blank=True, validators=[printable])
    exclusion_reason = models.TextField(
        "why it is excluded",
        max_length=1000,
        blank=True,
        validators=[printable],
        help_text="With a reason here, its result is kept out of the reference value. It still gets its D and U(D).",
    )

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return self.name

    @property
    def parent(self) -> Comparison:
        return self.comparison

    def get_absolute_url(self) -> str:
        return reverse("comparison-participants", args=[self.comparison_id])

    def clean(self) -> None:
        others = list(self.comparison.participants.filter(void_reason="").exclude(pk=self.pk))
        if any(same_name(other.name, self.name) for other in others):
            raise ValidationError(
                {"name": f"{self.name} takes part already. Its results are averaged if it has several."}
            )
        if len(others) >= MOST_PARTICIPANTS:
            raise ValidationError({"name": f"A comparison has at most {MOST_PARTICIPANTS} participants."})
        if (self.revised_u is None) == bool(self.revision_reason.strip()):
            raise ValidationError({"revision_reason": "A revised u and its reason go together."})

    def before_adding(self, links: Links) -> None:
        """Drawn at random, so that no order gives a participant away."""
        taken = set(self.comparison.participants.values_list("code", flat=True))
        self.code = secrets.choice([code for n in range(100, 1000 + len(taken)) if (code := f"L{n}") not in taken])
