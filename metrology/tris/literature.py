"""The published pH_T of the equimolal TRIS buffer: the `tris-ph` kind of document."""

import math
from collections.abc import Iterator
from typing import Annotated, Literal, NamedTuple

from metrology.air import ZERO_CELSIUS_K
from metrology.documents import Flag, Measured, Part, ResultData, messages, within
from metrology.numeric import Real, log
from metrology.propagation import Model, Source, contributions, vary
from metrology.rounding import signed
from metrology.weighing import kelvin_slip

METHOD_VERSION = "1"
_FAR = 0.01
TEMPERATURE_RANGE = (-5, 60)
Temperature = Annotated[Measured, *within(*TEMPERATURE_RANGE, "°C", slip=kelvin_slip)]
Salinity = Annotated[Measured, *within(0, 100)]


class Validity(NamedTuple):
    """The range over which an equation was fitted."""

    source: str
    salinity: tuple[float, float]
    temperature_c: tuple[float, float]

    def flags(self, salinity: float, temperature_c: float) -> Iterator[Flag]:
        for name, value, (low, high), unit in (
            ("salinity", salinity, self.salinity, ""),
            ("temperature", temperature_c, self.temperature_c, " °C"),
        ):
            if not low <= value <= high:
                outside = f"A {name} of {value:g}{unit} is outside {low:g} to {high:g}{unit}"
                yield {"code": name, "message": f"{outside}, the range of {self.source}: pH_T is extrapolated."}


DELVALLS_DICKSON = Validity("DelValls and Dickson (1998)", (20, 40), (0, 45))


def delvalls_dickson(salinity: Real, temperature_c: Real) -> Real:
    """pH_T of 0.04 mol/kg each of TRIS and TRIS·HCl in artificial seawater. Salinity 20 to 40; 0 to 45 °C (ITS-90)."""
    s, kelvin = salinity, temperature_c + ZERO_CELSIUS_K
    return (
        (11911.08 - 18.2499 * s - 0.039336 * s**2) / kelvin
        + (-366.27059 + 0.53993607 * s + 0.00016329 * s**2)
        + (64.52243 - 0.084041 * s) * log(kelvin)
        - 0.11149858 * kelvin
    )


def temperature_coefficient_per_k(salinity: float, temperature_c: float) -> float:
    warmer, cooler = (delvalls_dickson(salinity, temperature_c + step) for step in (0.01, -0.01))
    return float(warmer - cooler) / 0.02


def far_from_literature(published: ResultData | None) -> str | None:
    """For what `comparison` gave."""
    if not (published and published["in_range"]) or abs(published["difference"]) <= _FAR:
        return None
    difference = signed(published["difference"], 4)
    return f"pH_T is {difference} from that of DelValls and Dickson (1998) for the equimolal buffer."


def comparison(ph_t: float, salinity: float | None, temperature_c: float) -> ResultData | None:
    if salinity is None:
        return None
    published = delvalls_dickson(salinity, temperature_c)
    in_range = not any(DELVALLS_DICKSON.flags(salinity, temperature_c))
    return {"ph_t": published, "difference": ph_t - published, "in_range": in_range}


def u_from_inputs(model: Model) -> float | None:
    """What the uncertainties that were given come to. It leaves out that of the equation itself."""
    return math.hypot(*contributions(model).values()) or None


class LiteratureDocument(Part):
    """The buffer's salinity and temperature."""

    kind: Literal["tris-ph"]
    equation: Literal["delvalls-dickson-1998"] = "delvalls-dickson-1998"
    temperature_c: Temperature
    salinity: Salinity


def evaluate(document: LiteratureDocument) -> ResultData:
    salinity, temperature_c = document.salinity.value, document.temperature_c.value
    flags = list(DELVALLS_DICKSON.flags(salinity, temperature_c))
    return {
        "equation": document.equation,
        "ph_t": delvalls_dickson(salinity, temperature_c),
        "temperature_coefficient_per_k": temperature_coefficient_per_k(salinity, temperature_c),
        "u_from_inputs": u_from_inputs(
            lambda deviates: delvalls_dickson(
                vary(document.salinity, Source("Salinity"), deviates),
                vary(document.temperature_c, Source("Temperature"), deviates),
            )
        ),
        "flags": flags,
        "warnings": messages(flags),
    }
