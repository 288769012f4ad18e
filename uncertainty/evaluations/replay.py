"""Ways to get a subject's result at once, with no worker and with nothing stored.

A `Survey` that is given one of these goes through the records as usual, but never finds an evaluation stale.
"""

from collections.abc import Callable, Iterable
from typing import TypeAlias

from measurements.runs.documents import Document
from metrology import json_text
from metrology.documents import DocumentError
from metrology.kinds import KINDS, evaluate
from uncertainty.evaluations.differences import substance
from uncertainty.evaluations.subjects import Subject, records_sha256
from uncertainty.models import Evaluation

# Gives the evaluation for a subject, from the document that the records give now, or from None if they give none.
Replay: TypeAlias = Callable[[Subject, Document | None], Evaluation | None]


def unsaved_evaluation(subject: Subject, document: Document) -> Evaluation:
    """The document evaluated here and now, by today's method. A refused one gives a failed evaluation."""
    evaluation = Evaluation(
        kind=document["kind"],
        **subject._asdict(),
        document_text=json_text.dumps(document),
        records_sha256=records_sha256(document),
    )
    try:
        result = evaluate(evaluation.document)
    except DocumentError as error:
        evaluation.status = Evaluation.Stage.FAILED
        evaluation.error = " ".join(problem.message for problem in error.problems)
        return evaluation
    evaluation.status = Evaluation.Stage.DONE
    evaluation.method_version = result["method_version"]
    evaluation.result_text = json_text.dumps(result)
    return evaluation


def _stored(subject: Subject, document: Document, **more: str) -> Evaluation | None:
    same_records = Evaluation.objects.filter(**subject._asdict(), records_sha256=records_sha256(document))
    return same_records.filter(status=Evaluation.Stage.DONE, **more).first()


def as_last_evaluated(subject: Subject, document: Document | None) -> Evaluation | None:
    """The stored result of these very records, whichever version of the method gave it."""
    if document is None:
        return None
    return _stored(subject, document) or unsaved_evaluation(subject, document)


def by_todays_methods(subject: Subject, document: Document | None) -> Evaluation | None:
    """The result that evaluating the records again would give."""
    if document is None:
        return None
    method_version = KINDS[document["kind"]].method_version
    return _stored(subject, document, method_version=method_version) or unsaved_evaluation(subject, document)


def keeping(evaluations: Iterable[Evaluation]) -> Replay:
    """These evaluations, whatever has become of their records.

    Each document is then built from the sources that it had, so it differs only where its own records do.
    """
    kept = {Subject.of(evaluation): evaluation for evaluation in evaluations}

    def replay(subject: Subject, document: Document | None) -> Evaluation | None:
        evaluation = kept.get(subject)
        # Where another procedure has taken over, what reads the result can no longer read the kept one.
        if evaluation and (document is None or document["kind"] == evaluation.kind):
            return evaluation
        return as_last_evaluated(subject, document)

    return replay


def keeping_unchanged(evaluations: Iterable[Evaluation]) -> Replay:
    """Each of these evaluations whose records say what they said. A corrected method then moves nothing by itself."""
    kept = {Subject.of(evaluation): evaluation for evaluation in evaluations}

    def replay(subject: Subject, document: Document | None) -> Evaluation | None:
        if subject in kept and substance(kept[subject].document) == substance(document):
            return kept[subject]
        return as_last_evaluated(subject, document)

    return replay
