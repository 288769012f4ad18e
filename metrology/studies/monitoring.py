"""Later checks of a batch against its certified values: the `monitoring` kind of document."""

import math
from typing import Literal

from pydantic import Field

from metrology.budget import COVERAGE_FACTOR, CoverageFactor
from metrology.documents import Day, Name, Part, Reason, ResultData, messages
from metrology.rounding import significant
from metrology.studies.values import LARGEST, Value, centred

METHOD_VERSION = "1"


class Check(Part):
    measured: Value = Field(description="Without a u, it is judged against the certified u alone.")
    reference: Value | None = Field(
        default=None, description="What it is compared with. Without a u, the check gives an offset and no verdict."
    )
    reference_expanded_u: float | None = Field(
        default=None,
        gt=0,
        le=LARGEST,
        description="U as the certificate states it. If absent, it is k·u.",
    )
    reference_measured_u: float = Field(
        default=0, ge=0, le=LARGEST, description="Where the reference is a measurement too, as an acidity function is."
    )
    temperature_offset_k: float = Field(default=0, ge=-5, le=5, description="From the temperature of the reference.")
    temperature_coefficient_per_k: float = Field(default=0, ge=-1e6, le=1e6)
    quantity: Name | None = None
    name: Name | None = None
    measured_date: Day | None = None
    rejected: Reason | None = None


class MonitoringDocument(Part):
    """A check passes when |measured − certified| ≤ √(U² + (k·u_measured)²), where U is the certificate's."""

    kind: Literal["monitoring"]
    checks: list[Check] = Field(min_length=1, max_length=5000)
    k: CoverageFactor = COVERAGE_FACTOR
    batch: Name | None = None


def _limit(check: Check, reference_u: float, k: float) -> float:
    """How far the check may lie from its reference, in the unit of the quantity."""
    if check.reference_expanded_u is not None:
        reference_u = check.reference_expanded_u / k
    return k * math.hypot(reference_u, check.measured.u or 0, check.reference_measured_u)


def _entry(check: Check, k: float) -> ResultData:
    entry = check.model_dump(mode="json", include={"quantity", "name", "measured_date", "rejected"})
    entry |= {"value": check.measured.value, "u": check.measured.u, "offset": None, "limit": None, "passes": None}
    if reference := check.reference:
        offset = centred([reference.value, check.measured.value])[1]
        entry["offset"] = offset - check.temperature_coefficient_per_k * check.temperature_offset_k
        if reference.u:
            entry["limit"] = _limit(check, reference.u, k)
            entry["passes"] = abs(entry["offset"]) <= entry["limit"] * (1 + 1e-12)
    return entry


def failure_message(name: str, entry: ResultData) -> str:
    """In a sentence, how the check of this entry of a result has failed."""
    direction = "above" if entry["offset"] > 0 else "below"
    return (
        f"{name} failed: {entry['quantity'] or 'the value'} is {significant(abs(entry['offset']))} {direction} "
        f"its reference, and may differ by {significant(entry['limit'])}."
    )


def evaluate(document: MonitoringDocument) -> ResultData:
    entries = [_entry(check, document.k) for check in document.checks]
    flags = [
        {"code": f"check-{place}", "message": failure_message(entry["name"] or f"Check {place + 1}", entry)}
        for place, entry in enumerate(entries)
        if entry["passes"] is False and not entry["rejected"]
    ]
    return {
        "k": document.k,
        "checks": entries,
        "passes": not flags,
        "flags": flags,
        "warnings": messages(flags),
    }
