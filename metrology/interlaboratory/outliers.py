"""Tests of the laboratories' variances and means. Each gives None where the data cannot give it."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

import numpy as np
from scipy.special import betainc, chdtrc, stdtr

from metrology.interlaboratory import extremes
from metrology.interlaboratory.extremes import Numbers
from metrology.interlaboratory.replicates import Replicates
from metrology.interlaboratory.result import (
    DixonTests,
    GrubbsTests,
    OutlierTest,
    PairTest,
    ShapeTest,
    Significance,
    Verdict,
)
from metrology.numeric import known

STRAGGLER_LEVEL = 0.05
OUTLIER_LEVEL = 0.01
_FEWEST_FOR_SHAPE = 8


class _End(NamedTuple):
    """The means from one end inwards, as distances from the most extreme one."""

    labs: list[str]
    distances: Numbers


def _verdict(p_value: float) -> Verdict | None:
    if p_value < OUTLIER_LEVEL:
        return "outlier"
    if p_value < STRAGGLER_LEVEL:
        return "straggler"
    return None


def cochran(labs: Sequence[Replicates]) -> OutlierTest | None:
    """Cochran's test of the largest variance, among the laboratories whose values differ."""
    scattering = [lab for lab in labs if lab.variance]
    count = len(scattering)
    if count < 2:
        return None
    widest = max(scattering, key=lambda lab: known(lab.variance))
    share = known(widest.variance) / math.fsum(known(lab.variance) for lab in scattering)
    dof = fmean(lab.size for lab in scattering) - 1
    p_value = min(1.0, count * float(betainc((count - 1) * dof / 2, dof / 2, 1 - share)))
    return OutlierTest(statistic=share, p_value=p_value, lab=widest.lab, verdict=_verdict(p_value))


def bartlett(labs: Sequence[Replicates]) -> Significance | None:
    """Bartlett's test of equal variances, among the laboratories whose values differ."""
    scattering = [lab for lab in labs if lab.variance]
    count = len(scattering)
    if count < 2:
        return None
    dofs = np.array([lab.size - 1 for lab in scattering])
    variances = np.array([lab.variance for lab in scattering])
    pooled = np.average(variances, weights=dofs)
    correction = 1 + ((1 / dofs).sum() - 1 / dofs.sum()) / (3 * (count - 1))
    statistic = max(float(dofs @ np.log(pooled / variances) / correction), 0.0)
    return Significance(statistic=statistic, p_value=float(chdtrc(count - 1, statistic)))


def _end(labs: Sequence[Replicates], *, high: bool) -> _End:
    ordered = sorted(labs, key=lambda lab: lab.mean, reverse=high)
    distances = [float(abs(lab.mean - ordered[0].mean)) for lab in ordered]
    return _End([lab.lab for lab in ordered], np.array(distances))


def grubbs(labs: Sequence[Replicates]) -> GrubbsTests:
    """Grubbs's tests for one and for two extreme means, at each end. The means must not all be equal."""
    low = _end(labs, high=False)
    high = _end(labs, high=True)
    return GrubbsTests(
        low=_grubbs_for_one(low),
        high=_grubbs_for_one(high),
        two_low=_grubbs_for_two(low),
        two_high=_grubbs_for_two(high),
    )


def _grubbs_for_one(end: _End) -> OutlierTest | None:
    count = len(end.labs)
    if count < 3:
        return None
    statistic = float(end.distances.mean() / end.distances.std(ddof=1))
    # This is (p − 1)² − pG², in a form that cannot fall below zero by rounding.
    remainder = (count - 1) ** 2 * float(extremes.share_of_squares_without(end.distances, 1))
    p_value = 0.0
    if remainder > 0:
        t = statistic * math.sqrt(count * (count - 2) / remainder)
        p_value = min(1.0, count * float(stdtr(count - 2, -t)))
    return OutlierTest(statistic=statistic, p_value=p_value, lab=end.labs[0], verdict=_verdict(2 * p_value))


def _grubbs_for_two(end: _End) -> PairTest | None:
    count = len(end.labs)
    if count < 4:
        return None
    share = float(extremes.share_of_squares_without(end.distances, 2))
    p_value = extremes.pair_p_value(share, count)
    return PairTest(statistic=share, p_value=p_value, labs=end.labs[:2], verdict=_verdict(2 * p_value))


def dixon(labs: Sequence[Replicates]) -> DixonTests:
    """Dixon's test of the lowest and of the highest mean."""
    return DixonTests(low=_dixon_at(_end(labs, high=False)), high=_dixon_at(_end(labs, high=True)))


def _dixon_at(end: _End) -> OutlierTest | None:
    count = len(end.labs)
    if count < 3:
        return None
    gap, extent = extremes.dixon_gap_and_range(end.distances)
    if extent == 0:
        return None
    ratio = float(gap / extent)
    p_value = extremes.dixon_p_value(ratio, count)
    return OutlierTest(statistic=ratio, p_value=p_value, lab=end.labs[0], verdict=_verdict(2 * p_value))


def skewness(means: Numbers) -> ShapeTest | None:
    """D'Agostino's test of the skewness of eight or more means, which must not all be equal."""
    if len(means) < _FEWEST_FOR_SHAPE:
        return None
    from scipy import stats  # here, because loading it would slow the start of every command

    standardised = means / means.std()
    statistic = float(stats.skew(standardised))
    if statistic == 0:
        # scipy takes a skewness of exactly zero for another, and would give perfectly symmetric means a p near 0.3.
        return ShapeTest(statistic=0.0, z=0.0, p_value=1.0)
    test = stats.skewtest(standardised)
    return ShapeTest(statistic=statistic, z=float(test.statistic), p_value=float(test.pvalue))


def kurtosis(means: Numbers) -> ShapeTest | None:
    """Anscombe and Glynn's test of the kurtosis of eight or more means, which must not all be equal."""
    if len(means) < _FEWEST_FOR_SHAPE:
        return None
    from scipy import stats  # here, because loading it would slow the start of every command

    standardised = means / means.std()
    test = stats.kurtosistest(standardised)
    statistic = float(stats.kurtosis(standardised, fisher=False))
    return ShapeTest(statistic=statistic, z=float(test.statistic), p_value=float(test.pvalue))
