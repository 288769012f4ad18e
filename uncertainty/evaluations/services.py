"""Asking for evaluations, and storing what the workers find."""

import secrets
from collections.abc import Iterable, Sequence
from typing import Any

from django.utils import timezone

from batches.models import Batch
from laboratory import software
from laboratory.background import jobs
from laboratory.fields import today
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict, as_validation_error
from measurements.models import Run
from measurements.runs.documents import Document
from measurements.runs.models import with_dependents
from metrology import json_text
from metrology.documents import DocumentError, ResultData, parse
from metrology.kinds import kind_of
from metrology.monte_carlo import MonteCarlo
from uncertainty.evaluations.standing import Standing, Survey, batch_standing, is_stale
from uncertainty.evaluations.subjects import Subject, records_sha256
from uncertainty.models import Budget, Comparison, Evaluation, Study

JOB = "evaluate"


def _request(actor: Person, document: Document, subject: Subject, source_ids: Sequence[int] = ()) -> Evaluation:
    text = json_text.dumps(document)
    evaluation = Evaluation(
        kind=document["kind"],
        **subject._asdict(),
        source_ids=list(source_ids),
        document_text=text,
        document_sha256=json_text.sha256(text),
        records_sha256=records_sha256(document),
        requested_by=actor,
    )
    writing.create(actor, evaluation, action="requested")
    jobs.enqueue(JOB, evaluation.pk)
    return evaluation


def _request_due(actor: Person, parts: Iterable[Standing], *, retry: bool = False) -> list[Evaluation]:
    """Each that has a document with no evaluation (or, to `retry`, a failed one)."""
    return [
        _request(actor, part.document, part.subject, [source.pk for source in part.sources])
        for part in {part.subject: part for part in parts}.values()
        if part.document and (part.needs_evaluating or (retry and part.has_failed))
    ]


def _advance(actor: Person, runs: Sequence[Run], batches: Iterable[Batch] = ()) -> None:
    """Evaluate what is due of some runs, and of their batches and these."""
    survey = Survey()
    _request_due(actor, [part for run in runs for part in survey.of_run(run)])
    follow_batches(actor, dict.fromkeys([*batches, *(batch for run in runs for batch in run.batches.all())]), survey)


def follow_batches(actor: Person, batches: Iterable[Batch], survey: Survey | None = None) -> None:
    """Evaluate what is due of their values, checks, studies and budgets. What cannot be yet follows in its turn."""
    survey, waiting = survey or Survey(), Evaluation.objects.filter(status=Evaluation.Stage.WAITING, run__isnull=False)
    standings = [survey.of_batch(batch) for batch in batches if not waiting.filter(batch=batch).exists()]
    _request_due(actor, [part for each in standings for part in (each.own, each.monitoring, each.budget)])
    studies = Study.objects.filter(batches__in=[each.batch for each in standings], void_reason="").distinct()
    _request_due(actor, map(survey.of_study, studies))


def follow_studies(actor: Person, studies: Sequence[Study]) -> None:
    """The same for studies, and for the budgets that draw on them, unless their certificates have run out."""
    survey = Survey()
    _request_due(actor, map(survey.of_study, studies))
    follow_comparisons(actor, Comparison.objects.filter(study__in=[study.pk for study in studies]))
    for batch in Batch.objects.filter(
        budget_parts__study__in=[study.pk for study in studies], budget_parts__void_reason=""
    ).distinct():
        certified = Budget.of(batch).certified
        if certified is None or certified.result["valid_until_date"] >= today().isoformat():
            _request_due(actor, [survey.of_batch(batch).budget])


def follow_comparisons(actor: Person, comparisons: Iterable[Comparison]) -> None:
    """The same for comparisons, and for the batches that take their values from them."""
    survey = Survey()
    for comparison in comparisons:
        _request_due(actor, survey.behind_comparison(comparison))
        follow_batches(actor, [each.batch for each in comparison.adoptions.filter(void_reason="")], survey)


def evaluate_comparison(*, actor: Person, record: Comparison) -> list[Evaluation]:
    with writing.write(actor, Role.OPERATOR, record):
        return _request_due(actor, Survey().behind_comparison(record), retry=True)


def evaluate_study(*, actor: Person, record: Study) -> list[Evaluation]:
    with writing.write(actor, Role.OPERATOR, record):
        return _request_due(actor, Survey().behind_study(record), retry=True)


