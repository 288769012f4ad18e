"""A straight line by ordinary least squares, and Student's test of its slope."""

import math
from collections.abc import Sequence
from statistics import fmean
from typing import NamedTuple

from scipy.special import stdtr, stdtrit

from metrology.documents import ResultData
from metrology.studies.values import centred

FEWEST_POINTS = 3


class Slope(NamedTuple):
    slope: float
    u_slope: float
    points: int

    @property
    def t_critical(self) -> float:
        return float(stdtrit(self.points - 2, 0.975))

    @property
    def is_significant(self) -> bool:
        return abs(self.slope) > self.t_critical * self.u_slope

    def test(self) -> ResultData:
        """`t` is None for points that lie exactly on their line."""
        t = abs(self.slope) / self.u_slope if self.u_slope > 1e-12 * abs(self.slope) else None
        return {
            "slope": self.slope,
            "u_slope": self.u_slope,
            "dof": self.points - 2,
            "t": t,
            "t_critical": self.t_critical,
            "p_value": float(not self.slope) if t is None else float(2 * stdtr(self.points - 2, -t)),
            "r_squared": float(bool(self.slope)) if t is None else t**2 / (t**2 + self.points - 2),
            "significant": self.is_significant,
        }


class Fit(NamedTuple):
    slope: Slope
    mean_x: float
    mean_y: float
    residual_sd: float

    def at(self, x: float) -> float:
        return self.mean_y + self.slope.slope * (x - self.mean_x)

    def band(self, x: float) -> float:
        """Half the width of the line's 95 % confidence band."""
        of_mean = self.residual_sd / math.sqrt(self.slope.points)
        return self.slope.t_critical * math.hypot(of_mean, self.slope.u_slope * (x - self.mean_x))


def can_fit(xs: Sequence[float]) -> bool:
    return len(xs) >= FEWEST_POINTS and max(xs) - min(xs) > 1e-9 * max(1e-3, *map(abs, xs))


def fit(xs: Sequence[float], ys: Sequence[float]) -> Fit:
    mean_x, offsets = fmean(xs), centred(ys)
    mean_offset = fmean(offsets)
    pairs = [(x - mean_x, offset - mean_offset) for x, offset in zip(xs, offsets, strict=True)]
    squares = math.fsum(x * x for x, _ in pairs)
    slope = math.fsum(x * y for x, y in pairs) / squares
    residual_sd = math.hypot(*(y - slope * x for x, y in pairs)) / math.sqrt(len(xs) - 2)
    return Fit(Slope(slope, residual_sd / math.sqrt(squares), len(xs)), mean_x, ys[0] + mean_offset, residual_sd)
