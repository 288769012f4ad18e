from typing import Any, cast

from django import forms

from batches.materials.registry import MATERIALS
from batches.models import Batch
from laboratory.fields import NumberFormField
from laboratory.toolkit.pages.forms import NumbersField, RecordForm, free_name
from measurements.models import Run
from measurements.runs.forms import OneBatchField
from uncertainty.models import Check, HomogeneityStudy, StabilityStudy, Study, StudyValue
from uncertainty.procedures.registry import PROCEDURES
from uncertainty.studies.services import checks, register_of, study_values

_TRANSPORT_SCHEDULE_DAYS = (0, 3, 7, 14)


def offer_quantities(form: forms.BaseForm, material: str) -> None:
    """Only the material's own, and no temperature where none of them has one."""
    quantities = MATERIALS[material].quantities
    if "quantity" in form.fields:
        # An option of a list cannot have a subscript.
        choices = [(quantity.key, quantity.short_name.replace("_", "")) for quantity in quantities]
        cast(forms.ChoiceField, form.fields["quantity"]).choices = choices
    if not any(quantity.has_temperature for quantity in quantities):
        form.fields.pop("temperature_c", None)
    elif "temperature_c" in form.fields:
        form.fields["temperature_c"].required, form.fields["temperature_c"].help_text = True, ""


class StudyForm(RecordForm):
    instance: Any

    def __init__(self, data: Any, instance: Study, material: str, batch: Batch | None = None) -> None:
        super().__init__(data, instance=instance)
        self.material, self.batch = material, batch
        if instance.pk:
            self.leave_out(*register_of(instance).fixed)
        else:
            self.initial.update(batches=[batch] if batch else [], temperature_c="25")
            self.initial["name"] = free_name(Study, f"{instance.role.capitalize()} of {batch}") if batch else ""
        offer_quantities(self, material)
        self.prepare()

    def leave_out(self, *names: str) -> None:
        self.fields = {name: field for name, field in self.fields.items() if name not in names}

    def offer(self, name: str, candidates: Any) -> None:
        cast(forms.ModelChoiceField, self.fields[name]).queryset = candidates

    def explain(self, name: str, text: str) -> None:
        self.fields[name].help_text = text

    def prepare(self) -> None:
        raise NotImplementedError


class RunsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        return f"{obj}: {', '.join(map(str, obj.batches.all()))}, {obj.measured_date}. {obj.specific.description}"


class HomogeneityStudyForm(StudyForm):
    sections = {"sample_size": "Draw a sample", "runs": "Results"}
    batches = OneBatchField()

    class Meta:
        model = HomogeneityStudy
        fields = (
            "batches",
            "name",
            "quantity",
            "temperature_c",
            "sample_size",
            "replicates",
            "seed",
            "runs",
            "method",
            "notes",
        )
        field_classes = {"runs": RunsField}
        labels = {"runs": "Take results from these runs"}

    def prepare(self) -> None:
        filled = Batch.objects.filter(material=self.material, bottle_count__isnull=False)
        self.offer("batches", filled)
        batches = list(self.instance.batches.all() if self.instance.pk else [self.batch] if self.batch else filled[:3])
        evaluators = PROCEDURES[MATERIALS[self.material].main_quantity.procedure].runs
        measuring = [evaluator.model._meta.model_name for evaluator in evaluators if evaluator.quantities]
        runs = (
            Run.objects.filter(batches__in=batches, kind__in=measuring)
            .exclude(status=Run.Stage.ABANDONED)
            .distinct()
            .order_by("-pk")
        )
        self.offer("runs", runs)
        method: Any = self.fields["method"]
        method.choices = [("", "The default"), *method.choices[1:]]
        if not runs:
            self.leave_out("runs")
        if not self.instance.pk:
            material = MATERIALS[self.material]
            self.initial.update(sample_size=material.homogeneity_bottles, replicates=material.homogeneity_replicates)
            self.explain("sample_size", "They are reserved for the study. None are drawn if you tick runs below.")

    def clean(self) -> None:
        if self.cleaned_data.get("runs") and "sample_size" in self.fields and "sample_size" not in self.changed_data:
            self.cleaned_data["sample_size"] = None


class StabilityStudyForm(StudyForm):
    sections = {"slope": "What it found", "period": "Its uncertainty"}
    schedule = NumbersField(required=False, label="Schedule of checks")

    class Meta:
        model = StabilityStudy
        fields = (
            *("name", "purpose", "batches", "quantity", "temperature_c", "conditions", "schedule"),
            *StabilityStudy.ENTERED,
            *("period", "method", "target_u", "is_closed", "notes"),
        )
        widgets = {"batches": forms.CheckboxSelectMultiple({"class": "many"})}

    def prepare(self) -> None:
        study = self.instance
        if study.takes_values:
            self.fields["batches"] = OneBatchField()
        elif study.is_entered:
            self.explain("batches", "Those that it was a study of, if any. Another batch can adopt it, with a reason.")
        else:
            self.explain("batches", "Several are pooled, as offsets from their labels.")
        self.offer("batches", Batch.objects.filter(material=self.material).exclude(filled_date=None, label_date=None))
        if study.is_entered:
            self.leave_out("schedule", "is_closed")
            for name in study.ENTERED:
                self.fields[name].required = True
        else:
            self.leave_out("purpose", *study.ENTERED, *([] if study.pk else ["is_closed"]))
            self.explain("schedule", f"The ages, in {study.period_unit}, at which to measure, such as 2, 4, 6.")
        if "purpose" not in self.fields:
            period = cast(NumberFormField, self.fields["period"])
            period.unit, period.help_text = (
                study.period_unit,
                "" if study.role == "transport" else "A batch's budget takes its own shelf life.",
            )
        if not study.pk:
            material = MATERIALS[self.material]
            if study.role == "transport":
                self.initial.update(
                    schedule=list(map(str, _TRANSPORT_SCHEDULE_DAYS)), period=_TRANSPORT_SCHEDULE_DAYS[-1]
                )
            else:
                ages = list(map(str, material.check_ages_months))
                self.initial.update(schedule=ages, period=material.shelf_life_months)


class StudyValueForm(RecordForm):
    class Meta:
        model = StudyValue
        fields = study_values.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.parent.role != "transport":
            del self.fields["exposure_days"]


class CheckForm(RecordForm):
    class Meta:
        model = Check
        fields = checks.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        offer_quantities(self, self.instance.batch.material)
