"""Finding the standing of any run, study, comparison or batch, with that of everything that it is based on."""

from collections.abc import Callable, Hashable, Iterable, Sequence
from functools import partial
from typing import Any, TypeVar

from batches.materials.registry import is_quantity_key, quantity_named
from batches.models import Batch
from laboratory.models import Status
from measurements.models import Run
from measurements.runs.documents import Document, NoDocumentYet
from measurements.runs.models import reachable_runs
from measurements.runs.record_cache import RecordCache
from metrology.documents import ResultData
from uncertainty.comparisons.documents import comparison_document, dispersion_document
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.dependencies import COMPARISON_ON_STUDY, STUDY_ON_BATCHES
from uncertainty.evaluations.replay import Replay
from uncertainty.evaluations.standing import STALE, Gather, Standing, flattened
from uncertainty.evaluations.subjects import BUDGET, DISPERSION, FURTHER, MONITORING, LeftOut, Results, Subject
from uncertainty.evaluations.topics import topic_in_words
from uncertainty.models import Comparison, Evaluation, Study
from uncertainty.procedures.registry import evaluator_of, summary_document
from uncertainty.procedures.runs import RunInputs
from uncertainty.studies.documents import StudyDocuments, documents_of

T = TypeVar("T")


def _name_of(subject: Subject) -> str:
    """What a message calls a subject, at the start of a sentence."""
    of_quantity = ""
    if is_quantity_key(subject.topic):
        of_quantity = f", {topic_in_words(subject.topic)},"
    if subject.study:
        return f"“{subject.study}”{of_quantity}"
    if subject.run:
        return f"{subject.run}{of_quantity}"
    if subject.batch:
        return f"{subject.batch}{of_quantity}"
    if subject.topic == DISPERSION:
        return f"The dispersion of {subject.comparison}"
    return str(subject.comparison)


def _why_not_current(subject: Subject, standing: Standing) -> str:
    if standing.lacks:
        return standing.lacks
    if standing.has_failed and standing.evaluation:
        return f"{_name_of(subject)} cannot be evaluated: {standing.evaluation.error}"
    return f"{_name_of(subject)} has no current evaluation."


