from typing import Any

from django import forms
from django.db.models import Q, QuerySet

from laboratory.toolkit.pages.forms import Form
from measurements.instruments.models import DATE_ORDERS, RATIOS
from measurements.models import Instrument, Run, Upload
from measurements.uploads.columns import CHOICES

COLUMN_KEY = "column-"


def open_runs(*also: int | None) -> QuerySet[Run]:
    """The unfinished ones, and the latest others, which a file may correct."""
    runs = Run.objects.exclude(status=Run.Stage.ABANDONED).order_by("status", "-pk")
    latest = list(runs.filter(status=Run.Stage.RECORDED).values_list("pk", flat=True)[:20])
    return runs.filter(Q(status=Run.Stage.DRAFT) | Q(pk__in=[*latest, *filter(None, also)]))


def describe(run: Run) -> str:
    batches = "".join(f"{batch}, " for batch in run.batches.all())
    return f"{run.specific}: {batches}{run.specific.description}, {run.measured_date}" + " (recorded)" * run.is_recorded


class DropForm(Form):
    instrument = forms.ModelChoiceField(
        Instrument.objects.filter(in_service=True), required=False, help_text="Its settings tell how to read the files."
    )
    pasted = forms.CharField(label="Or paste a table", required=False, strip=False, widget=forms.Textarea({"rows": 2}))


class AnswersForm(Form):
    instrument = forms.ModelChoiceField(Instrument.objects.all(), required=False)
    date_order = forms.TypedChoiceField(choices=[("", ""), *DATE_ORDERS], required=False)
    ratio = forms.TypedChoiceField(label="A column headed Ratio holds", choices=[("", ""), *RATIOS], required=False)
    remember = forms.BooleanField(label="Remember this for the instrument", required=False, initial=True)

    def __init__(self, data: Any, upload: Upload) -> None:
        super().__init__(data, initial=upload.settings | {"instrument": upload.instrument})
        self.columns = upload.summary.get("facts", {}).get("columns", [])
        if upload.question:
            del self.fields["ratio" if upload.question == "date_order" else "date_order"]
            self.fields[upload.question].required = True
        for place, column in enumerate(self.columns):
            self.fields[f"{COLUMN_KEY}{place}"] = forms.ChoiceField(
                label=f"“{column['heading']}” is",
                choices=[("", "Not known"), *CHOICES.items()],
                initial=column["meaning"],
                required=False,
                help_text=column["example"] and f"Such as {column['example']}",
            )
        self.order_fields([name for name in self.fields if name != "remember"])

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        meanings = {each["heading"]: values.pop(f"{COLUMN_KEY}{place}", "") for place, each in enumerate(self.columns)}
        return values | {"columns": {heading: meaning for heading, meaning in meanings.items() if meaning}}
