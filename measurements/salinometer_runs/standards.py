"""A batch of Standard Seawater as a standard: what its label or its certificate says."""

from datetime import date
from typing import Any, NamedTuple

from batches.materials.built_in.standard_seawater import STANDARD_SEAWATER
from batches.models import Batch
from measurements.signals import standard_wanted
from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import round_value


class Standard(NamedTuple):
    k15: float
    u: float | None
    label: str
    valid_until_date: date | None


def standard_of(batch: Batch) -> Standard | None:
    """None for a batch made here that has no certificate, or only a withdrawn one."""
    if batch.material != STANDARD_SEAWATER.key:
        return None
    if batch.label_k15:
        u = float(batch.label_expanded_u) / COVERAGE_FACTOR if batch.label_expanded_u else None
        return Standard(float(batch.label_k15), u, round_value(float(batch.label_k15), 5), batch.expiry_date)
    answers: list[Any] = [answer for _, answer in standard_wanted.send(Batch, batch=batch)]
    return next(filter(None, answers), None)


def why_not_valid(batch: Batch, day: date) -> str | None:
    if (standard := standard_of(batch)) is None:
        return f"{batch} has no K₁₅ on a label, or on a certificate that is in force."
    if standard.valid_until_date is None:
        return f"{batch} has no last valid day on record. Add it to the batch."
    if day > standard.valid_until_date:
        return f"The K₁₅ of {batch} was valid only until {standard.valid_until_date}."
    return f"{batch} is of {batch.start_date}, after that day." if batch.start_date and day < batch.start_date else None
