from collections.abc import Mapping
from typing import Any

from django import forms

from batches.batches.models import MOST_BOTTLES
from batches.kcl_lots.impurities import MOST_IMPURITIES, NUMBER_RANGES
from batches.kcl_lots.services import kcl_lots
from batches.materials.definitions import Material
from batches.models import Batch, KclLot, ReagentLot
from batches.reagent_lots.services import reagent_lots
from laboratory.fields import today
from laboratory.toolkit.pages.forms import Form, RecordForm
from metrology.ssw.impurities import IONS
from metrology.tris.solutes import SOLUTES

_SPARE_ROWS = 2


class ImpurityGrid(forms.Widget):
    template_name = "batches/batches/impurity_grid.html"
    use_fieldset = True

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        given = list(value or [])
        published = [next((row for row in given if row["ion"] == ion), {"ion": ion}) for ion in IONS]
        others = [row for row in given if row not in published and any(row.values())]
        rows = [
            row | {"published": IONS.get(row["ion"])} for row in (*published, *others, *[{"ion": ""}] * _SPARE_ROWS)
        ]
        return {"name": name, "rows": rows}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> list[dict[str, str]]:
        return [
            {key: data.get(f"{name}.{index}.{key}", "") for key in ("ion", *NUMBER_RANGES)}
            for index in range(MOST_IMPURITIES)
            if f"{name}.{index}.ion" in data
        ]


class KclLotForm(RecordForm):
    impurities = forms.Field(
        widget=ImpurityGrid,
        required=False,
        help_text=(
            "The maker's upper limits, and what you measured yourself. Enter total nitrogen as nitrate: "
            "multiply by 62/14."
        ),
    )

    class Meta:
        model = KclLot
        fields = kcl_lots.fields


def batch_form(data: Any, batch: Batch) -> forms.ModelForm:
    form = forms.modelform_factory(Batch, RecordForm, fields=batch.own_fields)(data, instance=batch)
    for name in batch.required_fields:
        form.fields[name].required = True
    if not batch.is_own and batch.material == Material.SSW:
        form.fields["expiry_date"].help_text = "A salinometer run can use it as its standard only if this is given."
    return form


class FillingForm(Form):
    filled_date = forms.DateField(label="Filled", initial=today)
    bottle_count = forms.IntegerField(
        label="Number of bottles", min_value=1, max_value=MOST_BOTTLES, help_text="They are numbered in filling order."
    )
    reserve_every = forms.IntegerField(label="Reserve for calibration: one in", min_value=1)


class SoluteGrid(forms.Widget):
    """A number in mol/kg for each solute and, `with_u`, its standard uncertainty."""

    template_name = "batches/batches/solute_grid.html"
    use_fieldset = True

    def __init__(self, *, with_u: bool) -> None:
        super().__init__()
        self.with_u = with_u

    def get_context(self, name: str, value: Any, attrs: Any) -> dict[str, Any]:
        given = {solute: entry if self.with_u else {"value": entry} for solute, entry in (value or {}).items()}
        rows = [(solute, substance.formula, given.get(solute, {})) for solute, substance in SOLUTES.items()]
        return {"name": name, "rows": rows, "with_u": self.with_u}

    def value_from_datadict(self, data: Mapping[str, Any], files: Any, name: str) -> dict[str, Any]:
        typed = {solute: {key: data.get(f"{name}.{solute}.{key}", "") for key in ("value", "u")} for solute in SOLUTES}
        return {solute: row if self.with_u else row["value"] for solute, row in typed.items() if any(row.values())}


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
