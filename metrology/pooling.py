"""Repeated determinations of one batch's value."""

import math
from collections.abc import Sequence
from statistics import fmean, stdev
from typing import NamedTuple

from scipy.special import chdtrc


class Pooled(NamedTuple):
    mean: float
    u_own: float  # most of a determination's u is common to all of them, so it is not divided by √n
    u_scatter: float
    chi_squared: float
    p_value: float
    shared_u: float  # what all determinations have in common, which their scatter cannot show

    @property
    def u(self) -> float:
        return max(self.u_own, math.hypot(self.u_scatter, self.shared_u))


def pool(values: Sequence[float], us: Sequence[float], shared_u: float = 0) -> Pooled:
    """The plain mean, and a χ² test of the values against their own standard uncertainties."""
    count = len(values)
    if count == 1:
        return Pooled(values[0], us[0], 0.0, 0.0, 1.0, shared_u)
    weighted_mean = fmean(values, [u**-2 for u in us])
    chi_squared = sum(((value - weighted_mean) / u) ** 2 for value, u in zip(values, us, strict=True))
    return Pooled(
        fmean(values),
        math.sqrt(fmean(u**2 for u in us)),
        stdev(values) / math.sqrt(count),
        chi_squared,
        float(chdtrc(count - 1, chi_squared)),
        shared_u,
    )
