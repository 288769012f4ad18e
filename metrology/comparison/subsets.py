"""The largest consistent subset, exactly, in polynomial time (Cox 2007, Metrologia 44, 187).

The best subset of a size holds the results that are nearest, in units of their own uncertainty, to some trial value.
That order changes only where two results are equally near, so one trial between each two such points covers all.
"""

import heapq
from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray
from scipy.special import chdtri

from metrology.comparison.consensus import SIGNIFICANCE, Numbers, Pool

MOST_TIES = 20
_TRIALS_AT_ONCE = 2000
_SLACK = 1 + 1e-6  # the quick sums only shortlist; each subset is then judged on its own


def _trial_values(values: Numbers, us: Numbers) -> Numbers:
    """The values themselves, and one between each two neighbouring points where two results are equally near."""
    one, other = np.triu_indices(len(values), 1)
    gaps = values[other] - values[one]
    between = values[one] + gaps * us[one] / (us[one] + us[other])
    # Two results with unequal uncertainties are equally near at a second point too, beyond the more precise one.
    is_unequal = us[one] != us[other]
    beyond = values[one][is_unequal] + (gaps * us[one])[is_unequal] / (us[one] - us[other])[is_unequal]
    edges = np.unique(np.clip(np.concatenate([between, beyond, values]), values.min(), values.max()))
    return np.concatenate([(edges[1:] + edges[:-1]) / 2, values])


def _nearest_first(values: Numbers, variances: Numbers, trials: Numbers) -> tuple[NDArray[np.intp], Numbers]:
    """A row for each trial value: the results' places, nearest first; and the χ² of the nearest 1, 2, 3 and so on."""
    offsets = values - trials[:, None]
    order = np.argsort(np.abs(offsets) / np.sqrt(variances), axis=1)
    offsets = np.take_along_axis(offsets, order, axis=1)
    weights = 1 / variances[order]
    sums_of_weights = np.cumsum(weights, axis=1)
    sums = np.cumsum(weights * offsets, axis=1)
    sums_of_squares = np.cumsum(weights * offsets**2, axis=1)
    return order, sums_of_squares - sums**2 / sums_of_weights


def _nearest_sets(values: Numbers, variances: Numbers) -> list[Pool]:
    """Of the sets that are nearest to some trial value, the consistent ones of the largest size that has any."""
    limits = np.concatenate([[0], chdtri(np.arange(1, len(values)), SIGNIFICANCE)]) * _SLACK
    trials = _trial_values(values, np.sqrt(variances))
    best: dict[tuple[int, ...], Pool] = {}
    best_size = 2
    for start in range(0, len(trials), _TRIALS_AT_ONCE):
        order, chi_squares = _nearest_first(values, variances, trials[start : start + _TRIALS_AT_ONCE])
        passes = chi_squares <= limits
        for size in range(len(values), best_size - 1, -1):
            passing_sets = np.sort(order[passes[:, size - 1], :size], axis=1)
            shortlist = {tuple(members) for members in passing_sets.tolist()}
            pools = [Pool.of(values, variances, members) for members in shortlist - best.keys()]
            consistent = {pool.members: pool for pool in pools if pool.is_consistent}
            if consistent:
                if size > best_size:
                    best.clear()
                best.update(consistent)
                best_size = size
                break
    return list(best.values())


def _neighbours(pool: Pool, values: Numbers, variances: Numbers) -> Iterator[tuple[float, tuple[int, ...]]]:
    """Each subset that differs by one exchange and may be consistent, with its χ²."""
    outside = np.setdiff1d(np.arange(len(values)), pool.members)
    limit = float(chdtri(pool.dof, SIGNIFICANCE)) * _SLACK
    for leaving in pool.members:
        rest = Pool.of(values, variances, [place for place in pool.members if place != leaving])
        joined = rest.chi_square + (values[outside] - rest.mean) ** 2 / (variances[outside] + rest.variance)
        for place in np.flatnonzero(joined <= limit):
            yield float(joined[place]), tuple(sorted((*rest.members, int(outside[place]))))


def largest_consistent_subsets(values: Numbers, variances: Numbers) -> list[Pool]:
    """The largest subsets that pass the χ² test, from the lowest χ² up; empty if no two results agree.

    It stops at the best, `MOST_TIES` others of its size, and one more to show that there are more.

    Exchanging a subset's furthest member for a nearer outsider lowers χ², and ends at a nearest set. So exchanges
    from those reach every tie, and in order of χ².
    """
    waiting = sorted((pool.chi_square, pool.members) for pool in _nearest_sets(values, variances))
    seen = {members for _, members in waiting}
    subsets: list[Pool] = []
    while waiting and len(subsets) <= MOST_TIES + 1:
        _, members = heapq.heappop(waiting)
        pool = Pool.of(values, variances, members)
        if not pool.is_consistent:
            continue
        subsets.append(pool)
        for chi_square, neighbour in _neighbours(pool, values, variances):
            if neighbour not in seen:
                seen.add(neighbour)
                heapq.heappush(waiting, (chi_square, neighbour))
    return subsets
