"""The equation of state of seawater of 1980. Temperatures are in °C on IPTS-68, and sea pressures in bar.

The bulk modulus is that of the joint panel's ninth report (UNESCO 1979); the density at one atmosphere is from its
tenth (UNESCO 1981). It is meant for oceanic water: Practical Salinity 0 to 42, −2 to 40 °C, and 0 to 1000 bar.
"""

from typing import NamedTuple

from numpy.polynomial.polynomial import polyval

from metrology.numeric import Real


class _Terms(NamedTuple):
    """Three polynomials in the temperature, each with its constant first. They multiply 1, S and S^1.5."""

    water: tuple[float, ...]
    times_s: tuple[float, ...]
    times_s_1_5: tuple[float, ...]

    def at(self, salinity: Real, t68: Real) -> Real:
        return (
            polyval(t68, self.water)
            + polyval(t68, self.times_s) * salinity
            + polyval(t68, self.times_s_1_5) * salinity**1.5
        )


_SURFACE_DENSITY = _Terms(
    (999.842594, 6.793952e-2, -9.095290e-3, 1.001685e-4, -1.120083e-6, 6.536332e-9),
    (8.24493e-1, -4.0899e-3, 7.6438e-5, -8.2467e-7, 5.3875e-9),
    (-5.72466e-3, 1.0227e-4, -1.6546e-6),
)
_SURFACE_MODULUS = _Terms(
    (19652.21, 148.4206, -2.327105, 1.360477e-2, -5.155288e-5),
    (54.6746, -0.603459, 1.09987e-2, -6.1670e-5),
    (7.944e-2, 1.6483e-2, -5.3009e-4),
)
_MODULUS_A = _Terms(
    (3.239908, 1.43713e-3, 1.16092e-4, -5.77905e-7),
    (2.2838e-3, -1.0981e-5, -1.6078e-6),
    (1.91075e-4,),
)
_MODULUS_B = _Terms(
    (8.50935e-5, -6.12293e-6, 5.2787e-8),
    (-9.9348e-7, 2.0816e-8, 9.1697e-10),
    (0,),
)


def secant_bulk_modulus_bar(salinity: Real, t68: Real, pressure_bar: Real) -> Real:
    """K = K₀ + A·p + B·p², in bar.

    >>> round(float(secant_bulk_modulus_bar(35, 25, 1000)), 2)
    27108.95
    """
    at_surface = _SURFACE_MODULUS.at(salinity, t68)
    a = _MODULUS_A.at(salinity, t68)
    b = _MODULUS_B.at(salinity, t68)
    return at_surface + a * pressure_bar + b * pressure_bar**2


def density_kg_m3(salinity: Real, t68: Real, pressure_bar: Real) -> Real:
    """The density in situ: that at one atmosphere, over 1 − p/K.

    >>> round(float(density_kg_m3(35, 25, 1000)), 3)
    1062.538
    """
    at_surface = _SURFACE_DENSITY.at(salinity, t68) + 4.8314e-4 * salinity**2
    return at_surface / (1 - pressure_bar / secant_bulk_modulus_bar(salinity, t68, pressure_bar))
