"""A material's page, which compares its batches with each other."""

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from batches.materials.registry import DEFAULT_MATERIAL, MATERIALS, material_choices
from certificates.material_overview.comparing import ComparedGroup, compare
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.plots import Figure, category_ticks, figure, line, points
from laboratory.toolkit.pages.records import Action, Link
from uncertainty.procedures.registry import PROCEDURES

# By basis: its name in the legend, and the style of its points.
_STYLES = {
    "certified": ("Certified", "used"),
    "measured": ("Not certified", "other"),
    "label": ("By its label", "mark"),
}


def _figure(group: ComparedGroup) -> Figure:
    """Each batch's value with its U, beside lines for the mean and for the published value."""
    ends = [-0.5, len(group.entries) - 0.5]
    traces = [line("Mean", ends, [group.mean, group.mean])]
    oldest = group.entries[0]
    if oldest.published:
        traces.append(line(oldest.quantity.published_by, ends, [oldest.published, oldest.published], dash="dash"))
    for basis, (name, style) in _STYLES.items():
        places = [place for place, entry in enumerate(group.entries) if entry.basis == basis]
        entries = [group.entries[place] for place in places]
        values = [entry.value for entry in entries]
        batches = [entry.batch for entry in entries]
        error_bars = [entry.expanded_u or 0 for entry in entries]
        traces.append(points(name, style, places, values, batches, error_bars))
    ticks = category_ticks([entry.batch.code for entry in group.entries])
    return figure(traces, "Batch, oldest first", f"{group.quantity}, with U", x=ticks)


@allow(Role.VIEWER)
def material(request: Request, material: str) -> HttpResponse:
    definition = MATERIALS[material]
    context = {
        "title": definition.name,
        "crumbs": [Link("Materials", reverse("material", args=[DEFAULT_MATERIAL.key]))],
        "tabs": [Link(name, reverse("material", args=[key])) for key, name in material_choices()],
        "actions": [Action("Certificate wording", reverse("wording", args=[material]), Role.VIEWER)],
        "groups": [(group, _figure(group)) for group in compare(material)],
        "material": definition,
        "note": PROCEDURES[definition.procedure].guide.comparing_note,
    }
    return render(request, "certificates/material_overview/material.html", context)
