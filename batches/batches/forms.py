"""The forms for a batch and for its filling."""

from typing import Any

from django import forms

from batches.batches.models import MOST_BOTTLES
from batches.models import Batch
from laboratory.fields import today
from laboratory.toolkit.pages.forms import Form, RecordForm


def batch_form(data: Any, batch: Batch) -> forms.ModelForm:
    """The form with the fields that a batch of this material and origin has."""
    form_class = forms.modelform_factory(Batch, RecordForm, fields=batch.entered_fields)
    form = form_class(data, instance=batch)
    for name in batch.required_fields:
        form.fields[name].required = True
    if not batch.is_own and batch.material_definition.expiry_help:
        form.fields["expiry_date"].help_text = batch.material_definition.expiry_help
    return form


class FillingForm(Form):
    filled_date = forms.DateField(label="Filled", initial=today)
    bottle_count = forms.IntegerField(
        label="Number of bottles", min_value=1, max_value=MOST_BOTTLES, help_text="They are numbered in filling order."
    )
    reserve_every = forms.IntegerField(label="Reserve for calibration: one in", min_value=1)
