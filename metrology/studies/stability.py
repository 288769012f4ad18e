"""Change with time, in storage or in transport: the `stability` kind of document."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import fmean, stdev
from typing import Literal

from pydantic import Field

from metrology.documents import Day, Flag, Name, Part, Path, Problem, Reason, ResultData, messages, refuse
from metrology.studies import drift
from metrology.studies.drift import DAYS, DEFAULT_METHOD, METHODS, Method, TimeUnit, Trend
from metrology.studies.trend import FEWEST_POINTS, Slope, can_fit, fit
from metrology.studies.values import IDENTICAL, LARGEST, Value, centred, unit_problems

METHOD_VERSION = "2"
_CONTRADICTION_DAYS = 7
_BAND_POINTS = 25


class Point(Part):
    time: float = Field(ge=-1e9, le=1e9, description="The age of what was measured.")
    value: Value
    reference: float = Field(default=0, ge=-LARGEST, le=LARGEST, description="Taken off the value: its batch's label.")
    temperature_offset_k: float = Field(default=0, ge=-5, le=5, description="From the temperature of the study.")
    start_date: Day | None = Field(default=None, description="With `measured_date`, it is checked against `time`.")
    measured_date: Day | None = None
    group: Name | None = Field(
        default=None, description="Such as its container. Each group also gets a line of its own."
    )
    name: Name | None = None
    batch: Name | None = None
    unit: Name | None = None
    rejected: Reason | None = None


class StabilityDocument(Part):
    """Results against time (`points`), or the slope that a study elsewhere found (`trend`)."""

    kind: Literal["stability"]
    method: Method = Field(default=DEFAULT_METHOD, description=drift.SUITS_MID_LIFE)
    shelf_life: float = Field(gt=0, le=1e9, description="In the unit of the times.")
    points: list[Point] | None = Field(default=None, max_length=20_000)
    trend: Trend | None = None
    time_unit: TimeUnit | None = None
    bin_width: float | None = Field(default=None, ge=1e-6, le=1e9, description="For means over stretches of time.")
    temperature_coefficient_per_k: float = Field(default=0, ge=-1e6, le=1e6)
    target_u: float | None = Field(
        default=None,
        gt=0,
        le=LARGEST,
        description="For `longest_shelf_life`: the time at which this study's u, combined with `other_u`, reaches it. "
        "A `certified-value` budget also allows for uncorrected drift, so its longest shelf life can be shorter.",
    )
    other_u: float = Field(default=0, ge=0, le=LARGEST, description="The rest of the budget that must meet the target.")
    unit: Name | None = None
    quantity: Name | None = None


def _value(document: StabilityDocument, point: Point) -> float:
    offset = centred([point.reference, point.value.value])[1]
    return offset - document.temperature_coefficient_per_k * point.temperature_offset_k


def _problems(document: StabilityDocument) -> Iterator[Problem]:
    if (document.points is None) == (document.trend is None):
        yield Problem(("points",), "Give either points or a trend.")
    if document.trend and not document.trend.u_slope:
        yield Problem(("trend", "u_slope"), "An uncertainty must be greater than zero.")
    if document.points is None:
        return
    used = {index: point for index, point in enumerate(document.points) if not point.rejected}
    times = [point.time for point in used.values()]
    if len(set(times)) == 1 or (len(times) >= FEWEST_POINTS and not can_fit(times)):
        yield Problem(("points",), "Every result is of one date, and a slope needs more than one time.")
    elif len(times) < FEWEST_POINTS:
        yield Problem(
            ("points",),
            f"A slope and its uncertainty need at least three results, at two or more times; there are {len(times)}.",
        )
    elif len({_value(document, point) for point in used.values()}) == 1:
        yield Problem(("points",), IDENTICAL)
    values: dict[Path, float] = {("points", index, "value"): point.value.value for index, point in used.items()}
    units: dict[Path, str | None] = {("points", index, "unit"): point.unit for index, point in used.items()}
    yield from unit_problems(values, units, document.unit)


def _entry(document: StabilityDocument, point: Point) -> ResultData:
    dated = None
    if point.start_date and point.measured_date and document.time_unit:
        days, unit_days = (point.measured_date - point.start_date).days, DAYS[document.time_unit]
        if abs(days - point.time * unit_days) > _CONTRADICTION_DAYS + 1e-6:
            dated = days / unit_days
    return point.model_dump(mode="json", include={"time", "name", "batch", "group", "measured_date", "rejected"}) | {
        "value": _value(document, point),
        "u": point.value.u,
        "time_by_dates": dated,  # only where it contradicts `time`, which is kept
        "suspect": dated is not None,
    }


def _bins(entries: Sequence[ResultData], width: float | None) -> list[ResultData]:
    if not width:
        return []
    found = defaultdict(list)
    for entry in entries:
        found[math.floor(entry["time"] / width)].append(entry["value"])
    return [
        {"time": (place + 0.5) * width, "count": len(values), "mean": fmean(values)}
        | {"standard_error": stdev(values) / math.sqrt(len(values)) if len(values) > 1 else None}
        for place, values in sorted(found.items())
    ]


def _line(document: StabilityDocument, entries: Sequence[ResultData]) -> ResultData:
    times = [entry["time"] for entry in entries]
    found: ResultData = {
        "count": len(times),
        "duration": max(times) - min(times),
        "bins": _bins(entries, document.bin_width),
    }
    if not can_fit(times):
        return found | {"slope": None}
    line = fit(times, [entry["value"] for entry in entries])
    # Far past the study, the band would be so wide that a plot of it showed nothing else.
    first, last = min(0, *times), max(min(document.shelf_life, 2 * max(times)), *times)
    steps = (first + (last - first) * step / _BAND_POINTS for step in range(_BAND_POINTS + 1))
    band = [{"time": time, "value": line.at(time), "half_width": line.band(time)} for time in steps]
    return found | line.slope.test() | {"intercept": line.at(0), "residual_sd": line.residual_sd, "band": band}


def evaluate(document: StabilityDocument) -> ResultData:
    refuse(_problems(document))
    entries = [_entry(document, point) for point in document.points or ()]
    used = [entry for entry in entries if not entry["rejected"]]
    result: ResultData
    if trend := document.trend:
        result = trend.as_slope().test() | {"count": trend.points, "duration": trend.duration, "bins": [], "band": []}
        result |= {"intercept": None, "residual_sd": None}
    else:
        result = _line(document, used)
    slope = Slope(result["slope"], result["u_slope"], result["count"])
    rates = {method: drift.u_per_time(slope, method) for method in METHODS}
    life, names = document.shelf_life, sorted({entry["group"] for entry in used if entry["group"]})
    result |= document.model_dump(include={"method", "shelf_life", "time_unit", "unit", "target_u"}) | {
        "u": rates[document.method] * life,
        "u_by_method": {method: rate * life for method, rate in rates.items()},
        "predicted_drift": slope.slope * life,
        "longest_shelf_life": document.target_u
        and drift.longest_life(rates[document.method], document.target_u, document.other_u),
        "longer_than_study": None if result["duration"] is None else life > result["duration"] * (1 + 1e-9),
        "points": entries,
        "groups": {name: _line(document, [entry for entry in used if entry["group"] == name]) for name in names},
        "flags": list(_flags(used)),
    }
    return result | {"warnings": [*messages(result["flags"]), *_warnings(document, result)]}


def _flags(used: Sequence[ResultData]) -> Iterator[Flag]:
    if count := sum(entry["suspect"] for entry in used):
        which = "One result states an age that its" if count == 1 else f"{count} results state an age that their"
        yield {"code": "dates", "message": f"{which} dates contradict by over a week. The stated age is used."}


def _warnings(document: StabilityDocument, result: ResultData) -> Iterator[str]:
    unit = f" {document.time_unit}" if document.time_unit else ""
    if result["longer_than_study"]:
        yield (
            f"The shelf life, {document.shelf_life:g}{unit}, is longer than the study, "
            f"{result['duration']:.3g}{unit}: u is extrapolated."
        )
    if result["duration"] is None:
        yield "The study's duration is not given, so it is not known whether the shelf life goes beyond it."
    if document.method == "half-drift" and result["significant"]:
        yield drift.SUITS_MID_LIFE
    if result["t"] is None:
        yield "The values lie exactly on a line, so the slope's own uncertainty is not known, and counts as zero."
    if result["longest_shelf_life"] == 0:
        yield "No shelf life meets the target: the rest of the budget already exceeds it."
