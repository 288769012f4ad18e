"""pH_T from the absorbance ratio of purified m-cresol purple. Temperatures are on ITS-90."""

from collections.abc import Callable
from typing import Literal, NamedTuple, TypeAlias

from metrology.air import ZERO_CELSIUS_K
from metrology.numeric import Real, log, log10
from metrology.tris.literature import Validity

Equation: TypeAlias = Literal["liu-2011", "mueller-rehder-2018"]

# By the power of the salinity, the coefficients of 1, 1/T, ln T and T.
_MUELLER_REHDER = {
    0: (1.08071477e3, -2.66457425e4, -1.89671212e2, 3.27430677e-1),
    0.5: (-1.35394946e-1, 0, 0, -7.51448528e-4),
    1: (0, 0, 0, 3.94838229e-4),
    1.5: (-1.98063716e2, 5.08796578e3, 3.49038762e1, -6.00237876e-2),
    2: (6.31924397e1, -1.62454827e3, -1.11336508e1, 1.90997693e-2),
    2.5: (-5.18141866, 1.33276788e2, 9.12761930e-1, -1.56396488e-3),
}


def _liu(salinity: Real, kelvin: Real) -> Real:
    return (
        (-246.64209 + 0.315971 * salinity + 2.8855e-4 * salinity**2)
        + (7229.23864 - 7.098137 * salinity - 0.057034 * salinity**2) / kelvin
        + (44.493382 - 0.052711 * salinity) * log(kelvin)
        - 0.0781344 * kelvin
    )


def _mueller_rehder(salinity: Real, kelvin: Real) -> Real:
    terms = []
    for power, (a, b, c, d) in _MUELLER_REHDER.items():
        term = a + b / kelvin + c * log(kelvin) + d * kelvin
        if power:
            term = salinity**power * term
        terms.append(term)
    return sum(terms)


class DyeEquation(NamedTuple):
    """A published equation for the dye, with the range over which it was fitted."""

    validity: Validity
    constant: Callable[[Real, Real], Real]  # −log(K₂·e₂), from the salinity and the temperature in kelvin


EQUATIONS: dict[Equation, DyeEquation] = {
    "liu-2011": DyeEquation(Validity("Liu et al. (2011)", (20, 40), (5, 35)), _liu),
    "mueller-rehder-2018": DyeEquation(Validity("Müller and Rehder (2018)", (0, 40), (5, 35)), _mueller_rehder),
}


def ratio_limits(salinity: Real, temperature_c: Real) -> tuple[Real, Real]:
    """The absorbance ratios of the dye wholly in its acid form, e₁, and wholly in its basic form, e₂/e₃.

    Both equations use them.

    >>> acid_ratio, base_ratio = ratio_limits(35, 25)
    >>> round(acid_ratio, 4), round(base_ratio, 1)
    (0.0057, 17.6)
    """
    kelvin = temperature_c + ZERO_CELSIUS_K
    e1 = -0.007762 + 4.5174e-5 * kelvin
    e3_over_e2 = -0.020813 + 2.60262e-4 * kelvin + 1.0436e-4 * (salinity - 35)
    return e1, 1 / e3_over_e2


def ph_from_ratio(ratio: Real, salinity: Real, temperature_c: Real, equation: Equation) -> Real:
    """pH_T from R = (A578 − A730)/(A434 − A730), which must lie between the `ratio_limits`.

    The temperature is that in the cell, from 5 to 35 °C. Liu et al. (2011) holds from salinity 20 to 40, and
    Müller and Rehder (2018) from 0 to 40.

    >>> round(ph_from_ratio(1, 35, 25, "mueller-rehder-2018"), 4)
    7.6713
    """
    acid_ratio, base_ratio = ratio_limits(salinity, temperature_c)
    constant = EQUATIONS[equation].constant(salinity, temperature_c + ZERO_CELSIUS_K)
    return constant + log10((ratio - acid_ratio) / (1 - ratio / base_ratio))
