"""Setting a laboratory up, and what its administrator must see to afterwards."""

from collections.abc import Iterator
from typing import NamedTuple

from django.db.models import Exists, OuterRef
from django.urls import reverse

from batches.materials.registry import MATERIALS
from batches.models import Batch
from laboratory.fields import today
from laboratory.models import Authorisation, Laboratory, Person, Role
from laboratory.profile.addresses import is_reachable
from laboratory.toolkit.pages.records import Action, Link, url
from laboratory.toolkit.pages.to_do import Task
from measurements.kinds import RUN_MODELS
from measurements.models import InstrumentCalibration, Run
from seawater_rm.upkeep.status import SystemStatus
from uncertainty.models import Comparison
from uncertainty.procedures.registry import usual_procedures

_MEASURING, _APPROVING = [model.method for model in RUN_MODELS], [each.approval_method for each in MATERIALS.values()]


class FirstStep(NamedTuple):
    is_done: bool
    text: str
    actions: list[Action]


def _supplies_step() -> FirstStep:
    needed = [procedure.guide.supplies for procedure in usual_procedures() if procedure.guide.supplies]
    return FirstStep(
        any(supplies.model._default_manager.exists() for supplies in needed),
        f"Add {', or '.join(supplies.words for supplies in needed)}.",
        [Action(supplies.button.label, reverse(supplies.button.route)) for supplies in needed],
    )


def first_steps() -> list[FirstStep]:
    """None, once they are all done or the laboratory's work has begun."""
    if Run.objects.exists() or Comparison.objects.exists():
        return []
    held = Authorisation.objects.filter(void_reason="")
    steps = [
        FirstStep(
            all(held.filter(method__in=methods).exists() for methods in (_MEASURING, _APPROVING)),
            "Add the operators and the approver, and authorise each for their methods.",
            [Action("Add person", reverse("add-person"), Role.ADMINISTRATOR)],
        ),
        FirstStep(
            InstrumentCalibration.objects.exists(),
            "Add the instruments, with their calibrations.",
            [Action("Add instrument", reverse("add-instrument"))],
        ),
        _supplies_step(),
        FirstStep(
            Batch.objects.filter(origin="past").exists(),
            "If the laboratory has made batches before, import them from a spreadsheet.",
            [Action("Import history", reverse("import"))],
        ),
        FirstStep(
            Batch.objects.filter(origin="own").exists(),
            "Add the first batch, or a comparison to coordinate. Its page leads on from there.",
            [Action("Add batch", reverse("add-batch")), Action("Add comparison", reverse("add-comparison"))],
        ),
    ]
    return [] if all(step.is_done for step in steps) else steps


def _unauthorised() -> Iterator[Task]:
    for role, methods, work in ((Role.OPERATOR, _MEASURING, "measure"), (Role.APPROVER, _APPROVING, "approve")):
        held = Authorisation.objects.filter(person=OuterRef("pk"), method__in=methods, void_reason="")
        for person in Person.objects.filter(~Exists(held.exclude(until_date__lt=today())), role=role, is_active=True):
            action = Action("Add authorisation", url("add-authorisation", person), Role.ADMINISTRATOR)
            yield Task.about(person, f"is an {role}, but is not authorised to {work} anything.", action)


def administrators_tasks(laboratory: Laboratory) -> Iterator[Task]:
    is_at_work = not laboratory.is_example and Batch.objects.filter(origin="own").exists()
    concerns = list(SystemStatus.now().concerns(wants_backups=is_at_work))
    if is_at_work and not is_reachable():
        concerns.append("The site has no public address, so customers could not follow a certificate's QR code.")
    page = Link("System", reverse("system"))
    yield from (Task(page, text, Action("Look at the system", page.url, Role.ADMINISTRATOR)) for text in concerns)
    yield from _unauthorised()
