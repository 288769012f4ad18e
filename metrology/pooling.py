"""Repeated determinations of one batch's value."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from scipy.special import chdtrc


@dataclass(frozen=True)
class Pooled:
    """The mean of some determinations. The mean and every uncertainty are in the unit of the determinations."""

    mean: float
    u_own: float
    """The root mean square of their u. Most of it is common to all of them, so it is not divided by √n."""
    u_scatter: float
    """The standard deviation of the mean."""
    chi_squared: float
    p_value: float
    shared_u: float
    """What all determinations have in common, which their scatter cannot show."""

    @property
    def u(self) -> float:
        """The standard uncertainty of the mean: their own, or their scatter with what they share, if that is more."""
        return max(self.u_own, math.hypot(self.u_scatter, self.shared_u))


def pool(values: Sequence[float], us: Sequence[float], shared_u: float = 0) -> Pooled:
    """The plain mean of one or more values, and a χ² test against their standard uncertainties, all above zero.

    >>> pooled = pool([1.0, 3.0], [2.0, 2.0])
    >>> pooled.mean, pooled.u, pooled.chi_squared
    (2.0, 2.0, 0.5)
    """
    count = len(values)
    if count == 1:
        return Pooled(mean=values[0], u_own=us[0], u_scatter=0.0, chi_squared=0.0, p_value=1.0, shared_u=shared_u)
    weighted_mean = fmean(values, [u**-2 for u in us])
    chi_squared = sum(((value - weighted_mean) / u) ** 2 for value, u in zip(values, us, strict=True))
    return Pooled(
        mean=fmean(values),
        u_own=math.sqrt(fmean(u**2 for u in us)),
        u_scatter=stdev(values) / math.sqrt(count),
        chi_squared=chi_squared,
        p_value=float(chdtrc(count - 1, chi_squared)),
        shared_u=shared_u,
    )
