"""The page that lists each part of a laboratory's history that can be imported."""

from django.http import HttpResponse
from django.shortcuts import render

from batches.materials.registry import materials_in_use
from batches.models import Batch
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import list_link
from uncertainty.procedures.registry import usual_procedures


@allow(Role.OPERATOR)
def import_history(request: Request) -> HttpResponse:
    guides = [procedure.guide for procedure in usual_procedures()]
    context = {
        "title": "Import the laboratory's history",
        "crumbs": [list_link(Batch)],
        "materials": materials_in_use(),
        "further_steps": [guide.history_template for guide in guides if guide.history_template],
    }
    return render(request, "site/import.html", context)
