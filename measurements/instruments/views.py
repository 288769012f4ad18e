import django_tables2 as tables
from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse
from django.views.decorators.cache import never_cache

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import Form, form_page, posted
from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, crumbs_to, record_page, url
from measurements.instruments.services import create_instrument_token
from measurements.models import ElectrodeSet, Instrument
from measurements.runs.filters import ElectrodeSetFilter, InstrumentFilter


class InstrumentTable(ListTable):
    name = tables.Column(linkify=True)
    kind = tables.Column()
    maker = tables.Column()
    serial_number = tables.Column()
    state = StateColumn()


def instrument_actions(request: Request, instrument: Instrument) -> list[Action]:
    """The buttons on the page of an instrument."""
    return [Action("Edit", url("edit-instrument", instrument))]


@allow(Role.VIEWER)
def instruments(request: Request) -> HttpResponse:
    empty = "Add the salinometer or the voltmeter first, then the balances, thermometers, barometer and hygrometer."
    found = Instrument.objects.prefetch_related("calibrations")
    context = listing(request, found, InstrumentTable, InstrumentFilter, filters=["q", "kind"], empty=empty)
    return list_page(
        request, "Instruments", context, [Action("Add instrument", reverse("add-instrument"), primary=True)]
    )


@allow(Role.VIEWER)
def instrument(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Instrument, pk=pk)
    context = {"site": _site(request), "uploads": record.uploads.defer("summary")[:5]}
    return record_page(request, record, "measurements/instruments/instrument.html", context)


def _site(request: Request) -> str:
    return str(settings.PUBLIC_URL or request.build_absolute_uri("/").rstrip("/"))


class _TokenForm(Form):
    name = forms.CharField(max_length=100, initial="Its PC", help_text="What it is for.")


@allow(Role.ADMINISTRATOR)
@never_cache
def add_token(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Instrument, pk=pk)

    def save(values: dict[str, str]) -> HttpResponse:
        token = create_instrument_token(actor=request.user, record=record, name=values["name"])
        return record_page(
            request,
            record,
            "measurements/instruments/instrument.html",
            {"site": _site(request), "secret": token.secret},
        )

    form, title = _TokenForm(posted(request)), f"A token for {record}"
    return form_page(request, form, save, title=title, crumbs=crumbs_to(record), submit="Make the token", done="")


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
def electrode_sets(request: Request) -> HttpResponse:
    empty = "Add the Ag/AgCl electrodes that your Harned cells use."
    context = listing(
        request, ElectrodeSet.objects.all(), ElectrodeSetTable, ElectrodeSetFilter, filters=["q"], empty=empty
    )
    return list_page(
        request, "Electrode sets", context, [Action("Add electrode set", reverse("add-electrode-set"), primary=True)]
    )
