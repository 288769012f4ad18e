"""A run's overview, with its results."""

from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import record_page
from laboratory.toolkit.pages.values import label_of
from measurements.models import Run
from uncertainty.bottles.findings import bottle_findings
from uncertainty.evaluations.services import evaluate_run
from uncertainty.evaluations.standing import first_waiting
from uncertainty.evaluations.survey import Survey
from uncertainty.procedures.registry import evaluator_of


@allow(Role.VIEWER)
def run(request: Request, model: type[Run], pk: int) -> HttpResponse:
    record = get_object_or_404(model, pk=pk)
    behind = Survey().runs_and_sources([record])
    parts = [part for found in behind.values() for part in found] if record.is_recorded else []
    named = (*model.fixed_fields, *model.link_fields, "operator", *model.set_up_fields, "recorded_at")
    context: dict[str, Any] = {
        "standings": behind[record],
        "waiting": first_waiting(parts),
        "needs_evaluating": any(part.needs_evaluating for part in parts),
        "names": " ".join(
            name
            for name in named
            if name not in (*model.instrument_roles, "name", "targets") and getattr(record, name) is not False
        ),
        "instruments": [
            (label_of(record, role), instrument, instrument.state_on(record.measured_date))
            for role, instrument in record.instruments().items()
        ],
        "bottle_findings": bottle_findings(record) if record.is_recorded else [],
        "dependents": record.dependents(),
    }
    evaluator = evaluator_of(record)
    if more := evaluator.page_context(record):
        context |= more | {"page_template": evaluator.page_template}
    return record_page(request, record, "uncertainty/evaluations/run.html", context)


@allow(Role.OPERATOR)
@require_POST
def evaluate(request: Request, model: type[Run], pk: int) -> HttpResponse:
    record = get_object_or_404(model, pk=pk)
    if not evaluate_run(actor=request.user, record=record):
        messages.success(request, "Every evaluation is up to date.")
    return redirect(record)
