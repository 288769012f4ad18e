"""The Practical Salinity Scale 1978, through gsw. Practical Salinity has no unit."""

import gsw
from scipy.optimize import brentq

from metrology.numeric import Real

_IPTS68_PER_ITS90 = 1.00024
REFERENCE_TEMPERATURE_C = 15 / _IPTS68_PER_ITS90  # the scale's 15 °C is on IPTS-68


def ipts68(temperature_c: Real) -> Real:
    """A temperature in °C on ITS-90, as one on IPTS-68. The linear rule is for the temperatures of the ocean."""
    return _IPTS68_PER_ITS90 * temperature_c


def salinity_from_rt(rt: float, temperature_c: float) -> float:
    """Practical Salinity from a salinometer's ratio at a bath temperature on ITS-90. Defined from 2 to 42."""
    return float(gsw.SP_salinometer(rt, temperature_c))


def salinity_from_k15(k15: float) -> float:
    """Practical Salinity from the conductivity ratio to the KCl standard at 15 °C (IPTS-68). Defined from 2 to 42.

    >>> round(salinity_from_k15(1.0), 4)
    35.0
    """
    return salinity_from_rt(k15, REFERENCE_TEMPERATURE_C)


def salinity_per_k15(k15: float) -> float:
    """dS/dK15, which turns an uncertainty of K15 into one of Practical Salinity."""
    step = 1e-6
    return (salinity_from_k15(k15 + step) - salinity_from_k15(k15 - step)) / (2 * step)


def rt_from_salinity(salinity: float, temperature_c: float) -> float:
    """The ratio that a water of this Practical Salinity (2 to 42) shows at a bath temperature in °C on ITS-90."""
    return float(brentq(lambda rt: salinity_from_rt(rt, temperature_c) - salinity, 0.005, 2, xtol=1e-15))


def r15_from_rt(rt: float, temperature_c: float) -> float:
    """The ratio at 15 °C (IPTS-68) of a water that shows `rt` at a bath temperature in °C on ITS-90."""
    return rt_from_salinity(salinity_from_rt(rt, temperature_c), REFERENCE_TEMPERATURE_C)