class Survey:
    """One look at the records. It remembers what it has found, so make a new one after a write.

    With a `replay`, results come from that, and a run that has none is left out of the studies.
    """

    def __init__(self, replay: Replay | None = None) -> None:
        self.replay = replay
        self.cache = RecordCache.current()
        self._of_runs: dict[int, list[Standing]] = {}
        self._of_studies: dict[tuple[int, str], Standing] = {}
        self._study_documents: dict[int, StudyDocuments] = {}
        self._of_comparisons: dict[Subject, Standing] = {}
        self._of_batches: dict[int, BatchStanding] = {}
        self._remembered: dict[Hashable, Any] = {}

    def with_replay(self, replay: Replay) -> "Survey":
        """Another look at the same records, whose results come from `replay`."""
        return Survey(replay)

    def of_run(self, run: Run) -> list[Standing]:
        """One standing for each of the run's batches and topics."""
        if run.pk not in self._of_runs:
            batches: Sequence[Batch | None] = sorted(self.cache.links(run)["batches"], key=str)
            if not batches:
                batches = [None]
            topics = evaluator_of(run).topics(run)
            standings = []
            for batch in batches:
                standings += [self._of_run_in_batch(run, batch, topic) for topic in topics]
            self._of_runs[run.pk] = standings
        return self._of_runs[run.pk]

    def _of_run_in_batch(self, run: Run, batch: Batch | None, topic: str) -> Standing:
        def document_from(results: Results) -> Document:
            def result_of(source: Run) -> ResultData:
                return results(self.of_run(source)[0].subject).result

            return evaluator_of(run).document(run, RunInputs(batch, topic, self.cache, result_of))

        return self.standing_from_results(Subject(batch, run, topic), document_from)

    def _documents_of(self, study: Study) -> StudyDocuments:
        if study.pk not in self._study_documents:
            self._study_documents[study.pk] = documents_of(study.specific)
        return self._study_documents[study.pk]

    def of_study(self, study: Study, quantity_key: str = "") -> Standing:
        """That of the study's result for one of its quantities; without a key, for its first or only one."""
        documents = self._documents_of(study)
        quantity = documents.study.quantity_definition
        if quantity_key:
            quantity = quantity_named(quantity_key)
        if (study.pk, quantity.key) not in self._of_studies:
            subject = Subject(study=documents.study, topic=study.evaluation_topic(quantity))
            standing = self.standing_from_results(subject, partial(documents.of, quantity))
            self._of_studies[study.pk, quantity.key] = standing
        return self._of_studies[study.pk, quantity.key]

    def of_whole_study(self, study: Study) -> list[Standing]:
        """One standing for each of the study's quantities, in their order."""
        return [self.of_study(study, quantity.key) for quantity in study.quantities]

    def of_comparison(self, comparison: Comparison, topic: str = "") -> Standing:
        """That of the comparison itself or, with the topic `DISPERSION`, that of its samples' dispersion."""
        subject = Subject(comparison=comparison, topic=topic)
        if subject not in self._of_comparisons:
            if topic:
                document_from = partial(dispersion_document, comparison)
            else:
                document_from = partial(comparison_document, comparison)
            self._of_comparisons[subject] = self.standing_from_results(subject, document_from)
        return self._of_comparisons[subject]

    def of_summary(self, topic: str) -> Standing:
        """That of a procedure's summary of all its batches."""
        return Standing.of(Subject(topic=topic), lambda sources: summary_document(topic))

    def of_batch(self, batch: Batch) -> BatchStanding:
        if batch.pk not in self._of_batches:
            self._of_batches[batch.pk] = BatchStanding(batch, self)
        return self._of_batches[batch.pk]

    def of_subject(self, subject: Subject) -> Standing | None:
        """The standing of a subject of any kind; None for a document that was handed in."""
        if subject.study:
            return self.of_study(subject.study, subject.topic)
        if subject.comparison:
            return self.of_comparison(subject.comparison, subject.topic)
        if subject.run:
            for standing in self.of_run(subject.run):
                if standing.subject == subject:
                    return standing
            # The run no longer has that batch or topic.
            return Standing(subject, None, None, is_stale=False)
        if subject.batch:
            return self._of_batch_subject(subject.batch, subject)
        if subject.topic:
            return self.of_summary(subject.topic)
        return None

    def _of_batch_subject(self, batch: Batch, subject: Subject) -> Standing:
        of_batch = self.of_batch(batch)
        if subject.topic == BUDGET:
            return of_batch.budget
        if subject.topic == MONITORING:
            return of_batch.monitoring
        if subject.topic == FURTHER:
            return of_batch.joined or Standing(subject, None, None, is_stale=False)
        if subject.topic:
            return of_batch.quantities.by_key[subject.topic].standing
        return of_batch.characterisation

    def remember(self, key: Hashable, find: Callable[[], T]) -> T:
        """What `find` gives, for a procedure that reads the same records for each of many quantities."""
        if key not in self._remembered:
            self._remembered[key] = find()
        value: T = self._remembered[key]
        return value

    def runs_and_sources(self, runs: Iterable[Run]) -> dict[Run, list[Standing]]:
        """The standings of the runs, and of all the runs that they rely on."""
        return {run: self.of_run(run) for run in reachable_runs(runs, self.cache.relies_on)}

    def study_and_sources(self, study: Study, quantity_key: str = "") -> list[Standing]:
        """The study's standings, or that of one quantity.

        If any has no document yet, those of its batches and their runs come first.
        """
        if quantity_key:
            of_study = [self.of_study(study, quantity_key)]
        else:
            of_study = self.of_whole_study(study)
        if all(standing.document for standing in of_study):
            return of_study
        of_batches = [self.of_batch(batch) for batch in STUDY_ON_BATCHES.sources_of(study)]
        standings = []
        for of_batch in of_batches:
            standings += flattened(self.runs_and_sources(of_batch.all_runs))
        for of_batch in of_batches:
            standings += of_batch.values_and_their_parts
        return [*standings, *of_study]

    def comparison_and_sources(self, comparison: Comparison) -> list[Standing]:
        """The standings of what gives the comparison its dispersion, and then its own."""
        studies = COMPARISON_ON_STUDY.sources_of(comparison)
        if studies:
            sources = self.study_and_sources(studies[0], comparison.study_quantity)
        else:
            sources = [self.of_comparison(comparison, DISPERSION)]
        return [*sources, self.of_comparison(comparison)]

    def results(self, sources: list[Evaluation], *, leaving_out: bool = False) -> Results:
        """A function that gives a subject's current evaluation, and adds that to `sources`.

        It raises `NoDocumentYet` if there is none. With `leaving_out`, or in a replay, it raises `LeftOut` for a run
        that can have no result.
        """
        may_leave_out = leaving_out or self.replay is not None

        def current_evaluation(subject: Subject) -> Evaluation:
            standing = self.of_subject(subject)
            assert standing is not None
            if standing.current is not None:
                sources.append(standing.current)
                return standing.current
            reason = _why_not_current(subject, standing)
            if may_leave_out and subject.run and standing.has_no_result:
                raise LeftOut(reason)
            raise NoDocumentYet(reason)

        return current_evaluation

    def standing(self, subject: Subject, gather: Gather) -> Standing:
        """The standing of a subject whose document `gather` builds."""
        if self.replay:
            return Standing.replayed(subject, gather, self.replay)
        return Standing.of(subject, gather)

    def standing_from_results(self, subject: Subject, document_from: Callable[[Results], Document]) -> Standing:
        """The standing of a subject whose document is built from the current results of others."""
        return self.standing(subject, lambda sources: document_from(self.results(sources)))


def batch_standing(batch: Batch) -> BatchStanding:
    """The standing of a batch, from a new look at the records."""
    return Survey().of_batch(batch)


def standing_of(evaluation: Evaluation) -> Standing | None:
    """The standing of the records that were evaluated; None for a document that was handed in."""
    return Survey().of_subject(Subject.of(evaluation))


def is_stale(evaluation: Evaluation) -> bool:
    """Whether its records would now give another document, or its method has changed."""
    standing = standing_of(evaluation)
    return standing is not None and not standing.is_answered_by(evaluation)


def state_of(evaluation: Evaluation) -> Status:
    """What a page's badge says of an evaluation."""
    if is_stale(evaluation):
        return STALE
    return evaluation.outcome
