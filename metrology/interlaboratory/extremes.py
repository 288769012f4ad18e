"""Dixon's ratio and Grubbs's ratio for two, with their distributions among normal samples.

Neither distribution has a closed form. They are simulated from a fixed seed, so the same means give the same p.
Each function looks at the low end of values that are sorted along the last axis. Negate the values for the high end.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

Numbers: TypeAlias = NDArray[np.float64]
SAMPLES = 100_000
_SEED = 5725
_SAMPLES_AT_ONCE = 2000


class _Simulated(NamedTuple):
    dixon: Numbers
    pair: Numbers


def dixon_gap_and_range(ordered: Numbers) -> tuple[Numbers, Numbers]:
    """The numerator and the denominator of Dixon's ratio, whose form depends on the number of values."""
    count = ordered.shape[-1]
    if count <= 7:
        neighbour, far_end = 1, -1
    elif count <= 10:
        neighbour, far_end = 1, -2
    elif count <= 13:
        neighbour, far_end = 2, -2
    else:
        neighbour, far_end = 2, -3
    lowest = ordered[..., 0]
    return ordered[..., neighbour] - lowest, ordered[..., far_end] - lowest


def share_of_squares_without(ordered: Numbers, left_out: int) -> Numbers:
    """The sum of squares without the lowest `left_out` values, about its own mean, over that of all: 0 to 1."""
    rest = ordered[..., left_out:]
    share: Numbers = rest.shape[-1] * rest.var(axis=-1) / (ordered.shape[-1] * ordered.var(axis=-1))
    return share


@lru_cache(maxsize=16)
def _simulated(count: int) -> _Simulated:
    # numpy promises that this older generator gives the same numbers in every release. Its newer one may change.
    generator = np.random.RandomState(_SEED)
    dixon = []
    pair = []
    for _ in range(SAMPLES // _SAMPLES_AT_ONCE):
        ordered = np.sort(generator.standard_normal((_SAMPLES_AT_ONCE, count)), axis=1)
        gap, extent = dixon_gap_and_range(ordered)
        dixon.append(gap / extent)
        pair.append(share_of_squares_without(ordered, 2))
    return _Simulated(np.concatenate(dixon), np.concatenate(pair))


def dixon_p_value(ratio: float, count: int) -> float:
    """The share of normal samples of `count` values, three or more, whose Dixon's ratio at one end is as large."""
    return float(np.mean(_simulated(count).dixon >= ratio))


def pair_p_value(share: float, count: int) -> float:
    """The share of normal samples of `count` values, four or more, whose ratio for two at one end is as small."""
    return float(np.mean(_simulated(count).pair <= share))
