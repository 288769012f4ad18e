"""The grid in which the values on one batch's label are typed: a row for each quantity that the laboratory defined."""

from collections.abc import Sequence

from django.core.exceptions import ValidationError

from batches.materials.definitions import Material, Quantity
from laboratory.records.writing import Values
from laboratory.toolkit.pages.grid_rows import GridColumn
from readers.tables.units import is_same_unit


def quantities_in_use(material: Material) -> list[Quantity]:
    """Those of which a past or bought batch can be given a labelled value."""
    return [quantity for quantity in material.defined_quantities if not quantity.is_retired]


def label_columns(quantities: Sequence[Quantity]) -> list[GridColumn]:
    def quantity_called(text: str) -> Quantity:
        # A name is tried first, because it may also be the symbol or the alias of another quantity.
        matches = [quantity for quantity in quantities if quantity.name == text]
        if not matches:
            matches = [quantity for quantity in quantities if quantity.is_called(text)]
        if len(matches) != 1:
            raise ValidationError("Type the name of one of this material's quantities that has no value yet.")
        return matches[0]

    names = [quantity.name for quantity in quantities]
    return [
        GridColumn("quantity", convert=quantity_called, choices=names, aliases=("analyte", "name"), is_preset=True),
        GridColumn("value", aliases=("certified value",)),
        GridColumn("expanded_u", "U", aliases=("expanded uncertainty",)),
        GridColumn("k", "k", aliases=("coverage factor",)),
        GridColumn("unit", "Unit", is_preset=True, part="unit"),
    ]


def label_rows(quantities: Sequence[Quantity]) -> list[dict[str, str]]:
    return [{"quantity": quantity.name, "unit": quantity.unit} for quantity in quantities]


def labelled_in(rows: Sequence[Values]) -> list[Values]:
    """The grid's rows as the values of `LabelledValue`s. A row in another unit than its quantity's is refused."""
    labelled: list[Values] = []
    errors = {}
    for place, row in enumerate(rows):
        values = dict(row)
        unit = values.pop("unit", "")
        quantity = values.get("quantity")
        if quantity:
            values["quantity"] = quantity.key
            if unit and not is_same_unit(unit, quantity.unit or "1"):
                errors[f"{place}.unit"] = f"Give {quantity.name} in {quantity.unit or 'the unit one'}."
        labelled.append(values)
    if errors:
        raise ValidationError(errors)
    return labelled
