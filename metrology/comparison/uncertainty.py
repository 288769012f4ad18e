"""The uncertainty of a comparison's reference value: its u, its degrees of freedom and its 95 % interval."""

import math

from scipy.special import ndtri, stdtrit

from metrology.comparison.consensus import Consensus
from metrology.comparison.document import FROM_SCATTER, Method, degrees_of_freedom

_NORMAL_95 = float(ndtri(0.975))


def standard_u(method: Method, consensus: Consensus, dispersion: float) -> float:
    """The standard uncertainty of the reference value, with the dispersion between samples.

    The scatter of the results holds the dispersion already. But a few results can agree by chance, so the u of a
    mean or a median is never below what the results' own uncertainties and the dispersion give.
    The linear pool describes one laboratory's result, which holds the dispersion too.
    """
    if method == "linear-pool":
        return consensus.u0
    if method in FROM_SCATTER:
        return max(consensus.u0, math.hypot(consensus.least_u0, dispersion))
    return math.hypot(consensus.u0, dispersion)


def halves_95(method: Method, consensus: Consensus, dispersion: float) -> tuple[float, float]:
    """How far the reference value's 95 % interval reaches below and above it, in the unit of the results."""
    if consensus.halves_95 is None:
        half_width = _half_width_95(method, consensus, dispersion)
        return half_width, half_width
    below, above = consensus.halves_95
    if method == "linear-pool":
        return below, above
    return math.hypot(below, _NORMAL_95 * dispersion), math.hypot(above, _NORMAL_95 * dispersion)


def _half_width_95(method: Method, consensus: Consensus, dispersion: float) -> float:
    """Half the width of a symmetric interval.

    It is Student's for a mean or a median, and Knapp and Hartung's for DerSimonian–Laird and Mandel–Paule.
    The other methods take the stated uncertainties as known, so theirs is that of a normal distribution.
    """
    u = standard_u(method, consensus, dispersion)
    dof = degrees_of_freedom(method, len(consensus.pool.members))
    if dof is None:
        return _NORMAL_95 * u
    student = float(stdtrit(dof, 0.975))
    if method in FROM_SCATTER:
        return student * u
    knapp_hartung = student * consensus.u0 * math.sqrt(max(1, consensus.reduced_chi_square))
    return math.hypot(knapp_hartung, _NORMAL_95 * dispersion)
