"""The page of a material's method uncertainties, and the grids in which they are entered."""

from functools import partial

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from batches.materials.definitions import Material
from batches.materials.registry import MATERIALS
from certificates.material_overview.frame import material_frame
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import Link
from measurements.method_uncertainties.models import ALL_QUANTITIES, MethodUncertainty
from measurements.method_uncertainties.services import method_uncertainties

_SIZE_COLUMNS = (
    GridColumn("u", "u", aliases=["standard uncertainty", "standard deviation", "sd"]),
    GridColumn("relative_u_percent", "or relative u", aliases=["relative u", "rsd", "cv"]),
    GridColumn("dof"),
)


@allow(Role.VIEWER)
def overview(request: Request, material: str) -> HttpResponse:
    definition = MATERIALS[material]
    entries = MethodUncertainty.objects.filter(material=material)
    context = {
        **material_frame(definition),
        "material": definition,
        "components": entries.filter(kind=MethodUncertainty.Kind.COMPONENT),
        "between_runs": entries.filter(kind=MethodUncertainty.Kind.BETWEEN_RUN),
    }
    return render(request, "procedures/direct/method_uncertainties.html", context)


def _key_of_quantity(material: Material, text: str) -> str:
    if text.casefold() in (ALL_QUANTITIES.casefold(), "all"):
        return ""
    for quantity in material.defined_quantities:
        if text == quantity.heading or quantity.is_called(text):
            return quantity.key
    raise ValidationError(f"{material.name} has no quantity “{text}”.")


def _quantity_column(material: Material) -> GridColumn:
    headings = [quantity.heading for quantity in material.defined_quantities if not quantity.is_retired]
    convert = partial(_key_of_quantity, material)
    return GridColumn("quantity", convert=convert, choices=[ALL_QUANTITIES, *headings], aliases=["analyte"])


def _overview_link(material: Material) -> Link:
    return Link(
        f"Uncertainties of the method for {material.name}", reverse("method-uncertainties", args=[material.key])
    )


@allow(Role.OPERATOR)
def add_components(request: Request, material: str) -> HttpResponse:
    definition = MATERIALS[material]
    return entry_grid_page(
        request,
        _overview_link(definition),
        method_uncertainties,
        [GridColumn("name", aliases=["component"]), _quantity_column(definition), *_SIZE_COLUMNS],
        shared={"material": material, "kind": MethodUncertainty.Kind.COMPONENT},
        title="Add components of the method",
        lead=(
            "Give a standard uncertainty u in the quantity’s unit, or a relative one. "
            "Leave the quantity empty to enter a relative one once for all quantities."
        ),
    )


@allow(Role.OPERATOR)
def add_between_runs(request: Request, material: str) -> HttpResponse:
    definition = MATERIALS[material]
    quantity_column = _quantity_column(definition)._replace(is_preset=True)
    return entry_grid_page(
        request,
        _overview_link(definition),
        method_uncertainties,
        [quantity_column, GridColumn("name", is_preset=True), *_SIZE_COLUMNS],
        shared={"material": material, "kind": MethodUncertainty.Kind.BETWEEN_RUN},
        presets=[{"quantity": choice, "name": "Control chart"} for choice in quantity_column.choices],
        title="Add standard deviations between runs",
        lead=(
            "Give the standard deviation of the runs on your control chart as u, in the quantity’s unit, or as a "
            "relative one. Its degrees of freedom are the number of those runs, minus one. Empty rows are left out."
        ),
    )
