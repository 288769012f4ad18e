"""A batch's later checks with their verdicts, found at once so that no verdict waits for a worker or goes stale."""

from itertools import zip_longest
from typing import Any, NamedTuple

from batches.models import Batch
from measurements.runs.documents import NoDocumentYet
from uncertainty.evaluations.replay import unsaved_evaluation
from uncertainty.evaluations.subjects import Results, Subject
from uncertainty.models import Evaluation
from uncertainty.monitoring.documents import checks_of, monitoring_document
from uncertainty.monitoring.observations import Observation


class JudgedCheck(NamedTuple):
    """One later check with its verdict."""

    observation: Observation
    verdict: dict[str, Any] | None  # its entry in a `monitoring` result; None with nothing to compare it with

    @property
    def has_failed(self) -> bool:
        return self.verdict is not None and self.verdict["passes"] is False


def judged_checks(batch: Batch, certified: Evaluation | None, results: Results) -> list[JudgedCheck]:
    """The batch's checks, newest first, judged against the `certified` budget or against its label."""
    observations = checks_of(batch, results)
    try:
        document = monitoring_document(batch, certified, results)
    except NoDocumentYet:
        verdicts = []
    else:
        verdicts = unsaved_evaluation(Subject(batch), document).result.get("checks", [])
    checks = [JudgedCheck(observation, verdict) for observation, verdict in zip_longest(observations, verdicts)]
    checks.reverse()
    return checks
