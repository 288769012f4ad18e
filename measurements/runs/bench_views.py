"""The bench sheet: one page for a whole run, saved as it is typed."""

from typing import Any
from urllib.parse import parse_qsl, urlencode

from django.contrib import messages
from django.core.exceptions import NON_FIELD_ERRORS, PermissionDenied, ValidationError
from django.http import HttpResponse, JsonResponse
from django.shortcuts import get_object_or_404, redirect
from django.utils import timezone
from django.views.decorators.http import require_POST

from laboratory.fields import today
from laboratory.models import Role
from laboratory.records.errors import Conflict, EditConflict, by_field
from laboratory.records.writing import unauthorised
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.records import record_page
from measurements.kinds import RunKind
from measurements.models import Run
from measurements.runs.readings import discard_correction, record_sheet, save_draft
from measurements.sheets import grids
from measurements.sheets.cells import Cells
from measurements.sheets.merging import merge
from measurements.sheets.registry import sheet_of
from measurements.sheets.stored import current_cells, recorded_cells
from metrology.ssw.document import MOST_READINGS


def _typed(request: Request) -> Cells:
    return {path: text for path, text in request.POST.dict().items() if "." in path}


def _base(request: Request, run: Run) -> Cells:
    """The sheet as this page last loaded or saved it."""
    return sheet_of(run).fitting(dict(parse_qsl(request.POST.get("base", ""))))


def _count(request: Request, name: str) -> int:
    return whole_number(request.POST.get(name) or request.GET.get(name)) or 0


def _why_read_only(request: Request, run: Run) -> str | None:
    if run.status == Run.Stage.ABANDONED:
        return "This run is abandoned, so its sheet cannot be changed."
    if not request.user.has_role(Role.OPERATOR):
        return "A viewer can read the sheet, but not change it."
    return unauthorised(request.user, run.method, today())


def _page(request: Request, run: Run, cells: Cells, *, status: int = 200, **context: Any) -> HttpResponse:
    columns = min(_count(request, "readings"), MOST_READINGS)
    sheet = sheet_of(run)
    frame = sheet.layout(cells, columns) | {
        "sheet_messages": grids.messages(sheet.check(cells), finishing=context.get("finishing", False)),
        "sheet_version": run.sheet_version,
        "base": urlencode(context.pop("base", _base(request, run) if context.get("unsaved") else cells)),
        "batches": run.batches.order_by("code"),
        "recorded": recorded_cells(run) if run.recorded_at else None,
        "read_only": _why_read_only(request, run),
        "autosave_url": run.url_of("autosave"),
        "lapsed": {
            i: state for i in run.instruments().values() if (state := i.state_on(run.measured_date)).tone != "good"
        },
        "reason": request.POST.get("reason", ""),
    }
    return record_page(request, run, sheet.template, frame | context, status=status)


@allow(Role.VIEWER)
def bench(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    run = get_object_or_404(kind.model, pk=pk)
    if request.method != "POST":
        return _page(request, run, sheet_of(run).with_presets(current_cells(run)))
    typed = sheet_of(run).fitting(_typed(request))
    try:
        return _act(request, run)
    except EditConflict as conflict:
        theirs = sheet_of(run).with_presets(current_cells(run))
        merged, clashes = merge(_base(request, run), typed, theirs)
        return _page(request, run, merged, status=409, base=theirs, conflict=conflict, clashes=clashes)
    except (Conflict, PermissionDenied) as error:
        return _page(
            request, run, typed, status=409 if isinstance(error, Conflict) else 403, errors=[error], unsaved=True
        )
    except ValidationError as error:
        return _page(request, run, typed, status=400, errors=list(dict.fromkeys(error.messages)), unsaved=True)


def _act(request: Request, run: Run) -> HttpResponse:
    action, _, subject = request.POST.get("do", "save").partition(":")
    version, columns = _count(request, "sheet_version"), _count(request, "readings")
    if action == "discard":
        discard_correction(actor=request.user, record=run, sheet_version=version)
        messages.success(request, "The correction is discarded.")
        return redirect(run)
    sheet = sheet_of(run)
    cells = sheet.clean(_typed(request))
    if action in sheet.sections:
        cells = sheet.with_new_row(cells, action, subject)
    save_draft(actor=request.user, record=run, cells=cells, sheet_version=version)
    if action != "record":
        return redirect(f"{run.sheet_url}?readings={columns + (action == 'readings')}")
    try:
        record_sheet(
            actor=request.user, record=run, sheet_version=run.sheet_version, reason=request.POST.get("reason", "")
        )
    except ValidationError as error:
        by_key = by_field(error)
        errors = (
            by_key.get(NON_FIELD_ERRORS)
            or by_key.get("")
            or by_key.get("reason")
            or ["Not recorded yet: mend what is marked below. Your draft is saved."]
        )
        return _page(request, run, cells, status=400, errors=errors, finishing=True, reason_missing="reason" in by_key)
    messages.success(request, "The readings are recorded.")
    return redirect(run)


@allow(Role.OPERATOR)
@require_POST
def autosave(request: Request, kind: RunKind, pk: int) -> HttpResponse:
    run = get_object_or_404(kind.model, pk=pk)
    try:
        save_draft(
            actor=request.user,
            record=run,
            cells=_typed(request),
            sheet_version=_count(request, "sheet_version"),
        )
    except (Conflict, PermissionDenied, ValidationError):
        return JsonResponse({"refused": True}, status=409)  # the page then posts the form, and is told why
    found = grids.messages(sheet_of(run).check(current_cells(run)), finishing="finishing" in request.POST)
    return JsonResponse(
        {"sheet_version": run.sheet_version, "messages": found, "saved_at": f"{timezone.localtime():%H:%M:%S}"}
    )
