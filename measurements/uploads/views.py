"""The inbox, and an upload's page: what was read, and where it goes."""

from collections.abc import Iterator
from typing import Any

import django_tables2 as tables
from django.contrib import messages
from django.core.exceptions import PermissionDenied, ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse

from laboratory.models import Role
from laboratory.records import files
from laboratory.records.errors import Conflict, by_field
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.numbers import whole_number
from laboratory.toolkit.pages.downloads import download
from laboratory.toolkit.pages.forms import form_page, posted, reason_page
from laboratory.toolkit.pages.lists import ListTable, StateColumn, WhenColumn, list_page, listing
from laboratory.toolkit.pages.records import Action, crumbs_to, list_link, record_page, url
from laboratory.toolkit.tables import CSV_TYPE, as_csv
from measurements.models import Acceptance, HarnedRun, Run, Upload
from measurements.runs.filters import UploadFilter
from measurements.sheets.vocabulary import SERIES
from measurements.uploads import acceptances
from measurements.uploads import services as uploads
from measurements.uploads.columns import TEMPLATES
from measurements.uploads.doubts import run_doubts, standard_doubts
from measurements.uploads.forms import AnswersForm, DropForm, describe, open_runs
from readers.model import MOST_BYTES, TOO_LARGE


class UploadTable(ListTable):
    name = tables.Column(linkify=True)
    format = tables.Column()
    instrument = tables.Column(linkify=True, order_by="instrument__name")
    posted_at = WhenColumn()
    posted_by = tables.Column("By", order_by="posted_by__full_name")
    state = StateColumn(order_by="status")


def upload_actions(request: Request, upload: Upload) -> Iterator[Action]:
    yield Action("Download", url("upload-file", upload), Role.VIEWER)
    if upload.status not in (Upload.Stage.ACCEPTED, Upload.Stage.DISMISSED):
        yield Action("Dismiss", url("void-upload", upload))
    if upload.status != Upload.Stage.WAITING and not upload.acceptances.exists():
        label = "Answer" if upload.question else "Map its columns" if upload.format == "table" else "Read again"
        yield Action(label, url("edit-upload", upload), primary=bool(upload.question))


def _number(request: Request, name: str) -> int | None:
    return whole_number(request.GET.get(name))


@allow(Role.VIEWER)
def inbox(request: Request) -> HttpResponse:
    found = Upload.objects.select_related("instrument", "posted_by").defer("summary")
    empty = "Drop an instrument's files here, or have its PC post them: the instrument's page shows how."
    context = listing(request, found, UploadTable, UploadFilter, filters=["q", "status", "instrument"], empty=empty)
    return list_page(request, "Uploads", context, [Action("Upload files", reverse("add-upload"), primary=True)])


def _for_run(upload: Upload, run: Run) -> str:
    return f"{upload.get_absolute_url()}?run={run.pk}"


@allow(Role.OPERATOR)
def add(request: Request) -> HttpResponse:
    run = Run.objects.filter(pk=_number(request, "run") or 0).first()
    first = run and next(iter(run.specific.instruments().values()), None)

    def save(values: dict[str, Any]) -> HttpResponse:
        sent = [(each.name or "", each.read(MOST_BYTES + 1)) for each in request.FILES.getlist("files")]
        sent += [("Pasted table", values["pasted"].encode())] * bool(values["pasted"].strip())
        faults = [
            f"{name}: {TOO_LARGE if content else 'It is empty.'}"
            for name, content in sent
            if not 0 < len(content) <= MOST_BYTES
        ]
        if faults or not sent:
            raise ValidationError(faults or "Choose or drop a file.")
        stored = []
        for name, content in sent:
            options = {"name": name, "instrument": values["instrument"], "run": run}
            upload, is_new = uploads.post_upload(actor=request.user, content=content, **options)
            stored.append(upload)
            if not is_new:
                messages.success(request, f"{name} was here already" + f", as {upload}" * (name != upload.name) + ".")
        if run:
            return redirect(_for_run(min(stored, key=lambda each: each.status == Upload.Stage.ACCEPTED), run))
        return redirect(stored[0] if len(stored) == 1 else "uploads")

    return form_page(
        request,
        DropForm(posted(request), initial={"instrument": first}),
        save,
        title=f"Upload files for {run.specific.in_a_sentence}" if run else "Upload files",
        crumbs=crumbs_to(run.specific) if run else [list_link(Upload)],
        done="",
        template="measurements/uploads/drop.html",
        templates={key: name for key, (name, _) in TEMPLATES.items()},
    )


@allow(Role.VIEWER)
def template(request: Request, kind: str) -> HttpResponse:
    if kind not in TEMPLATES:
        raise Http404
    return download(as_csv([TEMPLATES[kind][1]]), f"{kind}.csv", CSV_TYPE)


