"""The forms of studies and of their typed results."""

from typing import Any, cast

from django import forms
from django.db.models import QuerySet

from batches.materials.registry import MATERIALS
from batches.models import Batch
from laboratory.fields import NumberFormField
from laboratory.toolkit.pages.forms import NumbersField, RecordForm, free_name
from measurements.models import Run
from measurements.runs.forms import OneBatchField
from uncertainty.models import HomogeneityStudy, StabilityStudy, Study, StudyValue
from uncertainty.monitoring.forms import offer_quantities
from uncertainty.procedures.registry import PROCEDURES
from uncertainty.studies.services import register_of, study_values

_TRANSPORT_SCHEDULE_DAYS = (0, 3, 7, 14)
_USUAL_TEMPERATURE_C = "25"
_BATCHES_WHOSE_RUNS_ARE_OFFERED = 3  # while no batch is chosen


class StudyForm(RecordForm):
    """What the forms of both kinds of study share. A new study may be proposed for a `batch`."""

    instance: Any

    def __init__(self, data: Any, instance: Study, material: str, batch: Batch | None = None) -> None:
        super().__init__(data, instance=instance)
        self.material = MATERIALS[material]
        self.batch = batch
        if instance.pk:
            self.leave_out(*register_of(instance).fixed)
        else:
            self.initial.update(batches=[], name="", temperature_c=_USUAL_TEMPERATURE_C)
            if batch:
                self.initial["batches"] = [batch]
                self.initial["name"] = free_name(Study, f"{instance.role.capitalize()} of {batch}")
        offer_quantities(self, material)
        self.prepare()

    def leave_out(self, *names: str) -> None:
        for name in names:
            self.fields.pop(name, None)

    def offer(self, name: str, candidates: QuerySet[Any]) -> None:
        cast(forms.ModelChoiceField, self.fields[name]).queryset = candidates

    def explain(self, name: str, text: str) -> None:
        self.fields[name].help_text = text

    def prepare(self) -> None:
        """Fit the fields, their choices and their first values to this kind of study."""
        raise NotImplementedError


class RunsField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        batches = ", ".join(str(batch) for batch in obj.batches.all())
        return f"{obj}: {batches}, {obj.measured_date}. {obj.specific.description}"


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

    def _likely_batches(self, filled: QuerySet[Batch]) -> list[Batch]:
        if self.instance.pk:
            return list(self.instance.batches.all())
        if self.batch:
            return [self.batch]
        return list(filled[:_BATCHES_WHOSE_RUNS_ARE_OFFERED])

    def _runs_measuring(self, batches: list[Batch]) -> QuerySet[Run]:
        evaluators = PROCEDURES[self.material.procedure].runs
        kinds = [evaluator.model._meta.model_name for evaluator in evaluators if evaluator.quantities]
        runs = Run.objects.filter(batches__in=batches, kind__in=kinds).exclude(status=Run.Stage.ABANDONED)
        return runs.distinct().order_by("-pk")

    def prepare(self) -> None:
        filled = Batch.objects.filter(material=self.material.key, bottle_count__isnull=False)
        self.offer("batches", filled)

        runs = self._runs_measuring(self._likely_batches(filled))
        if runs:
            self.offer("runs", runs)
        else:
            self.leave_out("runs")

        method: Any = self.fields["method"]
        method.choices = [("", "The default"), *method.choices[1:]]

        if not self.instance.pk:
            self.initial["sample_size"] = self.material.homogeneity_bottles
            self.initial["replicates"] = self.material.homogeneity_replicates
            self.explain("sample_size", "They are reserved for the study. None are drawn if you tick runs below.")

    def clean(self) -> None:
        has_proposed_sample_size = "sample_size" in self.fields and "sample_size" not in self.changed_data
        if self.cleaned_data.get("runs") and has_proposed_sample_size:
            self.cleaned_data["sample_size"] = None


class StabilityStudyForm(StudyForm):
    sections = {"slope": "What it found", "period": "Its uncertainty"}
    schedule = NumbersField(required=False, label="Schedule of checks")

    class Meta:
        model = StabilityStudy
        fields = (
            "name",
            "purpose",
            "batches",
            "quantity",
            "temperature_c",
            "conditions",
            "schedule",
            *StabilityStudy.ENTERED,
            "period",
            "method",
            "target_u",
            "is_closed",
            "notes",
        )
        widgets = {"batches": forms.CheckboxSelectMultiple({"class": "many"})}

    def prepare(self) -> None:
        study = self.instance
        self._prepare_batches(study)
        if study.is_entered:
            self._ask_for_the_slope(study)
        else:
            self._ask_for_a_schedule(study)
        # While the purpose can still be chosen, the period's unit is not known.
        if "purpose" not in self.fields:
            self._name_the_periods_unit(study)
        if not study.pk:
            self._propose_times(study)

    def _prepare_batches(self, study: StabilityStudy) -> None:
        if study.takes_values:
            self.fields["batches"] = OneBatchField()
        elif study.is_entered:
            self.explain("batches", "Those that it was a study of, if any. Another batch can adopt it, with a reason.")
        else:
            self.explain("batches", "Several are pooled, as offsets from their labels.")
        dated = Batch.objects.filter(material=self.material.key).exclude(filled_date=None, label_date=None)
        self.offer("batches", dated)

    def _ask_for_the_slope(self, study: StabilityStudy) -> None:
        self.leave_out("schedule", "is_closed")
        for name in study.ENTERED:
            self.fields[name].required = True

    def _ask_for_a_schedule(self, study: StabilityStudy) -> None:
        self.leave_out("purpose", *study.ENTERED)
        if not study.pk:
            self.leave_out("is_closed")
        self.explain("schedule", f"The ages, in {study.period_unit}, at which to measure, such as 2, 4, 6.")

    def _name_the_periods_unit(self, study: StabilityStudy) -> None:
        cast(NumberFormField, self.fields["period"]).unit = study.period_unit
        if study.role == "transport":
            self.explain("period", "")
        else:
            self.explain("period", "A batch's budget takes its own shelf life.")

    def _propose_times(self, study: StabilityStudy) -> None:
        if study.role == "transport":
            self.initial["schedule"] = [str(days) for days in _TRANSPORT_SCHEDULE_DAYS]
            self.initial["period"] = _TRANSPORT_SCHEDULE_DAYS[-1]
        else:
            self.initial["schedule"] = [str(months) for months in self.material.check_ages_months]
            self.initial["period"] = self.material.shelf_life_months


class StudyValueForm(RecordForm):
    class Meta:
        model = StudyValue
        fields = study_values.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        if self.instance.parent.role != "transport":
            del self.fields["exposure_days"]
