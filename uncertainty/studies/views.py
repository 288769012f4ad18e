from collections import Counter
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

import django_tables2 as tables
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from batches.materials.registry import DEFAULT_MATERIAL, MATERIALS
from batches.models import Batch
from laboratory.models import Role, Status
from laboratory.records.errors import Conflict
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.forms import ReasonForm, edit_page, form_page, posted, reason_page
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.lists import ListTable, list_page, listing
from laboratory.toolkit.pages.records import Action, Link, crumbs_to, list_link, record_page, url
from laboratory.toolkit.pages.template_filters import symbols
from measurements.kinds import RUN_KINDS
from measurements.runs.views import start_page
from metrology.budget import COVERAGE_FACTOR
from uncertainty.bottles.findings import bottle_findings
from uncertainty.evaluations.filters import StudyFilter
from uncertainty.evaluations.plots import plot_context
from uncertainty.evaluations.services import evaluate_study
from uncertainty.evaluations.standing import first_waiting
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Budget, Check, Evaluation, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.observations import name_of
from uncertainty.monitoring.references import reference_for
from uncertainty.studies import plots, services
from uncertainty.studies.forms import HomogeneityStudyForm, StabilityStudyForm, StudyForm
from uncertainty.studies.schedule import appointments

VARIANTS: dict[str, tuple[str, dict[str, Any]]] = {
    "homogeneity": ("Homogeneity", {}),
    "storage": ("Stability in storage", {"purpose": "storage"}),
    "transport": ("Stability in transport", {"purpose": "transport"}),
    "elsewhere": ("Stability study done elsewhere", {"is_entered": True}),
}


class StudyTable(ListTable):
    name = tables.Column(linkify=True)
    role = tables.Column("Of", accessor="specific__role", order_by="kind")
    measurand = tables.Column(order_by="quantity")
    batches = tables.Column(orderable=False)
    void_reason = tables.Column("Void because")

    def render_role(self, value: str) -> str:
        return value.capitalize()

    def render_measurand(self, value: str) -> str:
        return symbols(value)

    def value_measurand(self, value: str) -> str:
        return value

    def render_batches(self, record: Study) -> str:
        codes = sorted(batch.code for batch in record.batches.all())
        return ", ".join(codes) if len(codes) < 5 else f"{len(codes)} batches, {codes[0]} to {codes[-1]}"


def _study(pk: int) -> Any:
    return get_object_or_404(Study, pk=pk).specific


def study_actions(request: Request, study: Study) -> Iterator[Action]:
    if study.void_reason:
        return
    yield Action("Edit", url("edit-study", study))
    yield Action("Void", url("void-study", study))
    if isinstance(study, HomogeneityStudy):
        yield Action("Measure in a run", url("start-run-for-study", study))
    if not getattr(study, "is_entered", False):
        yield Action("Enter results", url("add-study-results", study), primary=True)


def study_state(study: Study) -> Status | None:
    """A study shows a state only when it is void."""
    if study.void_reason:
        return Status("Void")
    return None


@allow(Role.VIEWER)
def studies(request: Request) -> HttpResponse:
    found = Study.objects.select_related("homogeneitystudy", "stabilitystudy").prefetch_related("batches")
    empty = "A certificate needs the batch's homogeneity and stability. Start a study here, or from the batch's budget."
    context = listing(request, found, StudyTable, StudyFilter, filters=["q"], empty=empty)
    actions = [
        Action(
            f"Add a study of {material.name}",
            reverse("add-study", args=[material.key, "homogeneity"]),
            primary=material == DEFAULT_MATERIAL,
        )
        for material in MATERIALS.values()
    ]
    return list_page(request, "Studies", context, actions)


def _form(request: Request, study: Study, material: str, batch: Batch | None = None) -> StudyForm:
    return (HomogeneityStudyForm if isinstance(study, HomogeneityStudy) else StabilityStudyForm)(
        posted(request), study, material, batch
    )


@allow(Role.OPERATOR)
def add(request: Request, material: str, variant: str) -> HttpResponse:
    if variant not in VARIANTS:
        raise Http404
    fixed = VARIANTS[variant][1]
    blank = StabilityStudy(**fixed) if fixed else HomogeneityStudy()
    batch = Batch.objects.filter(code=request.GET.get("batch", "").replace("\0", ""), material=material).first()
    query = f"?{urlencode({'batch': batch.code})}" if batch else ""
    return form_page(
        request,
        _form(request, blank, material, batch),
        lambda values: services.register_of(blank).create(actor=request.user, values=values | fixed),
        title=f"Add a study of {batch or MATERIALS[material].name}",
        crumbs=[list_link(Study)],
        tabs=[
            Link(label, reverse("add-study", args=[material, each]) + query) for each, (label, _) in VARIANTS.items()
        ],
    )


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    record = _study(pk)
    return edit_page(
        request,
        _form(request, record, record.material),
        record,
        services.register_of(record).update,
        title="Edit study",
    )


@allow(Role.OPERATOR)
def void(request: Request, pk: int) -> HttpResponse:
    record, lead = _study(pk), "It stays in the record. A budget that draws on it will need another."
    return reason_page(
        request, record, services.register_of(record).void, title="Void study", lead=lead, done="Voided."
    )


def _certified_band(study: Study, survey: Survey) -> tuple[float, float] | None:
    """The value and U of its batch or, about the zero of a pooled study, the widest U of its batches."""
    batches = list(study.batches.all())
    at_c = None if study.temperature_c is None else float(study.temperature_c)
    bands = []
    for batch in batches:
        certified = Budget.of(batch).certified
        if batch.is_own and not certified:
            continue
        reference = reference_for(batch, study.quantity_definition, at_c, survey.results([]), certified)
        if reference and reference.u:
            bands.append((reference.value, reference.stated_expanded_u or COVERAGE_FACTOR * reference.u))
    if not bands:
        return None
    if len(batches) == 1:
        return bands[0]
    return 0, max(expanded_u for _, expanded_u in bands)


