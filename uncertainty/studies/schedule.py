"""When a stability study's checks are due, and which have been made."""

from collections.abc import Iterator
from datetime import date, timedelta
from typing import NamedTuple

from dateutil.relativedelta import relativedelta

from batches.models import Batch
from laboratory.fields import today
from laboratory.models import Status
from metrology.studies.drift import DAYS
from uncertainty.bottles.findings import bottle_findings
from uncertainty.models import StabilityStudy
from uncertainty.monitoring.observations import is_near, runs_of
from uncertainty.procedures.registry import evaluator_of

LEEWAY = timedelta(days=14)  # a check is announced, and counts, this long before its day
_LONG_AGO = timedelta(days=366)


class Appointment(NamedTuple):
    batch: Batch
    age: str
    due_date: date | None  # None in a transport study, whose bottles can be exposed at any time
    is_made: bool
    is_missed: bool = False  # a later check has taken its place, or it is history

    @property
    def is_due(self) -> bool:
        return not (self.is_made or self.is_missed) and self.due_date is not None and self.due_date - LEEWAY <= today()

    @property
    def state(self) -> Status:
        if self.is_made or self.is_missed:
            return Status("Made", "good") if self.is_made else Status("Missed")
        return Status("Due", "warning") if self.is_due else Status("To come")


def _check_dates(study: StabilityStudy, batch: Batch) -> Iterator[date]:
    for run in runs_of(batch, study.quantity_definition, characterising=False):
        if any(finding.is_fault for finding in bottle_findings(run, batch)):
            continue
        if evaluator_of(run).why_not_measured(run, study.quantity_definition, study.topic) is None:
            yield run.measured_date
    for check in batch.checks.filter(quantity=study.quantity, void_reason=""):
        if is_near(None if check.temperature_c is None else float(check.temperature_c), study.temperature_c):
            yield check.measured_date


def _is_history(batch: Batch, due_date: date) -> bool:
    """Whether a check fell due long ago for a past or bought batch that is out of use. Others are always asked for."""
    is_in_use = batch.is_own or (batch.expiry_date is not None and batch.expiry_date >= today())
    return not is_in_use and due_date + _LONG_AGO < today()


def appointments(study: StabilityStudy) -> Iterator[Appointment]:
    for batch in study.batches.order_by("code") if study.schedule else ():
        if study.takes_values:
            made = {float(each.exposure_days) for each in study.values.filter(void_reason="")}
            yield from (Appointment(batch, age, None, float(age) in made) for age in study.schedule)
            continue
        assert batch.start_date is not None
        dates = list(_check_dates(study, batch))
        dues = [
            batch.start_date + relativedelta(months=int(float(age)), days=round(float(age) % 1 * DAYS["months"]))
            for age in study.schedule
        ]
        for age, due, following in zip(study.schedule, dues, [*dues[1:], date.max], strict=True):
            since = [day for day in dates if day >= due - LEEWAY]
            is_made = any(day < max(following - LEEWAY, due + timedelta(days=1)) for day in since)
            is_past = bool(since) or _is_history(batch, due)
            yield Appointment(batch, age, due, is_made, is_missed=is_past and not is_made)
