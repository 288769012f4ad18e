from typing import Any, cast

from django import forms

from laboratory.toolkit.pages.forms import RecordForm
from uncertainty.budgets.models import temperatures_of
from uncertainty.budgets.services import BUDGET_FIELDS, budget_parts
from uncertainty.models import Budget, BudgetPart, Study


class BudgetForm(RecordForm):
    sections = {"k": "Coverage factor"}
    conditional = ("k_reason",)

    class Meta:
        model = Budget
        fields = BUDGET_FIELDS


class BudgetPartForm(RecordForm):
    conditional = ("study", "u", "justification")

    class Meta:
        model = BudgetPart
        fields = budget_parts.fields
        widgets = {"basis": forms.RadioSelect}

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        part = self.instance
        is_extra, temperatures = part.role == BudgetPart.Role.EXTRA, temperatures_of(part.batch)
        bases = [BudgetPart.Basis.STATED if is_extra else BudgetPart.Basis.STUDY, BudgetPart.Basis.NEGLIGIBLE]
        cast(forms.ChoiceField, self.fields["basis"]).choices = [(basis.value, basis.label) for basis in bases]
        self.initial["basis"] = part.basis or bases[0]
        if is_extra:
            del self.fields["study"]
            self.fields["name"].required = True
        else:
            del self.fields["name"], self.fields["u"]
            self._offer_studies(part)
        if len(temperatures) > 1 or part.topic:
            choices = [("", "Every temperature"), *((each, f"{each} °C only") for each in temperatures)]
            self.fields["temperature_c"] = forms.ChoiceField(label="For", choices=choices, required=False)
            self.initial["temperature_c"] = part.topic
        else:
            del self.fields["temperature_c"]

    def _offer_studies(self, part: BudgetPart) -> None:
        fitting = [
            study
            for study in Study.objects.filter(void_reason="").select_related("homogeneitystudy", "stabilitystudy")
            if (study.specific.role, study.material) == (part.role, part.batch.material)
        ]
        own = set(part.batch.studies.values_list("pk", flat=True))
        field = cast(forms.ModelChoiceField, self.fields["study"])
        field.queryset = Study.objects.filter(pk__in=[study.pk for study in fitting])
        field.label_from_instance = lambda obj: f"{obj}{'' if obj.pk in own else ' (to adopt)'}"  # type: ignore[method-assign]
        if not part.pk:
            self.initial["study"] = next((study.pk for study in fitting if study.pk in own), None)

    def clean(self) -> None:
        values = self.cleaned_data
        if values.get("basis") == BudgetPart.Basis.NEGLIGIBLE:
            values |= {name: None for name in ("study", "u") if name in values}
        if "temperature_c" in values:
            values["temperature_c"] = values["temperature_c"] or None
