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
from uncertainty.budgets.forms import ALL_FURTHER, BudgetForm, BudgetPartForm
from uncertainty.budgets.parts import REQUIRED_ROLES, built_in_parts, missing_roles, parts_of, topics_of, topics_without
from uncertainty.budgets.quantity_rows import quantity_table
from uncertainty.budgets.services import budget_parts, update_budget
from uncertainty.comparisons.models.outcomes import adoptions_of, all_adoptions_of
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.plots import plot_context
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Adoption, Budget, BudgetPart
from uncertainty.studies.views import add_study_url

_TITLE = "Where each component comes from"
_STUDY_VARIANTS = {"homogeneity": "homogeneity", "stability": "storage", "transport": "transport"}


class ComponentRows(NamedTuple):
    """The rows of one role in the table of where each component comes from."""

    role: BudgetPart.Role
    parts: list[BudgetPart]
    is_required: bool = False
    is_undecided: bool = False  # it is required, and has no part for some temperature
    study_url: str = ""  # where a study for it is added


def own_batch(pk: int) -> Batch:
    return get_object_or_404(Batch, pk=pk, origin=Batch.Origin.OWN)


def _study_url(batch: Batch, role: str, *, is_for_further: bool) -> str:
    return add_study_url(batch.material, _STUDY_VARIANTS[role], batch, is_for_further=is_for_further)


def budget_crumbs(batch: Batch) -> list[Link]:
    return [*crumbs_to(batch), Link("Budget", url("budget", batch))]


class ComponentGroup(NamedTuple):
    """The components of the built-in values, or those of the defined quantities."""

    title: str
    scope: str  # what a new part in this group is for, as `BudgetPartForm` takes it
    adoptions: list[Adoption]
    rows: list[ComponentRows]
    can_be_narrowed: str  # the label of the link that adds a part for one of its values; empty if it has only one
    is_of_defined_quantities: bool = False


def _rows(batch: Batch, parts: list[BudgetPart], undecided_roles: set[str], scope: str = "") -> Iterator[ComponentRows]:
    for role in BudgetPart.Role:
        in_role = [part for part in parts if part.role == role]
        if role in REQUIRED_ROLES:
            is_undecided = role in undecided_roles
            study_url = _study_url(batch, role, is_for_further=scope == ALL_FURTHER)
            yield ComponentRows(role, in_role, is_required=True, is_undecided=is_undecided, study_url=study_url)
        else:
            yield ComponentRows(role, in_role)


def _built_in_group(batch: Batch, parts: list[BudgetPart]) -> ComponentGroup:
    topics = topics_of(batch)
    parts = built_in_parts(parts)
    undecided_roles = {role.value for role in REQUIRED_ROLES if topics_without(role, parts, topics)}
    title = _TITLE
    if batch.material_definition.defined_quantities:
        title = f"{_TITLE}, for {batch.material_definition.main_quantity.short_name}"
    narrowing = "Add for one temperature" if len(topics) > 1 else ""
    return ComponentGroup(title, "", adoptions_of(batch), list(_rows(batch, parts, undecided_roles)), narrowing)


def _defined_group(standing: BatchStanding, parts: list[BudgetPart]) -> ComponentGroup:
    batch = standing.batch
    parts = [part for part in parts if part.serves_defined_quantities]
    undecided_roles = set()
    for each in standing.quantities.certified:
        undecided_roles.update(missing_roles(parts, each.quantity))
    title = _TITLE
    scope = ""
    if not batch.material_definition.is_defined:
        title = f"{_TITLE}, for the further quantities"
        scope = ALL_FURTHER
    adoptions = [adoption for adoption in all_adoptions_of(batch) if adoption.quantity]
    narrowing = "Add for one quantity" if len(standing.quantities.certified) > 1 else ""
    rows = list(_rows(batch, parts, undecided_roles, scope))
    return ComponentGroup(title, scope, adoptions, rows, narrowing, is_of_defined_quantities=True)


def _groups(standing: BatchStanding) -> Iterator[ComponentGroup]:
    batch = standing.batch
    parts = parts_of(batch)
    if not batch.material_definition.is_defined:
        yield _built_in_group(batch, parts)
    has_defined_parts = any(part.serves_defined_quantities for part in parts)
    if batch.material_definition.is_defined or standing.quantities.certified or has_defined_parts:
        yield _defined_group(standing, parts)


@allow(Role.VIEWER)
def budget(request: Request, pk: int) -> HttpResponse:
    batch = own_batch(pk)
    standing = batch_standing(batch)
    context: dict[str, Any] = {
        "standing": standing,
        "groups": list(_groups(standing)),
        "table": quantity_table(standing),
        "budget": Budget.of(batch),
    }
    if standing.budget.document and standing.budget.evaluation:
        context.update(plot_context(standing.budget.evaluation))
    return record_page(request, batch, "uncertainty/budgets/batch_budget.html", context)


@allow(Role.OPERATOR)
def edit(request: Request, pk: int) -> HttpResponse:
    batch = own_batch(pk)
    record = Budget.of(batch)
    lead = "A certificate that is in force keeps its own expiry. To extend it, lengthen this and issue a new version."
    return edit_page(
        request,
        BudgetForm(posted(request), instance=record),
        record,
        update_budget,
        reason_required=False,
        title="Choose the shelf life and the coverage factor",
        crumbs=budget_crumbs(batch),
        lead=lead,
    )


@allow(Role.OPERATOR)
def add_part(request: Request, pk: int, role: str) -> HttpResponse:
    if role not in BudgetPart.Role.values:
        raise Http404
    batch = own_batch(pk)
    part = BudgetPart(batch=batch, role=role, is_for_further=request.GET.get("for") == ALL_FURTHER)
    form = BudgetPartForm(posted(request), instance=part)
    fixed = {"batch": batch, "role": role, "is_for_further": part.is_for_further}
    needed_first = []
    if form.has_no_study_to_offer:
        study_url = _study_url(batch, role, is_for_further=part.is_for_further)
        needed_first.append(Link(f"A {role} study, unless it is negligible", study_url))
    return form_page(
        request,
        form,
        lambda values: budget_parts.create(actor=request.user, values={**fixed, **values}),
        title=str(part),
        crumbs=budget_crumbs(batch),
        needed_first=needed_first,
    )
