"""What the set-up forms of all runs share."""

from collections.abc import Iterator, Sequence
from typing import Any, ClassVar, cast

from django import forms
from django.db.models import Q, QuerySet
from django.urls import reverse

from batches.materials.registry import MATERIALS
from batches.models import Batch
from laboratory.fields import today
from laboratory.toolkit.pages.forms import RecordForm
from laboratory.toolkit.pages.records import Link
from measurements.models import Instrument, Run
from measurements.runs.models import kind_for

_NEWEST = 12


class OneBatchField(forms.ModelChoiceField):
    """The `batches` of a run that has only one."""

    def __init__(self) -> None:
        super().__init__(Batch.objects.none(), label="Batch")

    def prepare_value(self, value: Any) -> Any:
        return super().prepare_value(next(iter(value), None) if isinstance(value, list) else value)

    def clean(self, value: Any) -> Any:
        return [super().clean(value)]


class RunForm(RecordForm):
    """A new run's form starts from what the last one used or, where there is no choice, the only candidate."""

    carried_over: ClassVar[tuple[str, ...]] = ()  # besides the instruments
    instance: Any

    def __init__(self, data: Any, instance: Run, batch: Batch | None = None, *, is_check: bool = False) -> None:
        super().__init__(data, instance=instance)
        self.batch, self.is_check = batch, is_check
        self.fields = {name: field for name, field in self.fields.items() if name not in self.left_out()}
        if instance.pk is None:
            last = type(instance).objects.order_by("-id").first()
            used = {name: getattr(last, name) for name in (*instance.instrument_roles, *self.carried_over) if last}
            self.initial |= {"measured_date": today(), "batches": [batch] if batch else []}
            self.initial |= {name: value for name, value in used.items() if value} | self.usual()
        for role in instance.instrument_roles:
            self.offer(role, Instrument.objects.filter(kind=kind_for(role), in_service=True), newest=False)
            if not self.fields[role].required:
                self.choices(role).empty_label = "Not named"
        if "batches" in self.fields:
            self.offer("batches", self.candidate_batches())
        self.prepare()

    def left_out(self) -> Sequence[str]:
        return ()

    def usual(self) -> dict[str, Any]:
        return {}

    def prepare(self) -> None:
        """Offer the choices of its own fields."""

    def candidate_batches(self) -> QuerySet[Batch]:
        return Batch.objects.filter(
            material=self.instance.material, origin=Batch.Origin.OWN, bottle_count__isnull=False
        )

    def choices(self, name: str) -> forms.ModelChoiceField:
        return cast(forms.ModelChoiceField, self.fields[name])

    def offer(self, name: str, candidates: QuerySet, *, newest: bool = True) -> None:
        """The candidates (or only the newest of them), and whatever the run already names."""
        if name not in self.fields:
            return
        given = self.initial.get(name)
        named = [getattr(each, "pk", each) for each in (given if isinstance(given, list) else [given]) if each]
        offered = Q(pk__in=candidates.values("pk")[: _NEWEST if newest else None])
        kept = Q(pk__in=named) & (Q() if self.instance.pk else Q(pk__in=candidates.values("pk")))
        field = self.choices(name)
        field.queryset = found = candidates.model.objects.filter(offered | kept)
        is_one_choice = not isinstance(field, forms.ModelMultipleChoiceField)
        if is_one_choice and not (self.instance.pk or named) and len(found) == 1:
            self.initial[name] = found[0]

    def lacks(self, name: str) -> bool:
        return name in self.fields and not self.choices(name).queryset  # type: ignore[truthy-bool,unused-ignore]

    def needed_first(self) -> Iterator[Link]:
        if self.lacks("batches"):
            yield Link(f"A batch of {MATERIALS[self.instance.material].name} that is ready for it", reverse("batches"))
        required = (role for role in self.instance.instrument_roles if self.fields[role].required and self.lacks(role))
        for kind in dict.fromkeys(map(kind_for, required)):
            yield Link(f"A {kind}", reverse("add-instrument"))
