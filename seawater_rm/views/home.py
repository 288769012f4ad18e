"""The home page: a to-do list for whoever is signed in."""

from collections.abc import Iterable, Iterator, Mapping

from django.db.models import Exists, OuterRef, Q, QuerySet
from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils import timezone

from batches.models import Batch
from certificates.approval.models import OPEN
from certificates.models import Certificate
from certificates.progress.progress import Progress
from certificates.progress.watch import matter_tasks, watch_tasks
from laboratory.fields import today
from laboratory.models import Person, Role
from laboratory.toolkit.access import Request, allow
from laboratory.toolkit.pages.records import Action, Link, url
from laboratory.toolkit.pages.to_do import NOTICE, Task
from measurements.models import (
    Instrument,
    Run,
    Upload,
)
from seawater_rm.administration import administrators_tasks, first_steps
from uncertainty.comparisons.steps import next_step
from uncertainty.evaluations.subjects import BUDGET
from uncertainty.models import Comparison, Evaluation
from uncertainty.procedures.guide import resume

_MOST_BATCHES, _MOST_UPLOADS = 20, 3


def _batches_in_hand() -> QuerySet[Batch]:
    """Those not yet certified, and certified ones with a new budget or version. Looking at all would be slow."""
    certificates = Certificate.objects.filter(batch=OuterRef("pk"))
    budgets = Evaluation.objects.filter(
        batch=OuterRef("batch"),
        topic=BUDGET,
        requested_at__gt=OuterRef("issued_at"),
        requested_at__gte=timezone.now() - 12 * NOTICE,
    )
    finished = certificates.filter(status__in=["issued", "withdrawn"])
    reopened = certificates.filter(Q(status__in=OPEN) | (Q(status="issued") & Exists(budgets)))
    drafted = Run.objects.filter(batches=OuterRef("pk"), draft__isnull=False).exclude(status=Run.Stage.ABANDONED)
    return Batch.objects.filter(~Exists(finished) | Exists(reopened) | Exists(drafted), origin="own")[:_MOST_BATCHES]


def _batch_tasks(owners: Mapping[str, Person]) -> Iterator[Task]:
    for batch in _batches_in_hand():
        progress, subject = Progress.of(batch), Link(batch.code, batch.get_absolute_url())
        if progress.issued and not progress.in_preparation and progress.issued.matters.open().exists():
            continue  # its matters are tasks of their own
        if action := progress.next_step:
            yield Task(subject, _situation(progress), action, owners.get(action.url))


def _situation(progress: Progress) -> str:
    certificate = progress.in_preparation
    sent_back = (
        f"Its certificate was sent back: {certificate.sent_back_reason} "
        if certificate and certificate.sent_back_reason
        else ""
    )
    if progress.standing.needs_evaluating:
        return f"{sent_back}Its records or a method have changed since the last evaluation."
    if progress.missing or sent_back:
        return sent_back + "".join(progress.missing[:1])
    if certificate is None:
        return progress.why_a_new_version or progress.guide.ready_message
    return (
        f"{certificate.submitted_by} has submitted its certificate."
        if certificate.submitted_by
        else "Its certificate is a draft."
    )


def _draft_tasks(unfinished: Iterable[Run], taken: set[str]) -> Iterator[Task]:
    """Unfinished runs that no batch's next step already names, such as a stock's."""
    for run in unfinished:
        if run.sheet_url not in taken:
            text = (
                "A correction is typed, but not recorded."
                if run.is_recorded
                else f"{run.specific.description}: unfinished."
            )
            yield Task(Link(str(run), run.get_absolute_url()), text, resume(run.specific), run.operator)


def _comparison_tasks() -> Iterator[Task]:
    for comparison in Comparison.objects.filter(is_finished=False)[:_MOST_BATCHES]:
        if step := next_step(comparison):
            yield Task.about(comparison, *step)


def _upload_tasks() -> Iterator[Task]:
    texts = {
        "read": "It is waiting to go on a sheet.",
        "asking": "It needs an answer.",
        "failed": "It could not be read.",
    }
    waiting = Upload.objects.filter(status__in=texts).defer("summary")
    if (count := waiting.count()) > _MOST_UPLOADS:
        inbox = reverse("uploads")
        yield Task(Link("Uploads", inbox), f"{count} files are waiting.", Action("Open the inbox", inbox))
    else:
        yield from (
            Task.about(each, texts[each.status], Action("Look at it", each.get_absolute_url())) for each in waiting
        )


def _instrument_tasks() -> Iterator[Task]:
    day = today()
    for instrument in Instrument.objects.filter(in_service=True).prefetch_related("calibrations"):
        calibration = instrument.calibration_on(day)
        if calibration is None or calibration.valid_until_date < day + NOTICE:
            text = (
                f"Its calibration is valid only until {calibration.valid_until_date}."
                if calibration
                else "It has no calibration."
            )
            action = Action("Add calibration", url("add-instrument-calibration", instrument))
            yield Task(Link(instrument.name, instrument.get_absolute_url()), text, action)


@allow(Role.VIEWER)
def home(request: Request) -> HttpResponse:
    unfinished = Run.objects.filter(Q(status=Run.Stage.DRAFT) | Q(status=Run.Stage.RECORDED, draft__isnull=False))
    tasks = list(_batch_tasks({run.sheet_url: run.operator for run in unfinished}))
    tasks += [*_draft_tasks(unfinished, {task.action.url for task in tasks}), *_upload_tasks(), *_instrument_tasks()]
    if request.user.has_role(Role.ADMINISTRATOR):
        tasks += administrators_tasks(request.laboratory)
    tasks = sorted([*tasks, *_comparison_tasks(), *watch_tasks()], key=lambda task: not task.alarm)
    context = {
        "title": "Home",
        "matters": matter_tasks(),
        "first_steps": first_steps(),
        "mine": [task for task in tasks if task.is_for(request.user)],
        "others": [task for task in tasks if not task.is_for(request.user)],
        "issued": Certificate.objects.filter(issued_at__isnull=False)
        .select_related("batch")
        .prefetch_related("matters")
        .order_by("-issued_at")[:5],
    }
    return render(request, "site/home.html", context)
