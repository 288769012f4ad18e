from collections.abc import Iterator
from decimal import Decimal
from typing import Any

from django import forms
from django.urls import reverse

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.models import Batch, KclLot, KclTreatment
from laboratory.toolkit.pages.records import Link
from measurements.models import CalibrationRun, SalinometerRun
from measurements.runs.forms import RunForm


class CalibrationRunForm(RunForm):
    sections = {"kcl_lot": "KCl", "salinometer": "Instruments", "notes": "Anything else"}
    folded = ("monitored_batches",)
    carried_over = ("kcl_lot", "preparation")

    class Meta:
        model = CalibrationRun
        fields = ("batches", *CalibrationRun.set_up_fields, "monitored_batches")
        widgets = {
            "batches": forms.CheckboxSelectMultiple,
            "monitored_batches": forms.CheckboxSelectMultiple({"class": "many"}),
            "preparation": forms.RadioSelect,
        }
        labels = {"batches": "Batches to calibrate", "monitored_batches": "Archived batches to check"}
        help_texts = {"batches": "One KCl line can serve several batches that are read in the same run."}

    def usual(self) -> dict[str, Any]:
        return {"batches": [], "monitored_batches": [self.batch]} if self.batch and self.is_check else {}

    def prepare(self) -> None:
        self.initial["batches"] = [
            each for each in self.initial["batches"] if each not in self.initial.get("monitored_batches", ())
        ]
        archived = Batch.objects.filter(material=STANDARD_SEAWATER.key).exclude(filled_date=None, label_date=None)
        archived = archived.exclude(pk__in=[each.pk for each in self.initial["batches"]])
        self.offer("monitored_batches", archived, newest=False)
        if self.lacks("monitored_batches"):
            del self.fields["monitored_batches"]
        checks = SalinometerRun.objects.filter(purpose=SalinometerRun.Purpose.LINEARITY, status="recorded")
        self.offer("linearity_check", checks)
        field: Any = self.choices("linearity_check")
        field.label_from_instance = lambda check: f"{check}: {check.salinometer}, {check.measured_date}"
        if not self.instance.pk:
            is_needed = self.batch and abs(self.batch.nominal_salinity - 35) > Decimal("0.1")
            self.initial["linearity_check"] = checks.first() if is_needed else None
        self.offer("kcl_lot", KclLot.objects.all(), newest=False)
        treatments = KclTreatment.objects.filter(void_reason="").select_related("kcl_lot")
        self.choices("kcl_treatment").queryset = treatments
        if not self.instance.pk and len(only := treatments.filter(kcl_lot=self.initial.get("kcl_lot"))[:2]) == 1:
            self.initial["kcl_treatment"] = only[0]

    def needed_first(self) -> Iterator[Link]:
        yield from (link for link in super().needed_first() if not (self.is_check and link.url == reverse("batches")))
        if self.lacks("kcl_lot"):
            yield Link("A KCl lot", reverse("add-kcl-lot"))
