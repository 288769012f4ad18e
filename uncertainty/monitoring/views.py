"""Watching batches after their certification, and the calibrations themselves."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.views.decorators.http import require_POST

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import Action, permitted, record_page, url
from measurements.models import CalibrationRun, HarnedRun
from uncertainty.evaluations.plots import figures_of
from uncertainty.evaluations.services import evaluate_effects
from uncertainty.evaluations.standing import Survey, batch_standing
from uncertainty.models import Budget, Evaluation, StabilityStudy
from uncertainty.studies.schedule import appointments


def check_url(batch: Batch) -> str:
    """Where a run that checks the batch is started."""
    if batch.material == STANDARD_SEAWATER.key:
        return CalibrationRun.start_url(batch=batch, is_check=True)
    return HarnedRun.start_url("buffer", batch, is_check=True) if batch.is_own else url("add-check", batch)


@allow(Role.VIEWER)
def checks(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    standing = batch_standing(batch)
    studies = list(StabilityStudy.objects.filter(batches=batch, void_reason="", purpose="storage"))
    context = {
        "standing": standing,
        "may_extend": batch.is_own and Budget.of(batch).certified and request.user.has_role(Role.OPERATOR),
        "studies": studies,
        "appointments": [
            each for study in studies if not study.is_closed for each in appointments(study) if each.batch == batch
        ],
        "buttons": permitted(
            request,
            {
                each.url: each
                for each in (
                    Action("Check it in a run", check_url(batch)),
                    Action("Type in a check", url("add-check", batch)),
                )
            }.values(),
        ),
    }
    return record_page(request, batch, "uncertainty/monitoring/batch_checks.html", context)


@allow(Role.VIEWER)
def effects(request: Request) -> HttpResponse:
    standing = Survey().of_effects()
    handed_in = Evaluation.objects.filter(
        kind=Evaluation.Kind.CALIBRATION_EFFECTS, topic="", status=Evaluation.Stage.DONE
    )
    context = {"title": "Calibration effects", "standing": standing, "handed_in": handed_in[:5]}
    return render(
        request,
        "uncertainty/monitoring/effects.html",
        context | (figures_of(standing.evaluation) if standing.evaluation else {}),
    )


@allow(Role.OPERATOR)
@require_POST
def evaluate(request: Request) -> HttpResponse:
    evaluate_effects(actor=request.user)
    return redirect("effects")
