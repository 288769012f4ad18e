"""A robust mean and standard deviation: Algorithm A of ISO 13528."""

import numpy as np
from numpy.typing import NDArray

U_FACTOR = 1.25  # the robust mean's u, over that of a plain mean
_MAD_TO_SD = 1.483
_CLIP = 1.5  # standard deviations
_CLIPPED_TO_SD = 1.134
_CONVERGED = 1e-13  # of the standard deviation


def starting_sd(values: NDArray[np.float64]) -> float:
    """1.483 times the median absolute deviation. It is 0 if more than half of the values are equal."""
    return _MAD_TO_SD * float(np.median(np.abs(values - np.median(values))))


def robust_mean_and_sd(values: NDArray[np.float64]) -> tuple[float, float]:
    """Both in the unit of the values, repeated until neither changes. `starting_sd` must be above zero.

    >>> [round(figure, 3) for figure in robust_mean_and_sd(np.array([-1.0, 0.0, 1.0]))]
    [0.0, 1.134]
    """
    median = float(np.median(values))
    deviations = values - median
    mean = 0.0
    sd = starting_sd(values)
    while True:
        clipped = np.clip(deviations, mean - _CLIP * sd, mean + _CLIP * sd)
        next_mean = float(clipped.mean())
        next_sd = _CLIPPED_TO_SD * float(clipped.std(ddof=1))
        change = max(abs(next_mean - mean), abs(next_sd - sd))
        mean, sd = next_mean, next_sd
        if change <= _CONVERGED * sd:
            return median + mean, sd
