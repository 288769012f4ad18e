"""Integration over one unknown whose distribution has a narrow centre and may have very long tails.

The nodes lie at centre + scale·sinh t, with t evenly spaced. So they are dense near the centre, and sparse beyond.
"""

import math
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from metrology.comparison.consensus import Numbers

_NEGLIGIBLE = 1e-12  # of an integral


class Span(NamedTuple):
    """Where a distribution lies: its median, half its interquartile range, and limits beyond which nothing counts."""

    centre: float
    scale: float
    low: float = -math.inf
    high: float = math.inf

    def is_near(self, other: "Span") -> bool:
        """Whether nodes that were laid for one of the two serve the other as well."""
        return abs(self.centre - other.centre) < self.scale and 0.5 < self.scale / other.scale < 2


class Axis(NamedTuple):
    """The nodes for one unknown."""

    centre: float
    scale: float
    ts: Numbers

    @classmethod
    def over(cls, span: Span, count: int, reach: float) -> "Axis":
        """`count` nodes out to `reach` on either side of the centre, without those beyond the span's limits."""
        last_t = math.asinh(reach / span.scale)
        ts = np.linspace(-last_t, last_t, count)
        offsets = span.scale * np.sinh(ts)
        is_needed = (span.low - span.centre <= offsets) & (offsets <= span.high - span.centre)
        return cls(span.centre, span.scale, ts[is_needed | (np.abs(ts) < 2)])

    @property
    def offsets(self) -> Numbers:
        """The nodes less the centre. These keep their digits where the scale is tiny."""
        return self.scale * np.sinh(self.ts)

    @property
    def nodes(self) -> Numbers:
        """The values of the unknown."""
        return self.centre + self.offsets

    @property
    def log_widths(self) -> Numbers:
        """The logarithm of the stretch that each node stands for, but for a constant."""
        return np.log(np.cosh(self.ts))

    def quantile(self, masses: Numbers, probability: float) -> float:
        """The value below which this share of the nodes' masses lies, from a spline in t."""
        from scipy.interpolate import CubicSpline  # here, because loading it would slow the start of every command

        below = CubicSpline(self.ts, masses).antiderivative()
        wanted = probability * float(below(self.ts[-1]))
        t = brentq(lambda tried: float(below(tried)) - wanted, self.ts[0], self.ts[-1])
        return self.centre + self.scale * math.sinh(t)

    def span(self, masses: Numbers, moments: Numbers) -> Span:
        """Roughly where these masses lie. `moments` is what each node adds to the largest moment that is wanted.

        It needs no spline, and so it also serves where nearly all the mass is on one node.
        """
        step = self.ts[1] - self.ts[0]
        edges = np.append(self.ts - step / 2, self.ts[-1] + step / 2)
        below = np.append(0, np.cumsum(masses)) / masses.sum()
        lower, middle, upper = (self.scale * np.sinh(np.interp([0.25, 0.5, 0.75], below, edges))).tolist()
        counts = (masses > _NEGLIGIBLE * masses.sum()) | (moments > _NEGLIGIBLE * moments.sum())
        return Span(
            centre=self.centre + middle,
            scale=(upper - lower) / 2,
            low=self.centre + self.scale * math.sinh(self.ts[counts][0] - step),
            high=self.centre + self.scale * math.sinh(self.ts[counts][-1] + step),
        )
