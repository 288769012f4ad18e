"""A material's page, which compares its batches with each other."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from batches.materials.registry import DEFAULT_MATERIAL, MATERIALS, material_choices
from certificates.material_overview.comparing import Group, compare
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.plots import Figure, category_ticks, figure, line, points
from laboratory.toolkit.pages.records import Action, Link
from uncertainty.procedures.registry import PROCEDURES

_STYLES = {
    "certified": ("Certified", "used"),
    "measured": ("Not certified", "other"),
    "label": ("By its label", "mark"),
}


def _figure(group: Group) -> Figure:
    ends, published = [-0.5, len(group.entries) - 0.5], group.entries[0].published
    traces = [line("Mean", ends, [group.mean] * 2)]
    if published:
        traces.append(line(group.entries[0].quantity.published_by, ends, [published] * 2, dash="dash"))
    for basis, (name, style) in _STYLES.items():
        found = {place: entry for place, entry in enumerate(group.entries) if entry.basis == basis}
        values, bars = [e.value for e in found.values()], [e.expanded_u or 0 for e in found.values()]
        traces.append(points(name, style, list(found), values, [entry.batch for entry in found.values()], bars))
    ticks = category_ticks([entry.batch.code for entry in group.entries])
    return figure(traces, "Batch, oldest first", f"{group.quantity}, with U", x=ticks)


@allow(Role.VIEWER)
def material(request: Request, material: str) -> HttpResponse:
    context = {
        "title": MATERIALS[material].name,
        "crumbs": [Link("Materials", reverse("material", args=[DEFAULT_MATERIAL.key]))],
        "tabs": [Link(name, reverse("material", args=[key])) for key, name in material_choices()],
        "actions": [Action("Certificate wording", reverse("wording", args=[material]), Role.VIEWER)],
        "groups": [(group, _figure(group)) for group in compare(material)],
        "material": MATERIALS[material],
        "note": PROCEDURES[MATERIALS[material].main_quantity.procedure].guide.comparing_note,
    }
    return render(request, "certificates/material_overview/material.html", context)
