"""Whether a comparison's results drift with their dates."""

import math
from collections.abc import Sequence
from datetime import date

import numpy as np

from metrology.budget import COVERAGE_FACTOR
from metrology.comparison.consensus import Pool
from metrology.comparison.counted import Results
from metrology.comparison.result import DriftWithDate
from metrology.studies.drift import DAYS
from metrology.studies.trend import FEWEST_POINTS


def drift_with_date(results: Results, members: Sequence[int]) -> DriftWithDate | None:
    """Model 3 of the CCQM-K36 report: a weighted line through the set, against date.

    Results without a date are left out. It is None unless three remain, of two or more dates.
    """
    day_of_member = {}
    for member in members:
        measured = results.member(member).date
        if measured:
            day_of_member[member] = date.fromisoformat(measured).toordinal()
    dated = list(day_of_member)
    days = np.array(list(day_of_member.values()), dtype=float)
    if len(dated) < FEWEST_POINTS or days.min() == days.max():
        return None

    weights = 1 / results.variances[dated]
    days -= days[weights.argmax()]
    years = (days - np.average(days, weights=weights)) / DAYS["years"]
    deviations = results.values[dated] - Pool.of(results.values, results.variances, dated).mean
    squares = float(weights @ years**2)
    slope = float(weights @ (years * deviations)) / squares
    ratio = slope * math.sqrt(squares)
    return DriftWithDate(
        slope_per_year=slope,
        u_slope_per_year=squares**-0.5,
        ratio=ratio,
        count=len(dated),
        significant=abs(ratio) > COVERAGE_FACTOR,
    )
