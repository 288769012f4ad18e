"""The statistics of a homogeneity study: analysis of variance, the single-sample factor and Grubbs's test."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean, stdev

from scipy.special import fdtrc, stdtrit

_ROUNDING_NOISE = 1e-24  # a sum of squares this small beside the other is only rounding
_TWO_SIGMA_PROBABILITY = 0.9545
_GRUBBS_SIGNIFICANCE = 0.05


@dataclass(frozen=True, kw_only=True)
class Anova:
    """A one-way analysis of variance. `HomogeneityResult` describes its fields."""

    ss_between: float
    ss_within: float
    df_between: int
    df_within: int
    ms_between: float
    ms_within: float
    n0: float
    f: float | None
    p_value: float
    s_bb: float
    u_bb_min: float


def analyse_variance(groups: Sequence[Sequence[float]], df_between: int, df_within: int) -> Anova:
    """One-way analysis of variance (ISO 33405) of two or more groups of values whose grand mean is zero.

    Both degrees of freedom must be at least 1. `s_bb` and `u_bb_min` are in the unit of the values.

    >>> anova = analyse_variance([[-3.0, -1.0], [1.0, 3.0]], df_between=1, df_within=2)
    >>> anova.ms_between, anova.ms_within, anova.f
    (16.0, 2.0, 8.0)
    """
    squares_between = []
    squares_within: list[float] = []
    for group in groups:
        mean = fmean(group)
        squares_between.append(len(group) * mean**2)
        squares_within.extend((value - mean) ** 2 for value in group)
    ss_between = math.fsum(squares_between)
    ss_within = math.fsum(squares_within)
    if ss_within <= _ROUNDING_NOISE * ss_between:
        ss_within = 0.0
    ms_between = ss_between / df_between
    ms_within = ss_within / df_within

    f = None
    p_value = 0.0
    if ms_within:
        f = ms_between / ms_within
        p_value = float(fdtrc(df_between, df_within, f))

    total = sum(len(group) for group in groups)
    n0 = (total - sum(len(group) ** 2 for group in groups) / total) / (len(groups) - 1)
    return Anova(
        ss_between=ss_between,
        ss_within=ss_within,
        df_between=df_between,
        df_within=df_within,
        ms_between=ms_between,
        ms_within=ms_within,
        n0=n0,
        f=f,
        p_value=p_value,
        s_bb=math.sqrt(max(ms_between - ms_within, 0) / n0),
        u_bb_min=math.sqrt(ms_within / n0) * (2 / df_within) ** 0.25,
    )


def single_sample_factor(count: int, dof: int) -> float:
    """From the standard deviation of `count` bottles, with `dof` degrees of freedom, to that of one more bottle.

    The formula is inferred from the CCQM-K36 report's 2.61 for three bottles.

    >>> round(single_sample_factor(3, dof=2), 2)
    2.61
    """
    student = float(stdtrit(dof, (1 + _TWO_SIGMA_PROBABILITY) / 2))
    return student / 2 * math.sqrt(1 + 1 / count)


def _grubbs_limit(count: int) -> float:
    """How many standard deviations from their mean the furthest of `count` values may lie."""
    t = float(stdtrit(count - 2, 1 - _GRUBBS_SIGNIFICANCE / (2 * count)))
    return (count - 1) * t / math.sqrt(count * (count - 2 + t**2))


def outliers(values: Sequence[float]) -> set[int]:
    """The places of the values that fail Grubbs's two-sided test at 5 %, one after another. Three always remain.

    >>> outliers([1.0, 1.1, 0.9, 5.0, 1.0])
    {3}
    """
    remaining = dict(enumerate(values))
    places = set()
    while len(remaining) > 3:
        sd = stdev(remaining.values())
        mean = fmean(remaining.values())
        furthest = max(remaining, key=lambda place: abs(remaining[place] - mean))
        if sd == 0 or abs(remaining[furthest] - mean) / sd <= _grubbs_limit(len(remaining)):
            break
        places.add(furthest)
        del remaining[furthest]
    return places
