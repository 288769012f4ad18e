"""What people enter under a study: typed results, and decisions to leave something out."""

from collections.abc import Iterator

from django.core.exceptions import ValidationError
from django.core.validators import MinValueValidator
from django.db import models

from batches.models import Batch
from laboratory.fields import NumberField, day_of
from laboratory.models import Datum, Entry
from measurements.runs.whereabouts import BottleUse
from uncertainty.bottles.entries import absence_fault, first_entered_at
from uncertainty.studies.models.study import Study


def excluded_thing(name: str) -> str:
    """What a sentence calls the bottle or result that an exclusion names.

    >>> excluded_thing("12"), excluded_thing("Result 4")
    ('bottle 12', 'Result 4')
    """
    if name.isdecimal():
        return f"bottle {name}"
    return name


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
        if self.number:
            return f"Result of bottle {self.number}"
        return f"Result after {self.exposure_days} days"

    @property
    def parent(self) -> Study:
        return self.study.specific

    def as_use(self) -> BottleUse:
        """The use of its bottle, for a result that names one. It has no date, so the day of its entry counts."""
        assert self.number is not None
        entered_at = first_entered_at(self)
        return BottleUse(self.number, self.study, entered_at, day_of(entered_at), is_day_known=False)

    def _bottle_fault(self, batch: Batch, *, is_required: bool) -> str | None:
        if self.number is None and is_required:
            return "This field is required."
        if self.number and batch.bottle_count and self.number > batch.bottle_count:
            return f"{batch} has bottles 1 to {batch.bottle_count}. Is it a bottle of another batch?"
        return absence_fault(self, batch)

    def _faults(self, study: Study) -> Iterator[tuple[str, str]]:
        batch = study.batches.get()
        value_fault = study.quantity_definition.value_fault(self.value, batch)
        if value_fault:
            yield "value", value_fault

        is_transport = study.role == "transport"
        if is_transport and self.exposure_days is None:
            yield "exposure_days", "This field is required."
        if not is_transport and self.exposure_days is not None:
            yield "exposure_days", "Only a transport study has it."

        bottle_fault = self._bottle_fault(batch, is_required=not is_transport)
        if bottle_fault:
            yield "number", bottle_fault

    def clean(self) -> None:
        study = self.study.specific
        if study.void_reason:
            raise ValidationError({"study": "This study is void."})
        if not study.takes_values:
            raise ValidationError({"study": "This study takes no typed results."})
        errors = dict(self._faults(study))
        if errors:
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
        return f"Leaving out {excluded_thing(self.name)}"

    @property
    def parent(self) -> Study:
        return self.study.specific

    def clean(self) -> None:
        if not self.justification.strip():
            raise ValidationError({"justification": "Give a reason; it is kept in the record."})
        if self.study.exclusions.filter(name=self.name, void_reason="").exclude(pk=self.pk).exists():
            raise ValidationError({"name": "This is already left out."})
        newest = self.study.evaluations.first()
        if newest is None or self.name not in self.parent.names_in(newest.document):
            raise ValidationError({"name": "The study has no such bottle or result."})
