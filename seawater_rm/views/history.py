"""Importing a laboratory's past batches."""

from django.http import HttpResponse
from django.shortcuts import render

from batches.batches.services import past_batches
from batches.materials.registry import material_choices
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import list_link
from uncertainty.procedures.registry import usual_procedures

_ALIASES: dict[str, tuple[str, ...]] = {
    "code": ("batch",),
    "label_date": ("date", "batch date"),
    "label_expanded_u": ("U",),
    "expiry_date": ("expiry",),
    "nominal_salinity": ("salinity",),
}


@allow(Role.OPERATOR)
def choose(request: Request) -> HttpResponse:
    context = {
        "title": "Import the laboratory's history",
        "crumbs": [list_link(Batch)],
        "materials": material_choices(),
        "guides": [procedure.guide for procedure in usual_procedures()],
    }
    return render(request, "site/import.html", context)


@allow(Role.OPERATOR)
def import_batches(request: Request, material: str) -> HttpResponse:
    blank = Batch.blank(material, Batch.Origin.PAST)
    labels = [quantity.label for quantity in blank.material_definition.quantities if quantity.label]
    aliases = _ALIASES | {label.column: label.aliases for label in labels}
    keys = dict.fromkeys(("code", *blank.required_fields, *blank.own_fields))
    columns = [
        GridColumn(key, convert=str.lower if key == "container" else None, aliases=aliases.get(key, ())) for key in keys
    ]
    columns = [column._replace(is_required=column.key in blank.required_fields) for column in columns]
    return entry_grid_page(
        request,
        list_link(Batch),
        past_batches(blank),
        columns,
        shared={"material": material, "origin": blank.origin},
        title=f"Import past batches of {blank.get_material_display()}",
        lead="One row for each batch, as its label had it.",
    )
