"""The page of a batch's later checks."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import Action, permitted, record_page, url
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Budget, StabilityStudy
from uncertainty.procedures.registry import usual_procedure
from uncertainty.studies.schedule import Appointment, appointments


def _appointments_of(batch: Batch, studies: list[StabilityStudy]) -> list[Appointment]:
    of_batch = []
    for study in studies:
        if not study.is_closed:
            of_batch += [appointment for appointment in appointments(study) if appointment.batch == batch]
    return of_batch


def _ways_to_check(batch: Batch) -> list[Action]:
    typing_in = Action("Type in a check", url("add-check", batch))
    run_url = usual_procedure(batch).guide.check_url(batch)
    if run_url == typing_in.url:  # its procedure has no run for a check
        return [typing_in]
    return [Action("Check it in a run", run_url), typing_in]


@allow(Role.VIEWER)
def checks(request: Request, pk: int) -> HttpResponse:
    batch = get_object_or_404(Batch, pk=pk)
    studies = list(StabilityStudy.objects.filter(batches=batch, void_reason="", purpose=StabilityStudy.Purpose.STORAGE))
    is_certified = batch.is_own and Budget.of(batch).certified is not None
    context = {
        "standing": batch_standing(batch),
        "may_extend": is_certified and request.user.has_role(Role.OPERATOR),
        "studies": studies,
        "appointments": _appointments_of(batch, studies),
        "buttons": permitted(request, _ways_to_check(batch)),
    }
    return record_page(request, batch, "uncertainty/monitoring/batch_checks.html", context)
