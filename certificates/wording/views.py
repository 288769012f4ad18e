"""The pages that show and edit a material's wording."""

from django.http import HttpResponse
from django.urls import reverse

from batches.materials.registry import MATERIALS
from certificates.material_overview.frame import material_frame
from certificates.models import Wording
from certificates.wording.checks import empty_passages_warning
from certificates.wording.forms import WordingForm
from certificates.wording.models import PASSAGES
from certificates.wording.services import WORDING_FIELDS, update_wording
from laboratory.models import Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.forms import edit_page, posted
from laboratory.toolkit.pages.records import Action, record_page


def wording_actions(request: Request, wording: Wording) -> list[Action]:
    """The buttons on the page of a material's wording."""
    return [Action("Edit", reverse("edit-wording", args=[wording.material]), Role.APPROVER)]


@allow(Role.VIEWER)
def wording(request: Request, material: str) -> HttpResponse:
    record = Wording.of(material)
    passages = {name: getattr(record, name) for name in PASSAGES}
    context = {
        **material_frame(MATERIALS[material]),
        "names": " ".join(WORDING_FIELDS),
        "warning": empty_passages_warning(passages),
    }
    return record_page(request, record, "certificates/wording/wording.html", context)


@allow(Role.APPROVER)
def edit(request: Request, material: str) -> HttpResponse:
    record = Wording.of(material)
    lead = (
        "Write only what is true of every batch of this material. An empty passage is left out. "
        "Certificates that are already submitted or issued keep the wording that they had."
    )
    form = WordingForm(posted(request), instance=record)
    return edit_page(request, form, record, update_wording, reason_required=False, lead=lead)
