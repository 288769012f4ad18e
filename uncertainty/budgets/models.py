"""What a batch's certified-value budget is made of."""

from collections.abc import Collection, Iterator

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.urls import reverse

from batches.models import Batch
from laboratory.fields import NumberField, key_of
from laboratory.models import Editable, Entry
from laboratory.printing import printable
from metrology.studies.certified import LONGEST_MONTHS
from uncertainty.evaluations.models import Evaluation
from uncertainty.monitoring.models import temperature_field
from uncertainty.procedures.registry import procedure_of
from uncertainty.studies.models import Study

MOST_EXTRA = 10


def temperatures_of(batch: Batch) -> list[str]:
    """Those at which the batch is characterised, lowest first; none if its values have no temperature."""
    return procedure_of(batch).characterisation.temperatures(batch)


class Budget(Editable):
    batch = models.OneToOneField(Batch, models.PROTECT, related_name="+", editable=False)
    shelf_life_months = models.PositiveSmallIntegerField(
        "shelf life in months",
        validators=[MinValueValidator(1), MaxValueValidator(LONGEST_MONTHS)],
        help_text="Counted from the first run that characterised the batch. Certificates take their expiry from it.",
    )
    target_u = NumberField(
        "target for the standard uncertainty",
        between=(1e-9, 1),
        null=True,
        blank=True,
        help_text="The longest shelf life that meets it is shown.",
    )
    k = NumberField(
        "fixed coverage factor",
        between=(1, 20),
        null=True,
        blank=True,
        help_text="Leave it empty, and k follows from the degrees of freedom, for a coverage of about 95 % or more. "
        "With a fixed k, nothing is added for uncorrected drift, and U can cover far less. "
        "The certificate states the coverage that results.",
    )
    k_reason = models.TextField(
        "why k is fixed",
        max_length=1000,
        blank=True,
        validators=[printable],
        help_text="Needed with a fixed k. Certificates print it.",
    )
    certified = models.ForeignKey(
        Evaluation,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        help_text="That of the certificate in force.",
    )
    last_certified = models.ForeignKey(
        Evaluation,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        help_text="That of the newest certificate, even if it is withdrawn. Later checks are judged against it.",
    )

    def __str__(self) -> str:
        return f"Budget of {self.batch}"

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.batch_id])

    def clean(self) -> None:
        has_reason = bool(self.k_reason.strip())
        if self.k is not None and not has_reason:
            raise ValidationError({"k_reason": "Say why k is fixed."})
        if self.k is None and has_reason:
            raise ValidationError({"k_reason": "Leave this empty unless k is fixed."})

    @classmethod
    def of(cls, batch: Batch) -> "Budget":
        """The batch's own or, unsaved, its material's usual one."""
        material = batch.material_definition
        usual = {"shelf_life_months": material.shelf_life_months, "target_u": material.main_quantity.target_u}
        return cls.objects.filter(batch=batch).select_related("certified", "last_certified").first() or cls(
            batch=batch, **usual
        )


class BudgetPart(Entry):
    """Where one component comes from. One for a single temperature goes before one for all."""

    class Role(models.TextChoices):
        HOMOGENEITY = "homogeneity"
        STABILITY = "stability"
        TRANSPORT = "transport"
        EXTRA = "extra", "Another component"

    class Basis(models.TextChoices):
        STUDY = "study", "A study"
        STATED = "stated", "A stated uncertainty"
        NEGLIGIBLE = "negligible", "It is negligible"

    batch = models.ForeignKey(Batch, models.PROTECT, related_name="budget_parts")
    role = models.CharField("component", max_length=12, choices=Role)
    name = models.CharField(max_length=60, blank=True, validators=[printable], help_text="Certificates print it.")
    temperature_c = temperature_field("Leave it empty to serve every temperature that has no choice of its own.")
    basis = models.CharField("it comes from", max_length=12, choices=Basis)
    study = models.ForeignKey(Study, models.PROTECT, null=True, blank=True, related_name="budget_parts")
    u = NumberField("standard uncertainty", between=(1e-12, 0.1), null=True, blank=True)
    justification = models.TextField(
        "why",
        max_length=1000,
        blank=True,
        validators=[printable],
        help_text="Needed for all but the batch's own study at its own temperature. Certificates print it.",
    )

    class Meta:
        verbose_name = "component"
        ordering = ["id"]

    def __str__(self) -> str:
        return f"{self.name or self.get_role_display()} of {self.batch}" + (
            f" at {self.topic} °C" if self.topic else ""
        )

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.batch_id])

    @property
    def topic(self) -> str:
        return "" if self.temperature_c is None else key_of(self.temperature_c)

    def why_a_reason(self, temperatures: Collection[str]) -> str | None:
        """What it leaves to explain, in serving these temperatures."""
        if self.study is None:
            return (
                "why it is negligible" if self.basis == self.Basis.NEGLIGIBLE else "where this uncertainty comes from"
            )
        if not self.study.batches.contains(self.batch):
            return f"why “{self.study}”, which is not a study of {self.batch}, holds for it"
        if others := [each for each in temperatures if each != self.study.topic]:
            return f"why a study at {self.study.topic} °C serves {', '.join(others)} °C"
        return None

    def _faults(self) -> Iterator[tuple[str, str]]:
        is_extra, others = (
            self.role == self.Role.EXTRA,
            self.batch.budget_parts.filter(void_reason="").exclude(pk=self.pk),
        )
        if not self.batch.is_own:
            yield "batch", "Only a batch made here has a budget."
        if self.basis == (self.Basis.STUDY if is_extra else self.Basis.STATED):
            yield (
                "basis",
                "Another component is stated or negligible."
                if is_extra
                else "This comes from a study, or is negligible.",
            )
        for name, is_needed in (("name", is_extra), ("study", self.basis == "study"), ("u", self.basis == "stated")):
            if bool(getattr(self, name)) != is_needed:
                yield name, "This field is required." if is_needed else "Leave this empty for such a component."
        if study := self.study and self.study.specific:
            if study.void_reason:
                yield "study", "This study is void."
            elif (study.role, study.material) != (self.role, self.batch.material):
                yield "study", f"This is a {study.role} study of {study.measurand}."
        temperatures, alike = (
            temperatures_of(self.batch),
            [part for part in others if (part.role, part.name) == (self.role, self.name)],
        )
        if self.topic and self.topic not in temperatures:
            yield "temperature_c", f"{self.batch} is not characterised at this temperature."
        elif any(part.topic == self.topic for part in alike):
            yield "name" if is_extra else "role", "This has been chosen already. Edit that choice, or void it."
        elif is_extra and sum(part.role == self.role for part in others) >= MOST_EXTRA:
            yield "name", f"A budget has at most {MOST_EXTRA} other components."
        served = (
            [self.topic]
            if self.topic
            else [each for each in temperatures if each not in (part.topic for part in alike)]
        )
        if (
            (self.study or self.basis != self.Basis.STUDY)
            and not self.justification.strip()
            and (why := self.why_a_reason(served))
        ):
            yield "justification", f"Say {why}."

    def clean(self) -> None:
        if errors := dict(self._faults()):
            raise ValidationError(errors)
