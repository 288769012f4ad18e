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
from uncertainty.studies.schedule import appointments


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
                    Action("Check it in a run", usual_procedure(batch).guide.check_url(batch)),
                    Action("Type in a check", url("add-check", batch)),
                )
            }.values(),
        ),
    }
    return record_page(request, batch, "uncertainty/monitoring/batch_checks.html", context)
