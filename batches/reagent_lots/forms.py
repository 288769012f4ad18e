"""The form in which reagent lots are entered."""

from collections.abc import Mapping
from typing import Any

from django import forms

from batches.models import ReagentLot
from batches.reagent_lots.services import reagent_lots
from laboratory.toolkit.pages.forms import RecordForm
from laboratory.toolkit.pasting.shapes import GridShape, ShapeColumn
from metrology.tris.solutes import SOLUTES
from readers.tables.wanted import Wanted

_SOLUTE = ShapeColumn(Wanted("solute", ["Solute", "Salt"]), is_preset=True, identifies=True, is_row_name=True)
_MOLALITY = Wanted("value", ["Value", "Molality", "Content"], "number", "mol/kg", "value", largest=100)
_U = Wanted("u", ["Standard uncertainty"], "number", "mol/kg", "u", largest=100)


class SoluteGrid(forms.Widget):
    """A number in mol/kg for each solute and, `with_u`, its standard uncertainty."""

    template_name = "batches/reagent_lots/solute_grid.html"
    use_fieldset = True

    def __init__(self, *, with_u: bool) -> None:
        super().__init__()
        self.with_u = with_u

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        given = dict(value or {})
        if not self.with_u:
            given = {solute: {"value": number} for solute, number in given.items()}
        rows = [(solute, substance.formula, given.get(solute, {})) for solute, substance in SOLUTES.items()]
        return {"name": name, "rows": rows, "with_u": self.with_u, "shape": self._shape()}

    def _shape(self) -> GridShape:
        columns = [_SOLUTE, ShapeColumn(_MOLALITY)]
        if self.with_u:
            columns.append(ShapeColumn(_U))
        return GridShape(columns)

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> dict[str, Any]:
        typed: dict[str, Any] = {}
        for solute in SOLUTES:
            value = data.get(f"{name}.{solute}.value", "")
            u = data.get(f"{name}.{solute}.u", "")
            if not value and not u:
                continue
            if self.with_u:
                typed[solute] = {"value": value, "u": u}
            else:
                typed[solute] = value
        return typed


class ReagentLotForm(RecordForm):
    contents = forms.Field(widget=SoluteGrid(with_u=True), help_text="Divide a certificate's U by its k.")

    class Meta:
        model = ReagentLot
        fields = reagent_lots.fields

    def __init__(self, *arguments: Any, **options: Any) -> None:
        super().__init__(*arguments, **options)
        self.fields = {name: field for name, field in self.fields.items() if name in self.instance.own_fields}
        for name in self.instance.required_fields:
            self.fields[name].required = True
