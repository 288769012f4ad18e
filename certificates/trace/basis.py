"""All that stands behind a batch's values."""

from bisect import insort
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from django.db.models import Q, QuerySet
from django.utils import timezone

from certificates.models import Certificate, PrintedCopy, Printout
from measurements.models import Reading, Run, Series, Upload
from measurements.runs.models import reachable_runs
from uncertainty.evaluations.subjects import MONITORING
from uncertainty.models import Evaluation


@dataclass(frozen=True)
class Basis:
    roots: list[Evaluation]
    until: datetime  # later readings and judgements are no part of it
    checks: tuple[Evaluation, ...] = ()  # the verdicts on later checks, which a new version rests on too
    # Records with a printed copy, which names the runs as they were linked then. A run's links can be edited later.
    copied: tuple[Certificate | Printout, ...] = ()

    @classmethod
    def of_certificate(cls, certificate: Certificate) -> "Basis":
        """As the records stood when it was issued or, until then, as they stand."""
        until = certificate.issued_at or timezone.now()
        return cls(_roots(certificate), until, checks_behind(certificate), (certificate,))

    @classmethod
    def of_report(cls, printout: Printout) -> "Basis":
        """As the batch stood when its newest certificate was issued or, without one, when this was asked for."""
        if certificate := printout.certificate:
            return cls.of_certificate(certificate)
        return cls([Evaluation.objects.get(pk=pk) for pk in printout.options["evaluations"]], printout.requested_at)

    @classmethod
    def of_evidence(cls, printout: Printout) -> "Basis":
        """Of every version, and with all that has happened to its records since."""
        issued = issued_certificates(printout)
        earlier = [each for certificate in issued for each in _roots(certificate)]
        checks = tuple(each for certificate in issued for each in checks_behind(certificate))
        return cls([*cls.of_report(printout).roots, *earlier], printout.requested_at, checks, (printout, *issued))

    @cached_property
    def evaluations(self) -> list[Evaluation]:
        """Oldest first, so each comes after its sources."""
        roots = [*self.roots, *runs_results(self.checks)]
        return sorted({*self.checks, *(each for root in roots for each in root.lineage())}, key=lambda each: each.pk)

    @cached_property
    def runs(self) -> list[Run]:
        own = [each.run.specific for each in self.evaluations if each.run]
        studied = Run.objects.filter(studies__evaluations__in=self.evaluations, recorded_at__lte=self.until)
        copies = filter(None, map(PrintedCopy.content_of, self.copied))
        named = Run.objects.filter(pk__in=[pk for copy in copies for pk in copy["run_ids"]])
        found = reachable_runs([*own, *(run.specific for run in (*studied, *named))], lambda run: run.relies_on())
        return sorted(found, key=lambda run: (run.measured_date, run.pk))

    def readings(self, run: Run) -> QuerySet[Reading]:
        found = run.readings.filter(recorded_at__lte=self.until)
        return found.select_related("sample__bottle__batch", "recorded_by", "acceptance__upload")

    def uncorrected(self, run: Run) -> dict[str, dict[str, list[Reading]]]:
        """The readings that no correction had superseded, by sample and then by quantity."""
        readings = list(self.readings(run))
        corrected = {each.supersedes_id for each in readings}
        grouped: dict[str, dict[str, list[Reading]]] = {}
        for each in readings:
            if each.pk not in corrected and each.value is not None:
                repeats = grouped.setdefault(str(each.sample or "Conditions"), {}).setdefault(each.quantity, [])
                insort(repeats, each, key=lambda reading: reading.replicate or 0)
        return grouped

    def series(self) -> QuerySet[Series]:
        return Series.objects.filter(run__in=[run.pk for run in self.runs], posted_at__lte=self.until)

    def uploads(self) -> QuerySet[Upload]:
        accepted = Q(acceptances__run__in=[run.pk for run in self.runs], acceptances__accepted_at__lte=self.until)
        return Upload.objects.filter(accepted).distinct().order_by("pk")


def _roots(certificate: Certificate) -> list[Evaluation]:
    return list(filter(None, [certificate.evaluation, certificate.budget]))


def checks_behind(certificate: Certificate) -> tuple[Evaluation, ...]:
    """For a new version, the batch's newest verdicts when it was issued, if it had any."""
    if certificate.replaces_id is None:
        return ()
    judged = certificate.batch.evaluations.filter(topic=MONITORING, status=Evaluation.Stage.DONE)
    return tuple(judged.filter(finished_at__lte=certificate.issued_at or timezone.now())[:1])


def runs_results(checks: Iterable[Evaluation]) -> list[Evaluation]:
    return [source for each in checks for source in each.sources() if source.run]


def issued_certificates(printout: Printout) -> QuerySet[Certificate]:
    return printout.batch.certificates.filter(issued_at__lte=printout.requested_at).order_by("version")
