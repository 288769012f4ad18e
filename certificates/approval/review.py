"""What stands between a batch and its certificate, and what an approver must know."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property

from certificates.approval.flags import Flag, flags_of
from certificates.approval.independence import changes_by
from certificates.content.content import submitted_content
from certificates.matters.faults import untrue_passages
from certificates.matters.flags import check_flags
from certificates.models import Certificate, SigningKey
from certificates.wording.checks import empty_passages_warning, former_wording_blocker
from laboratory.fields import today
from laboratory.models import Laboratory, Person
from laboratory.profile.addresses import unreachable_warning
from laboratory.records.writing import unauthorised
from measurements.models import Run
from uncertainty.bottles.findings import BottleFinding, findings_for_review
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.standing import Standing, first_waiting
from uncertainty.evaluations.survey import batch_standing
from uncertainty.models import Evaluation
from uncertainty.procedures.printing import Content

_UNCHECKED = "This version extends the validity, but no check was measured since the day that the last was issued."


def measurement_blockers(standing: BatchStanding) -> Iterator[str]:
    """Why a batch's measurements cannot carry a certificate yet."""
    if not standing.batch.is_own:
        yield "A past or bought batch is entered as results only, and cannot be certified here."
        return
    remedy = standing.usual_procedure.characterisation.missing_component_remedy
    for run, parts in standing.characterising_runs_and_sources.items():
        yield from dict.fromkeys(_run_blockers(run, parts, remedy))
    yield from standing.procedure.characterisation.blockers(standing)
    if pending := _pending(standing.characterisation_and_sources):
        yield pending
    elif standing.characterisation.has_failed:
        yield "The batch's evaluation failed; its page says why."
    elif not any(part.has_failed for part in standing.characterisation_and_sources):
        lacks = (
            part.lacks
            for run, parts in standing.characterising_runs_and_sources.items()
            if run.is_recorded
            for part in parts
        )
        yield from dict.fromkeys(filter(None, lacks))


def _pending(parts: list[Standing]) -> str | None:
    if any(part.needs_evaluating for part in parts):
        return "An evaluation is stale or missing: the records or a method have changed. Evaluate the batch again."
    return "An evaluation is still running." if first_waiting(parts) else None


def budget_blockers(standing: BatchStanding) -> Iterator[str]:
    """Why a batch that is characterised has no certified-value budget yet."""
    if pending := _pending([*standing.budget_and_sources, standing.monitoring]):
        yield pending
    elif standing.budget.current is None:
        yield standing.budget.lacks or "The evaluation of the budget failed; its page says why."


def batch_blockers(standing: BatchStanding) -> list[str]:
    return list(dict.fromkeys(measurement_blockers(standing))) or list(budget_blockers(standing))


def _run_blockers(run: Run, parts: list[Standing], remedy: str) -> Iterator[str]:
    if run.status == Run.Stage.DRAFT:
        yield f"{run} is unfinished. Record it, or abandon it with a reason."
    if not run.is_recorded:
        return
    yield from (f"{run}: {fault}" for _, fault in run.order_faults(run.links()))
    if run.draft is not None:
        yield f"{run} has a correction that is not recorded. Record it or discard it."
    for part in parts:
        if part.has_failed:
            yield f"The evaluation of {run} failed; its page says why."
        if part.current and (missing := part.current.result["missing_components"]):
            yield f"The budget of {run} lacks: {'; '.join(missing)}. {remedy}"
    if why := unauthorised(run.operator, run.method, run.measured_date):
        yield f"{run}: {why}"


def is_checked_since(certificate: Certificate, standing: BatchStanding) -> bool:
    issued = date.fromisoformat(certificate.content["issue"]["date"])
    return any(check.measured_date >= issued and not check.has_bottle_fault for check, _ in standing.checks)


def last_valid_day(standing: BatchStanding) -> date | None:
    budget = standing.budget.current
    return date.fromisoformat(budget.result["valid_until_date"]) if budget else None


def _is_same(one: Evaluation | None, other: Evaluation | None) -> bool:
    return bool(
        one and other and (one.records_sha256, one.method_version) == (other.records_sha256, other.method_version)
    )


