"""The main figures of each kind of result, with their labels and units.

A label belongs to a kind of result, never to a key alone: `p_value` is that of a χ² test in one kind, of an analysis of
variance in another, and of a slope in a third. This module needs no Django, so that the commands can use it.
"""

from typing import NamedTuple

from laboratory.toolkit.numbers import show, show_scientific
from metrology.documents import ResultData

_SMALLEST_P = 0.001


class KeyFigure(NamedTuple):
    """In `unit`, {unit} is the result's own unit, {time} its unit of time, and {slope} the unit of a slope."""

    key: str  # a dot leads into a part of the result
    label: str
    unit: str = ""
    decimals: int | None = None  # None for three significant digits


KEY_FIGURES: dict[str, tuple[KeyFigure, ...]] = {
    "ssw-calibration": (
        KeyFigure("k15", "K₁₅", decimals=7),
        KeyFigure("u", "u of K₁₅"),
        KeyFigure("expanded_u", "U of K₁₅"),
    ),
    "ssw-batch": (
        KeyFigure("k15", "Mean K₁₅", decimals=7),
        KeyFigure("u", "u of K₁₅"),
        KeyFigure("expanded_u", "U of K₁₅"),
        KeyFigure("chi_squared", "χ² of the calibrations", decimals=2),
        KeyFigure("p_value", "p of the χ² test", decimals=3),
    ),
    "tris-preparation": (
        KeyFigure("chloride_molality_mol_kg", "Chloride molality", "mol/kg", 6),
        KeyFigure("chloride_molality_u_mol_kg", "u of the chloride molality", "mol/kg"),
    ),
    "harned-cell": (
        KeyFigure("temperature_c", "Temperature", "°C", 3),
        KeyFigure("e0_v", "Mean E°", "V", 6),
        KeyFigure("e0_star_v", "E°*", "V", 6),
        KeyFigure("acidity_function", "Acidity function", decimals=5),
        KeyFigure("ph_t", "pH_T", decimals=5),
        KeyFigure("u", "u of pH_T"),
        KeyFigure("expanded_u", "U of pH_T"),
    ),
    "tris-batch": (
        KeyFigure("chloride_molality_mol_kg", "Chloride molality", "mol/kg", 6),
        KeyFigure("temperature_coefficient_per_k", "Temperature coefficient of pH_T", "per K", 4),
    ),
    "tris-ph": (
        KeyFigure("ph_t", "pH_T by DelValls and Dickson", decimals=4),
        KeyFigure("temperature_coefficient_per_k", "Temperature coefficient of pH_T", "per K", 4),
    ),
    "spectro-ph": (
        KeyFigure("temperature_c", "Temperature", "°C", 3),
        KeyFigure("ph_t", "Spectrophotometric pH_T", decimals=5),
        KeyFigure("sd", "Standard deviation of the fillings"),
    ),
    "homogeneity": (
        KeyFigure("u", "u for homogeneity", "{unit}"),
        KeyFigure("s_bb", "Standard deviation between bottles", "{unit}"),
        KeyFigure("p_value", "p of the analysis of variance", decimals=3),
        KeyFigure("trend.p_value", "p of the slope along the filling order", decimals=3),
    ),
    "stability": (
        KeyFigure("slope", "Slope", "{slope}"),
        KeyFigure("u_slope", "u of the slope", "{slope}"),
        KeyFigure("p_value", "p of the slope", decimals=3),
        KeyFigure("shelf_life", "Time that the study allows for", "{time}", 2),
        KeyFigure("u", "u for that time", "{unit}"),
    ),
    "certified-value": (KeyFigure("shelf_life_months", "Shelf life", "months", 0),),
    "monitoring": (),
    "calibration-effects": (
        KeyFigure("kcl_lot.p_value", "p of the F test of the KCl lots", decimals=3),
        KeyFigure("operator.p_value", "p of the F test of the operators", decimals=3),
    ),
    "comparison": (
        KeyFigure("u", "u of the reference value", "{unit}"),
        KeyFigure("expanded_u", "U of the reference value", "{unit}"),
        KeyFigure("chi_square", "χ² of the results", decimals=2),
        KeyFigure("p_value", "p of the χ² test", decimals=3),
    ),
    "assigned-value": (),
    "salinity": (KeyFigure("practical_salinity", "Practical Salinity", decimals=4),),
    "salinometer-run": (
        KeyFigure("offset", "Correction of Rt at the start"),
        KeyFigure("drift", "Drift of that correction through the run"),
    ),
    "budget": (
        KeyFigure("u", "Combined standard uncertainty, u", "{unit}"),
        KeyFigure("expanded_u", "Expanded uncertainty, U", "{unit}"),
    ),
}


def value_of(result: ResultData, key: str) -> float | None:
    """The number at a `KeyFigure`'s key; None if the result has no single number there."""
    found: object = result
    for name in key.split("."):
        found = found.get(name) if isinstance(found, dict) else None
    return found if isinstance(found, int | float) else None


def _digits(figure: KeyFigure, value: float) -> str:
    if figure.key.endswith("p_value") and value < _SMALLEST_P:
        return f"below {_SMALLEST_P}"
    if figure.decimals is None:
        return show_scientific(value, 3)
    return show(value, figure.decimals)


def slope_unit(result: ResultData) -> str:
    """The unit of a stability result's slope, such as "per year" or "mS/m per month"."""
    time_unit = result.get("time_unit")
    one = time_unit.removesuffix("s") if time_unit else "unit of time"
    return f"{result.get('unit') or ''} per {one}".strip()


def key_figures(result: ResultData) -> list[tuple[str, str]]:
    """Each main figure that a result has: its label, and its value with its unit."""
    units = {
        "unit": result.get("unit") or "",
        "time": result.get("time_unit") or "units of time",
        "slope": slope_unit(result),
    }
    found = []
    for figure in KEY_FIGURES[result["kind"]]:
        value = value_of(result, figure.key)
        if value is not None:
            unit = figure.unit.format(**units).strip()
            found.append((figure.label, f"{_digits(figure, value)} {unit}".strip()))
    return found
