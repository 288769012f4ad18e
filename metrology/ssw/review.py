"""What a person should look at in a calibration that could be evaluated. Nothing here rejects anything."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from statistics import median

from metrology.documents import Flag, Measured, ResultData
from metrology.results import as_data, sentences
from metrology.ssw.bench import CalibrationBench
from metrology.ssw.document import (
    CalibrationConditions,
    CalibrationDocument,
    CalibrationLimits,
    SalinometerReading,
    kept,
)
from metrology.ssw.kcl import RANGE_G_KG
from metrology.ssw.line import KclLine

_USUAL_RESIDUAL_SD = 6.8e-6  # 21 regressions in Bacon et al. 2007, section 4.2
_SUSPECT_AT = 3.0  # standard deviations
_SUSPECT_BOTTLE = 2e-5  # four times the paper's usual standard deviation between bottles
_WIDEST_READINGS_2RT = 5e-5
_SLOPE_TOLERANCE = 0.01
_LARGE_U = 2e-5


def judge_move(start: Measured, end: Measured, limit: float) -> ResultData:
    # In decimal, so that a move of exactly the limit is within it.
    change = Decimal(repr(end.value)) - Decimal(repr(start.value))
    within = abs(change) <= Decimal(repr(limit))
    return {"start": start.value, "end": end.value, "change": float(change), "limit": limit, "within_limit": within}


def judge_conditions(conditions: CalibrationConditions, limits: CalibrationLimits) -> dict[str, ResultData]:
    return {
        "bath": judge_move(conditions.bath_start_c, conditions.bath_end_c, limits.bath_k),
        "standby": judge_move(conditions.standby_start, conditions.standby_end, limits.standby),
        "zero": judge_move(conditions.zero_start, conditions.zero_end, limits.zero),
    }


def condition_flags(conditions: dict[str, ResultData]) -> Iterator[Flag]:
    for name, move in conditions.items():
        if not move["within_limit"]:
            unit = " °C" if name == "bath" else ""
            change, limit = (f"{Decimal(repr(abs(move[key]))).normalize():f}{unit}" for key in ("change", "limit"))
            yield {"code": name, "message": f"The {name} reading moved by {change}; the limit is {limit}."}


def flags(document: CalibrationDocument, conditions: dict[str, ResultData]) -> Iterator[Flag]:
    yield from condition_flags(conditions)
    yield from as_data(list(CalibrationBench(document.instruments).lapse_flags(document.measured_date)))


def readings_remark(readings: list[SalinometerReading]) -> str | None:
    values = [reading.value for reading in kept(readings)]
    if values and round(spread := max(values) - min(values), 9) > _WIDEST_READINGS_2RT:
        return f"readings differ by {spread:.5f}; look for a bubble or a typing slip"
    return None


def range_remark(mass_fraction_g_kg: float) -> str | None:
    low, high = RANGE_G_KG
    return None if low <= mass_fraction_g_kg <= high else f"mass fraction is outside {low}–{high} g/kg"


def suspect_solution(line: KclLine, solutions: Sequence[ResultData]) -> ResultData | None:
    """The solution furthest from the line, if that is beyond the usual scatter. Three cannot tell which."""

    def standardised(solution: ResultData) -> float:
        return abs(float(solution["residual"])) / math.sqrt(max(1 - line.leverage(solution["ratio"]), 1e-12))

    worst = max(solutions, key=standardised)
    return worst if line.count > 3 and standardised(worst) > _SUSPECT_AT * _USUAL_RESIDUAL_SD else None


def suspect_bottles(bottles: Sequence[ResultData]) -> list[ResultData]:
    middle = median(bottle["ratio"] for bottle in bottles)
    return [bottle for bottle in bottles if len(bottles) > 2 and abs(bottle["ratio"] - middle) > _SUSPECT_BOTTLE]


def warnings(document: CalibrationDocument, result: ResultData) -> Iterator[str]:
    yield from _line_warnings(document, result)
    used = [bottle for bottle in document.bottles if not bottle.rejected]
    samples = [(f"Solution {s.name}", s.readings_2rt) for s in document.solutions if not s.rejected]
    samples += [(f"Bottle {bottle.number}", bottle.readings_2rt) for bottle in used]
    for name, readings in samples:
        if remark := readings_remark(readings):
            yield f"{name}: {remark}."
    if few := [name for name, readings in samples if len(kept(readings)) < 3]:
        yield f"The method asks for three readings of each sample. These have fewer: {', '.join(few)}."
    for bottle in result["bottles"]:
        if bottle["suspect"]:
            yield (
                f"Bottle {bottle['number']} lies {bottle['deviation'] * 1e6:+.0f} × 10⁻⁶ from the mean of the bottles."
            )
    if len(used) == 1:
        yield "With one bottle, its reading uncertainty stands in for the scatter between bottles."
    if document.nominal_salinity and abs(result["practical_salinity"] - document.nominal_salinity) > 0.1:
        yield (
            f"Practical Salinity is {result['practical_salinity']:.3f}, not the nominal {document.nominal_salinity:g}."
        )
    yield from sentences(CalibrationBench(document.instruments).unit_warnings())
    if result["u"] > _LARGE_U:
        largest = max(result["budget_propagated"]["components"], key=lambda part: part["u"])["name"]
        yield (
            f"u is {result['u'] * 1e6:.0f} × 10⁻⁶, too large to support five decimals. Its largest part is: {largest}."
        )
    for name in result["missing_components"]:
        yield f"The budget lacks a term for the {name.lower()}, which this salinity needs, so u is too small."


def _line_warnings(document: CalibrationDocument, result: ResultData) -> Iterator[str]:
    used = [solution for solution in result["solutions"] if not solution["rejected"]]
    if len(used) < 4:
        yield "The line rests on three solutions; the method asks for four or five."
        if result["residual_sd"] > _SUSPECT_AT * _USUAL_RESIDUAL_SD:
            yield "The solutions scatter far more than usual, and three are too few to tell which one is off."
    for solution in used:
        if remark := range_remark(solution["mass_fraction_g_kg"]):
            yield f"Solution {solution['name']}: {remark}."
        if solution["suspect"]:
            yield (
                f"Solution {solution['name']} is suspect: it lies {solution['residual'] * 1e6:+.0f} × 10⁻⁶ from the "
                "line. Check its weighings and readings; it stays in the line until a person rejects it."
            )
    slope, expected = result["slope_g_kg"], result["expected_slope_g_kg"]
    if abs(slope / expected - 1) > _SLOPE_TOLERANCE:
        yield f"The line's slope is {slope:.2f} g/kg, more than 1 % from the {expected:.2f} g/kg expected of KCl."
    if any(
        flask.air and 0 < flask.air.humidity_percent.value <= 1 for flask in (*document.stocks, *document.solutions)
    ):
        yield "A humidity is 1 % or less. If it was meant as a fraction, enter it in per cent."
