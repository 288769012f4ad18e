"""What stands between a batch and its certificate, and what an approver must know."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import NamedTuple

from certificates.content import batch_facts, submitted_content
from certificates.materials import rules_of
from certificates.materials.base import Content, Rules
from certificates.models import Certificate, SigningKey
from certificates.wording_checks import empty_passages_warning, former_wording_blocker
from laboratory.addresses import unreachable_warning
from laboratory.fields import today
from laboratory.models import Laboratory, Person
from laboratory.services.writing import unauthorised
from measurements.models import Run
from uncertainty.bottle_findings import Finding, findings_for_review
from uncertainty.models import Evaluation, OwnMeasurement, ReportedResult, StudyValue
from uncertainty.standing import BatchStanding, Standing, batch_standing, first_waiting

_UNCHECKED = "This version extends the validity, but no check was measured since the day that the last was issued."


class Flag(NamedTuple):
    """A departure from the laboratory's rules, which the approver must accept with a reason."""

    key: str
    message: str


def measurement_blockers(standing: BatchStanding) -> Iterator[str]:
    """Why a batch's measurements cannot carry a certificate yet."""
    if not standing.batch.is_own:
        yield "A past or bought batch is entered as results only, and cannot be certified here."
        return
    rules = rules_of(standing.batch)
    for run, parts in standing.behind.items():
        yield from dict.fromkeys(_run_blockers(run, parts, rules))
    yield from rules.blockers(standing)
    if pending := _pending(standing.measured_parts):
        yield pending
    elif standing.own.has_failed:
        yield "The batch's evaluation failed; its page says why."
    elif not any(part.has_failed for part in standing.measured_parts):
        lacks = (part.lacks for run, parts in standing.behind.items() if run.is_recorded for part in parts)
        yield from dict.fromkeys(filter(None, lacks))


def _pending(parts: list[Standing]) -> str | None:
    if any(part.needs_evaluating for part in parts):
        return "An evaluation is stale or missing: the records have changed. Evaluate the batch again."
    return "An evaluation is still running." if first_waiting(parts) else None


def budget_blockers(standing: BatchStanding) -> Iterator[str]:
    """Why a batch that is characterised has no certified-value budget yet."""
    if pending := _pending([*standing.budget_parts, standing.monitoring]):
        yield pending
    elif standing.budget.current is None:
        yield standing.budget.lacks or "The evaluation of the budget failed; its page says why."


def batch_blockers(standing: BatchStanding) -> list[str]:
    return list(dict.fromkeys(measurement_blockers(standing))) or list(budget_blockers(standing))


def _run_blockers(run: Run, parts: list[Standing], rules: Rules) -> Iterator[str]:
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
            yield f"The budget of {run} lacks: {'; '.join(missing)}. {rules.budget_remedy}"
    if why := unauthorised(run.operator, run.method, run.measured_date):
        yield f"{run}: {why}"


def flags_of(evaluations: Iterable[Evaluation]) -> list[Flag]:
    """One for each message: an instrument can serve several roles, runs and temperatures."""
    keys: dict[str, str] = {}
    runs: defaultdict[str, dict[str, None]] = defaultdict(dict)
    for source in evaluations:
        for flag in source.result.get("flags", ()):
            words = [
                f"run-{source.run_id}"
                if source.run
                else f"study-{source.study_id}"
                if source.study
                else f"comparison-{source.comparison_id}"
                if source.comparison_id
                else "batch",
                source.topic.replace(".", "_"),
                flag["code"],
            ]
            keys.setdefault(flag["message"], "-".join(filter(None, words)))
            runs[flag["message"]][str(source.run or source.study or source.comparison or source.batch)] = None
    return [Flag(key, f"{', '.join(runs[message])}: {message}") for message, key in keys.items()]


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
        return self.certificate.evaluation or self.standing.own.current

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
        return list(dict.fromkeys(filter(None, [*measured, *studied, self.standing.monitoring.current])))

    @cached_property
    def _bottle_findings(self) -> list[Finding]:
        return findings_for_review(self.standing.batch, self._sources)

    @property
    def flags(self) -> list[Flag]:
        bottles = [Flag(finding.key, str(finding)) for finding in self._bottle_findings if finding.is_fault]
        return flags_of(self._sources) + bottles + [Flag("extension", _UNCHECKED)] * self._is_extended_unchecked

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
        bottles = [str(finding) for finding in self._bottle_findings if not finding.is_fault]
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
        if self.has_drifted or (
            self.certificate.evaluation and not _is_same(self.certificate.budget, self.standing.budget.current)
        ):
            found.append(
                "The records have changed since it was submitted. Send it back, so that it is submitted again."
            )
        return found

    @property
    def has_drifted(self) -> bool:
        """Whether the records no longer give what the submitted or issued certificate says."""
        certified, current = self.certificate.evaluation, self.standing.own.current
        if certified is None:
            return False
        if current is None or self.certificate.content["batch"] != batch_facts(self.standing.batch):
            return True
        printed = self.certificate.content.get("tables", {}).get("information")
        now = rules_of(self.standing.batch).information(current).get("information")
        # What is added for information after the issue leaves a certificate as true as it was.
        is_retracted = printed and any(row not in (now or {}).get("rows", ()) for row in printed["rows"])
        return bool(is_retracted) or not _is_same(certified, current)

    @property
    def is_outgrown(self) -> bool:
        """Whether the studies now give a larger U, for the same shelf life, than the issued certificate states."""
        stated, now = self.certificate.budget, self.standing.budget.current
        if not (stated and now) or stated.result["valid_until_date"] != now.result["valid_until_date"]:
            return False
        pairs = zip(stated.result["quantities"], now.result["quantities"], strict=False)
        return any(float(new["statement"]["expanded_u"]) > float(old["statement"]["expanded_u"]) for old, new in pairs)

    @property
    def can_be_extended(self) -> bool:
        stated, now = self.certificate.budget, self.standing.budget.current
        return bool(now and (stated is None or now.result["valid_until_date"] > stated.result["valid_until_date"]))

    def conflicts_of_interest(self, approver: Person) -> list[str]:
        """The rules of independence that this approver would break."""
        found = []
        if approver == self.certificate.submitted_by:
            found.append(f"{approver} submitted this certificate.")
        runs = [*(run for run in self.standing.runs if run.characterises(self.standing.batch)), *self.standing.behind]
        batch = self.standing.batch
        used = {"study__batches": batch, "study__budget_parts__batch": batch, "study__budget_parts__void_reason": ""}
        runs += Run.objects.filter(**{key.replace("study", "studies", 1): value for key, value in used.items()})
        compared = {"comparison__in": [each.comparison for each in self.standing.adoptions], "entered_by": approver}
        has_typed = StudyValue.objects.filter(entered_by=approver, **used).exists() or any(
            model.objects.filter(**compared).exists() for model in (ReportedResult, OwnMeasurement)
        )
        if has_typed or any(run.operator_id == approver.pk or run.contributors.contains(approver) for run in runs):
            found.append(f"{approver} took part in measuring this batch.")
        return found

    def why_not(self, approver: Person) -> str | None:
        """Why this person may not issue it."""
        conflicts = [] if Laboratory.current().one_person else self.conflicts_of_interest(approver)
        if conflicts:
            return f"{' '.join(conflicts)} Somebody else must approve it."
        return unauthorised(approver, self.standing.batch.profile.approval, today())

    def lifted_rules(self, approver: Person) -> list[str]:
        """What only the one-person setting allows."""
        return [*rules_of(self.standing.batch).lifted_rules(self.standing), *self.conflicts_of_interest(approver)]