def _accept(request: Request, record: Upload, run: Run, nominal_c: str) -> Acceptance:
    groups = (sample["group"] for sample in record.summary["samples"])
    return acceptances.accept_upload(
        actor=request.user,
        record=record,
        run=run,
        sheet_version=whole_number(request.POST.get("sheet_version")) or 0,
        matches={group: request.POST.get(f"matches.{group}", "") for group in groups},
        nominal_c=nominal_c,
    )


def _after_accepting(record: Upload, run: Run) -> tuple[str, str]:
    if nominal_c := acceptances.further_temperature(record, run):
        return f"It also has {nominal_c} °C.", f"{_for_run(record, run)}&at={nominal_c}"
    if following := Upload.objects.filter(run=run, status__in=("waiting", "asking", "read")).last():
        return "This is its next file.", _for_run(following, run)
    return "Complete it, and record it.", run.sheet_url


def _matches(request: Request, record: Upload, run: Run, faults: dict[str, list[str]]) -> dict[str, Any]:
    wanted = request.GET.get("at", "")
    at = acceptances.matching(record, run, wanted if wanted in getattr(run, "temperatures_c", ()) else "")
    rows = []
    for sample in record.summary["samples"]:
        name = f"matches.{sample['group']}"
        chosen = request.POST.get(name, at.proposals[sample["group"]].slot)
        places = [
            (key, slot.label) for key, slot in at.slots.items() if slot.fits(sample) and slot.is_offered_to(sample)
        ]
        rows.append(sample | {"name": name, "chosen": chosen, "places": places, "errors": faults.pop(name, ())})
    return {"samples": rows, "nominal_c": at.nominal_c, "doubts": list(run_doubts(record, run))}


@allow(Role.VIEWER)
def upload(request: Request, pk: int) -> HttpResponse:
    record, faults = get_object_or_404(Upload, pk=pk), dict[str, list[str]]()
    is_open = record.summary and request.user.has_role(Role.OPERATOR)
    wanted = _number(request, "run") or (record.run_id if record.status == Upload.Stage.READ else None)
    runs = [each.specific for each in open_runs(wanted)] if is_open else []
    if any(SERIES in sample["keys"] for sample in record.summary.get("samples", ())):
        runs = [each for each in runs if isinstance(each, HarnedRun)]
    run = next((each for each in runs if each.pk == wanted), None)
    if run and request.method == "POST":
        try:
            placed = _accept(request, record, run, request.POST.get("nominal_c", "")).placed
        except (ValidationError, Conflict, PermissionDenied) as error:
            run.refresh_from_db()
            faults = by_field(error)
        else:
            then, address = _after_accepting(record, run)
            messages.success(request, f"{len(placed)} values from {record} are on the sheet. {then}")
            return redirect(address)
    status = 400 if faults else 200
    context = {
        "samples": record.summary.get("samples"),
        **(_matches(request, record, run, faults) if run else {}),
        "run": run,
        "runs": [(each, describe(each)) for each in runs],
        "refusals": [text for texts in faults.values() for text in texts]
        or ["Mend what is marked below."] * (status == 400),
        "warnings": [*standard_doubts(record), *record.summary.get("warnings", ())],
        "figures": record.summary.get("figures"),
    }
    return record_page(request, record, "measurements/uploads/upload.html", context, status=status)


@allow(Role.VIEWER)
def original(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Upload, pk=pk)
    return download(files.read(record.sha256), record.name, "application/octet-stream")


@allow(Role.OPERATOR)
def answer(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Upload, pk=pk)
    return form_page(
        request,
        AnswersForm(posted(request), record),
        lambda values: uploads.read_again(
            actor=request.user, record=record, remember=values.pop("remember"), answers=values
        ),
        title="How to read it",
        crumbs=crumbs_to(record),
        submit="Read it again",
        done="",
        lead=record.error,
    )


@allow(Role.OPERATOR)
def dismiss(request: Request, pk: int) -> HttpResponse:
    record, lead = get_object_or_404(Upload, pk=pk), "It leaves the inbox. The file is kept."
    return reason_page(request, record, uploads.dismiss_upload, title="Dismiss", lead=lead, done="Dismissed.")


@allow(Role.OPERATOR)
def undo(request: Request, pk: int) -> HttpResponse:
    record = get_object_or_404(Acceptance, pk=pk)
    lead = f"Its values leave the sheet of {record.run.specific.in_a_sentence}."
    lead += " That is a correction: replace them, and record the sheet again." * record.readings.exists()
    return reason_page(
        request, record, acceptances.undo_acceptance, title="Undo the acceptance", lead=lead, done="Undone."
    )
