"""The form in which KCl lots are entered."""

from collections.abc import Mapping
from typing import Any

from django import forms

from batches.kcl_lots.impurities import MOST_IMPURITIES, NUMBER_RANGES
from batches.kcl_lots.services import kcl_lots
from batches.models import KclLot
from laboratory.toolkit.pages.forms import RecordForm
from metrology.ssw.impurities import IONS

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
