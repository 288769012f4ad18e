"""Whether stored evaluations still match the records."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import zip_longest
from typing import Any, NamedTuple

from batches.models import Batch
from laboratory.models import Status
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet
from measurements.runs.models import reachable_runs
from measurements.runs.record_cache import RecordCache
from metrology.documents import ResultData
from metrology.kinds import KINDS
from metrology.studies.monitoring import failure_message
from uncertainty.bottles.findings import with_bottle_findings
from uncertainty.budgets.documents import budget_document
from uncertainty.comparisons.documents import (
    comparison_document,
    dispersion_document,
)
from uncertainty.evaluations.dependencies import (
    BATCH_ON_COMPARISONS,
    BUDGET_ON_STUDIES,
    COMPARISON_ON_STUDY,
    STUDY_ON_BATCHES,
)
from uncertainty.evaluations.replay import Replay, as_last_evaluated, unsaved_evaluation
from uncertainty.evaluations.subjects import (
    BUDGET,
    DISPERSION,
    MONITORING,
    LeftOut,
    Results,
    Subject,
    records_sha256,
)
from uncertainty.models import Budget, Comparison, Evaluation, Study
from uncertainty.monitoring.documents import checks_of, monitoring_document
from uncertainty.monitoring.observations import Observation
from uncertainty.procedures.registry import Procedure, evaluator_of, procedure_of, summary_document, usual_procedure
from uncertainty.procedures.runs import RunInputs
from uncertainty.studies.documents import study_document

_STALE = Status("Stale", "warning")


def _is_same_method(evaluation: Evaluation) -> bool:
    return evaluation.method_version in ("", KINDS[evaluation.kind].method_version)


@dataclass(frozen=True)
class Standing:
    """The document that the records give now (None if they give none yet), and the evaluation that best answers it."""

    subject: Subject
    document: Document | None
    evaluation: Evaluation | None
    is_stale: bool
    sources: tuple[Evaluation, ...] = ()  # whose results the document holds
    lacks: str = ""  # why there is no document, where that needs saying

    @classmethod
    def of(cls, subject: Subject, gather: Callable[[list[Evaluation]], Document]) -> "Standing":
        """`gather` adds to the list that it is given each evaluation that it draws on."""
        sources: list[Evaluation] = []
        stored = Evaluation.objects.filter(**subject._asdict())
        try:
            document = gather(sources)
        except NoDocumentYet as lack:
            last = stored.first()
            return cls(subject, None, last, last is not None, lacks=str(lack))
        matching = list(filter(_is_same_method, stored.filter(records_sha256=records_sha256(document))))
        # A finished one holds while a Monte Carlo check of the same records is still running.
        best = next((each for each in matching if each.status == Evaluation.Stage.DONE), None)
        best = best or (matching[0] if matching else stored.first())
        return cls(subject, document, best, best is not None and not matching, tuple(dict.fromkeys(sources)))

    @classmethod
    def replayed(cls, subject: Subject, gather: Callable[[list[Evaluation]], Document], replay: Replay) -> "Standing":
        """The same, with the evaluation that `replay` gives."""
        try:
            document = gather([])
        except NoDocumentYet as lack:
            return cls(subject, None, replay(subject, None), is_stale=False, lacks=str(lack))
        return cls(subject, document, replay(subject, document), is_stale=False)

    def _is(self, stage: Evaluation.Stage) -> bool:
        return self.evaluation is not None and not self.is_stale and self.evaluation.status == stage

    @property
    def current(self) -> Evaluation | None:
        return self.evaluation if self._is(Evaluation.Stage.DONE) else None

    @property
    def is_waiting(self) -> bool:
        return self._is(Evaluation.Stage.WAITING)

    @property
    def has_failed(self) -> bool:
        return self._is(Evaluation.Stage.FAILED)

    @property
    def has_no_result(self) -> bool:
        """Whether waiting would not help: its records give no document, or one that was refused."""
        return self.document is None or self.has_failed

    @property
    def needs_evaluating(self) -> bool:
        return self.document is not None and (self.evaluation is None or self.is_stale)

    @property
    def state(self) -> Status:
        if self.evaluation is None:
            return Status("Not evaluated")
        return _STALE if self.is_stale else self.evaluation.outcome

    def is_answered_by(self, evaluation: Evaluation) -> bool:
        is_same = self.document is not None and evaluation.records_sha256 == records_sha256(self.document)
        return is_same and _is_same_method(evaluation)


def first_waiting(parts: Iterable[Standing]) -> Evaluation | None:
    return next((part.evaluation for part in parts if part.is_waiting), None)


class Survey:
    """One look at the records. Make a new one after a write.

    With a `replay`, results come from that, and a run that has none is left out of the studies.
    """

    def __init__(self, replay: Replay | None = None) -> None:
        self.replay = replay
        self.cache = RecordCache.current()
        self._of_runs: dict[int, list[Standing]] = {}
        self._of_studies: dict[int, Standing] = {}
        self._of_comparisons: dict[Subject, Standing] = {}
        self._of_batches: dict[int, BatchStanding] = {}

    def of_run(self, run: Run) -> list[Standing]:
        if run.pk not in self._of_runs:
            batches: Sequence[Batch | None] = sorted(self.cache.links(run)["batches"], key=str) or [None]
            topics = evaluator_of(run).topics(run)
            self._of_runs[run.pk] = [self._of(run, batch, topic) for batch in batches for topic in topics]
        return self._of_runs[run.pk]

    def _of(self, run: Run, batch: Batch | None, topic: str) -> Standing:
        def gather(results: Results) -> Document:
            def result_of(source: Run) -> ResultData:
                return results(self.of_run(source)[0].subject).result

            return evaluator_of(run).document(run, RunInputs(batch, topic, self.cache, result_of))

        return self.gathering(Subject(batch, run, topic), gather)

    def results(self, sources: list[Evaluation], *, leaving_out: bool = False) -> Results:
        """Each evaluation that it gives is added to `sources`. It may be `leaving_out` runs that can have no result."""

        def current(subject: Subject) -> Evaluation:
            standing = self.of_subject(subject)
            assert standing is not None
            if standing.current is None:
                what = f"“{subject.study}”" if subject.study else subject.run or subject.batch or subject.comparison
                what = f"The dispersion of {what}" if subject.topic == DISPERSION else what
                why = (
                    f"{what} cannot be evaluated: {standing.evaluation.error}"
                    if standing.has_failed and standing.evaluation
                    else ""
                )
                is_left_out = (leaving_out or self.replay) and subject.run and standing.has_no_result
                refusal = LeftOut if is_left_out else NoDocumentYet
                raise refusal(standing.lacks or why or f"{what} has no current evaluation.")
            sources.append(standing.current)
            return standing.current

        return current

    def standing(self, subject: Subject, gather: Callable[[list[Evaluation]], Document]) -> Standing:
        if self.replay:
            return Standing.replayed(subject, gather, self.replay)
        return Standing.of(subject, gather)

    def gathering(self, subject: Subject, gather: Callable[[Results], Document]) -> Standing:
        return self.standing(subject, lambda sources: gather(self.results(sources)))

    def of_study(self, study: Study) -> Standing:
        if study.pk not in self._of_studies:
            study = study.specific
            self._of_studies[study.pk] = self.gathering(Subject(study=study), partial(study_document, study))
        return self._of_studies[study.pk]

    def behind_study(self, study: Study) -> list[Standing]:
        """The study and, if it cannot be evaluated yet, whatever of its batches it may be waiting for."""
        own = self.of_study(study)
        standings = [] if own.document else [self.of_batch(batch) for batch in STUDY_ON_BATCHES.sources_of(study)]
        of_runs = (part for each in standings for parts in self.behind(each.runs).values() for part in parts)
        return [*of_runs, *(each.own for each in standings), own]

    def of_comparison(self, comparison: Comparison, topic: str = "") -> Standing:
        if (subject := Subject(comparison=comparison, topic=topic)) not in self._of_comparisons:
            gather = partial(dispersion_document if topic else comparison_document, comparison)
            self._of_comparisons[subject] = self.gathering(subject, gather)
        return self._of_comparisons[subject]

    def behind_comparison(self, comparison: Comparison) -> list[Standing]:
        """What its dispersion comes from, and lastly itself."""
        if studies := COMPARISON_ON_STUDY.sources_of(comparison):
            first = self.behind_study(studies[0])
        else:
            first = [self.of_comparison(comparison, DISPERSION)]
        return [*first, self.of_comparison(comparison)]

    def of_summary(self, topic: str) -> Standing:
        """That of a procedure's summary of all its batches."""
        return Standing.of(Subject(topic=topic), lambda sources: summary_document(topic))

    def behind(self, runs: Iterable[Run]) -> dict[Run, list[Standing]]:
        """The runs, and all that they rely on."""
        return {run: self.of_run(run) for run in reachable_runs(runs, self.cache.relies_on)}

    def of_batch(self, batch: Batch) -> "BatchStanding":
        if batch.pk not in self._of_batches:
            self._of_batches[batch.pk] = BatchStanding(batch, self)
        return self._of_batches[batch.pk]

    def of_subject(self, subject: Subject) -> Standing | None:
        """None for a document that was handed in."""
        if subject.study:
            return self.of_study(subject.study)
        if subject.comparison:
            return self.of_comparison(subject.comparison, subject.topic)
        if subject.batch and not subject.run:
            found: Standing = getattr(self.of_batch(subject.batch), subject.topic or "own")
            return found
        if subject.run is None:
            return self.of_summary(subject.topic) if subject.topic else None
        parts = (standing for standing in self.of_run(subject.run) if standing.subject == subject)
        return next(parts, Standing(subject, None, None, is_stale=False))