def _links(study: Study, sources: Iterable[Evaluation]) -> dict[str, str]:
    """From the name of each result to where it comes from."""
    links = {
        name_of(source.run, source.batch): source.get_absolute_url()
        for source in sources
        if source.run and source.batch and source.topic in ("", study.topic)
    }
    typed = Check.objects.filter(batch__studies=study.pk).select_related("batch")
    return links | {name_of(check, check.batch): check.get_absolute_url() for check in typed}


@allow(Role.VIEWER)
def study(request: Request, pk: int) -> HttpResponse:
    record, survey = _study(pk), Survey()
    parts = [] if record.void_reason else survey.study_and_sources(record)
    standing, register = survey.of_study(record), services.register_of(record)
    result = standing.evaluation.result if standing.evaluation else {}
    named = (
        name
        for name in (*register.fixed, *register.fields)
        if name not in ("name", "schedule") and getattr(record, name) is not False
    )
    context = {
        "standing": standing,
        "waiting": first_waiting(parts),
        "needs_evaluating": any(part.needs_evaluating for part in parts),
        "names": " ".join(name for name in named if name != "replicates" or record.plan),
        "exclusions": {each.name: each for each in record.exclusions.filter(void_reason="")},
        "budgets": Batch.objects.filter(budget_parts__study=record.pk, budget_parts__void_reason="").distinct(),
        "own_batch": request.user.has_role(Role.OPERATOR) and record.batches.filter(origin=Batch.Origin.OWN).first(),
        "bottle_findings": bottle_findings(record),
        "may_exclude": request.user.has_role(Role.OPERATOR) and not record.void_reason,
        **(plot_context(standing.evaluation) if standing.evaluation else {}),
    }
    if isinstance(record, StabilityStudy):
        context["appointments"] = list(appointments(record))
        context["links"] = _links(record, standing.sources)
        if result:
            group = request.GET.get("container", "")
            context |= {
                "group": group if group in result["groups"] else "",
                "figures": plots.stability(result, group, _certified_band(record, survey)),
            }
    return record_page(request, record, "uncertainty/studies/study.html", context)


@allow(Role.VIEWER)
def results(request: Request, pk: int) -> HttpResponse:
    return record_page(request, _study(pk), "uncertainty/studies/study_results.html")


def _still_to_measure(study: Any) -> list[dict[str, str]]:
    if isinstance(study, StabilityStudy):
        return [{"exposure_days": each.age} for each in appointments(study) if not each.is_made for _ in range(2)]
    made, rows = Counter(study.values.filter(void_reason="").values_list("number", flat=True)), []
    for number in study.plan.get("order", ()):
        made[number] -= 1
        if made[number] < 0:
            rows.append({"number": str(number)})
    return rows


@allow(Role.OPERATOR)
def add_results(request: Request, pk: int) -> HttpResponse:
    record = _study(pk)
    value = GridColumn("value", record.get_quantity_display())
    page = partial(entry_grid_page, request, record, title="Enter results")
    if getattr(record, "is_entered", False):
        raise Conflict("A study that was done elsewhere has only its slope.")
    if record.takes_values:
        first = [GridColumn("exposure_days", is_preset=True)] if record.role == "transport" else []
        lead = "One row for each measurement, in the order in which they were made."
        columns = [*first, GridColumn("number", is_preset=not first), value]
        return page(
            services.study_values, columns, shared={"study": record}, lead=lead, presets=_still_to_measure(record)
        )

    batches: dict[str, Batch] = {batch.code.casefold(): batch for batch in record.batches.all()}

    def batch_named(code: str) -> Batch:
        if code.casefold() not in batches:
            raise ValidationError(f"“{code}” is not a batch of this study.")
        return batches[code.casefold()]

    shared = {"quantity": record.quantity, "temperature_c": record.temperature_c}
    columns = [
        GridColumn("measured_date", aliases=["date"]),
        value,
        GridColumn("u", "u"),
        GridColumn("age_weeks"),
        GridColumn("notes"),
    ]
    if len(batches) == 1:
        [shared["batch"]] = batches.values()
    else:
        columns.insert(0, GridColumn("batch", convert=batch_named, choices=[batch.code for batch in batches.values()]))
    lead = "For checks that were made elsewhere or earlier. Those made in runs here come in by themselves."
    return page(services.checks, columns, shared=shared, lead=lead)


@allow(Role.OPERATOR)
def exclude(request: Request, pk: int) -> HttpResponse:
    record, name = _study(pk), request.GET.get("name", "").replace("\0", "")
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda values: services.exclusions.create(
            actor=request.user, values={"study": record, "name": name, "justification": values["reason"]}
        ),
        title=f"Leave out {'bottle ' * name.isdecimal()}{name}",
        crumbs=crumbs_to(record),
        submit="Leave it out",
        lead="It stays in the record and on the plot, and the approver of a certificate sees your reason.",
    )


@allow(Role.OPERATOR)
def start_run(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(HomogeneityStudy, pk=pk)
    evaluator = services.evaluator_for(record)
    kind = next(kind for kind in RUN_KINDS if kind.model is evaluator.model)
    variant = evaluator.study_variant
    return start_page(request, kind, variant, record.batch, partial(services.start_run_for, record=record))


@allow(Role.OPERATOR)
@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    evaluate_study(actor=request.user, record=(record := _study(pk)))
    return redirect(record)
