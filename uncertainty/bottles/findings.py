"""The faults and warnings about the bottles of a run, a study or a comparison.

They follow from today's records, and are in no document: a bottle's later fate must not make an evaluation stale.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from batches.models import Batch
from laboratory.fields import day_of
from laboratory.models import Record
from measurements.models import Run
from measurements.runs.whereabouts import Code, Remark, Use, Whereabouts
from measurements.sheets.bottles import recorded_bottles
from uncertainty.bottles.entries import first_entered_at
from uncertainty.evaluations.subjects import MONITORING, Subject
from uncertainty.models import Comparison, Evaluation, HomogeneityStudy, StabilityStudy, Study
from uncertainty.monitoring.observations import Observation, runs_of


class Finding(NamedTuple):
    """All of one code, about the bottles of one batch in one record."""

    record: Record  # the run, study or comparison that has the measurements
    batch: Batch
    code: Code
    is_fault: bool  # by the records, the bottles were not here to be measured
    message: str

    @property
    def key(self) -> str:
        """The same for as long as the finding lasts, and different for any other."""
        return f"{self.record._meta.model_name}-{self.record.pk}-batch-{self.batch.pk}-bottles-{self.code}"

    def __str__(self) -> str:
        return f"{self.record}: {self.message}"


def bottle_findings(record: Record | None, batch: Batch | None = None) -> list[Finding]:
    """Of a run, of a study with its runs, or of a comparison. Any other record has none.

    `batch` limits a run's findings to the bottles of that batch. What is rejected, void or left out is not looked at.
    """
    match record:
        case Run():
            return list(_of_run(record.specific, batch))
        case Study():
            return list(_of_study(record.specific))
        case Comparison() if record.batch:
            return list(_of_comparison(record, record.batch))
    return []


def findings_behind(subject: Subject) -> list[Finding]:
    """Of what an evaluation is of. For a batch's monitoring, that is the runs that check the batch."""
    batch = subject.batch
    if batch and subject.topic == MONITORING:
        runs = (run.specific for run in batch.runs.filter(status=Run.Stage.RECORDED).order_by("pk"))
        return [finding for run in runs if not run.characterises(batch) for finding in _of_run(run, batch)]
    return bottle_findings(subject.run or subject.study or subject.comparison, batch)


def findings_for_review(batch: Batch, evaluations: Iterable[Evaluation]) -> list[Finding]:
    """Of the evaluations that a certificate is based on, and of its batch's checks. Each finding is given once."""
    subjects = dict.fromkeys([*map(Subject.of, evaluations), Subject(batch, topic=MONITORING)])
    return list({finding.key: finding for subject in subjects for finding in findings_behind(subject)}.values())


def with_bottle_findings(batch: Batch, checks: Iterable[tuple[Observation, Any]]) -> list[tuple[Observation, Any]]:
    """A batch's checks and their verdicts, with what there is to say of their bottles.

    A check of bottles that were not here does not pass. If it fails, it still fails.
    """
    marked = []
    for check, verdict in checks:
        findings = bottle_findings(check.record, batch)
        check = check._replace(
            warnings=(*(finding.message for finding in findings), *check.warnings),
            has_bottle_fault=any(finding.is_fault for finding in findings),
        )
        if check.has_bottle_fault and verdict and verdict["passes"]:
            verdict = verdict | {"passes": None}
        marked.append((check, verdict))
    return marked


def _of_run(run: Run, only: Batch | None) -> Iterator[Finding]:
    uses = defaultdict(list)
    for bottle, recorded_at in recorded_bottles(run).items():
        uses[bottle.batch].append(Use(bottle.number, run, recorded_at, run.measured_date))
    for batch in sorted(uses, key=lambda each: each.code):
        if only is None or batch == only:
            yield from _findings(run, batch, uses[batch])


def _of_study(study: Study) -> Iterator[Finding]:
    if isinstance(study, StabilityStudy) and study.follows_checks:
        for batch in study.batches.order_by("code"):
            for run in runs_of(batch, study.quantity, characterising=False):
                yield from _of_run(run, batch)
    if not study.takes_values:
        return
    batch = study.batches.get()
    left_out = set(study.exclusions.filter(void_reason="").values_list("name", flat=True))
    values = study.values.filter(void_reason="", number__isnull=False)
    yield from _findings(study, batch, [value.as_use() for value in values if str(value.number) not in left_out])
    if isinstance(study, HomogeneityStudy):
        for run in study.runs.filter(status=Run.Stage.RECORDED).order_by("pk"):
            yield from _of_run(run.specific, batch)


def _of_comparison(comparison: Comparison, batch: Batch) -> Iterator[Finding]:
    whereabouts = Whereabouts(batch)
    measured = [each.as_use() for each in comparison.own_measurements.filter(void_reason="")]
    remarks = [(use.number, remark) for use in measured for remark in whereabouts.remarks_on(use)]
    for sent in comparison.bottles.filter(void_reason=""):
        entered_at = first_entered_at(sent)
        use = Use(sent.number, comparison, entered_at, day_of(entered_at), is_day_known=False)
        left_before = whereabouts.shipped[sent.number].record != comparison
        for remark in whereabouts.remarks_on(use):
            if remark.code == Code.OPENED_EARLIER or (remark.code == Code.SHIPPED and left_before):
                remarks.append((sent.number, remark))
    return _grouped(comparison, batch, remarks)


def _findings(record: Record, batch: Batch, uses: list[Use]) -> Iterator[Finding]:
    if uses:
        whereabouts = Whereabouts(batch)
        remarks = [(use.number, remark) for use in uses for remark in whereabouts.remarks_on(use)]
        yield from _grouped(record, batch, remarks)


def _grouped(record: Record, batch: Batch, numbered: list[tuple[int, Remark]]) -> Iterator[Finding]:
    numbers: defaultdict[Remark, list[int]] = defaultdict(list)
    for number, remark in sorted(numbered):
        numbers[remark].append(number)
    for code in Code:
        if remarks := [remark for remark in numbers if remark.code == code]:
            message = " ".join(remark.about(batch, numbers[remark]) for remark in remarks)
            yield Finding(record, batch, code, remarks[0].is_fault, message)
