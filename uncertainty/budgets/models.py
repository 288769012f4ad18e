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
from uncertainty.studies.models.study import Study

MOST_EXTRA = 10


def temperatures_of(batch: Batch) -> list[str]:
    """The temperatures at which the batch is characterised, lowest first; none if its values have none."""
    return procedure_of(batch).characterisation.temperatures(batch)


class Budget(Editable):
    """What a person chooses for a batch's budget besides its components, and which budget is certified."""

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
        """The batch's stored budget or, if it has none, an unsaved one with its material's usual choices."""
        stored = cls.objects.filter(batch=batch).select_related("certified", "last_certified").first()
        if stored is not None:
            return stored
        material = batch.material_definition
        return cls(batch=batch, shelf_life_months=material.shelf_life_months, target_u=material.main_quantity.target_u)


class BudgetPart(Entry):
    """Where one component comes from. A part for one temperature takes the place of a part for all."""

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
        name = self.name or self.get_role_display()
        if self.topic:
            return f"{name} of {self.batch} at {self.topic} °C"
        return f"{name} of {self.batch}"

    @property
    def parent(self) -> Batch:
        return self.batch

    def get_absolute_url(self) -> str:
        return reverse("budget", args=[self.batch_id])

    @property
    def topic(self) -> str:
        """Its temperature as text; empty if it serves every temperature."""
        if self.temperature_c is None:
            return ""
        return key_of(self.temperature_c)

    @property
    def is_extra(self) -> bool:
        return self.role == self.Role.EXTRA

    def what_to_justify(self, temperatures: Collection[str]) -> str | None:
        """What a person must explain if it serves these temperatures, as words that follow "Say"; None if nothing."""
        if self.study is None:
            if self.basis == self.Basis.NEGLIGIBLE:
                return "why it is negligible"
            return "where this uncertainty comes from"
        if not self.study.batches.contains(self.batch):
            return f"why “{self.study}”, which is not a study of {self.batch}, holds for it"
        others = [temperature for temperature in temperatures if temperature != self.study.topic]
        if others:
            return f"why a study at {self.study.topic} °C serves {', '.join(others)} °C"
        return None

    def _basis_faults(self) -> Iterator[tuple[str, str]]:
        if self.is_extra and self.basis == self.Basis.STUDY:
            yield "basis", "Another component is stated or negligible."
        if not self.is_extra and self.basis == self.Basis.STATED:
            yield "basis", "This comes from a study, or is negligible."
        needs = {"name": self.is_extra, "study": self.basis == self.Basis.STUDY, "u": self.basis == self.Basis.STATED}
        for name, is_needed in needs.items():
            is_given = bool(getattr(self, name))
            if is_needed and not is_given:
                yield name, "This field is required."
            if is_given and not is_needed:
                yield name, "Leave this empty for such a component."

    def _study_faults(self) -> Iterator[tuple[str, str]]:
        if self.study is None:
            return
        study = self.study.specific
        if study.void_reason:
            yield "study", "This study is void."
        elif study.role != self.role or study.material != self.batch.material:
            yield "study", f"This is a {study.role} study of {study.measurand}."

    def _other_parts_in_its_role(self) -> models.QuerySet["BudgetPart"]:
        return self.batch.budget_parts.filter(void_reason="", role=self.role).exclude(pk=self.pk)

    def _topics_already_chosen(self) -> list[str]:
        """The topics of the other parts for the same component."""
        return [part.topic for part in self._other_parts_in_its_role() if part.name == self.name]

    def _place_faults(self) -> Iterator[tuple[str, str]]:
        """Why the budget has no place for it."""
        if self.topic and self.topic not in temperatures_of(self.batch):
            yield "temperature_c", f"{self.batch} is not characterised at this temperature."
        elif self.topic in self._topics_already_chosen():
            field = "name" if self.is_extra else "role"
            yield field, "This has been chosen already. Edit that choice, or void it."
        elif self.is_extra and self._other_parts_in_its_role().count() >= MOST_EXTRA:
            yield "name", f"A budget has at most {MOST_EXTRA} other components."

    def _temperatures_served(self) -> list[str]:
        if self.topic:
            return [self.topic]
        already_chosen = self._topics_already_chosen()
        return [temperature for temperature in temperatures_of(self.batch) if temperature not in already_chosen]

    def _justification_faults(self) -> Iterator[tuple[str, str]]:
        lacks_its_study = self.basis == self.Basis.STUDY and self.study is None
        if lacks_its_study or self.justification.strip():
            return
        question = self.what_to_justify(self._temperatures_served())
        if question:
            yield "justification", f"Say {question}."

    def clean(self) -> None:
        errors = {}
        if not self.batch.is_own:
            errors["batch"] = "Only a batch made here has a budget."
        errors.update(self._basis_faults())
        errors.update(self._study_faults())
        errors.update(self._place_faults())
        errors.update(self._justification_faults())
        if errors:
            raise ValidationError(errors)
