"""A run's own pages. Its overview shows its results, and is in `uncertainty`."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from batches.models import Batch
from laboratory.fields import today
from laboratory.models import Role
from laboratory.records.writing import unauthorised
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, form_page, posted, reason_page
from laboratory.toolkit.pages.lists import list_page, listing
from laboratory.toolkit.pages.records import Action, Link, list_link, record_page
from measurements.kinds import RunKind
from measurements.models import Reading, Run, Sample
from measurements.runs.readings import set_rejected
from measurements.runs.services import abandon_run, reinstate_run, start_run, take_over_run, update_run
from measurements.sheets.cells import label_of
from measurements.sheets.stored import holdings
from measurements.sheets.vocabulary import QUANTITIES, READINGS
from measurements.uploads.origins import origin_of

_LEFT_OUT = "stays in the record, but is left out of the result. If too little then remains, the evaluation will fail"


def run_actions(request: Request, run: Run) -> Iterator[Action]:
    if run.status == Run.Stage.ABANDONED:
        yield Action("Reinstate", run.url_of("reinstate"))
        return
    yield Action("Upload a file", f"{reverse('add-upload')}?run={run.pk}")
    yield Action("Edit set-up", run.url_of("edit"))
    if not run.recorded_at and run.operator != request.user:
        yield Action("Take over", run.url_of("take-over"))
    yield Action("Abandon", run.url_of("abandon"))


@allow(Role.VIEWER)
def runs(request: Request, kind: RunKind) -> HttpResponse:
    found = kind.model.objects.select_related().prefetch_related("batches")
    shown = ["q", *kind.model.fixed_fields, "status", "from_date", "until_date"]
    context = listing(request, found, kind.table, kind.filter, filters=shown, empty=kind.empty)
    start = Action(kind.start, kind.model.start_url(next(iter(kind.variants))), primary=True)
    return list_page(request, list_link(kind.model).label, context, [start])


@allow(Role.OPERATOR)
def start(request: Request, kind: RunKind, variant: str) -> HttpResponse:
    batch = Batch.objects.filter(code=request.GET.get("batch", "").replace("\0", "")).first()
    return start_page(request, kind, variant, batch, partial(start_run, model=kind.model))


def start_page(
    request: Request, kind: RunKind, variant: str, batch: Batch | None, service: Callable[..., Run]
) -> HttpResponse:
    model, fixed = kind.model, dict.fromkeys(kind.model.fixed_fields, variant)
    form = kind.form(posted(request), model(**fixed), batch, is_check="check" in request.GET)
    return form_page(
        request,
        form,
        lambda values: redirect(service(actor=request.user, values=values | fixed).sheet_url),
        title=kind.start,
        crumbs=[list_link(model)],
        tabs=[Link(label, model.start_url(each)) for each, label in kind.variants.items() if each],
        submit="Go to the bench sheet",
        done="",
        lead=f"You, {request.user}, are its operator.",
        needed_first=list(form.needed_first()),
        caution=unauthorised(request.user, model.method, today()),
    )


@allow(Role.OPERATOR)
def edit(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    run = get_object_or_404(kind.model, pk=pk)
    form = kind.form(posted(request), run)
    return edit_page(request, form, run, update_run, reason_required=run.recorded_at is not None, title="Edit set-up")


@allow(Role.OPERATOR)
def take_over(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    run = get_object_or_404(kind.model, pk=pk)
    lead = f"You replace {run.operator} as its operator, and it counts as your work."
    return reason_page(request, run, take_over_run, title="Take over run", lead=lead, done="The run is yours.")


@allow(Role.OPERATOR)
def abandon(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    lead = "Everything typed in it is kept, but it no longer counts towards any result."
    return reason_page(
        request,
        get_object_or_404(kind.model, pk=pk),
        abandon_run,
        title="Abandon run",
        lead=lead,
        done="The run is abandoned.",
    )


@allow(Role.OPERATOR)
def reinstate(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    lead = "It will count again."
    return reason_page(
        request,
        get_object_or_404(kind.model, pk=pk),
        reinstate_run,
        title="Reinstate run",
        lead=lead,
        done="The run is reinstated.",
    )


@allow(Role.OPERATOR)
def mark(request: Request, pk: int, model: type[Sample | Reading], rejected: bool) -> HttpResponse:
    target: Any = get_object_or_404(model, pk=pk)
    what = f"{target.sample}, {label_of(target.key).lower()} ({target.value})" if model is Reading else str(target)
    return reason_page(
        request,
        target.run.specific,
        lambda record, **arguments: set_rejected(record=target, rejected=rejected, **arguments),
        title="Reject" if rejected else "Lift the rejection",
        lead=(f"{what} {_LEFT_OUT if rejected else 'will count again'}."),
        done="The run is being evaluated again.",
    )


@allow(Role.VIEWER)
def readings(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    run = get_object_or_404(kind.model, pk=pk)
    by_id = {reading.pk: reading for reading in run.readings.select_related("recorded_by")}

    def superseded(reading: Reading) -> Iterator[tuple[Reading, Reading]]:
        """Each earlier value, newest first, with the reading that replaced it."""
        while reading.supersedes_id:
            yield by_id[reading.supersedes_id], reading
            reading = by_id[reading.supersedes_id]

    order = list(QUANTITIES)
    groups = [
        {
            "sample": holding.sample,
            "rejection": holding.rejections.get(None),
            "can_reject": holding.can_reject and bool(holding.present),
            "rows": [
                {
                    "reading": reading,
                    "label": label_of(reading.key),
                    "origin": origin_of(reading),
                    "rejection": holding.rejections.get(reading),
                    "can_reject": reading.quantity == READINGS and reading.value is not None,
                    "superseded": list(superseded(reading)),
                }
                for reading in sorted(holding.readings.values(), key=lambda r: (order.index(r.quantity), r.replicate))
            ],
        }
        for holding in holdings(run)
        if holding.readings
    ]
    may_mark = request.user.has_role(Role.OPERATOR) and run.status == Run.Stage.RECORDED
    return record_page(request, run, "measurements/runs/readings.html", {"groups": groups, "may_mark": may_mark})
