"""The forms that take in files, and that say how one is to be read."""

from typing import Any

from django import forms

from laboratory.toolkit.pages.forms import Form
from measurements.instruments.models import DATE_ORDERS, RATIOS
from measurements.models import Instrument, Upload
from measurements.uploads.columns import CHOICES
from readers.model import SPECTRA


class DropForm(Form):
    """What goes with dropped files. The files themselves are in the template's own field, `files`."""

    instrument = forms.ModelChoiceField(
        Instrument.objects.filter(in_service=True), required=False, help_text="Its settings tell how to read the files."
    )
    pasted = forms.CharField(label="Or paste a table", required=False, strip=False, widget=forms.Textarea({"rows": 2}))


class AnswersForm(Form):
    """How to read an upload: the answer to its question, or all its settings and what each column means."""

    instrument = forms.ModelChoiceField(Instrument.objects.all(), required=False)
    date_order = forms.TypedChoiceField(choices=[("", ""), *DATE_ORDERS], required=False)
    ratio = forms.TypedChoiceField(label="A column headed Ratio holds", choices=[("", ""), *RATIOS], required=False)
    spectrum = forms.TypedChoiceField(label="Its values are", choices=[("", ""), *SPECTRA.items()], required=False)
    remember = forms.BooleanField(label="Remember this for the instrument", required=False, initial=True)

    def __init__(self, data: Any, upload: Upload) -> None:
        super().__init__(data, initial={**upload.settings, "instrument": upload.instrument})
        if upload.question:
            self.fields[upload.question].required = True
            for name in ("date_order", "ratio"):
                if name != upload.question:
                    del self.fields[name]
        if upload.question != "spectrum" and upload.format != "ocean-optics":
            del self.fields["spectrum"]
        self.headings: dict[str, str] = {}  # by the name of the column's field
        for place, column in enumerate(upload.summary.get("facts", {}).get("columns", [])):
            name = f"column-{place}"
            self.headings[name] = column["heading"]
            self.fields[name] = _column_field(column)
        self.fields["remember"] = self.fields.pop("remember")  # so that it comes last
        if upload.question == "spectrum":
            self.fields["remember"].widget = forms.HiddenInput()  # this answer is for one file only

    def clean(self) -> dict[str, Any]:
        """The answers, with the columns' fields gathered under `columns`, by heading."""
        values = self.cleaned_data
        meanings = {}
        for name, heading in self.headings.items():
            meanings[heading] = values.pop(name, "")
        values["columns"] = {heading: meaning for heading, meaning in meanings.items() if meaning}
        return values


def _column_field(column: dict[str, str]) -> forms.ChoiceField:
    help_text = ""
    if column["example"]:
        help_text = f"Such as {column['example']}"
    return forms.ChoiceField(
        label=f"“{column['heading']}” is",
        choices=[("", "Not known"), *CHOICES.items()],
        initial=column["meaning"],
        required=False,
        help_text=help_text,
    )
