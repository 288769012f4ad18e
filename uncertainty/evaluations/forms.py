"""The form in which a document is handed in."""

from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from laboratory.toolkit.pages.forms import Form
from metrology import json_text
from metrology.documents import DocumentError

_EXAMPLE = '{"kind": "budget", "value": 0.99981, "components": [{"name": "calibration", "u": 4.7e-6}]}'


class DocumentForm(Form):
    document = forms.CharField(
        widget=forms.Textarea({"rows": 16, "class": "code", "spellcheck": "false"}),
        help_text=f"JSON, such as {_EXAMPLE}",
    )

    def clean_document(self) -> Any:
        try:
            return json_text.loads(self.cleaned_data["document"])
        except DocumentError as error:
            raise ValidationError(str(error)) from None
