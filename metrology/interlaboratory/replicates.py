"""A laboratory's replicates as their count, mean and variance; and ISO 5725-2's precision from those."""

import math
import statistics
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

from scipy.special import betaincinv, stdtrit

from metrology.interlaboratory.document import LabEntry
from metrology.interlaboratory.result import MandelIndicators


class Replicates(NamedTuple):
    """The values of one laboratory. The mean is exact, so that means which are equal on paper are equal here."""

    lab: str
    size: int
    mean: Fraction
    variance: float | None  # None for a single value

    @classmethod
    def of(cls, entry: LabEntry) -> "Replicates":
        """The figures of one entry, from its values' decimal digits."""
        values = [Fraction(repr(measured.value)) for measured in entry.values]
        variance = None
        if len(values) > 1:
            variance = float(statistics.variance(values))
        return cls(entry.lab, len(values), statistics.mean(values), variance)


class Precision(NamedTuple):
    """ISO 5725-2's standard deviations, in the unit of the values. All are None if no laboratory has replicates."""

    repeatability_sd: float | None
    between_sd: float | None
    reproducibility_sd: float | None


def grand_mean(labs: Sequence[Replicates]) -> Fraction:
    """The mean of all values."""
    return sum((lab.size * lab.mean for lab in labs), Fraction()) / sum(lab.size for lab in labs)


def precision(labs: Sequence[Replicates]) -> Precision:
    """The one-way analysis of variance of two or more laboratories, which may have unequal numbers of values."""
    total = sum(lab.size for lab in labs)
    if total == len(labs):
        return Precision(None, None, None)
    centre = grand_mean(labs)
    within = math.fsum((lab.size - 1) * (lab.variance or 0) for lab in labs) / (total - len(labs))
    between_means = math.fsum(lab.size * float(lab.mean - centre) ** 2 for lab in labs) / (len(labs) - 1)
    effective_size = (total - sum(lab.size**2 for lab in labs) / total) / (len(labs) - 1)
    between = max(between_means - within, 0) / effective_size
    return Precision(math.sqrt(within), math.sqrt(between), math.sqrt(within + between))


def mandel_h(labs: Sequence[Replicates]) -> dict[str, float]:
    """Mandel's h of each laboratory, by its name. The means must not all be equal."""
    centre = grand_mean(labs)
    deviations = {lab.lab: float(lab.mean - centre) for lab in labs}
    sd = math.hypot(*deviations.values()) / math.sqrt(len(labs) - 1)
    return {name: deviation / sd for name, deviation in deviations.items()}


def mandel_k(labs: Sequence[Replicates]) -> dict[str, float]:
    """Mandel's k of each laboratory that has replicates, by its name. It is empty if no values scatter."""
    variances = {lab.lab: lab.variance for lab in labs if lab.variance is not None}
    if not any(variances.values()):
        return {}
    mean_variance = statistics.fmean(variances.values())
    return {name: math.sqrt(variance / mean_variance) for name, variance in variances.items()}


def h_indicators(count: int) -> MandelIndicators | None:
    """The sizes that one h of `count` normal means exceeds in 5 % and 1 % of studies; None for fewer than three.

    >>> round(h_indicators(10).at_5_percent, 2), round(h_indicators(10).at_1_percent, 2)
    (1.8, 2.18)
    """
    if count < 3:
        return None

    def limit(level: float) -> float:
        t = float(stdtrit(count - 2, 1 - level / 2))
        return (count - 1) * t / math.sqrt(count * (t**2 + count - 2))

    return MandelIndicators(at_5_percent=limit(0.05), at_1_percent=limit(0.01))


def k_indicators(sizes: Sequence[int]) -> MandelIndicators | None:
    """The same for k, among laboratories with these numbers of replicates; None for fewer than two laboratories.

    >>> round(k_indicators([2] * 10).at_5_percent, 2), round(k_indicators([2] * 10).at_1_percent, 2)
    (1.9, 2.32)
    """
    count = len(sizes)
    if count < 2:
        return None
    dof = statistics.fmean(sizes) - 1

    def limit(level: float) -> float:
        return math.sqrt(count * betaincinv(dof / 2, (count - 1) * dof / 2, 1 - level))

    return MandelIndicators(at_5_percent=limit(0.05), at_1_percent=limit(0.01))