@dataclass(frozen=True)
class Review:
    """A certificate against the records as they are now."""

    certificate: Certificate
    standing: BatchStanding

    @classmethod
    def of(cls, certificate: Certificate) -> "Review":
        return cls(certificate, batch_standing(certificate.batch))

    @property
    def evaluation(self) -> Evaluation | None:
        """The one that was submitted or, for a draft, the one that would be."""
        return self.certificate.evaluation or self.standing.characterisation.current

    @property
    def budget(self) -> Evaluation | None:
        return self.certificate.budget if self.certificate.evaluation else self.standing.budget.current

    @property
    def content(self) -> Content | None:
        """What it prints or, for a draft, would print."""
        if self.certificate.content:
            return dict(self.certificate.content)
        return (
            submitted_content(self.certificate, self.evaluation, self.budget)
            if self.evaluation and self.budget
            else None
        )

    @property
    def _sources(self) -> list[Evaluation]:
        measured = self.evaluation.lineage() if self.evaluation else []
        studied = [self.budget, *self.budget.sources()] if self.budget else []
        return list(dict.fromkeys([*measured, *studied]))

    @cached_property
    def bottle_findings(self) -> list[BottleFinding]:
        return findings_for_review(self.standing.batch, self._sources)

    @property
    def flags(self) -> list[Flag]:
        found = [*flags_of(self._sources), *check_flags(self.certificate, self.standing, self.budget)]
        found += [Flag(finding.key, str(finding)) for finding in self.bottle_findings if finding.is_fault]
        if self._is_extended_unchecked:
            found.append(Flag("extension", _UNCHECKED))
        return found

    @property
    def is_extension(self) -> bool:
        replaced = self.certificate.replaces
        return replaced is not None and self.certificate.valid_until_date > replaced.valid_until_date

    @property
    def _is_extended_unchecked(self) -> bool:
        replaced = self.certificate.replaces
        return replaced is not None and self.is_extension and not is_checked_since(replaced, self.standing)

    @property
    def warnings(self) -> list[str]:
        found = (
            f"{source.run or source.study or source.comparison or source.batch}: {text}"
            for source in self._sources
            for text in source.result["warnings"]
            if text not in (flag["message"] for flag in source.result.get("flags", ()))
        )
        content = self.content if self.certificate.is_open else None
        wording = empty_passages_warning(content["passages"]) if content else None
        bottles = [str(finding) for finding in self.bottle_findings if not finding.is_fault]
        return list(dict.fromkeys(filter(None, [*found, *bottles, wording, unreachable_warning()])))

    def blockers(self) -> list[str]:
        found = batch_blockers(self.standing)
        key = SigningKey.objects.first()
        found += filter(None, [self.standing.batch.quarantine_notice, key.fault if key else None])
        found += filter(None, [former_wording_blocker(self.certificate)])
        if not Laboratory.current().name:
            found.append("The administrator has not yet entered the laboratory's name and address.")
        if self.certificate.valid_until_date <= today():
            found.append(f"The certificate would be valid only until {self.certificate.valid_until_date}.")
        if (last_day := last_valid_day(self.standing)) and self.certificate.valid_until_date > last_day:
            found.append(f"The budget's shelf life ends on {last_day}, before the certificate would. Edit one of them.")
        if self._has_changed_since_submission:
            found.append(
                "The records or a method have changed since it was submitted. "
                "Send it back, so that it is submitted again."
            )
        return found

    @property
    def _has_changed_since_submission(self) -> bool:
        certificate = self.certificate
        if certificate.evaluation is None:
            return False
        return (
            not _is_same(certificate.evaluation, self.standing.characterisation.current)
            or not _is_same(certificate.budget, self.standing.budget.current)
            or bool(untrue_passages(certificate))
        )

    @property
    def can_be_extended(self) -> bool:
        stated, now = self.certificate.budget, self.standing.budget.current
        return bool(now and (stated is None or now.result["valid_until_date"] > stated.result["valid_until_date"]))

    def conflicts_of_interest(self, approver: Person) -> list[str]:
        """The rules of independence that this approver would break."""
        found = []
        if approver == self.certificate.submitted_by:
            found.append(f"{approver} submitted this certificate.")
        return [*found, *changes_by(approver, self.certificate)]

    def why_not(self, approver: Person) -> str | None:
        """Why this person may not issue it."""
        conflicts = [] if Laboratory.current().one_person else self.conflicts_of_interest(approver)
        if conflicts:
            return f"{' '.join(conflicts)} Somebody else must approve it."
        return unauthorised(approver, self.standing.batch.material_definition.approval_method, today())

    def lifted_rules(self, approver: Person) -> list[str]:
        """What only the one-person setting allows."""
        return [
            *self.standing.procedure.characterisation.lifted_rules(self.standing),
            *self.conflicts_of_interest(approver),
        ]
