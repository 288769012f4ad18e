"""A control chart of single values."""

from collections.abc import Sequence
from itertools import pairwise
from statistics import fmean
from typing import NamedTuple

FEWEST_VALUES = 5
_THREE_SIGMA_PER_RANGE = 2.66  # 3/d₂, for ranges of two (ISO 7870-2)


class ControlLimits(NamedTuple):
    """The centre line and the three-sigma limits, in the unit of the values."""

    low: float
    centre: float
    high: float


def limits(values: Sequence[float]) -> ControlLimits | None:
    """The limits of a chart of single values (ISO 7870-2); None for fewer than five values.

    They come from the mean step between neighbours, which a slow drift or one jump widens less than it does s.
    """
    if len(values) < FEWEST_VALUES:
        return None
    centre = fmean(values)
    mean_step = fmean(abs(later - earlier) for earlier, later in pairwise(values))
    reach = _THREE_SIGMA_PER_RANGE * mean_step
    return ControlLimits(centre - reach, centre, centre + reach)
