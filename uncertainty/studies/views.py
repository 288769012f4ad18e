"""The list of studies, and the pages on which a study is added, changed and measured."""

from collections.abc import Iterator
from functools import partial
from typing import Any, NamedTuple

import django_tables2 as tables
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils.http import urlencode
from django.views.decorators.http import require_POST

from batches.materials.registry import DEFAULT_MATERIAL, MATERIALS
from batches.models import Batch
from laboratory.models import Role, Status
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, form_page, posted, reason_page
from laboratory.toolkit.pages.lists import ListTable, list_page, listing
from laboratory.toolkit.pages.records import Action, Link, list_link, url
from laboratory.toolkit.pages.template_filters import symbols
from measurements.kinds import RUN_KINDS
from measurements.runs.views import start_page
from uncertainty.evaluations.services import evaluate_study
from uncertainty.models import HomogeneityStudy, StabilityStudy, Study
from uncertainty.studies import services
from uncertainty.studies.filters import StudyFilter
from uncertainty.studies.forms import HomogeneityStudyForm, StabilityStudyForm, StudyForm

_MOST_BATCHES_NAMED = 4


class StudyVariant(NamedTuple):
    """One tab of the page on which a study is added."""

    label: str
    model: type[Study]
    fixed: dict[str, Any]  # the values that the tab itself chooses


VARIANTS = {
    "homogeneity": StudyVariant("Homogeneity", HomogeneityStudy, {}),
    "storage": StudyVariant("Stability in storage", StabilityStudy, {"purpose": "storage"}),
    "transport": StudyVariant("Stability in transport", StabilityStudy, {"purpose": "transport"}),
    "elsewhere": StudyVariant("Stability study done elsewhere", StabilityStudy, {"is_entered": True}),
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
        if len(codes) <= _MOST_BATCHES_NAMED:
            return ", ".join(codes)
        return f"{len(codes)} batches, {codes[0]} to {codes[-1]}"


def study_or_404(pk: int) -> Study:
    """The study as its own subclass."""
    study: Study = get_object_or_404(Study, pk=pk).specific
    return study


def add_study_url(material: str, variant: str, batch: Batch | None = None) -> str:
    """The address of the page that adds a study of one of the `VARIANTS`, proposed for a batch if one is given."""
    address = reverse("add-study", args=[material, variant])
    if batch is None:
        return address
    return f"{address}?{urlencode({'batch': batch.code})}"


def study_actions(request: Request, study: Study) -> Iterator[Action]:
    if study.void_reason:
        return
    yield Action("Edit", url("edit-study", study))
    yield Action("Void", url("void-study", study))
    if isinstance(study, HomogeneityStudy):
        yield Action("Measure in a run", url("start-run-for-study", study))
    if not study.is_done_elsewhere:
        yield Action("Enter results", url("add-study-results", study), primary=True)


def study_state(study: Study) -> Status | None:
    """A study shows a state only when it is void."""
    if study.void_reason:
        return Status("Void")
    return None


@allow(Role.VIEWER)
def studies(request: Request) -> HttpResponse:
    records = Study.objects.select_related("homogeneitystudy", "stabilitystudy").prefetch_related("batches")
    empty = "A certificate needs the batch's homogeneity and stability. Start a study here, or from the batch's budget."
    context = listing(request, records, StudyTable, StudyFilter, filters=["q"], empty=empty)
    actions = []
    for material in MATERIALS.values():
        address = add_study_url(material.key, "homogeneity")
        actions.append(Action(f"Add a study of {material.name}", address, primary=material == DEFAULT_MATERIAL))
    return list_page(request, "Studies", context, actions)


def _form(request: Request, study: Study, material: str, batch: Batch | None = None) -> StudyForm:
    if isinstance(study, HomogeneityStudy):
        return HomogeneityStudyForm(posted(request), study, material, batch)
    return StabilityStudyForm(posted(request), study, material, batch)


@allow(Role.OPERATOR)
def add(request: Request, material: str, variant: str) -> HttpResponse:
    if variant not in VARIANTS:
        raise Http404
    chosen = VARIANTS[variant]
    blank = chosen.model(**chosen.fixed)
    code = request.GET.get("batch", "").replace("\0", "")  # a database refuses to search for that character
    batch = Batch.objects.filter(code=code, material=material).first()
    if batch:
        title = f"Add a study of {batch}"
    else:
        title = f"Add a study of {MATERIALS[material].name}"
    return form_page(
        request,
        _form(request, blank, material, batch),
        lambda values: services.register_of(blank).create(actor=request.user, values=values | chosen.fixed),
        title=title,
        crumbs=[list_link(Study)],
        tabs=[Link(tab.label, add_study_url(material, key, batch)) for key, tab in VARIANTS.items()],
    )


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    form = _form(request, study, study.material)
    return edit_page(request, form, study, services.register_of(study).update, title="Edit study")


@allow(Role.OPERATOR)
def void(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    lead = "It stays in the record. A budget that draws on it will need another."
    return reason_page(request, study, services.register_of(study).void, title="Void study", lead=lead, done="Voided.")


@allow(Role.OPERATOR)
def start_run(request: Request, pk: int) -> HttpResponse:
    study = get_object_or_404(HomogeneityStudy, pk=pk)
    evaluator = services.evaluator_for(study)
    kind = next(kind for kind in RUN_KINDS if kind.model is evaluator.model)
    start = partial(services.start_run_for, record=study)
    return start_page(request, kind, evaluator.study_variant, study.batch, start)


@allow(Role.OPERATOR)
@require_POST
def evaluate(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    evaluate_study(actor=request.user, record=study)
    return redirect(study)
