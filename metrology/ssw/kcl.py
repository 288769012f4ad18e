"""Properties of potassium chloride and its solutions."""

from metrology.numeric import Real
from metrology.salinity import ipts68

STANDARD_G_KG = 32.4356  # defines Practical Salinity 35; the 1979 draft's 32.4357 was replaced
RANGE_G_KG = (32.2, 32.6)  # where ratio against mass fraction is taken as straight
SLOPE_AT_15_G_KG = 33.648  # mass fraction per unit of ratio (UNESCO 1979)
CRYSTAL_DENSITY_KG_M3 = 1988.47


def kcl_temperature_factor(bath_temperature_c: Real) -> Real:
    """Z(t) / Z(15 °C) for the standard KCl solution (Dauphinee et al. 1980, eq. 4).

    The temperature is on ITS-90, from 14 to 30 °C; the fit itself is on IPTS-68.

    >>> round(kcl_temperature_factor(21), 6)
    0.991528
    """
    above_15 = ipts68(bath_temperature_c) - 15
    return 1 - 1.4655e-3 * above_15 + 9.103e-6 * above_15**2


def standard_density_kg_m3(temperature_c: Real) -> Real:
    """The density of a solution near the standard mass fraction, near room temperature, for its buoyancy."""
    return 1019.0 - 0.25 * (temperature_c - 20)


def solution_density_kg_m3(mass_fraction_g_kg: Real, temperature_c: Real) -> Real:
    """Density from pure water to 200 g/kg, near room temperature, for the buoyancy of stocks and of water.

    A parabola through the tabulated 998.2, 1063.3 and 1132.8 kg/m³ at 0, 100 and 200 g/kg and 20 °C.

    >>> round(solution_density_kg_m3(100, 20), 1)
    1063.3
    """
    at_20 = 998.2 + 0.629 * mass_fraction_g_kg + 2.2e-4 * mass_fraction_g_kg**2
    return at_20 - 0.25 * (temperature_c - 20)
