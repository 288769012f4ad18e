"""The form that corrects an uncertainty of a direct method."""

from typing import Any, cast

from django import forms

from batches.materials.registry import MATERIALS
from laboratory.toolkit.pages.forms import RecordForm
from measurements.method_uncertainties.models import ALL_QUANTITIES, MethodUncertainty
from measurements.method_uncertainties.services import method_uncertainties


class MethodUncertaintyForm(RecordForm):
    conditional = ("quantity", "u", "relative_u_percent")

    class Meta:
        model = MethodUncertainty
        fields = method_uncertainties.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        quantities = MATERIALS[self.instance.material].defined_quantities
        choices = [(quantity.key, quantity.heading) for quantity in quantities]
        cast(forms.ChoiceField, self.fields["quantity"]).choices = [("", ALL_QUANTITIES), *choices]
