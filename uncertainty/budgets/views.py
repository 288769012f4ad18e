"""A batch's certified-value budget, with its shelf-life chooser."""

from urllib.parse import urlencode

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.urls import reverse

from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, form_page, posted
from laboratory.toolkit.pages.records import Link, crumbs_to, record_page, url
from uncertainty.budgets.documents import REQUIRED_ROLES, parts_of, serving
from uncertainty.budgets.forms import BudgetForm, BudgetPartForm
from uncertainty.budgets.models import temperatures_of
from uncertainty.budgets.services import budget_parts, update_budget
from uncertainty.evaluations.plots import plot_context
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Budget, BudgetPart

_STUDY_VARIANTS = {"homogeneity": "homogeneity", "stability": "storage", "transport": "transport"}


def _own(pk: int) -> Batch:
    return get_object_or_404(Batch, pk=pk, origin=Batch.Origin.OWN)


def _study_url(batch: Batch, role: str) -> str:
    return f"{reverse('add-study', args=[batch.material, _STUDY_VARIANTS[role]])}?{urlencode({'batch': batch.code})}"


def _crumbs(batch: Batch) -> list[Link]:
    return [*crumbs_to(batch), Link("Budget", url("budget", batch))]


@allow(Role.VIEWER)
def budget(request: Request, pk: int) -> HttpResponse:
    batch = _own(pk)
    standing, parts, topics = batch_standing(batch), parts_of(batch), temperatures_of(batch) or [""]
    rows = [
        {
            "role": role,
            "parts": [part for part in parts if part.role == role],
            "is_open": any((role, "") not in serving(parts, topic) for topic in topics),
            "study_url": role in REQUIRED_ROLES and _study_url(batch, role),
        }
        for role in BudgetPart.Role
    ]
    evaluation = standing.budget.evaluation if standing.budget.document else None
    context = {
        "standing": standing,
        "rows": rows,
        "budget": Budget.of(batch),
        "evaluation": evaluation,
        "has_temperatures": len(topics) > 1,
    }
    return record_page(
        request,
        batch,
        "uncertainty/budgets/batch_budget.html",
        context | (plot_context(evaluation) if evaluation else {}),
    )


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    record = Budget.of(batch := _own(pk))
    lead = "A certificate that is in force keeps its own expiry. To extend it, lengthen this and issue a new version."
    form = BudgetForm(posted(request), instance=record)
    return edit_page(
        request,
        form,
        record,
        update_budget,
        reason_required=False,
        title="Choose the shelf life and the coverage factor",
        crumbs=_crumbs(batch),
        lead=lead,
    )


@allow(Role.OPERATOR)
def add_part(request: Request, pk: int, role: str) -> HttpResponse:
    if role not in BudgetPart.Role.values:
        raise Http404
    fixed = {"batch": _own(pk), "role": role}
    form = BudgetPartForm(posted(request), instance=(part := BudgetPart(**fixed)))
    lacks_study = "study" in form.fields and not form.fields["study"].queryset  # type: ignore[attr-defined]
    return form_page(
        request,
        form,
        lambda values: budget_parts.create(actor=request.user, values=values | fixed),
        title=str(part),
        crumbs=_crumbs(part.batch),
        needed_first=[Link(f"A {role} study, unless it is negligible", _study_url(part.batch, role))]
        if lacks_study
        else [],
    )
