"""A batch's path from its preparation to its certificate: how far it has come, and what is missing."""

from dataclasses import dataclass
from functools import cached_property

from batches.models import Batch
from certificates.approval.blockers import budget_blockers, last_valid_day, measurement_blockers
from certificates.approval.models import OPEN
from certificates.approval.review import Review
from certificates.approval.versions import newest_certificate
from certificates.models import Certificate
from certificates.stock.shippable import why_not_shippable
from laboratory.fields import today
from laboratory.toolkit.numbers import show
from metrology.studies.certified.result import CertifiedValueResult
from uncertainty.budgets.lacks import budget_lacks
from uncertainty.evaluations.batch_standing import BatchStanding
from uncertainty.evaluations.survey import batch_standing
from uncertainty.procedures.guide import Guide, Step

_NOT_YET = "Not yet"


@dataclass(frozen=True)
class Progress:
    """One look at a batch's records. Make a new one after a write."""

    standing: BatchStanding
    issued: Certificate | None  # the one in force
    in_preparation: Certificate | None
    blockers: list[str]  # those of its measurements

    @classmethod
    def of(cls, batch: Batch) -> "Progress":
        standing = batch_standing(batch)
        return cls(
            standing=standing,
            issued=batch.certificates.filter(status=Certificate.Stage.ISSUED).first(),
            in_preparation=batch.certificates.filter(status__in=OPEN).first(),
            blockers=list(measurement_blockers(standing)),
        )

    @property
    def batch(self) -> Batch:
        return self.standing.batch

    @cached_property
    def withdrawn(self) -> Certificate | None:
        """Its withdrawn certificate, unless a later version is in force."""
        if self.issued:
            return None
        return newest_certificate(self.batch)

    @property
    def guide(self) -> Guide:
        """The guide of the material's own procedure, which prepares the batch and names its steps."""
        return self.standing.usual_procedure.guide

    @property
    def steps(self) -> list[Step]:
        """The path that the batch's page shows, each step with whether it is done."""
        return [
            self.guide.preparation_step(self.standing),
            self._bottling_step(),
            self._measuring_step(),
            self._studying_step(),
            self._certifying_step(),
        ]

    def _bottling_step(self) -> Step:
        if not self.batch.bottle_count:
            return Step("Bottled", False, _NOT_YET)
        return Step("Bottled", True, f"{show(self.batch.bottle_count)} {self.batch.container}s")

    def _measuring_step(self) -> Step:
        detail = self.standing.procedure.guide.measuring_detail(self.standing)
        return Step(self.guide.measuring_step, not self.blockers, detail)

    def _studying_step(self) -> Step:
        budget = self.standing.budget.current
        if budget is None or budget_lacks(self.standing):
            return Step("Studied", False, _NOT_YET)
        months = budget.result_as(CertifiedValueResult).shelf_life_months
        return Step("Studied", True, f"Shelf life {months} months")

    def _certifying_step(self) -> Step:
        if self.issued:
            return Step("Certified", True, f"{self.issued.number}, until {self.issued.valid_until_date}")
        if self.in_preparation:
            return Step("Certified", False, self.in_preparation.state.label)
        if self.withdrawn:
            return Step("Certified", False, self.withdrawn.state.label)
        return Step("Certified", False, _NOT_YET)

    @property
    def missing(self) -> list[str]:
        """What stands in the way of a certificate, in sentences. Only those of the earliest step are given."""
        if not self.batch.is_own:
            return []
        if not self.batch.bottle_count and not self.guide.next_in_preparing(self.standing):
            return ["The filling has not been recorded, so there are no bottles to measure."]
        if self.blockers:
            return self.blockers
        blockers_of_budget = budget_blockers(self.standing)
        if blockers_of_budget:
            return blockers_of_budget
        if self.has_expired_uncertified:
            return [f"Its shelf life ended on {last_valid_day(self.standing)}."]
        return []

    @property
    def has_expired_uncertified(self) -> bool:
        """Whether its shelf life ended before it was ever certified."""
        if self.issued or self.withdrawn:
            return False
        last_day = last_valid_day(self.standing)
        return last_day is not None and last_day <= today()

    @property
    def awaits_decision(self) -> bool:
        """Whether its certificate has open matters, which no new version is being prepared to answer."""
        if self.issued is None or self.in_preparation:
            return False
        return self.issued.matters.open().exists()

    @property
    def why_a_new_version(self) -> str | None:
        """A sentence that says why its certificate is worth replacing; None if it is not."""
        if self.issued and Review(self.issued, self.standing).can_be_extended:
            return f"Its budget now allows a longer validity than {self.issued} has."
        return None

    @property
    def why_not_shippable(self) -> str | None:
        return why_not_shippable(self.batch)
