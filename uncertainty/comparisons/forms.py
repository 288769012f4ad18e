"""The forms of a comparison and of its entries."""

from typing import Any, cast

from django import forms
from django.db.models import QuerySet

from batches.materials.definitions import Material
from batches.models import Batch
from laboratory.fields import NumberFormField
from laboratory.toolkit.pages.forms import RecordForm, WordsField
from metrology.comparison.document import METHOD_CAVEATS
from uncertainty.comparisons import services
from uncertainty.models import Adoption, Comparison, HomogeneityStudy, Participant, ReportedResult, SentBottle

BUDGET_PREFIX = "budget_percent."


def _offer(form: forms.BaseForm, name: str, candidates: QuerySet) -> None:
    """Limit the records that a field of the form offers."""
    cast(forms.ModelChoiceField, form.fields[name]).queryset = candidates


def unused_conditions(comparison: Comparison) -> list[str]:
    """The fields of a result that this comparison cannot correct for."""
    unused = []
    if comparison.temperature_coefficient_per_k is None:
        unused.append("temperature_c")
    if comparison.co2_conductivity is None:
        unused += ["pressure_pa", "co2_umol_mol"]
    return unused


def with_budget(values: dict[str, Any]) -> dict[str, Any]:
    """A result's values, with what was typed for each budget category gathered under `budget_percent`.

    >>> with_budget({"value": 5, "budget_percent.Cell": 0.02, "budget_percent.Air": None})
    {'value': 5, 'budget_percent': {'Cell': '0.02'}}
    """
    gathered = {}
    budget = {}
    for key, value in values.items():
        if not key.startswith(BUDGET_PREFIX):
            gathered[key] = value
        elif value is not None:
            budget[key.removeprefix(BUDGET_PREFIX)] = str(value)
    gathered["budget_percent"] = budget
    return gathered


class ComparisonForm(RecordForm):
    sections = {
        "batch": "Samples",
        "method": "Evaluation",
        "dispersion_basis": "Dispersion between samples",
        "temperature_c": "Reference conditions",
    }
    conditional = ("batch", "material", "dispersion", "study")
    categories = WordsField(
        separators=r"[,;]", required=False, label="Budget categories", help_text="Such as Cell, Temperature, CO₂."
    )

    class Meta:
        model = Comparison
        help_texts = {"method": METHOD_CAVEATS}
        fields = services.comparisons.fields
        labels = {"material": "Or another material"}

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        _offer(self, "batch", Batch.objects.filter(bottle_count__isnull=False))
        _offer(self, "study", HomogeneityStudy.objects.filter(void_reason=""))


class ParticipantForm(RecordForm):
    sections = {"revised_u": "Revise its uncertainty", "exclusion_reason": "Exclude its result"}
    reasons = ("revision_reason", "exclusion_reason")
    conditional = ("reason",)

    class Meta:
        model = Participant
        fields = services.participants.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        cast(NumberFormField, self.fields["revised_u"]).unit = self.instance.comparison.unit


class ByParticipantForm(RecordForm):
    """The base of the forms of entries that belong to one of the comparison's participants."""

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        _offer(self, "participant", self.instance.comparison.participants.filter(void_reason=""))


class SentBottleForm(ByParticipantForm):
    class Meta:
        model = SentBottle
        fields = services.sent_bottles.fields


class ReportedResultForm(ByParticipantForm):
    """A result, with a field for each of the comparison's budget categories."""

    conditional = ("u", "expanded_u", "k")

    class Meta:
        model = ReportedResult
        fields = [name for name in services.reported_results.fields if name != "budget_percent"]

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        result = self.instance
        for name in unused_conditions(result.comparison):
            if getattr(result, name) is None:
                del self.fields[name]
        for name in result.comparison.categories:
            initial = result.budget_percent.get(name)
            self.fields[BUDGET_PREFIX + name] = NumberFormField(label=name, unit="%", required=False, initial=initial)

    def clean(self) -> dict[str, Any]:
        return with_budget(self.cleaned_data)


class AdoptionForm(RecordForm):
    class Meta:
        model = Adoption
        fields = ("comparison", "quantity", "justification")

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.pk:
            del self.fields["comparison"]
            del self.fields["quantity"]
        else:
            self._offer_quantities(self.instance.batch.material_definition)
            finished = self.instance.batch.comparisons.filter(is_finished=True)
            _offer(self, "comparison", finished)
            self.initial["comparison"] = finished.first()

    def _offer_quantities(self, material: Material) -> None:
        choices = [(quantity.key, quantity.heading) for quantity in material.defined_quantities]
        if not material.is_defined:
            choices.insert(0, ("", material.main_quantity.name))
        if len(choices) == 1:
            del self.fields["quantity"]
        else:
            help_text = "If its unit differs from the comparison's by a power of ten, the value is converted."
            self.fields["quantity"] = forms.ChoiceField(
                choices=choices, required=material.is_defined, help_text=help_text
            )
