"""The pages on which a study's results are typed in, listed and left out."""

from collections import Counter
from typing import Any

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import redirect

from batches.models import Batch
from laboratory.models import Role
from laboratory.records.errors import Conflict
from laboratory.records.register import Register
from laboratory.records.wide_rows import WideRows
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.entry_grids import entry_grid_page
from laboratory.toolkit.pages.forms import form_page, posted
from laboratory.toolkit.pages.grid_rows import GridColumn
from laboratory.toolkit.pages.records import crumbs_to, record_page
from uncertainty.models import AcceleratedStudy, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.quantity_columns import ABOUT_TABLES, QuantityColumns, check_columns, value_column
from uncertainty.monitoring.services import checks
from uncertainty.studies.forms import ExclusionForm
from uncertainty.studies.models.entries import excluded_thing
from uncertainty.studies.schedule import appointments
from uncertainty.studies.services import exclusions, study_slopes, study_values
from uncertainty.studies.views import chosen_quantity, study_or_404

_TITLE = "Enter results"
_ROWS_FOR_EACH_EXPOSURE = 2


@allow(Role.VIEWER)
def results(request: Request, pk: int) -> HttpResponse:
    """A study of several quantities lists the results of one at a time."""
    study = study_or_404(pk)
    context: dict[str, Any] = {"typed": study.values.select_related("entered_by")}
    if study.takes_values and len(study.quantities) > 1:
        quantity = chosen_quantity(request, study) or study.quantity_definition
        context["typed"] = context["typed"].filter(quantity=quantity.key)
        context.update(quantity=quantity, quantity_links=study.quantities)
    return record_page(request, study, "uncertainty/studies/study_results.html", context)


def _exposures_to_measure(study: StabilityStudy) -> list[dict[str, str]]:
    rows = []
    for appointment in appointments(study):
        if not appointment.is_made:
            rows += [{"exposure_days": appointment.age} for _ in range(_ROWS_FOR_EACH_EXPOSURE)]
    return rows


def _bottles_to_measure(study: HomogeneityStudy) -> list[dict[str, str]]:
    """The measuring order, without the measurements that have been typed in."""
    typed_count: Counter[int | None] = Counter()
    by_quantity = Counter(study.values.filter(void_reason="").values_list("number", "quantity"))
    for (number, _), count in by_quantity.items():
        typed_count[number] = max(typed_count[number], count)
    rows = []
    for number in study.plan.get("order", ()):
        if typed_count[number] > 0:
            typed_count[number] -= 1
        else:
            rows.append({"number": str(number)})
    return rows


def _places(study: Study) -> tuple[list[GridColumn], list[dict[str, str]]]:
    """The columns that say what was measured, and the rows that the study still waits for."""
    if isinstance(study, HomogeneityStudy):
        return [GridColumn("number", is_preset=True)], _bottles_to_measure(study)
    if isinstance(study, AcceleratedStudy):
        kept_at = GridColumn("kept_at_c", aliases=["temperature", "temp", "T"], is_required=True)
        kept_for = GridColumn("kept_for", unit=study.time_unit, aliases=["time", study.time_unit], is_required=True)
        return [kept_at, kept_for], []
    assert isinstance(study, StabilityStudy)
    return [GridColumn("exposure_days", is_preset=True), GridColumn("number")], _exposures_to_measure(study)


def _values_grid(request: Request, study: Study) -> HttpResponse:
    """For a study whose results are its own."""
    columns, presets = _places(study)
    register: Register[Any] = study_values
    lead = "One row for each measurement, in the order in which they were made."
    if isinstance(study, AcceleratedStudy):
        columns_after = [GridColumn("number")]
        lead = "One row for each measurement. Give the reference samples the time 0, and their own temperature."
    else:
        columns_after = []
    if len(study.quantities) == 1:
        columns.append(value_column(study.quantity_definition))
    else:
        quantities = QuantityColumns.in_use(study.quantities)
        columns += quantities.columns
        register = WideRows.into(study_values, quantities.spread)
        lead += f" {ABOUT_TABLES}"
    columns += columns_after
    return entry_grid_page(
        request, study, register, columns, title=_TITLE, shared={"study": study}, lead=lead, presets=presets
    )


