"""A batch's path from its preparation to its certificate: how far it has come, what is missing, and what comes next."""

from dataclasses import dataclass
from functools import cached_property

from batches.models import Batch
from certificates.approval.models import OPEN
from certificates.approval.review import Review, budget_blockers, last_valid_day, measurement_blockers
from certificates.approval.versions import newest_certificate
from certificates.models import Certificate
from certificates.stock.shippable import why_not_shippable
from laboratory.fields import today
from laboratory.models import Role, Status
from laboratory.toolkit.numbers import show
from laboratory.toolkit.pages.records import Action, url
from measurements.models import Run
from measurements.runs.to_do import resume
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.survey import batch_standing
from uncertainty.procedures.guide import Guide, Step
from uncertainty.procedures.registry import evaluator_of, usual_procedure


@dataclass(frozen=True)
class Progress:
    standing: BatchStanding
    issued: Certificate | None
    in_preparation: Certificate | None
    blockers: list[str]

    @classmethod
    def of(cls, batch: Batch) -> "Progress":
        standing, certificates = batch_standing(batch), batch.certificates
        issued, in_preparation = (certificates.filter(status__in=stages).first() for stages in (["issued"], OPEN))
        return cls(standing, issued, in_preparation, list(measurement_blockers(standing)))

    @property
    def batch(self) -> Batch:
        return self.standing.batch

    @cached_property
    def withdrawn(self) -> Certificate | None:
        """Unless a later version is in force."""
        return None if self.issued else newest_certificate(self.batch)

    @property
    def guide(self) -> Guide:
        """That of the material's own procedure, which prepares the batch and names its steps."""
        return self.standing.usual_procedure.guide

    @property
    def steps(self) -> list[Step]:
        batch, certificate = self.batch, self.in_preparation or self.withdrawn
        budget = self.standing.budget.current
        return [
            self.guide.preparation_step(self.standing),
            Step(
                "Bottled",
                bool(batch.bottle_count),
                f"{show(batch.bottle_count)} {batch.container}s" if batch.bottle_count else "Not yet",
            ),
            Step(
                self.guide.measuring_step,
                not self.blockers,
                self.standing.procedure.guide.measuring_detail(self.standing),
            ),
            Step(
                "Studied",
                budget is not None,
                f"Shelf life {budget.result['shelf_life_months']} months" if budget else "Not yet",
            ),
            Step(
                "Certified",
                self.issued is not None,
                f"{self.issued.number}, until {self.issued.valid_until_date}"
                if self.issued
                else certificate.state.label
                if certificate
                else "Not yet",
            ),
        ]

    @property
    def missing(self) -> list[str]:
        if self.batch.is_own and not self.batch.bottle_count and not self.guide.next_in_preparing(self.standing):
            return ["The filling has not been recorded, so there are no bottles to measure."]
        ended = [f"Its shelf life ended on {last_valid_day(self.standing)}."] * self._has_run_out
        return (self.blockers or list(budget_blockers(self.standing)) or ended) if self.batch.is_own else []

    @property
    def _has_run_out(self) -> bool:
        """Before it was ever certified."""
        last_day = last_valid_day(self.standing)
        return not (self.issued or self.withdrawn) and last_day is not None and last_day <= today()

    @property
    def next_step(self) -> Action | None:
        action = self._next_step()
        return action._replace(primary=True) if action else None

    def _next_step(self) -> Action | None:
        batch, standing = self.batch, self.standing
        if self.issued and not self.in_preparation and self.issued.matters.open().exists():
            return Action("See the open matters", url("matters", self.issued), Role.VIEWER)
        if standing.needs_evaluating:
            return Action(
                "Evaluate again" if standing.characterisation.evaluation or batch.is_own else "Evaluate",
                url("evaluate-batch", batch),
                post=True,
            )
        if standing.waiting or not batch.is_own:
            return None
        if action := self.guide.next_in_preparing(standing):
            return action
        if not batch.bottle_count:
            return Action("Record the filling", url("fill-batch", batch))
        for run, parts in (standing.runs | standing.characterising_runs_and_sources).items():
            if run.is_unfinished:
                return resume(run)
            if failed := next((part.evaluation for part in parts if part.has_failed), None):
                return Action(f"See why {run.in_a_sentence} failed", failed.get_absolute_url())
        if certificate := self.in_preparation:
            is_draft = certificate.status == Certificate.Stage.DRAFT
            label, role = (
                ("Open the draft certificate", Role.OPERATOR) if is_draft else ("Review the certificate", Role.APPROVER)
            )
            return Action(label, certificate.get_absolute_url(), role)
        if action := standing.procedure.guide.next_in_measuring(standing):
            return action
        if self.blockers:
            return (
                Action("Look at the result", standing.characterisation.evaluation.get_absolute_url())
                if standing.characterisation.evaluation
                else None
            )
        if standing.budget.current is None:
            return Action("Complete the budget", url("budget", batch))
        if self.issued:
            return (
                Action("Prepare a new version", url("prepare-certificate", batch)) if self.why_a_new_version else None
            )
        if self._has_run_out:
            return Action("Choose the shelf life", url("edit-budget", batch))
        if self.withdrawn:
            return Action("Look at the withdrawal", self.withdrawn.get_absolute_url(), Role.VIEWER)
        return Action("Prepare the certificate", url("prepare-certificate", batch))

    @property
    def why_a_new_version(self) -> str | None:
        if self.issued and Review(self.issued, self.standing).can_be_extended:
            return f"Its budget now allows a longer validity than {self.issued} has."
        return None

    @property
    def why_not_shippable(self) -> str | None:
        return why_not_shippable(self.batch)


def state_of(batch: Batch) -> Status:
    """It is quickest when the batch's certificates, their matters and its runs are prefetched."""
    if not batch.is_own:
        return Status(batch.get_origin_display())
    if batch.quarantine_reason:
        return Status("In quarantine", "bad")
    certificates = {certificate.status: certificate for certificate in batch.certificates.all()}
    if issued := certificates.get("issued"):
        state = issued.state
        return Status("Certified", "good") if state.tone == "good" else state
    if "submitted" in certificates:
        return certificates["submitted"].state
    if "withdrawn" in certificates:
        return certificates["withdrawn"].state
    if any(run.status != Run.Stage.ABANDONED and not evaluator_of(run).is_preparation for run in batch.runs.all()):
        return Status("Not yet certified", "active")
    return Status("Bottled" if batch.bottle_count else usual_procedure(batch).guide.unbottled_state, "active")
