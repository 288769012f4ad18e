"""The stable hour of a logged series of potentials."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from metrology.documents import DocumentError, Problem, refuse
from metrology.harned.document import LoggedSeries

STABLE_SD_V = 20e-6
FEWEST_POINTS = 30
_HOUR_S = 3600
_LONGEST_GAP = 3.5  # intervals: an hour may lose two scans in a row


def is_stable(sd_v: float) -> bool:
    """Rounded, so that binary noise cannot let exactly 20 µV through."""
    return round(sd_v, 12) < STABLE_SD_V


class Hour(NamedTuple):
    """Points are counted from 0 in the series as it was given, and the last is included."""

    first_point: int
    last_point: int
    points: int
    mean_v: float
    sd_v: float
    drift_v_h: float

    @property
    def is_stable(self) -> bool:
        return is_stable(self.sd_v)


class Hours:
    """Every hour of a series. An hour is 30 points, or more if the logger scanned more often than every 2 minutes."""

    def __init__(self, series: LoggedSeries) -> None:
        refuse(_problems(series))
        self._places = np.array([place for place, value in enumerate(series.emf_v) if value is not None])
        self._times = np.array(series.time_s)[self._places]
        self._values = np.array([value for value in series.emf_v if value is not None])
        steps = np.diff(self._times)
        interval = float(np.median(steps))
        self._count = count = max(FEWEST_POINTS, round(_HOUR_S / interval))

        gaps = np.concatenate([[0], np.cumsum(steps > _LONGEST_GAP * interval)])
        starts = np.arange(max(len(self._values) - count + 1, 0))
        self._starts = starts[gaps[starts + count - 1] == gaps[starts]]
        if not len(self._starts):
            raise DocumentError(Problem(("emf_v",), f"There is no unbroken hour of {count} points."))
        self._sds = np.array([self._values[start : start + count].std(ddof=1) for start in self._starts])

    def _hour(self, index: int) -> Hour:
        window = slice(self._starts[index], self._starts[index] + self._count)
        places, times, values = self._places[window], self._times[window], self._values[window]
        drift = np.polyfit((times - times[0]) / _HOUR_S, values - values[0], 1)[0]
        return Hour(
            int(places[0]), int(places[-1]), len(places), float(values.mean()), float(self._sds[index]), float(drift)
        )

    def steadiest(self) -> Hour:
        """Not the first that passes, which may still be drifting. Of equals, the latest."""
        return self._hour(int(np.flatnonzero(self._sds <= self._sds.min() + 1e-12)[-1]))

    def from_point(self, first_point: int | None) -> Hour:
        if first_point is None:
            return self.steadiest()
        found = np.flatnonzero(self._places[self._starts] == first_point)
        if not len(found):
            raise DocumentError(Problem(("first_point",), "No unbroken hour starts at this point."))
        return self._hour(int(found[0]))

    def deviations(self) -> dict[int, float]:
        """Each hour's standard deviation, by its first point."""
        return dict(zip(self._places[self._starts].tolist(), self._sds.tolist(), strict=True))


def _problems(series: LoggedSeries) -> Iterator[Problem]:
    if len(series.time_s) != len(series.emf_v):
        yield Problem(("emf_v",), f"There are {len(series.emf_v)} potentials for {len(series.time_s)} times.")
    elif (count := sum(value is not None for value in series.emf_v)) < FEWEST_POINTS:
        yield Problem(("emf_v",), f"A stable hour needs {FEWEST_POINTS} points, and there are {count}.")
    elif late := np.flatnonzero(np.diff(series.time_s) < 1e-3).tolist():
        yield Problem(("time_s", late[0] + 1), "This time is not later than the one before it.")
    if series.first_point is not None and not series.reason:
        yield Problem(("reason",), "Say why this hour is used, and not the steadiest.")
