"""The list of electrode sets. A set's own page shows results, and is in `uncertainty`."""

import django_tables2 as tables
from django.http import HttpResponse
from django.urls import reverse

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, url
from measurements.electrodes.filters import ElectrodeSetFilter
from measurements.electrodes.models import ElectrodeSet


class ElectrodeSetTable(ListTable):
    name = tables.Column(linkify=True)
    electrodes = tables.Column(orderable=False)
    made_date = WhenColumn()
    state = StateColumn(order_by="in_service")

    def render_electrodes(self, value: list[str]) -> str:
        return ", ".join(value)


def electrode_set_actions(request: Request, electrode_set: ElectrodeSet) -> list[Action]:
    """The buttons on the page of an electrode set."""
    return [Action("Edit", url("edit-electrode-set", electrode_set))]


@allow(Role.VIEWER)
def electrode_set_list(request: Request) -> HttpResponse:
    empty = "Add the Ag/AgCl electrodes that your Harned cells use."
    electrode_sets = ElectrodeSet.objects.all()
    context = listing(request, electrode_sets, ElectrodeSetTable, ElectrodeSetFilter, filters=["q"], empty=empty)
    add_button = Action("Add electrode set", reverse("add-electrode-set"), primary=True)
    return list_page(request, "Electrode sets", context, [add_button])
