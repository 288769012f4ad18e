"""Importing a laboratory's past batches, and their calibrations."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render

from batches.batches.services import past_batches
from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.materials.registry import material_choices
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import list_link
from measurements.calibration_runs.services import past_calibrations

_ALIASES = {"code": ["batch"], "label_date": ["date", "batch date"], "label_k15": ["K15"], "label_ph_t": ["pH", "pH_T"]}
_ALIASES |= {
    "label_expanded_u": ["U"],
    "expiry_date": ["expiry"],
    "measured_date": ["date"],
    "nominal_salinity": ["salinity"],
}


def _past_batch(code: str) -> Batch:
    if batch := Batch.objects.filter(
        code__iexact=code, origin=Batch.Origin.PAST, material=STANDARD_SEAWATER.key
    ).first():
        return batch
    raise ValidationError(f"“{code}” is not a past batch of Standard Seawater. Import the batches first.")


@allow(Role.OPERATOR)
def choose(request: Request) -> HttpResponse:
    context = {
        "title": "Import the laboratory's history",
        "crumbs": [list_link(Batch)],
        "materials": material_choices(),
    }
    return render(request, "site/import.html", context)


@allow(Role.OPERATOR)
def import_batches(request: Request, material: str) -> HttpResponse:
    blank = Batch.blank(material, Batch.Origin.PAST)
    keys = dict.fromkeys(("code", *blank.required_fields, *blank.own_fields))
    columns = [
        GridColumn(key, convert=str.lower if key == "container" else None, aliases=_ALIASES.get(key, ()))
        for key in keys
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


@allow(Role.OPERATOR)
def import_calibrations(request: Request) -> HttpResponse:
    columns = [GridColumn("batch", convert=_past_batch)]
    columns += [GridColumn(key, aliases=_ALIASES.get(key, ())) for key in past_calibrations.fields]
    lead = "One row for each calibration of a past batch."
    return entry_grid_page(
        request, list_link(Batch), past_calibrations, columns, shared={}, title="Import past calibrations", lead=lead
    )