def evaluate_effects(*, actor: Person) -> list[Evaluation]:
    with writing.write(actor, Role.OPERATOR):
        if (standing := Survey().of_effects()).document is None:
            raise Conflict(standing.lacks)
        return _request_due(actor, [standing], retry=True)


def evaluate_batch(*, actor: Person, batch: Batch) -> list[Evaluation]:
    """Evaluate whatever of a batch is missing, stale or failed. The batch follows once its runs are done."""
    with writing.write(actor, Role.OPERATOR, batch):
        parts = batch_standing(batch).parts
        if not any(part.document for part in parts):
            raise Conflict(f"{batch} has nothing to evaluate yet: it needs a recorded run, or two past calibrations.")
        return _request_due(actor, parts, retry=True)


def evaluate_run(*, actor: Person, record: Run) -> list[Evaluation]:
    """The same for a run and what it relies on."""
    with writing.write(actor, Role.OPERATOR, record):
        if not record.is_recorded:
            raise Conflict(f"{record} is not recorded, so there is nothing to evaluate.")
        return _request_due(actor, [part for parts in Survey().behind([record]).values() for part in parts], retry=True)


def follow_run(*, actor: Person, run: Run, former_batches: Sequence[Batch] = (), **_: Any) -> None:
    """Evaluate a run, and all that relies on it, as soon as it is recorded or changed, so that nobody has to ask."""
    _advance(actor, with_dependents(run), former_batches)


def evaluate_document(*, actor: Person, document: Any) -> Evaluation:
    """A document that is handed in. It belongs to no batch, so it can never be certified."""
    with writing.write(actor, Role.OPERATOR):
        try:
            parse(kind_of(document).shape, document)
        except DocumentError as error:
            raise as_validation_error(error, prefix="document") from None
        return _request(actor, document, Subject())


def can_check(evaluation: Evaluation) -> bool:
    return "monte_carlo" in evaluation.result and evaluation.result.get("u") is not None


def request_monte_carlo(
    *, actor: Person, record: Evaluation, seed: int | None = None, draws: int | None = None
) -> Evaluation:
    """A new evaluation of the same document, with the check."""
    with writing.write(actor, Role.OPERATOR, record):
        if not can_check(record):
            raise Conflict(
                "Only a finished calibration, buffer run or budget can be checked. A batch's u is set by rule."
            )
        if is_stale(record):
            raise Conflict(f"{record} is stale. Evaluate the records again, and check that result.")
        given = {"seed": secrets.randbelow(10**9) if seed is None else seed} | (
            {} if draws is None else {"draws": draws}
        )
        try:
            request = parse(MonteCarlo, given)
        except DocumentError as error:
            raise as_validation_error(error) from None
        return _request(
            actor, record.document | {"monte_carlo": request.model_dump()}, Subject.of(record), record.source_ids
        )


def finish(evaluation: Evaluation, *, result: ResultData | None = None, error: str = "") -> None:
    """Store a worker's outcome, unless another worker already has."""
    text = json_text.dumps(result) if result else ""  # before the lock: for a large result this is much of the work
    with writing.system_write(evaluation):
        if evaluation.status != Evaluation.Stage.WAITING:
            return
        with writing.changing(None, evaluation, "evaluated" if result else "failed"):
            evaluation.finished_at, evaluation.error = timezone.now(), error
            evaluation.status = Evaluation.Stage.DONE if result else Evaluation.Stage.FAILED
            if result:
                evaluation.method_version, evaluation.result_text = result["method_version"], text
                evaluation.result_sha256 = json_text.sha256(evaluation.result_text)
                evaluation.software = software.versions()
        if evaluation.run:
            # Of runs, a solution and a linearity check hand on their results; the others hand on their readings.
            is_handed_on = evaluation.kind in (Evaluation.Kind.TRIS_PREPARATION, Evaluation.Kind.SALINOMETER_RUN)
            run = evaluation.run.specific
            _advance(evaluation.requested_by, with_dependents(run)[1:] if is_handed_on else [], run.batches.all())
        elif evaluation.comparison:
            follow_comparisons(evaluation.requested_by, [evaluation.comparison])
        elif evaluation.study:
            follow_studies(evaluation.requested_by, [evaluation.study])
        elif evaluation.batch and not evaluation.topic:
            follow_batches(evaluation.requested_by, [evaluation.batch])