def _slopes_grid(request: Request, study: StabilityStudy) -> HttpResponse:
    """For a study of all quantities that was done elsewhere."""
    entered = set(study.slopes.filter(void_reason="").values_list("quantity", flat=True))
    lacking = [each for each in study.quantities if each.key not in entered and not each.is_retired]

    def quantity_called(name: str) -> str:
        for quantity in study.quantities:
            if name == quantity.heading or quantity.is_called(name):
                return quantity.key
        raise ValidationError(f"“{name}” is not a quantity of this study.")

    per_time = f"per {study.time_unit.removesuffix('s')}"
    names = [quantity.heading for quantity in study.quantities]
    columns = [
        GridColumn("quantity", convert=quantity_called, choices=names, aliases=["analyte"], is_preset=True),
        GridColumn("slope", f"Slope {per_time}", part="value"),
        GridColumn("u_slope", f"u of the slope {per_time}", aliases=["u"], part="u"),
        GridColumn("point_count", "Results", aliases=["n", "points"]),
    ]
    lead = f"Give each slope in its quantity's unit. Give the number of results only if it is not {study.point_count}."
    presets = [{"quantity": quantity.heading} for quantity in lacking]
    return entry_grid_page(
        request, study, study_slopes, columns, title="Enter slopes", shared={"study": study}, lead=lead, presets=presets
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
    shared: dict[str, Any] = {}
    register: Register[Any] = checks
    lead = "For checks that were made elsewhere or earlier. Those made in runs here come in by themselves."
    if len(study.quantities) == 1:
        shared.update(quantity=study.quantity_definition.key, temperature_c=study.temperature_c)
        value = value_column(study.quantity_definition)
        values = [value, GridColumn("u", "u", value.unit, largest=value.largest)]
    else:
        quantities = QuantityColumns.in_use(study.quantities, with_u=True)
        values = quantities.columns
        register = WideRows.into(checks, quantities.spread)
        lead += f" {ABOUT_TABLES}"
    columns = check_columns(values)
    batches = list(study.batches.all())
    if len(batches) == 1:
        shared["batch"] = batches[0]
    else:
        columns.insert(0, _batch_column(batches))
    return entry_grid_page(request, study, register, columns, title=_TITLE, shared=shared, lead=lead)


@allow(Role.OPERATOR)
def add_results(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    if isinstance(study, StabilityStudy) and study.takes_slopes:
        return _slopes_grid(request, study)
    if study.is_done_elsewhere:
        raise Conflict("A study that was done elsewhere has only its slope.")
    if study.takes_values:
        return _values_grid(request, study)
    return _checks_grid(request, study)


@allow(Role.OPERATOR)
def exclude(request: Request, pk: int) -> HttpResponse:
    study = study_or_404(pk)
    name = request.GET.get("name", "").replace("\0", "")  # a database refuses that character
    quantity = None
    back = study.get_absolute_url()
    if len(study.quantities) > 1:
        quantity = chosen_quantity(request, study)
    if quantity:
        back += f"?quantity={quantity.key}"

    def save(values: dict[str, Any]) -> HttpResponse:
        exclusion = {"name": name, "quantity": values.get("quantity", ""), "justification": values["reason"]}
        exclusions.create(actor=request.user, values={"study": study, **exclusion})
        return redirect(back)

    # The other studies name each typed result, which is of one quantity.
    is_shared = isinstance(study, HomogeneityStudy) or not study.takes_values
    return form_page(
        request,
        ExclusionForm(posted(request), quantity, is_shared=is_shared),
        save,
        title=f"Leave out {excluded_thing(name)}",
        crumbs=crumbs_to(study),
        submit="Leave it out",
        lead="It stays in the record and on the plot, and the approver of a certificate sees your reason.",
    )
