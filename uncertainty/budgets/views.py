"""A batch's certified-value budget, with its shelf-life chooser."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404

from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, form_page, posted
from laboratory.toolkit.pages.records import Link, crumbs_to, record_page, url
from uncertainty.budgets.forms import BudgetForm, BudgetPartForm
from uncertainty.budgets.parts import REQUIRED_ROLES, parts_of, topics_of, topics_without
from uncertainty.budgets.services import budget_parts, update_budget
from uncertainty.comparisons.models.outcomes import adoptions_of
from uncertainty.evaluations.plots import plot_context
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Budget, BudgetPart
from uncertainty.studies.views import add_study_url

_STUDY_VARIANTS = {"homogeneity": "homogeneity", "stability": "storage", "transport": "transport"}


class ComponentRows(NamedTuple):
    """The rows of one role in the table of where each component comes from."""

    role: BudgetPart.Role
    parts: list[BudgetPart]
    is_required: bool = False
    is_undecided: bool = False  # it is required, and has no part for some temperature
    study_url: str = ""  # where a study for it is added


def _own_batch(pk: int) -> Batch:
    return get_object_or_404(Batch, pk=pk, origin=Batch.Origin.OWN)


def _study_url(batch: Batch, role: str) -> str:
    return add_study_url(batch.material, _STUDY_VARIANTS[role], batch)


def _crumbs(batch: Batch) -> list[Link]:
    return [*crumbs_to(batch), Link("Budget", url("budget", batch))]


def _rows(batch: Batch, topics: list[str]) -> Iterator[ComponentRows]:
    parts = parts_of(batch)
    for role in BudgetPart.Role:
        in_role = [part for part in parts if part.role == role]
        if role in REQUIRED_ROLES:
            is_undecided = bool(topics_without(role, parts, topics))
            yield ComponentRows(
                role, in_role, is_required=True, is_undecided=is_undecided, study_url=_study_url(batch, role)
            )
        else:
            yield ComponentRows(role, in_role)


@allow(Role.VIEWER)
def budget(request: Request, pk: int) -> HttpResponse:
    batch = _own_batch(pk)
    standing = batch_standing(batch)
    topics = topics_of(batch)
    context: dict[str, Any] = {
        "standing": standing,
        "adoptions": adoptions_of(batch),
        "rows": list(_rows(batch, topics)),
        "budget": Budget.of(batch),
        "has_temperatures": len(topics) > 1,
    }
    if standing.budget.document and standing.budget.evaluation:
        context.update(plot_context(standing.budget.evaluation))
    return record_page(request, batch, "uncertainty/budgets/batch_budget.html", context)


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    batch = _own_batch(pk)
    record = Budget.of(batch)
    lead = "A certificate that is in force keeps its own expiry. To extend it, lengthen this and issue a new version."
    return edit_page(
        request,
        BudgetForm(posted(request), instance=record),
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
    batch = _own_batch(pk)
    part = BudgetPart(batch=batch, role=role)
    form = BudgetPartForm(posted(request), instance=part)
    needed_first = []
    if form.has_no_study_to_offer:
        needed_first.append(Link(f"A {role} study, unless it is negligible", _study_url(batch, role)))
    return form_page(
        request,
        form,
        lambda values: budget_parts.create(actor=request.user, values={**values, "batch": batch, "role": role}),
        title=str(part),
        crumbs=_crumbs(batch),
        needed_first=needed_first,
    )
