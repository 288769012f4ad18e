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


class Subject(NamedTuple):
    """The `topic` is which temperature of a run, or what about a batch or a comparison besides its value."""

    batch: Batch | None = None
    run: Run | None = None
    topic: str = ""
    study: Study | None = None
    comparison: Comparison | None = None

    @classmethod
    def of(cls, evaluation: Evaluation) -> "Subject":
        run, study = evaluation.run, evaluation.study
        return cls(
            evaluation.batch, run and run.specific, evaluation.topic, study and study.specific, evaluation.comparison
        )


class LeftOut(NoDocumentYet):
    """A run has no result, and whoever asked for the document would rather do without it than have none."""


class Results(Protocol):
    """Gives a subject's current evaluation and notes it as a source, or raises `NoDocumentYet`."""

    def __call__(self, subject: Subject) -> Evaluation: ...


def records_sha256(document: Document) -> str:
    """A Monte Carlo check changes no value, so asking for one puts nothing out of date."""
    return json_text.sha256(json_text.dumps({key: value for key, value in document.items() if key != "monte_carlo"}))
