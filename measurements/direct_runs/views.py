"""The page on which a recorded direct run takes the present uncertainties of the method."""

from django.http import HttpResponse
from django.shortcuts import get_object_or_404

from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import reason_page
from measurements.direct_runs.models import DirectRun
from measurements.direct_runs.services import take_present_uncertainties


@allow(Role.OPERATOR)
def take_uncertainties(request: Request, pk: int) -> HttpResponse:
    return reason_page(
        request,
        get_object_or_404(DirectRun, pk=pk),
        take_present_uncertainties,
        title="Take the present uncertainties",
        lead=(
            "The run drops the uncertainties of the method that it has kept, and takes those that are in force now. "
            "If an issued certificate is based on this run, an approver will have to decide whether it still stands."
        ),
        done="The run is being evaluated again.",
    )
