"""The pages on which a study's results are typed in, listed and left out."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse

from batches.models import Batch
from laboratory.models import Role
from laboratory.records.errors import Conflict
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.forms import ReasonForm, form_page, posted
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import crumbs_to, record_page
from uncertainty.models import HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.services import checks
from uncertainty.studies.models.entries import excluded_thing
from uncertainty.studies.schedule import appointments
from uncertainty.studies.services import exclusions, study_values
from uncertainty.studies.views import study_or_404

_TITLE = "Enter results"
_ROWS_FOR_EACH_EXPOSURE = 2


@allow(Role.VIEWER)
def results(request: Request, pk: int) -> HttpResponse:
    return record_page(request, study_or_404(pk), "uncertainty/studies/study_results.html")


def _exposures_to_measure(study: StabilityStudy) -> list[dict[str, str]]:
    rows = []
    for appointment in appointments(study):
        if not appointment.is_made:
            rows += [{"exposure_days": appointment.age} for _ in range(_ROWS_FOR_EACH_EXPOSURE)]
    return rows


def _bottles_to_measure(study: HomogeneityStudy) -> list[dict[str, str]]:
    """The measuring order, without the measurements that have been typed in."""
    typed_count = Counter(study.values.filter(void_reason="").values_list("number", flat=True))
    rows = []
    for number in study.plan.get("order", ()):
        if typed_count[number] > 0:
            typed_count[number] -= 1
        else:
            rows.append({"number": str(number)})
    return rows


def _values_grid(request: Request, study: Study) -> HttpResponse:
    """For a homogeneity or a transport study, whose results are its own."""
    value = GridColumn("value", study.get_quantity_display())
    if isinstance(study, HomogeneityStudy):
        columns = [GridColumn("number", is_preset=True), value]
        presets = _bottles_to_measure(study)
    else:
        assert isinstance(study, StabilityStudy)
        columns = [GridColumn("exposure_days", is_preset=True), GridColumn("number"), value]
        presets = _exposures_to_measure(study)
    lead = "One row for each measurement, in the order in which they were made."
    return entry_grid_page(
        request, study, study_values, columns, title=_TITLE, shared={"study": study}, lead=lead, presets=presets
    )


def _batch_column(batches: list[Batch]) -> GridColumn:
    by_code = {batch.code.casefold(): batch for batch in batches}

    def batch_named(code: str) -> Batch:
        if code.casefold() not in by_code:
            raise ValidationError(f"“{code}” is not a batch of this study.")
        return by_code[code.casefold()]

    return GridColumn("batch", convert=batch_named, choices=[batch.code for batch in batches])


def _checks_grid(request: Request, study: Study) -> HttpResponse:
    """For a storage study, whose results are the checks of its batches."""
    shared: dict[str, Any] = {"quantity": study.quantity, "temperature_c": study.temperature_c}
    columns = [
        GridColumn("measured_date", aliases=["date"]),
        GridColumn("value", study.get_quantity_display()),
        GridColumn("u", "u"),
        GridColumn("age_weeks"),
        GridColumn("notes"),
    ]
    batches = list(study.batches.all())
    if len(batches) == 1:
        shared["batch"] = batches[0]
    else:
        columns.insert(0, _batch_column(batches))
    lead = "For checks that were made elsewhere or earlier. Those made in runs here come in by themselves."
    return entry_grid_page(request, study, checks, columns, title=_TITLE, shared=shared, lead=lead)


@allow(Role.OPERATOR)
def add_results(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    if study.is_done_elsewhere:
        raise Conflict("A study that was done elsewhere has only its slope.")
    if study.takes_values:
        return _values_grid(request, study)
    return _checks_grid(request, study)


@allow(Role.OPERATOR)
def exclude(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    name = request.GET.get("name", "").replace("\0", "")  # a database refuses that character
    return form_page(
        request,
        ReasonForm(posted(request)),
        lambda values: exclusions.create(
            actor=request.user, values={"study": study, "name": name, "justification": values["reason"]}
        ),
        title=f"Leave out {excluded_thing(name)}",
        crumbs=crumbs_to(study),
        submit="Leave it out",
        lead="It stays in the record and on the plot, and the approver of a certificate sees your reason.",
    )
