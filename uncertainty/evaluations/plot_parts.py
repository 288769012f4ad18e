"""Series that the plots of several kinds of result share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from laboratory.toolkit.pages.plots import points


@dataclass(frozen=True, kw_only=True)
class PlotPoint:
    """One measurement of a result, before it is scaled for the y axis. It is not drawn if `x` or `y` is None."""

    x: float | str | None  # a number, or a day in ISO 8601
    y: float | None
    label: str | int | None
    is_rejected: bool = False
    is_suspect: bool = False
    error_bar: float | None = None  # its half-length, in the unit of `y`

    @property
    def style(self) -> str:
        if self.is_rejected:
            return "rejected"
        if self.is_suspect:
            return "suspect"
        return "used"


def _series(name: str, style: str, plot_points: Sequence[PlotPoint], scale: float) -> dict[str, Any]:
    xs = []
    ys = []
    labels = []
    error_bars = []
    for point in plot_points:
        if point.style != style or point.x is None or point.y is None:
            continue
        xs.append(point.x)
        ys.append(point.y * scale)
        labels.append(point.label or "")
        if point.error_bar is not None:
            error_bars.append(point.error_bar * scale)
    return points(name, style, xs, ys, labels, error_bars)


def series_by_status(
    plot_points: Sequence[PlotPoint], *, scale: float = 1, suspect_name: str = "Suspect"
) -> list[dict[str, Any]]:
    """Three series: the points in use, the suspect points and the rejected points.

    Each y and each error bar is multiplied by `scale`. Either all the points have an error bar, or none has.
    """
    return [
        _series("Used", "used", plot_points, scale),
        _series(suspect_name, "suspect", plot_points, scale),
        _series("Rejected", "rejected", plot_points, scale),
    ]
