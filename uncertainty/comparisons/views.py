"""A comparison's pages: its result, and what is typed into it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import django_tables2 as tables
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.views.decorators.http import require_POST

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import GridColumn, entry_grid_page
from laboratory.toolkit.pages.lists import ListTable, StateColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, record_page, url
from uncertainty.bottles.findings import bottle_findings
from uncertainty.comparisons import services
from uncertainty.comparisons.documents import dispersion_subject
from uncertainty.comparisons.filters import ComparisonFilter
from uncertainty.comparisons.forms import BUDGET_KEY, unused_conditions, with_budget
from uncertainty.comparisons.reports import tables as report_tables
from uncertainty.comparisons.steps import next_step
from uncertainty.evaluations.plots import figures_of
from uncertainty.evaluations.services import evaluate_comparison
from uncertainty.evaluations.standing import Survey, first_waiting
from uncertainty.models import Comparison


class ComparisonTable(ListTable):
    name = tables.Column(linkify=True)
    measurand = tables.Column()
    samples = tables.Column(order_by=("batch__code", "material"))
    state = StateColumn(order_by="is_finished")


def comparison_actions(request: Request, comparison: Comparison) -> Iterator[Action]:
    if comparison.is_finished:
        yield Action("Reopen", url("reopen-comparison", comparison), Role.APPROVER)
        if comparison.batch and not comparison.adoptions.filter(void_reason="").exists():
            yield Action(f"Use it for {comparison.batch}", url("add-adoption", comparison.batch))
    else:
        yield Action("Edit", url("edit-comparison", comparison))
        step, enter = next_step(comparison), Action("Enter results", url("add-reported-results", comparison))
        yield from {each.url: each for each in (enter, step.action if step else enter)}.values()


def standing_context(record: Comparison) -> dict[str, Any]:
    """With what uncertainty/pending.html needs."""
    parts = Survey().behind_comparison(record)
    return {
        "standing": parts[-1],
        "parts": parts,
        "waiting": first_waiting(parts),
        "needs_evaluating": any(part.needs_evaluating for part in parts),
        "address": url("evaluate-comparison", record),
        "is_closed": record.is_finished,
    }


def _page(request: Request, record: Comparison, name: str, **context: Any) -> HttpResponse:
    return record_page(request, record, f"uncertainty/comparisons/{name}.html", standing_context(record) | context)


@allow(Role.VIEWER)
def comparisons(request: Request) -> HttpResponse:
    empty = "Add one, send its samples, and enter what the participants report."
    found = Comparison.objects.select_related("batch")
    context = listing(request, found, ComparisonTable, ComparisonFilter, filters=["q"], empty=empty)
    return list_page(
        request, "Comparisons", context, [Action("Add comparison", reverse("add-comparison"), primary=True)]
    )


@allow(Role.VIEWER)
def comparison(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Comparison, pk=pk)
    context = standing_context(record)
    context |= figures_of(evaluation) if (evaluation := context["standing"].evaluation) else {}
    context["step"] = next_step(record)
    context["names"] = " ".join(name for name in services.comparisons.fields if name != "name")
    return record_page(request, record, "uncertainty/comparisons/overview.html", context)


@allow(Role.VIEWER)
def listed(request: Request, pk: int, name: str) -> HttpResponse:
    record = get_object_or_404(Comparison, pk=pk)
    dispersion = Survey().of_subject(dispersion_subject(record))
    return _page(request, record, name, dispersion=dispersion, bottle_findings=bottle_findings(record))


@allow(Role.VIEWER)
def pairs(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Comparison, pk=pk)
    if (current := Survey().of_comparison(record).current) is None:
        return _page(request, record, "pairs")
    labs, wanted = [entry["lab"] for entry in current.result["results"]], request.GET.get("of")
    if wanted not in labs and len(labs) <= report_tables.MOST_IN_A_MATRIX:
        [table], wanted = report_tables.pair_matrices(current.result, len(labs)), None
    else:
        wanted = wanted if wanted in labs else labs[0]
        table = report_tables.pairs_table(current.result, labs.index(wanted))
    return _page(request, record, "pairs", table=table, labs=sorted(labs, key=str.casefold), wanted=wanted)


@allow(Role.OPERATOR)
@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    evaluate_comparison(actor=request.user, record=(record := get_object_or_404(Comparison, pk=pk)))
    return redirect(record)


@allow(Role.OPERATOR)
def add_rows(request: Request, pk: int, what: str) -> HttpResponse:
    record = get_object_or_404(Comparison, pk=pk)
    page = partial(entry_grid_page, request, record, shared={"comparison": record})
    names = list(record.participants.filter(void_reason="").values_list("name", flat=True))
    participant, in_unit = (
        GridColumn("participant", choices=names, aliases=["lab", "laboratory"]),
        partial(GridColumn, unit=record.unit),
    )
    if what == "participants":
        columns, back = [GridColumn("name"), GridColumn("institute")], url("comparison-participants", record)
        return page(services.participants, columns, title="Add participants", lead="One row for each.", back=back)
    if what == "own":
        columns, lead = (
            [GridColumn("measured_date"), GridColumn("number"), in_unit("value")],
            "One row for each measurement.",
        )
        title, back = "Enter the coordinator's measurements", url("comparison-samples", record)
        return page(services.own_measurements, columns, title=title, lead=lead, back=back)
    if what in ("bottles", "arrivals"):
        is_back = what == "arrivals"
        keys = ("number", "mass_before_g")
        columns = [participant._replace(is_preset=is_back), *(GridColumn(key, is_preset=is_back) for key in keys)]
        waiting = record.bottles.filter(void_reason="", mass_after_g=None) if is_back else ()
        return page(
            services.sent_bottles,
            [*columns, GridColumn("mass_after_g")],
            title="Enter the masses on arrival" if is_back else "Send bottles",
            lead="One row for each bottle.",
            presets=[{key: str(getattr(each, key)) for key in ("participant", *keys)} for each in waiting],
            back=url("comparison-samples", record),
        )
    columns = [
        participant,
        GridColumn("measured_date", aliases=["date", "t"]),
        in_unit("value", aliases=["y", "result"]),
    ]
    columns += [in_unit("u", "u", aliases=["u(y)"]), in_unit("expanded_u", "or U", aliases=["U", "U(y)"])]
    columns += [GridColumn("k", "and k"), GridColumn("number"), GridColumn("traceability")]
    columns += [
        GridColumn(key)
        for key in ("temperature_c", "pressure_pa", "co2_umol_mol")
        if key not in unused_conditions(record)
    ]
    columns += [GridColumn(BUDGET_KEY + name, name, "%") for name in record.categories]
    lead = "One row for each result, with u, or with U and k. Several of one participant are averaged."
    lead += "" if names else " The names that you give here become the participants."
    return page(services.reported_results, columns, title="Enter results", lead=lead, gather=with_budget)
