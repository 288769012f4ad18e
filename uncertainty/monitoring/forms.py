"""The forms in which a check is typed in."""

from collections.abc import Iterator, Sequence
from typing import Any, cast

from django import forms

from batches.materials.definitions import Quantity
from laboratory.fields import NumberFormField, today
from laboratory.toolkit.pages.forms import Form, RecordForm
from uncertainty.models import Check
from uncertainty.monitoring.quantity_columns import QuantityColumns
from uncertainty.monitoring.services import checks


def offer_quantities(form: forms.BaseForm, quantities: Sequence[Quantity], all_label: str = "") -> None:
    """Let a form offer only these quantities, and ask for a temperature only if one of them has one.

    With an `all_label`, the first choice is that of no single quantity.
    """
    # An option of a list cannot have a subscript.
    choices = [(quantity.key, quantity.heading.replace("pH_T", "pHT")) for quantity in quantities]
    if all_label:
        choices.insert(0, ("", all_label))
    cast(forms.ChoiceField, form.fields["quantity"]).choices = choices
    if all(quantity.has_temperature for quantity in quantities) and quantities:
        form.fields["temperature_c"].required = True
        form.fields["temperature_c"].help_text = ""
    elif not any(quantity.has_temperature for quantity in quantities):
        del form.fields["temperature_c"]


class CheckForm(RecordForm):
    """One check of one quantity."""

    class Meta:
        model = Check
        fields = checks.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        offer_quantities(self, self.instance.batch.material_definition.quantities)


class ManyChecksForm(Form):
    """One check of several defined quantities: its day, and a value with its u for each."""

    measured_date = forms.DateField(label="Measured", initial=today)
    notes = forms.CharField(max_length=200, required=False)

    def __init__(self, data: Any, columns: QuantityColumns) -> None:
        super().__init__(data)
        self.quantities = columns.quantities
        for column in columns.columns:
            field = NumberFormField(label=column.label, required=False)
            field.widget.attrs["aria-label"] = column.label
            self.fields[self.field_name(column.key)] = field

    @staticmethod
    def field_name(key: str) -> str:
        """In the key of a refusal, a dot would mean a part of a field."""
        return key.replace(".", "-")

    def clean(self) -> dict[str, Any]:
        """Its values by the keys of a grid's row."""
        return {name.replace("-", "."): value for name, value in self.cleaned_data.items()}

    def rows(self) -> Iterator[tuple[str, forms.BoundField]]:
        """The quantities are drawn as a table, below these."""
        yield "", self["measured_date"]
        yield "", self["notes"]

    def quantity_rows(self) -> Iterator[tuple[Quantity, forms.BoundField, forms.BoundField]]:
        for quantity in self.quantities:
            yield quantity, self[f"value-{quantity.key}"], self[f"u-{quantity.key}"]
