"""What a certificate's page shows of the runs, studies and checks behind its values."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any

from django.utils.text import capfirst

from certificates.approval.results import ReviewedResult
from certificates.approval.review import Review
from certificates.trace.basis import checks_behind, runs_results
from measurements.models import Run
from measurements.runs.models import reachable_runs
from measurements.sheets.remarks import judgements
from metrology.results import distinct
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.budgets.plots import budget_scale
from uncertainty.evaluations.topics import topic_in_words
from uncertainty.models import Evaluation
from uncertainty.procedures.printing import default_inputs
from uncertainty.procedures.registry import procedure_behind


@dataclass(frozen=True)
class RunEvidence:
    """What an approver should know of one run."""

    run: Run
    evaluations: list[Evaluation]
    warnings: list[str]
    judgements: list[str]  # what people corrected, rejected or changed
    defaults: list[str]  # the inputs whose uncertainty is the published default
    is_notable: bool  # if not, the page only names it


def _run_evidence(run: Run, evaluations: list[Evaluation], until: datetime | None) -> RunEvidence:
    warnings = []
    defaults: list[str] = []
    for evaluation in evaluations:
        prefix = f"{capfirst(topic_in_words(evaluation.topic))}: " if evaluation.topic else ""
        for sentence in evaluation.result_as(ReviewedResult).warnings:
            warnings.append(prefix + sentence)
        defaults.extend(default_inputs(evaluation))
    run_judgements = judgements(run, until=until)
    is_notable = bool(warnings or run_judgements or run.batches.exists())
    return RunEvidence(run, evaluations, warnings, run_judgements, distinct(defaults), is_notable)


def _evidence_of_runs(results: list[Evaluation], until: datetime | None) -> list[RunEvidence]:
    """That of each run behind these results, and of the runs that those rely on."""
    lineage = []
    for result in results:
        lineage.extend(result.lineage())
    sources = distinct(lineage)
    evaluated_runs = [source.run.specific for source in sources if source.run]
    evidence = []
    for run in reachable_runs(evaluated_runs, lambda run: run.relies_on()):
        evaluations = [source for source in sources if source.run_id == run.pk]
        evidence.append(_run_evidence(run, evaluations, until))
    return evidence


def evidence_context(review: Review, evaluation: Evaluation, budget: Evaluation | None) -> dict[str, Any]:
    """The context of evidence.html, for the characterisation and the budget that the page shows."""
    certificate = review.certificate
    checks = checks_behind(certificate)
    runs = _evidence_of_runs([evaluation, *runs_results(checks)], certificate.issued_at)
    counted = {*review.standing.characterising_runs_and_sources, *(entry.run for entry in runs)}
    context: dict[str, Any] = {
        "bottle_faults": [str(finding) for finding in review.bottle_findings if finding.is_fault],
        "bottle_warnings": review.bottle_warnings,
        "procedure_template": procedure_behind(evaluation).printing.review_template,
        "notable_runs": [entry for entry in runs if entry.is_notable],
        "quiet_runs": [entry.run for entry in runs if not entry.is_notable],
        "uncounted": [run for run in review.standing.all_runs if run.is_recorded and run not in counted],
        "abandoned": certificate.batch.runs.filter(status=Run.Stage.ABANDONED),
    }
    if certificate.issued_at:
        context["checks"] = checks
    if budget:
        context["studies"] = [source for source in budget.sources() if source.study]
        context["scale"] = budget_scale(budget.result_as(CertifiedValueResult))
    return context
