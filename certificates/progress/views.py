"""The list of batches and a batch's overview, which draw on every app."""

from collections.abc import Iterator
from itertools import islice

import django_tables2 as tables
from django.db.models import FloatField, QuerySet
from django.db.models.functions import Cast, Coalesce
from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from batches.batches.filters import BatchFilter
from batches.models import Batch
from certificates.progress.progress import Progress, state_of
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import parse_number
from laboratory.toolkit.pages.lists import ListTable, NumberColumn, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, record_page, url
from laboratory.toolkit.pages.values import shown
from measurements.models import Run
from uncertainty.procedures.registry import evaluator_of


class BatchTable(ListTable):
    code = tables.Column(linkify=True)
    material = tables.Column()
    nominal_salinity = NumberColumn(order_by="salinity")
    label_k15 = NumberColumn(orderable=False, empty_values=())
    container = tables.Column()
    bottle_count = NumberColumn("Bottles")
    day = WhenColumn("Date")
    state = StateColumn(empty_values=())

    def value_label_k15(self, record: Batch) -> object:
        issued = next(
            (certificate for certificate in record.certificates.all() if certificate.status == "issued"), None
        )
        return parse_number(label) if issued and (label := issued.content.get("label_value")) else record.label_k15

    def render_label_k15(self, record: Batch) -> str:
        return shown(self.value_label_k15(record))

    def value_state(self, record: Batch) -> str:
        return state_of(record).label

    def render_state(self, record: Batch) -> str:
        return shown(state_of(record))


def _progress(request: Request, batch: Batch) -> Progress:
    """Once a request: both the overview and the button above it need it, and it is the dearest part of the page."""
    if "progress" not in vars(request):
        vars(request)["progress"] = Progress.of(batch)
    progress: Progress = vars(request)["progress"]
    return progress


def next_step_of_batch(request: Request, batch: Batch) -> Iterator[Action]:
    if action := _progress(request, batch).next_step:
        yield action


def next_step_of_newest(batches: QuerySet[Batch]) -> list[Action]:
    """The next step of the newest that is not certified."""
    batch = batches.filter(origin=Batch.Origin.OWN, certificates=None).first()
    action = batch and Progress.of(batch).next_step
    return [action._replace(label=f"{batch}: {action.label[0].lower()}{action.label[1:]}")] if action else []


def next_step_after_run(request: Request, run: Run) -> list[Action]:
    """A finished run leads on, in a batch that it is of or, like an acid series, may serve; or to its verdict."""
    if not run.is_recorded or run.is_unfinished or request.path != run.get_absolute_url():
        return []
    serves_any = evaluator_of(run).serves_any_batch and not run.batches.exists()
    checked = (batch for batch in run.batches.all() if batch.start_date and not run.characterises(batch))
    return next_step_of_newest(Batch.objects.filter(material=run.material) if serves_any else run.batches.all()) or [
        Action(f"{batch}: see the verdict", url("checks", batch), Role.VIEWER, primary=True)
        for batch in islice(checked, 1)
    ]


@allow(Role.VIEWER)
def batches(request: Request) -> HttpResponse:
    found = Batch.objects.annotate(
        day=Coalesce("label_date", "filled_date"), salinity=Cast("nominal_salinity", FloatField())
    ).prefetch_related("certificates__matters", "runs")
    empty = "Add the batch that you are making, or enter past batches and bought standards by their labels."
    context = listing(
        request, found, BatchTable, BatchFilter, filters=["q", "material", "origin", "container"], empty=empty
    )
    actions = [
        Action("Import history", reverse("import")),
        Action("Add past batch", reverse("add-past-batch")),
        Action("Add bought standard", reverse("add-bought-batch")),
        Action("Add batch", reverse("add-batch"), primary=True),
    ]
    return list_page(request, "Batches", context, actions)


def _fact_names(batch: Batch) -> str:
    """The columns that a batch's page lists, where they are filled."""
    material = batch.material_definition
    label = [*material.label_columns, "label_expanded_u", "label_date", "expiry_date", "producer"]
    filling = ["container", "volume_ml", "filled_date", "bottle_count"]
    return " ".join([*label, *material.salinity_columns, *material.own_fields, *filling, "notes"])


@allow(Role.VIEWER)
def batch(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Batch, pk=pk)
    progress = _progress(request, record)
    return record_page(
        request,
        record,
        "certificates/progress/batch.html",
        {"progress": progress, "standing": progress.standing, "fact_names": _fact_names(record)},
    )
