"""Whether calibrations depend on their KCl lot or their operator: the `calibration-effects` kind of document."""

import math
from collections.abc import Iterator, Sequence
from statistics import fmean
from typing import Annotated, Literal

import numpy as np
from pydantic import Field
from scipy.special import chdtri, fdtrc

from metrology.documents import Day, DocumentError, Measured, Name, Part, Problem, ResultData, Whole, within
from metrology.ssw.batch import RATIO_RANGE, halving_slip
from metrology.studies.values import centred

METHOD_VERSION = "1"
UNRECORDED = "Not recorded"
FACTORS = {"kcl_lot": "KCl lot", "operator": "operator"}
_TAIL = 0.00135  # of a normal distribution beyond three standard deviations


class ComparedCalibration(Part):
    batch: Name
    k15: Annotated[Measured, *within(*RATIO_RANGE, slip=halving_slip)]
    operator: Name | None = None
    kcl_lot: Name | None = Field(default=None, description="Those that name none count as one more lot.")
    name: Name | None = None
    measured_date: Day | None = None
    residual_sd: float | None = Field(default=None, ge=0, le=1, description="Of its KCl line, for the control chart.")
    solutions: Whole = Field(default=5, ge=3, le=1000, description="On that line.")


class EffectsDocument(Part):
    """The calibrations of many batches."""

    kind: Literal["calibration-effects"]
    calibrations: list[ComparedCalibration] = Field(min_length=2, max_length=2000)
    title: Name | None = None


def _within_batches(columns: np.ndarray, batches: Sequence[str]) -> np.ndarray:
    """Each row less the mean of its batch, which fits the batches without a column for each."""
    left, names = columns.astype(float), np.array(batches)
    for batch in set(batches):
        left[names == batch] -= left[names == batch].mean(axis=0)
    return left


def _effect(levels: Sequence[str], batches: Sequence[str], residuals: np.ndarray) -> ResultData:
    """An F test of the model batch + factor against batch alone."""
    names = sorted(set(levels))
    design = _within_batches(np.array([[level == name for name in names] for level in levels]), batches)
    fitted, _, rank, _ = np.linalg.lstsq(design, residuals, rcond=1e-9)
    total, left = float(residuals @ residuals), float(np.sum((residuals - design @ fitted) ** 2))
    df_factor, df_residual = int(rank), len(levels) - len(set(batches)) - int(rank)
    is_testable = df_factor > 0 and df_residual > 0 and left > 1e-18 * total
    f = max(total - left, 0) / df_factor / (left / df_residual) if is_testable else None
    p_value = None if f is None else float(fdtrc(df_factor, df_residual, f))
    return {
        "f": f,
        "p_value": p_value,
        "df_factor": df_factor,
        "df_residual": df_residual,
        "significant": None if p_value is None else p_value <= 0.05,
        "levels": [
            {"name": name, "count": levels.count(name), "effect": float(effect)}
            | {"mean_residual": fmean(r for level, r in zip(levels, residuals, strict=True) if level == name)}
            for name, effect in zip(names, fitted, strict=True)
        ],
    }


def _control_chart(calibrations: Sequence[ComparedCalibration]) -> ResultData | None:
    """Limits as for three standard deviations, from χ² with each line's own degrees of freedom."""
    # One line can serve several batches.
    lines = list(
        {each.name or place: each for place, each in enumerate(calibrations) if each.residual_sd is not None}.values()
    )
    if not lines:
        return None
    pooled_sd = math.sqrt(
        fmean([(each.residual_sd or 0) ** 2 for each in lines], [each.solutions - 2 for each in lines])
    )
    points = []
    for each in lines:
        upper = pooled_sd * math.sqrt(float(chdtri(each.solutions - 2, _TAIL)) / (each.solutions - 2))
        entry = each.model_dump(mode="json", include={"name", "batch", "measured_date", "residual_sd"})
        points.append(entry | {"upper_limit": upper, "out_of_control": entry["residual_sd"] > upper})
    return {"pooled_sd": pooled_sd, "points": points}


def _warnings(result: ResultData) -> Iterator[str]:
    for key, noun in FACTORS.items():
        if (effect := result[key])["f"] is None:
            yield (
                f"An effect of the {noun} cannot be tested: "
                "that needs more batches whose calibrations differ in it, and scatter besides."
            )
        elif effect["significant"]:
            yield f"K₁₅ depends on the {noun} (p = {effect['p_value']:.2g})."
    for point in (result["control_chart"] or {}).get("points", ()):
        if point["out_of_control"]:
            yield f"The KCl line of {point['name'] or point['batch']} scatters beyond the control limit."


def evaluate(document: EffectsDocument) -> ResultData:
    calibrations = document.calibrations
    values, batches = [each.k15.value for each in calibrations], [each.batch for each in calibrations]
    if len(set(values)) == 1:
        raise DocumentError(
            Problem(("calibrations",), "All the values are identical, so there is no scatter to explain.")
        )
    residuals = _within_batches(np.array(centred(values)), batches)
    residuals[np.abs(residuals) < 1e-15] = 0
    result: ResultData = {
        key: _effect([getattr(each, key) or UNRECORDED for each in calibrations], batches, residuals) for key in FACTORS
    }
    result["calibrations"] = [
        each.model_dump(mode="json", include={"batch", "name", "measured_date"})
        | {key: getattr(each, key) or UNRECORDED for key in FACTORS}
        | {"k15": each.k15.value, "residual": float(residual)}
        for each, residual in zip(calibrations, residuals, strict=True)
    ]
    result["control_chart"] = _control_chart(calibrations)
    return result | {"warnings": list(_warnings(result))}
