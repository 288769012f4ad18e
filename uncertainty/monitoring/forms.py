"""The form in which a check is typed in."""

from typing import Any, cast

from django import forms

from batches.materials.registry import MATERIALS
from laboratory.toolkit.pages.forms import RecordForm
from uncertainty.models import Check
from uncertainty.monitoring.services import checks


def offer_quantities(form: forms.BaseForm, material: str) -> None:
    """Let a form offer only the material's quantities, and ask for a temperature only if one of them has one."""
    quantities = MATERIALS[material].quantities
    if "quantity" in form.fields:
        # An option of a list cannot have a subscript.
        choices = [(quantity.key, quantity.short_name.replace("_", "")) for quantity in quantities]
        cast(forms.ChoiceField, form.fields["quantity"]).choices = choices
    if "temperature_c" not in form.fields:
        return
    if any(quantity.has_temperature for quantity in quantities):
        form.fields["temperature_c"].required = True
        form.fields["temperature_c"].help_text = ""
    else:
        del form.fields["temperature_c"]


class CheckForm(RecordForm):
    class Meta:
        model = Check
        fields = checks.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        offer_quantities(self, self.instance.batch.material)
