"""What a worker keeps of a file that it has read, so that its page need not read it again."""

from collections import defaultdict
from collections.abc import Sequence
from datetime import datetime
from statistics import fmean
from typing import Any

from laboratory.toolkit.pages.plots import Figure, figure, points, track
from measurements.uploads.values import values_of
from readers.model import Parsed, Reading, by_group

MOST_SAMPLES = 600
_MOST_POINTS, _MOST_TRACKS, _MOST_PLOTS = 1500, 12, 3


def _thinned(readings: Sequence[Reading], most: int) -> list[Reading]:
    plotted = [each for each in readings if each.text is not None]
    return plotted[:: len(plotted) // most + 1]


def _figure(readings: Sequence[Reading]) -> Figure:
    first, groups = readings[0], list(by_group(readings).values())
    title = ("Rt" if first.quantity == "rt" else first.quantity.capitalize()) + f" ({first.unit})" * bool(first.unit)
    is_tracked = len(groups) <= _MOST_TRACKS and len(readings) > 5 * len(groups)
    axes = {"elapsed_s": "Time (s)", "wavelength_nm": "Wavelength (nm)"} if is_tracked else {}
    key = next((key for key in axes if all(key in each.more for each in readings)), "")
    is_timed = not key and all(each.time for each in readings)

    def xy(some: list[Reading]) -> tuple[list[Any], list[float]]:
        x = [each.more[key] if key else str(each.time)[:19] if is_timed else each.line for each in some]
        return x, [each.value or 0 for each in some]

    if is_tracked:
        most = _MOST_POINTS // len(groups)
        traces = [track(each[0].sample, place, *xy(_thinned(each, most)), size=4) for place, each in enumerate(groups)]
    else:
        parts = (("Readings", "used", False), ("In doubt", "suspect", True))
        shown = {name: _thinned([r for r in readings if bool(r.flag) == flag], _MOST_POINTS) for name, _, flag in parts}
        traces = [points(name, style, *xy(shown[name]), [r.sample for r in shown[name]]) for name, style, _ in parts]
    return figure(traces, axes.get(key) or ("Time, by its clock" if is_timed else "Line of the file"), title)


def _middle(times: list[datetime]) -> str | None:
    if not times:
        return None
    first, last = (each.replace(tzinfo=None) for each in (times[0], times[-1]))
    return (first + (last - first) / 2).isoformat(timespec="seconds")


def _sample(readings: Sequence[Reading]) -> dict[str, Any]:
    first, values = readings[0], [float(each.text) for each in readings if each.text is not None]
    times = [each.time for each in readings if each.time]
    is_single = len({(each.quantity, each.more.get("wavelength_nm")) for each in readings}) == 1
    return {
        "group": first.group,
        "label": first.sample,
        "line": min(each.line for each in readings),
        "count": len(readings),
        "time": _middle(times),
        "first_and_last_time": [times[0].isoformat(), times[-1].isoformat()] if times else None,
        "mean": float(f"{fmean(values):.7g}") if values and is_single else None,
        "unit": "Rt" if first.quantity == "rt" else first.unit,
        # Part of a long log has the keys of the whole.
        "keys": list(
            dict.fromkeys(each.key for each in values_of(_thinned(readings, 5000) if is_single else readings))
        ),
        "flags": list(dict.fromkeys(each.flag for each in readings if each.flag)),
        "is_standard": bool(first.more.get("is_standard")),
        "is_second_addition": bool(first.more.get("second_addition")),
    }


def summary_of(parsed: Parsed) -> dict[str, Any]:
    groups, by_quantity = list(by_group(parsed.readings).values()), defaultdict[tuple[str, str], list[Reading]](list)
    for reading in parsed.readings:
        by_quantity[reading.quantity, reading.unit].append(reading)
    days = sorted(map(str, {time.date() for time in {each.time for each in parsed.readings} if time}))
    too_many = (
        f"Only the first {MOST_SAMPLES} of its {len(groups)} samples can be matched. Split the file for the rest."
    )
    return {
        "count": len(parsed.readings),
        "warnings": parsed.warnings + [too_many] * (len(groups) > MOST_SAMPLES),
        "facts": parsed.facts,
        "days": [days[0], days[-1]] if days else [],
        "samples": [_sample(readings) for readings in groups[:MOST_SAMPLES]],
        "figures": [_figure(each) for each in [each for each in by_quantity.values() if len(each) > 1][:_MOST_PLOTS]],
    }
