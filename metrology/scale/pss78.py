"""PSS-78 and TEOS-10 on numbers or whole arrays, through gsw.

Temperatures are on ITS-90, a pressure is the sea pressure, and NaN is a missing value. PSS-78 is defined from
Practical Salinity 2 to 42, from −2 to 35 °C, and to 10 000 dbar (TEOS-10 manual, appendix E).
"""

import gsw
import numpy as np

from metrology.numeric import Real
from metrology.salinity import REFERENCE_TEMPERATURE_C

STANDARD_MS_CM = 42.914  # C(35, 15, 0), as gsw takes it
DEFINED = (2, 42)


def _never_negative(salinity: Real, *inputs: Real) -> Real:
    """gsw gives NaN, or a little less than zero, for a ratio that is negative or tiny. That becomes 0."""
    is_missing = np.isnan(sum(inputs))
    at_least_zero = np.where(salinity > 1e-12, salinity, 0.0)
    return np.where(is_missing, np.nan, at_least_zero)


def from_conductivity(ms_cm: Real, temperature_c: Real, pressure_dbar: Real) -> Real:
    """Practical Salinity from a conductivity in mS/cm, in situ. It is never negative.

    >>> round(float(from_conductivity(STANDARD_MS_CM, REFERENCE_TEMPERATURE_C, 0)), 4)
    35.0
    """
    return _never_negative(gsw.SP_from_C(ms_cm, temperature_c, pressure_dbar), ms_cm, temperature_c, pressure_dbar)


def from_rt(rt: Real, temperature_c: Real) -> Real:
    """Practical Salinity from a salinometer's ratio Rt at its bath temperature. It is never negative.

    >>> from_rt(np.array([1, -0.1, np.nan]), 24).round(4).tolist()
    [35.0, 0.0, nan]
    """
    return _never_negative(gsw.SP_salinometer(rt, temperature_c), rt, temperature_c)


def conductivity_ms_cm(salinity: Real, temperature_c: Real, pressure_dbar: Real) -> Real:
    """The conductivity in situ of a water of this Practical Salinity: the inverse of `from_conductivity`."""
    return gsw.C_from_SP(salinity, temperature_c, pressure_dbar)


def rt_of(salinity: Real, temperature_c: Real = REFERENCE_TEMPERATURE_C) -> Real:
    """The ratio Rt of a water of this Practical Salinity. At the default temperature, that is its K15.

    >>> round(float(from_rt(rt_of(10, 24), 24)), 6)
    10.0
    """
    return gsw.C_from_SP(salinity, temperature_c, 0) / gsw.C_from_SP(35, temperature_c, 0)


def reference_salinity_g_kg(salinity: Real) -> Real:
    """TEOS-10's Reference Salinity, from Practical Salinity.

    >>> round(float(reference_salinity_g_kg(35)), 5)
    35.16504
    """
    return gsw.SR_from_SP(salinity)


def density_kg_m3(salinity: Real, temperature_c: Real, pressure_dbar: Real = 0) -> Real:
    """The density in situ by TEOS-10, for seawater of the reference composition and this Practical Salinity."""
    return gsw.rho_t_exact(gsw.SR_from_SP(salinity), temperature_c, pressure_dbar)
