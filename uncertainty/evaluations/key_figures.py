"""The main figures of a result, as text. This module needs no Django, so that the commands can use it."""

from laboratory.toolkit.numbers import show, show_scientific
from metrology.documents import ResultData
from metrology.kinds import KINDS, KeyFigure

_SMALLEST_P = 0.001


def value_of(result: ResultData, key: str) -> float | None:
    """The number at a `KeyFigure`'s key; None if the result has no single number there."""
    part: object = result
    for name in key.split("."):
        if not isinstance(part, dict):
            return None
        part = part.get(name)
    if isinstance(part, int | float):
        return part
    return None


def _digits(figure: KeyFigure, value: float) -> str:
    if figure.key.endswith("p_value") and value < _SMALLEST_P:
        return f"below {_SMALLEST_P}"
    if figure.decimals is None:
        return show_scientific(value, 3)
    return show(value, figure.decimals)


def slope_unit(result: ResultData) -> str:
    """The unit of a stability result's slope, such as "per year" or "mS/m per month"."""
    time_unit = result.get("time_unit") or "unit of time"
    unit = result.get("unit") or ""
    return f"{unit} per {time_unit.removesuffix('s')}".strip()


def key_figures(result: ResultData) -> list[tuple[str, str]]:
    """Each main figure that a result has: its label, and its value with its unit."""
    units = {
        "unit": result.get("unit") or "",
        "time": result.get("time_unit") or "units of time",
        "slope": slope_unit(result),
    }
    figures = []
    for figure in KINDS[result["kind"]].key_figures:
        value = value_of(result, figure.key)
        if value is not None:
            unit = figure.unit.format(**units).strip()
            figures.append((figure.label, f"{_digits(figure, value)} {unit}".strip()))
    return figures
