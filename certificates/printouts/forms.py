"""The form that asks for labels."""

from django import forms

from certificates.printouts.stationery import STATIONERY
from laboratory.toolkit.pages.forms import Form


class LabelsForm(Form):
    bottles = forms.CharField(max_length=20_000, help_text="Numbers and ranges, as in 1-120, 135.")
    stationery = forms.ChoiceField(choices=[(key, paper.name) for key, paper in STATIONERY.items()])
    skip = forms.IntegerField(
        label="Labels already used on the first sheet", min_value=0, required=False, help_text="They are left blank."
    )
    with_value = forms.BooleanField(label="Print the certified value", required=False)
