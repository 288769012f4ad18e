"""Starting a run, correcting its set-up, and abandoning it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import TypeVar

from django.core.exceptions import PermissionDenied, ValidationError

from batches.models import Batch
from laboratory.audit_trail import audit
from laboratory.fields import today
from laboratory.models import Links, Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict
from laboratory.records.writing import Values
from measurements.models import Run
from measurements.sheets.registry import sheet_of
from measurements.sheets.stored import current_cells, recorded_cells
from measurements.signals import run_changed

R = TypeVar("R", bound=Run)


@contextmanager
def at_the_bench(actor: Person, run: Run, *, abandoned: bool = False) -> Iterator[None]:
    """A write to a run, by somebody who is authorised for its method."""
    with writing.write(actor, Role.OPERATOR, run):
        if why := writing.unauthorised(actor, run.method, today()):
            raise PermissionDenied(why)
        if (run.status == Run.Stage.ABANDONED) != abandoned:
            raise Conflict(f"{run} is {'not ' if abandoned else ''}abandoned.")
        yield


def start_run(*, actor: Person, values: Values, model: type[R]) -> R:
    """The actor is the run's operator. `values` holds what it links to, such as its `batches`, too."""
    with writing.write(actor, Role.OPERATOR):
        own = {name: value for name, value in values.items() if name not in model.link_fields}
        run = writing.assign(model(operator=actor), own, (*model.set_up_fields, *model.fixed_fields))
        links = _with_monitored({name: list(values.get(name, ())) for name in model.link_fields})
        _check_set_up(run, links, changed=values)
        run.save()
        writing.link(run, links)
        audit.log(actor, "started", run, after=writing.filled(run))
        return run


def update_run(*, actor: Person, record: R, values: Values, lock_version: int, reason: str = "") -> R:
    with at_the_bench(actor, record):
        writing.check_unchanged(record, lock_version)
        reason = writing.require_reason(reason) if record.recorded_at else reason
        links = _with_monitored({name: list(values.get(name, linked)) for name, linked in record.links().items()})
        had = list(record.batches.all())
        counted = [batch for batch in had if record.recorded_at and record.characterises(batch)]
        changed = {
            name: value for name, value in values.items() if name not in links and getattr(record, name) != value
        }
        with writing.changing(actor, record, reason=reason):
            _check_set_up(writing.assign(record, changed, record.set_up_fields), links, changed=changed)
            writing.link(record, links)
            _check_still_counted(record, counted)
        run_changed.send(Run, actor=actor, run=record, former_batches=had)
        return record


def _check_still_counted(run: Run, batches: Sequence[Batch]) -> None:
    """Or a run that disagrees could be taken out of a certified value without the approver being told."""
    if lost := [batch for batch in batches if not run.characterises(batch)]:
        raise ValidationError(
            f"{run} was recorded for the value of {lost[0]}, and cannot become a check. Abandon it, with a reason."
        )


def _with_monitored(links: Links) -> Links:
    """A batch that a run checks is one of its batches too."""
    return {**links, "batches": list(dict.fromkeys([*links["batches"], *links.get("monitored_batches", ())]))}


def _check_set_up(run: Run, links: Links, *, changed: Values) -> None:
    writing.validate(run)
    errors = dict(run.order_faults(links)) | dict(run.link_faults(links))
    for batch in links["batches"]:
        if batch.material != run.material:
            errors["batches"] = f"{batch} is a batch of {batch.get_material_display()}."
    if why := writing.unauthorised(run.operator, run.method, run.measured_date):
        errors["measured_date"] = why
    for role, instrument in run.instruments().items():
        if role in changed and not instrument.in_service:
            errors[role] = f"{instrument} is out of service."
    sheet = sheet_of(run)
    for cells in (recorded_cells(run), current_cells(run)) if run.pk else ({},):
        errors = errors or dict(sheet.set_up_faults(links, cells))
    if errors:
        raise ValidationError(errors)


def take_over_run(*, actor: Person, record: R, reason: str) -> R:
    """Become the operator of a run that somebody else began and cannot finish."""
    with at_the_bench(actor, record):
        if record.recorded_at or record.operator == actor:
            raise Conflict("Only somebody else's run can be taken over, and only before it is recorded.")
        if why := writing.unauthorised(actor, record.method, record.measured_date):
            raise PermissionDenied(why)
        record.contributors.add(record.operator)
        with writing.changing(actor, record, "taken over", writing.require_reason(reason)):
            record.operator = actor
        return record


def abandon_run(*, actor: Person, record: R, reason: str) -> R:
    """The run and all that was typed in it stay, but it no longer counts."""
    with at_the_bench(actor, record):
        with writing.changing(actor, record, "abandoned", writing.require_reason(reason)):
            record.status, record.abandon_reason = Run.Stage.ABANDONED, reason.strip()
        run_changed.send(Run, actor=actor, run=record)
        return record


def reinstate_run(*, actor: Person, record: R, reason: str) -> R:
    with at_the_bench(actor, record, abandoned=True):
        if fault := dict(record.link_faults(record.links())).get("batches"):
            raise Conflict(fault)
        with writing.changing(actor, record, "reinstated", writing.require_reason(reason)):
            record.status, record.abandon_reason = Run.Stage.RECORDED if record.recorded_at else Run.Stage.DRAFT, ""
        run_changed.send(Run, actor=actor, run=record)
        return record
