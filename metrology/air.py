"""Moist air, by the CIPM-2007 equation (Picard et al. 2008, Metrologia 45, 149)."""

from metrology.numeric import Real, exp

ZERO_CELSIUS_K = 273.15
_GAS_CONSTANT_J_MOL_K = 8.314472  # the value that CIPM-2007 was fitted with
_DRY_AIR_KG_MOL = 28.96546e-3  # at 400 µmol/mol CO₂
_WATER_KG_MOL = 18.01528e-3


def saturation_pressure_pa(temperature_c: Real) -> Real:
    """The vapour pressure of pure water in Pa, at a temperature in °C on ITS-90 (CIPM-2007).

    >>> round(saturation_pressure_pa(20))
    2339
    """
    kelvin = temperature_c + ZERO_CELSIUS_K
    return exp(1.2378847e-5 * kelvin**2 - 1.9121316e-2 * kelvin + 33.93711047 - 6343.1645 / kelvin)


def air_density_kg_m3(temperature_c: Real, pressure_pa: Real, humidity_percent: Real) -> Real:
    """The density of laboratory air in kg/m³ (CIPM-2007), from its relative humidity in per cent.

    The equation is recommended from 15 to 27 °C (ITS-90) and from 60 to 110 kPa.

    >>> round(air_density_kg_m3(20, 101_325, 50), 4)
    1.1993
    """
    t = temperature_c
    kelvin = temperature_c + ZERO_CELSIUS_K
    enhancement = 1.00062 + 3.14e-8 * pressure_pa + 5.6e-7 * t**2
    vapour = humidity_percent / 100 * enhancement * saturation_pressure_pa(t) / pressure_pa
    second_virial = (
        (1.58123e-6 - 2.9331e-8 * t + 1.1043e-10 * t**2)
        + (5.707e-6 - 2.051e-8 * t) * vapour
        + (1.9898e-4 - 2.376e-6 * t) * vapour**2
    )
    reduced = pressure_pa / kelvin
    compressibility = 1 - reduced * second_virial + reduced**2 * (1.83e-11 - 0.765e-8 * vapour**2)
    molar_mass = _DRY_AIR_KG_MOL - vapour * (_DRY_AIR_KG_MOL - _WATER_KG_MOL)
    return reduced * molar_mass / (compressibility * _GAS_CONSTANT_J_MOL_K)
