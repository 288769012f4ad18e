"""All that stands behind a batch's values: evaluations, runs, readings and files."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import QuerySet
from django.utils import timezone

from certificates.models import Certificate, PrintedCopy, Printout
from measurements.models import Reading, Run, Series, Upload
from measurements.runs.models import reachable_runs
from uncertainty.evaluations.subjects import MONITORING
from uncertainty.models import Evaluation


@dataclass(frozen=True)
class Basis:
    """Some final evaluations, and all that they were computed from, up to an instant."""

    roots: list[Evaluation]  # the characterisation and then the budget, of each certificate
    until: datetime  # later readings and rejections are no part of it
    checks: tuple[Evaluation, ...] = ()  # the verdicts on later checks, on which a new version is based too
    # Records with a printed copy, which names the runs as they were linked then. A run's links can be edited later.
    copied: tuple[Certificate | Printout, ...] = ()

    @classmethod
    def of_certificate(cls, certificate: Certificate) -> "Basis":
        """A certificate's basis as it stood at the issue or, before the issue, as it stands now."""
        return cls(
            roots=_roots(certificate),
            until=certificate.issued_at or timezone.now(),
            checks=checks_behind(certificate),
            copied=(certificate,),
        )

    @classmethod
    def of_report(cls, printout: Printout) -> "Basis":
        """The basis of the batch's newest certificate or, without one, of its values when the report was asked for."""
        if printout.certificate:
            return cls.of_certificate(printout.certificate)
        roots = [Evaluation.objects.get(pk=pk) for pk in printout.options["evaluations"]]
        return cls(roots, until=printout.requested_at)

    @classmethod
    def of_evidence(cls, printout: Printout) -> "Basis":
        """The basis of every issued version, with all that happened to its records until the ZIP was asked for."""
        certificates = issued_certificates(printout)
        roots = list(cls.of_report(printout).roots)
        checks: list[Evaluation] = []
        for certificate in certificates:
            roots += _roots(certificate)
            checks += checks_behind(certificate)
        return cls(roots, until=printout.requested_at, checks=tuple(checks), copied=(printout, *certificates))

    @cached_property
    def evaluations(self) -> list[Evaluation]:
        """All of its evaluations. The oldest is first, so each comes after its sources."""
        evaluations = set(self.checks)
        for root in [*self.roots, *runs_results(self.checks)]:
            evaluations.update(root.lineage())
        return sorted(evaluations, key=lambda evaluation: evaluation.pk)

    @cached_property
    def runs(self) -> list[Run]:
        """The runs that were evaluated or studied, and those that they rely on, by the day of measurement."""
        evaluated = [evaluation.run for evaluation in self.evaluations if evaluation.run]
        studied = Run.objects.filter(studies__evaluations__in=self.evaluations, recorded_at__lte=self.until)
        used = [run.specific for run in (*evaluated, *studied, *self._runs_in_copies())]
        runs = reachable_runs(used, lambda run: run.relies_on())
        return sorted(runs, key=lambda run: (run.measured_date, run.pk))

    def _runs_in_copies(self) -> QuerySet[Run]:
        run_ids = []
        for record in self.copied:
            content = PrintedCopy.content_of(record)
            if content:
                run_ids += content["run_ids"]
        return Run.objects.filter(pk__in=run_ids)

    def readings(self, run: Run) -> QuerySet[Reading]:
        """A run's readings, including those that were corrected."""
        readings = run.readings.filter(recorded_at__lte=self.until)
        return readings.select_related("sample__bottle__batch", "recorded_by", "acceptance__upload")

    def readings_in_force(self, run: Run) -> dict[str, dict[str, list[Reading]]]:
        """The readings that no correction had superseded: by sample, then by quantity, in the order of replicates."""
        readings = list(self.readings(run))
        superseded_ids = {reading.supersedes_id for reading in readings}
        by_sample: dict[str, dict[str, list[Reading]]] = {}
        for reading in readings:
            if reading.pk in superseded_ids or not reading.is_present:
                continue
            sample_name = str(reading.sample) if reading.sample else "Conditions"
            by_quantity = by_sample.setdefault(sample_name, {})
            by_quantity.setdefault(reading.quantity, []).append(reading)
        for by_quantity in by_sample.values():
            for replicates in by_quantity.values():
                replicates.sort(key=lambda reading: reading.replicate or 0)
        return by_sample

    def series(self) -> QuerySet[Series]:
        """The logged series of its runs."""
        return Series.objects.filter(run__in=[run.pk for run in self.runs], posted_at__lte=self.until)

    def uploads(self) -> QuerySet[Upload]:
        """The instrument files whose readings were accepted into its runs."""
        run_ids = [run.pk for run in self.runs]
        uploads = Upload.objects.filter(acceptances__run__in=run_ids, acceptances__accepted_at__lte=self.until)
        return uploads.distinct().order_by("pk")


def _roots(certificate: Certificate) -> list[Evaluation]:
    return [evaluation for evaluation in (certificate.evaluation, certificate.budget) if evaluation]


def checks_behind(certificate: Certificate) -> tuple[Evaluation, ...]:
    """For a new version, the batch's newest monitoring evaluation at its issue. It is empty if there was none."""
    if certificate.replaces_id is None:
        return ()
    until = certificate.issued_at or timezone.now()
    finished = certificate.batch.evaluations.filter(status=Evaluation.Stage.DONE, finished_at__lte=until)
    newest = finished.filter(topic=MONITORING).first()
    if newest is None:
        return ()
    return (newest,)


def runs_results(checks: Iterable[Evaluation]) -> list[Evaluation]:
    """The evaluations of the runs that these monitoring evaluations have judged."""
    evaluations = []
    for monitoring in checks:
        evaluations += [source for source in monitoring.sources() if source.run]
    return evaluations


def issued_certificates(printout: Printout) -> QuerySet[Certificate]:
    """The versions of the batch's certificate that had been issued when a printout was asked for, oldest first."""
    return printout.batch.certificates.filter(issued_at__lte=printout.requested_at).order_by("version")
