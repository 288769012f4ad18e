"""What an evaluation is of."""

from typing import NamedTuple, Protocol

from batches.models import Batch
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet
from metrology import json_text
from uncertainty.models import Comparison, Evaluation, Study

BUDGET = "budget"
MONITORING = "monitoring"
DISPERSION = "dispersion"
FURTHER = "further"  # the further quantities of a batch of a built-in material, joined


class Subject(NamedTuple):
    """The records that an evaluation is of. All fields are empty for a document that was handed in.

    The `topic` tells apart several evaluations of one record: a run's temperatures; a batch's `BUDGET`,
    `MONITORING` and `FURTHER`; a comparison's `DISPERSION`; or the key of a defined quantity, for a run, a study or
    a batch. By itself, it names a procedure's summary.
    """

    batch: Batch | None = None
    run: Run | None = None
    topic: str = ""
    study: Study | None = None
    comparison: Comparison | None = None

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Subject":
        subject = cls(batch=evaluation.batch, topic=evaluation.topic, comparison=evaluation.comparison)
        if evaluation.run:
            subject = subject._replace(run=evaluation.run.specific)
        if evaluation.study:
            subject = subject._replace(study=evaluation.study.specific)
        return subject


class LeftOut(NoDocumentYet):
    """A run has no result, and whoever asked for the document would rather do without it than have none."""


class Results(Protocol):
    """Gives a subject's current evaluation and notes it as a source, or raises `NoDocumentYet`."""

    def __call__(self, subject: Subject) -> Evaluation: ...


def records_sha256(document: Document) -> str:
    """The hash of a document without its request for a Monte Carlo check.

    That check changes no value, so asking for one makes nothing stale.
    """
    records = {key: value for key, value in document.items() if key != "monte_carlo"}
    return json_text.sha256(json_text.dumps(records))
