"""A batch's K15 from its calibrations: the `ssw-batch` kind of document."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal

from pydantic import Field

from metrology.budget import COVERAGE_FACTOR, CoverageFactor, expand
from metrology.documents import Day, Measured, Name, Part, ResultData, within
from metrology.pooling import pool
from metrology.results import as_data
from metrology.rounding import round_value, statement
from metrology.salinity import salinity_from_k15, salinity_per_k15

METHOD_VERSION = "2"
FEWEST_CALIBRATIONS = 2
PUBLISHED_U = 4.7e-6  # Bacon et al. 2007, Table 2b
AGREEMENT = 1.5e-5  # "within 1e-5" at five decimals
RATIO_RANGE = (0.07, 1.18)  # Practical Salinity 2 to 42
Z_RANGE = (0.9, 1.1)


def halving_slip(value: float) -> str:
    return "That looks like twice the ratio: enter the ratio itself." if 1.5 < value < 2.4 else ""


class BatchCalibration(Part):
    z_n15: Annotated[Measured, *within(*Z_RANGE, slip=halving_slip)]
    r15: Annotated[Measured, *within(*RATIO_RANGE, slip=halving_slip)]
    u: float | None = Field(default=None, ge=1e-12, le=1e-2, description="Of this calibration's K15.")
    name: Name | None = None
    operator: Name | None = None
    kcl_lot: Name | None = None
    measured_date: Day | None = None
    source_sha256: Name | None = Field(default=None, description="Identifies the document that gave these values.")

    @property
    def k15(self) -> float:
        return self.r15.value / self.z_n15.value

    @property
    def own_u(self) -> float | None:
        if self.u or not (self.r15.u and self.z_n15.u):
            return self.u
        return self.k15 * math.hypot(self.r15.u / self.r15.value, self.z_n15.u / self.z_n15.value)

    @property
    def used_u(self) -> float:
        """Its own u; without one, the published figure, unless the one input with a u already exceeds that."""
        return max(self.own_u, 1e-12) if self.own_u else max(PUBLISHED_U, self.r15.u or 0, self.z_n15.u or 0)


class SswBatchDocument(Part):
    """The calibrations of one batch: two or three, each with fresh solutions."""

    kind: Literal["ssw-batch"]
    calibrations: list[BatchCalibration] = Field(min_length=FEWEST_CALIBRATIONS, max_length=50)
    shared_u: float | None = Field(
        default=None,
        ge=0,
        le=1e-2,
        description="The standard uncertainty of K15 that all the calibrations have in common. It is part of their u.",
    )
    batch: Name | None = None
    k: CoverageFactor = COVERAGE_FACTOR


def evaluate(document: SswBatchDocument) -> ResultData:
    calibrations = document.calibrations
    pooled = pool([c.k15 for c in calibrations], [c.used_u for c in calibrations], document.shared_u or 0)
    k15, u = pooled.mean, pooled.u
    salinity, salinity_u = salinity_from_k15(k15), salinity_per_k15(k15) * u
    label = round_value(k15, 5)
    entries = [
        c.model_dump(mode="json", include={"name", "operator", "kcl_lot", "measured_date"})
        | {"z_n15": c.z_n15.value, "r15": c.r15.value, "k15": c.k15, "u": c.used_u, "deviation": c.k15 - k15}
        # Rounded, so that binary noise cannot let a deviation of exactly 1.5e-5 through.
        | {"agrees": round(abs(c.k15 - k15), 13) < AGREEMENT}
        for c in calibrations
    ]
    result = {
        "k15": k15,
        "u_calibrations": pooled.u_own,
        "u_scatter": pooled.u_scatter,
        "shared_u": document.shared_u,
        **as_data(expand(k15, u, document.k)),
        "practical_salinity": salinity,
        "practical_salinity_u": salinity_u,
        "practical_salinity_statement": statement(salinity, document.k * salinity_u),
        "label_k15": label,
        "agree": all(entry["agrees"] for entry in entries),
        "chi_squared": pooled.chi_squared,
        "p_value": pooled.p_value,
        "calibrations": entries,
    }
    return result | {"warnings": list(_warnings(document, result))}


def _warnings(document: SswBatchDocument, result: ResultData) -> Iterator[str]:
    if not result["agree"]:
        furthest = max(abs(entry["deviation"]) for entry in result["calibrations"])
        yield (
            f"The calibrations disagree: one lies {furthest * 1e5:.1f} × 10⁻⁵ from their mean, "
            "and each must be within 1 × 10⁻⁵ at five decimals."
        )
    if result["p_value"] <= 0.05:
        yield (
            "The calibrations differ by more than their own uncertainties explain "
            f"(χ² = {result['chi_squared']:.1f}, p = {result['p_value']:.2g})."
        )
    if any(calibration.own_u is None for calibration in document.calibrations):
        yield "Where a calibration has no uncertainty of its own, the published 4.7 × 10⁻⁶ stands in."
    if document.shared_u is None and result["u_scatter"] > result["u_calibrations"]:
        yield "u comes from the calibrations' scatter, and lacks the terms that they have in common: none is given."
    operators = {calibration.operator for calibration in document.calibrations}
    if len(operators) == 1 and None not in operators:
        yield "One operator made every calibration; the method asks for at least two."
