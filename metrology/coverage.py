"""The coverage factor, and the probability that U covers one bottle on the last day of validity.

The bottle differs from the certified value by δ + s·T. δ is the drift for which the value is not corrected, s is the
standard uncertainty of the random parts, and T has Student's distribution with their degrees of freedom.
"""

import math
from typing import NamedTuple

from scipy.optimize import brentq
from scipy.special import ndtr, stdtr, stdtrit

from metrology.budget import COVERAGE_FACTOR
from metrology.rounding import round_value

PROMISED = 0.95
LOWEST_ACCEPTED = 0.945  # the least that rounds to 95 %
MANY_DEGREES_OF_FREEDOM = 30
_WIDEST_MARGIN = 13  # in units of s: more than t(97.5 %) for one degree of freedom


class BottleError(NamedTuple):
    """How one bottle may differ from the certified value, in the unit of that value. `dof` None is infinite."""

    shift: float
    random_u: float
    dof: float | None


class Expansion(NamedTuple):
    """What the rule makes of a budget. `u` includes `uncorrected_drift_u`, which is 0 where none is needed."""

    u: float
    k: float
    coverage: float
    uncorrected_drift_u: float


def coverage_factor(dof: float | None) -> float:
    """2 from 30 degrees of freedom on (None is infinite). Below that, t(97.5 %, dof), rounded up to two decimals."""
    # Rounding drops the binary noise that would turn an exact 30 into 29.999….
    if dof is None or round(dof, 9) >= MANY_DEGREES_OF_FREEDOM:
        return COVERAGE_FACTOR
    return math.ceil(100 * float(stdtrit(dof, 0.975))) / 100


def _probability_below(x: float, dof: float | None) -> float:
    if dof is None:
        return float(ndtr(x))
    return float(stdtr(dof, x))


def _coverage_with_margin(margin: float, error: BottleError) -> float:
    """The coverage of U = δ + margin·s. Counting from δ keeps the margin's digits when δ is far larger than s."""
    far_limit = -margin - 2 * error.shift / error.random_u
    return _probability_below(margin, error.dof) - _probability_below(far_limit, error.dof)


def coverage_of(expanded_u: float, error: BottleError) -> float:
    """P(|δ + s·T| ≤ U), from 0 to 1."""
    return _coverage_with_margin((expanded_u - error.shift) / error.random_u, error)


def expand_to_cover(u: float, error: BottleError, fixed_k: float | None = None) -> Expansion:
    """k from the degrees of freedom, with u raised until U covers 95 % if it covers less than 94.5 %.

    With `fixed_k`, u is never raised, and the coverage is whatever that k gives.
    """
    if fixed_k is not None:
        return Expansion(u, fixed_k, coverage_of(fixed_k * u, error), 0.0)
    k = coverage_factor(error.dof)
    coverage = coverage_of(k * u, error)
    if coverage >= LOWEST_ACCEPTED:
        return Expansion(u, k, coverage, 0.0)
    margin = brentq(lambda tried: _coverage_with_margin(tried, error) - PROMISED, 0, _WIDEST_MARGIN)
    raised_u = max(u, (error.shift + margin * error.random_u) / k)
    return Expansion(raised_u, k, PROMISED, math.sqrt(raised_u**2 - u**2))


def in_words(coverage: float) -> str:
    """A coverage probability as it is printed: to a whole per cent, and never as 0 % or 100 %.

    >>> in_words(0.802), in_words(0.9991)
    ('about 80 %', 'over 99 %')
    """
    if coverage >= 0.995:
        return "over 99 %"
    if coverage < 0.005:
        return "under 1 %"
    return f"about {round_value(100 * coverage, 0)} %"
