"""After a change, having whatever is based on it evaluated, so that nobody has to ask."""

from collections.abc import Iterable, Sequence
from typing import Any

from batches.models import Batch
from laboratory.fields import today
from laboratory.models import Person
from measurements.models import Run
from measurements.runs.models import with_dependents
from metrology.results import distinct
from uncertainty.evaluations.dependencies import Evaluated, users_of
from uncertainty.evaluations.requests import request_due
from uncertainty.evaluations.standing import Standing, flattened
from uncertainty.evaluations.subjects import BUDGET, MONITORING
from uncertainty.evaluations.survey import Survey
from uncertainty.models import Budget, Comparison, Evaluation, Study


def _is_waiting_for_a_run(record: Evaluated) -> bool:
    """Whether it is a batch with a run that is still being evaluated."""
    if not isinstance(record, Batch):
        return False
    return record.evaluations.filter(status=Evaluation.Stage.WAITING, run__isnull=False).exists()


def _has_run_out(record: Evaluated) -> bool:
    """Whether it is a batch whose certified shelf life is over."""
    if not isinstance(record, Batch):
        return False
    certified = Budget.of(record).certified
    return certified is not None and certified.result["valid_until_date"] < today().isoformat()


def _standings(record: Evaluated, survey: Survey) -> list[Standing]:
    if isinstance(record, Run):
        return survey.of_run(record)
    if isinstance(record, Study):
        return survey.of_whole_study(record)
    if isinstance(record, Comparison):
        return survey.comparison_and_sources(record)
    standing = survey.of_batch(record)
    return [*standing.values_and_their_parts, standing.monitoring, standing.budget]


def follow(actor: Person | None, changed: Iterable[Evaluated]) -> None:
    """Inside a write: evaluate what is due of these records, and of those that read them directly.

    What cannot be evaluated yet is waiting for one of these evaluations, and is followed when that is finished.
    """
    survey = Survey()
    # A batch whose run is still being evaluated is followed when that is done.
    records = [record for record in distinct(changed) if not _is_waiting_for_a_run(record)]
    # A study may serve many batches. Those whose certificates have run out are evaluated only when somebody asks.
    users = [user for user in users_of(records) if not _has_run_out(user)]
    for record in distinct([*records, *users]):
        request_due(actor, _standings(record, survey))


def _follow_runs(actor: Person | None, runs: Sequence[Run], more_batches: Iterable[Batch]) -> None:
    survey = Survey()
    request_due(actor, flattened({run: survey.of_run(run) for run in runs}))
    # Studies read runs through their batches, so the batches count as changed too.
    follow(actor, [*more_batches, *users_of(runs)])


def follow_run(*, actor: Person, run: Run, former_batches: Sequence[Batch] = (), **_: Any) -> None:
    """Answers `run_changed`: evaluate the run, the runs that rely on it, and their batches."""
    _follow_runs(actor, with_dependents(run), former_batches)


def follow_definition(*, actor: Person, material: str, **_: Any) -> None:
    """Answers `definition_changed`. Documents hold a quantity's name and target, so they have changed with it."""
    batches = [batch for batch in Batch.objects.filter(material=material) if not _has_run_out(batch)]
    survey = Survey()
    for batch in batches:
        request_due(actor, flattened(survey.of_batch(batch).quantities.runs))
    # A study that was done elsewhere may be of no batch.
    of_no_batch = [study for study in Study.objects.filter(batches=None, void_reason="") if study.material == material]
    follow(actor, [*batches, *of_no_batch])


def _has_waiting_siblings(evaluation: Evaluation) -> bool:
    """Whether it is of one quantity, and the same record is still being evaluated for another."""
    if evaluation.quantity is None:
        return False
    waiting = Evaluation.objects.filter(status=Evaluation.Stage.WAITING, kind=evaluation.kind)
    return waiting.filter(batch=evaluation.batch_id, run=evaluation.run_id, study=evaluation.study_id).exists()


def follow_result(evaluation: Evaluation) -> None:
    """Inside the write that finishes an evaluation: evaluate what was waiting for it."""
    if _has_waiting_siblings(evaluation):
        return  # the last of them is followed, so that the work does not grow with the square of their number
    actor = evaluation.requested_by
    if evaluation.run:
        run = evaluation.run.specific
        _follow_runs(actor, with_dependents(run)[1:], run.batches.all())
    elif evaluation.comparison:
        follow(actor, [evaluation.comparison])
    elif evaluation.study:
        follow(actor, [evaluation.study])
    elif evaluation.batch and evaluation.topic not in (BUDGET, MONITORING):  # nothing reads these two
        follow(actor, [evaluation.batch])
