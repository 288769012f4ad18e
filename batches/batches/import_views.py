"""The grid in which a laboratory's past batches are typed, pasted or uploaded."""

from django.http import HttpResponse

from batches.batches.services import past_batches
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import list_link

# The other headings that a column may have in a laboratory's own table.
_ALIASES: dict[str, tuple[str, ...]] = {
    "code": ("batch",),
    "label_date": ("date", "batch date"),
    "label_expanded_u": ("U",),
    "expiry_date": ("expiry",),
    "nominal_salinity": ("salinity",),
}


def _columns(blank: Batch) -> list[GridColumn]:
    """The code, then the required fields of such a batch, then its other fields."""
    aliases = dict(_ALIASES)
    for quantity in blank.material_definition.quantities:
        if quantity.label:
            aliases[quantity.label.column] = quantity.label.aliases
    keys = ["code"]
    for key in (*blank.required_fields, *blank.entered_fields):
        if key not in keys:
            keys.append(key)
    columns = []
    for key in keys:
        column = GridColumn(key, aliases=aliases.get(key, ()), is_required=key in blank.required_fields)
        if key == "container":
            column = column._replace(convert=str.lower)
        columns.append(column)
    return columns


@allow(Role.OPERATOR)
def import_batches(request: Request, material: str) -> HttpResponse:
    blank = Batch.blank(material, Batch.Origin.PAST)
    return entry_grid_page(
        request,
        list_link(Batch),
        past_batches(blank),
        _columns(blank),
        shared={"material": material, "origin": blank.origin},
        title=f"Import past batches of {blank.get_material_display()}",
        lead="One row for each batch, as its label had it.",
    )
