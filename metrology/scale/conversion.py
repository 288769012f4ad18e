"""From any one measure of salinity to all the others: the `salinity` kind of document."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal, NamedTuple, TypeAlias

import numpy as np
from pydantic import BeforeValidator, Field

from metrology.documents import Measured, Part, Problem, ResultData, refuse, required
from metrology.numeric import Real
from metrology.salinity import REFERENCE_TEMPERATURE_C, ipts68
from metrology.scale import eos80, pss78
from metrology.scale.pss78 import DEFINED, STANDARD_MS_CM
from metrology.weighing import kelvin_slip

METHOD_VERSION = "1"
MOST_VALUES = 100_000
Scale: TypeAlias = Literal["ITS-90", "IPTS-68"]
_CHLORINITY_FACTOR = 1.80655
_SALTIEST = 120  # TEOS-10 reaches no further


class Measure(NamedTuple):
    label: str
    unit: str
    largest: float
    to_ms_cm: float = 0  # for a conductivity, or the ratio R


MEASURES = {
    "conductivity_ms_cm": Measure("Conductivity", "mS/cm", 2000, 1),
    "conductivity_s_m": Measure("Conductivity", "S/m", 200, 10),
    "conductivity_us_cm": Measure("Conductivity", "µS/cm", 2e6, 1e-3),
    "ratio": Measure("R", "", 50, STANDARD_MS_CM),
    "salinometer_ratio": Measure("Rt", "", 50),
    "double_ratio": Measure("2·Rt", "", 100),
    "k15": Measure("K₁₅", "", 50),
    "practical_salinity": Measure("Practical Salinity", "", _SALTIEST),
}
_RANGES = {key: (0 if key == "practical_salinity" else -each.largest, each.largest) for key, each in MEASURES.items()}
_RANGES |= {"temperature_c": (-5, 50), "pressure_dbar": (-11, 12_000), "dilution_factor": (0.1, 10)}


class Column(Part):
    """A number or a list, with one standard uncertainty or a list of them. A null is a missing value."""

    value: float | Annotated[list[float | None], Field(min_length=1, max_length=MOST_VALUES)]
    u: Annotated[float, Field(ge=0, le=1e6)] | list[Annotated[float, Field(ge=0, le=1e6)] | None] | None = None


def _as_column(given: Any) -> Any:
    if isinstance(given, list) and any(isinstance(each, dict) for each in given):
        parts = [each and Measured.model_validate(each) if isinstance(each, dict) else each for each in given]
        return {key: [getattr(each, key, each if key == "value" else None) for each in parts] for key in ("value", "u")}
    return given if isinstance(given, dict) else {"value": given}


Values = Annotated[
    Column, BeforeValidator(_as_column, json_schema_input_type=float | list[float | Measured | None] | Column)
]


class SalinityDocument(Part):
    """One of the measures of salinity. Any input may be a list, and the results are then lists too."""

    kind: Literal["salinity"]
    conductivity_ms_cm: Values | None = None
    conductivity_s_m: Values | None = None
    conductivity_us_cm: Values | None = None
    ratio: Values | None = Field(default=None, description="R: in situ, over C(35, 15, 0).")
    salinometer_ratio: Values | None = Field(default=None, description="Rt: over C(35, t, 0).")
    double_ratio: Values | None = Field(default=None, description="2·Rt, as a salinometer shows it.")
    k15: Values | None = None
    practical_salinity: Values | None = None
    temperature_c: Values | None = Field(default=None, description="K15 alone can do without.")
    pressure_dbar: Values | None = Field(default=None, description="Sea pressure; 0 if absent.")
    dilution_factor: Values | None = Field(default=None, description="The diluted sample's mass over the sample's.")
    temperature_scale: Scale = "ITS-90"

    def columns(self) -> dict[str, Column]:
        return {key: column for key in _RANGES if (column := getattr(self, key))}


def _array(given: float | list[float | None] | None) -> Real:
    return np.array(given, dtype=float)


def _problems(document: SalinityDocument) -> Iterator[Problem]:
    columns = document.columns()
    if len(columns.keys() & MEASURES.keys()) != 1:
        yield Problem((), f"Give exactly one of {', '.join(MEASURES)}.")
    if not (document.temperature_c or document.k15):
        yield required("temperature_c")
    lengths = {key: len(each) for key, c in columns.items() for each in (c.u, c.value) if isinstance(each, list)}
    for key, column in columns.items():
        own = {len(each) for each in (column.u, column.value) if isinstance(each, list)}
        if own - {longest := max(lengths.values(), default=0)}:
            yield Problem((key,), f"Every list must be as long as the longest, which has {longest}.")
        values, (low, high) = np.atleast_1d(_array(column.value)), _RANGES[key]
        for place in np.flatnonzero((values < low) | (values > high))[:3].tolist():
            hint = kelvin_slip(values[place]) if key == "temperature_c" else "Check its unit."
            path = (key, place) if isinstance(column.value, list) else (key,)
            yield Problem(path, f"{values[place]:.10g} is outside {low:g} to {high:g}. {hint}".strip())


def _measured(key: str, value: Real, t: Real, pressure_dbar: Real) -> Real:
    if factor := MEASURES[key].to_ms_cm:
        return pss78.from_conductivity(value * factor, t, pressure_dbar)
    if key == "practical_salinity":
        return np.maximum(value, 0)
    return pss78.from_rt(value / 2 if key == "double_ratio" else value, REFERENCE_TEMPERATURE_C if key == "k15" else t)


def _conditions(inputs: dict[str, Real], scale: Scale) -> tuple[Real, Real]:
    """The temperature on ITS-90, and the pressure."""
    t = inputs.get("temperature_c", np.nan) / (ipts68(1) if scale == "IPTS-68" else 1)
    return t, inputs.get("pressure_dbar", 0)


def _outputs(key: str, inputs: dict[str, Real], scale: Scale) -> dict[str, Real]:
    t, p = _conditions(inputs, scale)
    salinity = _measured(key, inputs[key], t, p) * inputs.get("dilution_factor", 1)
    usable = np.where(salinity <= _SALTIEST, salinity, np.nan)
    conductivity, rt = pss78.conductivity_ms_cm(usable, t, p), pss78.rt_of(usable, t)
    return {
        "practical_salinity": salinity,
        "conductivity_ms_cm": conductivity,
        "conductivity_s_m": conductivity / 10,
        "ratio": conductivity / STANDARD_MS_CM,
        "salinometer_ratio": rt,
        "double_ratio": 2 * rt,
        "k15": pss78.rt_of(usable),
        "reference_salinity_g_kg": pss78.reference_salinity_g_kg(usable),
        "chlorinity_g_kg": usable / _CHLORINITY_FACTOR,
        "density_teos10_kg_m3": pss78.density_kg_m3(usable, t, p),
        "density_eos80_kg_m3": eos80.density_kg_m3(usable, ipts68(t), p / 10),
        "secant_bulk_modulus_bar": eos80.secant_bulk_modulus_bar(usable, ipts68(t), p / 10),
    }


def _where(is_so: Real) -> str | None:
    """The start of a sentence about the values for which this holds."""
    if not (places := np.flatnonzero(is_so)).size:
        return None
    first = f"value {places[0] + 1}"
    return "" if np.ndim(is_so) == 0 else f"At {first}{f' and {places.size - 1} more' * (places.size > 1)}: "


def _slips(key: str) -> dict[float, str]:
    """The likely mistakes in a measure, by the factor that would undo each."""
    if unit := MEASURES[key].unit:
        return dict.fromkeys((0.1, 10), f"This conductivity looks ten times off. Is it in {unit}? 1 S/m is 10 mS/cm.")
    if key in ("salinometer_ratio", "k15"):
        return {0.5: "That looks like 2·Rt, and was given as the ratio itself."}
    return {2: "That may be Rt itself, given as 2·Rt."} if key == "double_ratio" else {}


def _warnings(key: str, inputs: dict[str, Real], scale: Scale) -> Iterator[str]:
    def salinity(times: float) -> Real:
        return _measured(key, inputs[key] * times, *_conditions(inputs, scale))

    found, t, (low, high) = salinity(1), inputs.get("temperature_c", np.array(15)), DEFINED
    remarks = [
        ((found == 0) & (key != "practical_salinity"), "This is too small to give a salinity, so 0 is given."),
        ((found > 0) & (found < low), "Below 2, PSS-78 is extended by the formula of Hill et al. (1986)."),
        (found > high, "Above 42, PSS-78 is only an extension. Dilute the sample by weight, and give the factor."),
        ((t < -2) | (t > 35), "PSS-78 is defined from −2 to 35 °C."),
        (np.array(inputs.get("pressure_dbar", 0)) > 10_000, "PSS-78 is defined to 10 000 dbar."),
    ]
    remarks += [
        ((abs(salinity(times) - 35) < 5) | ((found > 50) & (times == 0.1)), text) for times, text in _slips(key).items()
    ]
    yield from (where + text for is_so, text in remarks if (where := _where(is_so)) is not None)


def evaluate(document: SalinityDocument) -> ResultData:
    refuse(_problems(document))
    columns, scale = document.columns(), document.temperature_scale
    [key] = columns.keys() & MEASURES.keys()
    inputs = {name: _array(column.value) for name, column in columns.items()}
    us = {name: np.nan_to_num(_array(column.u)) for name, column in columns.items() if column.u is not None}
    shape = np.broadcast_shapes(*(each.shape for each in (*inputs.values(), *us.values())))
    with np.errstate(all="ignore"):
        outputs, warnings = _outputs(key, inputs, scale), list(_warnings(key, inputs, scale))
        squares = dict.fromkeys(outputs, 0.0)
        for name, u in us.items():  # to first order, by central differences a tenth of u either way
            above, below = (_outputs(key, inputs | {name: inputs[name] + side * u / 10}, scale) for side in (1, -1))
            squares = {each: total + (5 * (above[each] - below[each])) ** 2 for each, total in squares.items()}

    def plain(values: Real) -> Any:
        whole = np.broadcast_to(values, shape)
        return np.where(np.isfinite(whole), whole, None).tolist()  # type: ignore[call-overload]

    result = {name: plain(values) for name, values in outputs.items()}
    measured = outputs["practical_salinity"] / inputs.get("dilution_factor", 1)
    return result | {
        "given": key,
        "temperature_scale": scale,
        "is_extension": np.broadcast_to((measured < DEFINED[0]) | (measured > DEFINED[1]), shape).tolist(),
        "uncertainties": {name: plain(np.sqrt(total)) for name, total in squares.items()} if us else None,
        "warnings": warnings,
    }