class JudgedCheck(NamedTuple):
    observation: Observation
    verdict: dict[str, Any] | None  # its entry in a `monitoring` result; None with nothing to compare it with

    @property
    def has_failed(self) -> bool:
        return self.verdict is not None and self.verdict["passes"] is False


@dataclass(frozen=True)
class BatchStanding:
    batch: Batch
    survey: Survey

    @cached_property
    def procedure(self) -> Procedure:
        """The one that gives the batch its values."""
        return procedure_of(self.batch)

    @property
    def usual_procedure(self) -> Procedure:
        """That of its material, which prepares and checks it."""
        return usual_procedure(self.batch)

    @cached_property
    def _runs(self) -> list[Run]:
        found = [
            run
            for evaluator in self.usual_procedure.runs
            for run in evaluator.model.objects.filter(batches=self.batch).select_related()
        ]
        return sorted(found, key=lambda run: (run.measured_date, run.pk))

    @cached_property
    def runs(self) -> dict[Run, list[Standing]]:
        """All that are of this batch, oldest first: drafts, abandoned ones and later checks too."""
        return {run: self._for_batch(self.survey.of_run(run)) for run in self._runs}

    def _for_batch(self, parts: list[Standing]) -> list[Standing]:
        return [part for part in parts if part.subject.batch in (self.batch, None)]

    @cached_property
    def characterising(self) -> list[Run]:
        """Those that go, or once finished will go, into its certified value."""
        runs = self._runs
        if self.procedure is not self.usual_procedure:
            runs = [run for run in runs if evaluator_of(run).is_preparation]
        return [run for run in runs if run.status != Run.Stage.ABANDONED and run.characterises(self.batch)]

    @property
    def recorded(self) -> list[Run]:
        return [run for run in self.characterising if run.is_recorded]

    @cached_property
    def behind(self) -> dict[Run, list[Standing]]:
        """The characterising runs, and the stocks, electrode checks and so on that they rely on."""
        return {run: self._for_batch(parts) for run, parts in self.survey.behind(self.characterising).items()}

    @cached_property
    def own(self) -> Standing:
        """That of its characterisation."""
        return self.survey.gathering(Subject(self.batch), partial(self.procedure.characterisation.document, self))

    def results_of_runs(self, results: Results) -> list[Evaluation]:
        """The evaluations of the recorded runs that characterise it, oldest first, for its procedure's document."""
        parts = [part for run in self.recorded for part in self._for_batch(self.survey.of_run(run))]
        if any(part.current is None for part in parts):
            raise NoDocumentYet  # each run's own standing says why
        return [results(part.subject) for part in parts]

    @cached_property
    def budget(self) -> Standing:
        return self.survey.gathering(Subject(self.batch, topic=BUDGET), partial(budget_document, self.batch))

    @cached_property
    def monitoring(self) -> Standing:
        def gather(sources: list[Evaluation]) -> Document:
            # One check that has no result must not take the verdicts from the others.
            results = self.survey.results(sources, leaving_out=True)
            return monitoring_document(self.batch, Budget.of(self.batch).last_certified, results)

        return self.survey.standing(Subject(self.batch, topic=MONITORING), gather)

    @cached_property
    def checks(self) -> list[JudgedCheck]:
        """Newest first, against the batch's label or its newest certificate."""
        judged = self.checks_against(Budget.of(self.batch).last_certified)
        return [JudgedCheck(*each) for each in with_bottle_findings(self.batch, judged)]

    def checks_against(self, certified: Evaluation | None) -> list[JudgedCheck]:
        """Newest first. They are judged afresh, so that no verdict waits for a worker or goes stale."""
        results = self._as_last_evaluated.results([])
        observations = checks_of(self.batch, results)
        try:
            document = monitoring_document(self.batch, certified, results)
        except NoDocumentYet:
            verdicts = []
        else:
            verdicts = unsaved_evaluation(Subject(self.batch), document).result.get("checks", [])
        return [JudgedCheck(*pair) for pair in zip_longest(observations, verdicts)][::-1]

    @property
    def failures(self) -> list[str]:
        """A sentence for each check that fails, newest first."""
        failed = (check for check in self.checks if check.has_failed)
        return [failure_message(observation.name, verdict) for observation, verdict in failed if verdict]

    @cached_property
    def _as_last_evaluated(self) -> Survey:
        return Survey(as_last_evaluated)

    @property
    def checks_without_result(self) -> list[Run]:
        """The recorded later runs that give no value, for example because all their bottles are rejected."""
        later = [run for run in self._runs if run.is_recorded and not run.characterises(self.batch)]
        found = []
        for run in later:
            parts = self._for_batch(self._as_last_evaluated.of_run(run))
            if any(part.has_no_result for part in parts):
                found.append(run)
        return found

    @property
    def measured_parts(self) -> list[Standing]:
        """What its characterisation is made of."""
        comparisons = BATCH_ON_COMPARISONS.sources_of(self.batch)
        compared = (part for comparison in comparisons for part in self.survey.behind_comparison(comparison))
        return [*(part for parts in self.behind.values() for part in parts), *compared, self.own]

    @cached_property
    def budget_parts(self) -> list[Standing]:
        """The studies that its budget draws on, the runs behind those, and the budget."""
        studies = BUDGET_ON_STUDIES.sources_of(self.batch)
        return [*(part for study in studies for part in self.survey.behind_study(study)), self.budget]

    @cached_property
    def parts(self) -> list[Standing]:
        of_runs = (part for parts in self.runs.values() for part in parts)
        found = (*of_runs, *self.measured_parts, *self.budget_parts, self.monitoring)
        return list({part.subject: part for part in found}.values())

    @property
    def waiting(self) -> Evaluation | None:
        return first_waiting(self.parts)

    @property
    def needs_evaluating(self) -> bool:
        return any(part.needs_evaluating for part in self.parts)


def batch_standing(batch: Batch) -> BatchStanding:
    return Survey().of_batch(batch)


def standing_of(evaluation: Evaluation) -> Standing | None:
    """That of the records behind an evaluation; None for a document that was handed in."""
    return Survey().of_subject(Subject.of(evaluation))


def is_stale(evaluation: Evaluation) -> bool:
    standing = standing_of(evaluation)
    return standing is not None and not standing.is_answered_by(evaluation)


def state_of(evaluation: Evaluation) -> Status:
    return _STALE if is_stale(evaluation) else evaluation.outcome
