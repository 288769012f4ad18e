"""Asking for evaluations, and storing what the workers find."""

import secrets
from typing import Any

from django.utils import timezone

from batches.models import Batch
from laboratory import software
from laboratory.models import Person, Role
from laboratory.records import writing
from laboratory.records.errors import Conflict, as_validation_error
from measurements.models import Run
from metrology import json_text
from metrology.documents import DocumentError, ResultData, parse
from metrology.kinds import kind_of
from metrology.monte_carlo import MonteCarlo
from uncertainty.evaluations.following import follow_result
from uncertainty.evaluations.requests import request, request_due
from uncertainty.evaluations.subjects import Subject
from uncertainty.evaluations.survey import Survey, batch_standing, is_stale
from uncertainty.models import Comparison, Evaluation, Study


def evaluate_comparison(*, actor: Person, record: Comparison) -> list[Evaluation]:
    with writing.write(actor, Role.OPERATOR, record):
        return request_due(actor, Survey().comparison_and_sources(record), retry=True)


def evaluate_study(*, actor: Person, record: Study) -> list[Evaluation]:
    with writing.write(actor, Role.OPERATOR, record):
        return request_due(actor, Survey().study_and_sources(record), retry=True)


def evaluate_summary(*, actor: Person, topic: str) -> list[Evaluation]:
    """Evaluate a procedure's summary of all its batches, unless that is up to date."""
    with writing.write(actor, Role.OPERATOR):
        standing = Survey().of_summary(topic)
        if standing.document is None:
            raise Conflict(standing.lacks)
        return request_due(actor, [standing], retry=True)


def evaluate_batch(*, actor: Person, batch: Batch) -> list[Evaluation]:
    """Evaluate whatever of a batch is missing, stale or failed. The batch follows once its runs are done."""
    with writing.write(actor, Role.OPERATOR, batch):
        parts = batch_standing(batch).all_standings
        if not any(part.document for part in parts):
            raise Conflict(f"{batch} has nothing to evaluate yet: it needs a recorded run, or two past calibrations.")
        return request_due(actor, parts, retry=True)


def evaluate_run(*, actor: Person, record: Run) -> list[Evaluation]:
    """The same for a run and what it relies on."""
    with writing.write(actor, Role.OPERATOR, record):
        if not record.is_recorded:
            raise Conflict(f"{record} is not recorded, so there is nothing to evaluate.")
        return request_due(
            actor, [part for parts in Survey().runs_and_sources([record]).values() for part in parts], retry=True
        )


def evaluate_document(*, actor: Person, document: Any) -> Evaluation:
    """A document that is handed in. It belongs to no batch, so it can never be certified."""
    with writing.write(actor, Role.OPERATOR):
        try:
            parse(kind_of(document).shape, document)
        except DocumentError as error:
            raise as_validation_error(error, prefix="document") from None
        return request(actor, document, Subject())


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
            settings = parse(MonteCarlo, given)
        except DocumentError as error:
            raise as_validation_error(error) from None
        return request(
            actor, record.document | {"monte_carlo": settings.model_dump()}, Subject.of(record), record.source_ids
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
        follow_result(evaluation)
