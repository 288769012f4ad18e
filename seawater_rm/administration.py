"""Setting a laboratory up, and what its administrator must see to afterwards."""

from collections.abc import Iterator
from typing import NamedTuple

from django.urls import reverse

from batches.materials.definitions import Material
from batches.materials.registry import BUILT_IN, MATERIALS, materials_in_use
from batches.models import Batch
from certificates.material_overview.approvers import approver_tasks, materials_without_approver
from laboratory.models import Authorisation, Laboratory, Role
from laboratory.people.to_do import authorisation_tasks
from laboratory.profile.addresses import is_reachable
from laboratory.toolkit.pages.records import Action, Link
from laboratory.toolkit.pages.to_do import Task
from measurements.kinds import RUN_MODELS
from measurements.models import InstrumentCalibration, Run
from seawater_rm.upkeep.status import SystemStatus
from uncertainty.models import Comparison
from uncertainty.procedures.registry import usual_procedures


def _measuring_methods() -> list[str]:
    return [model.method for model in RUN_MODELS]


def _approving_methods() -> list[str]:
    return [material.approval_method for material in MATERIALS.values()]


class FirstStep(NamedTuple):
    """One step of setting up a new laboratory, with the buttons that do it."""

    is_done: bool
    text: str
    actions: list[Action]


def _supplies_step() -> FirstStep:
    """Adding the supplies of any one procedure is enough."""
    needed = [procedure.guide.supplies for procedure in usual_procedures() if procedure.guide.supplies]
    choices = ", or ".join(supplies.words for supplies in needed)
    return FirstStep(
        any(supplies.model._default_manager.exists() for supplies in needed),
        f"Add {choices}.",
        [Action(supplies.button.label, reverse(supplies.button.route)) for supplies in needed],
    )


def _people_step(defined: list[Material]) -> FirstStep:
    """Each material that is defined brings a method of its own, for which somebody must then be authorised."""
    has_people = _is_anybody_authorised(_measuring_methods()) and _is_anybody_authorised(_approving_methods())
    text = "Add the operators and the approver, and authorise each for their methods."
    if defined:
        text += " Approving each material is a method of its own."
    return FirstStep(
        has_people and not materials_without_approver(),
        text,
        [Action("Add person", reverse("add-person"), Role.ADMINISTRATOR)],
    )


def _is_anybody_authorised(methods: list[str]) -> bool:
    return Authorisation.objects.filter(method__in=methods, void_reason="").exists()


def first_steps() -> list[FirstStep]:
    """The steps for the home page. The list is empty once all are done, or the laboratory's work has begun."""
    if Run.objects.exists() or Comparison.objects.exists():
        return []
    defined = [material for material in materials_in_use() if material.is_defined]
    makes_built_in = Batch.objects.filter(origin="own", material__in=BUILT_IN).exists()
    steps = []
    if defined or not makes_built_in:
        text = "To make anything other than Standard Seawater or TRIS buffer, an approver defines that material."
        define = Action("Define a material", reverse("add-material"), Role.APPROVER)
        steps.append(FirstStep(bool(defined), text, [define]))
    steps += [
        _people_step(defined),
        FirstStep(
            InstrumentCalibration.objects.exists(),
            "Add the instruments, with their calibrations.",
            [Action("Add instrument", reverse("add-instrument"))],
        ),
    ]
    if makes_built_in or not defined:  # a defined material needs no supplies
        steps.append(_supplies_step())
    steps += [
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
    if all(step.is_done for step in steps):
        return []
    return steps


def administrators_tasks(laboratory: Laboratory) -> Iterator[Task]:
    """What is wrong with the installation, and who lacks an authorisation."""
    is_at_work = not laboratory.is_example and Batch.objects.filter(origin="own").exists()
    concerns = list(SystemStatus.now().concerns(wants_backups=is_at_work))
    if is_at_work and not is_reachable():
        concerns.append("The site has no public address, so customers could not follow a certificate's QR code.")
    page = Link("System", reverse("system"))
    for concern in concerns:
        yield Task(page, concern, Action("Look at the system", page.url, Role.ADMINISTRATOR))
    yield from authorisation_tasks(Role.OPERATOR, _measuring_methods(), "measure")
    yield from authorisation_tasks(Role.APPROVER, _approving_methods(), "approve")
    yield from approver_tasks()
