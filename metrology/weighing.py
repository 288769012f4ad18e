"""From a balance's reading (a weight) to a mass."""

from typing import Annotated

from metrology.air import saturation_pressure_pa
from metrology.documents import Measured, Part, within
from metrology.numeric import Real

BALANCE_WEIGHTS_KG_M3 = 8000.0


def kelvin_slip(value: float) -> str:
    """A hint if a temperature seems to be in kelvin; otherwise empty."""
    if 270 < value < 335:
        return "That looks like kelvin: enter °C."
    return ""


def _pressure_slip(value: float) -> str:
    if 500 <= value <= 1150:
        return f"That looks like hPa: enter the pressure in Pa ({value * 100:.0f})."
    if 50 <= value <= 115:
        return f"That looks like kPa: enter the pressure in Pa ({value * 1000:.0f})."
    return ""


Weight = Annotated[Measured, *within(-10_000, 10_000, "g")]  # a tared balance can read below zero
Pressure = Annotated[Measured, *within(50_000, 115_000, "Pa", slip=_pressure_slip)]


class Air(Part):
    """The air around the balance."""

    temperature_c: Annotated[Measured, *within(5, 40, "°C", slip=kelvin_slip)]
    pressure_pa: Pressure
    humidity_percent: Annotated[Measured, *within(0, 100, "%")]


def buoyancy_factor(air_density_kg_m3: Real, density_kg_m3: Real) -> Real:
    """Mass over weight for a body of the given density (Bacon et al. 2007, eq. 5a).

    The balance is taken to be adjusted with weights of 8000 kg/m³.

    >>> round(buoyancy_factor(1.2, 998.2), 5)
    1.00105
    """
    return (1 - air_density_kg_m3 / BALANCE_WEIGHTS_KG_M3) / (1 - air_density_kg_m3 / density_kg_m3)


def headspace_vapour_g(headspace_cm3: Real, temperature_c: Real) -> Real:
    """The grams of water held as vapour above the liquid in a stoppered flask (Bacon et al. 2007, eq. 7a).

    The constant in the paper's eq. 7b is misprinted, and gives grams where milligrams belong.
    """
    return 7.9259e-9 * headspace_cm3 * saturation_pressure_pa(temperature_c) / (1 + temperature_c / 273)
